"""Saving the study and opening it again, its exports and images, and work that is not saved."""

from dataclasses import replace

import numpy as np
import openpyxl
import pytest
from qtpy.QtCore import Qt
from qtpy.QtWidgets import QFileDialog, QMessageBox

from napari_smel import Study, Sweep
from napari_smel.plugin.dock import memory
from napari_smel.plugin.dock.unsaved import is_unsaved
from napari_smel.plugin.layers.sweep_layer import Origin, layer_data

from helpers import EXAMPLES, FLUID, OMEGA

Button = QMessageBox.StandardButton
PIXELS = np.arange(600, dtype=np.uint16).reshape(20, 30)


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setattr(memory, "folder", lambda: tmp_path / "home")
    return tmp_path / "home"


@pytest.fixture
def attended(monkeypatch):
    monkeypatch.setattr(memory, "is_attended", lambda: True)


@pytest.fixture
def day(viewer, dock, settled):
    """A linear sweep, and an unverified G33 that is paired with it and has an exclusion and an image."""
    dock.opener.add(Origin(Sweep(OMEGA, linear=FLUID.linear, name="linear 0.5%")))
    dock.opener.add(Origin(Sweep(OMEGA, g33=FLUID.g33, name="gel v1.2", unverified=True, notes=("Cloudy.",))))
    settled()
    dock.pair.value = dock.pair.choices[1]
    dock.exclusions.low.value = str(OMEGA[1])
    dock.exclusions.apply_range()
    dock.settings.change(tolerance=0.03)
    dock.images.attach(viewer.add_image(PIXELS, name="cryo 2.5k", scale=(0.5, 0.5), units=("um", "um")))
    return settled()


@pytest.fixture
def click(qtbot, dock, monkeypatch):
    """Choose an item of the Study menu, give this file name if one is asked for, and return the message."""

    def click(title, path=""):
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))
        dock.study.fill_menu()
        next(action for action in dock.study.menu.actions() if action.text().startswith(title)).trigger()
        qtbot.waitUntil(lambda: not dock.study.busy, timeout=60_000)
        return dock.message.text.toPlainText()

    return click


@pytest.fixture
def window(dock, on_screen):
    """napari's window, which outlasts being closed, so that the viewer can still be closed after it."""
    dock.native.window().setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose, False)
    return dock.native.window()


def check_whole(study):
    linear, gel = study.entries
    assert (linear.name, gel.name, gel.pair, gel.settings.tolerance) == (
        "linear 0.5%",
        "gel v1.2",
        linear,
        0.03,
    )
    assert (np.flatnonzero(gel.sweep.excluded).tolist(), gel.sweep.notes) == ([0], ("Cloudy.",))
    assert gel.result.judged().report.headline == "consistent (unverified)"
    np.testing.assert_array_equal(gel.image.data, PIXELS)


def answer(monkeypatch, button):
    monkeypatch.setattr(QMessageBox, "question", lambda *_: button)


@pytest.mark.usefixtures("day")
@pytest.mark.parametrize("through_napari", [False, True])
def test_a_study_reopens_whole(viewer, dock, click, settled, tmp_path, home, through_napari):
    path = tmp_path / "day.smel.json"
    assert click("Save…", tmp_path / "day") == f"Wrote {path}, with 2 sweeps."
    assert not is_unsaved(dock.work)
    click("Close all")
    viewer.layers.clear()
    if through_napari:
        viewer.open(path, plugin="napari-smel")
    else:
        dock.opener.open([path])
    settled()
    check_whole(dock.work.current_study())
    for layer in dock.work.sweeps:
        dock.choose(layer)
        settled()
    assert (is_unsaved(dock.work), dock.work.saved.path) == (False, path)
    image = viewer.layers["cryo 2.5k"]
    assert (image.visible, list(image.scale), str(image.units[0])) == (True, [0.5, 0.5], "micrometer")
    dock.exclusions.restore.native.click()
    assert is_unsaved(dock.work)
    click("Save day.smel.json")
    assert not Study.open(path).sweeps[1].excluded.any()
    assert not home.exists()


@pytest.mark.usefixtures("day")
def test_the_image_shows_with_its_sweep_alone(viewer, dock, click):
    linear, gel, image = viewer.layers
    dock.choose(linear)
    assert not image.visible
    dock.choose(gel)
    assert image.visible
    click("Detach cryo 2.5k")
    dock.choose(linear)
    assert (image.visible, dock.work.entry_of(gel).image) == (True, None)


def test_of_a_stack_the_plane_in_view_is_attached(viewer, dock, layer):
    stack = viewer.add_image(np.stack([PIXELS + plane for plane in range(5)]), name="z")
    viewer.dims.set_current_step(0, 3)
    dock.images.attach(stack)
    assert dock.work.entry.image.name == "z, plane 3"
    np.testing.assert_array_equal(dock.work.entry.image.data, PIXELS + 3)


@pytest.mark.usefixtures("day")
def test_the_report_and_the_clean_data(dock, click, tmp_path):
    assert click("Report as HTML", tmp_path / "r").endswith("r.html, with 2 sweeps.")
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert all(words in page for words in ("gel v1.2", "Cloudy.", "cryo 2.5k"))
    click("Clean data", tmp_path / "c.xlsx")
    assert any("gel v1.2" in row for row in openpyxl.load_workbook(tmp_path / "c.xlsx").worksheets[0].values)
    assert "exists already" in click("Report as HTML", tmp_path / "r")
    assert is_unsaved(dock.work)


