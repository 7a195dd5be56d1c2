"""Finding the tables in a sheet, among titles, comments, settings and closing text."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from napari_smel.core.arrays import Floats, Indices
from napari_smel.io.cells.limits import MAX_TABLES, check_limit
from napari_smel.io.cells.numerals import Numeral, decimal_marks, is_missing, is_number, numeral
from napari_smel.io.cells.sheet import Block, Cell, Row, Sheet
from napari_smel.io.tables.respacing import respace
from napari_smel.io.tables.text_above import Header, find_header, starts_with_names
from napari_smel.io.vocabulary.heading import is_unit

_LARGEST = 1e100  # beyond this, a number only stands for an overflow
_COMMENT = re.compile(r"[#%!]|//")
_NOT_MEASURED = re.compile(
    r"(?i)(grand )?(totals?|sum|mean|average|avg|median|std|stdev|min|max)\.?$|.*\((invalid|ungültig)\w*\)$"
)


@dataclass(frozen=True)
class Break:
    """Empty lines, text or the same header again, before the row `index`."""

    index: int
    title: str
    blank: bool
    header: bool = False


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
    _numbers: dict[int, tuple[Floats, list[str]]] = field(default_factory=dict)

    @property
    def place(self) -> str:
        """Where the table starts, for a message."""
        return self.where([self.header.line or self.rows[0].line])

    def where(self, lines: Iterable[int]) -> str:
        """Such as "lines 3, 7-9", or "sheet “A”, row 4"."""
        unique = np.unique(np.fromiter(lines, dtype=int))
        stretches = np.split(unique, np.flatnonzero(np.diff(unique) > 1)[:100] + 1)
        texts = [f"{s[0]}-{s[-1]}" if s.size > 2 else ", ".join(map(str, s)) for s in stretches[:100]]
        more = f" and {stretches[100].size} more" if len(stretches) > 100 else ""
        word = f"sheet “{self.sheet.name}”, row" if self.sheet.name else "line"
        return f"{word}{'s' * (unique.size > 1)} {', '.join(texts)}{more}"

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
        """The cells in each row; with a delimiter, up to its last number."""
        return self._join(
            [
                np.full(*row.values.shape) if isinstance(row, Block) else self._width(row.cells)
                for row in self.rows
            ]
        )

    @cached_property
    def width(self) -> int:
        """That of most rows."""
        return int(np.bincount(self.widths).argmax())

    def cells(self, column: int) -> list[Cell]:
        """One column as it is written."""
        if column not in self._cells:
            cells = self._cells[column] = []
            for row in self.rows:
                if isinstance(row, Block):
                    cells += [_at(text.split(row.delimiter), column).strip() for text in row.texts]
                else:
                    cells.append(row.cells[column] if column < len(row.cells) else "")
        return self._cells[column]

    def numbers(self, column: int) -> tuple[Floats, list[str]]:
        """One column, with NaN for all that is no finite number, and notes on how it was read."""
        if column not in self._numbers:
            self._numbers[column] = self._read(column)
        return self._numbers[column]

    def preview(self, count: int) -> list[list[Cell]]:
        """The first rows as they are written."""
        rows: list[list[Cell]] = []
        for row in self.rows[:count]:
            rows += (
                [list(text.split(row.delimiter)) for text in row.texts[:count]]
                if isinstance(row, Block)
                else [row.cells]
            )
        return rows[:count]

    def _read(self, column: int) -> tuple[Floats, list[str]]:
        plain = [row for row in self.rows if isinstance(row, Row)]
        numerals = [numeral(row.cells[column] if column < len(row.cells) else "") for row in plain]
        notes = self._settle(numerals, plain, column) if any(item.ambiguous for item in numerals) else []
        found = iter(numerals)
        values = self._join(
            [_block_column(row, column) if isinstance(row, Block) else next(found).value for row in self.rows]
        )
        return np.where(np.abs(values) < _LARGEST, values, np.nan), notes

    def _settle(self, numerals: list[Numeral], rows: list[Row], column: int) -> list[str]:
        """Decide about cells such as 1,234 by the rest of the column, or else of the table."""
        marks, changed, commas = decimal_marks(numerals) or self._marks, [], []
        for i, item in enumerate(numerals):
            if item.ambiguous and len(marks) == 1 and item.mark not in marks:
                numerals[i] = Numeral(round(item.value * 1000.0))
                changed.append(i)
            elif item.ambiguous and item.mark == "," and marks != {","}:
                commas.append(i)
        return [
            f"In {self.where(rows[i].line for i in which)}, a number such as {rows[which[0]].cells[column]} "
            f"is read as {numerals[which[0]].value:g}."
            for which in (changed, commas)
            if which
        ]

    @cached_property
    def _marks(self) -> set[str]:
        return decimal_marks([numeral(cell) for row in self.preview(500) for cell in row])

    def _width(self, cells: list[Cell]) -> int:
        if self.sheet.spaced:
            return len(cells)
        return next((i for i in range(len(cells), 0, -1) if is_number(cells[i - 1])), 0)

    def _join(self, parts: list) -> np.ndarray:
        if len(parts) == 1:
            return np.atleast_1d(parts[0])
        return (
            np.array(parts) if len(parts) == self.size else np.concatenate([np.atleast_1d(p) for p in parts])
        )


def find_tables(sheet: Sheet) -> list[Table]:
    """A header starts a table, which runs on over empty lines and remarks to the next header."""
    if sheet.delimiter != "":
        respace(sheet.rows, sheet.delimiter)
    tables: list[Table] = []
    pending: list[Row] = []
    named = False  # under a sample column, "#1" is no comment and "mean" no summary
    for row in sheet.rows:
        if isinstance(row, Row) and not _is_data(row.cells[named:]):
            named |= starts_with_names(row.cells)
            pending.append(row)
            continue
        if pending or not tables:
            _start_or_resume(sheet, tables, pending, row)
            pending, named = [], starts_with_names([found.text for found in tables[-1].header.headings])
        tables[-1].rows.append(row)
        tables[-1].size += len(row.texts) if isinstance(row, Block) else 1
    if tables:
        tables[-1].skipped += [row.line for row in pending if any(cell != "" for cell in row.cells)]
    return tables


def _start_or_resume(sheet: Sheet, tables: list[Table], pending: list[Row], first: Row | Block) -> None:
    texts = [row for row in pending if any(cell != "" for cell in row.cells)]
    lost = [row for row in texts if _is_broken_row(row.cells)]
    broken = {row.line for row in lost}
    cells = first.cells if isinstance(first, Row) else first.values[0].tolist()
    header = find_header([row for row in texts if row.line not in broken], cells, inside=bool(tables))
    if tables and not header.line:
        tables[-1].skipped += [row.line for row in texts]
        tables[-1].breaks.append(Break(tables[-1].size, header.title, len(texts) < len(pending)))
        return
    if tables and not header.remarks and header.headings == tables[-1].header.headings:
        tables[-1].skipped += [*broken, *header.leftover]
        tables[-1].breaks.append(Break(tables[-1].size, "", blank=True, header=True))
        return
    if tables:
        tables[-1].skipped += [row.line for row in lost if row.line < header.line]
    check_limit(len(tables) + 1, MAX_TABLES, "tables")
    tables.append(Table(sheet, header, skipped=[row.line for row in lost if row.line > header.line > 0]))


def _is_data(cells: list[Cell]) -> bool:
    if len(cells) < 2:
        return False
    if isinstance(cells[0], str) and not is_number(cells[0]):
        if cells[0].endswith(":") or (_COMMENT.match(cells[0]) and not is_missing(cells[0])):
            return False
        if any(isinstance(cell, str) and _NOT_MEASURED.match(cell) for cell in cells[: 1 + (cells[0] == "")]):
            return False
    count = ones = 0
    for cell in cells:
        if cell in ("1", 1.0, "-"):
            ones += 1
        elif cell != "" and (is_number(cell) or is_missing(cell)):
            count += 1
        if count >= 2:
            return True
    # In a row of units, 1 and - stand for "no unit".
    return count + ones >= 2 and not _has_unit(cells)


def _is_broken_row(cells: list[Cell]) -> bool:
    """A row of the table that lacks its numbers, or is commented out, rather than a title or a setting."""
    filled = [cell for cell in cells if cell != ""]
    first = filled[0].lstrip("#% ") if isinstance(filled[0], str) else filled[0]
    if isinstance(filled[0], str) and filled[0].endswith(":"):
        return False
    if isinstance(first, str) and _NOT_MEASURED.match(first):
        return True
    numbers = sum(map(is_number, [first, *filled[1:]]))
    return not _has_unit(filled) and (numbers >= 2 or is_number(first))


def _has_unit(cells: list[Cell]) -> bool:
    return any(isinstance(cell, str) and len(cell) > 1 and is_unit(cell) for cell in cells)


def _at(cells: list[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""


def _block_column(block: Block, column: int) -> Floats:
    return block.values[:, column] if column < block.values.shape[1] else np.full(len(block.texts), np.nan)
