"""Sweeps from a simulated instrument, and what their other columns add to the verdict."""

import re
from dataclasses import replace

import numpy as np
import pytest

from napari_smel import Sweep, validate

import balance
import simulate
from error_rates import simulated
from helpers import close, noisy
from instrument import beyond_linear, gels

W = np.logspace(-1, 2, 31)
GEL = 500 * (1j * W) ** 0.1


def test_harmonic_balance_agrees_with_time_integration():
    found = balance.mode_harmonics("giesekus", 0.2, np.array([1.5]), np.array([2.0]))
    close(np.ravel(found), simulate.steady_harmonics(simulate.giesekus, 1.5, 2.0), 1e-4)


@pytest.mark.parametrize("with_columns", [True, False])
def test_a_gel_under_stress_control_keeps_its_good_points_and_no_collapsed_one(with_columns):
    rows = [simulated(one, with_columns) for one in gels(7, 15)]
    counts = {key: sum(row[key] for row in rows) for key in rows[0]}
    assert (counts["has a range"], counts["keeps collapse"], counts["loses over 3"]) == (15, 0, 0)
    assert counts["cause first"] >= (15 if with_columns else 12)


@pytest.mark.parametrize("column", ["stress", "raw_phase"])
def test_the_inertia_is_stated_as_a_number(column):
    inertia, ruined = 2.0, np.where(W > 45, np.tile([0.3, 3], 16)[:31], 1)
    seen = GEL - inertia * W**2
    columns = {"raw_phase": np.degrees(np.angle(seen))}
    if column == "stress":
        columns = {"stress": np.full(31, 5.0), "strain": 5 / np.abs(seen)}
    result = validate(Sweep(W, linear=GEL * ruined, **columns)).linear
    assert (result.diagnosis, result.trusted) == ("inertia", (W[0], W[26]))
    assert int(inertia * W[26] ** 2 / abs(GEL[26])) == 4
    assert "Above 39.8 rad/s the instrument's inertia is over 4 times the sample's response." in result.reason


def test_much_inertia_that_was_well_corrected_makes_no_verdict():
    result = validate(Sweep(W, linear=GEL, raw_phase=np.degrees(np.angle(GEL - 2 * W**2)))).linear
    assert (result.verdict, result.trusted) == ("consistent", (W[0], W[-1]))


def test_the_range_does_not_depend_on_where_the_sweep_was_cut():
    for one in gels(3, 4):
        whole = validate(one.sweep).linear.trusted
        cut = validate(replace(one.sweep, excluded=one.sweep.omega > 2.1 * whole[1])).linear.trusted
        assert abs(np.log10(cut[1] / whole[1])) < 0.21  # two points


def test_the_time_column_is_the_clock_of_a_drift():
    time = np.cumsum(np.where(W < 0.5, 120, 2.0))  # upward, with long waits at first
    share = (time - time[0]) / np.ptp(time)
    result = validate(Sweep(W, linear=noisy(GEL * 1.6**share, 0.003), time=time)).linear
    assert result.diagnosis == "drift"
    assert re.search(r"it became (5[5-9]|6[0-5])% stiffer in 13 minutes", result.reason)


def test_a_strain_beyond_the_linear_range_is_named():
    work = list(beyond_linear(7, 6))
    assert sum(simulated(one, True)["cause first"] for one in work) >= 5
    reason = validate(Sweep(work[0].sweep.omega, linear=work[0].sweep.linear)).reason
    assert "factor" in reason and "beyond the linear range" in reason


def test_the_smooth_half_is_trusted_where_the_other_is_erratic():
    scatter = np.random.default_rng(1).normal(0, 0.1, (2, W.size)) * np.abs(GEL) * (W < 4)
    result = validate(Sweep(W, linear=noisy(GEL, 0.005) + scatter[0] + 1j * scatter[1])).linear
    assert 2.5 < result.trusted[0] < 8
    assert result.trusted[1] == W[-1]


def test_a_weak_pass_says_so_first():
    weak, strong = (validate(Sweep(W, linear=noisy((1j * W) ** n, 0.01))) for n in (0.01, 0.5))
    assert (weak.headline, strong.headline) == ("consistent (weak test)", "consistent")
    assert weak.reason.startswith("This test is weak: ")


@pytest.mark.parametrize(
    ("modulus", "plateau"),
    [
        (100 + 30 * (1j * W) ** 0.6, 100),
        (100 + 200j * W / (10 + 1j * W), 100),
        (100 * (1j * W) ** 0.3, 0),
        (100 * (300j * W) ** 0.9 / (1 + (300j * W) ** 0.7), 0),
    ],
    ids=["gel", "Zener solid", "critical gel", "melt above its terminal regime"],
)
def test_a_plateau_is_given_only_where_the_data_show_one(modulus, plateau):
    spectrum = validate(Sweep(W, linear=modulus)).spectrum
    assert spectrum.plateau == pytest.approx(plateau, rel=0.05)
    close(spectrum.modulus(W), modulus, 0.02)
