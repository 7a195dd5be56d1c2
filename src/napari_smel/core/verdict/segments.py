"""Recognising a finished master curve, and telling its segments apart.

A rheometer steps the frequency by a constant factor, and a shift keeps that factor. So the points of one
isotherm form a chain with even steps in ln ω, which is offset against the chains of the others.
"""

from dataclasses import replace

import numpy as np

from napari_smel.core.data.arrays import Floats, decades
from napari_smel.core.verdict.points import SEGMENT, Points

WIDEST_RUN = 7.0  # decades: no instrument measures more in one sweep
STEPS = (0.1, 1.2)  # in ln ω: from 20 points a decade to 2
TOLERANCES = (3e-4, 0.006)  # of a step, for frequencies with many digits and with three
FEWEST_POINTS, FEWEST_SEGMENTS = 5, 3
CHAINED = 0.8  # the share of the points that must lie in segments
MOST_OVERLAPPING = 30  # segments at one frequency


def with_segments(points: Points) -> Points:
    """Number the points of a master curve by segment, with NaN where that is not known.

    The points of a single measurement are returned as they are.
    """
    x = np.log(points.omega)
    is_uneven = x.size >= FEWEST_POINTS * FEWEST_SEGMENTS and np.ptp(np.diff(x)) > np.median(np.diff(x)) / 4
    found = [one for tolerance in TOLERANCES if is_uneven and (one := _chains(x, tolerance)) is not None]
    # Too tight a tolerance breaks chains into pieces.
    segments = min(found, key=lambda one: np.nanmax(one) + np.isnan(one).sum(), default=None)
    if segments is None and decades(points.omega) <= WIDEST_RUN:
        return points
    segments = np.full(x.size, np.nan) if segments is None else segments
    return replace(points, conditions={**points.conditions, SEGMENT: segments})


def _chains(x: Floats, tolerance: float) -> Floats | None:
    if (step := _commonest_step(x, tolerance)) is None:
        return None
    chain, has_predecessor = np.arange(x.size), np.zeros(x.size, dtype=bool)
    for index, (first, stop) in enumerate(np.searchsorted(x, x[:, None] + step + [-tolerance, tolerance])):
        if free := [j for j in range(first, stop) if not has_predecessor[j]]:
            following = min(free, key=lambda j: abs(x[j] - x[index] - step))
            chain[following], has_predecessor[following] = chain[index], True
    starts, lengths = np.unique(chain, return_counts=True)
    starts = starts[lengths >= FEWEST_POINTS]
    in_segment = np.isin(chain, starts)
    if starts.size < FEWEST_SEGMENTS or in_segment.mean() < CHAINED or np.ptp(x[starts]) < np.log(10):
        return None
    return np.where(in_segment, np.searchsorted(starts, chain), np.nan)


def _commonest_step(x: Floats, tolerance: float) -> float | None:
    """Return the smallest distance that is about as common as any, since its multiples are common too."""
    gaps = np.sort(np.concatenate([x[k:] - x[:-k] for k in range(1, min(MOST_OVERLAPPING, x.size))]))
    gaps = gaps[(gaps > STEPS[0]) & (gaps < STEPS[1])]
    stops = np.searchsorted(gaps, gaps + 2 * tolerance)
    counts = stops - np.arange(gaps.size)
    if counts.max(initial=0) < x.size / 2:
        return None
    first = int(np.argmax(counts > 0.9 * counts.max()))
    return float(np.median(gaps[first : stops[first]]))
