"""One window of amplitudes: the moduli that it gives, and whether it shows a MAOS regime.

Over the window, G₁* = G* + G31* γ₀² + c γ₀⁴ and G₃* = G33* γ₀² + d γ₀⁴. The next order enters
each fit as an unknown of the size that the series suggests, so that the standard errors include it.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import combinations

import numpy as np

from napari_smel.core.data.arrays import Mask
from napari_smel.core.extraction.amplitudes import (
    MIN_AMPLITUDES,
    Amplitudes,
    Slope,
    count_different,
    enough,
)
from napari_smel.core.extraction.linear import BEST_RUN
from napari_smel.core.extraction.series import Series, fit_series
from napari_smel.core.extraction.waveform import ABOVE_NOISE

MAX_BEND = 0.3  # of the fifth order against the third, at the top of a window
MAX_MISFIT = 0.05  # of G₃, beyond what its noise explains
MAX_ERROR = 0.3  # of G33
MAX_SOFTENING = 0.25  # the change in G₁* from the smallest amplitude to the top of a window
SLOPE_TOLERANCE = 0.4  # about the slope of 2
NOT_HYSTERETIC = 3.0  # standard errors by which the slope has to exceed 1
MAX_TURNING = 0.3  # rad, by which the phase of G₃ turns for a factor of e in amplitude
FALLS_SHORT = 0.4  # a run below a window with less than this share of the law's G₃ refutes the law
MIXING = 2.0  # a distortion d of the strain changes the third order by about this times d G31
LEAST_ERROR = 5e-4  # of G31 and G33: what a short series misses even without noise
MOST_ENDS = 24  # amplitudes at which a window may start or end


@dataclass(frozen=True)
class Scatter:
    """The fractions by which the first and the third harmonic differ from run to run."""

    first: float = 0.0
    third: float = 0.0


@dataclass(frozen=True, eq=False)
class Window:
    """The runs in `use`, and the series of both harmonics in (γ₀/`top`)²."""

    data: Amplitudes
    use: Mask
    top: float
    first: Series
    third: Series

    @property
    def above_noise(self) -> Mask:
        """The runs of the window in which the fitted G33 γ₀² is above the noise."""
        law = abs(self.third.terms[0]) * (self.data.gamma / self.top) ** 2
        return self.use & (law > ABOVE_NOISE * np.hypot(self.third.noise, self._floor_below()))

    def slope(self) -> Slope:
        """Fit the slope of I₃/I₁ over the runs that are above the noise."""
        return self.data.slope(self.above_noise, self.third.noise)

    def doubt(self) -> float:
        """Return the error of G33 that comes from G*(3ω). All runs share it, so no averaging helps."""
        return float(abs(self.third.leading @ self.data.doubt3[self.use])) / self.top**2

    def moduli(self) -> dict[str, complex]:
        """Return G*, G31 and G33 as keywords of a Sweep. The errors include those common to all runs."""
        scale = self.top**2
        linear, g31, g33 = self.first.terms[0], self.first.terms[1] / scale, self.third.terms[0] / scale
        # A distortion that grows as γ₀² mixes into the fifth order, which is fitted. The rest does not.
        mixing = MIXING * abs(g31) * self.data.distortion[self.use].min()
        shared = np.hypot(self.data.unsettled[self.use].max(), LEAST_ERROR)
        floor = self._floor_below() * abs(self.third.leading.sum()) / scale
        errors = {
            "linear_error": [self.first.errors[0], BEST_RUN * abs(linear)],
            "g31_error": [self.first.errors[1] / scale, mixing, shared * abs(g31)],
            "g33_error": [self.third.errors[0] / scale, mixing, shared * abs(g33), self.doubt(), floor],
        }
        values = {"linear": complex(linear), "g31": complex(g31), "g33": complex(g33)}
        return values | {key: float(np.linalg.norm(parts)) * (1 + 1j) for key, parts in errors.items()}

    def shows_regime(self) -> bool:
        """Whether these runs show that G₃ grows as γ₀². Failing to refute it is not enough."""
        third, slope, moduli = self.third, self.slope(), self.moduli()
        return bool(
            third.size(1) <= MAX_BEND * abs(third.terms[0])
            and third.misfit <= MAX_MISFIT
            and enough(self.data.gamma[self.above_noise])
            and abs(moduli["g33_error"]) <= MAX_ERROR * abs(moduli["g33"])
            and abs(slope.size - 2) <= SLOPE_TOLERANCE
            and slope.size - 1 > NOT_HYSTERETIC * slope.error
            and abs(slope.phase) <= MAX_TURNING + slope.error
            and self._nearly_linear()
            and not self._sets_in_abruptly()
        )

    def _nearly_linear(self) -> bool:
        linear, last = self.first.terms[0], self.data.g1[self.use][-1]
        return bool(abs(last - linear) < MAX_SOFTENING * abs(linear))

    def _below(self) -> Mask:
        return _usable(self.data) & (self.data.gamma < self.data.gamma[self.use][0])

    def _floor_below(self) -> float:
        """Estimate a noise floor of G₃ from the misfit of the last run below the window.

        Whatever spoilt that run may also affect the runs inside the window.
        """
        below = np.flatnonzero(self._below())
        if not below.size:
            return 0.0
        last = below[-1]
        miss = abs(self.data.g3[last] - self.third.terms[0] * (self.data.gamma[last] / self.top) ** 2)
        return float(np.sqrt(max(miss**2 - 2 * self.third.noise[last] ** 2, 0) / 2))

    def _sets_in_abruptly(self) -> bool:
        """Whether G₃ below the window falls far short of G33 γ₀², as it does in a sample that yields."""
        law = abs(self.third.terms[0]) * (self.data.gamma / self.top) ** 2
        most = np.abs(self.data.g3) + ABOVE_NOISE * np.fmin(self.third.noise, self.data.error3)
        return bool((most < FALLS_SHORT * law)[self._below()].any())


def fit_window(data: Amplitudes, use: Mask, scatter: Scatter) -> Window:
    """Fit both harmonics over the runs in `use`."""
    top = float(data.gamma[use][-1])
    u = (data.gamma / top) ** 2
    fit_first = partial(fit_series, u, use, data.g1, data.error1, 0, scatter=scatter.first)
    fit_third = partial(
        fit_series, u, use, data.g3, data.error3, 1, scatter=max(scatter.first, scatter.third)
    )
    first, third = fit_first(0), fit_third(0)
    # The ratio of one order to the last, as far as the data show it.
    ratio = min(max(fit.size(1) / max(abs(fit.terms[0]), fit.errors[0], 1e-300) for fit in (first, third)), 1)
    first, third = fit_first(abs(first.terms[1]) * ratio**2), fit_third(abs(third.terms[0]) * ratio**2)
    return Window(data, use, top, first, third)


def widest_window(data: Amplitudes, scatter: Scatter) -> Window | None:
    """Return the widest window that shows a regime, or None if none does."""
    windows = (fit_window(data, use, scatter) for use in _candidates(data))
    return next((window for window in windows if window.shows_regime()), None)


def _usable(data: Amplitudes) -> Mask:
    return data.steady & (data.g3 != 0)


def _candidates(data: Amplitudes) -> Iterator[Mask]:
    """Yield the windows to try, widest first."""
    usable = np.flatnonzero(_usable(data) & before_softening(data))
    ends = np.unique(np.linspace(0, usable.size - 1, min(usable.size, MOST_ENDS)).astype(int))
    for low, high in sorted(combinations(ends, 2), key=lambda pair: (pair[0] - pair[1], pair[1])):
        use = np.zeros(data.gamma.size, dtype=bool)
        use[usable[low : high + 1]] = True
        # Three amplitudes picked from among others may obey the law by luck.
        needed = MIN_AMPLITUDES if low == 0 else MIN_AMPLITUDES + 1
        if enough(data.gamma[use]) and count_different(data.gamma[use]) >= needed:
            yield use


def before_softening(data: Amplitudes) -> Mask:
    """Mark the runs whose G₁* is still near that of the first run that is well above the noise."""
    noise = ABOVE_NOISE * data.floor1()
    first = int(np.argmax(noise < MAX_SOFTENING * np.abs(data.g1)))
    return np.abs(data.g1 - data.g1[first]) <= MAX_SOFTENING * abs(data.g1[first]) + noise + noise[first]
