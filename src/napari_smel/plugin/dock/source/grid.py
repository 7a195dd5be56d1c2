"""The table of a file's cells. It only ever asks for the cells that are on the screen."""

from contextlib import suppress
from functools import partial
from html import escape
from typing import Any

from qtpy.QtCore import QAbstractTableModel, QItemSelection, QItemSelectionModel, QModelIndex, Qt
from qtpy.QtGui import QColor, QPainter, QPen
from qtpy.QtWidgets import QApplication, QHeaderView, QStyle, QStyledItemDelegate, QTableView

from napari_smel.io.cells.grids import CellGrid
from napari_smel.io.cells.ranges import Area, Range, letters
from napari_smel.io.columns.lanes import starts_as_number
from napari_smel.plugin.dock.source.highlights import Highlights
from napari_smel.plugin.state.marking import heading_rows, numbers_in

_COLUMN_WIDTH, _MARGIN = 104, 4  # pixels
_ROOM, _WIDEST_COLUMN = 680, 190  # pixels, for the columns of a narrow sheet and for each
_ROWS_MEASURED = 50
_LONGEST_TEXT = 400  # characters of a cell that are shown
_ROWS_ABOVE = 3  # that stay in view above a range, since they usually hold its headings
_SELECTED, _SELECTED_OPACITY = "#8c8c8c", 110
_Flag = QItemSelectionModel.SelectionFlag


