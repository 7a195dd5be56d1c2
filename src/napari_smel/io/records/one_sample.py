"""The sweeps among the rows of one sample, by every means of telling them apart in turn."""

from collections.abc import Callable

from napari_smel.core.data.arrays import Complexes, Floats, Indices
from napari_smel.io.columns.notes import Noted
from napari_smel.io.columns.quantities import Columns
from napari_smel.io.records.curves import is_master_curve, runs_one_way
from napari_smel.io.records.label_columns import by_labels
from napari_smel.io.records.points import Points
from napari_smel.io.records.repeats import by_restart, by_turn
from napari_smel.io.records.splitting import Group, by_break, by_temperature


def by_what_is_written(
    columns: Columns, points: Points, rows: Indices, temperature: int | None
) -> Noted[list[Group]]:
    """By temperature, then at breaks, then by any other columns. A master curve stays whole."""
    groups, notes = by_temperature(columns, rows, temperature, points.omega)
    if columns.table.breaks:
        groups = _divided(groups, lambda part: by_break(columns, part, points.omega))
    groups = _divided(groups, lambda part: by_labels(columns, part, points.omega, points.modulus))
    if len(groups) > 1 and is_master_curve(points.omega, points.modulus, [group.rows for group in groups]):
        note = f"{len(groups)} shifted segments lie on one curve, and are read as one master curve."
        return Noted([Group("", rows)], [note])
    return Noted(groups, notes)


def by_the_numbers(omega: Floats, modulus: Complexes, rows: Indices) -> Noted[list[Indices]]:
    """Where the frequencies start again, or else by the order of the repeats at each frequency."""
    if runs_one_way(omega[rows]):
        return Noted([rows])
    if len(parts := by_restart(omega[rows], modulus[rows])) > 1:
        note = f"The frequencies start again, so the rows are read as {len(parts)} sweeps."
    elif len(parts := by_turn(omega[rows], modulus[rows])) > 1:
        note = (
            f"The {len(parts)} rows at each frequency differ by far more than their noise, so they are "
            "read as separate sweeps, in their order. To be sure, add a sample column."
        )
    else:
        return Noted([rows])
    return Noted([rows[part] for part in parts], [note])


def _divided(groups: list[Group], split: Callable[[Indices], list[Group]]) -> list[Group]:
    return [part.within(group) for group in groups for part in split(group.rows)]
