"""Finding the cells of a marking in a file: a lane of cells for each quantity of each replicate.

A lane is a part of one column, or of one row. The code is written for columns, and the areas of a marking
that runs along rows are transposed first.
"""

from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from napari_smel.core.errors import SmelError
from napari_smel.io.cells.grids import CellGrid
from napari_smel.io.cells.limits import MAX_CELLS, MAX_SWEEP_ROWS, MAX_TABLES, check_limit
from napari_smel.io.cells.numerals import is_missing
from napari_smel.io.cells.ranges import Area, Range, address, areas_down, letters
from napari_smel.io.cells.sheet import Cell, text_of
from napari_smel.io.columns.marking import Marking, role_of
from napari_smel.io.vocabulary.heading import heading

_MOST_SHEETS_NAMED = 8


@dataclass(frozen=True)
class Lane:
    """The cells of one quantity in one replicate: the `places` along the column or the row `index`.

    A lane that `is_open` goes on after its last place, as far as there are numbers.
    """

    name: str
    grid: CellGrid
    across: bool
    index: int
    places: tuple[int, ...]
    is_open: bool = False

    def cell(self, place: int) -> Cell:
        """Return the cell at a place."""
        return self.grid.cell(*self._row_and_column(place))

    def where(self, place: int) -> str:
        """Word the cell at a place for a message."""
        cell = address(*self._row_and_column(place))
        return f"{cell} of sheet “{self.grid.name}”" if self.grid.name else cell

    def range_of(self, places: tuple[int, ...] | list[int]) -> Range:
        """Return the range of some places."""
        areas = areas_down(np.array(places), self.index, self.index)
        return Range(tuple(area.transposed() if self.across else area for area in areas), self.grid.name)

    @property
    def title(self) -> str:
        """Words such as "column B" or "row 4"."""
        return f"row {self.index + 1}" if self.across else f"column {letters(self.index)}"

    @property
    def end(self) -> int:
        """The first place that lies outside the sheet."""
        return self.grid.width if self.across else self.grid.height

    def _row_and_column(self, place: int) -> tuple[int, int]:
        return (self.index, place) if self.across else (place, self.index)


def find_lanes(marking: Marking, grids: list[CellGrid]) -> list[list[Lane]]:
    """Return the lanes of each replicate, all of one length. The frequencies come first."""
    across = runs_across(marking)
    named = next((cells.sheet for cells in marking.ranges.values() if cells.sheet), "")
    by_name = [
        _lanes(name, marking.ranges[name], _grid(marking.ranges[name].sheet or named, grids), across)
        for name in sorted(marking.ranges, key=lambda name: role_of(name) != "frequency")
    ]
    widest = max(by_name, key=len)
    for lanes in by_name:
        is_shared = len(lanes) == 1 and role_of(lanes[0].name) in ("frequency", "other")
        if len(lanes) != len(widest) and not is_shared:
            raise SmelError(
                f"{_marked(marking, widest[0].name)} has {len(widest)} {'rows' if across else 'columns'}, "
                f"but {_marked(marking, lanes[0].name)} has {len(lanes)}. Mark one for each replicate."
            )
    replicates, cells = [], 0
    for number in range(len(widest)):
        lanes = _with_ends([own[number % len(own)] for own in by_name])
        _check_lengths(lanes)
        cells += len(lanes) * len(lanes[0].places)
        check_limit(cells, MAX_CELLS, "marked cells")
        replicates.append(lanes)
    _check_overlaps(replicates)
    return replicates


def runs_across(marking: Marking) -> bool:
    """Whether the points follow one another along rows.

    An open end shows that, or else the narrowest range, which is usually that of the frequencies.
    """
    shapes = []
    for cells in marking.ranges.values():
        rows, columns = set(), set()
        for top, left, bottom, right in cells.areas:
            if bottom is None or right is None:
                return right is None
            rows.add((top, bottom))
            columns.add((left, right))
        shapes.append([sum(last - first + 1 for first, last in spans) for spans in (rows, columns)])
    height, width = min(shapes, key=lambda shape: (min(shape), -max(shape)))
    return width > height


def starts_as_number(cell: Cell) -> bool:
    """Whether a cell is a number, perhaps with a unit after it as in 10 Hz."""
    return text_of(cell).lstrip("+-−.,(")[:1].isdigit()


