"""Suggesting names for the columns of a table that could not be read."""

import numpy as np

from napari_smel.core.data.arrays import Floats
from napari_smel.core.data.sweep import SYMBOLS
from napari_smel.io.columns.quantities import ASSIGN, Columns
from napari_smel.io.vocabulary.names import FREQUENCIES

_WIDEST = 16  # columns that a suggestion names
_MOSTLY = 0.8  # the share of values that are positive in G′ and G″, or of steps in order in a frequency
_PRIMES = {"storage": "'", "loss": "''"}


def assign_hint(columns: Columns) -> str:
    """Say how to name the columns, and suggest names if some fit their values."""
    names = _suggested(columns)
    if not names:
        return ASSIGN
    return f'{ASSIGN} If that is what they hold, these columns are "{",".join(names)}".'


def _suggested(columns: Columns) -> list[str]:
    """Suggest a name for each column, keeping those that are known.

    The frequency is a column whose values are in order, and the moduli are the next two that vary.
    """
    table = columns.table
    names = ["-"] * min(table.width, _WIDEST)
    known = dict(enumerate(columns.headings[: len(names)]))
    values = [numbers[~np.isnan(numbers)] for numbers in map(table.numbers, range(len(names)))]
    free = [i for i, own in enumerate(values) if _varies(own) and not (i in known and known[i].quantity)]
    named = [i for i, found in known.items() if found.quantity in FREQUENCIES]
    frequency = next(iter(named or [i for i in free if _is_in_order(values[i])]), None)
    if frequency is None:
        return []
    names[frequency] = "f" if named and known[frequency].quantity == "f" else "omega"
    free = [i for i in free if i > frequency] + [i for i in free if i < frequency]
    moduli = [i for i, found in known.items() if found.quantity in SYMBOLS and found.part in _PRIMES]
    places = {known[i].part: i for i in reversed(moduli)}
    missing = [part for part in _PRIMES if part not in places]
    if len(free) < len(missing):
        return []
    places |= zip(missing, free, strict=False)
    if moduli:
        symbol = SYMBOLS[known[moduli[0]].quantity]
    else:
        symbol = "G" if all((values[i] > 0).mean() > _MOSTLY for i in places.values()) else "G33"
    for part, i in places.items():
        names[i] = symbol + _PRIMES[part]
    return names


def _varies(values: Floats) -> bool:
    """Whether these are neither a setting nor the numbers of the points."""
    return values.size > 1 and bool(np.ptp(values) > 0) and not (np.diff(values) == 1).all()


def _is_in_order(values: Floats) -> bool:
    steps = np.diff(values)
    return bool((values > 0).mean() > _MOSTLY and max((steps > 0).mean(), (steps < 0).mean()) > _MOSTLY)
