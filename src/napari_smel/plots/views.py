"""Whole figures: which panels a view has, where they go, and what it says when it lacks a column."""

from dataclasses import dataclass
from io import BytesIO
from textwrap import fill

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from napari_smel.core.extraction.moduli import Extraction
from napari_smel.core.extraction.regime import Regime
from napari_smel.core.report.report import Report
from napari_smel.core.report.runs import q0_points
from napari_smel.core.report.scope import UNVERIFIED, frequencies_with, is_unverified
from napari_smel.core.sweep import Sweep
from napari_smel.plots.amplitudes import draw_amplitudes
from napari_smel.plots.fits import draw_fit, draw_modes, draw_residuals, draw_spectrum
from napari_smel.plots.separability import draw_g31, draw_q0, draw_q0_points
from napari_smel.plots.style import FONT, Theme, say
from napari_smel.plots.waveform import draw_waveform

VIEWS = ("Fit", "Separability", "Q₀", "Linear", "Amplitudes")
_MARGINS = (0.66, 0.36, 0.1, 0.06)  # inches to the left of, below, to the right of and above each panel
_SPLIT = 0.4  # the share of the height that the small panels get
_TIME_SHARE = 0.6  # the share of the width that a waveform gets, beside its Lissajous curve


@dataclass(frozen=True)
class Scene:
    """What there is to show. `report` is None for a sweep that could not be tested.

    An extracted sweep has its `extraction`, and the `regime` and the index of the `run` to look at.
    """

    sweep: Sweep
    report: Report | None = None
    regime: Regime | None = None
    run: int = 0
    extraction: Extraction | None = None


class Panels:
    """A main panel above two small ones, kept from one drawing to the next for speed."""

    def __init__(self, figure: Figure, theme: Theme, top: float = 1.0) -> None:
        figure.clear()
        figure.set_facecolor(theme.background)
        self.figure, self.theme, self.top = figure, theme, top
        self.main, self.residuals, self.modes = (figure.add_axes((0, 0, 1, 1)) for _ in range(3))
        self.waveform, self.lissajous = (figure.add_axes((0, 0, 1, 1)) for _ in range(2))

    def draw(self, view: str, scene: Scene | None) -> None:
        """Show one of VIEWS, or nothing."""
        for ax in (self.residuals, self.modes, self.waveform, self.lissajous):
            ax.set_visible(False)
        if lack := self._draw(view, scene) if scene else " ":
            say(self.main, self.theme, fill(lack, 55))
        self.arrange()

    def arrange(self) -> None:
        """Margins are fixed in inches: automatic layout would triple the time of a redraw."""
        split = _SPLIT * self.top if self.residuals.get_visible() or self.waveform.get_visible() else 0
        middle = 0.5 if self.modes.get_visible() else 1
        self._place(self.main, 0, split, 1, self.top)
        self._place(self.residuals, 0, 0, middle, _SPLIT * self.top)
        self._place(self.modes, 0.5, 0, 1, _SPLIT * self.top)
        self._place(self.waveform, 0, 0, _TIME_SHARE, _SPLIT * self.top)
        self._place(self.lissajous, _TIME_SHARE, 0, 1, _SPLIT * self.top)

    def _place(self, ax: Axes, left: float, bottom: float, right: float, top: float) -> None:
        width, height = self.figure.get_size_inches()
        x, y = left + _MARGINS[0] / width, bottom + _MARGINS[1] / height
        ax.set_position(
            (x, y, max(right - _MARGINS[2] / width - x, 0.02), max(top - _MARGINS[3] / height - y, 0.02))
        )

    def _draw(self, view: str, scene: Scene) -> str | None:
        """Returns what is lacking, if the view cannot be drawn."""
        sweep, report = scene.sweep, scene.report
        if view == "Amplitudes":
            return self._draw_amplitudes(scene)
        if view in ("Fit", "Linear"):
            return self._draw_fit(
                scene, "g33" if view == "Fit" and frequencies_with(sweep, "g33") else "linear"
            )
        if view == "Q₀" and scene.extraction and not (report and report.g33):
            return self._draw_extracted_q0(scene.extraction)
        if sweep.g33 is None:
            return "This view needs the columns G33′ and G33″."
        if not (report and report.g33):
            return "This view needs a G33 that can be tested."
        if view == "Q₀":
            if report.q0 is None:
                return "Q₀ needs the columns G′ and G″. Add them, or pair a linear sweep with this one."
            draw_q0(self.main, self.theme, sweep, report.q0)
        elif modes := report.predicting_modes:
            draw_g31(self.main, self.theme, report, modes)
        else:
            return "G33 is inconsistent, so nothing is predicted from it."
        return None

    def _draw_amplitudes(self, scene: Scene) -> str | None:
        if not scene.regime:
            return "This view needs waveforms, or a table of harmonics at several strain amplitudes."
        draw_amplitudes(self.main, self.theme, scene.regime, scene.run)
        if waveform := scene.regime.runs[scene.run].waveform:
            self.waveform.set_visible(True)
            self.lissajous.set_visible(True)
            draw_waveform(self.waveform, self.lissajous, self.theme, waveform)
        return None

    def _draw_extracted_q0(self, extraction: Extraction) -> str | None:
        omega, q0, error = q0_points(extraction)
        if np.isnan(q0).all():
            return "Q₀ needs a MAOS regime. The Amplitudes view shows why there is none."
        draw_q0_points(self.main, self.theme, omega, q0, error)
        return None

    def _draw_fit(self, scene: Scene, key: str) -> str | None:
        report = scene.report
        sweep = (report and key == "linear" and report.paired) or scene.sweep
        if key not in sweep.moduli:
            return (
                "The linear test needs the columns G′ and G″. Add them, or pair a linear sweep with this one."
            )
        if np.isnan(sweep.moduli[key]).all():
            return "There are no moduli to show. The Amplitudes view shows why."
        result, smel = getattr(report, key, None), report.smel if report and key == "g33" else None
        draw_fit(self.main, self.theme, sweep, key, result, smel)
        if result:
            self.residuals.set_visible(True)
            draw_residuals(self.residuals, self.theme, sweep, key, result)
            self.modes.set_visible(True)
        if smel:
            draw_modes(self.modes, self.theme, smel, sweep.omega[sweep.usable(key)])
        elif key == "linear" and result and report and report.spectrum:
            draw_spectrum(self.modes, self.theme, report.spectrum, result.fine_grid())
        elif result:
            say(self.modes, self.theme, "no modes yet" if key == "g33" else "no spectrum fits")
        return None


def render(scene: Scene, view: str, kind: str) -> bytes:
    """A view as a "pdf", "svg" or "png" file, on white, under the sweep's name."""
    figure = Figure(figsize=(6.5, 5), dpi=300)
    unverified = is_unverified(scene.sweep)
    Panels(figure, Theme(), top=0.91 if unverified else 0.94).draw(view, scene)
    if unverified:
        figure.text(0.5, 0.92, UNVERIFIED, ha="center", fontsize=FONT, color="black")
    title = " ".join(scene.sweep.name.split())[:80]
    figure.suptitle(
        "".join(filter(str.isprintable, title)), fontsize=FONT + 1.5, color="black", parse_math=False
    )
    buffer = BytesIO()
    with rc_context({"pdf.fonttype": 42, "svg.fonttype": "none"}):  # text stays text, as journals ask
        figure.savefig(buffer, format=kind, facecolor="white")
    return buffer.getvalue()
