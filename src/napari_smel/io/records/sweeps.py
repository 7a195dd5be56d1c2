"""Reading the frequency sweeps in a table: for each layout, for each sample, and for each group of rows."""

from dataclasses import dataclass, replace

import numpy as np

from napari_smel.core.data.arrays import MAX_POINTS, MIN_FREQUENCIES, Floats, Indices
from napari_smel.core.data.sweep import CONDITIONS
from napari_smel.core.errors import SmelError
from napari_smel.core.grouping.curves import runs_one_way
from napari_smel.core.grouping.places import joined
from napari_smel.core.grouping.repeats import AMPLITUDE_SWEEP, at_fixed_frequency
from napari_smel.io.cells.limits import MAX_SWEEP_ROWS, MAX_TABLES, check_limit
from napari_smel.io.columns.blocks import Layout, find_layouts
from napari_smel.io.columns.conditions import ConditionColumns, conditions_of_layouts
from napari_smel.io.columns.moduli import MissingPartError
from napari_smel.io.columns.quantities import Columns
from napari_smel.io.columns.swept import without_frequency
from napari_smel.io.records import splitting
from napari_smel.io.records.moduli_rows import ModuliRows, read_moduli_rows, text_notes
from napari_smel.io.records.outcome import NO_MODULI, Outcome
from napari_smel.io.records.provenance import cells_read, columns_read
from napari_smel.io.records.splitting import Group, by_the_numbers, by_what_is_written
from napari_smel.io.records.surroundings import read_origin
from napari_smel.io.tables.table import Table


@dataclass(frozen=True)
class _Moduli:
    """One layout after it is read: its numbers, the notes on them, and the columns that describe its rows."""

    layout: Layout
    points: ModuliRows
    notes: list[str]
    sample_columns: list[int]
    step_columns: list[int]
    temperature_column: int | None
    conditions: ConditionColumns


def read_sweeps(columns: Columns, *, beside_waveforms: bool = False) -> Outcome:
    """Read every frequency sweep in a table. `beside_waveforms` says that most rows hold no moduli."""
    table, found, layouts = columns.table, Outcome(), find_layouts(columns)
    if not beside_waveforms:
        check_limit(
            table.size, MAX_SWEEP_ROWS, f"rows of moduli in a table, and {MAX_POINTS:,} points in a sweep"
        )
    for layout, conditions in conditions_of_layouts(layouts).items():
        if layout.frequency is None:
            found.passed.append(without_frequency(columns))
            break
        try:
            moduli = _read_layout(layout, layout.frequency, layouts, conditions)
        except SmelError as error:
            first = columns.headings[min(layout.parts.values())].text
            if isinstance(error, MissingPartError) and _is_stray_column(layout, layouts):
                found.passed.append(f"the column “{first}” has no partner")
            else:
                found.refuse(f"“{first}”", error)
            continue
        if not moduli.points.arrays:
            continue
        own_columns = [layout.frequency, *layout.parts.values()]
        if not moduli.points.complete().any():
            found.passed.append(columns.without_numbers(own_columns))
        elif beside_waveforms or len(layouts) > 1:  # the other rows belong to its neighbours
            found.add(_sweeps_by_sample(moduli, _rows_with_numbers(table, own_columns)))
        else:
            found.add(_sweeps_by_sample(moduli, np.arange(table.size)))
    return found


def _read_layout(
    layout: Layout, frequency: int, layouts: list[Layout], conditions: ConditionColumns
) -> _Moduli:
    omega, omega_notes = layout.columns.values(frequency)
    points, point_notes = read_moduli_rows(layout, omega, frequency)
    return _Moduli(
        layout,
        points,
        notes=[*layout.columns.notes, *omega_notes, *point_notes],
        sample_columns=_label_columns(layout, layouts, "sample"),
        step_columns=_label_columns(layout, layouts, "step"),
        temperature_column=min(_label_columns(layout, layouts, "temperature"), default=None),
        conditions=conditions,
    )


def _label_columns(layout: Layout, layouts: list[Layout], quantity: str) -> list[int]:
    """Return the columns of a quantity. If every layout has its own, return only that of this layout."""
    found = layout.columns.find(quantity)
    if len(found) == len(layouts) and len({layout.columns.headings[i].text for i in found}) == 1:
        return [found[layouts.index(layout)]]
    return found


def _is_stray_column(layout: Layout, layouts: list[Layout]) -> bool:
    """Whether this is a single labelled column beside whole moduli."""
    return len(layout.parts) == 1 and bool(layout.label) and any(len(other.parts) > 1 for other in layouts)


def _rows_with_numbers(table: Table, columns: list[int]) -> Indices:
    return np.flatnonzero(~np.isnan([table.numbers(i) for i in columns]).all(axis=0))


