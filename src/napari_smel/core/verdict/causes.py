"""The likely cause of an inconsistency: the simplest repair after which the data are causal."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from napari_smel.core.arrays import Complexes
from napari_smel.core.sweep import SYMBOLS
from napari_smel.core.verdict.causal import Problem
from napari_smel.core.verdict.regression import stack, unstack
from napari_smel.core.verdict.rivals import step_positions

CLOSE_CALL = 6.0  # a second cause within this log odds of the first is mentioned too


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
    omega, g, count = problem.omega, problem.modulus, problem.omega.size
    storage, loss = (SYMBOLS[problem.kind] + primes for primes in "′″")

    def likelihood(repaired: Complexes, log_jacobian: float = 0) -> float:
        """That of the measured data, if `repaired` is causal."""
        trial = Problem.of(problem.kind, omega, repaired, problem.shape)
        scaling = 2 * np.log(trial.envelope / problem.envelope).sum()
        return float(trial.causal.level(trial.y, noise).log_likelihood - scaling + log_jacobian)

    hint = ": is this column [e3] rather than G33′?" if problem.kind == "g33" else "."
    yield _Repair(Diagnosis.SIGN, likelihood(g.conj()), g.conj(), f"one part has the wrong sign{hint}")
    swapped = 1j * g.conj()
    yield _Repair(Diagnosis.SWAP, likelihood(swapped), swapped, f"{storage} and {loss} seem to be swapped.")

    viscous, viscosity = g.real + 1j * g.imag * omega, "[v3]" if problem.kind == "g33" else "η′"
    jacobian = float(np.log(omega).sum())
    words = f"the loss part seems to be divided by ω: is this column {viscosity} rather than {loss}?"
    yield _Repair(Diagnosis.VISCOSITY, likelihood(viscous, jacobian), viscous, words)
    words = f"the loss part seems to be divided by ω and one part negated: are these [e3] and {viscosity}?"
    if problem.kind == "g33":
        yield _Repair(Diagnosis.VISCOSITY, likelihood(viscous.conj(), jacobian) - 1, viscous.conj(), words)

    # The repairs below have a free size, for which their odds pay: a broad prior, and a fixed price.
    def best_factor(part: Complexes, rows: int, factors: list[float]) -> tuple[float, float, Complexes]:
        """Scale `part` of the data, which fills `rows` rows: the log factor, its score and the repair."""
        size = max(
            np.log(factors), key=lambda x: likelihood(g + part * np.expm1(x), rows * x) - np.log1p(x * x)
        )
        for reach in (0.5, 0.1):
            trial = Problem.of(problem.kind, omega, g + part * np.expm1(size), problem.shape)
            sizes = size + np.linspace(-reach, reach, 41)
            ys = stack((g[:, None] + np.outer(part, np.expm1(sizes))) / trial.envelope[:, None])
            ys /= problem.shape[:, None]
            ys *= np.linalg.norm(trial.y) / np.linalg.norm(ys, axis=0)
            size = sizes[trial.causal.likelihoods(ys, noise).argmax()]
        repaired = g + part * np.expm1(size)
        return float(size), likelihood(repaired, rows * size), repaired

    size, score, repaired = best_factor(1j * g.imag, count, [1e-3, 0.03, 0.15, 0.5, 1, 2, 7, 30, 1e3])
    # The noise may as well have entered after the fault, and then keeps the shape of the measured data.
    trial = Problem.of(problem.kind, omega, repaired)
    stretch = np.outer([1, np.exp(size)], problem.envelope / trial.envelope).ravel()
    trial = replace(trial, shape=problem.shape * stretch)
    score = max(score, trial.causal.level(trial.y, noise).log_likelihood)
    words = f"one part is off by a factor: {storage} is about {np.exp(size):.3g} times what {loss} implies."
    yield _Repair(Diagnosis.GAIN, score - 1 - np.log1p(size**2) / 2, repaired, words)

    signal = unstack(problem.y)[:, None]
    angles = np.radians(np.arange(-89.5, 90, 0.5))
    scores = problem.causal.likelihoods(stack(signal * np.exp(1j * angles)), noise) - 2 * angles**2
    angle = angles[scores.argmax()]
    words = f"the phase is off by about {-np.degrees(angle):.0f}°, or the sample drifted during the sweep."
    yield _Repair(Diagnosis.PHASE, scores.max() - 4, g * np.exp(1j * angle), words)

    cuts = step_positions(count)
    above = np.arange(count)[:, None] >= cuts
    scores, _ = problem.causal.with_term(problem.y, stack((above - above.mean(axis=0)) * signal), 0.3, noise)
    cut, after = cuts[scores.argmax()], above[:, scores.argmax()]
    size, score, repaired = best_factor(g * after, 2 * int(after.sum()), [1e-3, 0.1, 0.5, 1, 2, 10, 1e3])
    words = (
        f"both parts jump by a factor of about {np.exp(-size):.3g} between {omega[cut - 1]:.3g} and "
        f"{omega[cut]:.3g} rad/s: were two runs joined there?"
    )
    yield _Repair(Diagnosis.STEP, score - 2 - np.log(cuts.size), repaired, words)
