"""The MAOS regime at one frequency: which amplitudes show it, and the moduli that they give.

Over the window, G₁* = G* + G31* γ₀² + c γ₀⁴ and G₃* = G33* γ₀² + d γ₀⁴. The next order enters
each fit as an unknown of the size that the series suggests, so that the standard errors include it.
"""

from dataclasses import dataclass, field, replace

import numpy as np
from scipy.special import chdtri, stdtrit

from napari_smel.core.arrays import Complexes, Floats, Mask
from napari_smel.core.extraction.waveform import Run

MIN_AMPLITUDES = 3
MIN_SPAN = 1.5  # the largest amplitude of a window over its smallest
ABOVE_NOISE = 3.0  # times the standard error of G₃
MAX_BEND = 0.3  # of the fifth order against the third, at the top of a window
MAX_MISFIT = 0.05  # of G₃, beyond what its noise explains
MAX_ERROR = 0.3  # of G33
MAX_DISTORTION = 0.1  # the strain's I₃/I₁ over that of the stress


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


@dataclass(frozen=True)
class _Series:
    """A fitted power series in u = (γ₀/largest γ₀)²."""

    terms: Complexes
    errors: Floats
    noise: Floats
    misfit: float  # the RMS residual beyond the noise, over the RMS signal


def find_regime(omega: float, runs: tuple[Run, ...], window: tuple[float, float] | None = None) -> Regime:
    """Choose the widest window that obeys the MAOS law, or fit the `window` given."""
    runs = tuple(sorted(runs, key=lambda run: run.amplitude))
    gamma, g1, g3, error1, error3, distortion = (
        np.array([getattr(run, key) for run in runs])
        for key in ("amplitude", "g1", "g3", "g1_error", "g3_error", "distortion")
    )
    none = Regime(omega, runs, tuple(error3), by_hand=window is not None)

    def attempt(use: Mask) -> tuple[Regime, _Series]:
        top = gamma[use][-1]
        u = (gamma / top) ** 2
        rough = [_fit(u, use, g, error, order, 0) for g, error, order in ((g1, error1, 0), (g3, error3, 1))]
        # The ratio of one order to the last, as far as the data show it.
        ratio = max(_size(fit, 1) / max(abs(fit.terms[0]), fit.errors[0], 1e-300) for fit in rough)
        ratio = min(ratio, 1)
        third = _fit(u, use, g3, error3, 1, abs(rough[1].terms[0]) * ratio**2)
        first = _fit(u, use, g1, error1, 0, abs(rough[0].terms[1]) * ratio**2)
        moduli: dict[str, complex] = {}
        for key, fit, i, power in (("linear", first, 0, 0), ("g31", first, 1, 2), ("g33", third, 0, 2)):
            moduli |= {key: fit.terms[i] / top**power, f"{key}_error": fit.errors[i] * (1 + 1j) / top**power}
        return replace(none, noise=tuple(third.noise), window=(gamma[use][0], top), moduli=moduli), third

    if window:
        use = (gamma >= window[0] * (1 - 1e-9)) & (gamma <= window[1] * (1 + 1e-9))
        if _count(gamma[use]) < MIN_AMPLITUDES or not g3[use].any():
            problem = f"the chosen window has fewer than {MIN_AMPLITUDES} usable amplitudes; widen it"
            return replace(none, problem=problem, window=window)
        return attempt(use)[0]

    if not _enough(gamma):
        return replace(
            none,
            problem=f"it has too few amplitudes; measure more, at least {MIN_AMPLITUDES} over a factor of 2",
        )
    clean = distortion * np.abs(g1) <= MAX_DISTORTION * np.abs(g3)
    # A distortion that is lost in the stress's noise does no harm.
    clean |= distortion * np.abs(g1) <= ABOVE_NOISE * error3
    if not _enough(gamma[clean]):
        return replace(none, problem=_distortion_in_words(distortion * np.abs(g1) > np.abs(g3), clean))

    complaints, candidates = set(), np.flatnonzero(clean & (g3 != 0))
    places = np.unique(np.linspace(0, candidates.size - 1, min(candidates.size, 24)).astype(int))
    windows = [(low, high) for low in places for high in places if high > low]
    for low, high in sorted(windows, key=lambda w: (w[0] - w[1], w[1])):
        use = np.isin(np.arange(gamma.size), candidates[low : high + 1])
        if not _enough(gamma[use]):
            continue
        regime, third = attempt(use)
        audible = use & (abs(regime.moduli["g33"]) * gamma**2 > ABOVE_NOISE * third.noise)
        # Below the window, the third harmonic may be noise, but a window of 3 may not just be luck.
        needed = MIN_AMPLITUDES if low == 0 and np.isfinite(error3).all() else min(4, _count(gamma))
        complaint = _complaint(third, _enough(gamma[audible]), _count(gamma[use]) >= needed)
        if not complaint:
            return regime
        if low == 0:
            complaints.add(complaint)
            none = replace(none, noise=regime.noise)
    if not _enough(gamma[clean & ~(np.abs(g3) <= ABOVE_NOISE * np.array(none.noise)) & (g3 != 0)]):
        complaints = {"noise"}
    if clean.mean() < 0.7:
        return replace(none, problem=_distortion_in_words(distortion * np.abs(g1) > np.abs(g3), clean))
    return replace(none, problem=_no_regime_in_words(complaints, gamma, g1))


