"""What the first harmonic gives without a MAOS regime: G*, and the scatter between runs."""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtri, stdtrit

from napari_smel.core.data.arrays import Floats
from napari_smel.core.extraction.amplitudes import MIN_SPAN, Amplitudes, count_different
from napari_smel.core.extraction.waveform import ABOVE_NOISE

LINEAR = 0.1  # the change in G₁* within which a response is linear
NEARLY_SINUSOIDAL = 0.01  # the I₃/I₁ below which a lone amplitude is taken to be linear
NEARLY_LINEAR = 0.01  # the same for its estimated departure from G*
SOFTENING_PER_RATIO = 10  # G₁* typically departs from G* by this many times I₃/I₁
UNEXPLAINED = 0.25  # the share of a departure from G* that need not go as γ₀²
BEST_RUN = 1e-4  # no G₁* is taken to be more precise than this
SCATTER_RUNS = 5  # the scatter is measured on this many of the smallest amplitudes, or on half of all
MOST_SCATTER_RUNS = 100  # more are thinned, because the time goes as their cube
SCATTER_CHANCE = 0.05  # residuals less likely than this are more than the waveforms' own noise
SCATTERS = np.geomspace(1e-6, 0.3, 111)  # the values that are tried


@dataclass(frozen=True)
class Estimate:
    """A modulus, and the standard error of either part."""

    value: complex
    error: float


def linear_count(data: Amplitudes) -> int:
    """Count the runs, from the smallest amplitude on, whose G₁* agree to within LINEAR and their noise."""
    noise = np.hypot(data.floor1(), BEST_RUN * np.abs(data.g1)) + 1e-100
    weights = 1 / np.hypot(noise, UNEXPLAINED * LINEAR * np.abs(data.g1)) ** 2 / data.gamma
    mean = np.cumsum(weights * data.g1) / np.cumsum(weights)
    mean_noise = np.sqrt(np.cumsum((weights * noise) ** 2)) / np.cumsum(weights)
    allowed = LINEAR * np.abs(mean[:-1]) + ABOVE_NOISE * np.hypot(noise[1:], mean_noise[:-1])
    departs = np.abs(data.g1[1:] - mean[:-1]) > allowed
    lasting = departs & np.append(departs[1:], True)
    return int(lasting.argmax()) + 1 if lasting.any() else data.gamma.size


def linear_modulus(data: Amplitudes, scatter: float) -> Estimate | None:
    """Extrapolate G₁* of the linear runs to γ₀ = 0. Return None if they are not above the noise."""
    count = linear_count(data)
    gamma, g1 = data.gamma[:count], data.g1[:count]
    if not (np.abs(g1) > 0).all():
        return None
    noise = np.hypot(data.floor1()[:count], max(scatter, BEST_RUN) * np.abs(g1))
    if gamma[-1] >= MIN_SPAN * gamma[0]:
        found = _extrapolated(data, noise)
    else:
        has_larger = data.gamma[-1] >= MIN_SPAN * gamma[0]
        if _first_ratio(data) > NEARLY_SINUSOIDAL or (has_larger and not is_linear_before_a_gap(data)):
            return None
        softening = max(SOFTENING_PER_RATIO * _first_ratio(data), _carried_back(data, count))
        found = Estimate(complex(g1.mean()), float(np.hypot(noise[0], softening * abs(g1[0]))))
    return found if found.error < LINEAR * abs(found.value) else None


def is_linear_before_a_gap(data: Amplitudes) -> bool:
    """Whether only the first amplitude is linear, because the next is so much larger."""
    count = linear_count(data)
    if count == data.gamma.size or data.gamma[count - 1] >= MIN_SPAN * data.gamma[0] or not data.g1[0]:
        return False
    return _first_ratio(data) < NEARLY_SINUSOIDAL and _carried_back(data, count) < NEARLY_LINEAR


def _first_ratio(data: Amplitudes) -> float:
    """Return the part of the first run's I₃/I₁ that is above its noise."""
    return max(abs(data.g3[0]) - ABOVE_NOISE * np.nan_to_num(data.error3[0]), 0) / abs(data.g1[0])


def _carried_back(data: Amplitudes, count: int) -> float:
    """Estimate how far the first run is from G*, by scaling the first nonlinear one's departure as γ₀²."""
    if count == data.gamma.size:
        return 0.0
    change = abs(data.g1[count] - data.g1[0]) / max(min(abs(data.g1[count]), abs(data.g1[0])), 1e-300)
    return float(change * (data.gamma[0] / data.gamma[count]) ** 2)


def _extrapolated(data: Amplitudes, noise: Floats) -> Estimate:
    """Fit G₁* against γ₀² over the first runs, one for each value of `noise`.

    Runs count for less the more they depart from G*.
    """
    g1, u = data.g1[: noise.size], (data.gamma[: noise.size] / data.gamma[noise.size - 1]) ** 2
    design, spread = np.column_stack([np.ones(u.size), u]), noise
    for _ in range(2):
        inverse = np.linalg.pinv(design / spread[:, None])
        terms = inverse @ (g1 / spread)
        chi2 = np.sum(np.abs((g1 - design @ terms) / spread) ** 2)
        spread = np.hypot(noise, UNEXPLAINED * abs(terms[1]) * u)
    excess = max(chi2 / max(2 * (u.size - 2), 1), 1)
    return Estimate(complex(terms[0]), float(np.linalg.norm(inverse[0]) * np.sqrt(excess)))


def scatter_between_runs(frequencies: list[Amplitudes]) -> float:
    """Estimate the fraction by which G₁* differs from run to run, beyond each waveform's noise.

    A few amplitudes say little about that, so the frequencies are taken together.
    """
    found = [one for data in frequencies if (one := _scatter(data))]
    if not found:
        return 0.0
    scatters, freedom = np.array(found).T
    median_of_chi = np.sqrt(chdtri(freedom, 0.5) / freedom)
    return float(np.median(scatters / median_of_chi) * stdtrit(freedom.sum(), 0.975) / 1.96)


def _scatter(data: Amplitudes) -> tuple[float, int] | None:
    """Return the scatter of G₁* about a short series in γ₀², and its degrees of freedom."""
    count = min(max(SCATTER_RUNS, data.gamma.size // 2), linear_count(data))
    some = slice(0, count, count // MOST_SCATTER_RUNS + 1)
    gamma, g1 = data.gamma[some], data.g1[some]
    terms = min(count_different(gamma), gamma.size - 1, 3)
    if terms < min(count_different(gamma), 2) or not (np.abs(g1) > 0).all():
        return None
    # The residuals' independent combinations, and the share of each waveform's noise in them.
    design = (gamma[:, None] / gamma[-1]) ** (2 * np.arange(terms))
    blind = np.linalg.svd(design)[0][:, terms:]
    size = np.median(np.abs(g1))
    own = 2 * (np.nan_to_num(data.error1[some]) / size) ** 2
    variances, axes = np.linalg.eigh(blind.T * own @ blind)
    squares, freedom = np.abs((blind @ axes).T @ g1 / size) ** 2, gamma.size - terms
    chi2 = np.sum(squares / (np.abs(variances) + SCATTERS[:, None] ** 2), axis=1)
    if 2 * chi2[0] < chdtri(2 * freedom, SCATTER_CHANCE):
        return 0.0, freedom
    return float(SCATTERS[np.abs(chi2 - freedom).argmin()]), freedom
