"""Two runs whose ranges of frequency meet end to end, as a slow sweep and a fast one do.

They share too few frequencies to be compared point by point. So both are extended to the frequency at which
they meet, and they are separate sweeps if the modulus steps there.
"""

from itertools import pairwise

import numpy as np

from napari_smel.core.data.arrays import MAX_POINTS, MIN_FREQUENCIES, Complexes, Floats, Indices
from napari_smel.core.grouping.curves import SAME_FREQUENCY, Curve, frequency_numbers

# The largest step within one curve, as a fraction of the modulus: at a frequency that both runs have, and
# between segments that may have been shifted by hand.
_STEP_AT_SAME_FREQUENCY, _STEP_BETWEEN_FREQUENCIES = 0.05, 0.15
_TIMES_NOISE = 6  # a smaller step is noise
_CURVATURE = 0.5  # of ln G* against ln ω, at most, for a single Maxwell mode
_DEEPEST = 2  # points of one run that may lie within the range of the other


def by_meeting(omega: Floats, modulus: Complexes) -> list[Indices]:
    """Split rows where a new run begins whose moduli do not continue those of the rows before it.

    A run begins where the frequency turns back or is repeated. Rows in one unbroken order are never split,
    since a step within a sweep is a fault that the test has to find.
    """
    if omega.size > MAX_POINTS:  # they are refused as they are
        return [np.arange(omega.size)]
    starts = [0]
    for start, stop in pairwise([*_starts_of_runs(omega), omega.size]):
        for cut in (start, start - 1):  # the row at which the frequency turns may belong to either run
            if min(cut - starts[-1], stop - cut) >= MIN_FREQUENCIES and _steps(
                Curve.of(omega[:cut], modulus[:cut]), Curve.of(omega[cut:stop], modulus[cut:stop])
            ):
                starts.append(cut)
                break
    return np.split(np.arange(omega.size), starts[1:])


def _starts_of_runs(omega: Floats) -> list[int]:
    """Return each row that does not continue the strict rise or fall of the rows before it."""
    starts, direction = [], None
    for row, step in enumerate(np.sign(np.diff(frequency_numbers(omega))).tolist(), start=1):
        if step == 0 or direction not in (None, step):
            starts.append(row)
            direction = None
        else:
            direction = step
    return starts


def _steps(one: Curve, other: Curve) -> bool:
    """Whether two curves meet at their ends, with a step between them."""
    low, high = sorted((one, other), key=lambda curve: curve.x[0])
    if min(low.x.size, high.x.size) < MIN_FREQUENCIES:
        return False
    if low.x[-1 - _DEEPEST] >= high.x[0] or high.x[_DEEPEST] <= low.x[-1]:
        return False
    distance, step = abs(high.x[0] - low.x[-1]), _step(low, high)
    allowed = _STEP_AT_SAME_FREQUENCY if distance <= SAME_FREQUENCY else _STEP_BETWEEN_FREQUENCIES
    if abs(step) <= max(allowed, _TIMES_NOISE * max(low.noise, high.noise)) + _CURVATURE * distance**2:
        return False
    # An outlier or a mistyped frequency makes a step too, but that step is gone without the end points.
    further_in = _step(Curve(low.x[:-1], low.y[:-1]), Curve(high.x[1:], high.y[1:]))
    return abs(further_in - step) < abs(step) / 2


def _step(low: Curve, high: Curve) -> complex:
    """Extend both curves as straight lines to halfway between their ends, and return the gap in ln G*."""
    half = (high.x[0] - low.x[-1]) / 2
    below = low.y[-1] + half * (low.y[-1] - low.y[-2]) / (low.x[-1] - low.x[-2])
    above = high.y[0] - half * (high.y[1] - high.y[0]) / (high.x[1] - high.x[0])
    return complex((above - below).real, np.angle(np.exp(1j * (above - below).imag)))
