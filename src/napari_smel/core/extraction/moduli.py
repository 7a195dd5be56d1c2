"""From runs at many frequencies and amplitudes to a sweep of intrinsic moduli."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from napari_smel.core.arrays import MIN_FREQUENCIES, clusters
from napari_smel.core.errors import NoRegimeError
from napari_smel.core.extraction.regime import Regime, find_regime
from napari_smel.core.extraction.waveform import Run
from napari_smel.core.sweep import COLUMN_NAMES, Sweep

SAME_FREQUENCY = 0.01  # runs this close, as a fraction, are at one frequency


@dataclass(frozen=True, eq=False)
class Extraction:
    """The regime, or the lack of one, at each frequency."""

    regimes: tuple[Regime, ...]
    name: str = ""
    source: str = ""
    notes: tuple[str, ...] = ()
    linear: Sweep | None = None
    assume_maos: bool = False

    @classmethod
    def of(
        cls, runs: list[Run], *, linear: Sweep | None = None, assume_maos: bool = False, **labels: Any
    ) -> Self:
        """Group runs by frequency, and choose each window."""
        omega = np.array([run.omega for run in runs])
        groups = clusters(np.log(omega), SAME_FREQUENCY)
        regimes = (
            find_regime(float(np.median(omega[members])), tuple(runs[i] for i in members))
            for members in (np.flatnonzero(groups == group) for group in range(groups.max() + 1))
        )
        return cls(tuple(regimes), linear=linear, assume_maos=assume_maos, **labels)

    def with_options(self, **options: Any) -> Self:
        """The same runs and chosen windows, with another `linear` or `assume_maos`."""
        return replace(self, **options)

    def linear_sweep(self) -> Sweep | None:
        """G* alone, wherever there are linear amplitudes."""
        regimes = [regime for regime in self.regimes if "linear" in regime.moduli]
        if not regimes:
            return None
        moduli: dict[str, Any] = {key: [r.moduli[key] for r in regimes] for key in ("linear", "linear_error")}
        return Sweep(
            [r.omega for r in regimes], **moduli, name=self.name, source=self.source, notes=self.notes
        )

    def advice(self) -> str:
        """What to measure next; empty if every frequency has a regime."""
        problems = [regime.problem for regime in self.regimes if regime.problem]
        return f"At most frequencies, {max(problems, key=problems.count)}." if problems else ""

    def with_window(self, index: int, window: tuple[float, float] | None) -> Self:
        """The same, with the amplitudes at one frequency chosen by hand, or automatically for None."""
        regimes = list(self.regimes)
        regimes[index] = find_regime(regimes[index].omega, regimes[index].runs, window)
        return replace(self, regimes=tuple(regimes))

    def findings(self) -> list[str]:
        """Each frequency that is left out, with the reason, and each window that was set by hand."""
        return [
            f"{regime.omega:.4g} rad/s is left out: {regime.problem}."
            if regime.problem
            else f"At {regime.omega:.4g} rad/s the window of amplitudes was chosen by hand."
            for regime in self.regimes
            if regime.problem or regime.by_hand
        ]

    def require_enough(self) -> None:
        """Raise NoRegimeError unless enough frequencies have a regime for a verdict."""
        if (count := sum(not regime.problem for regime in self.regimes)) < MIN_FREQUENCIES:
            raise NoRegimeError(too_few(count))

    def sweep(self, *, keep_gaps: bool = False) -> Sweep:
        """The moduli. With `keep_gaps`, a frequency without a regime stays, as a row of NaN."""
        regimes = [regime for regime in self.regimes if keep_gaps or not regime.problem]
        if not regimes:
            lines = [f"{self.source}: there is no MAOS regime at any frequency.", *self.findings()]
            raise NoRegimeError("\n  ".join(lines))
        missing = complex(np.nan, np.nan)
        moduli: dict[str, Any] = {key: [r.moduli.get(key, missing) for r in regimes] for key in COLUMN_NAMES}
        low, high = np.array(
            [r.window if r.window and not r.problem else (np.nan, np.nan) for r in regimes]
        ).T
        return Sweep(
            [regime.omega for regime in regimes],
            **moduli,
            strain_min=low,
            strain_max=high,
            name=self.name,
            source=self.source,
            notes=(*self.notes, *self.findings()),
        )


def too_few(count: int) -> str:
    """Why there is no verdict, when `count` frequencies have a regime."""
    found = f"Only {count} of the frequencies {'has' if count == 1 else 'have'} a" if count else "There is no"
    return f"{found} MAOS regime, and a verdict needs one at {MIN_FREQUENCIES}. See the notes."
