"""A sheet as a plain grid, in which any cell is found by its row and column."""

from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache

from napari_smel.io.cells.sheet import Block, Cell, Row, Sheet, text_of

_ROWS_KEPT = 4096  # after they have been split


class CellGrid:
    """The cells of one sheet, for showing and marking them. Rows and columns count from 0.

    A long run of numbers is only split into cells when they are asked for, so a grid is quick to make.
    """

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.name = sheet.tab
        self._starts = [row.line - 1 for row in sheet.rows]
        self.height = self._starts[-1] + _line_count(sheet.rows[-1]) if sheet.rows else 0
        self.width = max((len(self._cells(row, 0)) for row in sheet.rows), default=0)
        self.row = lru_cache(_ROWS_KEPT)(self._row)

    def _row(self, row: int) -> list[Cell]:
        """Return the cells of a row. It may have fewer than `width`, and has none outside the sheet."""
        index = bisect_right(self._starts, row) - 1
        if index < 0 or row - self._starts[index] >= _line_count(self.sheet.rows[index]):
            return []
        return self._cells(self.sheet.rows[index], row - self._starts[index])

    def cell(self, row: int, column: int) -> Cell:
        """Return a cell, which is a number or text. An empty cell is ""."""
        cells = self.row(row)
        cell = cells[column] if 0 <= column < len(cells) else ""
        return cell.strip() if isinstance(cell, str) else cell

    def text(self, row: int, column: int) -> str:
        """Return a cell as it is to be shown."""
        return text_of(self.cell(row, column))

    @staticmethod
    def _cells(row: Row | Block, offset: int) -> list[Cell]:
        return [*row.texts[offset].split(row.delimiter)] if isinstance(row, Block) else row.cells


def with_tabs(sheets: Iterable[Sheet]) -> list[Sheet]:
    """Give each sheet the name by which a range refers to it. The steps in a JSON export may share a name."""
    found: dict[str, Sheet] = {}
    for sheet in sheets:
        tab, number = sheet.name, 1
        while tab in found:
            number += 1
            tab = f"{sheet.name} ({number})".strip()
        found[tab] = replace(sheet, tab=tab)
    return list(found.values())


def _line_count(row: Row | Block) -> int:
    return len(row.texts) if isinstance(row, Block) else 1
