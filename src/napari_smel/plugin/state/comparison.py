"""The user's choices in the Compare view: which sweeps are overlaid, and how the table is sorted."""

import re
from collections.abc import Iterable, Sequence
from weakref import WeakSet

from napari_smel.study import Entry
from napari_smel.study.table import Cell, Status

AT_FIRST = 4  # sweeps that are overlaid until the user chooses
_LONGEST_SERIES = 40  # more take too long to draw unasked


class CompareChoices:
    """`column` is the column to sort by, or None for the order in which the sweeps were opened."""

    def __init__(self) -> None:
        self.column: int | None = None
        self.descending = False
        self._ticked: WeakSet[Entry] | None = None

    def overlaid(
        self, entries: list[Entry], chosen: Entry | None, series: Sequence[Entry] = ()
    ) -> list[Entry]:
        """Return the sweeps that the user has ticked.

        Before that, they are the temperature series of the chosen sweep, or that sweep and its neighbours.
        """
        if self._ticked is not None:
            return [entry for entry in entries if entry in self._ticked]
        if AT_FIRST < len(series) <= _LONGEST_SERIES:
            return list(series)
        first = min(entries.index(chosen) if chosen in entries else 0, max(len(entries) - AT_FIRST, 0))
        return entries[first : first + AT_FIRST]

    def overlay(self, entries: Iterable[Entry]) -> None:
        """Overlay just these from now on."""
        self._ticked = WeakSet(entries)

    def sort_by(self, column: int) -> None:
        """Sort by a column in rising order, or reverse the order if it is sorted by that column already."""
        self.descending = column == self.column and not self.descending
        self.column = column

    def order(self, rows: Sequence[Sequence[Cell]]) -> list[int]:
        """Return the indices of the rows in the order shown. Empty cells come last in either direction."""
        if (column := self.column) is None:
            return list(range(len(rows)))
        empty = [index for index, row in enumerate(rows) if row[column] in (None, "")]
        filled = [index for index, row in enumerate(rows) if row[column] not in (None, "")]
        filled.sort(key=lambda index: _natural(rows[index][column]), reverse=self.descending)
        return filled + empty


def _natural(cell: Cell) -> list[str | float]:
    """Return a sort key by which "gel 2" comes before "gel 10", and usable sweeps come first."""
    if isinstance(cell, Status):
        return [list(Status).index(cell)]
    if not isinstance(cell, str):
        return [cell or 0]
    return [int(piece) if piece.isdecimal() else piece for piece in re.split(r"(\d+)", cell.casefold())]
