"""The moduli at a frequency, the crossover and the zero-shear viscosity, against closed forms."""

import numpy as np
import pytest

from napari_smel import SmelError, Sweep, validate

WIDE = np.logspace(-2, 2, 25)


def maxwell(omega, g=1000.0, tau=0.7):
    return g * 1j * omega * tau / (1 + 1j * omega * tau)


def report_of(modulus, omega=WIDE, noise=0.0, seed=0, **details):
    scatter = np.random.default_rng(seed).normal(size=(omega.size, 2)) @ [1, 1j]
    return validate(Sweep(omega, linear=modulus(omega) * (1 + noise * scatter), **details))


@pytest.mark.parametrize(("noise", "within"), [(0, 0.005), (0.01, 0.03)])
def test_a_maxwell_fluid(noise, within):
    report = report_of(maxwell, noise=noise)
    assert report.crossover == pytest.approx((1 / 0.7, 500), rel=within)
    assert report.zero_shear_viscosity == pytest.approx(700, rel=within)
    assert report.moduli_at(2.5) == pytest.approx(maxwell(2.5), rel=within)
    record = report.to_dict()
    assert record["crossover"] == list(report.crossover)
    assert record["zero_shear_viscosity"] == report.zero_shear_viscosity


def test_of_two_crossovers_the_lower_is_given():
    report = report_of(lambda omega: maxwell(omega, tau=1) + 20j * omega, np.logspace(-2, 3, 31))
    omega = min(np.roots([20, -1000, 1020]))  # 1000 ω = 1000 + 20 (1 + ω²)
    assert report.crossover == pytest.approx((omega, maxwell(omega, tau=1).real), rel=0.01)
    assert report.zero_shear_viscosity == pytest.approx(1020, rel=0.01)


def test_a_newtonian_liquid_has_a_viscosity_and_no_crossover():
    report = report_of(lambda omega: 3j * omega, noise=0.005)
    assert (report.zero_shear_viscosity, report.crossover) == (pytest.approx(3, rel=0.01), None)


@pytest.mark.parametrize(
    "modulus",
    [
        lambda omega: maxwell(omega, tau=60),
        lambda omega: maxwell(omega) + 50,
        lambda omega: maxwell(omega) + 1,
        lambda omega: maxwell(omega) + maxwell(omega, g=2, tau=1000),
        lambda omega: 10 * (1j * omega) ** 0.7,
        lambda omega: 10 * (1j * omega) ** 0.95,
    ],
)
def test_without_a_terminal_regime_there_is_no_viscosity(modulus):
    report = report_of(modulus, noise=0.003)
    assert (report.verdict, report.zero_shear_viscosity) == ("consistent", None)


@pytest.mark.parametrize("seed", range(5))
def test_a_critical_gel_does_not_cross_by_chance(seed):
    assert report_of(lambda omega: 10 * (1j * omega) ** 0.5, noise=0.02, seed=seed).crossover is None


def test_nothing_is_read_outside_the_points_in_use():
    below, above = report_of(maxwell, excluded=WIDE > 1.1), report_of(maxwell, excluded=WIDE < 1.6)
    assert (below.crossover, above.crossover, above.zero_shear_viscosity) == (None, None, None)
    assert (below.moduli_at(1.05), above.moduli_at(1), above.moduli_at(101)) == (None, None, None)
    assert below.moduli_at(1.003) == pytest.approx(maxwell(1))
    gap = report_of(maxwell, excluded=(WIDE > 0.3) & (WIDE < 6))
    assert (gap.crossover, gap.moduli_at(1.4)) == (None, None)


def test_a_crossing_that_inertia_makes_is_not_reported():
    report = report_of(lambda omega: 100 + 20 * (1j * omega) ** 0.2 - 0.03 * omega**2, noise=0.003)
    assert (report.linear.diagnosis, report.sweep.linear[-1].real < 0) == ("inertia", True)
    assert (report.crossover, report.moduli_at(70)) == (None, None)
    assert report.moduli_at(1) == pytest.approx(100 + 20 * 1j**0.2, rel=0.02)


def test_an_outlier_is_not_read():
    report = report_of(lambda omega: maxwell(omega) * np.where(omega == WIDE[12], 1.6, 1), noise=0.003)
    assert report.moduli_at(1) == pytest.approx(maxwell(1), rel=0.02)


def test_without_a_trusted_range_there_are_no_numbers():
    report = report_of(lambda omega: 1j * maxwell(omega).conj())
    assert (report.crossover, report.zero_shear_viscosity, report.moduli_at(1)) == (None, None, None)


@pytest.mark.parametrize("omega", [0, -1, np.nan, np.inf, "1", [1], True])
def test_a_wrong_frequency(omega):
    with pytest.raises(SmelError, match="Give one positive number, in rad/s"):
        report_of(maxwell).moduli_at(omega)
