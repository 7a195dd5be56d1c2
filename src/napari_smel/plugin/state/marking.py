"""What the Source view needs for marking: the quantities on offer, and the trial reading of a marking."""

import re
import shlex
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import groupby

from napari_smel.core.data.sweep import Sweep
from napari_smel.core.errors import SmelError
from napari_smel.core.extraction.waveform import Run
from napari_smel.io.cells.grids import CellGrid
from napari_smel.io.cells.numerals import is_missing
from napari_smel.io.cells.ranges import EVERY_SHEET, Area, Range
from napari_smel.io.columns.lanes import find_lanes, starts_as_number
from napari_smel.io.columns.marking import QUANTITIES, Marking, Quantity, role_of
from napari_smel.io.columns.quantities import ASSIGN
from napari_smel.io.read_file import Readable, read_marked
from napari_smel.io.records.marked import for_other_files
from napari_smel.io.vocabulary.heading import heading, is_unit
from napari_smel.io.vocabulary.units import UNITS

_SEARCHED = 5_000  # cells of a column or row, among which its numbers or its heading are looked for
_PARTS = ("G33'", "G33''", "G31'", "G31''", "G'", "G''")
_RARER_NAMES = (
    *("|G33*|", "delta33", "|G31*|", "delta31", "[e1]", "[v1]"),
    *("G1'", "G1''", "G3'", "G3''", "e3", "v3", "time", "strain", "stress", "step", "excluded"),
    *(f"{name} error" for name in _PARTS),
)
_SUGGESTION = re.compile(r"""If that is what they hold, use --cells (".*?"|'.*')\.""")
_LONGEST_REASON = 800  # characters
_FREQUENCY_UNITS = {"omega": "rad/s", "f": "Hz"}


def _quantity(name: str) -> Quantity:
    label = name.replace("''", "″").replace("'", "′").replace("delta", "δ")
    is_word = name.isalpha()
    return Quantity(label.capitalize() if is_word else label, name, tuple(UNITS[heading(name).dimension]))


OFFERED = tuple({one.name: one for one in (*QUANTITIES, *map(_quantity, _RARER_NAMES), *QUANTITIES)}.values())


def quantity_and_unit(name: str) -> tuple[Quantity, str]:
    """Split a name such as "G' (kPa)". One that is not on offer, such as "-G33'", gets a new quantity."""
    found = heading(name)
    if role_of(name) == "frequency":
        name = OFFERED[0].named(found.unit or _FREQUENCY_UNITS.get(found.quantity, ""))
        if found.unit and found.unit not in OFFERED[0].units:  # 1/s, whose meaning depends on the name
            name = found.text
    for quantity in OFFERED:
        for unit in ("", *quantity.units):
            if quantity.named(unit) == name:
                return quantity, unit
    bare = name.removesuffix(f" ({found.unit})")
    return _quantity(bare), "" if bare == name else found.unit


def numbers_in(grid: CellGrid, lines: range, *, across: bool, like: Range | None = None) -> list[Area]:
    """Return the cells that a click on the headers of some columns, or of rows if `across`, stands for.

    Those are the cells beside the range `like`, if it runs the same way and there are numbers beside it.
    Otherwise they are the longest run of numbers in the first of the columns.
    """

    def holds_number(place: int) -> bool:
        cell = grid.cell(lines[0], place) if across else grid.cell(place, lines[0])
        return starts_as_number(cell) or (cell != "" and is_missing(cell))

    others = [area.transposed() if across else area for area in (like.areas if like else ())]
    spans = sorted({(area.top, area.bottom) for area in others if _runs_down(area)}, key=lambda span: span[0])
    if not any(holds_number(top) for top, _ in spans):
        places = range(min(grid.width if across else grid.height, _SEARCHED))
        runs = [list(run) for is_number, run in groupby(places, holds_number) if is_number]
        longest = max(runs, key=len, default=[])
        spans = [(longest[0], None if longest[-1] == _SEARCHED - 1 else longest[-1])] if longest else []
    areas = [Area(top, lines[0], bottom, lines[-1]) for top, bottom in spans]
    return [area.transposed() if across else area for area in areas]


