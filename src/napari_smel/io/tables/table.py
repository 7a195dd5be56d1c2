"""A table: rows of numbers under one header, read column by column."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from napari_smel.core.data.arrays import Floats, Indices, Mask
from napari_smel.io.cells.numerals import decimal_marks, is_number, numeral, without_percent_sign
from napari_smel.io.cells.ranges import Range, areas_down
from napari_smel.io.cells.sheet import Block, Cell, Row, Sheet
from napari_smel.io.tables.text_above import Header

_LARGEST = 1e100  # beyond this, a number only stands for an overflow
_MOST_STRETCHES = 100  # of lines that a message spells out
_ROWS_SEARCHED = 500  # for the decimal mark of a table


class _Numbers(NamedTuple):
    values: Floats
    notes: list[str]
    percentages: Mask


@dataclass(frozen=True)
class Break:
    """An interruption before the row `index`: empty lines, text (the `remarks`), or the header again."""

    index: int
    title: str
    blank: bool
    header: bool = False
    remarks: str = ""


@dataclass(eq=False)
class Table:
    """Rows of numbers under one header. `skipped` are the lines in or after it that are no such rows."""

    sheet: Sheet
    header: Header
    rows: list[Row | Block] = field(default_factory=list)
    breaks: list[Break] = field(default_factory=list)
    skipped: list[int] = field(default_factory=list)
    size: int = 0
    _cells: dict[int, list[Cell]] = field(default_factory=dict)
    _numbers: dict[int, _Numbers] = field(default_factory=dict)

    def append(self, row: Row | Block) -> None:
        """Add a row, or a block of them, before any column is read."""
        self.rows.append(row)
        self.size += len(row.texts) if isinstance(row, Block) else 1

    @property
    def place(self) -> str:
        """The words by which a message says where the table starts."""
        return self.where([self.header.line or self.rows[0].line])

    def where(self, lines: Iterable[int]) -> str:
        """Word some line numbers for a message, such as "lines 3, 7-9" or "sheet “A”, row 4"."""
        unique = np.unique(np.fromiter(lines, dtype=int))
        gaps = np.flatnonzero(np.diff(unique) > 1) + 1
        stretches = np.split(unique, gaps[:_MOST_STRETCHES])
        listed = ", ".join(map(_stretch_text, stretches[:_MOST_STRETCHES]))
        if len(stretches) > _MOST_STRETCHES:
            listed += f" and {stretches[-1].size} more"
        word = f"sheet “{self.sheet.name}”, row" if self.sheet.name else "line"
        return f"{word}s {listed}" if unique.size > 1 else f"{word} {listed}"

    def where_rows(self, rows: Indices) -> str:
        """Word the lines of some rows for a message. The rows of a table count from 0."""
        return self.where(self.lines[rows])

    def range_of(self, column: int, rows: Indices) -> Range:
        """Return the cells of the file that hold some rows of a column."""
        return Range(areas_down(self.lines[rows] - 1, column, column), self.sheet.tab)

    def whole(self) -> list[Range]:
        """Return the cells of the file that hold the table's numbers."""
        (first,) = self.preview(1)
        left = next((column for column, cell in enumerate(first) if cell != ""), 0)
        return [Range(areas_down(self.lines - 1, left, max(left, self.width - 1)), self.sheet.tab)]

    @cached_property
    def lines(self) -> Indices:
        """The line of each row."""
        return self._join(
            [
                row.line + np.arange(len(row.texts)) if isinstance(row, Block) else row.line
                for row in self.rows
            ]
        )

    @cached_property
    def widths(self) -> Indices:
        """The number of cells in each row. With a delimiter, cells after the last number do not count."""
        return self._join(
            [
                np.full(len(row.texts), row.width) if isinstance(row, Block) else self._width(row.cells)
                for row in self.rows
            ]
        )

    @cached_property
    def width(self) -> int:
        """The number of cells that most rows have."""
        return int(np.bincount(self.widths).argmax())

    def cells(self, column: int) -> list[Cell]:
        """One column as it is written."""
        if column not in self._cells:
            cells = self._cells[column] = []
            for row in self.rows:
                if isinstance(row, Block):
                    cells += row.cells(column)
                else:
                    cells.append(row.cell(column))
        return self._cells[column]

    def numbers(self, column: int) -> Floats:
        """Return one column, with NaN for every cell that is not a finite number. 5% is 0.05."""
        return self._read(column).values

    def percentages(self, column: int) -> Mask:
        """Which cells of a column are written as percentages."""
        return self._read(column).percentages

    def number_notes(self, column: int) -> list[str]:
        """How the numbers of a column were read, where they could be read in two ways."""
        return self._read(column).notes

    def preview(self, count: int) -> list[list[Cell]]:
        """The first rows as they are written."""
        rows: list[list[Cell]] = []
        for row in self.rows[:count]:
            if isinstance(row, Block):
                rows += [list(text.split(row.delimiter)) for text in row.texts[:count]]
            else:
                rows.append(row.cells)
        return rows[:count]

    def _read(self, column: int) -> _Numbers:
        if column not in self._numbers:
            rows = [row for row in self.rows if isinstance(row, Row)]
            cells = [row.cell(column) for row in rows]
            bare = [without_percent_sign(cell) for cell in cells]
            single, notes = self._read_cells(
                [number or cell for number, cell in zip(bare, cells, strict=True)], rows
            )
            found = iter(single)
            values = self._join(
                [row.numbers(column) if isinstance(row, Block) else next(found) for row in self.rows]
            )
            percentages = np.zeros(self.size, dtype=bool)
            if any(bare):
                percentages = np.isin(
                    self.lines, [row.line for row, number in zip(rows, bare, strict=True) if number]
                )
                values = np.where(percentages, values / 100, values)
            values = np.where(np.abs(values) < _LARGEST, values, np.nan)
            self._numbers[column] = _Numbers(values, notes, percentages)
        return self._numbers[column]

    def _read_cells(self, cells: list[Cell], rows: list[Row]) -> tuple[list[float], list[str]]:
        """Parse cells.

        One such as 1,234 follows the decimal mark of its column, or else that of the table.
        """
        numerals = [numeral(cell) for cell in cells]
        values = [item.value for item in numerals]
        ambiguous = [i for i, item in enumerate(numerals) if item.ambiguous]
        if not ambiguous:
            return values, []
        marks = decimal_marks(numerals) or self._marks
        thousands, doubtful = [], []
        for i in ambiguous:
            if len(marks) == 1 and numerals[i].mark not in marks:
                values[i] = round(values[i] * 1000.0)
                thousands.append(i)
            elif numerals[i].mark == "," and marks != {","}:
                doubtful.append(i)
        return values, [
            f"In {self.where(rows[i].line for i in which)}, a number such as {cells[which[0]]} "
            f"is read as {values[which[0]]:g}."
            for which in (thousands, doubtful)
            if which
        ]

    @cached_property
    def _marks(self) -> set[str]:
        return decimal_marks([numeral(cell) for row in self.preview(_ROWS_SEARCHED) for cell in row])

    def _width(self, cells: list[Cell]) -> int:
        if self.sheet.spaced:
            return len(cells)
        numeric = (
            i
            for i in range(len(cells), 0, -1)
            if is_number(cells[i - 1]) or without_percent_sign(cells[i - 1])
        )
        return next(numeric, 0)

    def _join(self, parts: list) -> np.ndarray:
        """Join a value for each row and an array for each block into one array."""
        if len(parts) == 1:
            return np.atleast_1d(parts[0])
        if len(parts) == self.size:
            return np.array(parts)
        return np.concatenate([np.atleast_1d(part) for part in parts])


def _stretch_text(lines: Indices) -> str:
    return f"{lines[0]}-{lines[-1]}" if lines.size > 2 else ", ".join(map(str, lines))
