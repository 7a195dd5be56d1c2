"""The Source view, driven with the mouse and the keys."""

import shlex

import numpy as np
import openpyxl
import pytest
from qtpy.QtCore import QMimeData, QPoint, QPointF, Qt, QTimer, QUrl
from qtpy.QtGui import QDragEnterEvent, QDropEvent, QMouseEvent
from qtpy.QtTest import QTest
from qtpy.QtWidgets import QApplication, QFileDialog

from napari_smel import Study, read
from napari_smel.core.models.materials import giesekus, sample
from napari_smel.io.cells.ranges import Area
from napari_smel.plugin.dock.frame import TITLES
from napari_smel.plugin.layers.sweep_layer import Origin

from helpers import EXAMPLES, FLUID, OMEGA, close, harmonics, lines, waveform

LEFT, NO_KEY, CTRL = (
    Qt.MouseButton.LeftButton,
    Qt.KeyboardModifier.NoModifier,
    Qt.KeyboardModifier.ControlModifier,
)
W, G = OMEGA[::4], FLUID.linear[::4]  # 7 points, which fit on the screen
IN_HZ_AND_KPA = lines(W / 2 / np.pi, G / 1e3)


class User:
    def __init__(self, qtbot, dock):
        self.qtbot, self.dock, self.view = qtbot, dock, dock.source
        self.table, self.form = dock.source.sheets.table, dock.source.editor.form

    def wait(self):
        def is_done():
            self.dock.refresh()
            return not (self.dock.opener.busy or self.view.busy)

        self.qtbot.waitUntil(is_done, timeout=60_000)
        self.qtbot.wait(30)

    def open(self, *paths):
        self.dock.opener.open(list(paths))
        self.wait()

    def look(self):
        self.dock.tabs.setCurrentIndex(TITLES.index("Source"))
        self.wait()

    def click(self, button):
        assert button.isVisible()
        assert button.isEnabled()
        QTest.mouseClick(button, LEFT)
        self.wait()

    def drag(self, cells, keys=NO_KEY):
        top, left, bottom, right = Area.parse(cells)
        start, end = (
            self.table.visualRect(self.table.cells.index(*at)).center()
            for at in ((top, left), (bottom, right))
        )
        QTest.mousePress(self.table.viewport(), LEFT, keys, start)
        places = QPointF(end), QPointF(end)
        move = QMouseEvent(QMouseEvent.Type.MouseMove, *places, Qt.MouseButton.NoButton, LEFT, keys)
        QApplication.sendEvent(self.table.viewport(), move)
        QTest.mouseRelease(self.table.viewport(), LEFT, keys, end)

    def click_column(self, column, keys=NO_KEY):
        header = self.table.horizontalHeader()
        QTest.mouseClick(
            header.viewport(), LEFT, keys, QPoint(header.sectionViewportPosition(column) + 20, 5)
        )

    def say(self, index, quantity, unit=""):
        line = self.form.lines[index]
        line.quantity.setCurrentText(quantity)
        line.unit.setCurrentText(unit)
        assert line.quantity.currentText() == quantity
        self.click(line.mark)

    def mark_columns(self, *meanings):
        for column, meaning in enumerate(meanings or [("Frequency", "Hz"), ("G′", "kPa"), ("G″", "kPa")]):
            self.click_column(column)
            self.say(column, *meaning)

    def symbols(self, row):
        looks = [self.table.highlights.at(row, column) for column in range(self.table.cells.columnCount())]
        return [look and (look.symbol or look.words) for look in looks]

    @property
    def outcome(self):
        return self.view.editor.outcome.text()

    @property
    def sweeps(self):
        return [entry.sweep for entry in self.dock.work.current_study().entries]


@pytest.fixture
def user(qtbot, dock, on_screen):
    return User(qtbot, dock)


def test_the_cells_of_a_sweep_are_highlighted_and_in_view(user, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["<b>notes</b> & more"])
    sheet = book.create_sheet("Run 1")
    sheet.append(["time (s)", "torque"])
    for second in range(200):
        sheet.append([second, 0.5 * second])
    sheet.append([])
    sheet.append(["No.", "omega (rad/s)", "G' (Pa)", "G'' (Pa)"])
    for number, (omega, modulus) in enumerate(zip(W, G, strict=True)):
        sheet.append([number, omega, modulus.real, modulus.imag])
    book.save(path := tmp_path / "book.xlsx")
    user.open(path)
    user.look()
    assert user.view.words.text().startswith("The sweep was read from the highlighted cells.\nPassed over:")
    assert user.symbols(203) == user.symbols(209) == [None, "ω", "G′", "G″"]
    assert (user.symbols(202), user.symbols(5)[:2]) == ([None] * 4, ["passed over"] * 2)
    legend = [look.words for look in user.view.sheets.legend.looks]
    assert legend == ["Frequency in rad/s", "G′ in Pa", "G″ in Pa", "passed over"]
    assert user.table.viewport().rect().contains(user.table.visualRect(user.table.cells.index(203, 3)))
    user.view.sheets.choice.setCurrentIndex(0)
    cell = user.table.cells.index(0, 0)
    assert (cell.data(), user.symbols(0)) == ("<b>notes</b> & more", [None])
    assert "&lt;b&gt;notes" in cell.data(Qt.ItemDataRole.ToolTipRole)


