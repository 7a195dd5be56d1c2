"""The one score: the log likelihood of the data under a fault, with the sound modulus fitted along.

A fault acts on the sound modulus in up to three ways:

    data = distort(basis) · weights + terms · a + noise,    a ~ N(0, s²), and further scatter in the noise.

Only the basis and the solver differ between the moduli. G33 has Gaussian weights, which are integrated
out. G* has non-negative weights, which are fitted, at a cost for each active mode.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from math import log
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dpotrf, dtrtri, dtrtrs
from scipy.special import log_ndtr

from napari_smel.core.data.arrays import Complexes, Floats
from napari_smel.core.models.bases import Functions
from napari_smel.core.models.regression import Regression, stack, unstack
from napari_smel.core.models.spectrum import non_negative_fit, spectrum_columns
from napari_smel.core.verdict.noise import Noise
from napari_smel.core.verdict.points import Points

MODE_COST = 0.5  # the log likelihood that an active mode of G* has to earn
WEIGHT_VARIANCES = np.logspace(-5, 3, 33)  # the levels that are tried for the prior of G33


class Floor(NamedTuple):
    """An instrument's lower limit. `true` guesses the values below it, and `report` applies it."""

    true: Floats
    report: Callable[[Complexes], Complexes]


@dataclass(frozen=True, eq=False)
class Fault:
    """A hypothesis with all of its parameters set. Without any field, it is the sound measurement.

    `distort` acts on moduli by column, and is linear. `terms` are columns that are added with Gaussian
    weights, and `scatter` is further independent noise. Both are stacked, and over the envelope.
    `unsigned` says that the instrument reports sizes only, and `spoils_all` that nothing tells which points
    are right. `size` is the parameter to tell the user, and `weight` multiplies the share of the prior.
    """

    distort: Callable[[Complexes], Complexes] | None = None
    terms: Floats | None = None
    scatter: Floats | None = None
    floor: Floor | None = None
    unsigned: bool = False
    spoils_all: bool = False
    basis: str = ""
    size: float = 0.0
    weight: float = 1.0


class _Solution(NamedTuple):
    """`log_weight` is the share of the score that the weights account for."""

    weights: Floats
    log_weight: float
    misfit: float
    freedom: float


class _NonNegative:
    """The solver of G*, for a design that is divided by the noise."""

    def __init__(self, design: Floats, least_level: float) -> None:
        self.design = design

    def solve(self, y: Floats) -> _Solution:
        weights, misfit = non_negative_fit(self.design, y)
        active = int(np.count_nonzero(weights))
        return _Solution(weights, -MODE_COST * active, misfit, active)

    def followed(self, y: Floats) -> Floats:
        """Return B, such that a small change d of the data changes the fit by B Bᵀ d."""
        return np.linalg.qr(self.design[:, self.solve(y).weights > 0])[0]


class _Gaussian:
    """The solver of G33, with the same methods."""

    def __init__(self, design: Floats, least_level: float) -> None:
        self.model, self.least_level = Regression(design, WEIGHT_VARIANCES), least_level

    def solve(self, y: Floats) -> _Solution:
        index = self.model.level(y, self.least_level).index
        misfit, freedom = self.model.misfit(y)[index], np.sum(1 - self.model.left[index])
        return _Solution(self.model.weights(y, index), -self.model.log_det[index] / 2, misfit, freedom)

    def followed(self, y: Floats) -> Floats:
        return self.model.u * np.sqrt(1 - self.model.left[self.model.level(y, self.least_level).index])


@dataclass(frozen=True, eq=False)
class Fit:
    """One fault fitted to the data. All curves are over the envelope.

    `sound` is the modulus without the fault, `curve` has its distortion or floor, and `pull` is the
    residual from `curve` times the inverse covariance. `level` is s, `misfit` is χ² at s = 1, and
    `freedom` counts the parameters that were used.
    """

    fault: Fault
    score: float
    level: float
    misfit: float
    freedom: float
    sound: Complexes
    curve: Complexes
    pull: Floats

    @cached_property
    def systematic(self) -> Complexes:
        """The modulus with all of the fault but its random scatter."""
        terms = self.fault.terms
        return self.curve if terms is None else self.curve + unstack(terms @ (terms.T @ self.pull))

    @cached_property
    def faulty(self) -> Complexes:
        """The modulus with all of the fault."""
        scatter = self.fault.scatter
        return self.systematic if scatter is None else self.systematic + unstack(scatter**2 * self.pull)


