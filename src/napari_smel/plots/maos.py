"""The views of the MAOS moduli: the fit of G33, its separability and the intrinsic nonlinearity Q₀."""

import numpy as np
from matplotlib.axes import Axes

from napari_smel.core.analyses.q0 import why_no_q0
from napari_smel.core.data.arrays import Floats
from napari_smel.core.data.caveats import frequencies_with
from napari_smel.core.errors import SmelError
from napari_smel.core.extraction.run_table import q0_points
from napari_smel.core.report.report import Report
from napari_smel.plots.display import OMEGA, Display, Scene
from napari_smel.plots.fits import CAUSAL, SMEL, draw_curves, draw_data, draw_errors, draw_fit, draw_modes
from napari_smel.plots.linear import draw_moduli
from napari_smel.plots.points import ModulusPoints
from napari_smel.plots.residuals import draw_residuals
from napari_smel.plots.style import Entries, Theme, dots, number, pickable, prepare, show_message, span
from napari_smel.plots.views import NEEDS_G33

_CURVE_POINTS = 300


def draw_fit_view(
    ax: Axes, theme: Theme, scene: Scene, residuals: Axes | None = None, modes: Axes | None = None
) -> Entries:
    """Draw G33 with its fits, their residuals and SMEL's modes. A sweep without G33 shows its G* instead."""
    if not frequencies_with(scene.sweep, "g33"):
        return draw_moduli(ax, theme, scene, residuals, modes)
    report = scene.report
    points = ModulusPoints(scene.sweep, "g33", report.g33 if report else None, scene.display)
    entries = draw_fit(ax, theme, points, report.smel if report else None)
    if not (residuals and modes and report and report.g33):
        return entries
    entries |= draw_residuals(residuals, theme, points, scene.zoom.get(("residuals", "y")))
    if not report.smel:
        show_message(modes, theme, "no modes yet")
        return entries
    return entries | draw_modes(modes, theme, report.smel, scene.sweep.omega[points.used])


def draw_separability(ax: Axes, theme: Theme, scene: Scene) -> Entries:
    """Draw the comparison that decides on separability, and shade the separable ranges.

    That is the measured G31 against the one that G33 predicts, or else the measured G33 against the one
    that G* predicts. With neither, only the predicted G31 is drawn.
    """
    report = report_on_g33(scene)
    comparison = report.separability_comparison
    if comparison and comparison.modulus == "g33":
        points = ModulusPoints(report.sweep, "g33", report.g33, scene.display)
        omega = grid_over(report.sweep.omega[comparison.used])
        mean, band = comparison.predict(omega)
        entries = draw_data(ax, theme, points, mean) | {"predicted from G*, if separable": CAUSAL}
        entries |= draw_curves(ax, theme, omega, mean, band) | points.hatch_untrusted(ax, theme)
    else:
        entries = _draw_g31(ax, theme, report, scene.display)
    for low, high in report.separability.ranges if report.separability else ():
        entries["separable"] = {"facecolor": theme.good, "alpha": 0.15, "linewidth": 0}
        ax.axvspan(low, high, **entries["separable"])
    return entries


def _draw_g31(ax: Axes, theme: Theme, report: Report, display: Display) -> Entries:
    """Draw the G31 that G33 predicts, with any measured G31."""
    if not (modes := report.predicting_modes):
        raise SmelError("G33 is inconsistent, so nothing is predicted from it.")
    omega = report.evidence.fine_grid()
    mean, band = modes.g31(omega)
    entries = draw_data(ax, theme, ModulusPoints(report.sweep, "g31", None, display), mean, mean / 10)
    entries |= {"predicted, if separable": CAUSAL} | draw_curves(ax, theme, omega, mean, band)
    if report.smel:
        entries |= {"predicted by SMEL": SMEL} | draw_curves(ax, theme, omega, report.smel.g31(omega))
    return entries


def grid_over(omega: Floats) -> Floats:
    """Return frequencies for a smooth curve over the range of these points."""
    return np.geomspace(omega.min(), omega.max(), _CURVE_POINTS)


def draw_q0(ax: Axes, theme: Theme, scene: Scene) -> Entries:
    """Draw Q₀ from the tested G33, or straight from the runs if they give too little G33 for a test."""
    if scene.extraction and not (scene.report and scene.report.g33):
        omega, q0, error = q0_points(scene.extraction)
        if np.isnan(q0).all():
            raise SmelError("Q₀ needs a MAOS regime. The Amplitudes view shows why there is none.")
        return _draw_q0_points(ax, theme, omega, q0, error, scene.display)
    report = report_on_g33(scene)
    if (reason := why_no_q0(report)) or report.q0 is None:
        raise SmelError(reason)
    g33, omega = ModulusPoints(report.sweep, "g33", report.g33, scene.display), report.sweep.omega
    error = np.full(omega.size, np.nan) if report.q0_error is None else report.q0_error
    entries = _draw_q0_points(ax, theme, omega, report.q0, error, scene.display)
    marks = g33.mark(ax, theme, omega, report.q0)
    marks.pop("excluded", None)  # such a point has no Q₀
    return entries | marks | g33.hatch_untrusted(ax, theme)


def report_on_g33(scene: Scene) -> Report:
    """Return the scene's report, provided that it has a test of G33."""
    if scene.sweep.g33 is None:
        raise SmelError(NEEDS_G33.words)
    if not (scene.report and scene.report.g33):
        raise SmelError("This view needs a G33 that can be tested.")
    return scene.report


def _draw_q0_points(
    ax: Axes, theme: Theme, omega: Floats, q0: Floats, error: Floats, display: Display
) -> Entries:
    """Draw Q₀, the limit of (I₃/I₁)/γ₀² at small amplitudes, with its error bars."""
    prepare(ax, theme, OMEGA, "Q₀ = |G₃₃*| / |G*|")
    ax.set_xlim(span(omega, pad=1.25))
    ax.set_ylim(span(q0))
    bars = draw_errors(ax, omega, q0, error, theme.good)
    dots(ax, omega, q0, "o", theme.good)
    pickable(ax, omega, q0, lambda index: f"{display.frequency(omega[index])}, Q₀ = {number(q0[index])}")
    return {"Q₀": {"marker": "o", "color": theme.good}, **bars}
