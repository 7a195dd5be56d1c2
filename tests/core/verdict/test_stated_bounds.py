"""The bounds and the definitions that docs/verdict.md states, each from both sides."""

import closed_forms as exact
import numpy as np
import pytest

from napari_smel import evidence_test

from helpers import noisy


def gel(omega):
    """G33 of a separable critical gel, up to a factor."""
    return (1j * omega) ** 0.4 * (3 - 3 * 2**0.4 + 3**0.4)


@pytest.mark.parametrize(
    ("poor", "enough", "words"),
    [
        (np.logspace(-1, 1, 7), np.logspace(-1, 1, 8), "at least 8"),
        (np.logspace(0, 0.95, 20), np.logspace(0, 1, 20), "under a decade"),
        (np.logspace(-4, 4, 11), np.logspace(-4, 4, 25), "too far apart"),
    ],
    ids=["frequencies", "decades", "density"],
)
def test_what_a_sweep_needs_to_be_consistent(poor, enough, words):
    result = evidence_test(poor, gel(poor))
    assert (result.verdict, words in result.reason) == ("inconclusive", True)
    assert evidence_test(enough, gel(enough)).verdict == "consistent"


def test_over_30_percent_noise_is_inconclusive():
    omega = np.logspace(-1, 1, 80)
    result = evidence_test(omega, noisy(gel(omega), 0.45))
    assert (result.verdict, "30%" in result.reason) == ("inconclusive", True)
    assert evidence_test(omega, noisy(gel(omega), 0.1)).verdict != "inconsistent"


def test_the_departure_is_the_rms_distance_from_a_causal_curve():
    omega = np.logspace(-1, 1, 60)
    ripple = 0.1 * np.sqrt(2) * np.sin(2 * np.pi * np.log10(omega) / 0.8)  # 10% RMS, of no causal shape
    result = evidence_test(omega, exact.linear(omega) * (1 + ripple), kind="linear")
    assert result.verdict == "inconsistent"
    assert 0.06 < result.departure < 0.11
