"""The reference numbers are those of Shanbhag and Joshi, arXiv:2203.09983."""

import numpy as np
import pytest

from napari_smel import SmelError, smel_test
from napari_smel.core.models.materials import giesekus, maxwell_spectrum, sample

from helpers import FLUID, OMEGA, close


def test_the_papers_giesekus_case():
    result = smel_test(OMEGA, FLUID.g33)
    assert (round(result.r2, 3), f"{result.alpha:.1e}") == (0.997, "3.4e-04")
    assert (result.passed, result.g.size, result.tau.size, result.candidate_modes) == (True, 18, 18, 40)


def test_the_papers_case_with_50_modes_a_decade():
    result = smel_test(OMEGA, FLUID.g33, modes_per_decade=50)
    assert (result.g.size, result.candidate_modes) == (69, 200)


def test_the_papers_noisy_and_halved_power_laws():
    assert smel_test(OMEGA, sample("power_law_noisy").g33).r2 == pytest.approx(0.97, abs=0.015)
    halved = smel_test(OMEGA, sample("power_law_halved").g33)
    assert not halved.passed
    assert halved.r2 == pytest.approx(-0.87, abs=0.05)


def test_row_order_unit_and_container_do_not_matter():
    g33, order = sample("power_law_halved").g33, np.random.default_rng(0).permutation(25)
    expected = smel_test(OMEGA, g33).r2
    close(smel_test(list(OMEGA[order]), g33[order, None] * 1e6).r2, expected, 1e-6)


def test_an_exact_zero_and_repeated_frequencies():
    g33 = maxwell_spectrum(OMEGA).g33
    assert g33[12].real == 0
    assert smel_test(OMEGA, g33).passed
    assert smel_test(np.repeat(OMEGA, 2), np.repeat(FLUID.g33, 2)).passed


def test_rounded_frequencies_keep_their_decade():
    assert smel_test(OMEGA * np.linspace(1.0001, 1, 25), FLUID.g33).candidate_modes == 40


def test_interleaved_folds_describe_a_wide_sweep_better():
    wide = giesekus(np.logspace(-2, 2, 25))
    assert smel_test(wide.omega, wide.g33).r2 == pytest.approx(0.45, abs=0.01)
    assert smel_test(wide.omega, wide.g33, folds="interleaved").r2 > 0.7


def test_the_modes_give_both_moduli_between_the_points():
    result, exact = smel_test(OMEGA, maxwell_spectrum(OMEGA).g33), maxwell_spectrum(np.array([0.45, 1.3]))
    close(result.g33(exact.omega), exact.g33, 0.05)
    close(result.g31(exact.omega), exact.g31, 0.1)


@pytest.mark.parametrize(
    ("omega", "g33", "options", "words"),
    [
        (OMEGA[:4], FLUID.g33[:4], {}, "at least 5"),
        (OMEGA - 0.1, FLUID.g33, {}, "positive"),
        (OMEGA, FLUID.g33[1:], {}, "24 values for 25"),
        (OMEGA, FLUID.g33.real, {}, "no imaginary part"),
        (OMEGA, FLUID.g33 * 0, {}, "zero at every"),
        (OMEGA, np.where(OMEGA == 1, np.nan, FLUID.g33), {}, "NaN at 1 rad/s"),
        (OMEGA**22, FLUID.g33, {}, "40 decades"),
        (OMEGA**6, FLUID.g33, {"modes_per_decade": 200}, "fewer modes"),
        (OMEGA, FLUID.g33, {"folds": "random"}, "blocks or interleaved"),
        (OMEGA, FLUID.g33, {"threshold": 95}, "from 0 to 1"),
    ],
)
def test_bad_input(omega, g33, options, words):
    with pytest.raises(SmelError, match=words):
        smel_test(omega, g33, **options)
