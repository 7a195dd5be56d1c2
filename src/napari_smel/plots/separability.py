"""Measured against predicted G31, and the intrinsic nonlinearity Q₀."""

import numpy as np
from matplotlib.axes import Axes

from napari_smel.core.data.arrays import Floats
from napari_smel.core.report.report import Report
from napari_smel.core.verdict.causal import CausalFit
from napari_smel.plots.display import OMEGA, Display
from napari_smel.plots.fits import CAUSAL, SMEL, draw_curves, draw_data, draw_errors
from napari_smel.plots.points import Points
from napari_smel.plots.style import Entries, Theme, dots, number, pickable, prepare, span


def draw_g31(ax: Axes, theme: Theme, report: Report, modes: CausalFit, display: Display) -> Entries:
    """G31 as the modes of G33 predict it, against any measured G31, with the separable ranges shaded."""
    omega = report.evidence.fine_grid()
    mean, band = modes.g31(omega)
    entries = draw_data(ax, theme, Points(report.sweep, "g31", None, display), mean, mean / 10)
    entries |= {"predicted, if separable": CAUSAL} | draw_curves(ax, theme, omega, mean, band)
    if report.smel:
        entries |= {"predicted by SMEL": SMEL} | draw_curves(ax, theme, omega, report.smel.g31(omega))
    for low, high in report.separability.ranges if report.separability else ():
        entries["separable"] = {"facecolor": theme.good, "alpha": 0.15, "linewidth": 0}
        ax.axvspan(low, high, **entries["separable"])
    return entries


def draw_q0(ax: Axes, theme: Theme, g33: Points, q0: Floats) -> Entries:
    """Q₀ = |G33*|/|G*|, with the relative error of G33 where that is known, and the doubts about G33."""
    sweep, error = g33.sweep, np.full(q0.size, np.nan)
    if sweep.g33_error is not None:
        size = np.abs(g33.modulus)
        error = q0 * np.abs(sweep.g33_error) / np.sqrt(2) / np.where(size > 0, size, np.nan)
    entries = draw_q0_points(ax, theme, sweep.omega, q0, error, g33.display)
    marks = g33.mark(ax, theme, sweep.omega, q0)
    marks.pop("excluded", None)  # such a point has no Q₀
    return entries | marks | g33.hatch_untrusted(ax, theme)


def draw_q0_points(
    ax: Axes, theme: Theme, omega: Floats, q0: Floats, error: Floats, display: Display
) -> Entries:
    """The limit of (I₃/I₁)/γ₀² at small amplitudes."""
    prepare(ax, theme, OMEGA, "Q₀ = |G₃₃*| / |G*|")
    ax.set_xlim(span(omega, pad=1.25))
    ax.set_ylim(span(q0))
    bars = draw_errors(ax, omega, q0, error, theme.good)
    dots(ax, omega, q0, "o", theme.good)
    pickable(ax, omega, q0, lambda index: f"{display.frequency(omega[index])}, Q₀ = {number(q0[index])}")
    return {"Q₀": {"marker": "o", "color": theme.good}, **bars}