def _sweeps_by_sample(moduli: _Moduli, rows: Indices) -> Outcome:
    columns, table = moduli.layout.columns, moduli.points.table
    found, complete, left_out = Outcome(), moduli.points.complete(), text_notes(table)
    for name, members, labels in splitting.by_text(
        columns, rows, moduli.sample_columns + moduli.step_columns
    ):
        usable, lost = members[complete[members]], members[~complete[members]]
        if not usable.size:
            found.passed.append(f"{_place(table, name, members)} {NO_MODULI}")
            continue
        notes = [*moduli.notes, *columns.incomplete_notes(table.lines[lost]), *left_out]
        try:
            of_sample = _sweeps_of_sample(moduli, Group(name, usable, labels), notes)
        except SmelError as error:
            found.refuse(_place(table, name, members), error)
            continue
        found.add(of_sample)
        if of_sample.sweeps:
            found.sample = name if moduli.sample_columns and not moduli.step_columns else ""
    return found


def _sweeps_of_sample(moduli: _Moduli, sample: Group, notes: list[str]) -> Outcome:
    """Read the frequency sweeps among the complete rows of one sample."""
    points, columns, found = moduli.points, moduli.layout.columns, Outcome()
    rows, found.passed = _oscillating_rows(points, sample)
    points.check_frequencies(rows)
    strain = _strain(columns, rows)
    if rows.size and "g33" not in points.arrays:
        rows, passed = _frequency_rows(points, strain, sample._replace(rows=rows), only_amplitude_sweeps=True)
        found.passed += passed
    if not rows.size:
        return found
    groups, written_notes = by_what_is_written(columns, points, rows, moduli.temperature_column)
    for group in (group.within(sample) for group in groups):
        kept, passed = _frequency_rows(points, strain, group)
        found.passed += passed
        if kept.size:
            parts, split_notes = by_the_numbers(points.omega, points.modulus, kept)
            for number, part in enumerate(parts, start=1):
                repeat = Group("", part, {"repeat": str(number)} if len(parts) > 1 else {})
                found.add(_sweep(moduli, repeat.within(group), [*notes, *written_notes, *split_notes]))
        check_limit(len(found.sweeps), MAX_TABLES, "sweeps")
    return found


def _sweep(moduli: _Moduli, group: Group, notes: list[str]) -> Outcome:
    """Make the sweep of one group of rows, or say why the group gives none."""
    points, found, (name, rows, labels) = moduli.points, Outcome(), group
    if (count := len(set(points.omega[rows].tolist()))) < MIN_FREQUENCIES:
        place = _place(points.table, name, rows)
        return Outcome(
            passed=[f"{place} has {count} frequencies, and a test needs at least {MIN_FREQUENCIES}"]
        )
    conditions = {key: moduli.conditions.read(key, rows) for key in CONDITIONS}
    origin, origin_notes = read_origin(moduli.conditions, rows, {"label": moduli.layout.label, **labels})
    notes = [*notes, *origin_notes, *(note for one in conditions.values() for note in one.notes)]
    arrays = {key: one.value for key, one in conditions.items()}
    try:
        sweep = points.sweep(rows, joined(moduli.layout.label, name), notes, arrays)
        used = columns_read(moduli.layout, sweep.moduli)
        cells = cells_read(moduli.layout, used, rows)
        sweep = sweep.described(column_doubt=moduli.layout.columns.doubt, cells=cells)
        found.sweeps.append((sweep, replace(origin, rows=rows, columns=used)))
    except SmelError as error:
        found.refuse(_place(points.table, name, rows), error)
    return found


def _oscillating_rows(points: ModuliRows, group: Group) -> tuple[Indices, list[str]]:
    """Drop the rests and the steady shear, which instruments write as a frequency of 0.

    A single 0 beside a modulus may be a typing error. It is kept here, so that it is reported later.
    """
    name, rows, _ = group
    still = points.omega[rows] == 0
    if still.sum() <= 1 and points.modulus[rows[still]].all():
        return rows, []
    where = points.table.where_rows(rows[still])
    return rows[~still], [f"{f'“{name}” ({where})' if name else where}, where the frequency is 0"]


def _strain(columns: Columns, rows: Indices) -> Floats | None:
    """Return the first column of strain amplitudes that has a number in all of these rows."""
    strains = (columns.table.numbers(i) for i in columns.find("amplitude") + columns.find("strain"))
    return next((values for values in strains if not np.isnan(values[rows]).any()), None)


def _frequency_rows(
    points: ModuliRows, strain: Floats | None, group: Group, *, only_amplitude_sweeps: bool = False
) -> tuple[Indices, list[str]]:
    """Drop the stretches at a fixed frequency. Return the other rows, and a description of each stretch."""
    name, rows, _ = group
    omega, keep, passed = points.omega[rows], np.ones(rows.size, dtype=bool), list[str]()
    if runs_one_way(omega) and np.ptp(omega) > omega.min():
        return rows, []
    for stretch, kind in at_fixed_frequency(omega, None if strain is None else strain[rows]):
        if only_amplitude_sweeps and kind != AMPLITUDE_SWEEP:
            continue
        keep[stretch] = False
        place = _place(points.table, name, rows[stretch])
        passed.append(f"{place} is {kind} at {omega[stretch.start]:.3g} rad/s, not a frequency sweep")
    return rows[keep], passed


def _place(table: Table, name: str, rows: Indices) -> str:
    where = table.where_rows(rows[:1])
    return f"“{name}” (from {where})" if name else f"the table from {where}"
