"""Weighing a causal explanation of a sweep against explanations that break Kramers-Kronig."""

from dataclasses import dataclass, replace

import numpy as np

from napari_smel.core.arrays import Complexes, Floats, Indices, Mask
from napari_smel.core.verdict.causal import APPEALS, CausalFit, Problem
from napari_smel.core.verdict.regression import RATIOS, Level, Regression, stack, unstack

SHARES = (0.02, 0.5)  # of the causal variance, for the smooth curves that break the relation
FAULT_SIZE = 0.3  # the prior deviation of a gain or step (as a logarithm) or a phase error (rad)
EVIDENCE_LIMIT = 4.0
APPEAL_PENALTY = 1.0  # the log prior odds against each of the other causal bases
POINTS_PER_OUTLIER = 12
MAX_OUTLIERS = 50  # each costs a refit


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


def compare(kind: str, omega: Floats, modulus: Complexes, kept: Mask, tolerance: float) -> Comparison:
    """Set outliers aside, then compare the explanations on the rest of the `kept` points."""
    kept = kept.copy()
    count = int(kept.sum())
    allowed = min(max(count // POINTS_PER_OUTLIER, int(count > 8)), MAX_OUTLIERS)
    while True:
        problem, model = Problem.of(kind, omega[kept], modulus[kept]).with_best_floor(SHARES[0])
        worst = _outlier(problem, model, tolerance) if allowed else None
        if worst is None:
            return _weigh(problem, model, kept, tolerance)
        kept[np.flatnonzero(kept)[worst]] = False
        allowed -= 1


def step_positions(count: int) -> Indices:
    """Where a step is looked for: before each of these points. Nearer an end it is an outlier."""
    return np.unique(
        np.linspace(min(3, count // 2), max(count - 3, count // 2), min(count, 48)).astype(np.intp)
    )


def _outlier(problem: Problem, model: Regression, tolerance: float) -> int | None:
    """The point, if any, that is more likely a blunder than a draw from the noise."""
    if np.count_nonzero(problem.modulus) < 2:
        return None
    others, miss = model.without_each(problem.y)
    shape = problem.shape[: miss.size]
    miss = miss * shape
    blunder = 2 * np.log(shape) - 1.5 * np.log1p(miss**2)  # a Cauchy law as wide as the modulus itself
    odds = others + blunder - model.level(problem.y).log_likelihood - np.log(miss.size)
    worst = int(np.where(miss > tolerance, odds, -np.inf).argmax())
    return worst if odds[worst] > 1 and miss[worst] > tolerance else None


def _weigh(problem: Problem, model: Regression, kept: Mask, tolerance: float) -> Comparison:
    y, causal, count = problem.y, problem.causal, problem.omega.size
    free, level, relaxed = causal.level(y), model.level(y), [model]
    if level.log_likelihood > free.log_likelihood - 1:  # where a little freedom only hurts, more will too
        relaxed.append(problem.relaxed(SHARES[1]))
        if (looser := relaxed[1].level(y)).log_likelihood > level.log_likelihood:
            level, model = looser, relaxed[1]
    curve = model.smooth(y, level.index)

    # A gain error, a phase error and a step each add a known curve times one unknown number.
    shape, cuts = unstack(curve), step_positions(count)
    steps = (np.arange(count)[:, None] >= cuts) - (1 - cuts / count)
    faults = stack(np.column_stack([shape.conj() / 2, 1j * shape, steps * shape[:, None]]))

    # Precise data show real but harmless departures, which must not count as evidence.
    harmless = tolerance / 2
    scores, sizes = causal.with_term(y, faults, FAULT_SIZE, harmless)
    scores[2:] -= np.log(cuts.size)
    smooth = max(m.level(y, harmless).log_likelihood for m in relaxed)
    rivals = np.logaddexp.reduce([smooth, *scores]) - np.log(4)
    log_evidence = float(rivals - causal.level(y, harmless).log_likelihood)

    for kind in APPEALS.get(problem.kind, ()) if log_evidence > EVIDENCE_LIMIT else ():
        other = Problem.of(kind, problem.omega, problem.modulus, problem.shape)
        odds = rivals - other.causal.level(y, harmless).log_likelihood + APPEAL_PENALTY
        log_evidence = min(log_evidence, float(odds))
        if odds <= EVIDENCE_LIMIT:
            found = _weigh(other, other.relaxed(SHARES[0]), kept, tolerance)
            return replace(found, log_evidence=log_evidence, violated=False)

    # With large enough weights the basis imitates anything, so the causal fit gets no larger ones
    # than the relaxed fit needed.
    held = causal.level(y, tolerance)
    variance = max(free.variance, tolerance**2)
    modest = np.abs(np.log(RATIOS * variance / (level.variance * RATIOS[level.index]))).argmin()
    held = replace(held, index=min(held.index, int(modest)))
    departure = problem.size(curve - causal.smooth(y, held.index))

    best = int(scores.argmax())
    if scores[best] > smooth and log_evidence > 0:
        departure = max(departure, problem.size(sizes[best] * faults[:, best]))
        if best >= 2:  # smooth curves cannot follow a step, which would pass for noise
            y = y - sizes[best] * faults[:, best]
            level = model.level(y)
    violated = log_evidence > EVIDENCE_LIMIT and departure > tolerance
    fit = CausalFit(problem, held if violated else free)
    scatter = _scatter(model, y, level) * problem.shape[:count]
    signal = free.log_likelihood + count * (1 + np.log(np.mean(problem.y**2)))
    return Comparison(kept, log_evidence, float(departure), bool(violated), scatter, float(signal), fit)


def _scatter(model: Regression, y: Floats, level: Level) -> float:
    """The complex noise, from the residuals and the degrees of freedom that the fit leaves."""
    freedom = model.rows - np.sum(1 - model.left[level.index])
    return float(np.sqrt(2 * np.sum((y - model.smooth(y, level.index)) ** 2) / freedom))
