"""How strong a test was: whether the data could have shown a fault at all, and how small a one."""

import numpy as np

from napari_smel.core.data.arrays import Floats, decades
from napari_smel.core.verdict.hypotheses import GAIN
from napari_smel.core.verdict.weighing import Weighing

MAX_NOISE = 0.3
ENOUGH_FREQUENCIES = 8
ENOUGH_DECADES = 0.995  # one, allowing for rounded frequencies
ENOUGH_PER_DECADE = 1.5
ENOUGH_SIGNAL = 9.0  # the log odds of a causal curve against nothing but noise
FACTORS = np.array([1.06, 1.08, 1.1, 1.12, 1.15, 1.2, 1.25, 1.3, 1.4, 1.5, 1.7, 2, 2.5, 3, 5, 10])
SIZE_COST = 5.0  # the log odds that a fault loses for having a size that must be fitted
MARGIN = 1.1  # the tolerances from which a departure is harmful beyond doubt


def shortcoming(found: Weighing) -> str:
    """Say why the points could not have shown a fault, with the remedy. It is empty if they could."""
    omega, y = found.points.omega, found.data.y
    clear = omega[found.best.scatter <= MAX_NOISE]
    if clear.size >= omega.size / 2 and (lack := _too_sparse(omega)):
        return lack
    if clear.size < omega.size / 2 or _too_sparse(clear):
        return (
            f"the noise is over {MAX_NOISE:.0%} of the signal at too many frequencies, so average more runs"
        )
    if found.best.fit.score + y.size * (1 + np.log(np.mean(y**2))) / 2 < ENOUGH_SIGNAL:
        return "the points cannot be told from random scatter, so measure more frequencies a decade"
    return ""


def _too_sparse(omega: Floats) -> str:
    count = np.unique(omega).size
    if count < ENOUGH_FREQUENCIES:
        return f"{count} frequencies are too few, so measure at least {ENOUGH_FREQUENCIES}"
    if decades(omega) < ENOUGH_DECADES:
        return "the frequencies span under a decade, so widen the sweep"
    if count < ENOUGH_PER_DECADE * decades(omega):
        return "the frequencies lie too far apart, so measure at least 3 a decade"
    return ""


def detectable(found: Weighing) -> float | None:
    """Return the least factor on one part that would have been called inconsistent either way, less 1.

    A factor on the loss part is its inverse on the storage part, but for a common factor that no test
    sees. So only the storage part is tried. A huge factor can hide again, because it leaves only one
    part to speak of. So the square of a factor must show too.
    """
    data, kind = found.data, found.points.kind
    bases = ("", "plain g33") if kind == "g33" else ("",)
    bar = max(data.sound_score(data.y, basis) for basis in bases) + np.log(GAIN.prior(kind)) - SIZE_COST

    def shows(factor: float) -> bool:
        """Whether a factor is harmful, and costs a sound fit more than the prior holds against it."""
        y = data.y * np.repeat([factor, 1], len(data.points))
        y *= np.linalg.norm(data.y) / np.linalg.norm(y)
        is_harmful = 1 - (y @ data.y / (y @ y)) ** 2 > (MARGIN * data.tolerance) ** 2
        return bool(is_harmful) and all(data.sound_score(y, basis) < bar for basis in bases)

    shown = (factor for factor in FACTORS if all(shows(factor**power) for power in (1, -1, 2, -2)))
    return next((float(np.round(factor - 1, 2)) for factor in shown), None)
