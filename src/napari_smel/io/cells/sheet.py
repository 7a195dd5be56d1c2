"""The sheet of cells that both a text file and a workbook are read into."""

from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from napari_smel.core.data.arrays import Floats

Cell = str | float
FEWEST_NUMBERS = 2  # in a row of a table


class Row(NamedTuple):
    """The cells of one line. Lines are counted from 1."""

    line: int
    cells: list[Cell]

    @property
    def width(self) -> int:
        """How many cells there are."""
        return len(self.cells)

    @property
    def is_empty(self) -> bool:
        """Whether nothing is written in any cell."""
        return all(cell == "" for cell in self.cells)

    def cell(self, column: int) -> Cell:
        """Return one cell, or an empty one past the end of the line."""
        return self.cells[column] if column < len(self.cells) else ""


class Block(NamedTuple):
    """Many consecutive lines, whose numbers numpy has read in one go. A column of words is NaN."""

    line: int
    values: Floats
    texts: list[str]
    delimiter: str | None

    @property
    def width(self) -> int:
        """How many cells each line has, up to its last number."""
        return self.values.shape[1]

    def numbers(self, column: int) -> Floats:
        """Return the numbers of one column, or NaN for a column past the end of the lines."""
        return self.values[:, column] if column < self.width else np.full(len(self.texts), np.nan)

    def cells(self, column: int) -> list[str]:
        """Return the cells of one column as they are written."""
        count = len(self.texts[0].split(self.delimiter))  # the same in every line
        if column >= count:
            return [""] * len(self.texts)
        cells = (self.delimiter or " ").join(self.texts).split(self.delimiter)
        return list(map(str.strip, cells[column::count]))

    def rows(self) -> list[Row]:
        """Return a row for each line."""
        numbered = enumerate(self.texts, start=self.line)
        return [Row(line, [cell.strip() for cell in text.split(self.delimiter)]) for line, text in numbered]


@dataclass(frozen=True)
class Sheet:
    """The rows of a text file, or of one sheet of a workbook.

    The `delimiter` is None where any run of spaces separates the cells, and "" in a workbook. `tab` is
    the name by which a range refers to the sheet. It differs from `name` only if two sheets share that.
    """

    rows: list[Row | Block]
    name: str = ""
    delimiter: str | None = ""
    notes: tuple[str, ...] = ()  # for whatever is read from this sheet
    tab: str = ""

    @property
    def is_text(self) -> bool:
        """Whether this is a text file rather than a sheet of a workbook."""
        return self.delimiter != ""

    @property
    def spaced(self) -> bool:
        """Whether only spaces separate the cells, so that an empty cell leaves no trace."""
        return self.delimiter is None


def text_of(cell: Cell) -> str:
    """Return a cell as text, with up to 12 digits if it is a number."""
    return cell if isinstance(cell, str) else f"{cell:.12g}"


def spread(words: list[str]) -> list[str]:
    """Fill each empty cell with the last word to its left, as a merged cell would cover it."""
    return list(accumulate(words, lambda last, word: word or last, initial=""))[1:]
