"""Fitting a harmonic against strain amplitude with a short power series."""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtri, stdtrit

from napari_smel.core.arrays import Complexes, Floats, Mask

EXCESS_CHANCE = 0.01  # residuals less likely than this are more than the stated noise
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
        """The size of a term, less what its error could fake."""
        return float(np.sqrt(max(abs(self.terms[index]) ** 2 - 4 * self.errors[index] ** 2, 0)))


def fit_series(
    u: Floats, use: Mask, values: Complexes, errors: Floats, lowest: int, beyond: float, scatter: float = 0.0
) -> Series:
    """Fit powers of u from `lowest` to 2, and u³ with a prior of the size `beyond`.

    `scatter` is the fraction by which runs differ, whatever their `errors`.
    """
    y, known = values[use], bool(np.isfinite(errors).all())
    powers = np.arange(lowest, 3)
    if lowest == 0 and not known and np.unique(u[use]).size <= 3:
        powers = np.arange(2)  # three terms would leave nothing to estimate the noise from
    design = np.column_stack([u[use, None] ** powers, u[use] ** 3 * beyond / np.sqrt(2)])
    freedom, floor = 2 * (y.size - powers.size), LEAST_NOISE * np.abs(y).max() + 1e-300
    between_runs = scatter * np.abs(values)
    if known:
        noise = np.hypot(np.maximum(errors, floor), between_runs)
    else:  # either a constant stress or a constant fraction, whichever is more likely
        trials = [_own_noise(design, y, use, shape * floor, freedom) for shape in (u**-0.5, u**lowest)]
        noise = np.maximum(min(trials, key=lambda trial: np.log(trial[use]).mean()), between_runs)
    terms, inverse, chi2 = _solve(design, y, noise[use])
    spread, leading = np.linalg.norm(inverse, axis=1), inverse[0, :-1] / noise[use]
    misfit = float(np.linalg.norm((y - design @ terms) / noise[use]) / (np.linalg.norm(y / noise[use]) or 1))
    if not known:
        return Series(terms, spread * stdtrit(freedom, 0.975) / 1.96, noise, misfit / 2, leading)
    if freedom and chi2 > chdtri(freedom, EXCESS_CHANCE):
        return Series(terms, spread * np.sqrt(chi2 / freedom), noise, misfit, leading)
    return Series(terms, spread, noise, 0.0, leading)


def _own_noise(design: Floats, y: Complexes, use: Mask, least: Floats, freedom: int) -> Floats:
    """Noise of the shape of `least`, at the level of the residuals."""
    noise = least
    for _ in range(3):
        noise = np.maximum(noise * np.sqrt(_solve(design, y, noise[use])[2] / freedom), least)
    return noise


def _solve(design: Floats, y: Complexes, noise: Floats) -> tuple[Complexes, Floats, float]:
    """The terms, the matrix that gives them from y/noise, and χ². The last term has a prior of unit variance."""
    rows = np.vstack([design / noise[:, None], np.eye(design.shape[1])[-1]])
    target = np.append(y / noise, 0)
    norms = np.linalg.norm(rows, axis=0)
    inverse = np.linalg.pinv(rows / norms) / norms[:, None]
    terms = inverse @ target
    return terms, inverse, float(np.sum(np.abs(target - rows @ terms) ** 2))
