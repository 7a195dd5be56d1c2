"""The likely cause of an inconsistency: the simplest repair after which the data are causal."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from napari_smel.core.arrays import Complexes
from napari_smel.core.sweep import SYMBOLS
from napari_smel.core.verdict.causal import Problem
from napari_smel.core.verdict.regression import stack, unstack
from napari_smel.core.verdict.rivals import FAULT_SIZE, step_positions

CLOSE_CALL = 6.0  # a second cause within this log odds of the first is mentioned too
PRICES = {"two faults": 1, "gain": 1, "phase": 4, "step": 2}  # the log prior odds against each
GAINS = (1e-3, 0.03, 0.15, 0.5, 1, 2, 7, 30, 1e3)  # the factors from which a search starts
JUMPS = (1e-3, 0.1, 0.5, 1, 2, 10, 1e3)
ANGLES = np.radians(np.arange(-89.5, 90, 0.5))
USUAL_ANGLE = 0.5  # rad: the prior deviation of a phase error


class Diagnosis(StrEnum):
    """Compares equal to its lower-case name."""

    SIGN = "sign"
    SWAP = "swap"
    VISCOSITY = "viscosity"
    GAIN = "gain"
    PHASE = "phase"
    STEP = "step"


_NAMES = {
    Diagnosis.SIGN: "a wrong sign",
    Diagnosis.SWAP: "swapped parts",
    Diagnosis.VISCOSITY: "a viscosity in place of the loss part",
    Diagnosis.GAIN: "a wrong factor on one part",
    Diagnosis.PHASE: "a phase error",
    Diagnosis.STEP: "a step",
}


@dataclass(frozen=True)
class _Repair:
    cause: Diagnosis
    log_odds: float
    modulus: Complexes
    words: str


def diagnose(
    problem: Problem, tolerance: float, is_sound: Callable[[Complexes], bool]
) -> tuple[Diagnosis, str] | None:
    """The cause and a clause that explains it, where the likeliest repair makes the data sound."""
    repairs = sorted(_repairs(problem, tolerance / 4), key=lambda repair: -repair.log_odds)
    best, second = repairs[0], next(r for r in repairs if r.cause != repairs[0].cause)
    if not is_sound(best.modulus):
        return None
    if second.log_odds > best.log_odds - CLOSE_CALL and is_sound(second.modulus):
        return best.cause, f"{best.words[:-1]} ({_NAMES[second.cause]} would look the same){best.words[-1]}"
    return best.cause, best.words


def _repairs(problem: Problem, noise: float) -> Iterator[_Repair]:
    yield from _relabellings(problem, noise)
    # These have a free size, for which their odds pay: a broad prior, and a fixed price.
    yield _gain(problem, noise)
    yield _phase(problem, noise)
    yield _step(problem, noise)


def _relabellings(problem: Problem, noise: float) -> Iterator[_Repair]:
    """The repairs for a column that holds something else than its name says."""
    g, maos = problem.modulus, problem.kind == "g33"
    storage, loss = _parts(problem)

    def repair(cause: Diagnosis, repaired: Complexes, words: str, log_prior: float = 0) -> _Repair:
        return _Repair(cause, _likelihood(problem, repaired, noise) + log_prior, repaired, words)

    hint = ": is this column [e3] rather than G33′?" if maos else "."
    yield repair(Diagnosis.SIGN, g.conj(), f"one part has the wrong sign{hint}")
    yield repair(Diagnosis.SWAP, 1j * g.conj(), f"{storage} and {loss} seem to be swapped.")
    viscous, viscosity = g.real + 1j * g.imag * problem.omega, "[v3]" if maos else "η′"
    jacobian = float(np.log(problem.omega).sum())
    words = f"the loss part seems to be divided by ω: is this column {viscosity} rather than {loss}?"
    yield repair(Diagnosis.VISCOSITY, viscous, words, jacobian)
    if maos:
        words = "the loss part seems to be divided by ω and one part negated: are these [e3] and [v3]?"
        yield repair(Diagnosis.VISCOSITY, viscous.conj(), words, jacobian - PRICES["two faults"])


def _gain(problem: Problem, noise: float) -> _Repair:
    storage, loss = _parts(problem)
    size, score, repaired = _best_factor(problem, 1j * problem.modulus.imag, problem.omega.size, GAINS, noise)
    # The noise may as well have entered after the fault, and then keeps the shape of the measured data.
    trial = Problem.of(problem.kind, problem.omega, repaired)
    stretch = np.outer([1, np.exp(size)], problem.envelope / trial.envelope).ravel()
    trial = replace(trial, shape=problem.shape * stretch)
    score = max(score, trial.causal.level(trial.y, noise).log_likelihood)
    words = f"one part is off by a factor: {storage} is about {np.exp(size):.3g} times what {loss} implies."
    return _Repair(Diagnosis.GAIN, score - PRICES["gain"] - np.log1p(size**2) / 2, repaired, words)


def _phase(problem: Problem, noise: float) -> _Repair:
    turned = stack(unstack(problem.y)[:, None] * np.exp(1j * ANGLES))
    scores = problem.causal.likelihoods(turned, noise) - 0.5 * (ANGLES / USUAL_ANGLE) ** 2
    angle = ANGLES[scores.argmax()]
    words = f"the phase is off by about {-np.degrees(angle):.0f}°, or the sample drifted during the sweep."
    repaired = problem.modulus * np.exp(1j * angle)
    return _Repair(Diagnosis.PHASE, scores.max() - PRICES["phase"], repaired, words)


def _step(problem: Problem, noise: float) -> _Repair:
    omega, cuts = problem.omega, step_positions(problem.omega.size)
    above = np.where(np.arange(omega.size)[:, None] >= cuts, 1.0, 0.0)
    steps = stack((above - above.mean(axis=0)) * unstack(problem.y)[:, None])
    cut = cuts[problem.causal.with_term(problem.y, steps, FAULT_SIZE, noise)[0].argmax()]
    upper = np.where(np.arange(omega.size) >= cut, problem.modulus, 0)
    size, score, repaired = _best_factor(problem, upper, 2 * (omega.size - cut), JUMPS, noise)
    words = (
        f"both parts jump by a factor of about {np.exp(-size):.3g} between {omega[cut - 1]:.3g} and "
        f"{omega[cut]:.3g} rad/s: were two runs joined there?"
    )
    return _Repair(Diagnosis.STEP, score - PRICES["step"] - np.log(cuts.size), repaired, words)


def _best_factor(
    problem: Problem, part: Complexes, rows: int, factors: tuple[float, ...], noise: float
) -> tuple[float, float, Complexes]:
    """Scale `part` of the data, which fills `rows` rows: the log factor, its score and the repair."""
    g = problem.modulus

    def score(size: float) -> float:
        return _likelihood(problem, g + part * np.expm1(size), noise) + rows * size

    size = max(np.log(factors), key=lambda x: score(x) - np.log1p(x * x))
    for reach in (0.5, 0.1):  # two finer searches around it, each with one envelope
        trial = Problem.of(problem.kind, problem.omega, g + part * np.expm1(size), problem.shape)
        sizes = size + np.linspace(-reach, reach, 41)
        ys = stack((g[:, None] + np.outer(part, np.expm1(sizes))) / trial.envelope[:, None])
        ys /= problem.shape[:, None]
        ys *= np.linalg.norm(trial.y) / np.linalg.norm(ys, axis=0)
        size = sizes[trial.causal.likelihoods(ys, noise).argmax()]
    return float(size), score(size), g + part * np.expm1(size)


def _likelihood(problem: Problem, repaired: Complexes, noise: float) -> float:
    """That of the measured data if `repaired` is causal, but for the Jacobian of the repair."""
    trial = Problem.of(problem.kind, problem.omega, repaired, problem.shape)
    scaling = 2 * np.log(trial.envelope / problem.envelope).sum()
    return float(trial.causal.level(trial.y, noise).log_likelihood - scaling)


def _parts(problem: Problem) -> tuple[str, str]:
    return f"{SYMBOLS[problem.kind]}′", f"{SYMBOLS[problem.kind]}″"
