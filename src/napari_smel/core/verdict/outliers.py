"""Single points that are more likely blunders than noise."""

import numpy as np

from napari_smel.core.data.arrays import Mask
from napari_smel.core.verdict.causal import Problem
from napari_smel.core.verdict.points import Points
from napari_smel.core.verdict.regression import Regression

POINTS_PER_OUTLIER = 12
FEWEST_POINTS = 9  # with fewer, none is set aside
MAX_OUTLIERS = 50  # each costs a refit
BLUNDER_ODDS = 1.0  # the log odds from which a point is an outlier


def without_outliers(points: Points, tolerance: float) -> tuple[Mask, Problem, Regression]:
    """The points that are no outliers, as a mask and as a problem, with their relaxed model."""
    kept = np.ones(len(points), dtype=bool)
    allowed = allowed_outliers(len(points))
    while True:
        problem, model = Problem.of(points[kept]).with_best_floor()
        worst = _worst(problem, model, tolerance) if allowed else None
        if worst is None:
            return kept, problem, model
        kept[np.flatnonzero(kept)[worst]] = False
        allowed -= 1


def allowed_outliers(count: int) -> int:
    """How many of `count` points may be set aside."""
    if count < FEWEST_POINTS:
        return 0
    return min(max(count // POINTS_PER_OUTLIER, 1), MAX_OUTLIERS)


def _worst(problem: Problem, model: Regression, tolerance: float) -> int | None:
    if np.count_nonzero(problem.modulus) < 2:
        return None
    others, miss = model.without_each(problem.y)
    shape = problem.point_shape
    miss = miss * shape
    blunder = 2 * np.log(shape) - 1.5 * np.log1p(miss**2)  # a Cauchy law as wide as the modulus itself
    odds = others + blunder - model.level(problem.y).log_likelihood - np.log(miss.size)
    worst = int(np.where(miss > tolerance, odds, -np.inf).argmax())
    return worst if odds[worst] > BLUNDER_ODDS and miss[worst] > tolerance else None
