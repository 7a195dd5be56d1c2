"""A table whose columns have a meaning, and their numbers in SI units with a note on each assumption."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from napari_smel.core.data.arrays import Floats
from napari_smel.core.errors import ColumnsError
from napari_smel.io.cells.sheet import spread, text_of
from napari_smel.io.tables.table import Table
from napari_smel.io.vocabulary.conditions import Condition
from napari_smel.io.vocabulary.heading import Heading
from napari_smel.io.vocabulary.temperatures import HOTTEST
from napari_smel.io.vocabulary.units import UNITS

ASSIGN = "Mark the cells in the dock's Source view, or with --cells or cells=."
MARK_TO_READ = "To read them, mark their cells in the dock's Source view, or with --cells or cells="
_MOST_STRAY_NUMBERS = 2  # in a column that parts two blocks
_COLDEST = -460  # absolute zero in °F; no temperature in any unit is lower
_LONGEST_QUOTE = 40  # characters of a cell in a message
LARGEST_RADIANS = 2 * np.pi + 0.01  # a full turn, rounded up; a larger angle is in degrees

T = TypeVar("T")


class Noted(NamedTuple, Generic[T]):
    """A value, and a sentence for each assumption behind it."""

    value: T
    notes: Sequence[str] = ()


def each_once(notes: Iterable[str]) -> list[str]:
    """Return the notes in their order, without repeats."""
    return list(dict.fromkeys(notes))


class Span(NamedTuple):
    """The first and the last column of a set of moduli, and the column of its frequencies if it has one."""

    first: int
    last: int
    frequency: int | None


@dataclass(frozen=True, eq=False)
class Columns:
    """The columns of a table, each with its parsed heading.

    `given` says that the user named the columns, `notes` say what was assumed in naming them, and `doubt` is
    a sentence for a table that leaves open what they are. `conditions` are the columns that say how each
    point was measured. `alone` lists the parts, of "storage" and "loss", that may be read without the other,
    which is then zero.

    Three fields are filled in when sets of moduli are passed over. `passed` describes those sets, and
    `set_aside` says where they stand. `frequencies` keeps, for each remaining column of moduli, the column
    of frequencies that it had before.
    """

    table: Table
    headings: tuple[Heading, ...]
    given: bool = False
    notes: tuple[str, ...] = ()
    passed: tuple[str, ...] = ()
    frequencies: Mapping[int, int | None] = field(default_factory=dict)
    alone: tuple[str, ...] = ()
    doubt: str = ""
    conditions: Mapping[int, Condition] = field(default_factory=dict)
    set_aside: tuple[Span, ...] = ()
    _found: dict[tuple[str, ...], list[int]] = field(default_factory=dict, init=False)
    _words: dict[int, list[str]] = field(default_factory=dict, init=False)

    def find(self, *quantities: str) -> list[int]:
        """Return the columns that hold any of these quantities."""
        if quantities not in self._found:
            self._found[quantities] = [i for i, h in enumerate(self.headings) if h.quantity in quantities]
        return self._found[quantities].copy()

    def panel(self, column: int) -> range:
        """Return the columns around this one, up to an empty column on either side."""
        return self._panels[column]

    def length(self, column: int) -> int:
        """Count the rows down to the last number of a column."""
        return int(np.flatnonzero(~np.isnan(self.table.numbers(column))).max(initial=-1)) + 1

    @cached_property
    def repeats_a_part(self) -> bool:
        """Whether some part of a modulus has several columns."""
        parts = [(found.quantity, found.part) for found in self.headings if found.part]
        return len(set(parts)) < len(parts)

    @cached_property
    def _panels(self) -> list[range]:
        panels: list[range] = []
        for _, members in groupby(range(len(self.headings)), self._is_gap):
            count = len(list(members))
            panels += [range(len(panels), len(panels) + count)] * count
        return panels

    def _is_gap(self, column: int) -> bool:
        """Whether a column separates two blocks: it has no name, and at most a few stray numbers."""
        if self.headings[column].text.strip("-_=| "):
            return False
        return bool(np.count_nonzero(~np.isnan(self.table.numbers(column))) <= _MOST_STRAY_NUMBERS)

    def values(self, column: int) -> Noted[Floats]:
        """Return a column in rad/s, Pa, Pa·s, rad or s, or as a fraction."""
        table, found = self.table, self.headings[column]
        numbers, notes = table.numbers(column), list(table.number_notes(column))
        if table.sheet.spaced:  # with a cell too few or too many, any of the others may have moved
            numbers = np.where(table.widths == self._spaced_width(), numbers, np.nan)
        values, unit_notes = self._scaled(column, numbers)
        if found.negated:
            values = -values
            notes.append(f"“{found.text}” is read with its sign reversed.")
        return Noted(values, [*notes, *unit_notes])

    def temperatures(self, column: int) -> Floats:
        """Return a column of temperatures in its own unit, with NaN for a code such as -999."""
        numbers = self.table.numbers(column)
        is_possible = (numbers > _COLDEST) & (numbers < HOTTEST) & ~self.table.percentages(column)
        return np.where(is_possible, numbers, np.nan)

    def words(self, column: int) -> list[str]:
        """Return a column of names with one for every row, and with runs of spaces made single."""
        if column not in self._words:
            words = [" ".join(text_of(cell).split()) for cell in self.table.cells(column)]
            if self.headings[column].text.lower().startswith("seg"):  # RheoWin writes segment|point
                words = [f"segment {word.partition('|')[0]}" if word else "" for word in words]
            self._words[column] = spread(words)
        return self._words[column]

    def check_widths(self) -> None:
        """Refuse rows whose cells cannot be matched to the names."""
        table = self.table
        if not table.sheet.is_text:  # a workbook's cells cannot slip
            return
        named = len(table.header.headings)
        by_own_names = named > 0 and not self.given
        if table.sheet.spaced:
            if by_own_names and named not in (table.width, table.widths.max()):
                raise ColumnsError(
                    f"{table.place} has {named} names above {table.width} columns of numbers. {ASSIGN}"
                )
            return
        allowed = max(len(self.headings), named)
        if not by_own_names:
            allowed = max(allowed, table.width)
        wide = np.flatnonzero(table.widths > allowed)
        if wide.size:  # what follows an empty cell is a remark in the margin
            after = table.cells(allowed)
            wide = wide[[after[i] != "" for i in wide]]
        if wide.size and not (self.given and table.sheet.delimiter != ","):
            raise ColumnsError(
                f"in {table.where_rows(wide[:1])} there are {table.widths[wide[0]]} cells for "
                f"{allowed} columns. Name every column, and do not use commas both in and between numbers."
            )

    def incomplete_notes(self, lines: Collection[int]) -> list[str]:
        """Return a note on the lines that lack a number, if there are any."""
        if len(lines) == 0:
            return []
        return [f"Left out for an empty cell, or one that is no number: {self.table.where(lines)}."]

    def without_numbers(self, needed: list[int]) -> str:
        """Explain why no row has a number in all of these columns."""
        for column in needed:
            if np.isnan(self.table.numbers(column)).all():
                cell = next(filter(None, map(text_of, self.table.cells(column))), "")[:_LONGEST_QUOTE]
                fault = f"holds text such as “{cell}”" if cell else "is empty"
                return f"“{self.headings[column].text}” below {self.table.place} {fault}"
        names = ", ".join(f"“{self.headings[column].text}”" for column in needed)
        return f"the table from {self.table.place} has no complete row, with a number under each of {names}"

    def _scaled(self, column: int, numbers: Floats) -> Noted[Floats]:
        """Apply the unit of a column. A cell such as 5% keeps its own, and is only allowed for a ratio."""
        found, percentages = self.headings[column], self.table.percentages(column)
        if not percentages.any():
            factor, notes = _unit_factor(found, numbers, self.headings, self.table)
            return Noted(numbers * factor, notes)
        if found.dimension != "strain":
            where = self.table.where_rows(np.flatnonzero(percentages))
            factor, notes = _unit_factor(found, numbers, self.headings, self.table)
            note = f"“{found.text}” cannot be a percentage, so its cells in {where} are not used."
            return Noted(np.where(percentages, np.nan, numbers * factor), [*notes, note])
        plain = np.where(percentages, np.nan, numbers)
        if np.isnan(plain).all():
            return Noted(numbers)
        factor, notes = _unit_factor(found, plain, self.headings, self.table)
        where = self.table.where_rows(np.flatnonzero(~np.isnan(plain)))
        note = f"“{found.text}” has percentages, but plain numbers in {where}. Those take the heading's unit."
        return Noted(np.where(percentages, numbers, numbers * factor), [*notes, note])

    def _spaced_width(self) -> int:
        named = len(self.table.header.headings)
        return named if named == self.table.widths.max() else self.table.width


def _unit_factor(
    found: Heading, numbers: Floats, headings: tuple[Heading, ...], table: Table
) -> Noted[float]:
    """Return the factor to SI units for the column `found`, with a note if its unit has to be assumed."""
    units = UNITS[found.dimension]
    if found.unit == "1/s" and found.quantity != "omega":
        unit = "Hz" if found.quantity == "f" else "rad/s"
        return Noted(
            units[unit].factor, [f"The unit of “{found.text}” could be Hz or rad/s; {unit} is assumed."]
        )
    if found.factor:
        return Noted(found.factor)
    if not units:
        return Noted(1.0)
    if found.unit == "mpa" and "MPa" in units:
        note = (
            f"The unit of “{found.text}” could be mPa or MPa; MPa is assumed. "
            "If it is mPa, write that in the file, or mark the cells with that unit."
        )
        return Noted(units["MPa"].factor, [note])
    if found.unit:
        raise ColumnsError(
            f"in {table.place}, the unit of “{found.text}” is not known. Use {', '.join(units)}. "
            f"If it is one of these, give it with the cells. {ASSIGN}"
        )
    if other := _scaled_partner(found, headings):
        raise ColumnsError(
            f"in {table.place}, “{other.text}” has a unit but “{found.text}” has none. State both, "
            f"in the file or with the cells. {ASSIGN}"
        )
    unit = _usual_unit(found, numbers)
    if found.quantity in ("strain_min", "strain_max"):
        return Noted(units[unit].factor)
    shown = "a fraction, not %," if unit == "1" else unit
    return Noted(units[unit].factor, [f"“{found.text}” states no unit; {shown} is assumed."])


def _scaled_partner(found: Heading, headings: tuple[Heading, ...]) -> Heading | None:
    """Find another part of the same modulus in a unit such as kPa, which may be meant for both."""
    if not found.part:
        return None
    modulus = (found.quantity, found.dimension, found.label)
    partners = (h for h in headings if (h.quantity, h.dimension, h.label) == modulus)
    return next((h for h in partners if h.factor not in (None, 1)), None)


def _usual_unit(found: Heading, numbers: Floats) -> str:
    if found.quantity == "f":
        return "Hz"
    if found.quantity == "intensity" and found.part == "ratio" and (numbers > 1).any():
        return "%"  # no third harmonic is larger than the first
    if found.dimension == "strain":
        return "1"
    if found.dimension == "angle" and not (np.abs(numbers) > LARGEST_RADIANS).any():
        return "rad"
    return next(iter(UNITS[found.dimension]))