def _grid(sheet: str, grids: list[CellGrid]) -> CellGrid:
    if not grids:
        raise SmelError("it has no cells. Export the data again.")
    if not sheet:
        return grids[0]
    for matches in (lambda name: name == sheet, lambda name: name.casefold().strip() == sheet.casefold()):
        if found := [grid for grid in grids if matches(grid.name)]:
            return found[0]
    if not grids[0].name:
        raise SmelError(f"it is a text, and has no sheet “{sheet}”. Leave the sheet out of the ranges.")
    names = ", ".join(f"“{grid.name}”" for grid in grids[:_MOST_SHEETS_NAMED])
    raise SmelError(f"it has no sheet “{sheet}” with cells. Name one of its sheets, such as {names}.")


def _lanes(name: str, cells: Range, grid: CellGrid, across: bool) -> list[Lane]:
    """Areas in the same column continue one lane, and each other column is a lane of its own."""
    places: dict[int, list[int]] = {}
    open_ended, total = set(), 0
    for area in cells.areas:
        _check_inside(name, area, grid)
        top, left, bottom, right = area.transposed() if across else area
        if right is None:
            raise SmelError(
                f"“{name}” ({area}) runs in another direction than the other ranges. Mark all of them down "
                "columns, or all along rows."
            )
        own = range(top, (top if bottom is None else bottom) + 1)
        total += len(own) * (right - left + 1)
        check_limit(total, MAX_CELLS, "marked cells")
        for index in range(left, right + 1):
            places.setdefault(index, []).extend(own)
            if bottom is None:
                open_ended.add(index)
        check_limit(len(places), MAX_TABLES, "sweeps")
    return [Lane(name, grid, across, i, tuple(sorted(own)), i in open_ended) for i, own in places.items()]


def _check_inside(name: str, area: Area, grid: CellGrid) -> None:
    if max(area.top, area.bottom or 0) >= grid.height or max(area.left, area.right or 0) >= grid.width:
        sheet = f"the sheet “{grid.name}”" if grid.name else "the sheet"
        raise SmelError(
            f"“{name}” ({area}) reaches outside {sheet}, whose last cell is "
            f"{address(grid.height - 1, grid.width - 1)}. Mark cells inside it. An open end, as in B2:B or "
            "B2:2, fits any length."
        )


def _with_ends(lanes: list[Lane]) -> list[Lane]:
    """Continue the open lanes up to the first place at which none of them has a number."""
    open_lanes = [lane for lane in lanes if lane.is_open]
    numeric = [lane for lane in open_lanes if heading(lane.name).quantity != "sample"]
    more = 0
    for step in count(1):
        if not any(_is_entry(lane.cell(lane.places[-1] + step)) for lane in numeric):
            break
        more = step
        check_limit(more, MAX_SWEEP_ROWS, "marked rows")
    return [
        replace(lane, places=(*lane.places, *range(lane.places[-1] + 1, lane.places[-1] + 1 + more)))
        if lane.is_open
        else lane
        for lane in lanes
    ]


def _is_entry(cell: Cell) -> bool:
    return starts_as_number(cell) or is_missing(cell)


def _check_lengths(lanes: list[Lane]) -> None:
    first = lanes[0]
    check_limit(len(first.places), MAX_SWEEP_ROWS, "marked rows")
    for lane in lanes[1:]:
        if len(lane.places) != len(first.places):
            raise SmelError(
                f"“{first.name}” ({first.range_of(first.places)}) has {len(first.places)} cells, but "
                f"“{lane.name}” ({lane.range_of(lane.places)}) has {len(lane.places)}. Mark ranges of the "
                "same length, all down columns or all along rows."
            )


def _check_overlaps(replicates: list[list[Lane]]) -> None:
    owners: dict[tuple[CellGrid, int], dict[int, str]] = {}
    for lanes in replicates:
        for lane in lanes:
            taken, own = owners.setdefault((lane.grid, lane.index), {}), set()
            for place in lane.places:
                if taken.setdefault(place, lane.name) != lane.name or place in own:
                    raise SmelError(
                        f"the ranges of “{taken[place]}” and “{lane.name}” overlap in {lane.where(place)}. "
                        "Mark each cell only once."
                    )
                own.add(place)


def _marked(marking: Marking, name: str) -> str:
    return f"“{name}” ({marking.ranges[name]})"
