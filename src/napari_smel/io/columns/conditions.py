"""Reading how each point was measured: its temperature, strain, stress, time and raw phase.

Nothing here raises an error. A value or a unit that cannot be used gives a note, and the sweep is kept.
"""

import re
from dataclasses import dataclass

import numpy as np

from napari_smel.core.data.arrays import Floats, Indices
from napari_smel.core.data.sweep import ABSOLUTE_ZERO
from napari_smel.io.cells.sheet import text_of
from napari_smel.io.columns.blocks import Layout
from napari_smel.io.columns.quantities import LARGEST_RADIANS, Columns, Noted
from napari_smel.io.vocabulary.conditions import SCALES, Condition, Scale, condition_of
from napari_smel.io.vocabulary.temperatures import HOTTEST, MAY_BE_KELVIN, temperature_in_name

_AMPLITUDES = ("strain", "stress")
_MOST_NEGATIVE = 1 / 4  # a column with a larger share of negative values is a signal, not an amplitude
# The open interval in which the values of each quantity lie.
_POSSIBLE = {
    "temperature": (ABSOLUTE_ZERO, HOTTEST),
    "strain": (0, np.inf),
    "stress": (0, np.inf),
    "time": (-np.inf, np.inf),
    "raw_phase": (-361, 361),
}
_EXAMPLE_UNITS = {
    "temperature": "(°C) or (K)",
    "strain": "(%) or (1)",
    "stress": "(Pa) or (kPa)",
    "time": "(s) or (min)",
    "raw_phase": "(deg) or (rad)",
}


@dataclass(frozen=True)
class ConditionColumns:
    """The columns of conditions that belong to one set of moduli.

    `strain_is_fraction` says that a strain without a unit is a fraction, as is the custom in MAOS.
    """

    columns: Columns
    found: dict[int, Condition]
    strain_is_fraction: bool = False

    @classmethod
    def of(cls, layout: Layout, layouts: list[Layout]) -> "ConditionColumns":
        """Choose the columns of `layout`, which is one of the `layouts` of its table."""
        found = _labelled(layout) | {
            column: condition
            for column, condition in layout.columns.conditions.items()
            if _belongs_to(layout, column, layouts)
        }
        # An instrument that lists "Strain" beside "Oscillation strain" means the steady part by the first.
        ranks = [{one.rank for one in found.values() if one.quantity == key} for key in _AMPLITUDES]
        if {0, 1} in ranks:
            amplitudes = {i: one for i, one in found.items() if one.quantity in _AMPLITUDES}
            found = {i: one for i, one in found.items() if i not in amplitudes or one.rank == 0}
        return cls(layout.columns, found, strain_is_fraction=layout.has("g33") or layout.has("g31"))

    @classmethod
    def of_signals(cls, columns: Columns, strain: int, pairs: list[tuple[int, int]]) -> "ConditionColumns":
        """Choose the columns of the waveform in the column `strain`, among `pairs` of strain and stress."""
        layouts = {
            pair[0]: Layout(columns, None, "", {("signal", str(i)): i for i in pair}) for pair in pairs
        }
        return cls.of(layouts[strain], list(layouts.values()))

    def read(self, quantity: str, rows: Indices) -> Noted[Floats | None]:
        """Read a quantity in some rows from its best column. The value is None if no column gives any."""
        options = [(i, found) for i, found in self.found.items() if found.quantity == quantity]
        first_notes: list[str] = []
        for column, condition in sorted(options, key=lambda one: (one[1].rank, one[1].scale is None)):
            values, notes = self._read_column(column, condition, rows)
            if values is not None:
                return Noted(values, notes)
            first_notes = first_notes or list(notes)
        return Noted(None, first_notes)

    def _read_column(self, column: int, condition: Condition, rows: Indices) -> Noted[Floats | None]:
        table, name, quantity = self.columns.table, self.columns.headings[column].text, condition.quantity
        numbers, percentages = table.numbers(column)[rows], table.percentages(column)[rows]
        values = np.where(percentages & (quantity == "strain"), numbers, np.nan)
        plain, notes = ~np.isnan(numbers) & ~percentages, list[str]()
        if plain.any():
            scale, unit_notes = self._scale(name, condition, numbers[plain])
            if scale is None:
                return Noted(None, unit_notes)
            values[plain] = numbers[plain] * scale.factor + scale.offset
            notes += [*table.number_notes(column), *unit_notes]
        if quantity in _AMPLITUDES and np.mean(values < 0) > _MOST_NEGATIVE:
            return Noted(
                None, [f"“{name}” is often negative, so it is not read as the {quantity} amplitude."]
            )
        lowest, highest = _POSSIBLE[quantity]
        values[~((lowest < values) & (values < highest))] = np.nan
        unusable = []
        for i in np.flatnonzero(np.isnan(values)):
            cell = text_of(table.cells(column)[rows[i]])
            if quantity == "temperature" and (stated := temperature_in_name(cell)):  # such as "25 °C"
                values[i] = stated.celsius
            elif cell:
                unusable.append(i)
        if unusable:
            where, what = table.where_rows(rows[unusable]), quantity.replace("_", " ")
            notes.append(f"“{name}” holds no usable {what} in {where}. The moduli there are kept.")
        return Noted(None if np.isnan(values).all() else values, notes)

    def _scale(self, name: str, condition: Condition, numbers: Floats) -> Noted[Scale | None]:
        """Return the scale of a column. One without a unit gets the usual one, unless two are as likely."""
        quantity = condition.quantity
        remedy = f"so the column is not used. Write a unit such as {_EXAMPLE_UNITS[quantity]} after its name."
        if condition.scale:
            return Noted(condition.scale)
        if condition.unit:
            return Noted(None, [f"The unit of “{name}” is not known, {remedy}"])
        is_open = quantity == "temperature" and np.median(numbers) >= MAY_BE_KELVIN
        if is_open or (quantity == "strain" and not self.strain_is_fraction):
            return Noted(None, [f"“{name}” states no unit, {remedy}"])
        if quantity == "raw_phase" and np.abs(numbers).max() <= LARGEST_RADIANS:
            return Noted(SCALES["raw_phase"][1], [f"“{name}” states no unit; rad is assumed."])
        usual = {"temperature": "°C", "strain": "a fraction, not %,", "stress": "Pa", "time": "s"}
        return Noted(Scale(""), [f"“{name}” states no unit; {usual.get(quantity, 'deg')} is assumed."])


