"""First guesses of the shifts, from sliding neighbours along each other, and how far apart they may move.

Logarithms are natural, and the isotherms are sorted by temperature.
"""

from collections.abc import Sequence

import numpy as np

from napari_smel.core.analyses.master.isotherms import Isotherm
from napari_smel.core.data.arrays import Floats
from napari_smel.core.data.sweep import ABSOLUTE_ZERO

SEARCHED = np.arange(-8, 16, 0.05)  # the values of ln aT between neighbours that are tried
FAR_BETTER = 2.5  # how many times better the last neighbour but one must match, to be taken instead
NARROW_GAP = 1.5  # in ln ω; it is always allowed
WIDEST_GAP = 9.0  # the most that a step in temperature may explain
STEEPEST = 2.0  # times the typical activation energy of the series


def first_shifts(isotherms: Sequence[Isotherm]) -> Floats:
    """Slide each isotherm along its colder neighbour, to where both parts agree best.

    The neighbour before that one is tried too, so that one stray isotherm does not misplace all the rest.
    """
    ln_a = np.zeros(len(isotherms))
    for k, warm in enumerate(isotherms[1:], start=1):
        options = []
        for j in range(max(k - 2, 0), k):
            misfit = _mismatch(warm, isotherms[j], -SEARCHED) + _mismatch(isotherms[j], warm, SEARCHED)
            misfit = (misfit + 0.01 * (SEARCHED < 0) + 0.1) * FAR_BETTER ** (k - 1 - j)
            options.append((misfit.min(), ln_a[j] - SEARCHED[misfit.argmin()]))
        ln_a[k] = min(options)[1]
    return ln_a


class GapLimit:
    """Isotherms that do not superpose fit ever better as they move apart, so that has to be stopped.

    A wide gap is left where the temperatures are far enough apart to explain it, going by `ln_a`.
    """

    def __init__(self, isotherms: Sequence[Isotherm], ln_a: Floats) -> None:
        self.low, self.high = np.log([one.omega[[0, -1]] for one in isotherms]).T
        self.coldness = 1 / np.array([one.temperature - ABSOLUTE_ZERO for one in isotherms])
        rates = np.diff(ln_a) / np.minimum(np.diff(self.coldness), -1e-6)
        shared = np.minimum.reduce(_pairs(self.high + ln_a)) - np.maximum.reduce(_pairs(self.low + ln_a))
        typical = np.quantile(rates[shared > 0] if (shared > 0).any() else rates, 0.5, method="lower")
        self.rate = STEEPEST * max(float(typical), 0)

    def __call__(self, ln_a: Floats) -> Floats:
        """Return the shifts with every gap that is too wide narrowed."""
        order = np.argsort(self.low + ln_a)
        gaps = (self.low + ln_a)[order][1:] - np.maximum.accumulate((self.high + ln_a)[order])[:-1]
        unexplained = np.diff(ln_a[order]) - self.rate * np.maximum(np.diff(self.coldness[order]), 0)
        narrowed = ln_a.copy()
        excess = np.maximum(np.minimum(gaps - NARROW_GAP, unexplained), gaps - WIDEST_GAP)
        narrowed[order[1:]] -= np.cumsum(np.maximum(excess, 0))
        return narrowed


def _pairs(values: Floats) -> Floats:
    return np.array([values[:-1], values[1:]])


def _mismatch(moved: Isotherm, fixed: Isotherm, ln_a: Floats) -> Floats:
    """Return a mean negative log likelihood for each shift. Beyond its ends, `fixed` is extended roughly."""
    x, known = np.log(moved.omega) + ln_a[:, None], np.log(fixed.omega)
    beyond = x - np.clip(x, known[0], known[-1])
    inner, variance, total = min(3, known.size - 1), 0.06**2 + (0.1 * beyond) ** 2, np.zeros(x.shape)
    for mine, theirs in zip(_logs(moved), _logs(fixed), strict=True):
        low = (theirs[inner] - theirs[0]) / (known[inner] - known[0] + 1e-9)
        high = (theirs[-1] - theirs[-1 - inner]) / (known[-1] - known[-1 - inner] + 1e-9)
        miss = mine - np.interp(x, known, theirs) - beyond * np.where(beyond > 0, high, low)
        total += 2.5 * np.log1p(miss**2 / variance / 4) + 0.1 * np.log(variance / 0.06**2)
    return total.mean(axis=1)


def _logs(isotherm: Isotherm) -> Floats:
    g = isotherm.modulus
    return np.log(np.hypot([g.real, g.imag], 0.02 * np.abs(g)))
