"""The likely cause of an inconsistent G33: the simplest repair after which the data are causal."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from napari_smel.core.data.arrays import Complexes, Floats
from napari_smel.core.verdict import causes
from napari_smel.core.verdict.causal import Problem
from napari_smel.core.verdict.causes import CLOSE_CALL, MOST, SPOILED, Cause, Diagnosis, change
from napari_smel.core.verdict.clock import clock, drift_words
from napari_smel.core.verdict.regression import stack, unstack
from napari_smel.core.verdict.rivals import FAULT_SIZE, Comparison, compare, step_positions
from napari_smel.core.verdict.shortcomings import shortcoming

# The log prior odds against each repair.
PRICES = {"two faults": 1, "gain": 1, "phase": 4, "step": 2, "drift": 0, "collapse": 2}
GAINS = (1e-3, 0.03, 0.15, 0.5, 1, 2, 7, 30, 1e3)  # the factors from which a search starts
JUMPS = (1e-3, 0.1, 0.5, 1, 2, 10, 1e3)
ANGLES = np.radians(np.arange(-89.5, 90, 0.5))
# Log factors at the worst point of an end. The middle one of each row is tried first.
GROWTHS = ((-2, -1.4, -1), (-0.7, -0.5, -0.3), (0.3, 0.5, 0.7), (1, 1.4, 2))
LEAST_NOISE = 0.25  # in tolerances
USUAL_ANGLE = 0.5  # rad: the prior deviation of a phase error


@dataclass(frozen=True)
class _Repair:
    cause: Cause
    log_odds: float
    modulus: Complexes


def diagnose(found: Comparison, tolerance: float) -> Cause | None:
    """The cause, where the likeliest repair explains most of the departure."""
    best, *others = sorted(_repairs(found.fit.problem, tolerance), key=lambda repair: -repair.log_odds)
    if not _explains(best, found, tolerance):
        return None
    second = next(other for other in others if other.cause.diagnosis != best.cause.diagnosis)
    if second.log_odds > best.log_odds - CLOSE_CALL and _explains(second, found, tolerance):
        return best.cause.or_else(second.cause)
    return best.cause


def _explains(repair: _Repair, found: Comparison, tolerance: float) -> bool:
    """Whether the repair is as large as the departure, and leaves sound data with little of it."""
    points = found.fit.problem.points
    local = repair.cause.spared is not None and not repair.cause.spared.all()
    if not local and change(points.modulus, repair.modulus, points.envelope) < max(
        MOST * found.departure, tolerance
    ):
        return False
    again = compare(points.repaired(repair.modulus), tolerance)
    if again.violated or shortcoming(again):
        return False
    return again.log_evidence < 0 or again.departure < MOST * found.departure


def _repairs(problem: Problem, tolerance: float) -> Iterator[_Repair]:
    noise = LEAST_NOISE * tolerance
    yield from _relabellings(problem, noise)
    # These have a free size, for which their odds pay: a broad prior, and a fixed price.
    yield _gain(problem, noise)
    yield _phase(problem, noise)
    yield _step(problem, noise)
    yield _drift(problem, noise, tolerance)
    yield _collapse(problem, noise, tolerance)


def _relabellings(problem: Problem, noise: float) -> Iterator[_Repair]:
    """The repairs for a column that holds something else than its name says."""
    g = problem.modulus

    def repair(diagnosis: Diagnosis, repaired: Complexes, words: str, log_prior: float = 0) -> _Repair:
        return _Repair(Cause(diagnosis, words), _likelihood(problem, repaired, noise) + log_prior, repaired)

    words = "one part has the wrong sign: is this column [e3] rather than G33′?"
    yield repair(Diagnosis.SIGN, g.conj(), words)
    yield repair(Diagnosis.SWAP, 1j * g.conj(), causes.swap_words("g33"))
    viscous, jacobian = g.real + 1j * g.imag * problem.omega, float(np.log(problem.omega).sum())
    yield repair(Diagnosis.VISCOSITY, viscous, causes.viscosity_words("g33"), jacobian)
    words = "the loss part seems to be divided by ω and one part negated: are these [e3] and [v3]?"
    yield repair(Diagnosis.VISCOSITY, viscous.conj(), words, jacobian - PRICES["two faults"])


def _gain(problem: Problem, noise: float) -> _Repair:
    size, score, repaired = _best_factor(problem, 1j * problem.modulus.imag, problem.omega.size, GAINS, noise)
    # The noise may as well have entered after the fault, and then keeps the shape of the measured data.
    trial = problem.repaired(repaired)
    stretch = np.outer([1, np.exp(size)], problem.envelope / trial.envelope).ravel()
    trial = replace(trial, shape=problem.shape * stretch)
    score = max(score, trial.causal.level(trial.y, noise).log_likelihood)
    cause = Cause(Diagnosis.GAIN, causes.gain_words("g33", np.exp(size)))
    return _Repair(cause, score - PRICES["gain"] - np.log1p(size**2) / 2, repaired)


def _phase(problem: Problem, noise: float) -> _Repair:
    turned = stack(unstack(problem.y)[:, None] * np.exp(1j * ANGLES))
    scores = problem.causal.likelihoods(turned, noise) - 0.5 * (ANGLES / USUAL_ANGLE) ** 2
    angle = ANGLES[scores.argmax()]
    cause = Cause(Diagnosis.PHASE, causes.phase_words(-angle))
    return _Repair(cause, scores.max() - PRICES["phase"], problem.modulus * np.exp(1j * angle))


def _step(problem: Problem, noise: float) -> _Repair:
    omega, cuts = problem.omega, step_positions(problem.omega.size)
    above = np.where(np.arange(omega.size)[:, None] >= cuts, 1.0, 0.0)
    steps = stack((above - above.mean(axis=0)) * unstack(problem.y)[:, None])
    cut = cuts[problem.causal.with_term(problem.y, steps, FAULT_SIZE, noise)[0].argmax()]
    upper = np.where(np.arange(omega.size) >= cut, problem.modulus, 0)
    size, score, repaired = _best_factor(problem, upper, 2 * (omega.size - cut), JUMPS, noise)
    words = causes.step_words(np.exp(-size), omega[cut - 1], omega[cut])
    return _Repair(causes.step(words, omega.size, cut), score - PRICES["step"] - np.log(cuts.size), repaired)


def _drift(problem: Problem, noise: float, tolerance: float) -> _Repair:
    size, score, factors = _best_growth(problem, lambda size: np.exp(size * clock(problem.omega)), noise)
    cause = Cause(Diagnosis.DRIFT, drift_words(size), np.abs(factors - 1) < SPOILED * tolerance)
    return _Repair(cause, score - PRICES["drift"], problem.modulus / factors)


def _collapse(problem: Problem, noise: float, tolerance: float) -> _Repair:
    """Many things spoil the top of a sweep in this way, so it proves no cause."""
    square = (problem.omega / problem.omega[-1]) ** 2
    _, score, factors = _best_growth(
        problem, lambda size: (1 + np.expm1(abs(size)) * square) ** np.sign(size), noise
    )
    cause = Cause(None, "", np.abs(factors - 1) < SPOILED * tolerance)
    return _Repair(cause, score - PRICES["collapse"], problem.modulus / factors)


def _best_growth(
    problem: Problem, factors: Callable[[float], Floats], noise: float
) -> tuple[float, float, Floats]:
    """For a fault that multiplies the points by `factors(size)`: that size, its score and the factors."""

    @cache
    def score(size: float) -> float:
        return _likelihood(problem, problem.modulus / factors(size), noise) - 2 * np.log(factors(size)).sum()

    size = max(max(GROWTHS, key=lambda row: score(row[1])), key=score)
    return size, score(size), factors(size)


def _best_factor(
    problem: Problem, part: Complexes, rows: int, factors: tuple[float, ...], noise: float
) -> tuple[float, float, Complexes]:
    """Scale `part` of the data, which fills `rows` rows: the log factor, its score and the repair."""
    g = problem.modulus

    def score(size: float) -> float:
        return _likelihood(problem, g + part * np.expm1(size), noise) + rows * size

    size = max(np.log(factors), key=lambda x: score(x) - np.log1p(x * x))
    for reach in (0.5, 0.1):  # two finer searches around it, each with one envelope
        trial = problem.repaired(g + part * np.expm1(size))
        sizes = size + np.linspace(-reach, reach, 41)
        ys = stack((g[:, None] + np.outer(part, np.expm1(sizes))) / trial.envelope[:, None])
        ys /= problem.shape[:, None]
        ys *= np.linalg.norm(trial.y) / np.linalg.norm(ys, axis=0)
        size = sizes[trial.causal.likelihoods(ys, noise).argmax()]
    return float(size), score(size), g + part * np.expm1(size)


def _likelihood(problem: Problem, repaired: Complexes, noise: float) -> float:
    """That of the measured data if `repaired` is causal, but for the Jacobian of the repair."""
    trial = problem.repaired(repaired)
    scaling = 2 * np.log(trial.envelope / problem.envelope).sum()
    return float(trial.causal.level(trial.y, noise).log_likelihood - scaling)
