"""Finding the moduli whose frequencies are in doubt because raw and shifted data stand side by side.

A sheet for time-temperature superposition often has one column of measured frequencies, and a column of
shifted ones for each temperature. The nearest frequencies are then those of another temperature.
"""

from collections import Counter
from itertools import pairwise

import numpy as np

from napari_smel.core.data.arrays import Floats, Mask
from napari_smel.io.columns.blocks import Layout
from napari_smel.io.columns.frequencies import same_frequencies
from napari_smel.io.columns.quantities import MARK_TO_READ
from napari_smel.io.vocabulary.names import FREQUENCIES

_ROWS_COMPARED = 30
_FEWEST_COMPARED = 6  # numbers; fewer may be proportional by chance
_ROUNDING = 0.02  # the range of the logarithm of a constant ratio, between numbers of three digits


def with_doubtful_frequencies(layouts: list[Layout]) -> dict[Layout, str]:
    """Return the sets that might just as well have other frequencies than the nearest, with the reason."""
    layouts = [layout for layout in layouts if layout.frequency is not None and layout.is_whole]
    if len({layout.frequency for layout in layouts}) < 2:
        return {}
    reasons = dict.fromkeys(
        _raw_copies(layouts), f"have no frequencies of their own, and occur again with others. {MARK_TO_READ}"
    )
    if _each_is_followed_by_frequencies(layouts):
        reasons |= dict.fromkeys(layouts[1:], f"may have the frequencies on either side. {MARK_TO_READ}")
    return reasons


def _raw_copies(layouts: list[Layout]) -> list[Layout]:
    """Return the sets that borrow a neighbour's frequencies, but are a multiple of a set that has others.

    Such a set is the raw form of that other set, and no replicate of its neighbour.
    """
    users = Counter(layout.frequency for layout in layouts)
    if max(users.values()) == 1:
        return []
    logarithms = np.array([_first_logarithms(layout) for layout in layouts])
    frequencies = np.array([layout.frequency for layout in layouts])
    copies = []
    for layout, own in zip(layouts, logarithms, strict=True):
        sharing = [other for other in layouts if other.frequency == layout.frequency]
        if layout is min(sharing, key=_distance_to_frequency):
            continue
        alike = frequencies[_are_multiples(logarithms, own)].tolist()
        if alike.count(layout.frequency) == 1 and not all(
            same_frequencies(layout.columns, other, layout.frequency or 0) for other in alike
        ):
            copies.append(layout)
    return copies


def _distance_to_frequency(layout: Layout) -> int:
    return min(abs(column - (layout.frequency or 0)) for column in (layout.first, layout.last))


def _first_logarithms(layout: Layout) -> Floats:
    """Return the logarithms at the top of the first two columns of a set, and NaN where there is none."""
    columns = sorted(layout.parts.values())[:2]
    values = np.abs(np.concatenate([layout.columns.table.numbers(i)[:_ROWS_COMPARED] for i in columns]))
    return np.log(np.where(values > 0, values, np.nan))


def _are_multiples(logarithms: Floats, own: Floats) -> Mask:
    """Mark the sets whose numbers are those of one set times a constant, such as a vertical shift."""
    ratios = logarithms - own
    spread = np.fmax.reduce(ratios, axis=1) - np.fmin.reduce(ratios, axis=1)
    return np.asarray((spread < _ROUNDING) & ((~np.isnan(ratios)).sum(axis=1) >= _FEWEST_COMPARED))


def _each_is_followed_by_frequencies(layouts: list[Layout]) -> bool:
    """Whether a single column of frequencies stands between all sets, and also at both ends of the table."""
    columns = layouts[0].columns
    panel = columns.panel(layouts[0].first)
    found = [i for i in columns.find(*FREQUENCIES) if i in panel]
    if len(found) != len(layouts) + 1 or same_frequencies(columns, found[-2], found[-1]):
        return False
    spans = list(zip(layouts, pairwise(found), strict=True))
    if not all(left == layout.frequency and left < layout.first < right for layout, (left, right) in spans):
        return False
    # Further columns after the last frequencies would make them the start of another kind of block.
    return panel.stop - found[-1] <= layouts[-1].first - found[-2]
