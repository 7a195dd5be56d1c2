"""Causal descriptions of a sweep: the scaling of the data, and a fit with its error band."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from napari_smel.core.data.arrays import Complexes, Floats, Mask
from napari_smel.core.models.kernels import k31
from napari_smel.core.verdict.bases import BASES, relaxation_times
from napari_smel.core.verdict.points import Points
from napari_smel.core.verdict.regression import MIN_NOISE, RATIOS, Level, Regression, stack, unstack

MODES_PER_DECADE = 4
SMOOTH_DECADES = 0.3  # the correlation length of a curve that need not be causal
FLOOR_PENALTY = 2.0  # the log likelihood that a noise floor has to earn
TIGHT_SHARE, LOOSE_SHARE = 0.02, 0.5  # of the causal variance, for the smooth curves that break the relation
FIRST_FLOOR, FLOOR_STEP = 3, 4  # floors are tried from 3 times the least modulus, each 4 times the last
UNSTATED = 0.02  # of |G*|: noise that standard errors are taken to leave out
ROUNDING = 0.005  # of a frequency in a file


def smooth_curves(omega: Floats) -> Floats:
    """A basis of independent smooth curves, of unit variance, for the real and the imaginary part."""
    x, step = np.log10(omega), SMOOTH_DECADES / np.sqrt(2)
    centres = np.linspace(x[0] - 2 * step, x[-1] + 2 * step, int((x[-1] - x[0]) / step + 5.5))
    bumps = np.exp(-0.5 * ((x[:, None] - centres) / step) ** 2)
    bumps /= np.sqrt(np.sum(bumps**2) / x.size)
    return stack(np.hstack([bumps, 1j * bumps]))


class _Functions(NamedTuple):
    """A basis at some frequencies, by column, with the prior size of each column."""

    tau: Floats
    columns: Complexes
    sizes: Floats

    @classmethod
    def of(cls, kind: str, omega: Floats) -> Self:
        tau = relaxation_times(omega, BASES[kind].reach, MODES_PER_DECADE)
        blocks = [(family(np.outer(omega, tau)), size) for family, size in BASES[kind].families]
        sizes = np.concatenate([np.full(block.shape[1], size) for block, size in blocks])
        return cls(tau, np.hstack([block for block, _ in blocks]), sizes)

    def over(self, envelope: Floats) -> tuple[Floats, Floats]:
        """The `scale` and `relative` of a Problem."""
        relative = self.columns / envelope[:, None]
        scale = self.sizes / np.abs(relative).max(axis=0)
        return scale, stack(relative * scale)


@dataclass(frozen=True, eq=False)
class Problem:
    """Sorted data and a causal basis, both divided by the shape of the noise."""

    kind: str  # of basis
    points: Points
    functions: _Functions
    scale: Floats  # of each column, so that its peak over the envelope is its prior size
    relative: Floats  # the basis over the envelope
    shape: Floats  # the noise over the envelope, at least 1, by row
    stated: float = 0.0  # the noise that the standard errors state, where `shape` is 1

    @classmethod
    def of(cls, points: Points) -> Self:
        """With noise in proportion to the envelope, and to any standard errors."""
        functions = _Functions.of(points.kind, points.omega)
        problem = cls(
            points.kind, points, functions, *functions.over(points.envelope), np.ones(2 * len(points))
        )
        if not points.error.any():
            return problem
        errors = stack(points.error / points.envelope)
        noise = np.hypot(errors, UNSTATED)
        return replace(problem, shape=noise / noise.min(), stated=float(errors.min()))

    def on_basis(self, kind: str) -> Self:
        """The same noise with another basis."""
        functions = _Functions.of(kind, self.omega)
        scale, relative = functions.over(self.envelope)
        return replace(self, kind=kind, functions=functions, scale=scale, relative=relative)

    def repaired(self, modulus: Complexes) -> Self:
        """The same basis and noise, with other values."""
        points = self.points.repaired(modulus)
        scale, relative = self.functions.over(points.envelope)
        return replace(self, points=points, scale=scale, relative=relative)

    @property
    def tau(self) -> Floats:
        """The relaxation times of the basis."""
        return self.functions.tau

    @property
    def omega(self) -> Floats:
        """The frequencies of the points."""
        return self.points.omega

    @property
    def modulus(self) -> Complexes:
        """Their values."""
        return self.points.modulus

    @property
    def envelope(self) -> Floats:
        """Their smoothed size."""
        return self.points.envelope

    @property
    def point_shape(self) -> Floats:
        """`shape` by point: the RMS over its two parts."""
        return np.abs(unstack(self.shape)) / np.sqrt(2)

    @cached_property
    def y(self) -> Floats:
        """The scaled data."""
        return stack(self.modulus / self.envelope) / self.shape

    @cached_property
    def design(self) -> Floats:
        """The scaled basis."""
        return self.relative / self.shape[:, None]

    @cached_property
    def causal(self) -> Regression:
        """The model of causal data plus noise."""
        return Regression(self.design)

    def relaxed(self, share: float = TIGHT_SHARE) -> Regression:
        """The causal model plus smooth curves, which get `share` times its variance."""
        size = np.sqrt(share * np.sum(self.relative**2) / len(self.relative))
        return Regression(np.hstack([self.design, smooth_curves(self.omega) * (size / self.shape[:, None])]))

    def with_best_floor(self) -> tuple[Self, Regression]:
        """Add the absolute noise floor, if any, that the relaxed model finds most likely."""
        problem, model = self, self.relaxed()
        level = model.level(self.y)
        best, floor = level.log_likelihood - np.log(self.shape).sum(), FIRST_FLOOR * self.envelope.min()
        while floor < FIRST_FLOOR * self.envelope.max() and level.variance > MIN_NOISE**2:
            shape = np.hypot(self.shape, np.tile(floor / self.envelope, 2))
            trial = replace(self, shape=shape / shape.min())
            trial_model = trial.relaxed()
            score = trial_model.level(trial.y).log_likelihood - np.log(trial.shape).sum() - FLOOR_PENALTY
            if score > best:
                problem, model, best = trial, trial_model, score
            elif score < best - FLOOR_PENALTY - 1:
                break
            floor *= FLOOR_STEP
        return problem, model

    def size(self, scaled: Floats) -> float:
        """The RMS of a scaled curve over |G*|, in which points count less as they sink into the floor."""
        return float(np.sqrt(2 * np.sum(scaled**2) / np.sum(self.shape**-2.0)))


@dataclass(frozen=True, eq=False)
class CausalFit:
    """The posterior of a causal model. Each prediction is a complex mean and its RMS uncertainty."""

    problem: Problem
    level: Level

    @cached_property
    def posterior(self) -> tuple[Floats, Floats]:
        """The mean of the basis weights, and a factor R of their covariance R Rᵀ."""
        design = self.problem.design
        power, v = np.linalg.eigh(design.T @ design)
        root = v / np.sqrt(np.maximum(power, 0) + 1 / RATIOS[self.level.index])
        mean, scale = root @ (root.T @ (design.T @ self.problem.y)), self.problem.scale
        return mean * scale, root * scale[:, None] * np.sqrt(self.level.variance)

    def __call__(self, omega: Floats) -> tuple[Complexes, Floats]:
        """The fitted modulus."""
        return self.predict(self.columns(omega))

    def covers(self, omega: Floats) -> Mask:
        """Where the fit interpolates, allowing for rounded frequencies."""
        known = self.problem.omega
        return (omega > known[0] * (1 - ROUNDING)) & (omega < known[-1] * (1 + ROUNDING))

    def columns(self, omega: Floats) -> Complexes:
        """The basis at any frequencies."""
        z = np.outer(omega, self.problem.tau)
        return np.hstack([family(z) for family, _ in BASES[self.problem.kind].families])

    def predict(self, columns: Complexes) -> tuple[Complexes, Floats]:
        """Any quantity that is `columns` times the weights."""
        mean, root = self.posterior
        return columns @ mean, np.linalg.norm(columns @ root, axis=1)

    def g31(self, omega: Floats) -> tuple[Complexes, Floats]:
        """From a fit of G33 on the separable basis: the G31* that its modes predict."""
        return self.predict(k31(np.outer(omega, self.problem.tau)))

    def separable_g33(self, omega: Floats) -> Complexes:
        """From a fit of G*: the columns that give G33* per unit of the damping parameter.

        They are −[3f(ω) − 3f(2ω) + f(3ω)]/4 for each basis function f.
        """
        return -(3 * self.columns(omega) - 3 * self.columns(2 * omega) + self.columns(3 * omega)) / 4
