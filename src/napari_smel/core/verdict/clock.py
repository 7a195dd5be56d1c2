"""When each point of a sweep was measured, and what to say of a sample that changed meanwhile."""

import numpy as np

from napari_smel.core.data.arrays import Floats


def clock(omega: Floats, least_time: float = 0) -> Floats:
    """The share of the time that has passed, in a downward sweep whose points take 1/ω or a bit more."""
    elapsed = np.cumsum(1 / omega[::-1] + least_time, axis=0)[::-1]
    return elapsed / elapsed[0]


def drift_words(size: float) -> str:
    """For a factor of exp(size) at the lowest frequency. Which way the sweep ran is not known."""
    low_end = "stiff" if size > 0 else "soft"
    return (
        f"the sample seems to have changed during the sweep, leaving the slow points too {low_end}: "
        "let it rest first, guard it from drying, and sweep back."
    )
