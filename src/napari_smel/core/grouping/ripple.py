"""Telling steps of imposed oscillation from ripple in the strain, such as mains pickup.

Ripple can look like a step of small, quick cycles. It gives itself away by riding on a slower and larger
oscillation, the carrier, since a rheometer imposes only one frequency at a time.
"""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from napari_smel.core.data.arrays import Floats
from napari_smel.core.errors import SmelError
from napari_smel.core.extraction.frequency import find_frequency
from napari_smel.core.extraction.waveform import MIN_CYCLES, MIN_SAMPLES

_QUICKER = 2.5  # ripple is at least this many times quicker than its carrier
_WINDOWS = (8, 16, 32, 64, 128)  # lengths around a step in which a carrier is sought, in periods of the step
_MOST_SAMPLES = 512  # of such a window; the rest are skipped


class Step(NamedTuple):
    """A stretch of steady oscillation between two times.

    `size` and `period` are the logarithms of its swing from peak to trough and of its period. `slack` is the
    share by which noise may move either, and `share` is its part of the record's samples.
    """

    start: float
    stop: float
    size: float
    period: float
    slack: float = 0.0
    share: float = 1.0


def as_one_oscillation(time: Floats, strain: Floats) -> Step | None:
    """Describe some samples as a single step, if they are mostly one sine."""
    if time.size < MIN_SAMPLES or time[-1] <= time[0]:
        return None
    try:
        period = 2 * np.pi / find_frequency(time - time[0], strain)
    except SmelError:
        return None
    if time[-1] - time[0] < MIN_CYCLES * period:
        return None
    return Step(time[0], time[-1], size=np.log(2 * np.sqrt(2) * strain.std()), period=np.log(period))


def without_ripple(steps: list[Step], carriers: list[Step], time: Floats, strain: Floats) -> list[Step]:
    """Drop the steps that ride on one of the `carriers`, or on a sine that fits the strain around them."""
    starts, stops = np.array([(carrier.start, carrier.stop) for carrier in carriers]).T
    kept = []
    for step in steps:
        meanwhile = [carriers[i] for i in np.flatnonzero((starts < step.stop) & (stops > step.start))]
        if not any(_rides_on(step, carrier) for carrier in chain(meanwhile, _around(step, time, strain))):
            kept.append(step)
    return kept


def _rides_on(step: Step, carrier: Step) -> bool:
    return bool(carrier.size > step.size and carrier.period > step.period + np.log(_QUICKER))


def _around(step: Step, time: Floats, strain: Floats) -> Iterator[Step]:
    """Yield the sines that fit the strain on both sides of a step, over ever longer windows."""
    middle = (step.start + step.stop) / 2
    room = min(middle - time[0], time[-1] - middle)
    for periods in _WINDOWS:
        reach = periods * np.exp(step.period) / 2
        if reach > room:
            return
        first, last = np.searchsorted(time, (middle - reach, middle + reach))
        window = slice(first, last, (last - first) // _MOST_SAMPLES + 1)
        if found := as_one_oscillation(time[window], strain[window]):
            yield found
