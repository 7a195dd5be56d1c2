"""Setting outliers aside, and cutting a sweep back to the range of frequencies that can be trusted.

The table explains one fault at a time. So the points that a fault spoils are cut, and the rest is
weighed again until nothing more has to go. What is trusted has therefore passed by itself.
"""

from dataclasses import dataclass, replace

import numpy as np

from napari_smel.core.data.arrays import Mask, runs
from napari_smel.core.verdict.hypotheses import OUTLIER, SMOOTH_DEPARTURE
from napari_smel.core.verdict.points import Points
from napari_smel.core.verdict.weighing import Outcome, Weighing

POINTS_PER_OUTLIER = 12
FEWEST_POINTS = 6  # in a trusted range
LEAST_SHARE = {"linear": 0.3, "g33": 0.6}  # of all points; a narrow window of G33 passes almost anything
NEARLY_AS_PROBABLE = 10  # in log odds, where a first fault has already shown that the sweep has several
LOST_IN_NOISE = 0.15  # the complex noise from which a point is not trusted, if others have half as much


@dataclass(frozen=True, eq=False)
class Cut:
    """Points that were cut from the top or the bottom, and the outcomes that may explain them."""

    top: bool
    weighing: Weighing
    outcomes: list[Outcome]


@dataclass(frozen=True, eq=False)
class Trimmed:
    """`last` weighs the points that were left at the end. `is_trusted` says that they passed, and suffice."""

    last: Weighing
    cuts: list[Cut]
    is_trusted: bool

    @property
    def trusted(self) -> tuple[float, float] | None:
        """The lowest and the highest frequency to trust, without ends that sink into a noise floor."""
        scatter = self.last.best.scatter
        usable = self.last.points.omega[scatter <= max(LOST_IN_NOISE, 2 * scatter.min())]
        return (float(usable[0]), float(usable[-1])) if self.is_trusted else None


def without_outliers(points: Points, tolerance: float) -> Weighing:
    """Weigh the hypotheses. While an outlier is the best of them, set it aside and weigh them again."""
    weighing = Weighing(points, tolerance)
    for _ in range((len(points) + POINTS_PER_OUTLIER // 4) // POINTS_PER_OUTLIER):
        scatter = weighing.best.fit.fault.scatter
        if weighing.best.hypothesis is not OUTLIER or scatter is None:
            break
        points = weighing.points[scatter[: len(weighing.points)] == 0]
        if not points.modulus.any():
            break
        weighing = Weighing(points, tolerance)
    return weighing


def trimmed(whole: Weighing) -> Trimmed:
    """Cut the spoiled points and weigh the rest, until nothing is spoiled or too little is left."""
    least = max(LEAST_SHARE[whole.points.kind] * len(whole.points), FEWEST_POINTS)
    rest, cuts = whole, list[Cut]()
    while True:
        count, is_faulty = len(rest.points), rest.log_evidence > 0
        outcomes = _explanations(rest, least, is_first=rest is whole)
        first, stop = _longest(~_spoiled(outcomes))
        if stop - first == count and is_faulty:  # harmful as a whole, although it spoils no single point
            first, stop = _longest(_less_affected(rest.best))
        if not least <= stop - first < count or not rest.points.modulus[first:stop].any():
            break
        cuts += [
            Cut(top, rest, outcomes) for top, is_cut in ((True, stop < count), (False, first > 0)) if is_cut
        ]
        points = replace(rest.points[first:stop], is_ruined_above=any(cut.top for cut in cuts))
        rest = without_outliers(points, whole.data.tolerance)
    if is_faulty and whole.log_evidence <= 0:  # cutting a harmless end must not cost a sound sweep its range
        return Trimmed(whole, [], is_trusted=True)
    return Trimmed(rest, cuts, is_trusted=not is_faulty)


def _explanations(weighing: Weighing, least: float, *, is_first: bool) -> list[Outcome]:
    """Return the outcomes to cut by. A fault throughout may in truth be one at each end.

    So a fault that leaves a range is tried first, where it is nearly as probable or there is no named one.
    """
    outcomes = weighing.plausible
    first, stop = _longest(~_spoiled(outcomes))
    is_nameless = weighing.best.hypothesis is SMOOTH_DEPARTURE
    if weighing.log_evidence <= 0 or stop - first >= least or (is_first and not is_nameless):
        return outcomes
    for one in weighing.outcomes:
        first, stop = _longest(~one.spoiled)
        if least <= stop - first < len(weighing.points):
            return (
                [one] if is_nameless or one.log_odds > outcomes[0].log_odds - NEARLY_AS_PROBABLE else outcomes
            )
    return outcomes


def _spoiled(outcomes: list[Outcome]) -> Mask:
    """Return the points that are more likely spoiled than not."""
    weights = np.exp([one.log_odds - outcomes[0].log_odds for one in outcomes])
    return np.average([one.spoiled for one in outcomes], axis=0, weights=weights) > 0.5


def _less_affected(outcome: Outcome) -> Mask:
    effect = outcome.effect.reshape(2, -1).max(axis=0)
    return effect < effect.max() / 2


def _longest(mask: Mask) -> tuple[int, int]:
    """Return the first index of the longest stretch of true values, and the one after its last."""
    first, last = max(runs(mask), key=lambda run: run[1] - run[0], default=(0, -1))
    return first, last + 1