def heading_rows(grid: CellGrid, row: int, column: int) -> list[int]:
    """Return the row of the nearest heading above a cell, and the row of its unit if that has its own."""

    def has_words(above: int) -> bool:
        cell = grid.cell(above, column)
        return above >= 0 and cell != "" and not (starts_as_number(cell) or is_missing(cell))

    nearest = next(filter(has_words, range(row - 1, max(row - _SEARCHED, -1), -1)), None)
    if nearest is None:
        return []
    is_below_name = is_unit(grid.text(nearest, column)) and has_words(nearest - 1)
    return [nearest - 1, nearest] if is_below_name else [nearest]


def _runs_down(area: Area) -> bool:
    if area.bottom is None or area.right is None:
        return area.bottom is None
    return area.bottom - area.top > area.right - area.left


@dataclass(frozen=True)
class Trial:
    """What a marking reads from a file.

    `marking` is the form of it that also fits files of another length, and `cells` are the cells that it
    takes for each name, with open ends followed to the last number.
    """

    marking: Marking
    cells: list[tuple[str, Range]]
    sweeps: list[Sweep] = field(default_factory=list)
    runs: list[Run] = field(default_factory=list)
    notes: tuple[str, ...] = ()

    @property
    def words(self) -> str:
        """A sentence on what was read, followed by the reader's notes."""
        if self.sweeps:
            sizes = sorted({sweep.omega.size for sweep in self.sweeps})
            points = f"{sizes[0]}" if len(sizes) == 1 else f"{sizes[0]} to {sizes[-1]}"
            found = f"{counted(len(self.sweeps), 'sweep')} of {points} points"
        else:
            found = f"{counted(len(self.runs), 'run')}, from which the moduli will be extracted"
        return " ".join([f"These cells give {found}.", *self.notes])


def try_marking(grids: list[CellGrid], marking: Marking, source: Readable) -> Trial:
    """Read the marked cells. An error is worded without the file's name, which the view shows anyway."""
    marking = for_other_files(marking, grids)
    try:
        contents = read_marked(grids, marking, source)
    except SmelError as error:
        raise SmelError(without_name(str(error), source)) from None
    cells = list(marking.ranges.items())
    if all(one.sheet != EVERY_SHEET for _, one in cells):
        lanes = (lane for lanes in find_lanes(marking, grids) for lane in lanes)
        cells = [(lane.name, lane.range_of(lane.places)) for lane in lanes]
    runs = [run for own in contents.runs.values() for run in own]
    notes: Iterable[str] = [note for sweep in contents.sweeps for note in sweep.notes] or contents.run_notes
    return Trial(marking, cells, contents.sweeps, runs, tuple(dict.fromkeys(notes)))


def explain_refusal(message: str, source: Readable) -> tuple[str, dict[str, str]]:
    """Word the reader's error for the Source view, and return with it the cells that it suggests, if any."""
    reason, cells = without_name(message, source).replace(ASSIGN, "Mark the cells below."), {}
    if found := _SUGGESTION.search(reason):
        with suppress(ValueError):
            cells = Marking.parse(shlex.split(found[1])).as_dict()
            reason = reason.replace(found[0], "The form holds a suggestion: check it before you open it.")
    return f"This could not be read unaided. {reason[:_LONGEST_REASON]}", cells


def without_name(message: str, source: Readable) -> str:
    """Return a message about a file as a sentence that does not begin with the file's name."""
    text = message.removeprefix(f"{source}: ")
    return text if text.startswith("tan ") else text[:1].upper() + text[1:]


def counted(count: int, noun: str) -> str:
    """Return words such as "1 sweep" or "2 sweeps"."""
    return f"{count} {noun}{'' if count == 1 else 's'}"
