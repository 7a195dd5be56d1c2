"""When data are too poor to be called consistent, since they could not have shown a fault."""

import numpy as np

from napari_smel.core.data.arrays import Floats, decades
from napari_smel.core.verdict.rivals import Comparison

MAX_NOISE = 0.3
ENOUGH_FREQUENCIES = 8
ENOUGH_DECADES = 0.995  # one, allowing for rounded frequencies
ENOUGH_PER_DECADE = 1.5
ENOUGH_SIGNAL = 9.0  # the log odds of a causal curve against nothing but noise


def shortcoming(found: Comparison) -> str | None:
    """What the sweep lacks, with the remedy."""
    omega = found.fit.problem.omega
    clear = omega[found.scatter <= MAX_NOISE]
    noisy = f"the noise is over {MAX_NOISE:.0%} of the signal at too many frequencies, so average more runs"
    if clear.size < omega.size / 2:
        return noisy
    if lack := too_sparse(omega):
        return lack
    if too_sparse(clear):
        return noisy
    if found.signal < ENOUGH_SIGNAL:
        return "the points cannot be told from random scatter, so measure more frequencies a decade"
    return None


def too_sparse(omega: Floats) -> str | None:
    """What these frequencies lack, with the remedy."""
    count = np.unique(omega).size
    if count < ENOUGH_FREQUENCIES:
        return f"{count} frequencies are too few, so measure at least {ENOUGH_FREQUENCIES}"
    if decades(omega) < ENOUGH_DECADES:
        return "the frequencies span under a decade, so widen the sweep"
    if count < ENOUGH_PER_DECADE * decades(omega):
        return "the frequencies lie too far apart, so measure at least 3 a decade"
    return None