def _labelled(layout: Layout) -> dict[int, Condition]:
    """Return the columns that repeat the label of the moduli, as "Strain A (%)" does beside "G' A"."""
    headings = layout.columns.headings
    label = headings[layout.first].label
    if not label or layout.columns.given:
        return {}
    word = re.compile(rf"[(\[]{re.escape(label)}[)\]]|(?<![^\W_]){re.escape(label)}(?![^\W_])")
    found = {
        column: condition_of(word.sub("", heading.text, count=1).strip(" _,"))
        for column, heading in enumerate(headings)
        if label in heading.text and not heading.part and word.search(heading.text)
    }
    return {column: condition for column, condition in found.items() if condition}


def _belongs_to(layout: Layout, column: int, layouts: list[Layout]) -> bool:
    """Whether a column describes this set of moduli, and not another set or another test beside it."""
    columns = layout.columns
    panel = columns.panel(column)
    sets = [(one.first, one.last, one.frequency) for one in layouts] + list(columns.set_aside)
    sets = sorted((one for one in sets if one[0] in panel), key=lambda one: one[0])
    own = (layout.first, layout.last, layout.frequency)
    if own not in sets:  # an empty column lies between them
        return not sets and layout.frequency in panel
    copies = [i for i in columns.conditions if i in panel and _same_name(columns, i, column)]
    if len(copies) == len(sets):
        return copies.index(column) == sets.index(own)
    # A block is the sets that share a column of frequencies. A set without frequencies is a block by itself.
    blocks: dict[int, list[int]] = {}
    for first, last, frequency in sets:
        key = first if frequency is None else frequency
        blocks.setdefault(key, []).extend(i for i in (first, last, key) if i in panel)
    keys = list(blocks)
    place = keys.index(layout.first if layout.frequency is None else layout.frequency)
    if len(copies) == len(blocks):
        return copies.index(column) == place
    start, stop = min(blocks[keys[place]]), max(blocks[keys[place]])
    if column < start:
        return place == 0
    if column < stop or place == len(keys) - 1:
        return True
    # Between two blocks, a column ends the left one if blocks start with their frequencies.
    following = keys[place + 1]
    starts_with_frequency = following == min(blocks[following]) and not columns.headings[following].part
    has_frequency = any(frequency == following for *_, frequency in sets)
    is_led = any(i in panel and i < min(blocks[keys[0]]) for i in columns.conditions)
    return column < following and starts_with_frequency and has_frequency and not is_led


def _same_name(columns: Columns, one: int, other: int) -> bool:
    return columns.conditions[one] == columns.conditions[other]
