"""Bayesian linear regression with unknown noise and signal levels.

The model is y = A w + e, with independent Gaussian e of variance σ² and w of variance ratio · σ².
One decomposition of A gives the marginal likelihood at every ratio, and σ² follows in closed form.
The cost grows linearly with the rows of A. Rows are real parts stacked over imaginary parts.
"""

from dataclasses import dataclass

import numpy as np

from napari_smel.core.data.arrays import Complexes, Floats

RATIOS = np.logspace(-2, 7, 37)
MIN_NOISE = 0.005


def stack(values: Complexes) -> Floats:
    """Real parts over imaginary parts."""
    return np.concatenate([values.real, values.imag])


def unstack(values: Floats) -> Complexes:
    """The inverse of `stack`."""
    half = len(values) // 2
    return values[:half] + 1j * values[half:]


@dataclass(frozen=True)
class Level:
    """The ratio, as an index into RATIOS, and the noise variance at which a likelihood is greatest."""

    log_likelihood: float
    index: int
    variance: float


class Regression:
    """A decomposed design matrix, ready for any number of data vectors."""

    def __init__(self, design: Floats) -> None:
        self.rows = len(design)
        if self.rows <= design.shape[1]:
            power, self.u = np.linalg.eigh(design @ design.T)
        else:
            power, v = np.linalg.eigh(design.T @ design)
            keep = power > 1e-12 * power[-1]
            power = power[keep]
            self.u = design @ (v[:, keep] / np.sqrt(power))
        self.left = 1 / (1 + np.outer(RATIOS, np.maximum(power, 0)))  # of each component, by a fit
        self.log_det = -np.log(self.left).sum(axis=1)

    def inner(self, a: Floats, b: Floats) -> Floats:
        """σ² aᵀC⁻¹b for each ratio (rows) and each pair of columns, where C is the covariance of y."""
        shared = (self.u.T @ a) * (self.u.T @ b)
        return (a * b).sum(axis=0) - shared.sum(axis=0) + self.left @ shared

    def misfit(self, y: Floats) -> Floats:
        """`inner` of one vector with itself."""
        shared = (y @ self.u) ** 2
        return (y @ y - shared.sum() + self.left @ shared)[:, None]

    def profile(self, misfit: Floats, rows: int, noise: float = MIN_NOISE) -> tuple[Floats, Floats]:
        """The log likelihood and σ², for a misfit by ratio (rows) and candidate (columns)."""
        variance = np.maximum(misfit / rows, noise**2)
        return -0.5 * (misfit / variance + rows * np.log(variance) + self.log_det[:, None]), variance

    def likelihoods(self, ys: Floats, noise: float = MIN_NOISE) -> Floats:
        """The greatest log likelihood of each column."""
        return self.profile(self.inner(ys, ys), self.rows, noise)[0].max(axis=0)

    def level(self, y: Floats, noise: float = MIN_NOISE) -> Level:
        """The best level for y, with σ held at `noise` or more."""
        score, variance = self.profile(self.misfit(y), self.rows, noise)
        best = int(score.argmax())
        return Level(float(score[best, 0]), best, float(variance[best, 0]))

    def smooth(self, y: Floats, index: int) -> Floats:
        """The posterior mean of A w."""
        return self.u @ ((1 - self.left[index]) * (self.u.T @ y))

    def with_term(
        self, y: Floats, terms: Floats, size: float, noise: float = MIN_NOISE
    ) -> tuple[Floats, Floats]:
        """Add θ times one column of `terms` to the model, with θ Gaussian of deviation `size`.

        Returns the greatest log likelihood, and the posterior mean of θ there, for each column.
        """
        total, cross, own = self.misfit(y), self.inner(y[:, None], terms), self.inner(terms, terms)
        own = np.maximum(own, 1e-300)
        variance = np.maximum((total - cross**2 / own) / (self.rows - 1), noise**2)
        theta = np.clip(cross / (own + variance / size**2), -2 * size, 2 * size)
        misfit = total - 2 * theta * cross + theta**2 * own
        variance = np.maximum(misfit / (self.rows - 1), noise**2)
        score = -0.5 * (
            misfit / variance
            + (theta / size) ** 2
            + self.rows * np.log(variance)
            + self.log_det[:, None]
            + np.log1p(own * size**2 / variance)
        )
        best = score.argmax(axis=0), np.arange(terms.shape[1])
        return score[best], theta[best]

    def without_each(self, y: Floats) -> tuple[Floats, Floats]:
        """Leave out each frequency in turn.

        Returns the greatest log likelihood of the others, and the distance of the point left out
        from what they predict for it.
        """
        taken = 1 - self.left
        re, im = np.split(y - (taken * (self.u.T @ y)) @ self.u.T, 2, axis=1)
        upper, lower = np.split(self.u.T, 2, axis=1)
        a, b, c = 1 - taken @ upper**2, -taken @ (upper * lower), 1 - taken @ lower**2
        det = np.maximum(a * c - b * b, 1e-30)
        miss_re, miss_im = (c * re - b * im) / det, (a * im - b * re) / det
        misfit = self.misfit(y) - re * miss_re - im * miss_im
        score = self.profile(np.maximum(misfit, 0), self.rows - 2)[0] - 0.5 * np.log(det)
        best = score.argmax(axis=0), np.arange(score.shape[1])
        return score[best], np.hypot(miss_re[best], miss_im[best])
