"""Recognising a column that was swept, as the abscissa of an amplitude, time or temperature sweep is."""

import re

import numpy as np

from napari_smel.core.errors import ColumnsError
from napari_smel.io.columns.hints import assign_hint
from napari_smel.io.columns.quantities import Columns
from napari_smel.io.vocabulary.names import LIKE_A_MODULUS, RESULTS

SWEEPS = {
    "amplitude": "an amplitude sweep",
    "strain": "an amplitude sweep",
    "stress": "an amplitude sweep",
    "temperature": "a temperature sweep",
    "time": "a time sweep",
}
_LEAST_RANGE = 1.5  # the largest amplitude over the smallest, from which they were swept
_LEAST_DEGREES = 3  # likewise, between temperatures
_IN_ORDER = 0.8  # the share of its steps that an abscissa takes in one direction
_FEWEST_STEPS = 3  # of an abscissa
# Without frequencies: the kind of sweep, its columns, and their largest value over their smallest.
_ABSCISSAS = (
    ("an amplitude sweep", ("amplitude", "strain", "stress"), 3),
    ("a temperature sweep", ("temperature",), 1.2),
    ("a time sweep", ("time",), 1.2),
)


def is_swept(columns: Columns, column: int) -> bool:
    """Whether a column runs through a range in order. Numbered points and known results do not count."""
    found, values = columns.headings[column], columns.table.numbers(column)
    if found.quantity == "temperature":
        values = columns.temperatures(column)
    values = values[~np.isnan(values)]
    if values.size < _FEWEST_STEPS or found.quantity not in (*SWEEPS, ""):
        return False
    steps = np.diff(values)
    if found.quantity == "temperature":
        return bool(np.ptp(values) > _LEAST_DEGREES)
    if found.quantity == "time":
        return bool(np.ptp(values) > 0)
    if found.quantity:
        return bool(np.abs(values).max() > _LEAST_RANGE * np.abs(values).min())
    is_result = re.search(RESULTS, found.text) or re.search(LIKE_A_MODULUS, found.text)
    if columns.given or is_result or (values[0] in (0, 1) and (steps == 1).all()):
        return False
    return bool(max((steps > 0).mean(), (steps < 0).mean()) > _IN_ORDER)


def any_swept(columns: Columns, start: int, stop: int) -> bool:
    """Whether any of the columns from `start` up to `stop` was swept."""
    return any(is_swept(columns, i) for i in range(start, stop))


def without_frequency(columns: Columns) -> str:
    """Say which kind of test a table of moduli without frequencies is.

    If nothing was swept, the name of its frequencies was probably not understood, and that is an error.
    """
    place = f"the table from {columns.table.place}"
    for kind, quantities, least_range in _ABSCISSAS:
        for column in columns.find(*quantities):
            values = columns.table.numbers(column)
            values = np.abs(values[~np.isnan(values)])
            if values.size and values.max() > least_range * values.min():
                return f"{place} has no frequency column: it looks like {kind}, not a frequency sweep"
    raise ColumnsError(
        f"{place} has moduli but no column that is known as the frequency. {assign_hint(columns)}"
    )
