"""Splitting one record of strain against time into steps of steady amplitude and frequency.

The strain is cut at its turning points. A step is a stretch in which the cycles between them keep their size
and their period. What lies between two steps, such as a ramp or a rest, belongs to neither.
Cycles that ride on a slower and larger oscillation are ripple, such as mains pickup, and make no step.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from napari_smel.core.data.arrays import Floats, Indices
from napari_smel.core.grouping.ripple import Step, as_one_oscillation, without_ripple

_FEWEST_CYCLES = 2  # in a step; they overlap by half, so two of them span three swings
_FEWEST_TURNS = 4  # for one step
_QUICK_SAMPLES, _ONE_SINE = 200, 0.02  # a sine that leaves less than this share of so many has no steps
_AVERAGED = (1, 4, 16, 64)  # samples in each average
_FEWEST_AVERAGES = 20  # in a cycle
_BETTER = 1.05  # times as much of the record is in steps, for wider averages to be preferred
_JITTER_SAMPLES = 7  # over which the times are evened out
_LEAST_STANDING_OUT = 0.001  # the share by which a cycle may always differ from the rest of its step
_NOISE_BLOCK = 32  # samples over which the noise is estimated
_WIGGLE_NOISE = 8  # standard deviations; a smaller swing is noise
_WIGGLE_SHARE = 0.25  # so is one below this share of both its neighbours
_CLEAR_OF_NOISE = 16  # standard deviations; a smaller cycle cannot be measured well enough to be in a step
_SAME_SIZE, _SAME_PERIOD = 0.01, 0.04  # shares by which the cycles of a step differ, besides their noise
_DISTINCT = 0.1  # a record whose steps all lie within this share is one waveform that drifts
_RAMP_SHARE = 1 / 3  # of the longest step at its frequency; a shorter one is a slow part of a ramp
_LONGEST_GLITCH = 3  # cycles, overlapping by half, between two parts of one step


@dataclass(frozen=True)
class _Cycles:
    """The logarithms of the size and the period of each cycle, from one turning point to the next but one."""

    size: Floats
    period: Floats
    slack: Floats  # the share by which noise and coarse sampling may move either

    def alike(self, a: int, b: int, times: float = 1) -> bool:
        """Whether two cycles agree, within so many `times` the tolerance."""
        size = abs(self.size[a] - self.size[b]) <= times * (_SAME_SIZE + max(self.slack[a], self.slack[b]))
        return size and self.same_period(a, b, times)

    def same_period(self, a: int, b: int, times: float = 1) -> bool:
        """Whether the periods of two cycles agree, within so many `times` the tolerance."""
        return abs(self.period[a] - self.period[b]) <= times * (
            _SAME_PERIOD + max(self.slack[a], self.slack[b])
        )


def is_one_sine(time: Floats, strain: Floats, omega: float) -> bool:
    """Whether one sine fits the strain. This quick test spares most waveforms the search for steps."""
    some = slice(None, None, time.size // _QUICK_SAMPLES + 1)
    angle, values = omega * (time[some] - time[0]), strain[some] - strain[some].mean()
    design = np.column_stack([np.sin(angle), np.cos(angle), np.ones(angle.size)])
    rest = values - design @ np.linalg.lstsq(design, values)[0]
    return bool(rest @ rest < _ONE_SINE**2 * (values @ values))


def find_steps(time: Floats, strain: Floats) -> list[slice]:
    """Return the samples of each step. The list is empty unless there are several different steps.

    Averaging reveals cycles that noise hides, but loses short ones. A wider average is therefore only used if
    it puts more of the record into steps.
    """
    widths = [width for width in _AVERAGED if strain.size >= 2 * _NOISE_BLOCK * width]
    averages = {width: _smoothed(time, strain, width) for width in widths}
    readings = [_read(*averages[width], _FEWEST_AVERAGES if width > 1 else 0) for width in widths]
    carriers = [step for steps in readings for step in steps]
    if len(carriers) < 2:
        return []
    # A record of one or two cycles is too short to show as a step, but it can carry ripple all the same.
    for whole in filter(None, (as_one_oscillation(*average) for average in averages.values())):
        if all(abs(step.period - whole.period) > _DISTINCT for step in carriers):
            carriers.append(whole)
    best: list[Step] = []
    for reading in readings:
        steps = without_ripple(reading, carriers, time, strain)
        if sum(step.share for step in steps) > _BETTER * sum(step.share for step in best):
            best = steps
    if not best or not _differ(best):
        return []
    return [slice(*np.searchsorted(time, (step.start, step.stop)).tolist()) for step in best]


def _differ(steps: list[Step]) -> bool:
    """Whether the steps differ in size or period by more than one drifting waveform does."""
    _, _, size, period, slack, _ = np.array(steps).T
    return bool(max(np.ptp(size), np.ptp(period)) > _DISTINCT + 3 * np.median(slack))


def _smoothed(time: Floats, strain: Floats, width: int) -> tuple[Floats, Floats]:
    """Average `width` samples at a time, and even out any jitter in time, which would pass for noise."""
    time, strain = (
        values[: values.size - values.size % width].reshape(-1, width).mean(axis=1)
        for values in (time, strain)
    )
    padded = np.pad(time, _JITTER_SAMPLES // 2, mode="reflect", reflect_type="odd")
    even = np.convolve(padded, np.full(_JITTER_SAMPLES, 1 / _JITTER_SAMPLES), mode="valid")
    return even, np.interp(even, time, strain)


def _read(time: Floats, strain: Floats, fewest_samples: int) -> list[Step]:
    """Find the steps whose cycles have at least `fewest_samples`."""
    noise = _noise(strain)
    turns = _turning_points(strain, noise)
    if turns.size < _FEWEST_TURNS:
        return []
    cycles = _cycles(time, strain, noise, turns)
    plateaus = [one for one in _plateaus(cycles) if turns[one[0] + 2] - turns[one[0]] >= fewest_samples]
    steps = []
    for step in _rejoined(_without_ramps(plateaus, cycles), cycles):
        core, middle = _core(step, cycles), _middle(step)
        steps.append(
            Step(
                start=time[turns[core[0]] + 1],
                stop=time[turns[core[-1] + 2]],
                size=cycles.size[middle],
                period=cycles.period[middle],
                slack=cycles.slack[middle],
                share=(turns[step[-1] + 1] - turns[step[0]]) / strain.size,
            )
        )
    return steps


def _noise(strain: Floats) -> Floats:
    """Estimate the noise around each sample from fourth differences, which remove nearly all of a sine."""
    rough = np.diff(strain, 4)
    blocks = rough[: rough.size - rough.size % _NOISE_BLOCK].reshape(-1, _NOISE_BLOCK)
    level = np.sqrt((blocks**2).mean(axis=1) / 70)  # 70 = 1² + 4² + 6² + 4² + 1²
    return level[np.minimum(np.arange(strain.size) // _NOISE_BLOCK, level.size - 1)]


def _turning_points(strain: Floats, noise: Floats) -> Indices:
    """Find the peaks and troughs that remain when small wiggles are removed, as in rainflow counting."""
    rising = np.diff(strain) > 0
    extremes = np.concatenate([[0], np.flatnonzero(rising[1:] != rising[:-1]) + 1, [strain.size - 1]])
    values, least = strain[extremes].tolist(), (_WIGGLE_NOISE * noise[extremes]).tolist()
    kept: list[int] = []
    for index in range(extremes.size):
        kept.append(index)
        while len(kept) >= 4:
            a, b, c, d = kept[-4:]
            inner, outer = (
                abs(values[c] - values[b]),
                min(abs(values[b] - values[a]), abs(values[d] - values[c])),
            )
            if inner > outer or inner > max(least[b], _WIGGLE_SHARE * outer):
                break
            del kept[-3:-1]
    return extremes[kept[1:-1]]


def _cycles(time: Floats, strain: Floats, noise: Floats, turns: Indices) -> _Cycles:
    swings = np.abs(np.diff(strain[turns]))
    crossings = [_halfway(time[a : b + 1], strain[a : b + 1]) for a, b in pairwise(turns.tolist())]
    tiny = np.finfo(float).tiny
    size = np.maximum(swings[:-1] + swings[1:], tiny) / 2
    missed_peak = 1 - np.cos(np.pi / (turns[2:] - turns[:-2]))
    slack = np.minimum(3 * noise[turns[1:-1]], _DISTINCT * size) / size + np.minimum(missed_peak, _DISTINCT)
    is_noise = size <= _CLEAR_OF_NOISE * noise[turns[1:-1]]
    is_lopsided = np.abs(np.diff(swings)) > size  # one swing is over three times the other, as at a wiggle
    period = 2 * np.maximum(np.diff(crossings), tiny)
    return _Cycles(np.where(is_noise | is_lopsided, np.nan, np.log(size)), np.log(period), slack)


def _halfway(time: Floats, swing: Floats) -> float:
    """Return the time at which a swing passes its middle. Noise moves that far less than a peak."""
    towards = swing if swing[-1] > swing[0] else -swing
    return float(np.interp((towards[0] + towards[-1]) / 2, np.sort(towards), time))


def _plateaus(cycles: _Cycles) -> list[range]:
    """Split the cycles into stretches in which each cycle is like the first."""
    starts = [0]
    for index in range(1, cycles.size.size):
        if not cycles.alike(starts[-1], index):
            starts.append(index)
    stretches = (range(start, stop) for start, stop in pairwise([*starts, cycles.size.size]))
    return [stretch for stretch in stretches if len(stretch) >= _FEWEST_CYCLES]


def _without_ramps(plateaus: list[range], cycles: _Cycles) -> list[range]:
    """Keep the plateaus that are not much shorter than the longest at their frequency."""
    periods = cycles.period[[_middle(plateau) for plateau in plateaus]]
    lengths = np.array([len(plateau) for plateau in plateaus])
    return [
        plateau
        for plateau, period in zip(plateaus, periods, strict=True)
        if len(plateau) >= _RAMP_SHARE * lengths[np.abs(periods - period) < _DISTINCT].max()
    ]


def _rejoined(plateaus: list[range], cycles: _Cycles) -> list[range]:
    """Merge neighbouring plateaus that only a glitch or a slight drift has separated."""
    steps = plateaus[:1]
    for plateau in plateaus[1:]:
        last = steps[-1]
        if plateau.start - last.stop <= _LONGEST_GLITCH and cycles.alike(_middle(last), _middle(plateau), 2):
            steps[-1] = range(last.start, plateau.stop)
        else:
            steps.append(plateau)
    return steps


def _middle(step: range) -> int:
    return step[len(step) // 2]


def _core(step: range, cycles: _Cycles) -> range:
    """Trim the cycles of unusual size from the ends of a step.

    If enough cycles are left, the outermost are trimmed too, because they may touch a ramp.
    """
    sizes = cycles.size[step.start : step.stop]
    apart = dict(zip(step, np.abs(sizes - np.median(sizes)), strict=True))
    limit = _LEAST_STANDING_OUT + 3 * np.median(list(apart.values()))
    while len(step) > _FEWEST_CYCLES and max(apart[step[0]], apart[step[-1]]) > limit:
        step = step[1:] if apart[step[0]] > apart[step[-1]] else step[:-1]
    if len(step) > _FEWEST_CYCLES:
        step = step[:-1]
    return step[1:] if len(step) > _FEWEST_CYCLES + 1 else step
