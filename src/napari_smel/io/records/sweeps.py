"""From the named columns of a table to frequency sweeps: by layout, then by sample, then by what varies."""

from dataclasses import dataclass, field

import numpy as np

from napari_smel.core.arrays import MAX_POINTS, MIN_FREQUENCIES, Floats, Indices
from napari_smel.core.sweep import Sweep
from napari_smel.io.cells.limits import MAX_SWEEP_ROWS, check_limit
from napari_smel.io.columns.blocks import Layout, find_layouts
from napari_smel.io.columns.moduli import MissingPartError
from napari_smel.io.columns.notes import Noted
from napari_smel.io.columns.quantities import Columns
from napari_smel.io.records import splitting
from napari_smel.io.records.naming import joined
from napari_smel.io.records.other_sweeps import AMPLITUDE_SWEEP, at_fixed_frequency, without_frequency
from napari_smel.io.records.points import Points, check_frequencies, read_points, text_notes
from napari_smel.io.records.splitting import Group
from napari_smel.io.tables.table import Table


@dataclass
class Harvest:
    """What some rows gave. A sweep is named by what sets it apart; `passed` says what the rest is.

    `sample` is the last name in a sample column, and None if no rows were looked at.
    """

    sweeps: list[Sweep] = field(default_factory=list)
    passed: list[str] = field(default_factory=list)
    sample: str | None = None

    def add(self, other: "Harvest") -> None:
        """Take in what another part of the table gave."""
        self.sweeps += other.sweeps
        self.passed += other.passed
        if other.sample is not None:
            self.sample = other.sample


@dataclass(frozen=True)
class _Moduli:
    """One layout once it is read: its points, the notes on them, and the columns that label them."""

    layout: Layout
    points: Points
    notes: list[str]
    sample_columns: list[int]
    step_columns: list[int]
    temperature_column: int | None


def read_sweeps(columns: Columns, *, beside_waveforms: bool = False) -> Harvest:
    """Every frequency sweep in a table."""
    table, found, layouts = columns.table, Harvest(), find_layouts(columns)
    if not beside_waveforms:
        check_limit(
            table.size, MAX_SWEEP_ROWS, f"rows of moduli in a table, and {MAX_POINTS:,} points in a sweep"
        )
    for layout in layouts:
        if layout.frequency is None:
            found.passed.append(without_frequency(columns))
            break
        try:
            moduli = _read_layout(layout, layout.frequency, layouts)
        except MissingPartError:
            if not _is_stray_column(layout, layouts):
                raise
            (column,) = layout.parts.values()
            found.passed.append(f"the column “{columns.headings[column].text}” has no partner")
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


def _read_layout(layout: Layout, frequency: int, layouts: list[Layout]) -> _Moduli:
    omega, omega_notes = layout.columns.values(frequency)
    points, point_notes = read_points(layout, omega)
    return _Moduli(
        layout,
        points,
        notes=[*layout.columns.notes, *omega_notes, *point_notes],
        sample_columns=_label_columns(layout, layouts, "sample"),
        step_columns=_label_columns(layout, layouts, "step"),
        temperature_column=min(_label_columns(layout, layouts, "temperature"), default=None),
    )


def _label_columns(layout: Layout, layouts: list[Layout], quantity: str) -> list[int]:
    """The columns of a quantity for one of the layouts: its own, if each has one."""
    found = layout.columns.find(quantity)
    if len(found) == len(layouts) and len({layout.columns.headings[i].text for i in found}) == 1:
        return [found[layouts.index(layout)]]
    return found


def _is_stray_column(layout: Layout, layouts: list[Layout]) -> bool:
    """Whether this is a single labelled column beside whole moduli."""
    return len(layout.parts) == 1 and bool(layout.label) and any(len(other.parts) > 1 for other in layouts)


def _rows_with_numbers(table: Table, columns: list[int]) -> Indices:
    return np.flatnonzero(~np.isnan([table.numbers(i) for i in columns]).all(axis=0))


def _sweeps_by_sample(moduli: _Moduli, rows: Indices) -> Harvest:
    columns, table = moduli.layout.columns, moduli.points.table
    found, complete = Harvest(), moduli.points.complete()
    for name, members in splitting.by_text(columns, rows, moduli.sample_columns + moduli.step_columns):
        usable, lost = members[complete[members]], members[~complete[members]]
        if not usable.size:
            found.passed.append(f"{_place(table, name, members)} has no moduli")
            continue
        check_frequencies(table, moduli.points.omega, usable)
        notes = [*moduli.notes, *columns.incomplete_notes(table.lines[lost]), *text_notes(table)]
        found.add(_sweeps_of_sample(moduli, name, usable, notes))
        found.sample = name if moduli.sample_columns and not moduli.step_columns else ""
    return found


def _sweeps_of_sample(moduli: _Moduli, sample: str, rows: Indices, notes: list[str]) -> Harvest:
    """The frequency sweeps among the complete rows of one sample."""
    points, found = moduli.points, Harvest()
    strain = _strain(moduli.layout.columns, rows)
    if "g33" not in points.arrays:
        rows, found.passed = _frequency_rows(points, strain, Group(sample, rows), only_amplitude_sweeps=True)
    if not rows.size:
        return found
    groups, drift_notes = _split(moduli, rows)
    candidates = []
    for title, members in groups:
        kept, passed = _frequency_rows(points, strain, Group(joined(sample, title), members))
        found.passed += passed
        if kept.size:
            candidates.append(Group(title, kept))
    for title, members in candidates:
        count = np.unique(points.omega[members]).size
        if count < MIN_FREQUENCIES:
            place = _place(points.table, joined(sample, title), members)
            found.passed.append(
                f"{place} has {count} frequencies, and a test needs at least {MIN_FREQUENCIES}"
            )
        else:
            name = joined(moduli.layout.label, sample, title)
            found.sweeps.append(points.sweep(members, name, [*notes, *drift_notes]))
    return found


def _strain(columns: Columns, rows: Indices) -> Floats | None:
    """The first column of strain amplitudes that has a number in all of these rows."""
    strains = (columns.table.numbers(i) for i in columns.find("amplitude") + columns.find("strain"))
    return next((values for values in strains if not np.isnan(values[rows]).any()), None)


def _split(moduli: _Moduli, rows: Indices) -> Noted[list[Group]]:
    """By temperature, then at breaks, then by any other column."""
    columns, omega = moduli.layout.columns, moduli.points.omega
    groups, notes = splitting.by_temperature(columns, rows, moduli.temperature_column, omega)
    for split in (splitting.by_break, splitting.by_any_column):
        groups = [
            Group(joined(group.name, part.name), part.rows)
            for group in groups
            for part in split(columns, group.rows, omega)
        ]
    return Noted(groups, notes)


def _frequency_rows(
    points: Points, strain: Floats | None, group: Group, *, only_amplitude_sweeps: bool = False
) -> tuple[Indices, list[str]]:
    """The rows without their stretches at a fixed frequency, and what each of those is."""
    name, rows = group
    omega, keep, passed = points.omega[rows], np.ones(rows.size, dtype=bool), []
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
