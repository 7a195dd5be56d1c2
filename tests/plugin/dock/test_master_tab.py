"""The Master curve tab."""

import csv
import threading
from dataclasses import replace

import pytest
from qtpy.QtCore import Qt

from napari_smel import master_curve, read
from napari_smel.plots.views import TABS
from napari_smel.plugin.dock.export_menu import MASTER_EXPORTS, prony_export
from napari_smel.plugin.dock.isotherm_table import LOG_A, NAME, TEMPERATURE
from napari_smel.plugin.layers.sweep_layer import Origin

from helpers import EXAMPLES

SWEEPS = read(EXAMPLES / "isotherms.csv")[2:]
TAB = TABS.index("Master curve")


@pytest.fixture
def shifted(dock, qtbot):
    """Open any sweeps given, turn to the tab, and wait for its master curve."""

    def is_done():
        dock.refresh()
        return not (dock.master.is_waiting or dock.drawing)

    def shifted(sweeps=()):
        for sweep in sweeps:
            dock.opener.add(Origin(sweep))
        dock.refresh()
        dock.tabs.setCurrentIndex(TAB)
        qtbot.waitUntil(is_done, timeout=60_000)
        return dock.master.master

    return shifted


def test_the_tab_follows_every_choice_at_once(dock, shifted):
    dock.opener.add(Origin(SWEEPS[0]))
    dock.refresh()
    assert not dock.tabs.isTabVisible(TAB)
    panel, master = dock.master, shifted(SWEEPS[1:])
    assert panel.header.heading.text() == "✓ The superposition is consistent"
    assert panel.table.item(0, LOG_A).text() == f"{master.log_a[0]:.3f} ± {master.log_a_error[0]:.3f}"
    panel.table.item(3, NAME).setCheckState(Qt.CheckState.Unchecked)
    panel.fix_b.value, panel.reference.value = True, "12,5"
    panel.reference.native.editingFinished.emit()
    master = shifted()
    assert (master.temperature.tolist(), master.reference, set(master.b)) == ([10, 25, 45], 12.5, {1})
    assert panel.table.item(3, LOG_A).text() == ""
    panel.reference.value = "70"
    panel.reference.native.editingFinished.emit()
    assert shifted() is None
    assert "within the measured range of 10 to 45 °C" in panel.header.reason.text()
    assert not panel.add.enabled


def test_typed_temperatures_become_those_of_the_sweeps(dock, shifted):
    assert shifted(replace(one, temperature=None) for one in SWEEPS[:2]) is None
    table = dock.master.table
    for text, complaint in (("warm", "“warm” is not a number"), ("-300", "below absolute zero")):
        table.item(0, TEMPERATURE).setText(text)
        shifted()
        assert complaint in dock.message.text.toPlainText()
        assert table.item(0, TEMPERATURE).text() == ""
    table.item(0, TEMPERATURE).setText("10")
    table.item(1, TEMPERATURE).setText("25 °C")
    assert shifted().temperature.tolist() == [10, 25]
    assert dock.analysis.now.sweep.temperature == 25
    assert dock.analysis.now.sweep.notes[-1] == "The temperature of 25 °C was typed. The file gave none."


def test_a_typed_shift_is_tested_off_the_main_thread(dock, shifted, monkeypatch):
    threads = []

    def spy(*sweeps, **choices):
        threads.append(threading.current_thread())
        return master_curve(*sweeps, **choices)

    monkeypatch.setattr("napari_smel.series.master_curve", spy)
    fitted = shifted(SWEEPS).log_a
    dock.master.test.value = True
    assert shifted().verdict == "consistent"
    dock.master.table.item(0, LOG_A).setText(f"{fitted[0] + 0.2}")
    assert shifted().verdict == "inconsistent"
    assert len(threads) == 3
    assert threading.main_thread() not in threads


def test_the_chosen_sample_is_exported_and_added(dock, shifted, settled, qtbot, tmp_path):
    series = {"A": SWEEPS[:2], "B": SWEEPS[1:]}
    shifted(replace(one, labels={"sample": name}) for name in series for one in series[name])
    dock.master.sample.value = dock.work.all_series[0]
    master = shifted()
    assert master.temperature.tolist() == [10, 25]
    names = ("a.maos.csv", "shifts.csv", "a.svg", "prony.csv")
    for export, name in zip((*MASTER_EXPORTS[:3], prony_export(3)), names, strict=True):
        dock.exporter.write(export, tmp_path / name)
    qtbot.waitUntil(lambda: "misfit" in dock.message.text.toPlainText(), timeout=60_000)
    assert f"With 3 modes, the RMS misfit is {master.prony(3).misfit:.1%}." in dock.message.text.toPlainText()
    assert read(tmp_path / names[0])[0].omega == pytest.approx(master.sweep.omega)
    rows = list(csv.DictReader((tmp_path / names[1]).read_text("utf-8-sig").splitlines()))
    assert [float(row["log10 aT"]) for row in rows] == pytest.approx(master.log_a)
    assert "A, master curve at" in (tmp_path / names[2]).read_text("utf-8")
    dock.master.add.native.click()
    assert settled().sweep.omega == pytest.approx(master.sweep.omega)
    assert (dock.view, len(dock.work.series.members)) == ("Fit", 2)
