"""The table of a series' isotherms, in which the user leaves them out and types temperatures and shifts."""

from collections.abc import Callable
from html import escape
from math import inf, isfinite

from qtpy.QtCore import Qt
from qtpy.QtGui import QBrush
from qtpy.QtWidgets import QAbstractItemView, QHeaderView, QTableWidget, QTableWidgetItem

from napari_smel.core.analyses.master.result import MasterCurve
from napari_smel.core.errors import SmelError
from napari_smel.core.verdict.result import Verdict
from napari_smel.plots.captions import Words
from napari_smel.plugin.dock.text import tone_colour
from napari_smel.series import Series
from napari_smel.study import Entry

NAME, TEMPERATURE, LOG_A, B = range(4)
_HEADINGS = ("Isotherm", "T (°C)", "log aT", "bT")
_LEAST_WIDTH = 290  # pixels


def typed_number(text: str, what: str) -> float | None:
    """Read a number, which may have a decimal comma or end in °C. An empty text gives None."""
    cleaned = text.replace(",", ".").replace("−", "-").strip().removesuffix("C").rstrip(" °")
    if not text.strip():
        return None
    try:
        value = float(cleaned)
    except ValueError:
        value = inf
    if not isfinite(value):
        raise SmelError(f"“{text}” is not a number. Type {what}.")
    return value


class IsothermTable(QTableWidget):
    """Lists the isotherms from cold to warm. `on_edit` receives the entry and the item that was changed."""

    def __init__(self, on_edit: Callable[[Entry, QTableWidgetItem], None]) -> None:
        super().__init__(0, len(_HEADINGS))
        self.entries: list[Entry] = []
        self.setHorizontalHeaderLabels(_HEADINGS)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.horizontalHeader().setSectionResizeMode(NAME, QHeaderView.ResizeMode.Stretch)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().lineSpacing() + 6)
        self.setWordWrap(False)
        self.setTextElideMode(Qt.TextElideMode.ElideLeft)  # names differ at the end
        self.setMinimumWidth(_LEAST_WIDTH)
        self.setStyleSheet("QTableView::indicator:unchecked { border: 1px solid gray; }")
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.itemChanged.connect(lambda item: on_edit(self.entries[item.row()], item))

    @property
    def is_editing(self) -> bool:
        """Whether the user is typing in a cell."""
        return bool(self.state() == QAbstractItemView.State.EditingState)

    def present(self, series: Series, master: MasterCurve | None) -> None:
        """Show the series, with the shifts of its master curve if that is known.

        The rows are sorted only when the members change, so that none moves while temperatures are typed.
        """
        if set(self.entries) != set(series.members):
            self.entries = sorted(series.members, key=_coldest_first)
        places = {entry: place for place, entry in enumerate(series.used)}
        self.blockSignals(True)
        self.setRowCount(len(self.entries))
        for row, entry in enumerate(self.entries):
            temperature = "" if entry.sweep.temperature is None else f"{round(entry.sweep.temperature, 2):zg}"
            log_a, b, remark = _results(master, places.get(entry))
            if series.given is not None:
                log_a = f"{series.given[entry]:g}" if entry in series.given else ""
            editable = (TEMPERATURE,) if series.given is None else (TEMPERATURE, LOG_A)
            for column, text in enumerate((entry.sweep.name, temperature, log_a, b)):
                item = self._cell(row, column, text, remark.tone, is_editable=column in editable)
                item.setToolTip(f"<p>{escape(entry.sweep.name)}</p><p>{remark.text}</p>")
            state = Qt.CheckState.Unchecked if entry in series.left_out else Qt.CheckState.Checked
            self.item(row, NAME).setCheckState(state)
        self.blockSignals(False)
        for column in (TEMPERATURE, LOG_A, B):
            self.resizeColumnToContents(column)

    def _cell(
        self, row: int, column: int, text: str, tone: Verdict | None, *, is_editable: bool
    ) -> QTableWidgetItem:
        if not (item := self.item(row, column)):
            self.setItem(row, column, item := QTableWidgetItem())
        item.setText(text)
        item.setData(Qt.ItemDataRole.ForegroundRole, QBrush(tone_colour(self, tone)) if tone else None)
        editing = Qt.ItemFlag.ItemIsEditable
        item.setFlags(item.flags() | editing if is_editable else item.flags() & ~editing)
        return item


def _coldest_first(entry: Entry) -> float:
    return inf if entry.sweep.temperature is None else entry.sweep.temperature


def _results(master: MasterCurve | None, place: int | None) -> tuple[str, str, Words]:
    """Return the texts of log aT and bT, and a remark whose tone colours the row."""
    if master is None or place is None:
        return "", "", Words("Untick an isotherm to leave it out. Double-click its temperature to type one.")
    shift, b, is_known = master.log_a[place], f"{master.b[place]:.3f}", master.known[place]
    log_a = f"{shift:z.3f} ± {master.log_a_error[place]:.3f}" if is_known else f"{shift:z.1f} (a guess)"
    remark = "" if is_known else "The data do not fix this shift."
    if master.is_suspect[place]:
        return f"{log_a} ✗", b, Words(f"This isotherm does not belong. {remark}", Verdict.INCONSISTENT)
    return log_a, b, Words(remark, None if is_known else Verdict.INCONCLUSIVE)
