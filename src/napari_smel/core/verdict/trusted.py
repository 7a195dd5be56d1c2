"""The range of frequencies that can be used, where only the ends of a sweep are bad."""

from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from napari_smel.core.data.arrays import Floats, Mask, runs
from napari_smel.core.verdict.causes import MOST
from napari_smel.core.verdict.ends import leading_astray
from napari_smel.core.verdict.examination import Examination
from napari_smel.core.verdict.explanations import LEAST_LEFT
from napari_smel.core.verdict.passivity import PassiveFit
from napari_smel.core.verdict.rivals import EVIDENCE_LIMIT, compare
from napari_smel.core.verdict.shortcomings import shortcoming

LEAST_SHARE = {"linear": 0.4, "g33": 0.6}  # of the points; a narrow window of G33 passes almost anything
FEWEST = 6  # points in a trusted range
STEPS = 40  # the ends are cut back by a 40th of the points at a time, or by one
COARSER = 7  # and by a seventh of what has been cut so far, once that is more
FAR_BETTER = 1 / 3  # of the whole sweep's RMS miss: a stretch that leaves less has shed a ruined end
DEEP = 0.15  # the complex noise from which a point has sunk into a floor
FLOOR = 2.0  # noise is a floor where it is this many times that of the best points
Window = tuple[int, int]  # the first point, and the one after the last


class _Glance(NamedTuple):
    passes: bool
    misfit: float  # a negative log likelihood, for comparing windows of one length


def sound_core(found: Examination, spared: tuple[float, float] | None) -> Examination | None:
    """The widest stretch of a violated sweep that passes by itself, within any frequencies `spared`.

    It must leave most of the departure behind: a fault throughout only gets harder to see in fewer points.
    """
    points, (low, high) = found.points, spared or (0, np.inf)
    start = int(np.searchsorted(points.omega, low)), int(np.searchsorted(points.omega, high, side="right"))
    if not spared:
        start = found.bad_ends[0], len(points) - found.bad_ends[1]
    for first, stop in _promising_windows(found, start):
        core = Examination.of(points[first:stop], found.tolerance)
        if core.violated:
            continue
        if spared:
            return core
        if _is_much_better(core, found):
            return None if shortcoming(core.causal) else core
    return None


def trusted_range(found: Examination, whole: tuple[float, float]) -> tuple[float, float]:
    """Of points that passed, cut from the `whole` sweep: all but the ends that stray or sink into a floor."""
    omega, noise = found.points.omega, found.floor_at(found.points.omega)
    clear = noise <= max(DEEP, FLOOR * noise[found.kept].min())
    first, last = np.flatnonzero(found.kept)[[0, -1]]
    if found.passive and (omega[0], omega[-1]) != whole:
        fit = PassiveFit.of(found.points, found.tolerance)
        if omega[0] > whole[0]:
            first = leading_astray(fit, found.kept, high=False)
        if omega[-1] < whole[1]:
            last = omega.size - 1 - leading_astray(fit, found.kept, high=True)
    inner = omega[first : last + 1][clear[first : last + 1]]
    usable = inner if inner.size else omega[clear]
    return float(usable[0]), float(usable[-1])


def within(core: Examination, trusted: tuple[float, float]) -> tuple[Examination, tuple[float, float]]:
    """The points of the range alone, so that no other bends their fit, and the range.

    Without those others a further end may stand out. It goes too, since what is trusted must pass by itself.
    """
    points = core.points[(core.points.omega >= trusted[0]) & (core.points.omega <= trusted[1])]
    if len(points) == len(core.points) or len(points) < FEWEST or not points.modulus.any():
        return core, trusted
    alone = Examination.of(points, core.tolerance)
    if not alone.violated:
        return alone, trusted
    windows = _promising_windows(alone, (0, len(points)))
    narrower = (Examination.of(points[first:stop], core.tolerance) for first, stop in windows)
    if rest := next((one for one in narrower if not one.violated), None):
        return rest, (float(rest.points.omega[0]), float(rest.points.omega[-1]))
    return core, trusted


def longest(spared: Mask, omega: Floats) -> tuple[float, float] | None:
    """The frequencies of the longest stretch of points that a fault spares."""
    first, last = max(runs(spared), key=lambda run: run[1] - run[0], default=(0, 0))
    return (float(omega[first]), float(omega[last])) if last > first else None


def _promising_windows(found: Examination, start: Window) -> Iterator[Window]:
    """Ever narrower ones that pass a quick look: cut at one end, or at whichever end helps more."""
    count, (first, stop) = len(found.points), start
    least = max(int(np.ceil(LEAST_SHARE[found.points.kind] * count)), FEWEST)
    glance = cache(partial(_glance, found))
    best, cut, step, offered = start, 0, 0, {(0, count)}
    while stop - first - cut >= least:
        windows = {
            (first + cut, stop),
            (first, stop - cut),
            (best[0] + step, best[1]),
            (best[0], best[1] - step),
        }
        ranked = sorted(windows, key=lambda window: (glance(window).misfit, window))
        best = ranked[0]
        if glance(best).passes:
            if (wider := _widened(best, start, glance)) not in offered:
                offered.add(wider)
                yield wider
            if best not in offered:
                offered.add(best)
                yield best
        step = max(count // STEPS, cut // COARSER, 1)
        cut += step


def _widened(window: Window, bounds: Window, glance: Callable[[Window], _Glance]) -> Window:
    """Where both ends were cut, give back what was cut from one while the other was still bad."""
    first, stop = window
    if first == bounds[0] or stop == bounds[1]:
        return window
    step = max((bounds[1] - bounds[0]) // STEPS, 1)
    while first - step >= bounds[0] and glance((first - step, stop)).passes:
        first -= step
    while stop + step <= bounds[1] and glance((first, stop + step)).passes:
        stop += step
    return first, stop


def _glance(found: Examination, window: Window) -> _Glance:
    points = found.points[window[0] : window[1]]
    if not points.modulus.any():
        return _Glance(False, np.inf)
    if not found.passive:
        causal = compare(points, found.tolerance)
        noise = np.mean(causal.scatter) + found.tolerance
        return _Glance(not causal.violated, causal.log_evidence + len(points) * float(np.log(noise)))
    fit = PassiveFit.of(points, found.tolerance)
    kept = found.causal.kept[window[0] : window[1]]
    if fit.violated and not kept.all() and points.modulus[kept].any():
        return _Glance(not PassiveFit.of(points[kept], found.tolerance).violated, fit.misfit)
    return _Glance(not fit.violated, fit.misfit)


def _is_much_better(core: Examination, whole: Examination) -> bool:
    if not (core.passive and whole.passive):
        return not whole.causal.violated or (
            core.log_evidence < 0 and core.departure < MOST * whole.departure
        )
    if core.passive.rms < FAR_BETTER * whole.passive.rms:
        return True
    allowed = max(MOST * whole.passive.departure, LEAST_LEFT * core.tolerance)
    return core.passive.departure < allowed and core.causal.log_evidence < EVIDENCE_LIMIT / 2
