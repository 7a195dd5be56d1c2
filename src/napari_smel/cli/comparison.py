"""The figure of smel check --compare, in which all sweeps are overlaid."""

from dataclasses import dataclass, field
from pathlib import Path

from napari_smel.core.errors import SmelError
from napari_smel.core.report.report import Report
from napari_smel.io.saved import ours
from napari_smel.io.saved.files import has_content, write_atomically
from napari_smel.plots.display import Display, Width


@dataclass(frozen=True)
class Comparison:
    """Where the figure goes, how it looks, and the `reports` that have come so far."""

    path: Path
    width: Width
    hertz: bool
    reports: list[Report] = field(default_factory=list)

    def __post_init__(self) -> None:
        if self.path.suffix not in ours.FIGURE_SUFFIXES:
            endings = ", ".join(ours.FIGURE_SUFFIXES)
            raise SmelError(f"{self.path}: --compare writes a figure. Give it a name that ends in {endings}.")
        if has_content(self.path) and not ours.looks_like_figure(self.path):
            raise SmelError(
                f"{self.path} exists, and is no figure that napari-smel saved, so it is not replaced. "
                "Give --compare a new name."
            )

    def write(self) -> None:
        """The same file as the dock exports from its Compare view."""
        from napari_smel.plots.paper import render  # matplotlib is slow to import
        from napari_smel.plots.views import COMPARE, Scene

        if not self.reports:
            raise SmelError(f"{self.path} is not written, since no sweep could be checked.")
        compared = tuple((report.sweep, report) for report in self.reports)
        scene = Scene(self.reports[0].sweep, display=Display(self.hertz), compared=compared)
        write_atomically(self.path, render(scene, COMPARE, self.path.suffix[1:], self.width))
