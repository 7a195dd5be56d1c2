"""The work outlives the dock, and its exclusions can be undone."""

import napari
import numpy as np
import pytest
from qtpy.QtCore import Qt

from napari_smel import Sweep
from napari_smel.core.settings import Settings
from napari_smel.plugin.layers.sweep_layer import Origin
from napari_smel.plugin.state.work import work_of

from helpers import EXAMPLES, FLUID, OMEGA


def excluded(dock):
    dock.refresh()
    return np.flatnonzero(dock.analysis.now.sweep.excluded).tolist()


def type_range(dock, low, high):
    dock.exclusions.low.value, dock.exclusions.high.value = low, high
    dock.exclusions.low.native.editingFinished.emit()


def test_the_range_is_typed_in_the_unit_of_the_plot(dock, layer):
    dock.plot.options.unit.value = "Hz"
    assert (dock.exclusions.start.value, dock.exclusions.unit.value) == ("f from", "Hz")
    type_range(dock, "", "0.159")  # 1 rad/s, rounded
    assert excluded(dock) == np.flatnonzero(dock.analysis.now.sweep.omega > 1.01).tolist()
    dock.plot.options.unit.value = "rad/s"
    assert (dock.exclusions.high.value, dock.exclusions.unit.value) == ("0.99903", "rad/s")


@pytest.fixture
def reopen(viewer, qtbot):
    def reopen(dock):
        viewer.window.remove_dock_widget(dock.native.parent())
        qtbot.wait(50)
        return viewer.window.add_plugin_dock_widget("napari-smel", "SMEL test")[1]

    return reopen


@pytest.mark.usefixtures("on_screen")
def test_reopening_loses_nothing(viewer, dock, layer, settle, reopen):
    (linear,) = viewer.open(EXAMPLES / "linear.csv", plugin="napari-smel")
    dock.choose(layer)
    dock.pair.value, dock.settings.threshold.value = linear, 0.9
    type_range(dock, "0.25", "")
    dock.tabs.setCurrentIndex(1)
    dock.plot.options.unit.value = "Hz"
    report, height = settle(dock), dock.plot.canvas.height()
    again = reopen(dock)
    assert again is not dock
    assert again.analysis.report is report
    assert (again.sweep.value, again.pair.value, again.view) == (layer, linear, "Separability")
    assert (again.settings.threshold.value, again.exclusions.low.value) == (0.9, "0.039789")
    assert again.plot.options.display.hertz
    settle(again)
    assert again.plot.canvas.height() == pytest.approx(height, abs=10)
    again.exclusions.undo.native.click()
    assert (excluded(again), again.exclusions.low.value) == ([], "")


def test_reopening_keeps_the_chosen_run(viewer, dock, settle, reopen):
    viewer.open(EXAMPLES / "harmonics.csv", plugin="napari-smel")
    settle(dock)
    dock.amplitudes.frequency.native.setCurrentIndex(2)
    dock.amplitudes.choose_run(3)
    assert reopen(dock).amplitudes.choice == (2, 3)


def test_the_dock_shows_what_is_set_in_the_work(viewer, dock, layer, settled):
    dock.opener.add(Origin(FLUID))
    dock.choose(layer)
    settings, work = Settings(7, 0.87654, "interleaved", 0.1), work_of(viewer)
    work.set_settings(settings)
    work.set_pair(layer, viewer.layers[-1])
    assert (settled().settings, dock.pair.value) == (settings, viewer.layers[-1])
    assert (dock.settings.modes.value, dock.settings.widget.text) == (7, "⚙ changed")
    dock.settings.modes.value = 8
    assert work.settings == Settings(8, 0.87654, "interleaved", 0.1)
    dock.settings.defaults.native.click()
    assert (settled().settings, dock.settings.widget.text) == (Settings(), "⚙")
    other = napari.components.ViewerModel()
    assert work_of(other) is not work


