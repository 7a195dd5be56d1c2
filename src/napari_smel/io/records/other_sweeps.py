"""Recognising sweeps of amplitude, time or temperature, which are no frequency sweeps."""

from collections.abc import Iterator

import numpy as np

from napari_smel.core.data.arrays import MIN_FREQUENCIES, Floats, runs
from napari_smel.core.errors import ColumnsError
from napari_smel.io.columns.hints import assign_hint
from napari_smel.io.columns.quantities import Columns

AMPLITUDE_SWEEP = "an amplitude sweep"
_JITTER = 0.05  # a measured frequency that stays within this share is held fixed
_SAME_SETTING = 1e-5  # neighbouring frequencies within this share are the same
_FEWEST_AMPLITUDES = 3
_AMPLITUDE_RANGE = 1.5  # the largest amplitude over the smallest, from which they were swept
_FEWEST_TIMES = 5
_MORE_THAN_REPEATS = 3  # times the rows that the other frequencies have
# Without frequencies: the kind of sweep, its columns, and their largest value over their smallest.
_SWEPT = (
    (AMPLITUDE_SWEEP, ("amplitude", "strain", "stress"), 3),
    ("a temperature sweep", ("temperature",), 1.2),
    ("a time sweep", ("time",), 1.2),
)


def at_fixed_frequency(omega: Floats, strain: Floats | None) -> Iterator[tuple[slice, str]]:
    """The stretches that are no frequency sweep, and what they are instead."""
    stretches = _fixed_stretches(omega)
    frequencies = omega.size - sum(omega[stretch].size - 1 for stretch in stretches)
    for stretch in stretches:
        size = omega[stretch].size
        amplitudes = np.zeros(size) if strain is None else np.abs(strain[stretch])
        if size >= _FEWEST_AMPLITUDES and amplitudes.max() > _AMPLITUDE_RANGE * amplitudes.min():
            yield stretch, AMPLITUDE_SWEEP
        elif size >= _FEWEST_TIMES and not _are_repeats(size, omega.size, frequencies):
            yield stretch, "a time sweep" if amplitudes.any() else "a time or amplitude sweep"


def without_frequency(columns: Columns) -> str:
    """What a table of moduli without frequencies is. If nothing was swept, a name was not understood."""
    place = f"the table from {columns.table.place}"
    for kind, quantities, least_range in _SWEPT:
        for column in columns.find(*quantities):
            values = columns.table.numbers(column)
            values = np.abs(values[~np.isnan(values)])
            if values.size and values.max() > least_range * values.min():
                return f"{place} has no frequency column: it looks like {kind}, not a frequency sweep"
    raise ColumnsError(
        f"{place} has moduli but no column that is known as the frequency. {assign_hint(columns)}"
    )


def _fixed_stretches(omega: Floats) -> list[slice]:
    if np.ptp(omega) < _JITTER * omega.min():
        same_as_next = np.ones(omega.size - 1, dtype=bool)
    else:
        same_as_next = np.abs(np.diff(omega)) <= _SAME_SETTING * omega[1:]
    stretches = [slice(first, last + 2) for first, last in runs(same_as_next)]
    return [stretch for stretch in stretches if np.ptp(omega[stretch]) < _JITTER * omega[stretch.start]]


def _are_repeats(size: int, rows: int, frequencies: int) -> bool:
    """Whether `size` rows at one frequency are about as many as the rest of a sweep has at each."""
    return frequencies >= MIN_FREQUENCIES and size <= _MORE_THAN_REPEATS * (rows - size) / (frequencies - 1)
