"""Fitting the shift factors of all isotherms at once, through one relaxation spectrum.

The model is G*(ω; T) = bT G*(aT ω), with a spectrum that has no negative mode. ln bT has a prior: a trend
in ln T, as density and entropic elasticity give it, and a little scatter about that. The shifts start from
a search between neighbours, and are refined by Gauss-Newton steps, with the spectrum solved for in each.
Logarithms are natural, and the isotherms are sorted by temperature.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import cho_factor, cho_solve, solve_triangular

from napari_smel.core.analyses.master.isotherms import Isotherm
from napari_smel.core.analyses.master.search import GapLimit, first_shifts
from napari_smel.core.data.arrays import Complexes, Floats
from napari_smel.core.data.sweep import ABSOLUTE_ZERO
from napari_smel.core.models.regression import stack
from napari_smel.core.models.spectrum import non_negative_fit

MODES_PER_DECADE = 10  # fewer misplace the isotherms of a fluid that is near one Maxwell mode
MOST_MODES = 160
B_SCATTER = 0.02  # of ln bT about its trend
B_TREND = (0.4, 0.7)  # the mean and the deviation of d ln bT / d ln T
OUTLIER = 3.0  # deviations, beyond which a point or a bT counts for less
MODE_SIZE = 0.3  # of the modulus: the freedom that each mode has, in the errors of the shifts
FLAT, REPEATED_ERROR = 0.035, 0.015  # a slope by ln ω, and an error, both as shares of the moduli
LONGEST_STEP, SETTLED, MOST_STEPS = 1.0, 0.003, 30


@dataclass(frozen=True, eq=False)
class Superposition:
    """The fitted shifts, which have a common offset left free, and the fitted G* at each isotherm's points.

    `precision` is the inverse covariance of all ln aT and then all ln bT.
    """

    isotherms: Sequence[Isotherm]
    ln_a: Floats
    ln_b: Floats
    curves: list[Complexes]
    precision: Floats

    @cached_property
    def covariance(self) -> Floats:
        """That of all ln aT and then all ln bT. Only differences between isotherms have a meaning."""
        flat = [
            _variance_if_flat(one.omega, curve)
            for one, curve in zip(self.isotherms, self.curves, strict=True)
        ]
        fitted = np.linalg.inv(self.precision + 1e-3 * np.eye(len(self.precision)))
        return fitted + np.diag(np.concatenate([flat, np.zeros(len(flat))]))

    @property
    def overlaps(self) -> Floats:
        """For each isotherm but the last, the decades that those up to it share with those after it."""
        low, high = (self.ln_a + np.log([one.omega[end] for one in self.isotherms]) for end in (0, -1))
        shared = np.minimum.outer(high, high) - np.maximum.outer(low, low)
        return np.array([shared[: k + 1, k + 1 :].max() for k in range(len(low) - 1)]) / np.log(10)


def superpose(
    isotherms: Sequence[Isotherm], *, fix_b: bool, start: Floats | None = None, hold_a: bool = False
) -> Superposition:
    """Fit the shifts. `start` gives ln aT to start from, or with `hold_a` to keep."""
    count, model = len(isotherms), _Model(isotherms)
    guess = first_shifts(isotherms) if start is None else start
    without_wide_gaps = GapLimit(isotherms, guess)
    ln_a = guess if hold_a else without_wide_gaps(guess)
    now = np.concatenate([ln_a, np.zeros(count)])
    free = np.repeat([not hold_a, not fix_b], count)
    tau, damping = model.times(ln_a), 1.0
    state = model.solve(now, tau, np.ones(model.y.size))
    for _ in range(MOST_STEPS if free.any() else 0):
        curvature, slope = model.normal_equations(state, now, state.weights > 0, np.inf)
        step = np.zeros(2 * count)
        step[free] = np.linalg.solve(
            curvature[np.ix_(free, free)] + damping * np.eye(free.sum()), slope[free]
        )
        step -= np.repeat([step[:count].mean(), step[count:].mean()], count)  # the spectrum takes up the rest
        step /= max(np.abs(np.diff(step.reshape(2, -1))).max() / LONGEST_STEP, 1)
        if not hold_a:
            step[:count] = without_wide_gaps(now[:count] + step[:count]) - now[:count]
        if np.abs(step).max() < SETTLED or step @ slope < 0.02:
            break
        trial = model.solve(now + step, tau, state.robust)
        if trial.cost > state.cost:
            damping *= 30
            continue
        now, state, damping = now + step, trial, max(damping / 5, 0.1)
        if not model.is_covered(now[:count], tau):
            tau = model.times(now[:count])
            state = model.solve(now, tau, state.robust)
    precision = model.normal_equations(
        state, now, np.ones(state.weights.size, bool), MODE_SIZE, for_errors=True
    )[0]
    if fix_b:
        precision[count:, count:] += 1e12 * np.eye(count)
    return Superposition(
        isotherms, now[:count], now[count:], np.split(state.curve, model.starts[1:]), precision
    )


@dataclass(frozen=True, eq=False)
class _State:
    """The spectrum for given shifts. `design` is over the noise, and `robust` is the weight of each row."""

    design: Floats
    weights: Floats
    curve: Complexes
    derivative: Complexes  # of the curve, by ln ω
    robust: Floats
    cost: float


class _Model:
    """All points of all isotherms, stacked."""

    def __init__(self, isotherms: Sequence[Isotherm]) -> None:
        sizes = [one.omega.size for one in isotherms]
        self.count, self.starts = len(sizes), np.cumsum([0, *sizes[:-1]])
        self.owner = np.repeat(np.arange(self.count), sizes)
        self.omega = np.concatenate([one.omega for one in isotherms])
        self.modulus = np.concatenate([one.modulus for one in isotherms])
        self.deviation = np.hstack([one.deviation.reshape(2, -1) for one in isotherms]).ravel()
        self.y = stack(self.modulus) / self.deviation
        ln_t = np.log([one.temperature - ABSOLUTE_ZERO for one in isotherms])
        self.ln_t = ln_t - ln_t.mean()

    def _span(self, ln_a: Floats) -> tuple[float, float]:
        shifted = np.log(self.omega) + ln_a[self.owner]
        return -float(shifted.max()), -float(shifted.min())

    def times(self, ln_a: Floats) -> Floats:
        """Return relaxation times that reach a decade and a half past the shifted frequencies."""
        low, high = np.add(self._span(ln_a), np.log(10) * np.array([-1.5, 1.5]))
        return np.exp(
            np.linspace(low, high, min(int(MODES_PER_DECADE * (high - low) / np.log(10)), MOST_MODES))
        )

    def is_covered(self, ln_a: Floats, tau: Floats) -> bool:
        low, high = self._span(ln_a)
        return bool(np.log(tau[0]) < low - 1.5 and np.log(tau[-1]) > high + 1.5)

    def solve(self, shifts: Floats, tau: Floats, robust: Floats) -> _State:
        """Fit the spectrum through the Gram matrix, which keeps the cost linear in the points."""
        omega, b = (
            self.omega * np.exp(shifts[: self.count])[self.owner],
            np.exp(shifts[self.count :])[self.owner],
        )
        z = np.outer(omega, tau)
        loss, zero = z / (1 + z * z), np.zeros(omega.size)
        design = np.vstack(
            [np.column_stack([1 + zero, zero, z * loss]), np.column_stack([zero, omega, loss])]
        )
        design *= (np.tile(b, 2) / self.deviation)[:, None]
        weighted = design * robust[:, None]
        gram = weighted.T @ weighted
        norms = np.sqrt(gram.diagonal())
        root = np.linalg.cholesky(gram / np.outer(norms, norms) + 1e-11 * np.eye(norms.size))
        target = solve_triangular(root, weighted.T @ (self.y * robust) / norms, lower=True)
        weights = non_negative_fit(root.T, target)[0] / norms
        fitted, active = design @ weights, np.flatnonzero(weights[2:])
        s = 1j * z[:, active]
        derivative = b * (1j * omega * weights[1] + s / (1 + s) ** 2 @ weights[2:][active])
        residual, curve = self.y - fitted, (fitted * self.deviation).reshape(2, -1)
        cost = _robust_cost(residual) + _robust_cost(self._b_prior(shifts)[1])
        return _State(design, weights, curve[0] + 1j * curve[1], derivative, _robust(residual), cost)

    def _b_prior(self, shifts: Floats) -> tuple[Floats, Floats]:
        """Return the prior precision of ln bT, and each one's distance from the trend, in deviations."""
        excess, weights = shifts[self.count :] - B_TREND[0] * self.ln_t, np.ones(self.count)
        trend = np.column_stack([np.ones(self.count), B_TREND[1] * self.ln_t])
        for _ in range(3):
            variance = (B_SCATTER / weights) ** 2
            precision = np.linalg.inv(np.diag(variance) + trend @ trend.T)
            distance = variance * (precision @ excess) / B_SCATTER
            weights = _robust(distance)
        return precision, distance

    def normal_equations(
        self, state: _State, shifts: Floats, modes: np.ndarray, mode_size: float, *, for_errors: bool = False
    ) -> tuple[Floats, Floats]:
        """Return the curvature and the descent of the cost in the shifts, once `modes` have followed them."""
        residual = (self.y - state.design @ state.weights) * state.robust
        design = state.design[:, modes] * state.robust[:, None]
        design /= np.abs(design * (self.deviation / np.tile(np.abs(self.modulus), 2))[:, None]).max(axis=0)
        a, b = (stack(one) / self.deviation * state.robust for one in (state.derivative, state.curve))
        cross = np.vstack([self._by_isotherm(design * one[:, None]) for one in (a, b)])
        own = np.block([[np.diag(self._by_isotherm(one * other)) for other in (a, b)] for one in (a, b)])
        gram = design.T @ design
        gram += np.diag(1e-12 * gram.diagonal() + 1 / mode_size**2)
        factor = cho_factor(gram)
        curvature = own - cross @ cho_solve(factor, cross.T)
        if for_errors:
            curvature /= _inflation(residual, int(np.count_nonzero(state.weights)) + 2 * self.count)
        slope = np.concatenate([self._by_isotherm(one * residual) for one in (a, b)])
        slope -= cross @ cho_solve(factor, design.T @ residual)
        prior = self._b_prior(shifts)[0]
        curvature[self.count :, self.count :] += prior
        slope[self.count :] -= prior @ (shifts[self.count :] - B_TREND[0] * self.ln_t)
        return curvature, slope

    def _by_isotherm(self, rows: Floats) -> Floats:
        return np.add.reduceat(rows[: self.omega.size] + rows[self.omega.size :], self.starts)


