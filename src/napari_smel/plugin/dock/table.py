"""A table of cells that stays quick with thousands of rows, because Qt asks only for those on the screen."""

from collections.abc import Callable, Hashable, Sequence
from html import escape
from typing import Any

from qtpy.QtCore import QAbstractTableModel, QItemSelection, QItemSelectionModel, QModelIndex, Qt
from qtpy.QtGui import QBrush
from qtpy.QtWidgets import QAbstractItemView, QStyle, QStyledItemDelegate, QTableView

from napari_smel.core.verdict.result import Verdict
from napari_smel.core.wording import short
from napari_smel.plugin.dock.text import tone_colour
from napari_smel.study.table import Cell, Status

_Role = Qt.ItemDataRole
_TOP = QModelIndex()
_PADDING = 14  # pixels
_TICK_WIDTH = 26
_WIDEST = 340
_MEASURED = 200  # rows whose text decides the width of a column
_MARKS = {
    Status.USABLE: ("✓", Verdict.CONSISTENT),
    Status.PARTLY: ("◐", Verdict.INCONCLUSIVE),
    Status.UNDECIDED: ("?", None),
    Status.HOPELESS: ("✗", Verdict.INCONSISTENT),
    Status.NO_VERDICT: ("–", Verdict.INCONSISTENT),
}


def cell_text(cell: Cell) -> str:
    """Return a cell as it is shown."""
    if isinstance(cell, Status) and cell in _MARKS:
        return f"{_MARKS[cell][0]} {cell}"
    if cell is None:
        return ""
    return short(cell) if isinstance(cell, float) else str(cell)


class _Model(QAbstractTableModel):
    """Answers Qt's questions from the lists that a Table holds."""

    def __init__(self, table: "Table") -> None:
        super().__init__(table)
        self.headings: Sequence[str] = ()
        self.keys: list[Any] = []
        self.rows: Sequence[Sequence[Cell]] = []
        self.tips: Sequence[str] = ()
        self.ticked: set[Any] | None = None

    def rowCount(self, parent: QModelIndex = _TOP) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: QModelIndex = _TOP) -> int:
        return 0 if parent.isValid() else len(self.headings)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        is_heading = orientation == Qt.Orientation.Horizontal and role == _Role.DisplayRole
        return self.headings[section] if is_heading else None

    def flags(self, index: QModelIndex) -> Any:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        return flags | Qt.ItemFlag.ItemIsUserCheckable if self._has_tick(index) else flags

    def data(self, index: QModelIndex, role: int = _Role.DisplayRole) -> Any:
        cell = self.rows[index.row()][index.column()]
        if role == _Role.DisplayRole:
            return cell_text(cell)
        if role == _Role.ToolTipRole and self.tips:
            return "".join(f"<p>{escape(line)}</p>" for line in self.tips[index.row()].splitlines())
        if role == _Role.ForegroundRole and isinstance(cell, Status) and cell in _MARKS:
            tone = _MARKS[cell][1]
            return QBrush(tone_colour(self.parent(), tone)) if tone else None
        if role == _Role.CheckStateRole and self._has_tick(index):
            is_ticked = self.keys[index.row()] in (self.ticked or ())
            return Qt.CheckState.Checked if is_ticked else Qt.CheckState.Unchecked
        return None

    def setData(self, index: QModelIndex, _value: Any, role: int = _Role.EditRole) -> bool:
        if role != _Role.CheckStateRole or self.ticked is None:
            return False
        self.ticked ^= {self.keys[index.row()]}
        self.dataChanged.emit(index, index)
        self.parent().on_tick(self.ticked)
        return True

    def _has_tick(self, index: QModelIndex) -> bool:
        return self.ticked is not None and index.column() == 0


class _Delegate(QStyledItemDelegate):
    """Lets a status keep its colour while its row is selected."""

    def initStyleOption(self, option: Any, index: QModelIndex) -> None:
        super().initStyleOption(option, index)
        if index.data(_Role.ForegroundRole):
            option.state &= ~QStyle.StateFlag.State_Selected


class Table(QTableView):
    """Shows rows, each of which stands for a key. The selection stays with the keys when the rows move.

    `on_select` is called when the user has changed the selection, and `on_tick` with the ticked keys.
    """

    def __init__(self) -> None:
        super().__init__()
        self.on_select: Callable[[], None] = lambda: None
        self.on_tick: Callable[[set[Any]], None] = lambda _: None
        self._model, self._is_selecting = _Model(self), False
        self.setModel(self._model)
        self.setItemDelegate(_Delegate(self))
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.horizontalHeader().setHighlightSections(False)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().lineSpacing() + 4)
        self.setWordWrap(False)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)  # names differ at both ends
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setStyleSheet("QTableView::indicator:unchecked { border: 1px solid gray; }")
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.selectionModel().selectionChanged.connect(lambda *_: self._is_selecting or self.on_select())

    @property
    def selected(self) -> list[Any]:
        """The keys of the selected rows, from top to bottom."""
        parts = self.selectionModel().selection()
        rows = {row for part in parts for row in range(part.top(), part.bottom() + 1)}
        return [self._model.keys[row] for row in sorted(rows)]

    def select(self, keys: Sequence[Hashable]) -> None:
        """Select just the rows of these keys, without calling `on_select`."""
        model, wanted, selection = self._model, set(keys), QItemSelection()
        rows = [row for row, key in enumerate(model.keys) if key in wanted]
        starts, ends = set(rows) - {row + 1 for row in rows}, set(rows) - {row - 1 for row in rows}
        for top, bottom in zip(sorted(starts), sorted(ends), strict=True):
            selection.select(model.index(top, 0), model.index(bottom, len(model.headings) - 1))
        self._is_selecting = True
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        if len(rows) == 1:
            column = max(self.columnAt(0), 0)  # so that the table does not scroll sideways
            no_update = QItemSelectionModel.SelectionFlag.NoUpdate
            self.selectionModel().setCurrentIndex(model.index(rows[0], column), no_update)
        self._is_selecting = False

    def fill(
        self,
        headings: Sequence[str],
        keys: list[Any],
        rows: Sequence[Sequence[Cell]],
        *,
        tips: Sequence[str] = (),
        ticked: set[Any] | None = None,
    ) -> None:
        """Show these rows. With `ticked`, the first cell of each has a tick box."""
        model, selected = self._model, self.selected
        is_reshaped = (len(headings), len(rows)) != (len(model.headings), len(model.rows))
        has_moved, has_new_text = keys != model.keys, (headings, rows) != (model.headings, model.rows)
        if is_reshaped:
            model.beginResetModel()
        model.headings, model.keys, model.rows, model.tips, model.ticked = headings, keys, rows, tips, ticked
        if is_reshaped:
            model.endResetModel()
        if has_moved:
            self.select(selected)
        if has_new_text:
            self._fit_columns()
        self.horizontalHeader().viewport().update()
        self.viewport().update()

    def _fit_columns(self) -> None:
        """Make each column as wide as its longest text, and hide those that are empty."""
        model, metrics = self._model, self.fontMetrics()
        for column, heading in enumerate(model.headings):
            cells = [row[column] for row in model.rows if row[column] not in (None, "")]
            longest = max(map(cell_text, cells[:: len(cells) // _MEASURED + 1]), key=len, default="")
            tick = _TICK_WIDTH if column == 0 and model.ticked is not None else 0
            width = max(map(metrics.horizontalAdvance, [longest, *heading.splitlines()])) + _PADDING + tick
            self.setColumnHidden(column, not cells)
            self.setColumnWidth(column, min(width, _WIDEST))