class CellModel(QAbstractTableModel):
    """The cells of one sheet, with the letters and numbers of a spreadsheet."""

    grid: CellGrid | None = None
    _headings: tuple[int, ...] = ()

    def repeat_headings(self, rows: list[int]) -> None:
        """Show the text of these rows below the letters of the columns."""
        self._headings = tuple(rows)
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, max(self.columnCount() - 1, 0))

    def rowCount(self, _parent: Any = None) -> int:
        """Return the height of the sheet."""
        return self.grid.height if self.grid else 0

    def columnCount(self, _parent: Any = None) -> int:
        """Return the width of the sheet."""
        return self.grid.width if self.grid else 0

    def data(self, index: QModelIndex, role: int = Qt.ItemDataRole.DisplayRole) -> str | None:
        """Return the text of a cell, which is also its tooltip."""
        if not self.grid or role not in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole):
            return None
        text = self.grid.text(index.row(), index.column())[:_LONGEST_TEXT]
        return f"<p>{escape(text)}</p>" if text and role == Qt.ItemDataRole.ToolTipRole else text

    def headerData(self, section: int, orientation: Any, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        """Return the letter of a column or the number of a row."""
        if role != Qt.ItemDataRole.DisplayRole:
            return None
        if orientation == Qt.Orientation.Vertical:
            return str(section + 1)
        words = " ".join(self.grid.text(row, section) for row in self._headings if self.grid).split()
        return f"{letters(section)}\n{' '.join(words)[:_LONGEST_TEXT]}" if words else letters(section)


class _CellPainter(QStyledItemDelegate):
    """Paints a cell with its highlight, which has to stay visible while the cell is selected."""

    highlights = Highlights()

    def paint(self, painter: QPainter, option: Any, index: QModelIndex) -> None:
        ink, text = option.palette.text().color(), " ".join(index.data().split())
        painter.save()
        painter.setFont(option.font)
        if option.state & QStyle.StateFlag.State_Selected:
            shade = QColor(_SELECTED)
            shade.setAlpha(_SELECTED_OPACITY)
            painter.fillRect(option.rect, shade)
            painter.setPen(QPen(ink, 1))
            painter.drawRect(option.rect.adjusted(0, 0, -1, -1))
        look = self.highlights.at(index.row(), index.column())
        taken = look.paint(painter, option.rect, ink) if look else 0
        room = option.rect.adjusted(taken + _MARGIN, 0, -_MARGIN, 0)
        side = Qt.AlignmentFlag.AlignRight if starts_as_number(text) else Qt.AlignmentFlag.AlignLeft
        if option.fontMetrics.horizontalAdvance(text) >= room.width():
            with suppress(ValueError):
                text = f"{float(text):.6g}"  # the tooltip has all digits
        # The end is kept, since it holds the exponent of a number and the unit of a heading.
        text = option.fontMetrics.elidedText(text, Qt.TextElideMode.ElideMiddle, room.width())
        painter.setPen(ink)
        painter.drawText(room, side | Qt.AlignmentFlag.AlignVCenter, text)
        painter.restore()


class CellTable(QTableView):
    """A sheet in which cells are selected by dragging, or by a click on the header of a column or row.

    Such a click selects the numbers beside the range `like`, so that both have the same length.
    """

    def __init__(self) -> None:
        super().__init__()
        self.cells, self._painter = CellModel(self), _CellPainter(self)
        self.like: Range | None = None
        self._anchor = 0  # the header at which a drag began
        self._open_ends: dict[Area, Area] = {}  # what a selected area stands for, if its end is open
        self.setModel(self.cells)
        self.setItemDelegate(self._painter)
        self.setCornerButtonEnabled(False)
        self.setMinimumHeight(120)
        self.horizontalHeader().setDefaultSectionSize(_COLUMN_WIDTH)
        self.horizontalHeader().setResizeContentsPrecision(0)
        self.horizontalHeader().setTextElideMode(Qt.TextElideMode.ElideRight)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + _MARGIN)
        for header, across in ((self.horizontalHeader(), False), (self.verticalHeader(), True)):
            # A header that knows the selection goes through every row of the sheet when it is painted.
            header.setSelectionModel(QItemSelectionModel(self.cells, header))
            header.sectionPressed.disconnect()
            header.sectionEntered.disconnect()
            header.sectionPressed.connect(partial(self._press_header, across))
            header.sectionEntered.connect(partial(self._select_lines, across, _Flag.SelectCurrent))

    def show_grid(self, grid: CellGrid | None) -> None:
        """Show another sheet, or none."""
        if grid is not self.cells.grid:
            self.cells.beginResetModel()
            self.cells.grid = grid
            self.cells.endResetModel()
            self.cells.repeat_headings([])
            self._fit_columns()
            self._open_ends.clear()
            self.scrollToTop()
            self.horizontalScrollBar().setValue(0)

    @property
    def highlights(self) -> Highlights:
        """The highlighted cells."""
        return self._painter.highlights

    @highlights.setter
    def highlights(self, highlights: Highlights) -> None:
        self._painter.highlights = highlights
        self.viewport().update()

    def selected_areas(self) -> tuple[Area, ...]:
        """Return the selected rectangles, from the top left."""
        parts = self.selectionModel().selection()
        areas = sorted(Area(part.top(), part.left(), part.bottom(), part.right()) for part in parts)
        return tuple(self._open_ends.get(area, area) for area in areas)

    def reveal(self, areas: list[Area]) -> None:
        """Scroll to where these areas begin. Headings that lie far above are repeated in the header."""
        top, left = min(area.top for area in areas), min(area.left for area in areas)
        rows = heading_rows(self.cells.grid, top, left) if self.cells.grid else []
        self.cells.repeat_headings(rows if rows and rows[0] < top - _ROWS_ABOVE else [])
        self.updateGeometries()  # which gives the scroll bars the size of a new sheet
        self.verticalScrollBar().setValue(max(top - _ROWS_ABOVE, 0))
        end = self.horizontalHeader().sectionPosition(max(area.left for area in areas)) + _COLUMN_WIDTH
        self.horizontalScrollBar().setValue(0 if end <= self.viewport().width() else left)

    def _fit_columns(self) -> None:
        """Widen the columns of a narrow sheet for their headings, and the first for the names of rows."""
        if grid := self.cells.grid:
            usual = min(max(_ROOM // max(grid.width, 1), _COLUMN_WIDTH), _WIDEST_COLUMN)
            self.horizontalHeader().setDefaultSectionSize(usual)
            rows = (row for row in range(_ROWS_MEASURED) if starts_as_number(grid.cell(row, 1)))
            texts = (grid.text(row, 0)[:_LONGEST_TEXT] for row in rows)
            widths = [
                self.fontMetrics().horizontalAdvance(text) for text in texts if not starts_as_number(text)
            ]
            widest = min(max(widths, default=0) + 3 * _MARGIN, _WIDEST_COLUMN)
            self.setColumnWidth(0, max(widest, usual))

    def _press_header(self, across: bool, line: int) -> None:
        keys = QApplication.keyboardModifiers()
        if keys & Qt.KeyboardModifier.ShiftModifier:
            self._select_lines(across, _Flag.SelectCurrent, line)
        else:
            self._anchor = line
            adds = keys & Qt.KeyboardModifier.ControlModifier
            self._select_lines(across, _Flag.Select if adds else _Flag.ClearAndSelect, line)

    def _select_lines(self, across: bool, how: Any, line: int) -> None:
        if not (grid := self.cells.grid):
            return
        lines, selection = range(min(self._anchor, line), max(self._anchor, line) + 1), QItemSelection()
        like = self.like if self.like and self.like.sheet in ("", grid.name) else None
        for area in numbers_in(grid, lines, across=across, like=like):
            bottom = grid.height - 1 if area.bottom is None else min(area.bottom, grid.height - 1)
            right = grid.width - 1 if area.right is None else min(area.right, grid.width - 1)
            if None in area:
                self._open_ends[Area(area.top, area.left, bottom, right)] = area
            selection.select(self.cells.index(area.top, area.left), self.cells.index(bottom, right))
        self.selectionModel().select(selection, how)
