"""The other part of G* from relaxation spectra in which no mode is negative.

Many spectra fit one part equally well. They differ mostly in the modes outside the measured window, so
a set of them is drawn. Each starts from a random prior spectrum, and is fitted to the known part with
fresh noise added. The spread of their other parts is the uncertainty.
"""

import numpy as np

from napari_smel.core.analyses.completion.estimate import Estimate, envelope, known_and_other, log_slope
from napari_smel.core.data.arrays import Floats
from napari_smel.core.models.bases import relaxation_times
from napari_smel.core.models.kernels import maxwell
from napari_smel.core.models.spectrum import MODES_PER_DECADE, non_negative_fit

DRAWS = 64
REACH = 5.0  # decades by which the relaxation times run past the window
SLOPE_SCATTER = 0.1  # standard deviation of the spectrum's slope past an end, about the slope at that end
MODE_SCATTER = 1.0  # standard deviation of the natural logarithm of each prior mode
PRIOR_WIDTH = 10.0  # standard deviation of a fitted mode, as a multiple of its prior strength
LEAST_SHARE = 0.02  # of the known part; the prior spectrum is nowhere weaker than this
LEAST_NOISE = 0.005  # of the known part
WORST_MISFIT = 3.0  # RMS residual over the noise, beyond which no spectrum describes the data


def from_spectra(omega: Floats, known: Floats, given: str, causal: Estimate) -> Estimate | None:
    """Estimate the other part from the `given` one, or return None if no spectrum fits that.

    The frequencies are sorted. The smoothed known part and its noise are taken from `causal`.
    """
    tau = relaxation_times(omega, REACH, MODES_PER_DECADE)
    seen, unseen = known_and_other(maxwell(np.outer(omega, tau)), given)
    noise = np.hypot(causal.noise, LEAST_NOISE * known)
    design, y = seen / noise[:, None], known / noise

    # As no mode is negative, none can contribute more than the whole known part at any frequency.
    largest = ((np.abs(causal.known) + noise)[:, None] / seen).min(axis=0)
    rng = np.random.default_rng(0)  # the same data always give the same result
    priors = np.minimum(_prior_spectra(rng, omega, envelope(omega, causal.known), given, tau), largest)

    # The QR decomposition keeps the cost of each fit independent of the number of points.
    q, r = np.linalg.qr(design)
    targets = (y + _paired_normal(rng, omega.size)) @ q
    spectra = np.array([_fit(r, target, prior) for target, prior in zip(targets, priors, strict=True)])

    fitted = seen @ spectra.mean(axis=0)
    if np.sqrt(np.mean(((fitted - known) / noise) ** 2)) > WORST_MISFIT:
        return None
    others = spectra @ unseen.T
    other = np.median(others, axis=0)
    return Estimate(fitted, causal.noise, other, np.mean((others - other) ** 2, axis=0))


def _prior_spectra(rng: np.random.Generator, omega: Floats, size: Floats, given: str, tau: Floats) -> Floats:
    """Return random strengths of the modes, a spectrum in each row, that roughly give a part of `size`.

    Where G* is a power law of slope n, the spectrum at τ = 1/ω is H = (2/π) G′ sin(nπ/2), which is also
    (2/π) G″ cos(nπ/2). Past each end of the window, H goes on as a power law with a random slope.
    """
    rate = 1 / tau
    slope = log_slope(omega, size, rate)
    share = np.sin(slope * np.pi / 2) if given == "storage" else np.cos(slope * np.pi / 2)
    part = np.exp(np.interp(np.log(rate), np.log(omega), np.log(size)))
    strength = 2 / np.pi * part * np.maximum(share, LEAST_SHARE) * np.log(tau[1] / tau[0])

    # The spectrum may not grow toward long times, nor grow faster than a viscosity toward short times.
    slow_slope = np.maximum(slope[-1] + SLOPE_SCATTER * _paired_normal(rng, 1), 0)
    fast_slope = np.minimum(slope[0] + SLOPE_SCATTER * _paired_normal(rng, 1), 1)
    slow = np.minimum(rate / omega[0], 1) ** slow_slope
    fast = np.maximum(rate / omega[-1], 1) ** fast_slope
    return strength * slow * fast * np.exp(MODE_SCATTER * _paired_normal(rng, tau.size))


def _paired_normal(rng: np.random.Generator, columns: int) -> Floats:
    """Return a row of normal numbers for each draw. Rows come in opposite pairs, so their mean is zero."""
    half = rng.normal(size=(DRAWS // 2, columns))
    return np.vstack([half, -half])


def _fit(design: Floats, y: Floats, prior: Floats) -> Floats:
    """Return the non-negative strengths that fit y, and stay near `prior` where y does not fix them."""
    rows = np.vstack([design * prior, np.eye(prior.size) / PRIOR_WIDTH])
    multiples, _ = non_negative_fit(rows, np.concatenate([y, np.full(prior.size, 1 / PRIOR_WIDTH)]))
    return prior * multiples
