"""The figure that smel check writes for each sweep."""

from dataclasses import dataclass
from enum import StrEnum
from typing import TYPE_CHECKING

from napari_smel.plots.display import Display, Quantity, Width

if TYPE_CHECKING:
    from napari_smel.core.report.report import Report


class FigureFormat(StrEnum):
    """The kinds of file that a figure can be."""

    PNG = "png"
    PDF = "pdf"
    SVG = "svg"


class FigureView(StrEnum):
    """The dock's views, and the quantities of its Linear view, as they are typed."""

    FIT = "fit"
    SEPARABILITY = "separability"
    Q0 = "q0"
    LINEAR = "linear"
    TAN_DELTA = "tan-delta"
    VISCOSITY = "viscosity"
    VAN_GURP_PALMEN = "van-gurp-palmen"


_TABS = {FigureView.FIT: "Fit", FigureView.SEPARABILITY: "Separability", FigureView.Q0: "Q₀"}
_QUANTITIES = {
    FigureView.TAN_DELTA: Quantity.TAN_DELTA,
    FigureView.VISCOSITY: Quantity.VISCOSITY,
    FigureView.VAN_GURP_PALMEN: Quantity.VAN_GURP_PALMEN,
}


@dataclass(frozen=True)
class Figures:
    """What the options ask for."""

    kind: FigureFormat
    view: FigureView
    width: Width
    hertz: bool

    def of(self, report: "Report") -> bytes:
        """The same file as the dock exports."""
        from napari_smel.plots.paper import render  # matplotlib is slow to import
        from napari_smel.plots.views import Scene

        display = Display(self.hertz, _QUANTITIES.get(self.view, Quantity.MODULI))
        scene = Scene(report.sweep, report, display=display)
        return render(scene, _TABS.get(self.view, "Linear"), self.kind.value, self.width)
