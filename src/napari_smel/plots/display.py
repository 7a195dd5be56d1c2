"""What a view is given to draw, and the user's choices of how to show it.

`smel --help` imports this module, so it must import neither numpy nor matplotlib.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from napari_smel.core.analyses.master.result import MasterCurve
    from napari_smel.core.data.sweep import Sweep
    from napari_smel.core.extraction.moduli import Extraction
    from napari_smel.core.extraction.regime import Regime
    from napari_smel.core.report.report import Report

RADIANS_PER_CYCLE = 2 * math.pi
OMEGA, HERTZ = "ω (rad/s)", "f (Hz)"  # the labels of a frequency axis
AMPLITUDE = "strain amplitude γ₀ (fraction)"
Zoom = Mapping[tuple[str, str], tuple[float, float]]  # axis limits, by the name of a panel and "x" or "y"
Compared = tuple["Sweep", "Report | None"]


class Width(StrEnum):
    """The number of a journal's columns that a figure fills."""

    SINGLE = "single"
    DOUBLE = "double"


@dataclass(frozen=True)
class Display:
    """The choices that change a picture, but no result.

    `quantity` is the choice in the drop-down of a tab that has several views. Empty means the first.
    With `hide_untrusted`, an overlay of several sweeps leaves out all but their trusted points.
    """

    hertz: bool = False
    quantity: str = ""
    hide_untrusted: bool = False

    def frequency(self, omega: float) -> str:
        """Format an angular frequency in the chosen unit."""
        return f"f = {omega / RADIANS_PER_CYCLE:.3g} Hz" if self.hertz else f"ω = {omega:.3g} rad/s"


@dataclass(frozen=True)
class Scene:
    """The data and results that a view draws. `report` is None for a sweep that has not been tested.

    A sweep that was extracted from runs has its `extraction`, with the `regime` and the index of the `run`
    to show. `compared` holds the sweeps to overlay. `paired` is the linear sweep that the user has chosen,
    which is known before the report is. The views of a temperature series draw its `master` curve.
    """

    sweep: Sweep
    report: Report | None = None
    regime: Regime | None = None
    run: int = 0
    extraction: Extraction | None = None
    display: Display = field(default_factory=Display)
    zoom: Zoom = field(default_factory=dict)
    compared: tuple[Compared, ...] = ()
    paired: Sweep | None = None
    master: MasterCurve | None = None
