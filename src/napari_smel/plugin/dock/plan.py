"""The Plan button, and the window with the frequencies and amplitudes to measure next."""

from collections.abc import Callable
from functools import partial

from qtpy.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QDialog,
    QHeaderView,
    QPlainTextEdit,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from napari_smel.core.analyses.plan import Plan, can_plan, plan_from
from napari_smel.core.errors import SmelError
from napari_smel.plugin.dock.background import Worker
from napari_smel.plugin.dock.controls import Current
from napari_smel.plugin.dock.export_menu import Export, Exporter, text_writer
from napari_smel.plugin.dock.message import MessageBar
from napari_smel.plugin.dock.widgets import button, row
from napari_smel.plugin.state.analysis import Analysis

_SIZE = (620, 620)  # pixels
_NOTES_HEIGHT = 90  # pixels


class Planner:
    """Turns the chosen sweep, with the linear sweep that it is paired with, into a plan."""

    def __init__(self, parent: QWidget, current: Current, exporter: Exporter, message: MessageBar) -> None:
        self._parent, self._current, self._exporter, self._message = parent, current, exporter, message
        self._worker = Worker(parent)
        self.window: PlanWindow | None = None
        self.button = button(
            "Plan…", "Turn this pilot into the frequencies and amplitudes to measure", self.make_plan
        )

    def present(self, analysis: Analysis | None) -> None:
        """Show the button if the chosen sweep can be a pilot."""
        self.button.visible = bool(
            analysis and analysis.now and can_plan(analysis.extraction or analysis.now.sweep)
        )

    def make_plan(self) -> None:
        """Compute the plan in the background, and show it or the reason why there is none."""
        if (current := self._current()) and (now := current[1].now):
            analysis = current[1]
            self._message.withdraw_complaint()
            work = partial(plan_from, analysis.extraction or now.sweep, linear=analysis.paired)
            self._worker.run(work, partial(self._show, now.sweep.name))

    def _show(self, name: str, plan: Plan | SmelError) -> None:
        if isinstance(plan, SmelError):
            self._message.complain(str(plan))
            return
        if self.window:
            self.window.deleteLater()
        export = Export("Plan as CSV", ("-plan.csv",), text_writer(lambda _: plan.to_csv()))
        self.window = PlanWindow(self._parent, name, plan, partial(self._exporter.ask, export))
        self.window.open()  # modal, so that the sweep cannot change under its plan


class PlanWindow(QDialog):
    """The table of a plan above its notes, with buttons to copy and to save it."""

    def __init__(self, parent: QWidget, name: str, plan: Plan, save: Callable[[], None]) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Amplitudes to measure, from “{name}”")
        self._rows = [list(cells) for cells in plan.rows()]
        self.table, self.notes = _table(self._rows), QPlainTextEdit("\n".join(plan.notes))
        self.notes.setReadOnly(True)
        self.notes.setFixedHeight(_NOTES_HEIGHT)
        self.copy = button("Copy", "Copy the table, to paste into a spreadsheet", self._copy)
        self.save = button("Save…", "Write the table as CSV", save)
        self._buttons = row(self.copy, self.save, button("Close", "", self.close))
        self._buttons.native.layout().insertStretch(0, 1)
        layout = QVBoxLayout(self)
        for widget in (self.table, self.notes, self._buttons.native):
            layout.addWidget(widget)
        self.notes.setVisible(bool(plan.notes))
        self.resize(*_SIZE)

    def _copy(self) -> None:
        QApplication.clipboard().setText("".join("\t".join(cells) + "\n" for cells in self._rows))


def _table(rows: list[list[str]]) -> QTableWidget:
    headings, *body = rows
    table = QTableWidget(len(body), len(headings))
    table.setHorizontalHeaderLabels(headings)
    table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
    table.horizontalHeader().setStretchLastSection(True)
    table.verticalHeader().hide()
    table.verticalHeader().setDefaultSectionSize(table.fontMetrics().lineSpacing() + 6)
    table.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
    for at, cells in enumerate(body):
        for column, text in enumerate(cells):
            table.setItem(at, column, QTableWidgetItem(text))
    return table
