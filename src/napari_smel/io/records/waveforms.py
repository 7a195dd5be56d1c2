"""Reading a table of strain and stress against time. Each waveform is reduced to one run."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from napari_smel.core.data.arrays import Floats, Indices
from napari_smel.core.errors import SmelError
from napari_smel.core.extraction.waveform import MIN_SAMPLES, Run, reduce_waveform
from napari_smel.core.grouping.places import joined
from napari_smel.core.grouping.steps import find_steps, is_one_sine
from napari_smel.io.columns.conditions import ConditionColumns, conditions_of_signals
from napari_smel.io.columns.frequencies import frequencies_from_viscosity, frequency_for
from napari_smel.io.columns.quantities import Columns, Noted
from napari_smel.io.records import splitting
from napari_smel.io.records.outcome import Outcome
from napari_smel.io.records.runs import (
    LARGEST,
    MOSTLY_EMPTY,
    Batch,
    check_sizes,
    frequency_in_title,
    title_above,
)
from napari_smel.io.records.surroundings import read_origin
from napari_smel.io.tables.table import Table
from napari_smel.io.vocabulary.names import FAMILIES, FREQUENCIES

_SPARSE = 1 / 8  # a column with at most this share of a signal's values sums up whole waveforms
_FEWEST_TO_OSCILLATE = 4  # values of strain
_TO_AND_FRO = 1.4  # the path of the strain over its range: 1 for a ramp, at least 1.5 for a cycle
_MOST_STARTS = 1 / 4  # if a larger share of the rows starts a waveform, they are out of order
_NEARLY_WHOLE = 0.01  # a record this close to a whole number of cycles is taken to be one

# Three columns without names are only a waveform if they leave no doubt.
_LONGEST_STEP = 4  # times the usual step in time
_MOST_DISTORTION = 0.1  # of the strain
_NEARLY_A_CYCLE = 5.8  # rad; one cycle lacks its last step


@dataclass(frozen=True)
class _Signals:
    """One pair of strain and stress in every row, with their times and frequencies if those are stated."""

    strain: Floats
    stress: Floats
    time: Floats | None
    omega: Floats | None

    def stated_frequency(self, rows: Indices) -> float | None:
        """Return the first frequency that is stated in these rows, if there is any."""
        if self.omega is None:
            return None
        stated = self.omega[rows][self.omega[rows] > 0]
        return float(stated[0]) if stated.size else None


def holds_waveforms(columns: Columns) -> bool:
    """Whether there are a stress and a strain that goes to and fro, in many more rows than have moduli."""
    pairs = _signal_columns(columns)
    if not pairs:
        return False
    strain_column, _ = pairs[0]
    strain = columns.table.numbers(strain_column)
    strain = strain[~np.isnan(strain)]
    if strain.size < _FEWEST_TO_OSCILLATE:
        return False
    if any(_filled(columns, i) > _SPARSE * strain.size for i in columns.find(*FAMILIES)):
        return False
    return bool(np.abs(np.diff(strain)).sum() > _TO_AND_FRO * np.ptp(strain))


def is_bare_waveform(time: Floats, strain: Floats, stress: Floats) -> bool:
    """Whether three columns without names are plainly time, strain and stress."""
    if time.size < MIN_SAMPLES or not np.all(np.abs([time, strain, stress]) < LARGEST):
        return False
    steps = np.diff(time)
    if steps.min() <= 0 or steps.max() > _LONGEST_STEP * np.median(steps):
        return False
    last = (find_steps(time, strain) or [slice(None)])[-1]
    try:
        run = reduce_waveform(time[last], strain[last], stress[last])
    except SmelError:
        return False
    return run.distortion < _MOST_DISTORTION and run.omega * float(np.ptp(time)) > _NEARLY_A_CYCLE


def read_waveforms(columns: Columns) -> Outcome:
    """Reduce each stretch of oscillating strain and stress to a run."""
    found, pairs = Outcome(), _signal_columns(columns)
    for (strain, stress), conditions in zip(pairs, conditions_of_signals(columns, pairs), strict=True):
        found.add(_runs_of(columns, strain, stress, conditions))
    return found.with_losses_as_notes()


def _filled(columns: Columns, column: int) -> int:
    return int(np.count_nonzero(~np.isnan(columns.table.numbers(column))))


def _signal_columns(columns: Columns) -> list[tuple[int, int]]:
    """Return the pairs of strain and stress columns that have a value in most rows."""
    return list(zip(_dense(columns, "strain"), _dense(columns, "stress"), strict=False))


def _dense(columns: Columns, quantity: str) -> list[int]:
    found = columns.find(quantity)
    if len(found) <= 1:
        return found
    fullest = max(_filled(columns, i) for i in found)
    return [i for i in found if _filled(columns, i) > _SPARSE * fullest]


def _runs_of(
    columns: Columns, strain_column: int, stress_column: int, conditions: ConditionColumns
) -> Outcome:
    table = columns.table
    signals, notes = _read_signals(columns, strain_column, stress_column)
    needed = [array for array in (signals.strain, signals.stress, signals.time) if array is not None]
    complete = ~np.isnan(sum(needed))
    empty = np.isnan(signals.strain) & np.isnan(signals.stress)
    found = Outcome(
        notes=[*notes, *columns.incomplete_notes([*table.lines[~complete & ~empty], *table.skipped])]
    )

    rows = np.flatnonzero(complete)
    times_unreadable = signals.time is None and signals.omega is None and columns.find("time")
    if not rows.size or times_unreadable:
        found.passed.append(columns.without_numbers([*columns.find("time"), strain_column, stress_column]))
        return found
    check_sizes(table, *(array[rows] for array in needed))
    for sample, members, sample_labels in splitting.by_text(columns, rows, columns.find("sample")):
        for step, piece, labels in _pieces(columns, members, signals.time):
            origin, origin_notes = read_origin(conditions, piece, {**sample_labels, **labels})
            found.notes += origin_notes
            title = joined(title_above(table, piece[0]), step)
            found.add(_reduce(table, signals, piece, Batch.of([], table, sample, title, origin)))
    return found


def _read_signals(columns: Columns, strain_column: int, stress_column: int) -> Noted[_Signals]:
    strain, stress = columns.values(strain_column), columns.values(stress_column)
    notes = [*strain.notes, *stress.notes]
    time = omega = None
    samples = np.count_nonzero(~np.isnan(strain.value + stress.value))
    if clocks := [i for i in columns.find("time") if _filled(columns, i) > samples / 2]:
        to_the_left = [i for i in clocks if i < strain_column]
        time, time_notes = columns.values(max(to_the_left) if to_the_left else min(clocks))
        notes += time_notes
    column = frequency_for(columns, strain_column)
    # The strain shows its own frequency, which is better than one whose unit has to be assumed.
    if column is not None and (time is None or columns.headings[column].factor):
        omega, omega_notes = columns.values(column)
        notes += omega_notes
    elif time is None and not frequency_in_title(columns.table).value:
        implied = frequencies_from_viscosity(columns)
        if implied:
            omega = implied.value
            notes += implied.notes
    return Noted(_Signals(strain.value, stress.value, time, omega), notes)


def _pieces(columns: Columns, rows: Indices, time: Floats | None) -> list[splitting.Group]:
    """Split the rows into records: where time starts again, at breaks, and where settings are stated anew."""
    table = columns.table
    starts = np.zeros(rows.size, dtype=bool)
    if time is not None:
        starts[1:] = time[rows[1:]] < time[rows[:-1]]
    starts[_starts_at_breaks(table, rows)] = True
    for column in columns.find(*FREQUENCIES, "amplitude", "linear"):
        starts[_starts_at_settings(table.numbers(column)[rows])] = True
    if np.count_nonzero(starts) > _MOST_STARTS * rows.size:
        raise SmelError(f"time does not rise in the table from {table.place}. Sort its rows by time.")
    edges = [0, *np.flatnonzero(starts[1:]) + 1, rows.size]
    pieces = [rows[start:stop] for start, stop in pairwise(edges) if stop > start]
    return [step for piece in pieces for step in splitting.by_text(columns, piece, columns.find("step"))]


def _starts_at_breaks(table: Table, rows: Indices) -> Indices:
    """Return the breaks that have room for a waveform on both sides.

    The others are gaps within a waveform.
    """
    if not 0 < len(table.breaks) < rows.size / MIN_SAMPLES:
        return np.arange(0)
    cuts = np.searchsorted(rows, [cut.index for cut in table.breaks if cut.blank or cut.title])
    room = np.diff([0, *cuts, rows.size]) >= 2 * MIN_SAMPLES
    return cuts[room[:-1] & room[1:]]


def _starts_at_settings(values: Floats) -> Indices:
    """Return the rows where a setting is stated anew or changes, unless that is too often for a setting."""
    if np.isnan(values).mean() > MOSTLY_EMPTY:
        changes = np.flatnonzero(~np.isnan(values))
    else:
        changes = np.flatnonzero(np.abs(np.diff(values)) > 0) + 1
    return changes if changes.size <= values.size / MIN_SAMPLES else np.arange(0)


def _reduce(table: Table, signals: _Signals, rows: Indices, batch: Batch) -> Outcome:
    """Fill an empty batch with the run of each step of one record, or say why it gives none."""
    found, runs = Outcome(), []
    omega = signals.stated_frequency(rows)
    if signals.time is None and omega is None:
        omega, title_notes = frequency_in_title(table)
        found.notes += title_notes
    if signals.time is None and omega:
        found.notes.append(
            "There is no time column, so the samples of a waveform are taken to be evenly spaced."
        )
    whole = _attempt(signals, rows, omega, is_step=False)
    steps = _steps(signals, rows, whole)
    if steps:
        found.notes.append(
            f"The record from {table.where_rows(rows[:1])} is split into {len(steps)} steps of steady "
            "amplitude and frequency. The samples around each change are not used."
        )
    results = [(step, _attempt(signals, step, omega, is_step=True)) for step in steps] or [(rows, whole)]
    for part, result in results:
        if isinstance(result, Run):
            runs.append(result)
        else:
            found.passed.append(f"the waveform from {table.where_rows(part[:1])} is not used: {result}")
    if runs:
        found.batches.append(replace(batch, runs=runs))
    return found


def _steps(signals: _Signals, rows: Indices, whole: Run | SmelError) -> list[Indices]:
    """Return the rows of each step, if there are several. `whole` is the record reduced as one waveform."""
    strain = signals.strain[rows]
    if signals.time is None:
        return [rows[step] for step in find_steps(np.arange(rows.size, dtype=float), strain)]
    if isinstance(whole, Run) and is_one_sine(signals.time[rows], strain, whole.omega):
        return []
    return [rows[step] for step in find_steps(signals.time[rows], strain)]


def _attempt(signals: _Signals, rows: Indices, omega: float | None, *, is_step: bool) -> Run | SmelError:
    try:
        return _run_of(signals, rows, omega, is_step=is_step)
    except SmelError as error:
        return error


def _run_of(signals: _Signals, rows: Indices, omega: float | None, *, is_step: bool) -> Run:
    strain, stress = signals.strain[rows], signals.stress[rows]
    if signals.time is not None:
        return reduce_waveform(signals.time[rows], strain, stress, omega)
    if not omega:
        raise SmelError("it has neither times nor a frequency. Add a column for either")
    if is_step:  # it was cut out here, so it need not span whole cycles
        return replace(reduce_waveform(np.arange(rows.size, dtype=float), strain, stress), omega=omega)
    return replace(_reduce_evenly_spaced(strain, stress), omega=omega)


def _reduce_evenly_spaced(strain: Floats, stress: Floats) -> Run:
    """Reduce samples without times. They usually span whole cycles, and may repeat the first at the end."""
    index = np.arange(strain.size, dtype=float)
    run = reduce_waveform(index, strain, stress)
    cycles = max(round(run.omega * strain.size / (2 * np.pi)), 1)
    whole = [2 * np.pi * cycles / steps for steps in (strain.size, strain.size - 1)]
    nearest = min(whole, key=lambda omega: abs(omega - run.omega))
    if abs(nearest / run.omega - 1) < _NEARLY_WHOLE:
        return reduce_waveform(index, strain, stress, nearest)
    return run
