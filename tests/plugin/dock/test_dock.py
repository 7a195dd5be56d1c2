import threading

import numpy as np
import pytest
from qtpy.QtCore import QPoint, Qt
from qtpy.QtWidgets import QLabel

from napari_smel import Sweep, read, validate
from napari_smel.core.models.materials import giesekus
from napari_smel.plugin.dock import background
from napari_smel.plugin.layers.sweep_layer import Origin

from helpers import EXAMPLES, FLUID, HEADER, OMEGA, ROWS, lines


def words(dock):
    labels = [*dock.verdict.findChildren(QLabel), dock.caption]
    return "\n".join([*(label.text() for label in labels), dock.verdict.notes.toPlainText()])


def show(dock, view):
    dock.tabs.setCurrentIndex([dock.tabs.tabText(i) for i in range(dock.tabs.count())].index(view))


def click(qtbot, dock, point, button=Qt.MouseButton.LeftButton):
    sweep, canvas = dock.analysis.now.sweep, dock.plot.canvas
    x, y = dock.plot.panels.main.transData.transform((sweep.omega[point], abs(sweep.g33[point].real)))
    qtbot.mouseClick(canvas, button, pos=QPoint(round(x), round(canvas.figure.bbox.height - y)))


def rings(dock):
    return {
        x for line in dock.plot.panels.main.lines if line.get_markersize() == 10 for x in line.get_xdata()
    }


def test_from_empty_to_the_papers_result(viewer, dock, settled):
    assert "Open" in words(dock)
    viewer.open_sample("napari-smel", "giesekus")
    settled()
    assert "Consistent" in words(dock)
    assert "R² = 0.997, α = 0.00034, 18 of 40 modes" in words(dock)
    assert dock.plot.panels["modes"].lines
    dock.settings.modes.value = 50
    assert "0.997" not in words(dock)
    settled()
    assert "69 of 200 modes" in words(dock)
    viewer.layers.clear()
    settled()
    assert "No sweep is open" in words(dock)


def test_it_agrees_with_python(dock, layer, settled):
    assert repr(settled()) == repr(validate(read(EXAMPLES / "maos.csv")[0]))


def test_one_click_keeps_the_trusted_range(dock, settled):
    dock.opener.add(Origin(Sweep(OMEGA, linear=FLUID.linear - 1.5 * (OMEGA / 10) ** 2)))
    report = settled()
    high = report.linear.trusted[1]
    assert f"Trust 0.1 to {high:.3g} rad/s" in words(dock)
    (hatched,) = [patch for patch in dock.plot.panels.main.patches if patch.get_hatch()]
    assert high < hatched.get_x() < OMEGA[high < OMEGA][0]
    assert list(dock.plot.panels["modes"].lines[-1].get_ydata()) == list(report.spectrum.g)
    assert dock.verdict.keep.text == f"Keep 0.1–{high:.3g} rad/s"
    dock.verdict.keep.native.click()
    report = settled()
    assert (report.verdict, list(report.sweep.excluded)) == ("consistent", list(high < OMEGA))
    assert dock.verdict.keep.native.isHidden()


def test_it_fits_a_laptop_in_both_themes(viewer, dock, layer, settled):
    assert dock.native.minimumSizeHint().height() < 660
    assert dock.native.minimumSizeHint().width() < 720
    for theme, light in (("light", True), ("dark", False)):
        viewer.theme = theme
        settled()
        assert (np.median(np.asarray(dock.plot.canvas.buffer_rgba())[..., :3]) > 128) == light


def test_clicks_and_selection(qtbot, viewer, dock, layer, settled):
    viewer.show()
    qtbot.wait(200)
    settled()
    omega = dock.analysis.now.sweep.omega
    click(qtbot, dock, 17)
    report = settled()
    assert (np.flatnonzero(layer.features["excluded"]).tolist(), report.g33.outliers) == ([17], ())
    assert (set(layer.selected_data), layer.face_color[17, 3]) == ({17}, 0)
    assert "1 of 25 points is excluded" in words(dock)
    click(qtbot, dock, 17)
    assert settled().g33.outliers == (omega[17],)
    click(qtbot, dock, 4, Qt.MouseButton.RightButton)
    assert (set(layer.selected_data), settled().sweep.excluded.any()) == ({4}, False)
    layer.selected_data = {8, 9}
    settled()
    assert rings(dock) == {omega[8], omega[9]}
    dock.mouse.value = "Pan"
    click(qtbot, dock, 4)
    assert not settled().sweep.excluded.any()


def test_a_zoom_outlasts_a_refit(dock, layer, settled):
    ax = dock.plot.panels.main
    home = ax.axis()
    ax.axis((1, 2, 0.1, 1))
    dock.settings.threshold.value = 0.99
    assert not settled().smel.passed
    assert ax.axis() == (1, 2, 0.1, 1)
    dock.plot.go_home()
    assert ax.axis() == home


