"""The Chebyshev coefficients, their changes of sign, and the error of Q₀."""

import csv
from dataclasses import replace

import closed_forms as exact
import numpy as np
import pytest
from closed_forms import OMEGA, TAU

from napari_smel import Sweep
from napari_smel.core.models.materials import power_law
from napari_smel.core.report.validate import judge
from napari_smel.core.settings import Settings
from napari_smel.io.saved.exports import chebyshev_csv, q0_csv

from helpers import close, noisy

SWEEP = Sweep(OMEGA, g33=exact.g33(OMEGA), g31=exact.g31(OMEGA), linear=exact.linear(OMEGA))


def test_the_coefficients_of_a_maxwell_mode_and_their_zeros():
    report = judge(SWEEP, Settings())
    rows = list(csv.DictReader(chebyshev_csv(report).lstrip("\ufeff").splitlines()))
    expected = {
        "[e1] (Pa)": SWEEP.g31.real,
        "[v1] (Pa s)": SWEEP.g31.imag / OMEGA,
        "[e3] (Pa)": -SWEEP.g33.real,
        "[v3] (Pa s)": SWEEP.g33.imag / OMEGA,
    }
    for heading, values in expected.items():
        close([float(row[heading]) for row in rows], values)
    changes = {name: found["sign_changes"] for name, found in report.to_dict()["chebyshev"].items()}
    assert changes["e1"] == changes["v1"] == []
    close(changes["e3"], [1 / TAU], 0.01)
    close(changes["v3"], [1 / TAU / np.sqrt(11)], 0.01)


@pytest.mark.parametrize("seed", range(4))
def test_noise_about_zero_is_no_change_of_sign(seed):
    gel, rng = power_law(OMEGA, n=0.03), np.random.default_rng(seed)
    g33 = gel.g33 * (1 + 0.08 * (rng.normal(size=OMEGA.size) + 1j * rng.normal(size=OMEGA.size)))
    v3 = judge(Sweep(OMEGA, g33=g33), Settings()).chebyshev["v3"]
    assert np.diff(np.sign(v3.values)).any()
    assert v3.sign_changes == ()


def test_the_error_of_q0_is_the_size_of_its_miss():
    misses = []
    for seed in range(6):
        sweep = Sweep(OMEGA, g33=noisy(SWEEP.g33, 0.03, seed), linear=noisy(SWEEP.linear, 0.03, 99 + seed))
        report = judge(sweep, Settings())
        misses += list((report.q0 - exact.q0(OMEGA)) / report.q0_error)
    assert 0.75 < np.std(misses) < 1.2


def test_the_error_of_q0_follows_the_released_columns():
    sweep = replace(SWEEP, unverified=True, g33_error=0.1 * abs(SWEEP.g33) * (1 + 1j))
    heading, first, *_ = csv.reader(q0_csv(judge(sweep, Settings())).splitlines())
    assert heading[1:] == ["Q0 (1)", "MAOS regime", "Q0 error (1)"]
    assert 0.1 <= float(first[3]) / float(first[1]) < 0.15
