"""Runs whose frequencies meet end to end are two sweeps if the modulus steps there, and one otherwise."""

from itertools import product

import numpy as np
import pytest

from napari_smel import read
from napari_smel.core.grouping.meeting import by_meeting

from helpers import close, lines, noisy, said

SLOW, FAST = np.geomspace(0.1, 10, 11), np.geomspace(10, 600, 16)
ORDERS = [
    (first[::one], second[::other])
    for first, second in ((SLOW, FAST), (FAST, SLOW))
    for one, other in product((1, -1), repeat=2)
]


def fluid(omega):
    return 1000j * omega / (10 + 1j * omega) + 0.5j * omega


@pytest.mark.parametrize(("first", "second"), [*ORDERS, (SLOW[::-1], FAST[:0:-1])])
@pytest.mark.parametrize("factor", [0.5, 1.4])
def test_a_step_makes_two_sweeps(write, first, second, factor):
    sweeps = read(write("w,G',G''", *lines(first, fluid(first)), *lines(second, factor * fluid(second))))
    assert len(sweeps) == 2
    for sweep, omega, size in zip(sweeps, (first, second), (1, factor), strict=True):
        close(sweep.omega, np.sort(omega))
        close(sweep.linear, size * fluid(sweep.omega))
    assert "read as 2 sweeps" in said(sweeps[0])


@pytest.mark.parametrize(("first", "second"), ORDERS)
@pytest.mark.parametrize("noise", [0, 0.02, 0.1])
def test_two_parts_of_one_curve_stay_together(first, second, noise):
    omega = np.r_[first, second]
    assert {len(by_meeting(omega, noisy(fluid(omega), noise, seed))) for seed in range(5)} == {1}


def test_a_step_within_one_run_is_left_for_the_test_to_find(write):
    omega = np.r_[SLOW, FAST[1:]]
    (sweep,) = read(write("w,G',G''", *lines(omega, fluid(omega) * np.where(omega > 10, 2, 1))))
    assert sweep.omega.size == omega.size


@pytest.mark.parametrize("shift", [-2, -1, 1, 2])
def test_a_mistyped_frequency_starts_no_sweep(shift):
    omega = np.geomspace(0.1, 1000, 21)
    for row in range(4, 17):
        typed = omega.copy()
        typed[row] = omega[row + shift]
        assert len(by_meeting(typed, fluid(omega))) == 1, row
