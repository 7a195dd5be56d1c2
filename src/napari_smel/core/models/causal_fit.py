"""A smooth causal curve through a modulus, with its error band."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from napari_smel.core.data.arrays import Complexes, Floats, Mask, decades
from napari_smel.core.models.bases import Functions
from napari_smel.core.models.kernels import k31
from napari_smel.core.models.regression import MIN_NOISE, Regression, stack

SMOOTH_DECADES = 0.3  # the correlation length of a curve that need not be causal
ROUNDING = 0.005  # of a frequency in a file
DENSE = 20  # points a decade above which the envelope is averaged in bins
NARROWEST = 2.5  # decades that a sweep is taken to span, in judging whether it is dense


def envelope_of(omega: Floats, modulus: Complexes) -> Floats:
    """Smooth the log size of a modulus, by a median of three against spikes and then by weights 1-2-1."""
    x, measured = np.log(omega), modulus != 0
    y = np.interp(x, x[measured], np.log(np.abs(modulus[measured])))
    y[1:-1] = np.clip(y[1:-1], np.minimum(y[:-2], y[2:]), np.maximum(y[:-2], y[2:]))
    if x.size > DENSE * max(decades(omega), NARROWEST):
        # Left in the envelope, the noise of so many points would add up to evidence of its own.
        _, bins, counts = np.unique(
            ((x - x[0]) * DENSE / 2 / np.log(10) + 0.3).astype(int), return_inverse=True, return_counts=True
        )
        return np.exp(np.interp(x, np.bincount(bins, x) / counts, np.bincount(bins, y) / counts))
    span = x[2:] - x[:-2]
    along = np.divide(x[1:-1] - x[:-2], span, out=np.full(span.size, 0.5), where=span > 0)
    y[1:-1] = (y[1:-1] + (1 - along) * y[:-2] + along * y[2:]) / 2
    return np.exp(y)


def smooth_curves(omega: Floats, length: float = SMOOTH_DECADES) -> Floats:
    """Return a basis of independent smooth curves, of unit variance, for the real and the imaginary part."""
    x, step = np.log10(omega), length / np.sqrt(2)
    centres = np.linspace(x[0] - 2 * step, x[-1] + 2 * step, int((x[-1] - x[0]) / step + 5.5))
    bumps = np.exp(-0.5 * ((x[:, None] - centres) / step) ** 2)
    bumps /= np.sqrt(np.sum(bumps**2) / x.size)
    return stack(np.hstack([bumps, 1j * bumps]))


@dataclass(frozen=True, eq=False)
class CausalFit:
    """The posterior of a sum of causal functions. Each prediction is a complex mean and its RMS error.

    The points are sorted. `shape` is the relative noise of each stacked row, and is 1 at its least.
    A larger `least_noise` makes the curve stiffer.
    """

    basis: str
    omega: Floats
    modulus: Complexes
    shape: Floats
    least_noise: float = MIN_NOISE

    @cached_property
    def envelope(self) -> Floats:
        """The smoothed size of the modulus."""
        return envelope_of(self.omega, self.modulus)

    @cached_property
    def _functions(self) -> Functions:
        return Functions.of(self.basis, self.omega)

    @cached_property
    def posterior(self) -> tuple[Floats, Floats]:
        """The mean of the weights, and a factor R of their covariance R Rᵀ."""
        relative = self._functions.columns / self.envelope[:, None]
        scale = self._functions.sizes / np.abs(relative).max(axis=0)
        model = Regression(stack(relative * scale) / self.shape[:, None])
        y = stack(self.modulus / self.envelope) / self.shape
        mean, root = model.posterior(y, model.level(y, self.least_noise))
        return mean * scale, root * scale[:, None]

    def on_basis(self, basis: str) -> Self:
        """Fit the same points with other functions."""
        return replace(self, basis=basis)

    def __call__(self, omega: Floats) -> tuple[Complexes, Floats]:
        """Return the fitted modulus."""
        return self.predict(self.columns(omega))

    def covers(self, omega: Floats) -> Mask:
        """Return where the fit interpolates, allowing for rounded frequencies."""
        return (omega > self.omega[0] * (1 - ROUNDING)) & (omega < self.omega[-1] * (1 + ROUNDING))

    def columns(self, omega: Floats) -> Complexes:
        """Return the basis at any frequencies."""
        return Functions.of(self.basis, omega, self._functions.tau).columns

    def predict(self, columns: Complexes) -> tuple[Complexes, Floats]:
        """Return any quantity that is `columns` times the weights."""
        mean, root = self.posterior
        return columns @ mean, np.linalg.norm(columns @ root, axis=1)

    def g31(self, omega: Floats) -> tuple[Complexes, Floats]:
        """From a fit of G33 on the separable basis, return the G31* that its modes predict."""
        return self.predict(k31(np.outer(omega, self._functions.tau)))

    def separable_g33(self, omega: Floats) -> Complexes:
        """From a fit of G*, return the columns that give G33* per unit of the damping parameter.

        They are −[3f(ω) − 3f(2ω) + f(3ω)]/4 for each basis function f.
        """
        return -(3 * self.columns(omega) - 3 * self.columns(2 * omega) + self.columns(3 * omega)) / 4
