from dataclasses import replace

import finite_amplitude as fluid
import numpy as np
import pytest
from finite_amplitude import G33, LARGE, OMEGA, SMALL, STEPPED

from napari_smel import SmelError, Sweep, extract, read
from napari_smel.core.report.validate import judge
from napari_smel.core.settings import Settings
from napari_smel.io.saved.sweep import save

from helpers import EXAMPLES, close, noisy, said


def judged(sweep, linear=None, tolerance=0.04):
    return judge(sweep, Settings(tolerance=tolerance), linear)


@pytest.mark.parametrize("linear", [None, fluid.linear(1.1)])
def test_a_nearly_causal_bias_is_caught_throughout(linear):
    report = judged(fluid.sweep(LARGE), linear)
    assert (report.verdict, report.g33.diagnosis, report.g33.trusted) == ("inconsistent", "amplitude", None)
    assert "too large at every frequency" in report.reason
    assert "Measure again at a strain of about" in report.reason
    assert np.abs(np.log(report.g33_bias / fluid.true_bias(LARGE))).max() < np.log(3)
    assert report.linear.diagnosis != "gain"


@pytest.mark.parametrize("factor", [0.7, 0.9, 1, 1.3])
def test_another_loading_is_not_taken_for_softening(factor):
    report = judged(fluid.sweep(SMALL), fluid.linear(factor))
    assert report.headline == "consistent"
    assert "The amplitude is small enough" in report.reason
    assert report.g33_bias.max() < 0.07


def test_the_points_at_a_small_amplitude_are_trusted():
    result = judged(fluid.sweep(STEPPED), fluid.linear()).g33
    assert (result.diagnosis, result.trusted) == ("amplitude", (OMEGA[OMEGA > 2][0], OMEGA[-1]))


def test_noise_is_not_taken_for_higher_orders():
    sweep = fluid.sweep(SMALL / 3, floor=0.4)
    sweep = replace(sweep, linear=noisy(sweep.linear, 0.02))
    assert judged(sweep, fluid.linear()).g33.diagnosis != "amplitude"


@pytest.mark.parametrize("tolerance", [0.02, 0.04, 0.15])
def test_the_rule_holds_and_the_odds_rise_with_the_amplitude(tolerance):
    results = [judged(fluid.sweep(size * SMALL), tolerance=tolerance).g33 for size in (1.5, 2, 2.5, 4, 7)]
    for one in results:
        assert (one.verdict == "inconsistent") == (one.log_evidence > 0 and one.departure > tolerance)
    assert results[0].log_evidence < results[2].log_evidence < results[-1].log_evidence


def test_unknown_amplitudes_are_said_to_be_unchecked():
    report = judged(Sweep(OMEGA, g33=noisy(G33, 0.01)))
    assert (report.headline, report.g33_bias) == ("consistent", None)
    assert "amplitude was not checked" in report.g33.reason
    turned = judged(Sweep(OMEGA, g33=noisy(G33, 0.01) * np.exp(0.4j))).reason
    assert "phase" in turned
    assert "Too large a strain amplitude would look the same" in turned


def test_a_regime_that_was_shown_needs_no_check():
    report = judged(extract(EXAMPLES / "harmonics.csv"))
    assert report.g33_bias is None
    assert "amplitude" not in report.reason


@pytest.mark.parametrize(("strain", "headline"), [(SMALL, "consistent"), (STEPPED, "inconsistent")])
def test_a_check_by_a_linear_sweep_survives_saving(write, tmp_path, strain, headline):
    sweep = extract(write(*fluid.table(strain)), linear=fluid.linear())
    assert sweep.unverified == (strain is STEPPED) == ("amplitude is too large" in said(sweep))
    save(sweep, tmp_path / "saved.maos.csv")
    (again,) = read(tmp_path / "saved.maos.csv")
    close(again.strain, strain)
    assert again.notes == sweep.notes
    assert judged(again).headline == headline
    close(judged(again).g33_bias, judged(sweep, fluid.linear()).g33_bias, 0.2)


def test_a_linear_sweep_is_never_extrapolated(write):
    path, short = write(*fluid.table(SMALL)), fluid.linear(omega=np.geomspace(0.05, 3, 12))
    close(extract(path, linear=short).omega, OMEGA[OMEGA < 3])
    assumed = extract(path, assume_maos=True)
    assert judged(assumed, short).headline == "consistent (unverified)"
    assert judged(assumed, fluid.linear()).headline == "consistent"
    with pytest.raises(SmelError, match="pair a linear sweep that covers it"):
        extract(path, linear=fluid.linear(omega=np.geomspace(30, 900, 12)))
