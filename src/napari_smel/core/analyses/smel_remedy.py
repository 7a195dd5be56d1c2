"""What helps consistent data that the published SMEL test does not pass, found by trying it."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING

from napari_smel.core.analyses.smel import smel_test
from napari_smel.core.errors import SmelError
from napari_smel.core.verdict.result import Verdict

if TYPE_CHECKING:
    from napari_smel.core.report.report import Report

LEAST_GAIN = 0.05  # in R², for a step that does not reach the threshold to be worth taking


@dataclass(frozen=True)
class SmelRemedy:
    """The steps to take, and the R² that they give."""

    exclude_outliers: bool
    interleave: bool
    r2: float


def find_smel_remedy(report: Report) -> SmelRemedy | None:
    """Try leaving out the outliers, interleaved folds, and both. The first to pass wins, or else the best."""
    smel, g33, sweep, settings = report.smel, report.g33, report.sweep, report.settings
    if not smel or not g33 or smel.passed or g33.verdict != Verdict.CONSISTENT:
        return None
    modulus, best = sweep.moduli["g33"], None
    outlying = g33.outlying(sweep.omega, modulus)
    for exclude, interleave in ((True, False), (False, True), (True, True)):
        if (exclude and not outlying.any()) or (interleave and settings.folds == "interleaved"):
            continue
        use = sweep.usable("g33") & ~(outlying & exclude)
        folds = "interleaved" if interleave else settings.folds
        with suppress(SmelError):  # too few points are left, so this is no remedy
            r2 = smel_test(
                sweep.omega[use], modulus[use], modes_per_decade=settings.modes_per_decade, folds=folds
            ).r2
            if r2 >= settings.threshold:
                return SmelRemedy(exclude, interleave, r2)
            if r2 >= (best or smel).r2 + LEAST_GAIN:
                best = SmelRemedy(exclude, interleave, r2)
    return best
