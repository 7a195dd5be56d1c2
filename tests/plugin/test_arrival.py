"""Sweeps that come through napari itself: the dock opens, takes its room, and tells of bad files."""

import numpy as np
import pytest
from napari.components import ViewerModel
from qtpy.QtCore import QMimeData, QPointF, Qt, QTimer, QUrl
from qtpy.QtGui import QDropEvent
from qtpy.QtWidgets import QMessageBox

from napari_smel.plugin.arrival import DOCK
from napari_smel.plugin.layers.placement import MOST_SHOWN
from napari_smel.plugin.layers.sweep_layer import is_sweep
from napari_smel.plugin.reader import get_reader
from napari_smel.plugin.state.work import work_of

from helpers import EXAMPLES, FLUID, HEADER, OMEGA, ROWS, lines

TITLE = "SMEL test (napari-smel)"


def as_a_user(qtbot, action):
    """From within the event loop, as a click does."""
    done = []
    QTimer.singleShot(0, lambda: done.append(action()))
    qtbot.waitUntil(lambda: bool(done), timeout=60_000)


def drop(qtbot, viewer, *paths):
    mime = QMimeData()
    mime.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
    keys = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    event = QDropEvent(QPointF(5, 5), Qt.DropAction.CopyAction, mime, *keys)
    as_a_user(qtbot, lambda: viewer.window._qt_viewer.dropEvent(event))


@pytest.mark.parametrize("route", ["open", "sample", "drop"])
def test_the_first_sweep_opens_the_dock(qtbot, viewer, write, route):
    viewer.add_points([[1, 2]])
    assert not viewer.window.dock_widgets
    if route == "open":
        viewer.open(EXAMPLES / "maos.csv", plugin="napari-smel")
    elif route == "sample":
        viewer.open_sample("napari-smel", "giesekus")
    else:
        drop(qtbot, viewer, write(HEADER, *ROWS, name="a.tsv"))
    dock = viewer.window.dock_widgets[TITLE]
    qtbot.waitUntil(lambda: bool(dock.analysis and dock.analysis.report), timeout=60_000)
    assert (dock.analysis.report.sweep.name, dock.view) == (viewer.layers[-1].name, "Fit")


@pytest.mark.parametrize("sweep_first", [True, False])
def test_a_closed_dock_stays_closed(viewer, sweep_first):
    if sweep_first:
        viewer.open_sample("napari-smel", "giesekus")
    viewer.window.remove_dock_widget(viewer.window.add_plugin_dock_widget(*DOCK)[0])
    viewer.layers.clear()
    viewer.open_sample("napari-smel", "giesekus")
    assert not viewer.window.dock_widgets


def test_a_viewer_without_a_window():
    (layer,) = ViewerModel().open(EXAMPLES / "maos.csv", plugin="napari-smel")
    assert is_sweep(layer)


def test_the_dock_has_the_room_until_an_image_comes(qtbot, viewer):
    viewer.show()
    viewer.window.resize(1900, 700)
    qtbot.wait(100)
    viewer.open_sample("napari-smel", "giesekus")
    dock = viewer.window.dock_widgets[TITLE].native
    qtbot.waitUntil(lambda: dock.width() > 0.55 * dock.window().width(), timeout=20_000)
    image = viewer.add_image(np.eye(8))
    qtbot.waitUntil(lambda: dock.width() < dock.window().centralWidget().width(), timeout=20_000)
    viewer.layers.remove(image)
    qtbot.waitUntil(lambda: dock.width() > 0.55 * dock.window().width(), timeout=20_000)


def test_bad_files_in_a_drop_are_told_whole_and_stop_nothing(qtbot, viewer, write):
    bad = [write(HEADER, name=name) for name in ("a.tsv", "b.tsv")]
    drop(qtbot, viewer, *bad, write(HEADER, *ROWS, name="c.tsv"))
    said = viewer.window.dock_widgets[TITLE].message.text.toPlainText().splitlines()
    for path, line in zip(bad, said[1:], strict=True):
        with pytest.raises(ValueError, match="it has no rows") as raised:  # as a script gets it
            viewer.open(path, plugin="napari-smel")
        assert line == str(raised.value)
    assert [layer.name for layer in viewer.layers] == ["c"]


def test_a_bad_file_does_not_bring_a_closed_dock_back(qtbot, viewer, write, monkeypatch):
    said = []
    monkeypatch.setattr(QMessageBox, "exec", lambda box: said.append(box.text()))
    viewer.window.remove_dock_widget(viewer.window.add_plugin_dock_widget(*DOCK)[0])
    drop(qtbot, viewer, write(HEADER, name="a.tsv"))
    assert "a.tsv: it has no rows" in said[0]
    assert not viewer.window.dock_widgets


def test_many_sweeps_in_a_file(viewer, write):
    rows = [row for name in "abcdefgh" for row in lines(name, OMEGA, FLUID.linear)]
    viewer.add_points([[1, 2]])
    layers = viewer.open(write("sample,omega,G',G''", *rows), plugin="napari-smel")
    assert (work_of(viewer).view, set(viewer.layers.selection)) == ("Compare", {layers[-1]})
    assert [layer.visible for layer in layers[:-1]] == [*[True] * MOST_SHOWN, False]
    layers[MOST_SHOWN].visible = True
    assert len({tuple(layer.translate) for layer in layers[:-1]}) == MOST_SHOWN + 1
    assert viewer.layers.selection.active is layers[-1]
    viewer.layers.selection.active = layers[0]  # events flow again
    assert work_of(viewer).layer is layers[0]


def test_many_files_in_a_drop(qtbot, viewer, write):
    drop(
        qtbot, viewer, *(write("omega,G',G''", *lines(OMEGA, FLUID.linear), name=f"{n}.tsv") for n in "abcd")
    )
    assert (len(viewer.layers), work_of(viewer).view) == (4, "Compare")


def test_a_drop_of_very_many_sweeps_makes_one_layer(qtbot, viewer, write):
    rows = [row for number in range(20) for row in lines(f"gel {number}", OMEGA, FLUID.linear)]
    drop(qtbot, viewer, write("sample,omega,G',G''", *rows, name="many.tsv"))
    work = work_of(viewer)
    assert ([layer.name for layer in viewer.layers], len(work.entries), work.view) == (
        ["gel 0"],
        20,
        "Compare",
    )
    work.layer.name = "gel 7"
    work.forget_removed()
    assert work.layer.name == "many: gel 7"


def test_only_json_of_a_known_kind_is_taken(write):
    assert get_reader(str(write('{"Schema": {"Url": "/TRIOSJSONExportSchema"}}', name="trios.json")))
    assert get_reader(str(write('{"shapes": []}', name="other.json"))) is None
