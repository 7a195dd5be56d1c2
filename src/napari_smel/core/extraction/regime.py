"""The MAOS regime at one frequency: which amplitudes show it, and the moduli that they give.

Over the window, G₁* = G* + G31* γ₀² + c γ₀⁴ and G₃* = G33* γ₀² + d γ₀⁴. The next order enters
each fit as an unknown of the size that the series suggests, so that the standard errors include it.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import combinations

import numpy as np

from napari_smel.core.arrays import Complexes, Floats, Mask
from napari_smel.core.extraction.series import Series, fit_series
from napari_smel.core.extraction.waveform import Run

MIN_AMPLITUDES = 3
MIN_SPAN = 1.5  # the largest amplitude of a window over its smallest
ABOVE_NOISE = 3.0  # times the standard error of G₃
MAX_BEND = 0.3  # of the fifth order against the third, at the top of a window
MAX_MISFIT = 0.05  # of G₃, beyond what its noise explains
MAX_ERROR = 0.3  # of G33
MAX_DISTORTION = 0.1  # the strain's I₃/I₁ over that of the stress
MOSTLY = 0.7  # the share of runs that must be undistorted, or the distortion takes the blame
LINEAR = 0.1  # the change in G₁* within which a response is linear
SAME_AMPLITUDE = 1.02  # a ratio
MOST_ENDS = 24  # amplitudes at which a window may start or end


@dataclass(frozen=True)
class Regime:
    """`problem` says why there is no regime and what to measure next; it is empty if there is one.

    `moduli` holds the Sweep fields that were found. `noise` is that of G₃ at each run.
    """

    omega: float
    runs: tuple[Run, ...]
    noise: tuple[float, ...]
    problem: str = ""
    window: tuple[float, float] | None = None
    moduli: dict[str, complex] = field(default_factory=dict)
    by_hand: bool = False
    slope: float = np.nan
    slope_error: float = np.nan
    q0: float = np.nan
    q0_error: float = np.nan
    assumed: bool = False

    @property
    def used(self) -> Mask:
        """Which of the runs are in the window."""
        low, high = self.window if self.window and not self.problem else (np.inf, 0)
        return np.array([low <= run.amplitude <= high for run in self.runs])


class _Amplitudes:
    """The runs at one frequency as arrays, by rising amplitude."""

    def __init__(self, runs: tuple[Run, ...]) -> None:
        self.gamma, self.g1, self.g3, self.error1, self.error3, distortion = (
            np.array([getattr(run, key) for run in runs])
            for key in ("amplitude", "g1", "g3", "g1_error", "g3_error", "distortion")
        )
        leak = distortion * np.abs(self.g1)
        self.stress_is_purer = leak > np.abs(self.g3)
        # A distortion that is lost in the stress's noise does no harm.
        self.clean = (leak <= MAX_DISTORTION * np.abs(self.g3)) | (leak <= ABOVE_NOISE * self.error3)


def find_regime(omega: float, runs: tuple[Run, ...], window: tuple[float, float] | None = None) -> Regime:
    """Choose the widest window that obeys the MAOS law, or fit the `window` given."""
    runs = tuple(sorted(runs, key=lambda run: run.amplitude))
    data = _Amplitudes(runs)
    blank = Regime(omega, runs, tuple(data.error3), by_hand=window is not None)
    if window:
        return _by_hand(blank, data, window)
    if not _enough(data.gamma):
        problem = f"it has too few amplitudes; measure more, at least {MIN_AMPLITUDES} over a factor of 2"
        return replace(blank, problem=problem)
    if not _enough(data.gamma[data.clean]):
        return replace(blank, problem=_distortion_in_words(data))
    return _search(blank, data)


def _by_hand(blank: Regime, data: _Amplitudes, window: tuple[float, float]) -> Regime:
    use = (data.gamma >= window[0] * (1 - 1e-9)) & (data.gamma <= window[1] * (1 + 1e-9))
    if _count(data.gamma[use]) < MIN_AMPLITUDES or not data.g3[use].any():
        problem = f"the chosen window has fewer than {MIN_AMPLITUDES} usable amplitudes; widen it"
        return replace(blank, problem=problem, window=window)
    return _fit_window(blank, data, use)[0]


def _search(blank: Regime, data: _Amplitudes) -> Regime:
    gamma, complaints = data.gamma, set()
    for use, from_start in _windows(data):
        regime, third = _fit_window(blank, data, use)
        audible = use & (abs(regime.moduli["g33"]) * gamma**2 > ABOVE_NOISE * third.noise)
        # Below the window, the third harmonic may be noise, but a window of 3 may not just be luck.
        trusting = from_start and np.isfinite(data.error3).all()
        needed = MIN_AMPLITUDES if trusting else min(MIN_AMPLITUDES + 1, _count(gamma))
        complaint = _complaint(third, _enough(gamma[audible]), _count(gamma[use]) >= needed)
        if not complaint:
            return regime
        if from_start:
            complaints.add(complaint)
            blank = replace(blank, noise=regime.noise)
    if data.clean.mean() < MOSTLY:
        return replace(blank, problem=_distortion_in_words(data))
    silent = (np.abs(data.g3) <= ABOVE_NOISE * np.array(blank.noise)) | (data.g3 == 0)
    if not _enough(gamma[data.clean & ~silent]):
        complaints = {"noise"}
    return replace(blank, problem=_no_regime_in_words(complaints, gamma, data.g1))


def _windows(data: _Amplitudes) -> Iterator[tuple[Mask, bool]]:
    """The windows to try, widest first, and whether each starts at the smallest usable amplitude."""
    usable = np.flatnonzero(data.clean & (data.g3 != 0))
    ends = np.unique(np.linspace(0, usable.size - 1, min(usable.size, MOST_ENDS)).astype(int))
    for low, high in sorted(combinations(ends, 2), key=lambda pair: (pair[0] - pair[1], pair[1])):
        use = np.isin(np.arange(data.gamma.size), usable[low : high + 1])
        if _enough(data.gamma[use]):
            yield use, low == 0


def _fit_window(blank: Regime, data: _Amplitudes, use: Mask) -> tuple[Regime, Series]:
    """The moduli from the amplitudes in `use`, and the series of the third harmonic."""
    top = data.gamma[use][-1]
    fit_first = partial(fit_series, (data.gamma / top) ** 2, use, data.g1, data.error1, 0)
    fit_third = partial(fit_series, (data.gamma / top) ** 2, use, data.g3, data.error3, 1)
    first, third = fit_first(0), fit_third(0)
    # The ratio of one order to the last, as far as the data show it.
    ratio = min(max(fit.size(1) / max(abs(fit.terms[0]), fit.errors[0], 1e-300) for fit in (first, third)), 1)
    first, third = fit_first(abs(first.terms[1]) * ratio**2), fit_third(abs(third.terms[0]) * ratio**2)
    moduli: dict[str, complex] = {}
    for key, fit, i, power in (("linear", first, 0, 0), ("g31", first, 1, 2), ("g33", third, 0, 2)):
        moduli |= {key: fit.terms[i] / top**power, f"{key}_error": fit.errors[i] * (1 + 1j) / top**power}
    q0, q0_error = (abs(moduli[key] / moduli["linear"]) for key in ("g33", "g33_error"))
    window = (data.gamma[use][0], top)
    return replace(
        blank, noise=tuple(third.noise), window=window, moduli=moduli, q0=q0, q0_error=q0_error
    ), third


def _complaint(third: Series, audible: bool, long_enough: bool) -> str:
    if third.size(1) > MAX_BEND * abs(third.terms[0]):
        return "bend"
    if third.misfit > MAX_MISFIT:
        return "misfit"
    if not audible or third.errors[0] * np.sqrt(2) > MAX_ERROR * abs(third.terms[0]):
        return "noise"
    return "" if long_enough else "misfit"


def _no_regime_in_words(complaints: set[str], gamma: Floats, g1: Complexes) -> str:
    linear_at_top = abs(g1[-1] - g1[0]) < LINEAR * abs(g1[0])
    nonlinear_at_start = abs(g1[min(2, g1.size - 1)] - g1[0]) > LINEAR * abs(g1[0])
    if complaints == {"noise"} and not nonlinear_at_start:
        return "the third harmonic is lost in the noise; measure at larger amplitudes, or over more cycles"
    if nonlinear_at_start:
        return (
            "the response is beyond third order from the start; "
            f"measure at smaller amplitudes, below {gamma[1]:.2g}"
        )
    advice = "at larger amplitudes" if linear_at_top else "more amplitudes near the end of the linear range"
    return f"I₃/I₁ does not grow as γ₀² with a steady phase; measure {advice}"


def _distortion_in_words(data: _Amplitudes) -> str:
    if data.stress_is_purer[~data.clean].mean() > 0.5:
        return (
            "the strain is more distorted than the stress, as in a stress-controlled test; "
            "measure under strain control"
        )
    return "the strain is distorted by a third harmonic of its own; measure under tighter strain control"


def _count(gamma: Floats) -> int:
    """The number of different amplitudes among sorted ones."""
    return 1 + int(np.count_nonzero(gamma[1:] > SAME_AMPLITUDE * gamma[:-1])) if gamma.size else 0


def _enough(gamma: Floats) -> bool:
    return _count(gamma) >= MIN_AMPLITUDES and gamma[-1] >= MIN_SPAN * gamma[0]
