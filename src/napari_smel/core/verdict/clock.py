"""When each point of a sweep was measured, and what to say of a sample that changed meanwhile."""

import numpy as np

from napari_smel.core.arrays import Floats


def clock(omega: Floats, least_time: float = 0) -> Floats:
    """The share of the time that has passed, in a downward sweep whose points take 1/ω or a bit more."""
    elapsed = np.cumsum(1 / omega[::-1] + least_time, axis=0)[::-1]
    return elapsed / elapsed[0]


def drift_words(size: float) -> str:
    """For moduli that grew by a factor of exp(size)."""
    change, remedy = (
        ("stiffened", "guard it from drying") if size > 0 else ("softened", "hold its temperature")
    )
    return f"the sample seems to have {change} during the sweep: let it rest first, {remedy}, and sweep back."
