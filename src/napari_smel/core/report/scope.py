"""What a verdict does not cover. The sweep itself shows it, so saving loses none."""

from typing import NamedTuple

import numpy as np

from napari_smel.core.arrays import MIN_FREQUENCIES
from napari_smel.core.sweep import Sweep

UNVERIFIED = "Unverified: the MAOS regime was assumed, not shown, so G33 stands for G3/γ₀²."
COMPUTED = "Computed:"  # starts the note of a sweep in which one part was computed from the other


class Caveat(NamedTuple):
    """A doubt that a sweep carries as a note which starts with its `words` and a colon.

    The words stand beside the verdict. The `sentence` comes before its reason; without one, the note does.
    """

    words: str
    sentence: str = ""

    def on(self, sweep: Sweep) -> str:
        """What there is to say of this sweep; empty if the doubt does not apply."""
        notes = [note for note in sweep.notes if note.startswith(f"{self.words.capitalize()}:")]
        return (self.sentence or " ".join(notes)) if notes else ""


ASSUMED_REGIME = Caveat("unverified", UNVERIFIED)
DOUBTFUL_COLUMNS = Caveat("doubtful columns")


def caveats(sweep: Sweep) -> dict[str, str]:
    """The words and the sentence of each doubt about a sweep, whether or not it has a verdict."""
    return {caveat.words: text for caveat in (ASSUMED_REGIME, DOUBTFUL_COLUMNS) if (text := caveat.on(sweep))}


def is_unverified(sweep: Sweep) -> bool:
    """Whether any of its G33 comes from a MAOS regime that was only assumed."""
    return bool(ASSUMED_REGIME.on(sweep))


def is_computed(sweep: Sweep) -> bool:
    """Whether one of its parts was never measured, so that any verdict would be circular."""
    return any(note.startswith(COMPUTED) for note in sweep.notes)


def has_linear_alone(sweep: Sweep) -> bool:
    """Whether an extraction found enough G* for a verdict, but too little G33."""
    if sweep.strain_min is None or sweep.g33 is None:
        return False
    return frequencies_with(sweep, "g33") < MIN_FREQUENCIES <= frequencies_with(sweep, "linear")


def linear_alone_in_words(sweep: Sweep) -> str:
    """Why the verdict says nothing on G33."""
    if count := frequencies_with(sweep, "g33"):
        return f"This verdict is on G* alone: G33 has {count} of the {MIN_FREQUENCIES} frequencies needed."
    return "This verdict is on G* alone: the runs gave no G33."


def frequencies_with(sweep: Sweep, key: str) -> int:
    """At how many points a modulus has a value, excluded or not."""
    return int(np.isfinite(sweep.moduli[key]).sum()) if key in sweep.moduli else 0
