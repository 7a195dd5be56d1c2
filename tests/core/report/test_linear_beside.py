"""The relaxation spectrum, and what G* means for the G33 beside it."""

import csv
from dataclasses import replace

import numpy as np
import pytest

from napari_smel import Sweep
from napari_smel.core.report.validate import judge
from napari_smel.core.settings import Settings
from napari_smel.io.saved import exports, summary

from helpers import FLUID, OMEGA, close

CLOCK = np.cumsum(1 / OMEGA[::-1])[::-1] / np.sum(1 / OMEGA)
INERTIA = 1.5 * abs(FLUID.linear[-1]) * (OMEGA / OMEGA[-1]) ** 2
SOLID = Sweep(OMEGA, linear=200 + 5j * OMEGA + 1000j * OMEGA / (1 + 1j * OMEGA))


def report_of(sweep, paired=None):
    return judge(sweep, Settings(), paired)


def test_the_spectrum_of_a_solid_with_one_mode():
    report = report_of(SOLID)
    spectrum, record = report.spectrum, report.to_dict()["spectrum"]
    assert (spectrum.g > 0).all()
    close(spectrum.plateau + spectrum.g[spectrum.tau > 10].sum(), 200, 0.02)
    close(spectrum.g[(spectrum.tau > 0.3) & (spectrum.tau < 3)].sum(), 1000, 0.03)
    close(spectrum.modulus(OMEGA), SOLID.linear, 0.02)
    assert record == {key: np.asarray(getattr(spectrum, key)).tolist() for key in record}
    assert set(record) == {"tau", "g", "plateau", "viscosity"}


def test_the_modes_table_gives_back_the_modulus():
    header, *rows = csv.reader(exports.modes_csv(report_of(SOLID)).splitlines())
    assert header == ["tau (s)", "g (Pa)", "plateau (Pa)", "viscosity (Pa s)"]
    tau, g, plateau, viscosity = np.array(rows, dtype=float).T
    s = 1j * np.outer(OMEGA, tau)
    close(plateau[0] + 1j * OMEGA * viscosity[0] + s / (1 + s) @ g, SOLID.linear, 0.02)


def test_the_summary_gains_the_range_and_the_strength_last():
    record = report_of(SOLID).to_dict()
    assert record["linear"]["evidence"]["trusted"] == [0.1, 10]
    assert summary.COLUMNS[19:21] == ("trusted", "detectable")
    assert list(summary.summary_values(record).values())[19:21] == [
        "0.1 to 10",
        record["linear"]["evidence"]["detectable"],
    ]


def test_inertia_in_g_makes_g33_suspect_from_a_third_of_the_frequency():
    report = report_of(replace(FLUID, linear=FLUID.linear - INERTIA))
    assert (report.verdict, report.linear.diagnosis) == ("consistent", "inertia")
    assert f"G33 is suspect above {report.linear.trusted[1] / 3:.3g} rad/s" in report.reason
    assert report.reason == summary.summary_values(report.to_dict())["reason"]


def test_drift_and_a_reversed_sign_in_g_make_g33_suspect():
    report = report_of(replace(FLUID, linear=FLUID.linear * 2**CLOCK))
    assert f"G33 is suspect below {report.linear.trusted[0]:.3g} rad/s" in report.reason
    assert "suspect at every frequency" in report_of(replace(FLUID, linear=-FLUID.linear)).reason


def test_a_paired_sweep_says_nothing_of_the_runs_of_g33():
    report = report_of(FLUID, Sweep(OMEGA, linear=FLUID.linear - INERTIA))
    high = report.linear.trusted[1]
    assert "suspect" not in report.reason
    assert np.isnan(report.q0[1.5 * high < OMEGA]).all()
    close(report.q0[high / 2 > OMEGA], np.abs(FLUID.g33 / FLUID.linear)[high / 2 > OMEGA], 0.05)


@pytest.mark.parametrize("as_pair", [False, True])
@pytest.mark.parametrize(
    "linear", [0j * OMEGA, np.where(OMEGA < 0.15, FLUID.linear, np.nan), np.nan * FLUID.linear]
)
def test_an_unusable_g_never_costs_g33_its_verdict(linear, as_pair):
    sweep = Sweep(OMEGA, g33=FLUID.g33, linear=None if as_pair else linear)
    report = report_of(sweep, Sweep(OMEGA, linear=linear) if as_pair else None)
    assert (report.verdict, report.linear) == ("consistent", None)
    assert any(note.startswith("G* is not tested") for note in report.notes)
