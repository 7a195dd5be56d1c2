"""Reading how each point was measured: its temperature, strain, stress, time and raw phase.

Nothing here raises an error. A value or a unit that cannot be used gives a note, and the sweep is kept.
"""

import re
from bisect import bisect_right
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from napari_smel.core.data.arrays import Floats, Indices
from napari_smel.core.data.sweep import ABSOLUTE_ZERO
from napari_smel.io.cells.sheet import text_of
from napari_smel.io.columns.blocks import Layout
from napari_smel.io.columns.quantities import LARGEST_RADIANS, Columns, Noted, Span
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
            if cell and quantity == "temperature" and (stated := temperature_in_name(cell)):  # as in "25 °C"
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


def conditions_of_layouts(layouts: list[Layout]) -> dict[Layout, ConditionColumns]:
    """Share out the columns of conditions among all the layouts of one table."""
    if not layouts:
        return {}
    columns = layouts[0].columns
    spans = [Span(layout.first, layout.last, layout.frequency) for layout in layouts]
    owned = _share_out(columns, [*spans, *columns.set_aside])
    return {
        layout: ConditionColumns(
            columns,
            _without_steady_signals(_labelled(layout) | owned[span]),
            strain_is_fraction=layout.has("g33") or layout.has("g31"),
        )
        for layout, span in zip(layouts, spans, strict=True)
    }


def conditions_of_signals(columns: Columns, pairs: list[tuple[int, int]]) -> list[ConditionColumns]:
    """Share out the columns of conditions among waveforms, each a pair of strain and stress columns."""
    spans = [Span(min(pair), max(pair), None) for pair in pairs]
    owned = _share_out(columns, spans)
    return [ConditionColumns(columns, owned[span]) for span in spans]


def _without_steady_signals(found: dict[int, Condition]) -> dict[int, Condition]:
    """Drop the plain strain and stress if an instrument lists "Strain" beside "Oscillation strain"."""
    ranks = [{one.rank for one in found.values() if one.quantity == key} for key in _AMPLITUDES]
    if {0, 1} not in ranks:
        return found
    return {i: one for i, one in found.items() if one.quantity not in _AMPLITUDES or one.rank == 0}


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


def _share_out(columns: Columns, spans: list[Span]) -> dict[Span, dict[int, Condition]]:
    """Give each set of moduli the columns that describe it, and none of another set or another test."""
    owned: dict[Span, dict[int, Condition]] = {span: {} for span in spans}
    for panel, members in groupby(sorted(columns.conditions), columns.panel):
        conditions = {column: columns.conditions[column] for column in members}
        if inside := sorted((span for span in spans if span.first in panel), key=lambda span: span.first):
            owners = _owners(conditions, inside, panel)
        else:  # no moduli stand between these empty columns, but their frequencies may
            users = [span for span in spans if span.frequency is not None and span.frequency in panel]
            owners = dict.fromkeys(conditions, users)
        for column, own in owners.items():
            for span in own:
                owned[span][column] = conditions[column]
    return owned


def _owners(conditions: dict[int, Condition], spans: list[Span], panel: range) -> dict[int, list[Span]]:
    """Return the sets of moduli that each column describes, where no empty column separates them.

    A block is all the sets that share a column of frequencies. A set without frequencies is a block by
    itself. A column that comes once for each set, or once for each block, is dealt out in order.
    """
    by_frequency: dict[int, list[Span]] = {}
    for span in spans:
        by_frequency.setdefault(span.first if span.frequency is None else span.frequency, []).append(span)
    blocks = list(by_frequency.values())
    copies: dict[Condition, list[int]] = {}
    for column, condition in conditions.items():
        copies.setdefault(condition, []).append(column)
    owners: dict[int, list[Span]] = {}
    for same in copies.values():
        if len(same) == len(spans):
            owners |= {column: [span] for column, span in zip(same, spans, strict=True)}
        elif len(same) == len(blocks):
            owners |= dict(zip(same, blocks, strict=True))
        else:
            owners |= _by_position(same, blocks, panel, leftmost=min(conditions))
    return owners


def _by_position(
    which: list[int], blocks: list[list[Span]], panel: range, leftmost: int
) -> dict[int, list[Span]]:
    """Give each column to the block in which it stands. `leftmost` is the first column of any condition.

    Between two blocks, a column ends the left one if the blocks start with their frequencies. Otherwise
    it could be either's, and is left out.
    """
    places = [[i for span in block for i in span if i is not None and i in panel] for block in blocks]
    starts, stops = [min(own) for own in places], [max(own) for own in places]
    owners = {}
    for column in which:
        index = max(bisect_right(starts, column) - 1, 0)
        is_inside = column < stops[index] or index == len(blocks) - 1
        if is_inside or (leftmost > starts[0] and blocks[index + 1][0].frequency == starts[index + 1]):
            owners[column] = blocks[index]
    return owners
