"""The header, the tabs and the messages around the plot."""

from dataclasses import replace

import numpy as np
import pytest
from drawing import export

from napari_smel import Sweep
from napari_smel.core.data.caveats import UNVERIFIED
from napari_smel.plots.views import TABS
from napari_smel.plugin.dock import message
from napari_smel.plugin.layers.sweep_layer import Origin, snapshot

from helpers import EXAMPLES, FLUID, OMEGA, close

INERTIA = FLUID.linear - 1.5 * (OMEGA / 10) ** 2
DOUBT = "Doubtful columns: they have no names."


def painted(label):
    return " ".join(line.text for line in label.shown())


def shown_tabs(dock):
    return [tab for index, tab in enumerate(TABS) if dock.tabs.isTabVisible(index)]


@pytest.mark.usefixtures("on_screen")
def test_nothing_jumps(qtbot, dock, layer, settled):
    def places():
        settled()
        qtbot.wait(50)
        return dock.verdict.height(), dock.tabs.y(), dock.stage.y(), dock.stage.height()

    before = places()
    for sweep in (
        replace(FLUID, notes=("A long note. " * 40,) * 5),
        Sweep(OMEGA, g33=FLUID.g33.conj(), notes=(DOUBT,), column_doubt=DOUBT),
        Sweep(OMEGA, linear=INERTIA),
        replace(FLUID, excluded=OMEGA > 0, name="long " * 200),
    ):
        dock.opener.add(Origin(sweep))
        assert places() == before
    assert painted(dock.verdict.reason).endswith("long …")
    dock.message.tell("A problem.\n" * 20)
    assert places() == before
    box = dock.message.text
    assert box.viewport().height() // box.fontMetrics().lineSpacing() == 6


@pytest.mark.usefixtures("on_screen")
def test_marks_and_folded_notes(qtbot, dock, settled):
    dock.opener.add(Origin(replace(FLUID, notes=("One.", "Two."), passed_over=("Sheet 2 has no ω.",))))
    smel = settled().smel
    qtbot.wait(50)
    figures = f"R² = {smel.r2:.3f}, α = {smel.alpha:.2g}, {smel.g.size} of {smel.candidate_modes} modes"
    assert [painted(x) for x in dock.verdict.marks] == [
        "G33 ✓",
        "G* ✓",
        "Partly separable",
        f"SMEL ✓ {figures}",
    ]
    assert dock.verdict.unfold.text == "2 notes ▾"
    assert (
        "• One.\n• Two.\n\nPassed over in the file\n• Sheet 2 has no ω." in dock.verdict.notes.toPlainText()
    )
    assert "One." not in dock.verdict.reason.text()


@pytest.mark.usefixtures("on_screen")
def test_doubts_are_never_folded_or_cut(dock, settled):
    doubt = DOUBT + " And more." * 60
    sweep = Sweep(OMEGA, g33=FLUID.g33, linear=INERTIA, column_doubt=doubt, unverified=True)
    dock.opener.add(Origin(sweep))
    caution, label = settled().caution, dock.verdict.reason
    assert caution.startswith("G33 is suspect")
    assert painted(label).startswith(f"{UNVERIFIED} {doubt} {caution} G33′ and G33″ agree")
    assert label.height() >= len(label.shown()) * label.fontMetrics().lineSpacing()
    dock.opener.add(Origin(replace(sweep, notes=())))
    assert (settled().verdict, dock.verdict.heading.shown()[0].tone) == ("consistent", "inconclusive")
    dock.opener.add(Origin(replace(sweep, excluded=OMEGA > 0)))
    assert settled() is None
    assert doubt in painted(label)


def test_a_remedy_adds_a_copy_and_leaves_the_original(viewer, dock, settled):
    dock.opener.add(Origin(FLUID))
    dock.opener.add(Origin(Sweep(OMEGA, g33=-FLUID.g33.conj(), name="gel")))
    linear, original = viewer.layers
    settled()
    dock.pair.value = linear
    settled()
    (remedy,) = dock.verdict.remedies
    assert remedy.text == "Read as [e3]"
    remedy.native.click()
    report = settled()
    assert (report.sweep.name, report.verdict, dock.pair.value) == ("gel (repaired)", "consistent", linear)
    close(report.sweep.g33, FLUID.g33)
    close(snapshot(original).sweep.g33, -FLUID.g33.conj())
    assert "A repaired copy of “gel”" in dock.verdict.notes.toPlainText()
    assert remedy.native.isHidden()


