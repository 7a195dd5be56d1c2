"""The meaning of each column of a table, and its numbers in rad/s and Pa."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from napari_smel.core.arrays import Floats
from napari_smel.core.errors import ColumnsError
from napari_smel.io.cells.sheet import spread, text_of
from napari_smel.io.tables.table import Table
from napari_smel.io.vocabulary.heading import FAMILIES, FREQUENCIES, Heading, heading, unit_in
from napari_smel.io.vocabulary.spellings import UNITS

ASSIGN = """Use Open ▸ Assign columns in the dock, or --columns or columns=, as in "omega,G33',G33''"."""


def parse_columns(columns: str | Sequence[str]) -> tuple[Heading, ...]:
    """The user's names for the columns, from the left. An empty name or "-" skips one."""
    names = columns.split(",") if isinstance(columns, str) else columns
    headings = tuple(heading("" if name is None else str(name).strip()) for name in names)
    for found in headings:
        if not found.quantity and found.text.lower() not in ("", "-", "_", "skip", "ignore"):
            raise ColumnsError(
                f"the column name “{found.text}” is not known. Use names such as omega, f (Hz), G33', G33'', "
                "G31', G', G'', sample, time, strain or stress, and - for a column to skip."
            )
    return headings


class Columns:
    """A table with a meaning for each column. `notes` gathers what has been assumed so far."""

    def __init__(self, table: Table, given: tuple[Heading, ...] | None = None) -> None:
        self.table, self.notes, self.given = table, list[str](), given is not None
        self._words: dict[int, list[str]] = {}
        own = table.header.headings
        if given is not None:
            if len(given) > (width := max(int(table.widths.max()), len(own))):
                raise ColumnsError(f"{table.place} has {width} columns, but {len(given)} are named. {ASSIGN}")
            aligned = own if len(own) == table.width or not table.sheet.spaced else ()
            own = tuple(
                self._with_unit(h, aligned[i].text if i < len(aligned) else "") for i, h in enumerate(given)
            )
            # Naming the moduli anew must not lose the exclusions of a saved sweep.
            own += tuple(h if h.quantity == "excluded" else Heading(h.text) for h in aligned[len(own) :])
        self.headings = _with_labels(own, table.header.labels)
        if not self.given and self.find(*FAMILIES) and not self.find(*FREQUENCIES):
            self._find_frequency_by_unit()

    def find(self, *quantities: str) -> list[int]:
        """The columns of these quantities."""
        return [i for i, found in enumerate(self.headings) if found.quantity in quantities]

    def check_widths(self) -> None:
        """Refuse rows whose cells cannot be matched to the names."""
        table = self.table
        named = len(table.header.headings)
        if table.sheet.spaced and named and not self.given and named not in (table.width, table.widths.max()):
            raise ColumnsError(
                f"{table.place} has {named} names above {table.width} columns of numbers. {ASSIGN}"
            )
        allowed = max(len(self.headings), table.width if self.given or not named else 0, named)
        if (wide := np.flatnonzero(table.widths > allowed)).size and not table.sheet.spaced:
            raise ColumnsError(
                f"in {table.where(table.lines[wide[:1]])} there are {table.widths[wide[0]]} cells for "
                f"{allowed} columns. Name every column, and do not use commas both in and between numbers."
            )

    def values(self, column: int) -> Floats:
        """A column in rad/s, Pa, Pa·s, rad, s or as a fraction."""
        found, (numbers, notes) = self.headings[column], self.table.numbers(column)
        self.note(*notes)
        if self.table.sheet.spaced:  # with a cell too few or too many, any of the others may have moved
            numbers = np.where(self.table.widths == self._spaced_width(), numbers, np.nan)
        if found.negated:
            self.note(f"“{found.text}” is read with its sign reversed.")
        return numbers * (self._factor(found, numbers) * (-1 if found.negated else 1))

    def words(self, column: int) -> list[str]:
        """A column of names, with one for every row."""
        if column not in self._words:
            words = [text_of(cell) for cell in self.table.cells(column)]
            if self.headings[column].text.lower().startswith("seg"):  # RheoWin writes segment|point
                words = [word and f"segment {word.partition('|')[0]}" for word in words]
            self._words[column] = spread(words)
        return self._words[column]

    def note_incomplete(self, lines: Collection[int]) -> None:
        """Record the lines, if any, that lack a number."""
        if len(lines):
            self.note(f"Left out for an empty cell, or one that is no number: {self.table.where(lines)}.")

    def note(self, *notes: str) -> None:
        """Record an assumption, once."""
        self.notes += [note for note in notes if note not in self.notes]

    def without_numbers(self, needed: list[int]) -> str:
        """Why no row has a number in all of these columns."""
        for column in needed:
            if np.isnan(self.table.numbers(column)[0]).all():
                cell = str(self.table.cells(column)[0])[:40]
                return f"“{self.headings[column].text}” below {self.table.place} " + (
                    f"holds text such as “{cell}”" if cell else "is empty"
                )
        return f"the table from {self.table.place} has no complete row"

    def _find_frequency_by_unit(self) -> None:
        """A code page without Greek letters leaves "? (rad/s)" of ω."""
        units = {
            i: unit_in(h.text, "frequency")
            for i, h in enumerate(self.headings)
            if not re.match(r"[A-Za-z]{2}", h.text)
        }
        if len(found := [i for i, unit in units.items() if unit in ("rad/s", "Hz")]) == 1:
            text, unit = self.headings[found[0]].text, units[found[0]]
            frequency = replace(heading(f"frequency ({unit})"), text=text)
            self.headings = (*self.headings[: found[0]], frequency, *self.headings[found[0] + 1 :])
            self.note(f"“{text}” is read as the frequency.")

    def _spaced_width(self) -> int:
        named = len(self.table.header.headings)
        return named if named == self.table.widths.max() else self.table.width

    def _with_unit(self, given: Heading, written: str) -> Heading:
        """A name given without a unit takes the one that the file states."""
        unit = unit_in(written, given.dimension) if given.quantity and not given.unit else ""
        return replace(given, unit=unit, factor=UNITS[given.dimension][unit][1]) if unit else given

    def _factor(self, found: Heading, numbers: Floats) -> float:
        units = UNITS[found.dimension]
        if found.unit == "1/s" and found.quantity != "omega":
            unit = "Hz" if found.quantity == "f" else "rad/s"
            self.note(f"The unit of “{found.text}” could be Hz or rad/s; {unit} is assumed.")
            return units[unit][1]
        if found.factor or not units:
            return found.factor or 1.0
        if found.unit:
            raise ColumnsError(
                f"in {self.table.place}, the unit of “{found.text}” is not known. Use {', '.join(units)}."
            )
        siblings = [
            h
            for h in self.headings
            if found.part
            and (h.quantity, h.dimension, h.label) == (found.quantity, found.dimension, found.label)
        ]
        if other := next((h for h in siblings if h.factor not in (None, 1)), None):
            raise ColumnsError(
                f"in {self.table.place}, “{other.text}” has a unit but “{found.text}” has none. State both."
            )
        unit = next(iter(units))
        if found.quantity == "f":
            unit = "Hz"
        elif found.dimension == "strain":
            unit = "1"
        elif found.dimension == "angle" and not (np.abs(numbers) > 2 * np.pi + 0.01).any():
            unit = "rad"
        if found.quantity not in ("strain_min", "strain_max"):
            self.note(
                f"“{found.text}” states no unit; {'a fraction, not %,' if unit == '1' else unit} is assumed."
            )
        return units[unit][1]


def _with_labels(headings: tuple[Heading, ...], labels: tuple[str, ...]) -> tuple[Heading, ...]:
    """Tell the repeats of a modulus apart, by brackets that hold no unit or by the row above."""
    counts = Counter((h.quantity, h.part, h.label) for h in headings if h.part)
    if max(counts.values(), default=0) < 2:
        return headings
    labelled = []
    for i, found in enumerate(headings):
        if (
            found.unit
            and not found.factor
            and not found.label
            and len({h.unit for h in headings if h.part and not h.factor}) > 1
        ):
            found = replace(found, label=found.unit, unit="")
        elif found.part and not found.label and labels:
            found = replace(found, label=labels[min(i, len(labels) - 1)])
        labelled.append(found)
    return tuple(labelled)
