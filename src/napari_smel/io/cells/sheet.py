"""What a text file and a workbook have in common: sheets of cells, and the limits on them."""

from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from napari_smel.core.arrays import Floats
from napari_smel.core.errors import SmelError

MAX_FILE_BYTES = 64_000_000
MAX_UNPACKED_BYTES = 100_000_000
MAX_CELLS = 4_000_000
MAX_LINES = 1_100_000
MAX_TEXT_LINES = 250_000  # lines with words or empty cells, which are read one by one
MAX_COLUMNS = 1_000
MAX_SWEEP_ROWS = 100_000
MAX_TABLES = 2_000  # also the most sweeps in a file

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


def check_limit(count: int, limit: int, what: str) -> None:
    """Refuse a file that is past a limit."""
    if count > limit:
        raise SmelError(f"it is over the limit of {limit:,} {what}. Save the sweeps in smaller files.")
