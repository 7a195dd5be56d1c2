"""Whether a waveform has settled, and what is left of its transient if it has not."""

from dataclasses import dataclass

import numpy as np

from napari_smel.core.data.arrays import Floats

SIGNIFICANT = 4.0  # standard errors from which a change is real
MAX_LEAK = 0.05  # of the third harmonic: the most that may come from a cycle's failure to close
SMALLEST_GAP = 1e-4  # of the stress amplitude: a smaller gap is rounding
UNREMOVED = 0.5  # the share of that leak which a straight baseline may miss, since a transient is curved
MAX_CHANGE = 0.01  # of the first harmonic, from one cycle to the next
MAX_CHANGE_OF_THIRD = 0.1
OPEN_CYCLE = "its cycle does not close"
CHANGING = "its harmonics still change from cycle to cycle"


@dataclass(frozen=True)
class Steadiness:
    """The effect of a transient on one run.

    `error1` and `error3` are what it may add to the first and third harmonics, in units of stress.
    `unsettled` is the fraction by which the third harmonic may still be from its final value.
    """

    problem: str = ""
    error1: float = 0.0
    error3: float = 0.0
    unsettled: float = 0.0


def of_one_cycle(gaps: Floats, errors: Floats, first: float, third: float) -> Steadiness:
    """Judge a single cycle by the gaps between its end and its start, in strain and in stress.

    Both gaps are in units of stress. A gap leaks gap/nπ into harmonic n, in proportion to γ₀ and not to γ₀³.
    """
    gap = float(np.abs(gaps)[np.abs(gaps) > SIGNIFICANT * errors].max(initial=0))
    if gap <= SMALLEST_GAP * first:
        return Steadiness()
    leak1, leak3 = gap / np.pi, gap / (3 * np.pi)
    if leak3 > MAX_LEAK * third:
        return Steadiness(OPEN_CYCLE, UNREMOVED * leak1, UNREMOVED * leak3)
    return Steadiness("", UNREMOVED * leak1, 0.0, UNREMOVED * leak3 / third)


def of_many_cycles(
    cycle: Floats, waves: Floats, residuals: Floats, g1: complex, noise: float, first: float, third: float
) -> Steadiness:
    """Judge several cycles by the trend of the harmonics in the `residuals` of strain and stress.

    `waves` are the sines and cosines of orders 1 and 3. A stress that follows the strain is steady.
    """
    centred = cycle - cycle.mean()
    leverage = centred @ centred / 2
    trends = waves @ (centred * residuals).T / leverage
    change1, change3 = np.abs((trends[::2] + 1j * trends[1::2]) @ [-g1, 1]).tolist()
    least = SIGNIFICANT * noise / np.sqrt(leverage)
    if change1 > max(least, MAX_CHANGE * first):
        return Steadiness(CHANGING, change1 * float(np.ptp(cycle)))
    if change3 < max(least, SMALLEST_GAP * third):
        return Steadiness()
    if change3 > max(MAX_CHANGE_OF_THIRD * third, SMALLEST_GAP * first):
        return Steadiness(CHANGING)
    return Steadiness(unsettled=min(change3 * float(np.ptp(cycle)) / third, 1.0))
