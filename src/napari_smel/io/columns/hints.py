"""Suggesting names for the columns of a table that could not be read.

Names are only suggested if they account for every column that may be a frequency or a modulus. A suggestion
that left a choice open would lead the user to the wrong columns, or to one replicate of several.
"""

import re

import numpy as np

from napari_smel.core.data.arrays import Floats
from napari_smel.core.data.sweep import SYMBOLS
from napari_smel.io.columns.quantities import ASSIGN, Columns
from napari_smel.io.vocabulary.heading import Heading
from napari_smel.io.vocabulary.names import FREQUENCIES, RESULTS

_WIDEST = 30  # columns that a suggestion names
_MOSTLY = 0.8  # the share of values that are positive in G′ and G″, or of steps in order in a frequency
_FEWEST_ON_GRID = 8  # values; fewer may be evenly spaced by chance
_EVEN, _UNEVEN = 0.1, 1.0  # the range of the steps in a column, over their mean
_PRIMES = {"storage": "'", "loss": "''"}
_KEPT = ("sample", "step", "temperature", "excluded")  # the other columns that decide what a sweep holds


def assign_hint(columns: Columns) -> str:
    """Say how to mark the cells, and suggest names for the columns if only one choice fits their values."""
    names = [] if columns.given else _suggested(columns)
    if not names:
        return ASSIGN
    return f'{ASSIGN} If that is what they hold, name the columns with --columns "{",".join(names)}".'


def is_spaced_as_frequencies(values: Floats, other: Floats) -> bool:
    """Whether values lie on an even grid, linear or logarithmic, while the `other` clearly do not."""
    return bool(_unevenness(values) < _EVEN and _UNEVEN < _unevenness(other) < np.inf)


def _suggested(columns: Columns) -> list[str]:
    """Keep the names that are known, and give those that are lacking to the columns that are left."""
    table = columns.table
    if table.width > _WIDEST or any(one.has_unknown_unit and one.part for one in columns.headings):
        return []
    known = [*columns.headings, *[Heading("")] * table.width][: table.width]
    values = [numbers[~np.isnan(numbers)] for numbers in map(table.numbers, range(table.width))]
    names = [_plain_name(found) for found in known]
    free = [
        i
        for i, found in enumerate(known)
        if _varies(values[i]) and not found.quantity and not re.search(RESULTS, found.text)
    ]
    moduli = [name for name, found in zip(names, known, strict=True) if found.part in _PRIMES]
    lacks_frequency = not any(found.quantity in FREQUENCIES for found in known)
    lacking = _lacking_parts(moduli)
    if lacking is None or "?" in names or not free or len(free) != len(lacking) + lacks_frequency:
        return []
    if lacks_frequency:
        if (frequency := _frequency_among(free, values)) is None:
            return []
        names[frequency] = "omega"
        free.remove(frequency)
    if moduli:
        symbol = moduli[0].rstrip("'")
    else:
        symbol = "G" if all((values[i] > 0).mean() > _MOSTLY for i in free) else "G33"
    for i, primes in zip(free, lacking, strict=True):
        names[i] = symbol + primes
    return names


def _plain_name(found: Heading) -> str:
    """Return the name that keeps a column's meaning, "-" if it is not needed, and "?" if there is none."""
    if found.part in _PRIMES:
        symbol = "E" if found.tensile else SYMBOLS.get(found.quantity)
        return symbol + _PRIMES[found.part] if symbol and not found.negated else "?"
    return found.quantity if found.quantity in (*FREQUENCIES, *_KEPT) else "-"


def _lacking_parts(moduli: list[str]) -> list[str] | None:
    """Return the primes of the parts that have no column, or None if one column each would not do."""
    if len(moduli) < len(_PRIMES):
        return [primes for primes in _PRIMES.values() if not moduli or primes != moduli[0].lstrip("EG13")]
    storage = sorted(name + "'" for name in moduli if not name.endswith("''"))
    return [] if storage == sorted(name for name in moduli if name.endswith("''")) else None


def _frequency_among(free: list[int], values: list[Floats]) -> int | None:
    """Choose the first column whose values are in order, unless only the last is evenly spaced."""
    ordered = [i for i in free if _is_in_order(values[i])]
    if not ordered:
        return None
    return ordered[-1] if is_spaced_as_frequencies(values[ordered[-1]], values[ordered[0]]) else ordered[0]


def _varies(values: Floats) -> bool:
    """Whether these are neither a setting nor the numbers of the points."""
    return values.size > 1 and bool(np.ptp(values) > 0) and not (np.diff(values) == 1).all()


def _is_in_order(values: Floats) -> bool:
    steps = np.diff(values)
    return bool((values > 0).mean() > _MOSTLY and max((steps > 0).mean(), (steps < 0).mean()) > _MOSTLY)


def _unevenness(values: Floats) -> float:
    """Measure how far values are from an even grid. The result is infinite if they cannot be frequencies."""
    if values.size < _FEWEST_ON_GRID or not (values > 0).all() or values[0] == values[-1]:
        return np.inf
    steps = np.diff([values, np.log(values)])
    with np.errstate(divide="ignore", invalid="ignore"):
        return float(np.min(np.ptp(steps, axis=1) / np.abs(steps.mean(axis=1))))
