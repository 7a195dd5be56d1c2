"""The shifts, laws and Prony series of sound synthetic series, against the values that made them."""

from dataclasses import replace

import closed_forms
import numpy as np
import pytest
from isotherms import TEMPERATURES, WINDOW, isotherms, melt, wlf
from numpy.testing import assert_allclose

from napari_smel import Sweep, master_curve, validate


def test_the_shifts_are_found_in_any_order():
    b = ((TEMPERATURES + 273.15) / 318.15) ** 0.8
    sweeps, order = isotherms(b=b), [4, 0, 6, 2, 1, 5, 3]
    master = master_curve([sweeps[k] for k in order])
    assert (master.verdict, master.reference, master.suspects) == ("consistent", 45, ())
    assert_allclose(master.temperature, TEMPERATURES[order])
    assert_allclose(master.log_a, master_curve(sweeps).log_a[order], atol=1e-9)
    assert (np.abs(master.log_a - wlf()[order]) <= 3 * master.log_a_error + 1e-9).all()
    assert master.log_a_error.max() < 0.04
    assert_allclose(master.b, b[order], rtol=0.02)
    assert_allclose(master.sweep.linear, melt(master.sweep.omega), rtol=0.05)


@pytest.mark.parametrize("reference", [0, 7, 52.5, 90])
def test_any_reference_in_the_range(reference):
    master = master_curve(isotherms(), reference=reference)
    assert_allclose(master.log_a, wlf(reference=reference), atol=0.04)
    assert master.sweep.temperature == reference
    c2 = 150 + reference - 45
    assert abs(master.wlf.c2 - c2) < 3 * master.wlf.c2_error < 0.1 * c2
    assert abs(master.wlf.c1 - 900 / c2) < 3 * master.wlf.c1_error
    assert master.laws.startswith("The WLF law describes")


def test_the_arrhenius_law():
    log_a = 80e3 / 8.31446 / np.log(10) * (1 / (TEMPERATURES + 273.15) - 1 / 318.15)
    master = master_curve(isotherms(log_a=log_a))
    assert abs(master.arrhenius.energy - 80) < 3 * master.arrhenius.energy_error < 2
    assert master.laws.startswith("The Arrhenius law describes")


@pytest.mark.parametrize("modulus", [melt, closed_forms.linear])
@pytest.mark.parametrize(("noise", "miss"), [(0, 0.003), (0.01, 0.03)])
def test_exact_data_and_a_single_mode(modulus, noise, miss):
    master = master_curve(isotherms(modulus, noise=noise))
    assert master.verdict == "consistent"
    assert_allclose(master.log_a, wlf(), atol=miss)


@pytest.mark.parametrize("points", [2, 3, 4])
def test_a_short_isotherm_is_still_shifted(points):
    sweeps = isotherms()
    sweeps[2] = Sweep(WINDOW[::5][:points], linear=sweeps[2].linear[::5][:points], temperature=30)
    master = master_curve(sweeps)
    assert master.verdict == "consistent"
    assert master.log_a[2] == pytest.approx(wlf(30), abs=0.03)


@pytest.mark.parametrize("temperatures", [[30, 45], [0, 15, 15, 15.2, 30, 45, 45, 60]])
def test_two_isotherms_and_repeats(temperatures):
    master = master_curve(isotherms(temperatures=temperatures), reference=45)
    assert master.verdict == "consistent"
    assert_allclose(master.log_a, wlf(temperatures), atol=0.05)


@pytest.mark.parametrize(
    ("temperatures", "known"), [([0, 10, 80, 90], [True, True, False, False]), ([10, 80], [True, False])]
)
def test_a_shift_across_a_gap_is_not_known(temperatures, known):
    master = master_curve(isotherms(temperatures=temperatures, omega=np.logspace(0, 1, 10)), reference=10)
    assert master.verdict == "inconclusive"
    assert "at 10 and 80 °C do not overlap" in master.reason
    assert master.known.tolist() == known
    assert np.isinf(master.log_a_error[~master.known]).all()


def test_glassy_shifts_are_not_known():
    rise = np.arange(-50, 30, 10)
    log_a = -15 * rise / (120 + rise)
    sweeps = isotherms(
        lambda w: 1e9 * (1j * w) ** 0.6 / (1 + (1j * w) ** 0.59), range(0, 80, 10), log_a=log_a
    )
    master = master_curve(sweeps, reference=50)
    assert master.verdict == "inconclusive"
    assert master.known.tolist() == [False] * 3 + [True] * 5
    assert_allclose(master.log_a[3:], log_a[3:], atol=0.07)
    assert repr(master).count("not fixed by the data") == 3


def test_an_error_that_repeats_at_each_temperature_fixes_no_flat_shift():
    ripple = 1 + 0.01j * np.sin(np.log(WINDOW))
    sweeps = isotherms(lambda w: 1e9 * (1j * w) ** 0.02, noise=0.001)
    master = master_curve([replace(one, linear=one.linear * ripple) for one in sweeps], reference=45)
    assert master.known.tolist() == (TEMPERATURES == 45).tolist()


def test_b_can_be_held_at_1():
    master = master_curve(isotherms(), fix_b=True)
    assert_allclose(master.b, 1)
    assert_allclose(master.log_a, wlf(), atol=0.02)


@pytest.mark.parametrize("apart", [False, True])
def test_g33_and_g31_shift_along(apart):
    log_a, b = wlf([30, 45, 60]), [0.97, 1, 1.03]
    sweeps = isotherms(
        closed_forms.linear, [30, 45, 60], b=b, omega=np.logspace(-0.5, 0.7, 9), g33=closed_forms.g33
    )
    sweeps = [
        replace(sweep, g31=factor * closed_forms.g31(sweep.omega * 10**shift))
        for sweep, shift, factor in zip(sweeps, log_a, b, strict=True)
    ]
    if apart:
        sweeps = [replace(one, linear=None) for one in sweeps] + [
            replace(one, g33=None, g31=None) for one in sweeps
        ]
    curve = master_curve(sweeps).sweep
    has = curve.usable("g33")
    assert has.sum() == 27
    assert_allclose(curve.g33[has], closed_forms.g33(curve.omega[has]), rtol=0.06)
    assert_allclose(curve.g31[has], closed_forms.g31(curve.omega[has]), rtol=0.04)
    report = validate(curve)
    assert (report.verdict, report.smel.passed) == ("consistent", True)
    assert_allclose(report.q0[has], closed_forms.q0(curve.omega[has]), rtol=0.06)


def test_a_prony_series_finds_the_modes():
    def solid(omega):
        return 50 + sum(g * 1j * omega * tau / (1 + 1j * omega * tau) for tau, g in [(0.01, 3e3), (2, 400)])

    series = master_curve(isotherms(solid, noise=0), log_a=wlf(), fix_b=True).prony(2)
    assert_allclose([*series.tau, *series.g, series.plateau], [0.01, 2, 3e3, 400, 50], rtol=0.01)
    assert series.misfit < 0.002


def test_more_modes_fit_better():
    master = master_curve(isotherms())
    few, some, default = (master.prony(modes) for modes in (3, 6, None))
    assert (few.tau.size, some.tau.size) == (3, 6)
    assert few.misfit > some.misfit > default.misfit
    assert_allclose(default.modulus(master.sweep.omega), melt(master.sweep.omega), rtol=0.08)
