"""Which sweeps the Compare view overlays, and the order of its table."""

import re
from weakref import WeakSet

from napari.layers import Points

from napari_smel.core.report.overview import Cell

AT_FIRST = 4  # sweeps that are overlaid until the user chooses


class Comparison:
    """`column` is the one that the table is sorted by, or None for the order of the layers."""

    def __init__(self) -> None:
        self.column: int | None = None
        self.descending = False
        self._ticked: WeakSet[Points] | None = None

    def overlaid(self, sweeps: list[Points], chosen: Points | None) -> list[Points]:
        """Those that the user has ticked. Until then, the chosen one and its neighbours."""
        if self._ticked is not None:
            return [layer for layer in sweeps if layer in self._ticked]
        first = min(sweeps.index(chosen) if chosen in sweeps else 0, max(len(sweeps) - AT_FIRST, 0))
        return sweeps[first : first + AT_FIRST]

    def overlay(self, layers: list[Points]) -> None:
        """Overlay just these from now on."""
        self._ticked = WeakSet(layers)

    def sort_by(self, column: int) -> None:
        """Rising at first, and falling if it is that column already."""
        self.descending = column == self.column and not self.descending
        self.column = column

    def order(self, rows: list[tuple[Cell, ...]]) -> list[int]:
        """The positions of the rows as they are shown. Empty cells come last either way."""
        if (column := self.column) is None:
            return list(range(len(rows)))
        filled = [index for index, row in enumerate(rows) if row[column] is not None]
        filled.sort(key=lambda index: _natural(rows[index][column]), reverse=self.descending)
        return filled + [index for index, row in enumerate(rows) if row[column] is None]


def _natural(cell: Cell) -> list[str | float]:
    """So that "gel 2" comes before "gel 10"."""
    if not isinstance(cell, str):
        return [cell or 0]
    return [int(piece) if piece.isdecimal() else piece for piece in re.split(r"(\d+)", cell.casefold())]
