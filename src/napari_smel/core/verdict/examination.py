"""One look at some points: does anything show a violation, and what explains it?"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from napari_smel.core.data.arrays import Floats, Mask
from napari_smel.core.verdict import ends
from napari_smel.core.verdict.causes import Cause
from napari_smel.core.verdict.explanations import Explanation, explain, growing_fault, subtle_fault
from napari_smel.core.verdict.passivity import PassiveFit, without_blunders
from napari_smel.core.verdict.points import Points
from napari_smel.core.verdict.regression import unstack
from napari_smel.core.verdict.repairs import diagnose
from napari_smel.core.verdict.rivals import EVIDENCE_LIMIT, Comparison, compare


@dataclass(frozen=True, eq=False)
class Examination:
    """Any modulus has to be `causal`, with no `bad_ends`. G* must also be `passive`, with no `subtle` fault.

    `kept` are the points that neither test took for outliers.
    """

    points: Points
    tolerance: float
    kept: Mask
    causal: Comparison
    passive: PassiveFit | None = None
    subtle: Explanation | None = None
    bad_ends: tuple[int, int] = (0, 0)

    @classmethod
    def of(cls, points: Points, tolerance: float, causal: Comparison | None = None) -> Self:
        """`causal` is the comparison of these points, if it has been made already."""
        causal = causal or compare(points, tolerance)
        low, high = ends.beyond_outliers(points, causal.kept, tolerance)
        if points.kind == "g33":
            return cls(points, tolerance, causal.kept, causal, bad_ends=(low, high))
        whole = PassiveFit.of(points, tolerance)
        kept, passive = without_blunders(whole)
        subtle = None if passive.violated else subtle_fault(passive)
        if not (subtle or kept[[0, -1]].all()):
            # What looks like an outlier at an end may be the worst point of a fault that grows toward it.
            subtle = growing_fault(whole, passive)
            kept, passive = (np.ones_like(kept), whole) if subtle else (kept, passive)
        astray = ends.bad_ends(whole)
        bad_ends = max(low, astray[0]), max(high, astray[1])
        return cls(points, tolerance, kept & causal.kept, causal, passive, subtle, bad_ends)

    @property
    def violated(self) -> bool:
        """Whether any of the tests fails."""
        return bool(
            self.causal.violated
            or self.subtle
            or any(self.bad_ends)
            or (self.passive and self.passive.violated)
        )

    @property
    def departure(self) -> float:
        """The largest that a test found, as an RMS fraction of the modulus."""
        if not (self.passive and self.violated):
            return self.causal.departure
        causal = self.causal.departure if self.causal.violated else 0
        return max(causal, self.passive.departure, min(self.subtle.size, 1) if self.subtle else 0)

    @property
    def log_evidence(self) -> float:
        """The log odds of a violation. A miss of the spectrum counts by its square."""
        odds = [self.causal.log_evidence]
        if self.subtle:
            odds.append(self.subtle.log_odds)
        if self.passive and self.passive.violated:
            odds.append(EVIDENCE_LIMIT * (1 + self.passive.excess**2))
        return max(odds)

    def noise_at(self, omega: Floats) -> Floats:
        """The complex noise over the modulus."""
        return np.interp(np.log(omega), np.log(self.causal.fit.problem.omega), self.causal.scatter)

    def floor_at(self, omega: Floats) -> Floats:
        """The same, with any floor that only the spectrum shows."""
        if not self.passive:
            return self.noise_at(omega)
        floor = np.interp(
            np.log(omega), np.log(self.passive.points.omega), np.abs(unstack(self.passive.floor))
        )
        return np.maximum(self.noise_at(omega), floor)

    def cause(self) -> tuple[Cause, Floats] | None:
        """What explains the violation, and the frequencies that its `spared` goes with."""
        if self.passive:
            cause, omega = explain(self.passive), self.passive.points.omega
        else:
            cause = diagnose(self.causal, self.tolerance) if self.causal.violated else None
            omega = self.causal.fit.problem.omega
        return (cause, omega) if cause else None
