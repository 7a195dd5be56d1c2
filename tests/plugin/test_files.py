"""The dock's Open and Export menus."""

import csv
import json
import threading
import time

import numpy as np
import pytest
from matplotlib.image import imsave
from qtpy.QtCore import QTimer
from qtpy.QtWidgets import QApplication, QFileDialog

from napari_smel import read, validate
from napari_smel.core.models.materials import giesekus
from napari_smel.io import read_paths

from helpers import EXAMPLES, FLUID, HEADER, OMEGA, ROWS, close, harmonics, lines, waveform


def test_a_folder_with_a_bad_file_and_an_image(viewer, dock, settled, write, tmp_path):
    for name in ("a", "c"):
        write(HEADER, *ROWS, name=f"in/{name}.csv")
    write("broken", name="in/b.csv")
    imsave(tmp_path / "photo.png", np.eye(8))
    dock.opener.open([tmp_path / "in", tmp_path / "photo.png"])
    settled()
    assert [layer.name for layer in viewer.layers] == ["a", "c", "photo"]
    assert "b.csv: it has no rows" in dock.message.text.toPlainText()


def test_skipped_files_are_said(viewer, dock, settled, write, tmp_path):
    write(HEADER, *ROWS)
    write("binary", name="data.rdf")
    lock = write("lock", name="~$data.xlsx")
    dock.opener.open([tmp_path])
    settled()
    assert dock.message.text.toPlainText().splitlines() == [
        "Skipped 1 file with an unknown ending: data.rdf.",
        "Skipped 1 lock file: ~$data.xlsx.",
    ]
    assert viewer.open(lock, plugin="napari-smel") == []


def test_the_dock_and_the_reader_pool_alike(viewer, dock, settled, write, tmp_path):
    def measure(name, amplitudes):
        return write("omega,gamma0,G1',G1'',G3',G3''", *lines(*harmonics(FLUID, amplitudes)), name=name)

    paths = [measure(f"{name}.csv", [0.2, 0.4, 0.8]) for name in "ab"]
    paths += [measure(f"pieces/{gamma}.csv", [gamma]) for gamma in (0.2, 0.4, 0.8)]
    dock.opener.open([tmp_path])
    settled()
    assert [layer.name for layer in viewer.layers] == ["a", "b", "pieces"]
    viewer.layers.clear()
    layers = viewer.open(paths, stack=True, plugin="napari-smel")
    assert [layer.name for layer in layers] == ["a", "b", "pieces"]


def test_cancelling_keeps_what_was_read(qtbot, dock, settled, write, tmp_path, monkeypatch):
    real = read_paths.read_contents
    monkeypatch.setattr(read_paths, "read_contents", lambda *given: time.sleep(0.1) or real(*given))
    for i in range(40):
        write(HEADER, *ROWS, name=f"{i}.csv")
    dock.opener.open([tmp_path])
    qtbot.waitUntil(lambda: "Opening file" in dock.message.text.toPlainText(), timeout=20_000)
    dock.message.button.native.click()
    count = len(dock.work.entries)
    settled()
    assert 0 < len(dock.work.entries) == count < 40
    assert "cancelled" in dock.message.text.toPlainText()


def test_a_report_in_a_folder_is_not_skipped_silently(dock, settled, write, tmp_path):
    write(HEADER, *ROWS)
    write(json.dumps(validate(FLUID).to_dict()), name="gel.json")
    dock.opener.open([tmp_path])
    settled()
    assert all(words in dock.message.text.toPlainText() for words in ("gel.json", "Open ▸ Files"))


def many(write):
    rows = [row for i in range(12) for row in lines(f"gel {i}", OMEGA, FLUID.linear)]
    return write("sample,omega,G',G''", *rows, name="many.csv")


def test_many_sweeps_leave_the_first_chosen_and_land_in_compare(qtbot, viewer, dock, settled, write):
    dock.opener.open([many(write)])
    assert settled().sweep.name == "gel 0"
    assert (len(viewer.layers), dock.view, viewer.layers.selection.active.name) == (12, "Compare", "gel 0")
    waiting, hidden = viewer.layers[-1], viewer.layers[1]
    assert not waiting.visible
    dock.choose(waiting)
    qtbot.waitUntil(lambda: waiting.visible, timeout=20_000)
    hidden.visible = False
    dock.choose(hidden)
    settled()
    dock.refresh()
    assert not hidden.visible


