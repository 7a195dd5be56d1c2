"""Weighing a causal explanation of a sweep against explanations that break Kramers-Kronig."""

from dataclasses import dataclass, replace

import numpy as np

from napari_smel.core.data.arrays import Complexes, Floats, Indices, Mask
from napari_smel.core.verdict.bases import APPEALS
from napari_smel.core.verdict.causal import LOOSE_SHARE, CausalFit, Problem
from napari_smel.core.verdict.clock import clock
from napari_smel.core.verdict.outliers import without_outliers
from napari_smel.core.verdict.points import Points
from napari_smel.core.verdict.regression import RATIOS, Level, Regression, stack, unstack

FAULT_SIZE = 0.3  # the prior deviation of a gain or step (as a logarithm) or a phase error (rad)
EVIDENCE_LIMIT = 4.0
APPEAL_PENALTY = 1.0  # the log prior odds against each of the other causal bases
HARMLESS = 0.5  # of the tolerance
KINDS_OF_RIVAL = 4  # smooth curves, a gain, a phase and a step, which share the prior alike
FIRST_STEP = 4  # among the faults, after the gain, the phase and two that grow toward an end
GROWING = slice(2, FIRST_STEP)
# The log prior odds against each of those. In G* they are left to the spectrum, which knows a harmless bend.
GROWING_PRICE = {"g33": 1.0, "linear": np.inf}
GROWING_SIZE = 2.5  # their prior deviation at the worst point, over FAULT_SIZE
STEP_MARGIN = 3  # points on either side of a step; nearer an end it is an outlier
MOST_STEPS = 48  # places at which one is looked for


@dataclass(frozen=True, eq=False)
class Comparison:
    """The outcome on the points that were `kept`. `scatter` is their complex noise over |G*|.

    `signal` is the log odds of a causal curve against nothing but noise.
    """

    kept: Mask
    log_evidence: float
    departure: float
    violated: bool
    scatter: Floats
    signal: float
    fit: CausalFit


@dataclass(frozen=True, eq=False)
class _Rivals:
    """The explanations that break the relation.

    `model` at `level` is the best with free smooth curves, and `curve` its fit. `fault` is the
    likeliest gain, phase error or step as a curve, or None where smooth curves do better.
    """

    log_likelihood: float
    model: Regression
    level: Level
    curve: Floats
    fault: Floats | None
    fault_is_step: bool


def compare(points: Points, tolerance: float) -> Comparison:
    """Set outliers aside, then compare the explanations on the rest."""
    kept, problem, model = without_outliers(points, tolerance)
    return _weigh(problem, model, kept, tolerance)


def _weigh(problem: Problem, model: Regression, kept: Mask, tolerance: float) -> Comparison:
    rivals = _rivals(problem, model, tolerance)
    log_evidence = _log_odds(rivals, problem, tolerance)
    if log_evidence > EVIDENCE_LIMIT:
        for basis in APPEALS[problem.kind]:
            other = problem.on_basis(basis)
            log_evidence = min(log_evidence, _log_odds(rivals, other, tolerance) + APPEAL_PENALTY)
            if log_evidence <= EVIDENCE_LIMIT:
                rivals = _rivals(other, other.relaxed(), tolerance)
                found = _outcome(other, rivals, _log_odds(rivals, other, tolerance), kept, tolerance)
                return replace(found, log_evidence=log_evidence, violated=False)
    return _outcome(problem, rivals, log_evidence, kept, tolerance)


