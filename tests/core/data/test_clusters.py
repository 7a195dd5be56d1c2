"""Grouping values that are nearly the same."""

import numpy as np
import pytest

from napari_smel.core.data.arrays import clusters
from napari_smel.core.grouping.curves import frequency_numbers


def test_small_steps_chain_no_group_beyond_its_width():
    values = np.repeat(0.009 * np.arange(800), 3) + np.tile([-2e-4, 0, 2e-4], 800)
    assert clusters(values, 0.01).max() == 0
    assert clusters(values[::-1], 0.01, width=0.01).tolist() == np.repeat(np.arange(800), 3)[::-1].tolist()


@pytest.mark.parametrize("seed", range(5))
def test_no_group_is_wider_than_allowed(seed):
    values = np.random.default_rng(seed).uniform(0, 1, 500)
    labels = clusters(values, 0.01, width=0.01)
    assert 0.008 < max(np.ptp(values[labels == label]) for label in set(labels)) <= 0.01


def test_a_dense_stretch_of_a_wide_sweep_is_not_one_frequency():
    omega = np.concatenate([[1e-4], 1.002 ** np.arange(30), [1e4]])
    assert frequency_numbers(omega).tolist() == list(range(32))