def test_the_view_says_why_there_are_no_cells_or_other_ones(user, write):
    user.open(path := write("omega,G',G''", *lines(W, G)))
    user.look()
    write("omega,G',G''", *lines(W, 2.5 * G), "")
    user.wait()
    assert "The file has changed since it was read" in user.view.words.text()
    path.unlink()
    user.wait()
    assert f"{path} is no longer there" in user.view.words.text()
    assert not user.view.correct.isEnabled()
    user.open(EXAMPLES / "harmonics.csv")
    assert "was extracted from the runs in this file" in user.view.words.text()
    user.dock.opener.add(Origin(sample("giesekus")))
    user.wait()
    assert "so it has no cells" in user.view.words.text()


def test_a_refused_file_is_marked_along_rows_with_replicates(user, write, tmp_path):
    rows = {"a": W, "b": G.real, "c": 2 * G.real, "d": G.imag, "e": 2 * G.imag}
    user.open(
        path := write(
            "Results", *(",".join([name, *map(repr, row[:5].tolist())]) for name, row in rows.items())
        )
    )
    user.drag("B2:F2")
    user.say(0, "Frequency", "rad/s")
    assert user.outcome.startswith("Still to be marked: G′, G″.")
    user.drag("B3:F4")
    user.say(1, "G′", "kPa")
    for cells, error in (
        ("B5:E6", "has 5 cells, but"),
        ("B4:F5", "overlap in B4"),
        ("A5:E6", "holds text in A5"),
    ):
        user.drag(cells)
        user.say(2, "G″", "kPa")
        assert error in user.outcome
        assert not user.view.accept.isEnabled()
    user.form.lines[2].cells.setText("B50:F51")
    user.wait()
    assert "reaches outside the sheet" in user.outcome
    user.drag("B5:F5")
    user.drag("B6:F6", CTRL)
    user.say(2, "G″", "kPa")
    assert user.outcome.startswith("These cells give 2 sweeps of 5 points.")
    close(user.view.editor.preview.ax.lines[0].get_ydata(), 1e3 * np.r_[G.real[:5], 2 * G.real[:5]])

    user.click(user.view.command.copy)
    flag, option = shlex.split(QApplication.clipboard().text())
    user.view.command.language.setCurrentText("Python")
    argument = eval(f"dict({user.view.command.text.text()})")
    user.click(user.view.accept)
    assert (flag, user.dock.view) == ("--cells", "Fit")
    for sweeps in (user.sweeps, read(path, cells=option), read(path, **argument)):
        close([sweep.linear for sweep in sweeps], [1e3 * G[:5], 2e3 * G[:5]])
    user.dock.work.current_study().save(saved := tmp_path / "day.smel.json")
    assert [entry.cells for entry in Study.open(saved).entries] == [argument["cells"]] * 2


def test_the_form_starts_from_the_cells_that_the_error_suggests(user, write):
    rows = {"f (Hz)": W / 2 / np.pi, "G' (kPa)": G.real / 1e3, "G'' (kPa)": G.imag / 1e3}
    user.open(write(*(",".join([name, *map(repr, row.tolist())]) for name, row in rows.items())))
    assert "The form holds a suggestion" in user.view.words.text()
    assert not user.sweeps
    user.click(user.view.accept)
    close([user.sweeps[0].omega, user.sweeps[0].linear], [W, G])


def test_a_marking_is_applied_to_other_files(user, write, monkeypatch):
    first = write("Gap,1", "", "x,y,z", *IN_HZ_AND_KPA, name="in/a.csv")
    write("Gap,1", "", "x,y,z", *lines(OMEGA / 2 / np.pi, FLUID.linear / 1e3), name="in/b.csv")
    write("x,y", *lines(W, G.real), name="in/c.csv")
    user.open(first.parent)
    assert (user.dock.view, user.view.marked) == ("Source", first)
    assert "is known as a modulus" in user.view.words.text()
    user.mark_columns()
    assert [line.cells.text() for line in user.form.lines] == ["A4:A10", "B4:B10", "C4:C10"]
    assert user.view.to_refused.text() == "The 2 other files that could not be read"
    user.view.to_refused.trigger()
    user.wait()
    assert [sweep.name for sweep in user.sweeps] == ["a", "b"]
    close([user.sweeps[1].omega, user.sweeps[1].linear], [OMEGA, FLUID.linear])
    assert "The marking does not fit 1 file:" in user.dock.message.text.toPlainText()
    assert [path.name for path in user.view.opener.refused] == ["c.csv"]

    later = write("Gap,1", "", "x,y,z", *lines(W / 2 / np.pi, G / 500), name="d.csv")
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: ([str(later)], ""))
    user.look()
    user.view.to_chosen.trigger()
    user.wait()
    close(user.sweeps[2].linear, 2 * G)


