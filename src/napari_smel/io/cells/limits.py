"""The limits on the size of a file, which keep the time and the memory of reading it bounded."""

from dataclasses import dataclass

from napari_smel.core.errors import SmelError

MAX_FILE_BYTES = 64_000_000
MAX_UNPACKED_BYTES = 100_000_000
MAX_CELLS = 4_000_000
LARGEST_AREA = 65_536 * 256 + MAX_CELLS  # of xls and xlsb, whose libraries also store the empty cells
MAX_CHARACTERS = 64_000_000  # in all the cells of a workbook, which stores a repeated text only once
MAX_LINES = 1_100_000
MAX_TEXT_LINES = 250_000  # lines with words or empty cells, which are read one by one
MAX_REMARKS = 20_000  # different lines of text just above numbers, each of which might be a header
MAX_LINE_LENGTH = 100_000  # characters
MAX_COLUMNS = 1_000
MAX_SWEEP_ROWS = 100_000
MAX_TABLES = 2_000  # also the most sweeps in a file


def check_limit(count: int, limit: int, what: str) -> None:
    """Refuse a file that is past a limit."""
    if count > limit:
        raise SmelError(f"it is over the limit of {limit:,} {what}. Save the sweeps in smaller files.")


@dataclass
class Budget:
    """A count of the cells and characters in all sheets of one workbook, which raises at the limits."""

    cells: int = 0
    characters: int = 0

    def spend_cells(self, count: int) -> None:
        """Count some cells."""
        self.cells += count
        check_limit(self.cells, MAX_CELLS, "cells")

    def spend_text(self, length: int) -> None:
        """Count the text of a cell."""
        self.characters += length
        check_limit(self.characters, MAX_CHARACTERS, "characters in its cells")

    def check(self) -> None:
        """Raise if the whole workbook is past a limit, so that the error is not blamed on one sheet."""
        self.spend_cells(0)
        self.spend_text(0)
