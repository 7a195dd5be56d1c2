import re

import numpy as np
import pytest

from napari_smel import evidence_test, smel_test
from napari_smel.core.models.materials import giesekus, maxwell_spectrum

from corpus import FAULTS, cases
from helpers import FLUID, OMEGA, close, noisy

G33 = noisy(FLUID.g33, 0.02)


def test_it_is_right_where_the_r2_rule_is_wrong():
    wide, weak = giesekus(np.logspace(-2, 2, 25)), FLUID.g33.real * 0.7 + 1j * FLUID.g33.imag
    assert not smel_test(wide.omega, wide.g33).passed
    assert evidence_test(wide.omega, wide.g33).verdict == "consistent"
    assert smel_test(OMEGA, weak).passed
    result = evidence_test(OMEGA, weak)
    assert (result.verdict, result.diagnosis) == ("inconsistent", "gain")
    assert float(re.search(r"about ([\d.]+)", result.reason)[1]) == pytest.approx(0.7, rel=0.02)


@pytest.mark.parametrize(
    ("faulty", "cause", "words"),
    [
        (-G33.conj(), "sign", "e3"),
        (1j * G33.conj(), "swap", "swapped"),
        (G33.real + 1j * G33.imag / OMEGA, "viscosity", "v3"),
        (G33.real + 1e3j * G33.imag, "gain", "factor"),
        (G33 * np.exp(0.35j), "phase", "phase"),
        (G33 * np.where(OMEGA > 1.1, 1.5, 1), "step", r"factor of about 1.[45]\d* between 1 and"),
    ],
)
def test_causes(faulty, cause, words):
    before, result = faulty.copy(), evidence_test(OMEGA, faulty)
    assert (result.verdict, result.diagnosis) == ("inconsistent", cause)
    assert re.search(words, result.reason)
    assert result.noise < result.departure / 4  # a violation is not reported as noise
    assert np.array_equal(faulty, before)


def test_noise_is_measured_and_an_outlier_named():
    spiked = noisy(FLUID.g33, 0.05) * np.where(np.arange(25) == 7, 3, 1)
    result = evidence_test(OMEGA, spiked)
    assert (result.verdict, result.outliers) == ("consistent", (OMEGA[7],))
    levels = [evidence_test(OMEGA, noisy(FLUID.g33, 0.05, seed)).noise for seed in range(20)]
    assert np.mean(levels) == pytest.approx(0.05, rel=0.15)


def test_order_and_units_do_not_matter():
    first, second = evidence_test(OMEGA, G33), evidence_test(OMEGA[::-1] / (2 * np.pi), G33[::-1] * 1e-6)
    close(
        [second.log_evidence, second.departure, second.noise],
        [first.log_evidence, first.departure, first.noise],
        1e-5,
    )


def test_a_stray_frequency_is_not_blamed_on_the_material():
    omega = OMEGA * np.where(np.arange(25) == 7, 1e6, 1)
    result = evidence_test(omega, FLUID.g33)
    assert (result.verdict, result.outliers) == ("consistent", (omega[7],))


@pytest.mark.parametrize("use", [slice(None, None, 4), slice(8, 18)], ids=["few", "narrow"])
def test_data_that_could_not_show_a_fault(use):
    assert evidence_test(OMEGA[use], FLUID.g33[use]).verdict == "inconclusive"


@pytest.mark.parametrize("kind", ["g33", "linear"])
def test_pure_noise_is_never_consistent(kind):
    scatter = np.random.default_rng(0).normal(size=(60, 2, 25))
    assert all(evidence_test(OMEGA, a + 1j * b, kind=kind).verdict != "consistent" for a, b in scatter)


def test_many_noisy_points_are_no_evidence_of_a_fault():
    dense = giesekus(np.logspace(-1, 1, 2000))
    assert evidence_test(dense.omega, noisy(dense.g33, 0.05)).log_evidence < 0


@pytest.mark.parametrize("plateau", [0, 0.01])
def test_a_master_curve_over_twelve_decades(plateau):
    omega, tau = np.logspace(-6, 6, 120), np.logspace(-7, 4, 23)
    linear = noisy(maxwell_spectrum(omega, tau=tau, g=tau**-0.4).linear + plateau, 0.02)
    assert evidence_test(omega, linear, kind="linear").verdict == "consistent"
    assert evidence_test(omega, linear.real + 0.5j * linear.imag, kind="linear").verdict == "inconsistent"


@pytest.mark.parametrize("kind", ["g33", "linear"])
def test_error_rates_on_a_small_corpus(kind):
    sound = [evidence_test(c.omega, c.modulus, kind=kind).verdict for c in cases(kind, 7, 200, faulty=False)]
    assert sound.count("inconsistent") <= 2
    assert sound.count("consistent") >= 186
    results = [
        (FAULTS[c.fault][0], evidence_test(c.omega, c.modulus, kind=kind))
        for c in cases(kind, 7, 150, faulty=True)
    ]
    caught = [(cause, result.diagnosis) for cause, result in results if result.verdict == "inconsistent"]
    assert len(caught) >= 135
    assert np.mean([cause == found for cause, found in caught if cause != "drift"]) >= 0.85


def test_data_like_g_star_get_a_warning_unless_their_kind_is_given(recwarn):
    inertia = FLUID.linear - 3 * (OMEGA / 10) ** 2
    evidence_test(OMEGA, inertia, kind="g33")
    evidence_test(OMEGA, G33)
    assert not recwarn
    with pytest.warns(UserWarning, match="look like the linear modulus .* Pass kind='linear'"):
        assert evidence_test(OMEGA, inertia).reason.startswith("G33′")