def test_a_correction_replaces_the_sweep_and_can_be_undone(user, write):
    rows = [f"{row},25" for row in IN_HZ_AND_KPA]
    user.open(write("omega (rad/s),G' (Pa),G'' (Pa),T (°C)", *rows), EXAMPLES / "maos.csv")
    work = user.dock.work
    old, maos = work.entries
    old.group = "gels"
    work.set_pair(maos, old)
    work.open_sweep(old).set_excluded(np.arange(W.size) == 2)
    user.look()
    user.click(user.view.correct)
    assert [line.cells.text() for line in user.form.lines] == ["A2:A8", "B2:B8", "C2:C8"]
    for line, unit in zip(user.form.lines, ("Hz", "kPa", "kPa"), strict=True):
        line.unit.setCurrentText(unit)
    user.wait()
    user.click(user.view.accept)
    new = work.entry
    assert work.entries == [maos, new]
    close([new.sweep.omega, new.sweep.linear], [W, G])
    assert (new.name, new.sweep.temperature, new.group, maos.pair) == ("data", 25, "gels", new)
    user.look()
    assert user.view.words.text() == "The sweep was read from the highlighted cells."
    user.click(user.view.undo)
    assert (work.entries, maos.pair, work.layer.name) == ([maos, old], old, "data")
    assert user.sweeps[1].excluded.nonzero()[0].tolist() == [2]
    close(user.sweeps[1].linear, G / 1e3)


def test_marks_outlast_the_arrival_of_other_files(user, write):
    user.open(first := write("x,y,z", *IN_HZ_AND_KPA))
    user.mark_columns()
    user.open(write("u,v,w", *IN_HZ_AND_KPA, name="other.csv"), EXAMPLES / "linear.csv")
    assert user.view.marked == first
    assert user.outcome.startswith("These cells give 1 sweep of 7 points.")


def test_waveform_files_are_marked_once_and_extracted_together(user, write, tmp_path):
    exact = giesekus(np.geomspace(0.3, 3, 5))
    for i, run in enumerate(zip(*harmonics(exact, (0.2, 0.4, 0.8)), strict=True)):
        write("x,y,z", *lines(*waveform(*run)), name=f"{i}.csv")
    user.open(tmp_path)
    user.mark_columns(("Time", "s"), ("Strain", "1"), ("Stress", "Pa"))
    assert user.outcome.startswith("These cells give 1 run")
    user.view.to_refused.trigger()
    user.wait()
    (sweep,) = user.sweeps
    close(sweep.g33, exact.g33, 0.01)


def test_headers_select_several_columns_and_leave_a_long_one_open(user, write):
    user.open(write("x,y,z", *(f"{i + 1},{2 * i},{3 * i}" for i in range(6000))))
    user.click_column(0)
    user.click_column(2, CTRL)
    assert str(user.view.sheets.selection()) == "A2:A,C2:C"


def test_pasting(user, qtbot):
    def paste(text):
        QApplication.clipboard().setText(text)
        user.dock.native.activateWindow()
        user.dock.native.setFocus()
        qtbot.waitUntil(user.dock.native.hasFocus)
        QTest.keyClick(user.dock.native, Qt.Key.Key_V, CTRL)
        user.wait()

    paste(" ")
    assert "The clipboard holds no table" in user.dock.message.text.toPlainText()
    paste("\r\n".join(["omega\tG'\tG''", "rad/s\tPa\tPa", *lines(W, G, sep="\t")]))
    assert (user.dock.view, user.dock.message.text.toPlainText()) == ("Fit", "Opened 1 sweep.")
    paste("\n".join(["x\ty\tz", *lines(W / 2 / np.pi, G / 500, sep="\t")]))
    assert user.dock.view == "Source"
    user.mark_columns()
    user.click(user.view.accept)
    close([sweep.linear for sweep in user.sweeps], [G, 2 * G])
    user.dock.choose(user.dock.work.entries[0])
    user.look()
    assert (user.table.cells.index(0, 0).data(), user.symbols(2)) == ("omega", ["ω", "G′", "G″"])


@pytest.mark.parametrize("target", ["dock", "canvas"])
def test_a_dropped_file_that_is_refused_opens_for_marking(user, qtbot, viewer, write, target):
    path, content, done = write("x,y,z", *IN_HZ_AND_KPA, name="a.tsv"), QMimeData(), []
    content.setUrls([QUrl.fromLocalFile(str(path))])
    event = QDropEvent(QPointF(5, 5), Qt.DropAction.CopyAction, content, LEFT, NO_KEY)
    if target == "dock":
        enter = QDragEnterEvent(QPoint(5, 5), Qt.DropAction.CopyAction, content, LEFT, NO_KEY)
        QApplication.sendEvent(user.dock.native, enter)
        QApplication.sendEvent(user.dock.native, event)
    else:
        QTimer.singleShot(0, lambda: done.append(viewer.window._qt_viewer.dropEvent(event)))
        qtbot.waitUntil(lambda: bool(done), timeout=60_000)
    user.wait()
    assert (user.dock.view, user.view.marked) == ("Source", path)
    assert "is known as a modulus" in user.view.words.text()
    user.click(user.view.cancel)
    assert (user.view.marked, user.view.opener.refused) == (None, {})
