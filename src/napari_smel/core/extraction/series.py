"""Fitting a harmonic against strain amplitude with a short power series."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import chdtri, stdtrit

from napari_smel.core.data.arrays import Complexes, Floats, Mask

EXCESS_CHANCE = 0.01  # residuals less likely than this are more than the stated noise
PLAUSIBLE = 2.0  # in log likelihood, below the best shape of noise
TABLE_MISFIT = 0.5  # the share of a table's residuals that counts as misfit; the rest may be noise
NOT_NEXT_ORDER = 0.8  # this share of the residuals stays noise, even if the next order could explain them
LEAST_NOISE = 1e-7  # of the largest value


@dataclass(frozen=True)
class Series:
    """A fitted power series in u = (γ₀/largest γ₀)²."""

    terms: Complexes
    errors: Floats
    noise: Floats
    misfit: float  # the RMS residual beyond the noise, over the RMS signal
    leading: Floats  # the weight of each value in the first term

    def size(self, index: int) -> float:
        """Return the magnitude of a term, with two standard errors subtracted in quadrature."""
        return float(np.sqrt(max(abs(self.terms[index]) ** 2 - 4 * self.errors[index] ** 2, 0)))


def fit_series(
    u: Floats, use: Mask, values: Complexes, errors: Floats, lowest: int, beyond: float, scatter: float = 0.0
) -> Series:
    """Fit powers of u from `lowest` to 2, and u³ with a prior of the size `beyond`.

    `scatter` is the fraction by which runs differ, whatever their `errors`.
    """
    y, known = values[use], bool(np.isfinite(errors).all())
    powers = np.arange(lowest, 3)
    if lowest == 0 and not known and np.unique(u[use]).size <= powers.size:
        powers = np.arange(2)  # three terms would leave nothing to estimate the noise from
    design = np.column_stack([u[use, None] ** powers, u[use] ** 3 * beyond / np.sqrt(2)])
    freedom, floor = 2 * (y.size - powers.size), LEAST_NOISE * np.abs(y).max() + 1e-100
    between_runs, fraction = scatter * np.abs(values), u**lowest * floor
    if known:
        noise = np.hypot(np.maximum(errors, floor), between_runs)
        if not freedom or _solve(design, y, noise[use])[2] <= chdtri(freedom, EXCESS_CHANCE):
            return _series(design, y, use, noise, misfit_share=0.0)
        shapes = [noise, fraction]
    else:  # a constant stress, a constant modulus or a constant fraction
        shapes = [u**power * floor for power in sorted({-0.5, 0, lowest})]
    noise = np.maximum(_own_noise(design, y, use, shapes, freedom), between_runs)
    series = _series(design, y, use, noise, misfit_share=1.0 if known else TABLE_MISFIT)
    return series if known else replace(series, errors=series.errors * stdtrit(freedom, 0.975) / 1.96)


def _series(design: Floats, y: Complexes, use: Mask, noise: Floats, misfit_share: float) -> Series:
    terms, inverse, chi2 = _solve(design, y, noise[use])
    misfit = float(np.sqrt(chi2) / (np.linalg.norm(y / noise[use]) or 1))
    leading = inverse[0, :-1] / noise[use]
    return Series(terms, np.linalg.norm(inverse, axis=1), noise, misfit_share * misfit, leading)


def _own_noise(design: Floats, y: Complexes, use: Mask, shapes: list[Floats], freedom: int) -> Floats:
    """Estimate the noise from the residuals. Each of `shapes` is a lower bound, as a function of amplitude.

    A few amplitudes seldom decide between the shapes. Of the plausible ones, that which gives the leading
    term the largest error is taken.
    """
    trials = []
    for least in shapes:
        without_next = np.column_stack([design[:, :-1], np.zeros(y.size)])
        noise = least * np.sqrt(_solve(without_next, y, least[use])[2] / freedom)
        lowest = np.maximum(least, NOT_NEXT_ORDER * noise)
        noise = np.maximum(noise, lowest)
        for _ in range(2):
            noise = np.maximum(noise * np.sqrt(_solve(design, y, noise[use])[2] / freedom), lowest)
        _, inverse, chi2 = _solve(design, y, noise[use])
        restricted_likelihood = np.linalg.slogdet(inverse @ inverse.T)[1]
        restricted_likelihood -= 2 * np.log(noise[use]).sum() + chi2 / 2
        trials.append((restricted_likelihood, np.linalg.norm(inverse[0]), noise))
    best = max(likelihood for likelihood, _, _ in trials)
    return max((trial for trial in trials if trial[0] >= best - PLAUSIBLE), key=lambda trial: trial[1])[2]


def _solve(design: Floats, y: Complexes, noise: Floats) -> tuple[Complexes, Floats, float]:
    """Return the terms, the matrix that maps y/noise to them, and χ². The last term has a unit prior."""
    rows = np.vstack([design / noise[:, None], np.eye(design.shape[1])[-1]])
    target = np.append(y / noise, 0)
    norms = np.linalg.norm(rows, axis=0)
    inverse = np.linalg.pinv(rows / norms) / norms[:, None]
    terms = inverse @ target
    return terms, inverse, float(np.sum(np.abs(target - rows @ terms) ** 2))
