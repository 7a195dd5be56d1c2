"""Whole figures: which panels a view has, and what it says when it lacks a column."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from textwrap import fill

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from napari_smel.core.analyses.q0 import why_no_q0
from napari_smel.core.data.caveats import frequencies_with
from napari_smel.core.data.sweep import Sweep
from napari_smel.core.extraction.moduli import Extraction
from napari_smel.core.extraction.regime import Regime
from napari_smel.core.extraction.run_table import q0_points
from napari_smel.core.report.report import Report
from napari_smel.plots.amplitudes import draw_amplitudes
from napari_smel.plots.derived import draw_derived, draw_van_gurp_palmen
from napari_smel.plots.display import HERTZ, OMEGA, RADIANS_PER_CYCLE, Display, Quantity
from napari_smel.plots.fits import draw_fit
from napari_smel.plots.layout import Box, place, place_fit, place_runs
from napari_smel.plots.legends import key_of, legend_height
from napari_smel.plots.modes import draw_modes, draw_spectrum
from napari_smel.plots.overlay import Compared, draw_overlay
from napari_smel.plots.points import Points
from napari_smel.plots.residuals import draw_residuals
from napari_smel.plots.separability import draw_g31, draw_q0, draw_q0_points
from napari_smel.plots.style import Entries, Theme, legend, say
from napari_smel.plots.ticks import LogTicks
from napari_smel.plots.waveform import draw_waveform

VIEWS = ("Fit", "Separability", "Q₀", "Linear", "Amplitudes")
COMPARE = "Compare"  # the view of several sweeps
Zoom = Mapping[tuple[str, str], tuple[float, float]]  # the limits, by the name of a panel and "x" or "y"
_ABOVE_LEGEND = 0.05  # inches
_LINE = 44  # characters in a line of the words that stand for a plot


@dataclass(frozen=True)
class Scene:
    """What there is to show, and how. `report` is None for a sweep that could not be tested.

    An extracted sweep has its `extraction`, and the `regime` and the index of the `run` to look at.
    `compared` are the sweeps to overlay.
    """

    sweep: Sweep
    report: Report | None = None
    regime: Regime | None = None
    run: int = 0
    extraction: Extraction | None = None
    display: Display = field(default_factory=Display)
    zoom: Zoom = field(default_factory=dict)
    compared: tuple[Compared, ...] = ()


class Panels:
    """A main panel and its small ones, kept from one drawing to the next for speed.

    `margins` are the inches left free below and above. The legend has room for `legend_rows` at least,
    so that a new entry need not move the points.
    """

    def __init__(
        self, figure: Figure, theme: Theme, margins: tuple[float, float] = (0, 0), legend_rows: int = 0
    ) -> None:
        figure.clear()
        figure.set_facecolor(theme.background)
        self.figure, self.theme, self._margins, self._legend_rows = figure, theme, margins, legend_rows
        self.main = figure.add_axes((0, 0, 1, 1), label="main")
        self.residuals = figure.add_axes((0, 0, 1, 1), label="residuals", sharex=self.main)
        self.modes, self.waveform, self.lissajous = (
            figure.add_axes((0, 0, 1, 1), label=name) for name in ("modes", "waveform", "lissajous")
        )
        self._unzoomed: Zoom = {}

    @property
    def shown(self) -> list[Axes]:
        """The panels of the view that was drawn last."""
        return [ax for ax in self.figure.axes if ax.get_visible()]

    @property
    def zoom(self) -> Zoom:
        """The limits that are not those which the view would choose."""
        return {key: now for key, now in self._limits().items() if self._unzoomed.get(key, now) != now}

    def draw(self, view: str, scene: Scene | None) -> None:
        """Show one of VIEWS, or nothing."""
        for ax in (self.residuals, self.modes, self.waveform, self.lissajous):
            ax.set_visible(False)
        drawn = self._draw(view, scene) if scene else ""
        if isinstance(drawn, str):
            say(self.main, self.theme, fill(drawn, _LINE))
        else:
            legend(self.main, self.theme, drawn)
        for ax in self.figure.axes:
            ax.set_navigate(ax.get_visible())  # or a hidden panel would take the drags meant for those below
        self._label_frequencies(bool(scene and scene.display.hertz))
        self._unzoomed = self._limits()
        if scene:
            self._zoom_in(scene.zoom)
        self.arrange()

    def arrange(self) -> None:
        """Place the panels and the legend, for the figure's present size."""
        if key := key_of(self.main):
            self.main.legend_ = key.refitted()
        (width, height), (below, above) = self.figure.get_size_inches(), self._margins
        top = height - above - _ABOVE_LEGEND - legend_height(self.main, self._legend_rows)
        if key := key_of(self.main):
            key.set_bbox_to_anchor((width / 2, top), self.figure.dpi_scale_trans)
        box = Box(0, below, width, top)
        if self.residuals.get_visible():
            place_fit(box, self.main, self.residuals, self.modes)
        elif self.waveform.get_visible():
            place_runs(box, self.main, self.waveform, self.lissajous)
        else:
            place(self.main, box)

    def _limits(self) -> Zoom:
        limits = {(str(ax.get_label()), "x"): ax.get_xlim() for ax in self.shown}
        return limits | {(str(ax.get_label()), "y"): ax.get_ylim() for ax in self.shown}

    def _zoom_in(self, zoom: Zoom) -> None:
        for ax in self.shown:
            for direction, set_limits in (("x", ax.set_xlim), ("y", ax.set_ylim)):
                if limits := zoom.get((str(ax.get_label()), direction)):
                    set_limits(limits)

    def _label_frequencies(self, hertz: bool) -> None:
        """The data stay in rad/s. For Hz, only the ticks move."""
        in_hertz = hertz and self.main.get_xlabel() == OMEGA
        if isinstance(ticks := self.main.xaxis.get_major_locator(), LogTicks):
            ticks.unit = RADIANS_PER_CYCLE if in_hertz else 1
        if in_hertz:
            self.main.xaxis.label.set_text(HERTZ)
            self.residuals.xaxis.label.set_text(HERTZ)
        alone = not self.residuals.get_visible()
        self.main.xaxis.label.set_visible(alone)
        self.main.tick_params(labelbottom=alone)

    def _draw(self, view: str, scene: Scene) -> Entries | str:
        """Returns the entries of the legend, or what is lacking if the view cannot be drawn."""
        sweep, report = scene.sweep, scene.report
        if view == COMPARE:
            return draw_overlay(self.main, self.theme, scene.compared, scene.display)
        if view == "Amplitudes":
            return self._draw_amplitudes(scene)
        if view == "Fit" and frequencies_with(sweep, "g33"):
            return self._draw_g33(scene)
        if view in ("Fit", "Linear"):
            return self._draw_linear(scene, scene.display.quantity if view == "Linear" else Quantity.MODULI)
        if view == "Q₀" and scene.extraction and not (report and report.g33):
            return self._draw_extracted_q0(scene.extraction, scene.display)
        if sweep.g33 is None:
            return "This view needs the columns G33′ and G33″."
        if not (report and report.g33):
            return "This view needs a G33 that can be tested."
        return self._draw_q0(report, scene.display) if view == "Q₀" else self._draw_g31(report, scene.display)

    def _draw_q0(self, report: Report, display: Display) -> Entries | str:
        if (lack := why_no_q0(report)) or report.q0 is None:
            return lack
        return draw_q0(self.main, self.theme, Points(report.sweep, "g33", report.g33, display), report.q0)

    def _draw_g31(self, report: Report, display: Display) -> Entries | str:
        if not (modes := report.predicting_modes):
            return "G33 is inconsistent, so nothing is predicted from it."
        return draw_g31(self.main, self.theme, report, modes, display)

    def _draw_amplitudes(self, scene: Scene) -> Entries | str:
        if not scene.regime:
            return "This view needs waveforms, or a table of harmonics at several strain amplitudes."
        entries = draw_amplitudes(self.main, self.theme, scene.regime, scene.run, scene.display)
        if waveform := scene.regime.runs[scene.run].waveform:
            self.waveform.set_visible(True)
            self.lissajous.set_visible(True)
            entries |= draw_waveform(self.waveform, self.lissajous, self.theme, waveform)
        return entries

    def _draw_extracted_q0(self, extraction: Extraction, display: Display) -> Entries | str:
        omega, q0, error = q0_points(extraction)
        if np.isnan(q0).all():
            return "Q₀ needs a MAOS regime. The Amplitudes view shows why there is none."
        return draw_q0_points(self.main, self.theme, omega, q0, error, display)

    def _draw_g33(self, scene: Scene) -> Entries:
        report = scene.report
        points = Points(scene.sweep, "g33", report.g33 if report else None, scene.display)
        entries = draw_fit(self.main, self.theme, points, report.smel if report else None)
        if not (report and report.g33):
            return entries
        entries |= self._draw_residuals(points, scene.zoom)
        if not report.smel:
            say(self.modes, self.theme, "no modes yet")
            return entries
        return entries | draw_modes(self.modes, self.theme, report.smel, scene.sweep.omega[points.used])

    def _draw_linear(self, scene: Scene, quantity: Quantity) -> Entries | str:
        report = scene.report
        sweep = (report and report.paired) or scene.sweep
        if sweep.linear is None:
            return (
                "The linear test needs the columns G′ and G″. Add them, or pair a linear sweep with this one."
            )
        if np.isnan(sweep.linear).all():
            return "There are no moduli to show. The Amplitudes view shows why."
        points = Points(sweep, "linear", report.linear if report else None, scene.display)
        if quantity == Quantity.VAN_GURP_PALMEN:
            return draw_van_gurp_palmen(self.main, self.theme, points)
        if quantity == Quantity.MODULI:
            entries = draw_fit(self.main, self.theme, points)
        else:
            entries = draw_derived(self.main, self.theme, points, quantity)
        if not (report and report.linear):
            return entries
        entries |= self._draw_residuals(points, scene.zoom)
        if not report.spectrum:
            say(self.modes, self.theme, "no spectrum fits")
            return entries
        return entries | draw_spectrum(self.modes, self.theme, report.spectrum, report.linear.fine_grid())

    def _draw_residuals(self, points: Points, zoom: Zoom) -> Entries:
        self.residuals.set_visible(True)
        self.modes.set_visible(True)
        return draw_residuals(self.residuals, self.theme, points, zoom.get(("residuals", "y")))
