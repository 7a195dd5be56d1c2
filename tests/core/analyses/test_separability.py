"""Where separability ends, and what G* may be used for."""

import closed_forms as exact
import numpy as np
import pytest
from closed_forms import OMEGA

from napari_smel import Sweep, validate

from helpers import noisy

G33, G31, LINEAR = exact.g33(OMEGA), exact.g31(OMEGA), exact.linear(OMEGA)


@pytest.mark.parametrize(("factor", "verdict"), [(1.1, "separable"), (1.3, "not separable")])
def test_g31_has_to_agree_to_15_percent(factor, verdict):
    assert validate(Sweep(OMEGA, g33=G33, g31=G31 * factor)).separability.verdict == verdict


def test_a_single_frequency_decides_nothing():
    g31 = G31 * np.where(OMEGA == 1, 1.5, 1)
    assert validate(Sweep(OMEGA, g33=G33, g31=g31)).separability.verdict == "separable"


def test_an_inconsistent_linear_sweep_gives_neither_damping_nor_q0():
    faulty = Sweep(OMEGA * 1.1, linear=exact.linear(OMEGA * 1.1).conj())
    report = validate(Sweep(OMEGA, g33=G33, g31=G31), linear=faulty)
    assert (report.linear.verdict, report.separability.a) == ("inconsistent", None)
    assert np.isnan(report.q0).all()
    assert any("G* is inconsistent" in note for note in report.notes)


def test_the_error_of_the_damping_is_the_size_of_its_miss():
    sweeps = [Sweep(OMEGA, g33=noisy(G33, 0.03, n), linear=noisy(LINEAR, 0.01, 99 + n)) for n in range(8)]
    found = [validate(sweep, modes_per_decade=1).separability for sweep in sweeps]
    assert 0.4 < np.sqrt(np.mean([((one.a - exact.A) / one.a_error) ** 2 for one in found])) < 2


def test_the_linear_sweep_says_nothing_above_a_third_of_its_highest_frequency():
    found = validate(Sweep(OMEGA, g33=G33, linear=LINEAR)).separability
    assert found.ranges[-1][1] == max(omega for omega in OMEGA if 3 * omega < OMEGA[-1])


@pytest.mark.parametrize(("g31", "modulus", "expected"), [(G31, "g31", G31), (None, "g33", G33)])
def test_the_comparison_is_the_one_that_decides(g31, modulus, expected):
    found = validate(Sweep(OMEGA, g33=G33, g31=g31, linear=LINEAR)).separability_comparison
    assert (found.modulus, found.differs.any()) == (modulus, False)
    np.testing.assert_allclose(found.predict(OMEGA[found.agrees])[0], expected[found.agrees], rtol=0.1)
    assert found.agrees.sum() > 10
