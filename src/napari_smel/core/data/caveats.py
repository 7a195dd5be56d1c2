"""The limits of a verdict that follow from the sweep itself, and that are always shown beside it."""

import numpy as np

from napari_smel.core.data.arrays import MIN_FREQUENCIES
from napari_smel.core.data.sweep import Sweep

# The words that stand in brackets after a verdict.
ASSUMED_REGIME, DOUBTFUL_COLUMNS = "unverified", "doubtful columns"
UNVERIFIED = "Unverified: the MAOS regime was assumed, not shown, so G33 stands for G3/γ₀²."
TOO_LARGE = "Unverified: where the amplitude is too large, G33 stands for G3/γ₀²."


def caveats(sweep: Sweep) -> dict[str, str]:
    """Return each doubt about a sweep, as the words for the headline and the sentence that explains them."""
    found = {ASSUMED_REGIME: _unverified(sweep), DOUBTFUL_COLUMNS: sweep.column_doubt}
    return {words: sentence for words, sentence in found.items() if sentence}


def _unverified(sweep: Sweep) -> str:
    """If a linear sweep has checked every lone amplitude, nothing was assumed, but some were too large."""
    if not sweep.unverified:
        return ""
    if sweep.checked_bias is None or sweep.strain is None:
        return UNVERIFIED
    return UNVERIFIED if np.isnan(sweep.checked_bias[sweep.strain > 0]).any() else TOO_LARGE


def has_linear_alone(sweep: Sweep) -> bool:
    """Whether an extraction found enough G* for a verdict, but too little G33."""
    if sweep.strain_min is None or sweep.g33 is None:
        return False
    return frequencies_with(sweep, "g33") < MIN_FREQUENCIES <= frequencies_with(sweep, "linear")


def linear_alone_in_words(sweep: Sweep) -> str:
    """Return the sentence that says why the verdict does not cover G33."""
    if count := frequencies_with(sweep, "g33"):
        return f"This verdict is on G* alone: G33 has {count} of the {MIN_FREQUENCIES} frequencies needed."
    return "This verdict is on G* alone: the runs gave no G33."


def frequencies_with(sweep: Sweep, key: str) -> int:
    """Count the points at which a modulus has a value, whether or not they are excluded."""
    return int(np.isfinite(sweep.moduli[key]).sum()) if key in sweep.moduli else 0
