"""Reading marked cells. Each replicate is copied into a table of its own, and read like any other table."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from napari_smel.core.data.arrays import MAX_POINTS, Floats, Indices
from napari_smel.core.errors import SmelError
from napari_smel.io.cells.grids import CellGrid
from napari_smel.io.cells.numerals import is_missing, is_number, without_percent_sign
from napari_smel.io.cells.ranges import EVERY_SHEET, Area, Range, letters
from napari_smel.io.cells.sheet import Row, Sheet, text_of
from napari_smel.io.cells.units_in_cells import with_units_moved_up
from napari_smel.io.columns.lanes import Lane, find_lanes, runs_across, starts_as_number
from napari_smel.io.columns.marking import Marking, is_loss_tangent, role_of
from napari_smel.io.records.contents import Contents, gather
from napari_smel.io.tables.table import Table
from napari_smel.io.tables.text_above import Header
from napari_smel.io.vocabulary.heading import Heading, heading, is_unit, unit_in

_HEADER_CELLS = 3  # before a lane, in which its unit and its label are looked for
_LONGEST_QUOTE, _MOST_COLUMNS_NAMED = 40, 20  # in a message
_IN_WORDS = ("sample", "step", "excluded", "temperature")  # the quantities whose cells may hold text
# Beside each of these parts, tan δ gives the part that is missing.
_FROM_TANGENT: dict[str, tuple[str, Callable[[Floats, Floats], Floats]]] = {
    "size": ("delta (rad)", lambda size, tangent: np.arctan(tangent)),
    "storage": ("G''", np.multiply),
    "loss": ("G'", np.divide),
}


@dataclass(eq=False)
class _MarkedTable(Table):
    """A table with a column for each lane. Its lines are the places of the first lane, counted from 1."""

    lanes: list[Lane] = field(default_factory=list)

    @property
    def place(self) -> str:
        return f"cells {self.lanes[0].range_of(self.lanes[0].places)}"

    def where(self, lines: Iterable[int]) -> str:
        if not self.lanes[0].across:
            return super().where(lines)
        names = [letters(line - 1) for line in sorted(set(lines))]
        more = f" and {len(names) - _MOST_COLUMNS_NAMED} more" if len(names) > _MOST_COLUMNS_NAMED else ""
        sheet = f"sheet “{self.sheet.name}”, " if self.sheet.name else ""
        return f"{sheet}column{'s' * (len(names) > 1)} {', '.join(names[:_MOST_COLUMNS_NAMED])}{more}"

    def range_of(self, column: int, rows: Indices) -> Range:
        lane = self.lanes[column]
        return lane.range_of([lane.places[row] for row in rows])

    def whole(self) -> list[Range]:
        return [lane.range_of(lane.places) for lane in self.lanes]


def gather_marked(
    source: str, grids: list[CellGrid], marking: Marking, notes: list[str], alone: tuple[str, ...] = ()
) -> Contents:
    """Read the marked cells of a file. The other arguments are those of `gather`."""
    _check_complete(marking, alone)
    found, passed = _lanes_by_sheet(marking, grids)
    tables: list[Table] = []
    notes, unmarked = list(notes), list[Range]()
    for replicates in found:
        for lanes, title in zip(replicates, _titles(replicates), strict=True):
            tables.append(_table(lanes, title))
            notes += [*lanes[0].grid.sheet.notes, *_unit_notes(lanes), *_heading_notes(lanes)]
            unmarked += _numbers_beyond(lanes)
    unmarked = list(dict.fromkeys(unmarked))
    passed += [f"the numbers in {cells}, which the marked ranges do not reach" for cells in unmarked]
    given = _given([lane.name for lane in found[0][0]])
    contents = gather(source, tables, given, list(dict.fromkeys(notes)), alone, passed)
    sweeps = [
        sweep.described(passed_over_cells=(*sweep.passed_over_cells, *map(str, unmarked)))
        for sweep in contents.sweeps
    ]
    return replace(contents, sweeps=sweeps)


def for_other_files(marking: Marking, grids: list[CellGrid]) -> Marking:
    """Return a marking that reads the same cells in this file, and also fits files of another length.

    Its ends are open if that changes nothing here, and it does not name a file's only sheet.
    """
    if len(grids) == 1:
        marking = marking.in_sheet("")
    across = runs_across(marking)
    opened = Marking({name: _opened(cells, across) for name, cells in marking.ranges.items()})
    try:
        before, after = (
            [lane.places for lanes in find_lanes(one, grids) for lane in lanes] for one in (marking, opened)
        )
    except SmelError:
        return marking
    return opened if before == after else marking


def _opened(cells: Range, across: bool) -> Range:
    """Open the end of the last area in each lane."""
    areas = [area.transposed() if across else area for area in cells.areas]
    last = {area.left: area for area in sorted(areas, key=lambda area: area.top)}
    areas = [
        Area(area.top, area.left, None, area.right) if last[area.left] == area else area for area in areas
    ]
    return replace(cells, areas=tuple(area.transposed() if across else area for area in areas))


def _check_complete(marking: Marking, alone: tuple[str, ...]) -> None:
    roles = Counter(map(role_of, marking.ranges))
    parts = roles.total() - roles["frequency"] - roles["other"]
    if not parts and any(heading(name).quantity == "stress" for name in marking.ranges):
        return  # a waveform
    if not roles["frequency"]:
        raise SmelError("no frequencies are marked. Mark them too, as omega (rad/s) or as f (Hz).")
    if parts < (1 if alone else 2):
        raise SmelError(
            "both parts of a modulus have to be marked. Mark G' and G'', or |G*| and delta, "
            "or G33' and G33''."
        )


def _lanes_by_sheet(marking: Marking, grids: list[CellGrid]) -> tuple[list[list[list[Lane]]], list[str]]:
    """Return the replicates in each sheet that is read, and a description of the sheets that are not."""
    sheets = {cells.sheet for cells in marking.ranges.values()}
    if EVERY_SHEET not in sheets:
        replicates = find_lanes(marking, grids)
        if sheets != {""} or len(grids) == 1:
            return [replicates], []
        return [replicates], [f"every sheet but the first, “{grids[0].name}”, since the marking names none"]
    found, errors = [], {}
    for grid in grids:
        try:
            replicates = find_lanes(marking.in_sheet(""), [grid])
            for lanes in replicates:
                _table(lanes, "")
            found.append(replicates)
        except SmelError as error:
            errors[grid.name] = error
    if not found:
        raise next(iter(errors.values()), SmelError("it has no cells. Export the data again."))
    return found, [f"the sheet “{name}”: {str(error).rstrip('.')}" for name, error in errors.items()]


def _given(names: list[str]) -> tuple[Heading, ...]:
    """Return the meaning of each lane. That of tan δ is the part that is computed from it."""
    return tuple(
        replace(heading(_FROM_TANGENT[role_of(names[_beside_tangent(names)])][0]), text=name)
        if is_loss_tangent(name)
        else heading(name)
        for name in names
    )


def _beside_tangent(names: list[str]) -> int:
    """Return the position of the one part of G* that is marked beside tan δ."""
    found = [i for i, name in enumerate(names) if heading(name).quantity == "linear"]
    if len(found) != 1 or role_of(names[found[0]]) not in _FROM_TANGENT:
        raise SmelError(
            "tan δ goes with exactly one of |G*|, G' and G''. Mark one of them, or leave out tan δ."
        )
    return found[0]


def _table(lanes: list[Lane], title: str) -> _MarkedTable:
    """Copy the cells of one replicate below their names, each with the unit that the file states for it."""
    first, names = lanes[0], [_with_unit(lane) for lane in lanes]
    rows = [
        Row(places[0] + 1, [lane.cell(place) for lane, place in zip(lanes, places, strict=True)])
        for places in zip(*(lane.places for lane in lanes), strict=True)
    ]
    sheet = with_units_moved_up(Sheet([Row(0, [*names]), *rows], first.grid.sheet.name, tab=first.grid.name))
    top, *rows = (row for row in sheet.rows if isinstance(row, Row))
    headings = [heading(text_of(cell)) for cell in top.cells]
    _check_numbers(lanes, rows)
    if first.grid.sheet.spaced and not first.across:
        rows = _without_slipped(rows, first.grid)
    table = _MarkedTable(
        sheet, Header(title, line=1, headings=tuple(headings)), [*rows], size=len(rows), lanes=lanes
    )
    for column in (i for i, name in enumerate(names) if is_loss_tangent(name)):
        table = _with_tangent_converted(table, rows, column)
    return table


def _with_tangent_converted(table: _MarkedTable, rows: list[Row], column: int) -> _MarkedTable:
    headings = list(table.header.headings)
    beside = _beside_tangent([lane.name for lane in table.lanes])
    name, convert = _FROM_TANGENT[headings[beside].part]
    with np.errstate(all="ignore"):
        values = convert(table.numbers(beside), table.numbers(column))
    for row, value in zip(rows, values.tolist(), strict=True):
        row.cells[column] = value
    takes_unit = headings[beside].unit and not heading(name).unit
    headings[column] = heading(f"{name} ({headings[beside].unit})" if takes_unit else name)
    header = replace(table.header, headings=tuple(headings))
    return _MarkedTable(table.sheet, header, [*rows], size=len(rows), lanes=table.lanes)


def _check_numbers(lanes: list[Lane], rows: list[Row]) -> None:
    """Refuse text. An empty cell, or one such as NaN, only costs its point, with a note."""
    for column, lane in enumerate(lanes):
        if heading(lane.name).quantity in _IN_WORDS:
            continue
        for place, row in zip(lane.places, rows, strict=True):
            cell = row.cells[column]
            if not (cell == "" or is_number(cell) or is_missing(cell) or without_percent_sign(cell)):
                remedy = "Mark only the numbers, without their headings."
                if starts_as_number(cell):
                    remedy = "Mark only numbers, and in the unit that their cells state."
                raise SmelError(
                    f"“{lane.name}” holds text in {lane.where(place)}: "
                    f"“{text_of(lane.cell(place))[:_LONGEST_QUOTE]}”. {remedy}"
                )
        if all(row.cells[column] == "" for row in rows):
            raise SmelError(
                f"the cells of “{lane.name}” ({lane.range_of(lane.places)}) are empty. Mark its numbers."
            )


def _without_slipped(rows: list[Row], grid: CellGrid) -> list[Row]:
    """Empty the lines that have an unusual number of cells. Between spaces, any of those may have moved."""
    widths = [len(grid.row(row.line - 1)) for row in rows]
    ((usual, _),) = Counter(widths).most_common(1)
    return [
        row if width == usual else Row(row.line, [""] * row.width)
        for row, width in zip(rows, widths, strict=True)
    ]


def _header_cells(lane: Lane) -> Iterator[tuple[int, str]]:
    """Yield the place and the text of the cells just before a lane, the nearest first."""
    for place in range(lane.places[0] - 1, lane.places[0] - 1 - _HEADER_CELLS, -1):
        yield place, text_of(lane.cell(place))


def _written_unit(lane: Lane) -> tuple[int, str]:
    """Return the place and the name of the unit that the file states for a lane. The name may be empty."""
    dimension = heading(lane.name).dimension
    for place, text in _header_cells(lane):
        if unit := unit_in(f"x ({text.strip('()[] ')})" if is_unit(text) else text, dimension):
            return place, "" if starts_as_number(text) else unit
    return 0, ""


def _with_unit(lane: Lane) -> str:
    unit = "" if heading(lane.name).unit else _written_unit(lane)[1]
    return f"{lane.name} ({unit})" if unit else lane.name


def _unit_notes(lanes: list[Lane]) -> Iterator[str]:
    """Say where a unit is taken from the file, and where the file states another than the marking."""
    for lane in lanes:
        marked, (place, written) = heading(lane.name).unit, _written_unit(lane)
        if written and not marked:
            yield f"The unit of “{lane.name}”, {written}, is taken from {lane.where(place)}."
        elif written not in ("", "1/s", marked):
            yield f"“{lane.name}” is read as marked, but {lane.where(place)} says {written}. Check the unit."


def _heading_notes(lanes: list[Lane]) -> Iterator[str]:
    """Say where a heading names another quantity than is marked, as in a file with its columns exchanged."""
    for lane in lanes:
        known = ((place, text) for place, text in _header_cells(lane) if role_of(text) != "other")
        place, text = next(known, (0, lane.name))
        if role_of(text) != role_of(lane.name):
            yield f"“{lane.name}” is read as marked, but {lane.where(place)} says “{text}”. Check the range."


def _titles(replicates: list[list[Lane]]) -> list[str]:
    """Name the replicates by the words before their moduli if those differ, or else by column or row."""
    if len(replicates) == 1:
        return [""]
    moduli = [next((one for one in lanes if heading(one.name).part), lanes[-1]) for lanes in replicates]
    for cells in zip(*map(_header_cells, moduli), strict=True):
        words = [heading(text).label or text[:_LONGEST_QUOTE] for _, text in cells]
        is_measured = any(is_number(word) and not word.isdigit() for word in words)
        if all(words) and len(set(words)) == len(words) and not is_measured:
            return words
    return [lane.title for lane in moduli]


def _numbers_beyond(lanes: list[Lane]) -> Iterator[Range]:
    """Yield the frequencies just before and after the marked ones, which a longer file would have.

    After an open end, numbers that follow a gap count too, since the gap may lie within the sweep.
    """
    lanes = [lane for lane in lanes if role_of(lane.name) != "other"] or lanes
    first = lanes[0]

    def is_point(end: int, step: int) -> bool:
        return all(starts_as_number(lane.cell(lane.places[end] + step)) for lane in lanes)

    for end, direction in ((0, -1), (-1, 1)):
        steps = []
        for step in range(direction, direction * first.end, direction):
            if is_point(end, step):
                steps.append(step)
            elif steps or not (first.is_open and direction > 0):
                break
            if len(steps) == MAX_POINTS:
                break
        if steps:
            yield first.range_of([first.places[end] + step for step in steps])