def test_outliers_range_and_restore(dock, layer, settled):
    def excluded_after(low, high):
        dock.exclusions.low.value, dock.exclusions.high.value = low, high
        dock.exclusions.low.native.editingFinished.emit()
        return np.flatnonzero(settled().sweep.excluded).tolist()

    dock.exclusions.outliers.native.click()
    assert excluded_after("0,25", "5") == [0, 1, *range(17, 25)]
    assert excluded_after("", "") == excluded_after("5", "x") == [17]
    assert "no range" in dock.message.text.toPlainText()
    dock.exclusions.low.value = "19"
    dock.exclusions.apply_range()
    assert settled() is None
    assert "No verdict" in words(dock)
    dock.exclusions.restore.native.click()
    assert not settled().sweep.excluded.any()


def test_a_silent_edit_is_noticed(qtbot, dock, layer):
    layer.features["G33'"] *= -1
    qtbot.waitUntil(lambda: "Inconsistent" in words(dock), timeout=20_000)
    assert "edited in the features table" in words(dock)
    layer.features.loc[0, "omega"] = -1.0
    qtbot.waitUntil(lambda: "must be positive" in words(dock), timeout=20_000)
    assert "Inconsistent" not in words(dock)


@pytest.mark.parametrize("stage", ["judge", "add_smel"])
def test_a_late_result_is_never_shown(qtbot, viewer, dock, settled, monkeypatch, stage):
    started, go, real = threading.Event(), threading.Event(), getattr(background, stage)

    def held(*arguments):
        assert threading.current_thread() is not threading.main_thread()
        started.set()
        go.wait(30)
        return real(*arguments)

    monkeypatch.setattr(background, stage, held)
    (first,) = viewer.open_sample("napari-smel", "giesekus")
    qtbot.waitUntil(started.is_set, timeout=20_000)
    viewer.open_sample("napari-smel", "power_law_halved")[0].name = "renamed"
    viewer.layers.remove(first)
    go.set()
    report = settled()
    assert (report.sweep.name, report.verdict, dock.sweep.current_choice) == (
        "renamed",
        "inconsistent",
        "renamed",
    )
    assert "R² = -0.9" in words(dock)


def test_compare_and_names_that_look_like_markup(viewer, dock, settled, write, qtbot):
    rows = [*lines("<b>a</b>", OMEGA, FLUID.g33), *lines("$x_1", OMEGA, FLUID.g33.conj())]
    first, _ = viewer.open(write(f"sample,{HEADER}", *rows), plugin="napari-smel")
    show(dock, "Compare")
    qtbot.waitUntil(lambda: round(dock.compare.rows[0].r2 or 0, 3) == 0.997, timeout=60_000)
    cells = [[row.name, row.verdict] for row in dock.compare.rows]
    assert cells == [["<b>a</b>", "consistent"], ["$x_1", "inconsistent"]]
    dock.compare.table.selectRow(0)
    assert (settled().sweep.name, viewer.layers.selection.active) == ("<b>a</b>", first)
    assert {label.textFormat() for label in dock.verdict.findChildren(QLabel)} == {Qt.TextFormat.PlainText}


def test_pairing(viewer, dock, layer, settled):
    (linear,) = viewer.open(EXAMPLES / "linear.csv", plugin="napari-smel")
    assert settled().g33 is None
    dock.sweep.value = layer
    assert settled().q0 is None
    dock.pair.value = linear
    show(dock, "Separability")
    assert np.isfinite(settled().q0).all()
    assert "Damping parameter" in words(dock)
    viewer.layers.remove(linear)
    assert settled().q0 is None


def test_interleaved_folds_are_offered(viewer, dock, settled, write):
    viewer.open(write(HEADER, *lines(OMEGA**2, giesekus(OMEGA**2).g33)), plugin="napari-smel")
    settled()
    assert "do not describe" in words(dock)
    dock.verdict.offer.native.click()
    assert settled().settings.folds == "interleaved"


def test_changing_a_window_of_amplitudes(viewer, dock, settled):
    viewer.open(EXAMPLES / "harmonics.csv", plugin="napari-smel")
    show(dock, "Amplitudes")
    before, row = settled().sweep, dock.amplitudes
    for box, index in ((row.frequency, 2), (row.high, 5)):
        box.native.setCurrentIndex(index)
        box.native.activated.emit(index)
    after = settled().sweep
    assert np.flatnonzero(after.g33 != before.g33).tolist() == [2]
    assert after.strain_max[2] == row.high.value < before.strain_max[2]
    assert "by hand" in words(dock)
    assert "edited" not in words(dock)
    row.automatic.native.click()
    assert np.array_equal(settled().sweep.g33, before.g33)


def test_closing_leaves_no_callbacks(viewer, write, qtbot):
    (layer,) = viewer.open(write(HEADER, *ROWS), plugin="napari-smel")
    viewer.window.remove_dock_widget("all")
    layers = viewer.layers
    emitters = [
        layers.events.inserted,
        layers.events.removed,
        layers.events.reordered,
        layers.selection.events.active,
    ]
    emitters += [viewer.events.theme, layer.events.data, layer.events.features, layer.events.name]

    def callbacks():
        return [
            *(len(emitter.callbacks) for emitter in emitters),
            len(layer.selected_data.events.items_changed),
        ]

    before = callbacks()
    for _ in range(2):
        holder, dock = viewer.window.add_plugin_dock_widget("napari-smel", "SMEL test")
        assert dock.sweep.value is layer
        assert callbacks() != before
        viewer.window.remove_dock_widget(holder)
        qtbot.wait(50)
        assert np.all(np.array(callbacks()) <= before)