def _variance_if_flat(omega: Floats, curve: Complexes) -> float:
    """Return the further variance of ln aT for an isotherm that hardly changes with frequency.

    Any small error that the instrument repeats at each temperature would pile such isotherms onto each
    other, with a precision that is not real.
    """
    if omega[0] == omega[-1] or np.ptp(curve.imag) > 1.5 * curve.imag.mean():  # a steep G″ fixes it
        return 0.0
    change = np.hypot(np.ptp(curve.real), np.ptp(curve.imag)) / (np.abs(curve).mean() + 1e-100)
    slope = float(change / np.log(omega[-1] / omega[0]))
    return (REPEATED_ERROR / max(slope, 0.005)) ** 2 if slope < FLAT else 0.0


def _robust(residual: Floats) -> Floats:
    return 1 / np.sqrt(1 + (residual / OUTLIER) ** 2)


def _robust_cost(residual: Floats) -> float:
    return float(OUTLIER**2 * np.log1p((residual / OUTLIER) ** 2).sum())


def _inflation(residual: Floats, parameters: int) -> float:
    """Return the factor on the variances for residuals that are larger than the noise, or are correlated."""
    level = float(residual @ residual) / max(residual.size - parameters, 1)
    correlation = np.clip(residual[1:] @ residual[:-1] / (residual @ residual + 1e-300), 0, 0.8)
    return float(max(level, 0.3) * (1 + correlation) / (1 - correlation))
