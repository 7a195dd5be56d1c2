"""What a text file and a workbook have in common: sheets of cells."""

from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from napari_smel.core.data.arrays import Floats

Cell = str | float
FEWEST_NUMBERS = 2  # in a row of a table


class Row(NamedTuple):
    """The cells of one line; lines count from 1."""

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
        """One cell, which is empty past the end of the line."""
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
        """One column, which is NaN past the end of the lines."""
        return self.values[:, column] if column < self.width else np.full(len(self.texts), np.nan)

    def cells(self, column: int) -> list[str]:
        """One column as it is written."""
        count = len(self.texts[0].split(self.delimiter))  # the same in every line
        if column >= count:
            return [""] * len(self.texts)
        cells = (self.delimiter or " ").join(self.texts).split(self.delimiter)
        return list(map(str.strip, cells[column::count]))

    def rows(self) -> list[Row]:
        """The lines one by one."""
        numbered = enumerate(self.texts, start=self.line)
        return [Row(line, [cell.strip() for cell in text.split(self.delimiter)]) for line, text in numbered]


@dataclass(frozen=True)
class Sheet:
    """`delimiter` parts the cells of a text file: None is any run of spaces. A workbook has ""."""

    rows: list[Row | Block]
    name: str = ""
    delimiter: str | None = ""
    notes: tuple[str, ...] = ()  # for whatever is read from this sheet

    @property
    def is_text(self) -> bool:
        """Whether this is a text file rather than a sheet of a workbook."""
        return self.delimiter != ""

    @property
    def spaced(self) -> bool:
        """Whether only spaces part the cells, so that an empty cell leaves no trace."""
        return self.delimiter is None


def text_of(cell: Cell) -> str:
    """A cell as a spreadsheet shows it."""
    return cell if isinstance(cell, str) else f"{cell:.12g}"


def spread(words: list[str]) -> list[str]:
    """Each empty cell takes the word before it, as under a merged cell."""
    return list(accumulate(words, lambda last, word: word or last, initial=""))[1:]
