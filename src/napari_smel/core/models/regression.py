"""Bayesian linear regression with unknown noise and signal levels.

The model is y = A w + e, with independent Gaussian e of variance σ² and w of variance ratio · σ².
One decomposition of A gives the marginal likelihood at every ratio, and σ² follows in closed form.
The cost grows linearly with the rows of A. Rows are real parts stacked over imaginary parts.
"""

from dataclasses import dataclass

import numpy as np

from napari_smel.core.data.arrays import Complexes, Floats

SIGNAL_LEVELS = np.logspace(-2, 7, 37)
MIN_NOISE = 0.005


def stack(values: Complexes) -> Floats:
    """Return the real parts over the imaginary parts."""
    return np.concatenate([values.real, values.imag])


def unstack(values: Floats) -> Complexes:
    """Undo `stack`."""
    half = len(values) // 2
    return values[:half] + 1j * values[half:]


@dataclass(frozen=True)
class Level:
    """The ratio, by its index, and the noise variance at which the likelihood is greatest."""

    log_likelihood: float
    index: int
    variance: float


class Regression:
    """A decomposed design matrix, ready for any number of data vectors."""

    def __init__(self, design: Floats, ratios: Floats = SIGNAL_LEVELS) -> None:
        self.design, self.ratios, self.rows = design, ratios, len(design)
        if self.rows <= design.shape[1]:
            power, self.u = np.linalg.eigh(design @ design.T)
        else:
            power, v = np.linalg.eigh(design.T @ design)
            keep = power > 1e-12 * power[-1]
            power = power[keep]
            self.u = design @ (v[:, keep] / np.sqrt(power))
        self.left = 1 / (
            1 + np.outer(ratios, np.maximum(power, 0))
        )  # the share of each component, after a fit
        self.log_det = -np.log(self.left).sum(axis=1)

    def misfit(self, y: Floats) -> Floats:
        """Return σ² yᵀC⁻¹y at each ratio, where C is the covariance of y."""
        shared = (y @ self.u) ** 2
        return y @ y - shared.sum() + self.left @ shared

    def level(self, y: Floats, noise: float = MIN_NOISE) -> Level:
        """Return the best level for y, with σ held at `noise` or more."""
        misfit = self.misfit(y)
        variance = np.maximum(misfit / self.rows, noise**2)
        score = -0.5 * (misfit / variance + self.rows * np.log(variance) + self.log_det)
        best = int(score.argmax())
        return Level(float(score[best]), best, float(variance[best]))

    def weights(self, y: Floats, index: int) -> Floats:
        """Return the posterior mean of w."""
        return self.ratios[index] * (self.design.T @ (self.u @ (self.left[index] * (y @ self.u))))

    def posterior(self, y: Floats, level: Level) -> tuple[Floats, Floats]:
        """Return the posterior mean of w, and a factor R of its covariance R Rᵀ."""
        power, v = np.linalg.eigh(self.design.T @ self.design)
        root = v / np.sqrt(np.maximum(power, 0) + 1 / self.ratios[level.index])
        return root @ (root.T @ (self.design.T @ y)), root * np.sqrt(level.variance)