def step_positions(count: int) -> Indices:
    """Where a step is looked for: before each of these points."""
    first, last = min(STEP_MARGIN, count // 2), max(count - STEP_MARGIN, count // 2)
    return np.unique(np.linspace(first, last, min(count, MOST_STEPS)).astype(np.intp))


def least_noise(problem: Problem, tolerance: float) -> float:
    """The least noise to assume. Precise data show real but harmless departures, which are no evidence."""
    return max(HARMLESS * tolerance, problem.stated)


def _log_odds(rivals: _Rivals, problem: Problem, tolerance: float) -> float:
    """Of the rivals against the causal basis of `problem`."""
    return (
        rivals.log_likelihood
        - problem.causal.level(problem.y, least_noise(problem, tolerance)).log_likelihood
    )


def _rivals(problem: Problem, tight: Regression, tolerance: float) -> _Rivals:
    y, noise, models = problem.y, least_noise(problem, tolerance), [tight]
    # Where a little freedom only hurts, more will too.
    if tight.level(y).log_likelihood > problem.causal.level(y).log_likelihood - 1:
        models.append(problem.relaxed(LOOSE_SHARE))
    model, level = max(((m, m.level(y)) for m in models), key=lambda pair: pair[1].log_likelihood)
    curve = model.smooth(y, level.index)
    smooth = max(m.level(y, noise).log_likelihood for m in models)

    faults = _faults(problem.omega, unstack(curve))
    scores, sizes = problem.causal.with_term(y, faults, FAULT_SIZE, noise)
    scores[FIRST_STEP:] -= np.log(scores.size - FIRST_STEP)
    scores[GROWING] -= GROWING_PRICE[problem.points.kind]
    best = int(scores.argmax())
    total = float(np.logaddexp.reduce([smooth, *scores]) - np.log(KINDS_OF_RIVAL))
    fault = sizes[best] * faults[:, best] if scores[best] > smooth else None
    return _Rivals(total, model, level, curve, fault, best >= FIRST_STEP)


def _faults(omega: Floats, curve: Complexes) -> Floats:
    """By column: what a gain, a phase, a drift, a collapse and each step add, per unit of size."""
    cuts = step_positions(curve.size)
    above = np.where(np.arange(curve.size)[:, None] >= cuts, 1.0, 0.0)
    steps = above - (1 - cuts / curve.size)
    growing = GROWING_SIZE * np.column_stack([clock(omega), (omega / omega[-1]) ** 2])
    return stack(
        np.column_stack([curve.conj() / 2, 1j * curve, np.hstack([growing, steps]) * curve[:, None]])
    )


def _outcome(
    problem: Problem, rivals: _Rivals, log_evidence: float, kept: Mask, tolerance: float
) -> Comparison:
    y, level, count = problem.y, rivals.level, problem.omega.size
    free, held = problem.causal.level(y), _modest_level(problem, level, tolerance)
    departure = problem.size(rivals.curve - problem.causal.smooth(y, held.index))
    if rivals.fault is not None and log_evidence > 0:
        # A factor on the larger part is mostly a common factor. Short of a violation, that is no departure.
        common = rivals.curve * (rivals.fault @ rivals.curve) / (rivals.curve @ rivals.curve)
        fault = rivals.fault if log_evidence > EVIDENCE_LIMIT else rivals.fault - common
        departure = max(departure, problem.size(fault))
        if rivals.fault_is_step:  # smooth curves cannot follow it, so it would pass for noise
            y = y - rivals.fault
            level = rivals.model.level(y)
    violated = bool(log_evidence > EVIDENCE_LIMIT and departure > tolerance)
    scatter = max(_scatter(rivals.model, y, level), np.sqrt(2) * problem.stated) * problem.point_shape
    signal = float(free.log_likelihood + count * (1 + np.log(np.mean(problem.y**2))))
    fit = CausalFit(problem, held if violated else free)
    return Comparison(kept, log_evidence, departure, violated, scatter, signal, fit)


def _modest_level(problem: Problem, relaxed: Level, tolerance: float) -> Level:
    """With large enough weights the basis imitates anything: allow none larger than the rival needed."""
    held = problem.causal.level(problem.y, tolerance)
    variance = max(problem.causal.level(problem.y).variance, tolerance**2)
    modest = np.abs(np.log(RATIOS * variance / (relaxed.variance * RATIOS[relaxed.index]))).argmin()
    return replace(held, index=min(held.index, int(modest)))


def _scatter(model: Regression, y: Floats, level: Level) -> float:
    """The complex noise, from the residuals and the degrees of freedom that the fit leaves."""
    freedom = model.rows - np.sum(1 - model.left[level.index])
    return float(np.sqrt(2 * np.sum((y - model.smooth(y, level.index)) ** 2) / freedom))
