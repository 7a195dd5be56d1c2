"""How strong a test was: the least factor on one part that it would have caught.

A factor on the loss part is its inverse on the storage part, but for a common factor that no test
sees. So only the storage part is tried, both ways.
"""

from bisect import bisect_left

import numpy as np

from napari_smel.core.data.arrays import Floats, Mask
from napari_smel.core.verdict import faults
from napari_smel.core.verdict.bases import APPEALS
from napari_smel.core.verdict.examination import Examination
from napari_smel.core.verdict.explanations import subtle_fault
from napari_smel.core.verdict.passivity import PassiveFit
from napari_smel.core.verdict.regression import stack, unstack
from napari_smel.core.verdict.rivals import APPEAL_PENALTY, EVIDENCE_LIMIT, least_noise

FACTORS = np.array([1.06, 1.08, 1.1, 1.12, 1.15, 1.2, 1.25, 1.3, 1.4, 1.5, 1.7, 2, 2.5, 3, 5, 10])
FINDING_PRICE = 4.0  # the log likelihood that a rival spends on finding the kind and the size of a fault


def detectable(found: Examination) -> float | None:
    """That factor less 1, where there is one."""
    factors = np.concatenate([FACTORS, 1 / FACTORS])
    least = 0
    for way, shown in zip(np.split(factors, 2), np.split(_breaks_causality(found, factors), 2), strict=True):
        first = next((i for i in range(FACTORS.size) if _holds_up_to_twice(shown, i)), FACTORS.size)
        if (fit := found.passive) and first > least:
            first = bisect_left(way, True, least, first, key=lambda factor: _breaks_spectrum(fit, factor))
        least = max(least, first)
    return float(np.round(FACTORS[least] - 1, 2)) if least < FACTORS.size else None


def _holds_up_to_twice(shown: Mask, index: int) -> bool:
    """In the logarithm. A huge factor may hide again, since it leaves only one part to speak of."""
    return bool(shown[index:][FACTORS[index:] <= FACTORS[index] ** 2].all())


def _breaks_causality(found: Examination, factors: Floats) -> Mask:
    """For each factor: whether the data would fit every causal basis much worse than they do now."""
    problem = found.causal.fit.problem
    noise, y = least_noise(problem, found.tolerance), unstack(problem.y)[:, None]
    ys = stack(y.real * factors + 1j * y.imag)
    ys *= np.linalg.norm(problem.y) / np.linalg.norm(ys, axis=0)
    faulty = problem.causal.likelihoods(ys, noise)
    for basis in APPEALS[problem.points.kind]:
        faulty = np.maximum(faulty, problem.on_basis(basis).causal.likelihoods(ys, noise) - APPEAL_PENALTY)
    odds = problem.causal.level(problem.y, noise).log_likelihood - FINDING_PRICE - faulty
    size = np.abs(np.log(factors)) * problem.size(problem.y) / 2
    return (odds > EVIDENCE_LIMIT) & (size > found.tolerance)


def _breaks_spectrum(fit: PassiveFit, factor: float) -> bool:
    g = fit.points.modulus
    trial = PassiveFit.of(fit.points.repaired(factor * g.real + 1j * g.imag), fit.tolerance)
    return trial.violated or bool(subtle_fault(trial, only=faults.GAIN))