@pytest.mark.usefixtures("day")
def test_an_export_can_be_cancelled(qtbot, dock, tmp_path):
    dock.study.write("report", tmp_path / "r.html")
    assert dock.message.text.toPlainText().startswith("Writing r.html")
    dock.message.button.native.click()
    qtbot.waitUntil(lambda: not dock.study.busy, timeout=60_000)
    assert "you cancelled" in dock.message.text.toPlainText()
    assert not (tmp_path / "r.html").exists()


@pytest.mark.usefixtures("day", "attended")
def test_quitting_asks_about_unsaved_work(window, tmp_path, monkeypatch):
    path = tmp_path / "day.smel.json"
    answer(monkeypatch, Button.Cancel)
    window.close()
    assert window.isVisible()
    answer(monkeypatch, Button.Save)
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: ("", ""))
    window.close()
    assert window.isVisible()
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))
    window.close()
    assert not window.isVisible()
    check_whole(Study.open(path))
    assert memory.recent() == [path]


@pytest.mark.usefixtures("day")
def test_a_script_is_never_asked(dock, window, home, monkeypatch):
    monkeypatch.setattr(QMessageBox, "question", lambda *_: pytest.fail("It asked."))
    dock.study.safekeeper.keep_copy()
    window.close()
    assert (dock.native.isVisible(), home.exists()) == (False, False)


@pytest.mark.usefixtures("day", "attended")
def test_unsaved_work_is_offered_at_the_next_start(qtbot, dock, click, settled, tmp_path, monkeypatch):
    keeper = dock.study.safekeeper
    keeper.keep_copy()
    qtbot.waitUntil(keeper.copy.path.exists)
    assert memory.RecoveryCopy.abandoned() is None  # its window is still open
    left, keeper.copy = keeper.copy, None
    left.release()  # as the end of its process would
    answer(monkeypatch, Button.Discard)
    click("Close all")
    dock.study.leave()
    dock.refresh()
    assert not dock.study.offer.native.isHidden()
    dock.study.recover()
    qtbot.waitUntil(lambda: not dock.study.busy)
    settled()
    check_whole(dock.work.current_study())
    assert (is_unsaved(dock.work), left.path.exists(), dock.study.offer.native.isHidden()) == (True,) * 3
    click("Save…", tmp_path / "day")
    assert not left.path.exists()


@pytest.mark.usefixtures("attended")
def test_recent_files(dock, settled, home):
    home.mkdir()
    (home / "recent.json").write_text("damaged")
    for name in ("linear.csv", "inertia.csv", "linear.csv"):
        dock.opener.open([EXAMPLES / name])
        settled()
    assert [path.name for path in memory.recent()] == ["linear.csv", "inertia.csv"]


@pytest.mark.usefixtures("day")
@pytest.mark.parametrize(
    ("name", "study", "others"),
    [("all", "all/sweeps.smel.json", "all"), ("v1.2.smel.json", "v1.2.smel.json", "v1.2-layers")],
)
def test_napari_saves_all_layers_whole(viewer, dock, settled, tmp_path, name, study, others):
    viewer.add_points([[1, 2]], name="cells 0.5 h", units=("um", "um"))
    written = viewer.layers.save(str(tmp_path / name))
    expected = [tmp_path / study, tmp_path / others / "cryo_2.5k.tif", tmp_path / others / "cells_0.5_h.csv"]
    assert written == list(map(str, expected))
    assert viewer.layers.save(str(tmp_path / name)) == written
    assert not is_unsaved(dock.work)
    viewer.layers.clear()
    dock.refresh()
    dock.opener.open([tmp_path / name])
    settled()
    check_whole(dock.work.current_study())


def test_naparis_own_writer_keeps_the_caveat(viewer, dock, tmp_path):
    dock.opener.add(Origin(replace(FLUID, unverified=True)))
    viewer.layers.save(str(tmp_path / "own.csv"))
    (report,) = Study.open(tmp_path / "own.csv").reports
    assert report.headline == "consistent (unverified)"
    assert "has kept no notes" in report.sweep.notes[-1]


def test_napari_saves_layers_that_no_dock_has_seen(viewer, tmp_path):
    for name in ("a.1", "a.2", "a.3"):
        data, options, _ = layer_data(Origin(replace(FLUID, name=name, unverified=True)))
        viewer.add_points(data, **options)
    viewer.layers.selection.update(viewer.layers[1:])
    viewer.layers.save(str(tmp_path / "some"), selected=True)
    assert [(x.name, x.unverified) for x in Study.open(tmp_path / "some").sweeps] == [
        ("a.2", True),
        ("a.3", True),
    ]
    with pytest.raises(OSError, match="holds another study"):
        viewer.layers.save(str(tmp_path / "some"))


def test_layers_without_a_sweep_are_saved_as_napari_saves_them(viewer, tmp_path):
    viewer.add_image(PIXELS, name="image")
    viewer.add_points([[1, 2]], name="cells")
    viewer.layers.save(str(tmp_path / "all"))
    assert sorted(path.name for path in (tmp_path / "all").iterdir()) == ["cells.csv", "image.tif"]
