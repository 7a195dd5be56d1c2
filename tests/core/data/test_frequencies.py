"""The order of a sweep's points, and which of them lie apart."""

import numpy as np
import pytest

from napari_smel import SmelError, Sweep, validate
from napari_smel.core.data.arrays import strays

from helpers import OMEGA


def test_all_that_belongs_to_a_point_is_sorted_with_it():
    sweep = Sweep([3, 1, 2], g33=[3j, 1j, 2j], strain_max=[0.3, 0.1, 0.2], excluded=[True, False, False])
    assert (sweep.omega.tolist(), sweep.g33.tolist()) == ([1, 2, 3], [1j, 2j, 3j])
    assert (sweep.strain_max.tolist(), sweep.excluded.tolist()) == ([0.1, 0.2, 0.3], [False, False, True])


@pytest.mark.parametrize(("decades", "far"), [(1.4, []), (1.6, [0, 26])])
def test_a_frequency_is_a_stray_from_one_and_a_half_decades(decades, far):
    omega = np.concatenate([OMEGA[:1] / 10**decades, OMEGA, OMEGA[-1:] * 10**decades])
    assert np.flatnonzero(strays(omega)).tolist() == far


def test_a_master_curve_may_span_32_decades():
    omega = np.logspace(-16, 16, 65)
    assert validate(Sweep(omega, linear=1j * omega / (1 + 1j * omega))).verdict == "consistent"


def test_a_mistyped_exponent_is_no_master_curve():
    with pytest.raises(SmelError, match=r"none between 10 and 1e\+25 rad/s. Look for a mistyped"):
        Sweep([0.1, 0.3, 1, 3, 10, 1e25], linear=np.full(6, 1j))
