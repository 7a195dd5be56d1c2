"""Finding the column of frequencies that belongs to a column of moduli."""

from bisect import bisect_left, bisect_right

import numpy as np

from napari_smel.core.data.arrays import Floats
from napari_smel.core.errors import ColumnsError
from napari_smel.io.columns.quantities import ASSIGN, Columns, Noted
from napari_smel.io.columns.swept import any_swept
from napari_smel.io.vocabulary.heading import complex_viscosity_factor
from napari_smel.io.vocabulary.names import FAMILIES, FREQUENCIES

_ROUNDING = 0.01  # how far the same frequencies may differ when they are written in two units


def frequency_for(columns: Columns, column: int) -> int | None:
    """Return the nearest column of frequencies, on the side where the blocks of this table keep them."""
    if column in columns.frequencies:
        return columns.frequencies[column]
    headings, options = columns.headings, _candidates(columns, column)
    panel = columns.panel(column)
    moduli = _within(columns.find(*FAMILIES), panel)
    if own := _within(options, panel):
        options = _nearest(columns, column, own, moduli) if moduli else own
    elif options and moduli:
        options = _nearest(columns, column, options, columns.find(*FAMILIES))

    def doubt(i: int) -> tuple[bool, bool, bool, int]:
        found = headings[i]
        return found.has_unknown_unit, bool(found.label), not found.factor, FREQUENCIES.index(found.quantity)

    return min(options, key=doubt, default=None)


def frequencies_from_viscosity(columns: Columns) -> Noted[Floats] | None:
    """Compute ω = |G*|/|η*| in each row that has both, for a table that states no frequency."""
    factors = {i: complex_viscosity_factor(found.text) for i, found in enumerate(columns.headings)}
    viscosities = [(i, factor) for i, factor in factors.items() if factor]
    moduli = [i for i in columns.find("linear", "g1") if columns.headings[i].factor]
    parts = {columns.headings[i].part: i for i in moduli}
    needed = ["storage", "loss"] if "storage" in parts and "loss" in parts else ["size"]
    if len(viscosities) != 1 or len(parts) < len(moduli) or needed[0] not in parts:
        return None  # with several sets of columns, it is not known which belong together
    ((column, factor),) = viscosities
    viscosity = columns.table.numbers(column) * factor
    size = np.hypot.reduce([np.abs(columns.values(parts[part]).value) for part in needed])
    omega = np.divide(size, viscosity, out=np.full(size.size, np.nan), where=(viscosity > 0) & (size > 0))
    if np.isnan(omega).all():
        return None
    lowest, highest = f"{np.nanmin(omega):.3g}", f"{np.nanmax(omega):.3g}"
    shown = lowest if lowest == highest else f"{lowest} to {highest}"
    name = columns.headings[column].text
    return Noted(omega, [f"No frequency is stated, so ω = |G*|/|η*| is taken from “{name}”: {shown} rad/s."])


def same_frequencies(columns: Columns, a: int, b: int) -> bool:
    """Whether two columns hold the same frequencies, allowing for rounding if their units differ."""
    factor_a, factor_b = columns.headings[a].factor or 1, columns.headings[b].factor or 1
    first, second = columns.table.numbers(a) * factor_a, columns.table.numbers(b) * factor_b
    tolerance = 0 if factor_a == factor_b else _ROUNDING
    return bool(np.allclose(first, second, rtol=tolerance, atol=0, equal_nan=True))


def _candidates(columns: Columns, column: int) -> list[int]:
    """Return the frequency columns with the label of this column, or else those that any column may use."""
    headings, every = columns.headings, columns.find(*FREQUENCIES)
    label = headings[column].label
    if label and (labelled := [i for i in every if headings[i].label == label]):
        return labelled
    every = [i for i in every if not (headings[i].quantity == "f" and headings[i].label)]
    if columns.repeats_a_part:  # however it is named, it may be all that its block has
        return every
    return [i for i in every if not headings[i].label and not headings[i].has_unknown_unit] or every


def _nearest(columns: Columns, column: int, options: list[int], moduli: list[int]) -> list[int]:
    """Return the nearest frequency column, and those beside it that hold the same frequencies."""
    if _follow_their_moduli(columns, options, moduli):
        nearest = options[min(bisect_right(options, column), len(options) - 1)]
    else:
        nearest = options[max(bisect_right(options, column) - 1, 0)]
    place = bisect_left(moduli, nearest)
    start = moduli[place - 1] if place else 0
    stop = moduli[place] if place < len(moduli) else len(columns.headings)
    neighbours = [i for i in _within(options, range(start, stop)) if i in columns.panel(nearest)]
    if columns.repeats_a_part and start and stop < len(columns.headings):
        # Between two blocks, one may end the first and the other start the second.
        neighbours = [i for i in neighbours if i == nearest or same_frequencies(columns, i, nearest)]
    return neighbours


def _follow_their_moduli(columns: Columns, options: list[int], moduli: list[int]) -> bool:
    """Whether the frequencies in this table stand to the right of their moduli."""
    if options[0] < moduli[0]:
        return False
    if moduli[-1] < options[-1]:
        return True
    if not any_swept(columns, options[-1], moduli[bisect_left(moduli, options[-1])]):
        return False
    if not any_swept(columns, columns.panel(moduli[0]).start, moduli[0]):
        return True
    return _end_with_those_before(columns, options, moduli)


def _end_with_those_before(columns: Columns, options: list[int], moduli: list[int]) -> bool:
    """Whether the frequency columns are as long as the moduli to their left, and not those to their right.

    If the table has another kind of test at both ends, only these lengths show whose the frequencies are.
    """
    before = [moduli[bisect_left(moduli, i) - 1] for i in options]
    after = [moduli[bisect_left(moduli, i)] for i in options]
    own, left, right = ([columns.length(i) for i in side] for side in (options, before, after))
    inner = list(zip(options, after, strict=True))[:-1]
    if own == left == right and inner and not any(any_swept(columns, *span) for span in inner):
        raise ColumnsError(
            f"in {columns.table.place}, the frequencies may belong to the moduli on either side. "
            f"Put an empty column between the blocks, or say which belong together. {ASSIGN}"
        )
    return own == left and own != right


def _within(ordered: list[int], span: range) -> list[int]:
    return ordered[bisect_left(ordered, span.start) : bisect_left(ordered, span.stop)]
