"""A finished master curve is tested segment by segment, and never blamed on one run's faults."""

import re

import numpy as np
import pytest

from napari_smel import evidence_test

from helpers import noisy

WINDOW = np.logspace(-1, 2, 16)
LOG_A = np.array([3.13, 2.04, 1.11, 0.27, -0.47, -1.15, -1.78])


def melt(omega):
    s = 1j * omega
    return 1e5 * (s**0.95 / (1 + s**0.7) + (s / 1e3) ** 0.7)


def finished(factors, digits=8):
    omega = np.array(
        [float(f"{value:.{digits}g}") for value in np.outer(10**LOG_A * factors, WINDOW).ravel()]
    )
    return evidence_test(omega, noisy(melt(np.outer(10**LOG_A, WINDOW).ravel()), 0.01), kind="linear")


def test_right_shifts_pass():
    assert finished(np.ones(7)).verdict == "consistent"


@pytest.mark.parametrize(("index", "factor", "way"), [(1, 1.3, "down"), (3, 1 / 1.3, "up"), (5, 1.3, "down")])
@pytest.mark.parametrize("digits", [8, 4])
def test_the_wrong_shift_is_named(index, factor, way, digits):
    result = finished(np.where(np.arange(7) == index, factor, 1), digits)
    assert (result.verdict, result.diagnosis, result.trusted) == ("inconsistent", "shift", None)
    ((low, said, size),) = re.findall(
        r"segment from (\S+) to \S+ rad/s should move (\w+) .* of (1\.\d+)", result.reason
    )
    assert float(low) == pytest.approx(0.1 * 10 ** LOG_A[index] * factor, rel=0.01)
    assert (said, float(size)) == (way, pytest.approx(1.3, abs=0.06))


def test_three_wrong_shifts_are_no_noise():
    result = finished(np.array([1, 1.3, 1, 1 / 1.3, 1, 1.3, 1]))
    assert (result.diagnosis, result.reason.count("the segment from")) == ("shift", 3)


@pytest.mark.parametrize("fault", [lambda x: 1 + 1e-6 / x, lambda x: 1 - 1.5 * (x / x[-1]) ** 2])
def test_a_curve_without_segments_is_not_blamed_on_drift_or_inertia(fault):
    omega = np.logspace(-6, 6, 61)
    result = evidence_test(omega, noisy(melt(omega), 0.01) * fault(omega), kind="linear")
    assert (result.verdict, result.diagnosis) == ("inconsistent", "shift")
    assert "Check the shift factors" in result.reason
    assert not re.search("drying|inertia", result.reason)


def test_isotherms_that_lie_a_few_percent_too_high_or_low_are_no_wrong_shifts():
    omega = np.outer(10**LOG_A, WINDOW)
    loading = np.array([1.04, 0.96, 1.0, 1.05, 0.95, 1.03, 0.94])[:, None]
    result = evidence_test(omega.ravel(), noisy((melt(omega) * loading).ravel(), 0.01), kind="linear")
    assert result.verdict == "consistent"
