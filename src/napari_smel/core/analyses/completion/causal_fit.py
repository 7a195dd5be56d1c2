"""The other part from a sum of causal functions, whose weights may have either sign.

The sum is fitted to the known part, and the other part is read off with its posterior variance.
Two bases and two kinds of noise are averaged by how well they explain the data.
"""

import numpy as np

from napari_smel.core.analyses.completion.estimate import Estimate, averaged, envelope, known_and_other
from napari_smel.core.data.arrays import Floats
from napari_smel.core.models.bases import Functions
from napari_smel.core.models.regression import Regression

CANDIDATES = {"g33": ("g33", "plain g33"), "linear": ("linear", "plain linear")}
ROUNDS = 4  # of fitting, each with the |G*| that the last one gave
SHRINK = 3  # the largest factor by which that |G*| may fall in a round
# Noise is proportional to the known part, down to this share of |G*|. The second makes it follow |G*| alone.
NOISE_FLOORS = (0.03, 1e3)
TEMPER = 2.0  # log likelihoods are divided by this, since no candidate is quite right
LEAST_NOISE = 0.002


def from_causal_functions(omega: Floats, known: Floats, given: str, kind: str) -> Estimate:
    """Estimate the other part from the `given` one, "storage" or "loss", at sorted frequencies."""
    estimates, scores = [], []
    for basis in CANDIDATES[kind]:
        functions = Functions.of(basis, omega)
        for floor in NOISE_FLOORS:
            size = envelope(omega, known)
            for _ in range(ROUNDS):
                estimate, score = _fit(functions, known, given, size, floor)
                size = np.maximum(np.hypot(estimate.known, estimate.other), size / SHRINK)
            estimates.append(estimate)
            scores.append(score)
    return averaged(estimates, np.exp((np.array(scores) - max(scores)) / TEMPER))


def _fit(
    functions: Functions, known: Floats, given: str, size: Floats, floor: float
) -> tuple[Estimate, float]:
    """Return an estimate and its log likelihood. The prior of each function is scaled to `size`, |G*|."""
    peaks = np.abs(functions.columns / size[:, None]).max(axis=0)
    seen, unseen = known_and_other(functions.columns * functions.sizes / peaks, given)
    shape = np.minimum(np.hypot(known, floor * size), size)
    model, y = Regression(seen / shape[:, None]), known / shape
    level = model.level(y, LEAST_NOISE)
    weights, root = model.posterior(y, level)
    estimate = Estimate(
        known=seen @ weights,
        noise=np.sqrt(level.variance) * shape,
        other=unseen @ weights,
        variance=np.sum((unseen @ root) ** 2, axis=1),
    )
    return estimate, level.log_likelihood - float(np.log(shape).sum())