def test_cancelling_within_a_file(qtbot, viewer, dock, settled, write):
    viewer.layers.events.inserted.connect(lambda _: QTimer.singleShot(0, dock.message.button.native.click))
    dock.opener.open([many(write)])
    settled()
    assert len(viewer.layers) == 1
    assert "cancelled" in dock.message.text.toPlainText()


def test_a_cancelled_file_does_not_hold_up_the_next(viewer, dock, settled, write, monkeypatch):
    started, go, real = threading.Event(), threading.Event(), read_paths.read_contents

    def slow(path, columns):
        if path.name == "slow.csv":
            started.set()
            go.wait(120)
        return real(path, columns)

    monkeypatch.setattr(read_paths, "read_contents", slow)
    dock.opener.open([write(HEADER, *ROWS, name="slow.csv")])
    while not started.wait(0.01):
        QApplication.processEvents()
    dock.message.button.native.click()
    dock.opener.open([write(HEADER, *ROWS, name="next.csv")])
    settled()
    go.set()
    assert [layer.name for layer in viewer.layers] == ["next"]


def test_waveform_files_become_one_sweep(viewer, dock, settled, write, tmp_path):
    exact = giesekus(np.geomspace(0.3, 3, 8))
    for i, run in enumerate(zip(*harmonics(exact, (0.2, 0.4, 0.8)), strict=True)):
        write("time,strain,stress", *lines(*waveform(*run)), name=f"{i}.csv")
    dock.opener.open([tmp_path])
    close(settled().sweep.g33, exact.g33, 0.01)
    assert len(viewer.layers) == 1
    dock.opener.open([tmp_path / "0.csv"])
    assert settled() is None
    assert "no MAOS regime" in dock.verdict.reason.text()


@pytest.fixture
def export(qtbot, dock, monkeypatch):
    def export(action, path):
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))
        dock.message.tell("")
        next(run for title, run in dock.exporter.actions.items() if title.startswith(action))()
        qtbot.waitUntil(lambda: bool(dock.message.text.toPlainText()), timeout=60_000)
        return dock.message.text.toPlainText()

    return export


def columns(path):
    with path.open(encoding="utf-8-sig") as file:
        return {name: np.array(cells, dtype=float) for name, *cells in zip(*csv.reader(file), strict=True)}


def test_exports(dock, layer, settled, export, tmp_path):
    dock.exclusions.outliers.native.click()
    export("Report", tmp_path / "r")  # before the new fit is done
    report = settled()
    record = json.loads((tmp_path / "r.json").read_text())
    assert (record["excluded"], record["g33"]["smel"]["r2"]) == ([17], pytest.approx(report.smel.r2))
    export("Sweep", tmp_path / "s")
    assert read(tmp_path / "s.maos.csv")[0].excluded[17]
    export("Modes", tmp_path / "m.csv")
    close(columns(tmp_path / "m.csv")["g (Pa)"], report.smel.g)
    export("Fit curves", tmp_path / "c.csv")
    curves = columns(tmp_path / "c.csv")
    close(curves["G33' SMEL fit (Pa)"], report.smel.g33(curves["omega (rad/s)"]).real)
    assert "G31' predicted assuming separability (Pa)" in curves
    export("Figure", tmp_path / "f.svg")
    assert "#ffffff" in (tmp_path / "f.svg").read_text(encoding="utf-8")
    assert "G′ and G″" in export("Q₀", tmp_path / "q.csv")
    assert "exists already" in export("Report", tmp_path / "r")
    export("Copy", "")
    assert "24 points" in QApplication.clipboard().text()


@pytest.mark.parametrize(
    ("example", "action", "words"),
    [
        ("linear.csv", "Q₀", "There is no Q₀"),
        ("linear.csv", "Chebyshev", "There are no Chebyshev coefficients"),
        ("linear.csv", "Harmonics", "This sweep has no runs"),
        ("maos.csv", "Relaxation spectrum", "needs G′ and G″"),
    ],
)
def test_an_export_that_does_not_apply_asks_for_no_name(viewer, dock, monkeypatch, example, action, words):
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: pytest.fail("It asked for a name."))
    viewer.open(EXAMPLES / example, plugin="napari-smel")
    next(run for title, run in dock.exporter.actions.items() if title.startswith(action))()
    assert words in dock.message.text.toPlainText()


@pytest.mark.parametrize("action", ["Sweep", "Modes"])
def test_an_export_spares_the_input(viewer, settled, export, tmp_path, action):
    (path := tmp_path / "in.csv").write_bytes(before := (EXAMPLES / "maos.csv").read_bytes())
    viewer.open(path, plugin="napari-smel")
    settled()
    assert "input file" in export(action, path)
    assert path.read_bytes() == before
