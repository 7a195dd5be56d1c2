"""A study that is too large for a layer each, and the steps that change many sweeps at once."""

import csv

import numpy as np
import pytest
from qtpy.QtCore import Qt
from qtpy.QtWidgets import QApplication

from napari_smel import Study, read
from napari_smel.plugin.state.work import MOST_BORROWED
from napari_smel.study.table import Status

from helpers import EXAMPLES, FLUID, OMEGA, close, lines

SOUND, WITH_INERTIA = FLUID.linear, FLUID.linear - 1.5 * (OMEGA / 10) ** 2
NAMES = [f"{file}: segment {number}" for file in "ab" for number in range(1, 8)]


@pytest.fixture
def folder(write, tmp_path):
    """Two files of seven segments. Those of b show inertia, apart from the first, which is a's first."""
    for name, moduli in (("a", SOUND), ("b", WITH_INERTIA)):
        rows = [row for n in range(1, 8) for row in lines(str(n), OMEGA, n * moduli if n > 1 else SOUND)]
        write("segment,omega,G',G''", *rows, name=f"in/{name}.csv")
    return tmp_path / "in"


@pytest.fixture
def checked(dock, qtbot):
    def is_checked():
        dock.refresh()
        rows = dock.compare.rows
        return bool(rows) and not dock.opener.busy and all(row.status is not Status.WAITING for row in rows)

    return lambda: qtbot.waitUntil(is_checked, timeout=60_000)


@pytest.fixture
def panel(dock, folder, checked):
    dock.opener.open([folder])
    checked()
    return dock.compare


def excluded(dock):
    return [int(sweep.excluded.sum()) for sweep in dock.work.current_study().sweeps]


def test_names_twins_and_borrowed_layers(viewer, dock, panel, checked):
    assert [row.name for row in panel.rows] == NAMES
    assert [dock.sweep.native.itemText(at) for at in range(14)] == NAMES
    assert {row.name: row.same_as for row in panel.rows if row.same_as} == {
        NAMES[0]: NAMES[7],
        NAMES[7]: NAMES[0],
    }
    assert [layer.name for layer in viewer.layers] == NAMES[:1]
    report = dock.work.entries[1].result.report
    panel.table.selectRow(1)
    assert (dock.analysis.report, viewer.layers.selection.active.name) == (report, NAMES[1])
    dock.exclusions.high.value = "5"
    dock.exclusions.apply_range()
    panel.table.selectRow(2)
    dock.work.layer.features.loc[3, "G'"] = 7.0
    for row in range(3, 3 + MOST_BORROWED):
        panel.table.selectRow(row)
    assert [layer.name for layer in viewer.layers] == NAMES[2 : 3 + MOST_BORROWED]  # the edited one stays
    assert excluded(dock) == [0, (OMEGA > 5).sum(), *[0] * 12]
    dock.sweep.native.setCurrentIndex(1)
    assert dock.analysis.now.sweep.excluded_for[-1] == "outside the chosen range"
    dock.exclusions.undo.native.click()
    assert not any(excluded(dock))


def test_one_undo_takes_back_keeping_many(dock, panel, checked):
    panel.table.selectRow(8)  # one of them has a layer
    panel.all.native.click()
    panel.keep.native.click()
    kept = excluded(dock)
    assert (kept[:8], min(kept[8:]) > 0) == ([0] * 8, True)
    reasons = {sweep.excluded_for[-1] for sweep in dock.work.study.sweeps[8:]}
    assert reasons == {"outside the trusted range (inertia)"}
    checked()
    assert {row.status for row in panel.rows} == {Status.USABLE}
    panel.on_selected["Restore excluded points"]()
    assert not any(excluded(dock))
    panel.undo.native.click()
    assert (excluded(dock), dock.work.study.sweeps[8].excluded_for[-1]) == (kept, *reasons)
    by_hand = dock.work.open_sweep(dock.work.entries[9])
    by_hand.set_excluded(by_hand.entry.sweep.excluded | (OMEGA[0] == OMEGA))
    panel.undo.native.click()
    assert excluded(dock) == [*[0] * 9, 1, *[0] * 4]
    panel.redo.native.click()
    assert sum(excluded(dock)) == sum(kept) + 1


