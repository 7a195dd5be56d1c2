"""The figures that smel check writes: one for each sweep, and an overlay of all of them.

`smel --help` imports this module, so numpy and matplotlib are imported only where they are used.
"""

from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING

from napari_smel.core.errors import SmelError
from napari_smel.plots.display import Display, Scene, Width
from napari_smel.plots.views import COMPARE_VIEWS, REPORT_VIEWS

if TYPE_CHECKING:
    from napari_smel.core.report.report import Report


class FigureFormat(StrEnum):
    """The file formats of a figure."""

    PNG = "png"
    PDF = "pdf"
    SVG = "svg"


if TYPE_CHECKING:

    class FigureView(StrEnum):
        """The values of --figure-view. A type checker cannot read them from the table of views."""

        FIT = "fit"

    class CompareView(StrEnum):
        """The values of --compare-view."""

        MODULI = "moduli"

else:
    FigureView = StrEnum("FigureView", {key.upper().replace("-", "_"): key for key in REPORT_VIEWS})
    CompareView = StrEnum("CompareView", {key.upper().replace("-", "_"): key for key in COMPARE_VIEWS})


@dataclass(frozen=True)
class Figures:
    """The options for the figure of each sweep."""

    kind: FigureFormat
    view: FigureView
    width: Width
    hertz: bool

    def of(self, report: "Report") -> bytes:
        """Return the content of the figure's file, which is the same as the dock exports."""
        from napari_smel.plots.paper import render

        scene = Scene(report.sweep, report, display=Display(self.hertz))
        return render(scene, REPORT_VIEWS[self.view], self.kind.value, self.width)


@dataclass(frozen=True)
class OverlayFigure:
    """The figure of --compare."""

    path: Path
    width: Width
    hertz: bool
    view: CompareView = CompareView.MODULI
    trusted_only: bool = False

    def __post_init__(self) -> None:
        check_figure_path(self.path, "--compare")

    def write(self, reports: list["Report"]) -> None:
        """Write the same file as the dock exports from its Compare view."""
        from napari_smel.io.saved.files import write_atomically
        from napari_smel.plots.paper import render

        if not reports:
            raise SmelError(f"{self.path} is not written, since no sweep could be checked.")
        compared = tuple((report.sweep, report) for report in reports)
        display = Display(self.hertz, hide_untrusted=self.trusted_only)
        scene = Scene(reports[0].sweep, display=display, compared=compared)
        write_atomically(self.path, render(scene, COMPARE_VIEWS[self.view], self.path.suffix[1:], self.width))


def check_figure_path(path: Path, option: str) -> None:
    """Refuse a name that is not that of a figure, and any existing file but a figure of ours."""
    from napari_smel.io.saved.files import FIGURE_SUFFIXES, has_content, looks_like_figure

    if path.suffix not in FIGURE_SUFFIXES:
        endings = ", ".join(FIGURE_SUFFIXES)
        raise SmelError(f"{path}: {option} writes a figure. Give it a name that ends in {endings}.")
    if has_content(path) and not looks_like_figure(path):
        raise SmelError(
            f"{path} exists, and is no figure that napari-smel saved, so it is not replaced. "
            f"Give {option} a new name."
        )