def test_every_kind_of_exclusion_is_undone_and_redone(dock, layer, settled):
    def edit_the_table():
        layer.features.loc[5, "excluded"] = True

    def delete_a_point():
        layer.selected_data = {9}
        layer.remove_selected()

    row, steps = dock.exclusions, [[]]
    assert row.undo.tooltip == "There is nothing to undo."
    for change in (
        row.outliers.native.click,
        lambda: type_range(dock, "0.25", ""),
        edit_the_table,
        delete_a_point,
        row.restore.native.click,
    ):
        change()
        steps.append(excluded(dock))
    assert steps == [[], [17], [0, 1, 17], [0, 1, 5, 17], [0, 1, 5, 9, 17], []]
    for button, expected in ((row.undo, steps[-2::-1]), (row.redo, steps[1:])):
        for step in expected:
            button.native.click()
            assert (excluded(dock), row.low.value) == (step, "0.25" if 0 in step else "")
        assert not button.enabled
    row.undo.native.click()
    type_range(dock, "", "")
    assert (excluded(dock), row.redo.enabled) == ([5, 9, 17], False)


def test_a_range_that_excludes_nothing_can_be_undone(dock, layer):
    type_range(dock, "0.001", "")
    dock.exclusions.undo.native.click()
    assert (dock.exclusions.low.value, dock.exclusions.redo.enabled) == ("", True)


@pytest.mark.usefixtures("on_screen")
def test_the_keys_undo_unless_another_layer_is_at_work(qtbot, viewer, dock, layer):
    window, control = dock.native.window(), Qt.KeyboardModifier.ControlModifier
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)
    dock.exclusions.outliers.native.click()
    for modifiers, expected in ((control, []), (control | Qt.KeyboardModifier.ShiftModifier, [17])):
        dock.refresh()
        qtbot.keyClick(window, Qt.Key.Key_Z, modifiers)
        assert excluded(dock) == expected
    viewer.add_labels(np.zeros((4, 4), int))
    window.setFocus()
    dock.refresh()
    qtbot.keyClick(window, Qt.Key.Key_Z, control)
    assert excluded(dock) == [17]


@pytest.mark.parametrize("name", ["maos.csv", "harmonics.csv"])
def test_an_unusable_pair_costs_no_verdict(viewer, dock, settled, name):
    (layer,) = viewer.open(EXAMPLES / name, plugin="napari-smel")
    for linear in (
        Sweep(OMEGA, linear=0 * FLUID.linear),
        Sweep(OMEGA, linear=FLUID.linear, excluded=OMEGA > 0),
    ):
        dock.opener.add(Origin(linear))
        dock.choose(layer)
        dock.pair.value = viewer.layers[-1]
        assert (settled().verdict, dock.verdict.linear.text()) == ("consistent", "G* –")
        assert "G* is not tested" in dock.verdict.notes.toPlainText()


def test_the_dock_and_its_study_share_their_results(viewer, dock, layer, settled):
    study = work_of(viewer).study
    dock.exclusions.outliers.native.click()
    report = settled()
    assert (study.reports[0] is report, np.flatnonzero(study.sweeps[0].excluded).tolist()) == (True, [17])
    viewer.layers.remove(layer)
    dock.refresh()
    assert study.sweeps == []


def test_a_damaged_partner_is_an_error_until_it_is_mended(viewer, dock, layer, settled):
    (linear,) = viewer.open(EXAMPLES / "linear.csv", plugin="napari-smel")
    work, features = work_of(viewer), linear.features.copy()
    work.set_pair(layer, linear)
    linear.features = features.drop(columns="omega")
    broken = work.analysis_of(layer)
    assert ("linear: a column of its features is missing" in broken.error, broken.report) == (True, None)
    assert (work.analysis_of(layer) is broken, work.analysis_of(linear).now) == (True, None)
    linear.features = features
    dock.choose(layer)
    assert settled().paired.name == "linear"
