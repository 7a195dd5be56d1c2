"""The causes that can be named, and what to tell the user about each."""

from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from napari_smel.core.data.arrays import Complexes, Floats, Mask
from napari_smel.core.data.sweep import SYMBOLS

CLOSE_CALL = 6.0  # a second cause within this log odds of the first is mentioned too
MOST = 0.5  # a cause is named only if its repair leaves no more than this share of the departure
SPOILED = 3.0  # tolerances by which a fault has to move a point, for it not to be trusted
SHORT_SIDE = 0.25  # of the points: a step this near an end spoils only that end
SHORTEST_RUN = 6  # points; fewer that lie apart at an end are no sign of a second run


class Diagnosis(StrEnum):
    """The likely cause of a fault. It compares equal to its lower-case name.

    Examples
    --------
    >>> from napari_smel import Diagnosis
    >>> Diagnosis.INERTIA == "inertia"
    True
    """

    SIGN = "sign"
    SWAP = "swap"
    VISCOSITY = "viscosity"
    GAIN = "gain"
    PHASE = "phase"
    STEP = "step"
    INERTIA = "inertia"
    DRIFT = "drift"
    NEGATIVE = "negative"
    LAG = "lag"


NOUNS = {
    Diagnosis.SIGN: "a wrong sign",
    Diagnosis.SWAP: "swapped parts",
    Diagnosis.VISCOSITY: "a viscosity in place of the loss part",
    Diagnosis.GAIN: "a wrong factor on one part",
    Diagnosis.PHASE: "a phase error",
    Diagnosis.STEP: "a step",
    Diagnosis.INERTIA: "inertia",
    Diagnosis.DRIFT: "a sample that changed",
    Diagnosis.NEGATIVE: "a reversed stress",
    Diagnosis.LAG: "a delay between the signals",
}


@dataclass(frozen=True, eq=False)
class Cause:
    """What explains a departure. `words` is a clause with its closing mark, and may be empty.

    `spared` are the points that the fault leaves usable, or None for a fault throughout.
    """

    diagnosis: Diagnosis | None
    words: str
    spared: Mask | None = None
    is_floor: bool = False

    @property
    def noun(self) -> str:
        """What it is called beside another cause. Empty for one that has no name."""
        return NOUNS[self.diagnosis] if self.diagnosis else "the torque limit" if self.is_floor else ""

    def or_else(self, other: "Cause") -> "Cause":
        """The same, mentioning another cause that does about as well."""
        if not (self.noun and other.noun):
            return self
        words = f"{self.words[:-1]} ({other.noun} would look the same){self.words[-1]}"
        return replace(self, words=words)


def change(before: Complexes, after: Complexes, scale: Floats) -> float:
    """The RMS by which a fault changes a curve, over `scale`. A common factor is no fault."""
    before, after = before / scale, after / scale
    factor = max(float(np.vdot(after, before).real) / max(float(np.vdot(after, after).real), 1e-300), 0)
    return float(np.sqrt(np.mean(np.abs(before - factor * after) ** 2)))


def parts(kind: str) -> tuple[str, str]:
    """The names of the storage and the loss part."""
    return f"{SYMBOLS[kind]}′", f"{SYMBOLS[kind]}″"


def swap_words(kind: str) -> str:
    """For exchanged columns."""
    return "{} and {} seem to be swapped.".format(*parts(kind))


def viscosity_words(kind: str) -> str:
    """For a loss part that was divided by ω."""
    viscosity = "[v3]" if kind == "g33" else "η′"
    return f"the loss part seems to be divided by ω: is this column {viscosity} rather than {parts(kind)[1]}?"


def gain_words(kind: str, factor: float) -> str:
    """For a storage part that is `factor` times too large."""
    storage, loss = parts(kind)
    return f"one part is off by a factor: {storage} is about {factor:.3g} times what {loss} implies."


def phase_words(angle: float) -> str:
    """For a phase that is `angle` (rad) too large."""
    return f"the phase is off by about {np.degrees(angle):.0f}°, or the sample drifted during the sweep."


def step_words(factor: float, below: float, above: float) -> str:
    """For a jump by `factor` between two frequencies."""
    return (
        f"both parts jump by a factor of about {factor:.3g} between {below:.3g} and {above:.3g} rad/s: "
        "were two runs joined there?"
    )


def step(words: str, count: int, cut: int) -> Cause:
    """A step near an end spares its long side. In mid-sweep, nothing says which side is right."""
    short = min(cut, count - cut)
    if short > SHORT_SIDE * count:
        return Cause(Diagnosis.STEP, words)
    above = np.arange(count) >= cut
    spared = above if cut < count / 2 else ~above
    return Cause(Diagnosis.STEP, words, spared) if short >= SHORTEST_RUN else Cause(None, "", spared)
