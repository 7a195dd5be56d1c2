"""The verdict follows from `log_evidence` and `departure` alone, and each of them means what it says."""

import re

import numpy as np
import pytest

from napari_smel import evidence_test
from napari_smel.core.verdict.hypotheses import HYPOTHESES

from corpus import artefact_cases, cases
from helpers import FLUID, OMEGA, ROOT, noisy

W = np.logspace(-1, 2, 31)
MELT = 1e3 * (1j * W) ** 0.9 / (1 + (1j * W) ** 0.7)


@pytest.mark.parametrize("kind", ["g33", "linear"])
@pytest.mark.parametrize("tolerance", [0.02, 0.04, 0.15])
def test_inconsistent_means_evidence_of_a_departure_over_the_tolerance(kind, tolerance):
    work = [*cases(kind, 5, 10, faulty=False), *cases(kind, 5, 8, faulty=True), *artefact_cases(kind, 5, 12)]
    results = [evidence_test(case.omega, case.modulus, kind=kind, tolerance=tolerance) for case in work]
    faulty = [result.verdict == "inconsistent" for result in results]
    assert faulty == [result.log_evidence > 0 and result.departure > tolerance for result in results]
    assert 3 <= sum(faulty) <= 20
    assert len({result.log_evidence for result in results}) == len(results)  # none is clamped


@pytest.mark.parametrize("kind", ["g33", "linear"])
def test_a_certain_fault_is_harmless_under_the_tolerance(kind):
    stepped = FLUID.moduli[kind] * np.where(OMEGA > 1.1, 1.06, 1)  # 3% to either side of the mean
    default, strict = (evidence_test(OMEGA, stepped, kind=kind, tolerance=one) for one in (0.04, 0.015))
    assert (default.verdict, strict.verdict, strict.diagnosis) == ("consistent", "inconsistent", "step")
    assert strict.departure == pytest.approx(0.029, abs=0.004)


@pytest.mark.parametrize(("top", "verdict"), [(0.08, "consistent"), (0.8, "inconsistent")])
def test_a_mild_bend_at_the_top_is_harmless(top, verdict):
    bent = MELT - top * abs(MELT[-1]) * (W / W[-1]) ** 2
    assert evidence_test(W, bent, kind="linear").verdict == verdict


def test_no_cause_is_named_for_a_g33_that_none_explains():
    result = evidence_test(OMEGA, noisy(FLUID.g33, 0.01) * (1 + 0.3 * np.sin(4 * np.log(OMEGA))))
    assert (result.verdict, result.diagnosis) == ("inconsistent", None)


def test_the_spectrum_gives_evidence_against_a_fault_that_is_causal():
    inertia = noisy(MELT, 0.02) - abs(MELT[-1]) * (W / W[-1]) ** 2
    assert evidence_test(W, inertia, kind="linear").log_evidence > 20
    assert evidence_test(W, noisy(MELT, 0.02), kind="linear").log_evidence < 0


def test_the_evidence_grows_as_the_noise_falls():
    faulty = 1.4 * MELT.real + 1j * MELT.imag
    odds = [
        evidence_test(W, noisy(faulty, level), kind="linear").log_evidence for level in (0.1, 0.03, 0.003)
    ]
    assert odds == sorted(odds)


@pytest.mark.parametrize("tolerance", [0.01, 0.04])
@pytest.mark.parametrize("degrees", [90.1, 90.5])
def test_an_oil_with_a_phase_just_over_90_degrees_has_no_wrong_sign(degrees, tolerance):
    result = evidence_test(W, W * np.exp(1j * np.radians(degrees)), kind="linear", tolerance=tolerance)
    assert result.verdict == "consistent"


def test_the_method_lists_every_hypothesis_with_its_priors():
    text = (ROOT / "docs/method.md").read_text(encoding="utf-8")
    for row in HYPOTHESES:
        cells = re.search(rf"(?im)^\| {re.escape(row.name)} \|.*\|(.*)\|(.*)\|$", text)
        assert cells, row.name
        assert tuple(float(cell.strip() or 0) for cell in cells.groups()) == row.priors
