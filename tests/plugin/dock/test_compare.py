"""The overlay and the table of all sweeps."""

import csv

import numpy as np
import pytest
from drawing import export
from qtpy.QtCore import Qt
from qtpy.QtWidgets import QApplication, QFileDialog

from napari_smel import Sweep
from napari_smel.plugin.layers.sweep_layer import Origin
from napari_smel.plugin.state.comparison import CompareChoices
from napari_smel.plugin.state.sheets import SCREEN_HEADINGS

from helpers import EXAMPLES, FLUID, OMEGA, close

G = FLUID.linear
SWEEPS = {"gel 10": G, "=gel $2$": -2 * G, "gel 9": 3 * (G - 1.5 * (OMEGA / 10) ** 2)}
COUNTED = "3 sweeps: 1 usable, 1 usable in part, 1 not usable"


@pytest.fixture
def panel(dock, settled, qtbot):
    for name, linear in SWEEPS.items():
        dock.opener.add(Origin(Sweep(OMEGA, linear=linear, name=name)))
    dock.work.view = "Compare"
    qtbot.waitUntil(lambda: dock.compare.count.text() == COUNTED, timeout=60_000)
    settled()
    return dock.compare


def column(panel, heading):
    model = panel.table.model()
    return [model.index(row, SCREEN_HEADINGS.index(heading)).data() for row in range(model.rowCount())]


def overlaid(dock):
    """The loss modulus at the lowest frequency, over that of the first sweep."""
    squares = [line for line in dock.plot.panels.main.lines if line.get_markerfacecolor() == "none"]
    return [line.get_ydata()[0] / G[0].imag for line in squares if line.get_xdata()[0] == OMEGA[0]]


def test_the_table_gives_cause_and_range_and_sorts(panel):
    assert column(panel, "Cause") == ["", "negative", "inertia"]
    assert column(panel, "Trusted from") == ["0.1", "", "0.1"]
    assert column(panel, "Status") == ["✓ usable", "✗ not usable", "◐ usable in part"]
    header = panel.table.horizontalHeader()
    header.sectionClicked.emit(0)
    assert column(panel, "Sweep") == ["=gel $2$", "gel 9", "gel 10"]
    header.sectionClicked.emit(SCREEN_HEADINGS.index("to (rad/s)"))
    assert column(panel, "Sweep") == ["gel 9", "gel 10", "=gel $2$"]
    header.sectionClicked.emit(SCREEN_HEADINGS.index("to (rad/s)"))
    assert column(panel, "Sweep") == ["gel 10", "gel 9", "=gel $2$"]


def test_ticks_choose_what_is_overlaid(dock, panel, settled):
    close(overlaid(dock), [1, 2, 3])
    panel.table.horizontalHeader().sectionClicked.emit(0)
    model = panel.table.model()
    model.setData(model.index(0, 0), Qt.CheckState.Unchecked, Qt.ItemDataRole.CheckStateRole)
    settled()
    close(overlaid(dock), [1, 3])
    panel.none.native.click()
    settled()
    assert "Tick sweeps" in dock.plot.panels.main.texts[0].get_text()


def test_the_table_and_the_overlay_are_exported(dock, panel, qtbot, tmp_path, monkeypatch):
    panel.copy.native.click()
    copied = list(csv.reader(QApplication.clipboard().text().splitlines(), delimiter="\t"))
    table = tmp_path / "all.csv"
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(table), ""))
    panel.export.native.click()
    dock.exporter.write(export("Figure of this view, double"), figure := tmp_path / "all.svg")
    qtbot.waitUntil(figure.exists, timeout=60_000)
    assert list(csv.reader(table.read_text(encoding="utf-8-sig").splitlines())) == copied
    assert [row[:3] for row in copied[1:3]] == [
        ["gel 10", "consistent", ""],
        ["'=gel $2$", "inconsistent", "negative"],
    ]
    assert np.array(copied[1][3:5], dtype=float).tolist() == [0.1, 10]
    assert all(name in figure.read_text(encoding="utf-8") for name in SWEEPS)


def test_until_a_tick_the_overlay_follows_the_chosen_sweep():
    class Layer:
        pass

    sweeps, comparison = [Layer() for _ in range(9)], CompareChoices()
    assert comparison.overlaid(sweeps, sweeps[3]) == sweeps[3:7]
    assert comparison.overlaid(sweeps, sweeps[8]) == sweeps[5:]
    assert comparison.overlaid(sweeps, sweeps[3], series=sweeps[2:8]) == sweeps[2:8]
    comparison.overlay(sweeps[:2])
    assert comparison.overlaid(sweeps, sweeps[8]) == sweeps[:2]


def test_the_quantity_that_is_offered_is_the_one_drawn(dock, settled):
    dock.opener.open([EXAMPLES / "isotherms.csv"])
    settled()
    assert len(dock.work.overlaid()) == 6
    for tab in ("Master curve", "Compare"):
        dock.work.view = tab
        settled()
        assert dock.plot.options.quantity.value == dock.shown_view.quantity
    dock.plot.options.trusted.value = True
    assert dock.work.display.hide_untrusted