class Scorer:
    """Fits any number of faults to the same points, with the same noise."""

    def __init__(self, points: Points, tolerance: float) -> None:
        self.points, self.tolerance, self.y = points, tolerance, stack(points.relative)
        self._solver_type = _NonNegative if points.kind == "linear" else _Gaussian
        self._bases: dict[str, tuple[Complexes, Floats | None]] = {}
        self._solvers: dict[str, _NonNegative | _Gaussian] = {}
        design = stack(self._columns(Fault())[1])
        first = self._solver_type(design / tolerance, 0.5).solve(self.y / tolerance)
        self.noise = Noise.of(points, self.y - design @ first.weights, tolerance)
        self._whitening = _whitening(self.noise.covariance)
        self.sound = self.fit(Fault())

    def fit(self, fault: Fault) -> Fit:
        """Fit the sound modulus under a fault, and score the result."""
        whiten, log_det = self._whitening_with(fault.terms, fault.scatter)
        columns, distorted = self._columns(fault)
        if fault.floor:
            return self._fit_above_floor(fault, fault.floor, columns)
        solver = self._solver_type(whiten @ stack(distorted), self.noise.least_level)
        if fault.distort is fault.terms is fault.scatter is None:
            self._solvers[fault.basis] = solver
        found = solver.solve(whiten @ self.y)
        sound, curve = columns @ found.weights, distorted @ found.weights
        score, level = self._score(found)
        pull = whiten.T @ (whiten @ (self.y - stack(curve)))
        if fault.unsigned:
            score -= log_ndtr(stack(curve) / (level * self.noise.scatter)).sum()
        return Fit(fault, score - log_det, level, found.misfit, found.freedom, sound, curve, pull)

    def sound_score(self, y: Floats, basis: str = "") -> float:
        """Score other data as a sound measurement, with the noise of these."""
        whiten, log_det = self._whitening
        if basis not in self._solvers:
            design = whiten @ stack(self._columns(Fault(basis=basis))[1])
            self._solvers[basis] = self._solver_type(design, self.noise.least_level)
        solver = self._solvers[basis]
        if isinstance(solver, _Gaussian):  # its score needs no weights, which saves half of the time
            return solver.model.level(whiten @ y, solver.least_level).log_likelihood - log_det
        return self._score(solver.solve(whiten @ y))[0] - log_det

    def approximate(self, fault: Fault) -> float:
        """Score small terms and scatter without a new fit, by linearising about the sound one."""
        columns = [] if fault.terms is None else [fault.terms]
        if fault.scatter is not None:
            columns.append(np.diag(fault.scatter).compress(fault.scatter != 0, axis=1))
        terms = np.hstack(columns) if len(columns) > 1 else columns[0]
        spread = terms.T @ self.precision @ terms
        spread.flat[:: len(spread) + 1] += 1
        factor = dpotrf(spread, lower=True)[0]
        explained = dtrtrs(factor, terms.T @ self.sound.pull, lower=True)[0]
        misfit = float(self.sound.misfit)
        gain = self._profile(misfit - float(explained @ explained))[0] - self._profile(misfit)[0]
        return self.sound.score + gain - sum(map(log, factor.diagonal().tolist()))

    def likeliest_size(self, term: Floats) -> float:
        """Return the weight of one small term, by the same approximation."""
        return float(term @ self.sound.pull / (term @ self.precision @ term + self.sound.level**2))

    @cached_property
    def precision(self) -> Floats:
        """The inverse covariance of the data about the sound fit, which follows some changes itself."""
        whiten = self._whitening[0]
        followed = whiten.T @ self._solvers[""].followed(whiten @ self.y)
        return whiten.T @ whiten - followed @ followed.T

    def _score(self, found: _Solution) -> tuple[float, float]:
        """Return the log likelihood at the best noise level, and that level."""
        score, level = self._profile(found.misfit)
        return score + found.log_weight, level

    def _profile(self, misfit: float) -> tuple[float, float]:
        variance = max(misfit / self.y.size, self.noise.least_level**2)
        return -(misfit / variance + self.y.size * log(variance)) / 2, variance**0.5

    def _columns(self, fault: Fault) -> tuple[Complexes, Complexes]:
        """Return the basis over the envelope, without and with the fault's distortion."""
        if fault.basis not in self._bases:
            omega, envelope = self.points.omega, self.points.envelope[:, None]
            if self.points.kind == "linear":
                self._bases[fault.basis] = spectrum_columns(omega)[1] / envelope, None
            else:
                functions = Functions.of(fault.basis or "g33", omega)
                self._bases[fault.basis] = functions.columns / envelope, functions.sizes
        columns, sizes = self._bases[fault.basis]
        distorted = fault.distort(columns) if fault.distort else columns
        if sizes is None:
            return columns, distorted
        scale = sizes / np.abs(distorted).max(axis=0)  # each function peaks at its prior size
        return columns * scale, distorted * scale

    def _whitening_with(self, terms: Floats | None, scatter: Floats | None) -> tuple[Floats, float]:
        if terms is None and scatter is None:
            return self._whitening
        covariance = self.noise.covariance + (0 if terms is None else terms @ terms.T)
        if scatter is not None:
            covariance.flat[:: len(covariance) + 1] += scatter**2
        return _whitening(covariance)

    def _fit_above_floor(self, fault: Fault, floor: Floor, columns: Complexes) -> Fit:
        """A floor is not linear. The fit is made to a guess at the true values, and is then reported."""
        deviation = np.hypot(self.noise.scatter, (self.y - floor.true) * 0.5)
        found = _NonNegative(stack(columns) / deviation[:, None], 1).solve(floor.true / deviation)
        sound, (whiten, log_det) = columns @ found.weights, self._whitening
        curve = floor.report(sound)
        miss = whiten @ (self.y - stack(curve))
        score, level = self._score(found._replace(misfit=float(miss @ miss)))
        return Fit(
            fault, score - log_det, level, float(miss @ miss), found.freedom, sound, curve, whiten.T @ miss
        )


def _whitening(covariance: Floats) -> tuple[Floats, float]:
    """Return the inverse of the Cholesky factor, and half the log determinant of the covariance."""
    factor = dpotrf(covariance, lower=True)[0]  # LAPACK itself, since scipy's checks would triple the time
    return dtrtri(factor, lower=True)[0], float(np.log(factor.diagonal()).sum())