def _complaint(third: _Series, audible: bool, long_enough: bool) -> str:
    if _size(third, 1) > MAX_BEND * abs(third.terms[0]):
        return "bend"
    if third.misfit > MAX_MISFIT:
        return "misfit"
    if not audible or third.errors[0] * np.sqrt(2) > MAX_ERROR * abs(third.terms[0]):
        return "noise"
    return "" if long_enough else "misfit"


def _no_regime_in_words(complaints: set[str], gamma: Floats, g1: Complexes) -> str:
    linear_at_top = abs(g1[-1] - g1[0]) < 0.1 * abs(g1[0])
    nonlinear_at_start = abs(g1[min(2, g1.size - 1)] - g1[0]) > 0.1 * abs(g1[0])
    if complaints == {"noise"} and not nonlinear_at_start:
        return "the third harmonic is lost in the noise; measure at larger amplitudes, or over more cycles"
    if nonlinear_at_start:
        return (
            "the response is beyond third order from the start; "
            f"measure at smaller amplitudes, below {gamma[1]:.2g}"
        )
    advice = "at larger amplitudes" if linear_at_top else "more amplitudes near the end of the linear range"
    return f"I₃/I₁ does not grow as γ₀² with a steady phase; measure {advice}"


def _distortion_in_words(stress_is_purer: Mask, clean: Mask) -> str:
    if stress_is_purer[~clean].mean() > 0.5:
        return (
            "the strain is more distorted than the stress, as in a stress-controlled test; "
            "measure under strain control"
        )
    return "the strain is distorted by a third harmonic of its own; measure under tighter strain control"


def _count(gamma: Floats) -> int:
    """The number of different amplitudes among sorted ones."""
    return int(gamma.size and 1 + np.sum(gamma[1:] > 1.02 * gamma[:-1]))


def _enough(gamma: Floats) -> bool:
    return _count(gamma) >= MIN_AMPLITUDES and gamma[-1] >= MIN_SPAN * gamma[0]


def _size(series: _Series, index: int) -> float:
    """The size of a term, less what its error could fake."""
    return float(np.sqrt(max(abs(series.terms[index]) ** 2 - 4 * series.errors[index] ** 2, 0)))


def _fit(u: Floats, use: Mask, values: Complexes, errors: Floats, lowest: int, beyond: float) -> _Series:
    """Fit powers of u from `lowest` to 2, and u³ with a prior of the size `beyond`."""
    y, known = values[use], bool(np.isfinite(errors).all())
    if lowest == 0 and not known and np.unique(u[use]).size <= 3:
        powers = np.arange(2)  # three terms would leave nothing to estimate the noise from
    else:
        powers = np.arange(lowest, 3)
    design = np.column_stack([u[use, None] ** powers, u[use] ** 3 * beyond / np.sqrt(2)])
    freedom, floor = 2 * (y.size - powers.size), 1e-7 * np.abs(y).max() + 1e-300

    def solve(noise: Floats) -> tuple[Complexes, Floats, float]:
        rows = np.vstack([design / noise[use, None], np.eye(design.shape[1])[-1]])
        target = np.append(y / noise[use], 0)
        norms = np.linalg.norm(rows, axis=0)
        inverse = np.linalg.pinv(rows / norms) / norms[:, None]
        terms = inverse @ target
        return terms, np.linalg.norm(inverse, axis=1), float(np.sum(np.abs(target - rows @ terms) ** 2))

    if known:
        noise = np.maximum(errors, floor)
        terms, spread, chi2 = solve(noise)
        excess = freedom and chi2 > chdtri(freedom, 0.01)
        spread = spread * (np.sqrt(chi2 / freedom) if excess else 1)
    else:
        # The noise is either a constant stress or a constant fraction, whichever is more likely.
        trials = []
        for shape in (u**-0.5, u**lowest):
            noise = shape * floor
            for _ in range(3):
                noise = np.maximum(noise * np.sqrt(solve(noise)[2] / freedom), shape * floor)
            trials.append((np.log(noise[use]).mean(), noise))
        noise = min(trials, key=lambda trial: trial[0])[1]
        terms, spread, chi2 = solve(noise)
        spread, excess = spread * stdtrit(freedom, 0.975) / 1.96, False
    residual = np.abs(y - design @ terms) ** 2 / noise[use] ** 2
    misfit = np.sqrt(residual.sum() / np.sum(np.abs(y / noise[use]) ** 2)) if excess or not known else 0.0
    return _Series(terms, spread, noise, float(misfit) / (1 if known else 2))
