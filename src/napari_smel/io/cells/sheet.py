"""What a text file and a workbook have in common: sheets of cells."""

from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from napari_smel.core.arrays import Floats

Cell = str | float


class Row(NamedTuple):
    """The cells of one line; lines count from 1."""

    line: int
    cells: list[Cell]


class Block(NamedTuple):
    """Many consecutive lines of plain numbers, which numpy has read in one go."""

    line: int
    values: Floats
    texts: list[str]
    delimiter: str | None


@dataclass(frozen=True)
class Sheet:
    """`delimiter` parts the cells of a text file: None is any run of spaces. A workbook has ""."""

    rows: list[Row | Block]
    name: str = ""
    delimiter: str | None = ""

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