@pytest.mark.usefixtures("on_screen")
def test_shift_and_ctrl_select_rows_which_stay_selected_when_sorted(qtbot, panel):
    table, keys = panel.table, Qt.KeyboardModifier
    for row, key in ((0, keys.NoModifier), (2, keys.ShiftModifier), (1, keys.ControlModifier)):
        place = table.visualRect(table.model().index(row, 1)).center()
        qtbot.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, key, place)
    for _ in range(2):
        table.horizontalHeader().sectionClicked.emit(0)
    assert [entry.name for entry in table.selected] == [NAMES[2], NAMES[0]]


def test_group_means_at_a_chosen_frequency(dock, panel):
    panel.bulk.group(dock.work.entries[:3], "=gel")
    panel.frequency.value = f"{OMEGA[5]:.9g}"
    panel.frequency.native.setModified(True)
    panel.frequency.native.editingFinished.emit()
    panel.means.value = True
    panel.copy.native.click()
    _, means = csv.reader(QApplication.clipboard().text().splitlines(), delimiter="\t")
    storage = SOUND[5].real
    assert (means[:2], means[4]) == (["'=gel", "3"], "3")
    close(np.array(means[2:4], dtype=float), [2 * storage, storage], 0.01)
    assert panel.groups.model().index(0, 2).data().endswith("(n = 3)")
    panel.undo.native.click()
    assert {row.group for row in panel.rows} == {None}


def test_copying_waits_for_the_verdicts(qtbot, dock, panel):
    QApplication.clipboard().setText("")
    dock.settings.change(tolerance=0.08)
    panel.copy.native.click()
    assert (QApplication.clipboard().text(), dock.message.kind) == ("", "progress")
    dock.work.view = "Fit"
    qtbot.waitUntil(lambda: bool(QApplication.clipboard().text()), timeout=60_000)
    assert QApplication.clipboard().text().count("\n") == 15
    assert "checking" not in QApplication.clipboard().text()


def test_pairing_many_is_undone(dock, panel, checked):
    dock.opener.open([EXAMPLES / "maos.csv", EXAMPLES / "harmonics.csv"])
    checked()
    entries = dock.work.entries
    panel.bulk.pair(entries, entries[3])
    assert "Paired 2 sweeps with a: segment 4. No G33, so unchanged: 13." in dock.message.text.toPlainText()
    checked()
    assert [entry.result.report.paired.name for entry in entries[14:]] == [NAMES[3]] * 2
    assert entries[15].extraction.linear is entries[3].sweep
    panel.undo.native.click()
    assert ({entry.pair for entry in entries}, entries[15].extraction.linear) == ({None}, None)


def test_exporting_to_a_folder_replaces_nothing(qtbot, dock, panel, write):
    there = write("mine", name="out/b_segment_2.maos.csv")
    panel.bulk.keep_trusted(dock.work.entries)
    panel.bulk.save(dock.work.entries[7:], there.parent)
    qtbot.waitUntil(lambda: "Wrote 7 sweeps" in dock.message.text.toPlainText(), timeout=60_000)
    (saved,) = read(there.with_name("b_segment_2-2.maos.csv"))
    assert (there.read_text().strip(), saved.name, saved.excluded[-1]) == ("mine", NAMES[8], True)


def test_a_saved_study_is_loaded_and_closed(viewer, dock, folder, checked, tmp_path):
    study = Study.open(folder).keep_trusted()
    study.save(path := tmp_path / "day.smel.json")
    dock.opener.open([path])
    checked()
    assert excluded(dock) == [sweep.excluded.sum() for sweep in study.sweeps]
    viewer.layers.clear()
    dock.refresh()
    assert (len(dock.work.entries), dock.work.layer.name) == (13, NAMES[1])
    dock.work.close(dock.work.entries)
    assert (len(viewer.layers), dock.work.entries) == (0, [])
