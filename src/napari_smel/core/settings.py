"""The options of a validation, with their defaults and bounds."""

from collections.abc import Sized
from dataclasses import dataclass
from numbers import Real
from typing import TYPE_CHECKING

from napari_smel.core.errors import SmelError

if TYPE_CHECKING:
    from napari_smel.core.data.sweep import Sweep

FOLDS = ("blocks", "interleaved")
MAX_MODES_PER_DECADE = 200


@dataclass(frozen=True)
class Settings:
    """The options of `validate`. A value outside its bounds raises SmelError."""

    modes_per_decade: int = 10
    threshold: float = 0.95
    folds: str = "blocks"
    tolerance: float = 0.04

    def __post_init__(self) -> None:
        modes = self.modes_per_decade
        if isinstance(modes, Sized) or modes not in range(1, MAX_MODES_PER_DECADE + 1):
            raise SmelError(
                f"Modes per decade is {self.modes_per_decade!r}. "
                f"Give a whole number from 1 to {MAX_MODES_PER_DECADE}."
            )
        if not (isinstance(self.threshold, Real) and 0 <= self.threshold <= 1):
            raise SmelError(f"The R² threshold is {self.threshold!r}. Give a number from 0 to 1.")
        if not isinstance(self.folds, str) or self.folds not in FOLDS:
            raise SmelError(f"Folds is {self.folds!r}. Choose {' or '.join(FOLDS)}.")
        if not (isinstance(self.tolerance, Real) and 0 < self.tolerance <= 1):
            raise SmelError(f"The tolerance is {self.tolerance!r}. Give a fraction, such as 0.04 for 4%.")


@dataclass(frozen=True, eq=False)
class Recorded:
    """How a saved report tested its sweep. `paired` is the sweep that G* came from, if there was one."""

    settings: Settings
    paired: "Sweep | None"
