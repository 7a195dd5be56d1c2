"""validate: separability, Q₀, pairing and the JSON."""

import json
from dataclasses import replace

import numpy as np
import pytest

from napari_smel import SmelError, Sweep, validate
from napari_smel.core.models.materials import giesekus, maxwell_spectrum, power_law
from napari_smel.core.report.sentences import methods_sentence
from napari_smel.core.report.validate import judge
from napari_smel.core.settings import Settings

from helpers import FLUID, OMEGA, close, noisy


def measured(material, decades, noise):
    exact = material(np.logspace(-decades / 2, decades / 2, 12 * decades + 1))
    return Sweep(exact.omega, **{key: noisy(g, noise, i) for i, (key, g) in enumerate(exact.moduli.items())})


@pytest.mark.parametrize("noise", [0, 0.02])
@pytest.mark.parametrize("decades", [2, 3, 4])
class TestKnownAnswers:
    @pytest.mark.parametrize(("material", "a"), [(power_law, -0.1), (maxwell_spectrum, -1 / 6)])
    def test_separable_materials(self, material, a, decades, noise):
        found = judge(measured(material, decades, noise), Settings()).separability
        assert found.verdict == "separable"
        assert found.a == pytest.approx(a, rel=0.05)
        assert abs(found.a - a) < 4 * found.a_error

    def test_giesekus_is_separable_at_low_frequency_only(self, decades, noise):
        found = judge(measured(giesekus, decades, noise), Settings()).separability
        ((_, high),) = found.ranges
        assert found.verdict == "partial"
        assert 0.35 < high < 0.75
        close(found.timescales[0][0], 1 / high)


def test_nothing_is_concluded_from_an_inconsistent_g33():
    record = validate(replace(FLUID, g33=FLUID.g33.conj())).to_dict()
    assert record["verdict"] == "inconsistent"
    assert (record["separability"]["verdict"], record["separability"]["a"]) == ("inconclusive", None)
    assert record["g31_prediction"] is None


def test_g31_is_predicted_without_being_measured():
    exact = maxwell_spectrum(OMEGA)
    prediction = validate(Sweep(OMEGA, g33=exact.g33)).to_dict()["g31_prediction"]
    assert "separability" in prediction["assumes"]
    close(np.array(prediction["G31'"]) + 1j * np.array(prediction["G31''"]), exact.g31, 0.06)


def test_pairing_interpolates_and_never_extrapolates():
    other = Sweep(omega := np.logspace(-2, 0.5, 18), linear=giesekus(omega).linear, name="SAOS")
    report = validate(Sweep(OMEGA, g33=FLUID.g33), linear=other)
    inside = omega[-1] * 1.005 > OMEGA
    close(report.q0[inside], np.abs(FLUID.g33 / FLUID.linear)[inside], 0.01)
    assert np.isnan(report.q0[~inside]).all()
    assert any("not extrapolated" in note for note in report.notes)


def test_a_linear_sweep_is_a_first_class_input():
    record = validate(Sweep(OMEGA, linear=FLUID.linear)).to_dict()
    assert record["verdict"] == record["linear"]["evidence"]["verdict"] == "consistent"
    assert record["g33"] is record["separability"] is record["q0"] is record["data"]["G33'"] is None


def test_the_json_is_strict_and_repeats_the_run():
    sweep = replace(FLUID, g31=np.where(OMEGA == 1, np.nan, FLUID.g31), excluded=OMEGA > 9)
    record = json.loads(json.dumps(validate(sweep, modes_per_decade=7).to_dict(), allow_nan=False))
    assert (record["format"], record["excluded"], record["data"]["G31'"][12]) == (1, [24], None)
    assert "1 of 25 points is excluded." in record["notes"]
    assert set(record["g33"]["smel"]) == {"r2", "passed", "alpha", "candidate_modes", "tau", "g"}
    close(record["q0"][:24], np.abs(FLUID.g33 / FLUID.linear)[:24])
    table = {name: np.array(values, dtype=float) for name, values in record["data"].items()}
    again = Sweep.from_columns(table, excluded=np.isin(np.arange(25), record["excluded"]))
    assert validate(again, **record["settings"]).to_dict() == record


def test_a_disagreement_is_explained():
    report = validate(giesekus(np.logspace(-2, 2, 25)))
    assert "consistent" in repr(report).splitlines()[0]
    assert "do not describe these data" in repr(report)
    assert "interleaved" in repr(report)
    assert "was not passed (R² = 0.45" in methods_sentence(report)
    assert "excluded" not in methods_sentence(report)
    assert "arXiv:2203.09983" in methods_sentence(report)


@pytest.mark.parametrize(
    ("sweep", "words"),
    [
        ([FLUID], "one Sweep"),
        (Sweep(OMEGA, g31=FLUID.g31), "G31 alone"),
        (replace(FLUID, excluded=OMEGA > 0.15), "at least 5"),
    ],
)
def test_what_cannot_be_validated(sweep, words):
    with pytest.raises(SmelError, match=words):
        validate(sweep)