def test_only_the_tabs_that_apply_are_shown(viewer, dock, settled):
    assert shown_tabs(dock) == ["Fit"]
    (maos,) = viewer.open(EXAMPLES / "maos.csv", plugin="napari-smel")
    settled()
    assert shown_tabs(dock) == ["Fit", "Separability", "Chebyshev", "Compare"]
    assert (dock.pair.enabled, dock.pair.tooltip) == (False, "No other sweep with G′ and G″ is open.")
    dock.tabs.setCurrentIndex(TABS.index("Separability"))
    (linear,) = viewer.open(EXAMPLES / "linear.csv", plugin="napari-smel")
    settled()
    assert (dock.view, dock.tabs.currentIndex()) == ("Fit", 0)
    assert shown_tabs(dock) == ["Fit", "Linear", "Compare"]
    dock.choose(maos)
    dock.pair.value = linear
    assert dock.view == "Separability"
    assert shown_tabs(dock) == ["Fit", "Separability", "Models", "Chebyshev", "Q₀", "Linear", "Compare"]


@pytest.mark.usefixtures("on_screen")
def test_only_the_controls_of_the_view_show(viewer, dock, settled):
    viewer.open(EXAMPLES / "harmonics.csv", plugin="napari-smel")
    settled()
    controls = {"range": dock.exclusions.low, "run": dock.amplitudes.run, "modes": dock.settings.modes}
    for view, expected in (("Fit", ["range"]), ("Amplitudes", ["run"]), ("Compare", [])):
        dock.tabs.setCurrentIndex(TABS.index(view))
        assert [name for name, control in controls.items() if control.native.isVisible()] == expected


def test_a_faulty_pair_has_its_own_words(viewer, dock, layer, settled):
    dock.opener.add(Origin(Sweep(OMEGA, linear=FLUID.linear.conj(), name="oil")))
    dock.choose(layer)
    dock.pair.value = viewer.layers[-1]
    for view in ("Q₀", "Linear"):
        dock.tabs.setCurrentIndex(TABS.index(view))
        report = settled()
        assert dock.caption.text() == f"✗ G* of “oil” is inconsistent. {report.linear.reason}"
        assert not dock.caption.isHidden()
    assert (dock.verdict.heading.text(), dock.verdict.linear.text()) == ("✓ Consistent", "G* ✗")
    assert not dock.exclusions.outliers.enabled
    assert "belong to the paired sweep" in dock.exclusions.outliers.tooltip


def test_the_old_plot_is_covered_until_the_new_one_is_drawn(dock, layer, settled):
    dock.exclusions.outliers.native.click()
    dock.refresh()
    assert dock.stage.cover.isHidden()
    dock.opener.add(Origin(replace(FLUID, name="new")))
    dock.refresh()
    assert (dock.sweep.current_choice, dock.stage.cover.isHidden()) == ("new", False)
    settled()
    assert dock.stage.cover.isHidden()
    assert any(np.array_equal(line.get_xdata(), OMEGA) for line in dock.plot.panels.main.lines)


def test_a_success_is_no_error_and_errors_go_with_their_cause(qtbot, dock, layer, tmp_path, monkeypatch):
    bar = dock.message
    dock.exclusions.low.value = "x"
    dock.exclusions.apply_range()
    assert (bar.kind, bar.isHidden(), dock.exclusions.low.value) == ("problem", False, "")
    dock.exclusions.low.value = "0.001"
    dock.exclusions.apply_range()
    assert bar.isHidden()
    dock.exporter.write(export("Harmonics"), tmp_path / "runs.csv")
    qtbot.waitUntil(lambda: "has no runs" in bar.text.toPlainText())
    assert bar.kind == "problem"
    dock.opener.add(Origin(FLUID))
    qtbot.waitUntil(bar.isHidden)
    monkeypatch.setattr(message, "_SUCCESS_STAYS", 50)
    dock.exporter.write(export("Sweep"), tmp_path / "a.maos.csv")
    qtbot.waitUntil(lambda: bar.kind == "success")
    qtbot.waitUntil(bar.isHidden)
    bar.tell("b.csv: it has no rows.")
    dock.choose(layer)
    assert not bar.isHidden()


def test_the_details_say_how_the_sweep_was_measured(dock, settled):
    stress = np.where(OMEGA < 1, np.nan, 2 * OMEGA)
    conditions = {"strain": np.full(OMEGA.size, 0.05), "stress": stress, "time": OMEGA * np.nan}
    dock.opener.add(Origin(replace(FLUID, temperature=0, labels={"sample": "<b>gel</b>"}, **conditions)))
    settled()
    lines = [
        "Measurement",
        "Temperature: 0 °C",
        "sample: <b>gel</b>",
        "Strain amplitude: 5%",
        "Stress amplitude: 2 to 20 Pa, at 13 of 25 points",
        "Not known: time, raw phase",
    ]
    assert "\n• ".join(lines) + "\n\n" in dock.verdict.notes.toPlainText()
