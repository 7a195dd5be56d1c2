"""Measured against predicted G31, and the intrinsic nonlinearity Q₀."""

import numpy as np
from matplotlib.axes import Axes

from napari_smel.core.arrays import Floats
from napari_smel.core.report.report import Report
from napari_smel.core.sweep import Sweep
from napari_smel.core.verdict.causal import CausalFit
from napari_smel.plots.fits import OMEGA, draw_curves, draw_data
from napari_smel.plots.style import Theme, dots, legend, pickable, prepare, span, upright


def draw_g31(ax: Axes, theme: Theme, report: Report, modes: CausalFit) -> None:
    """G31 as the modes of G33 predict it, against any measured G31, with the separable ranges shaded."""
    omega = report.evidence.fine_grid()
    mean, band = modes.g31(omega)
    entries = draw_data(ax, theme, report.sweep, "g31", mean, mean / 10)
    draw_curves(ax, theme, omega, mean, band)
    entries["predicted, assuming separability"] = {}
    if report.smel:
        draw_curves(ax, theme, omega, report.smel.g31(omega))
        entries["predicted by SMEL's modes"] = {"linestyle": "--", "linewidth": 0.9}
    for low, high in report.separability.ranges if report.separability else ():
        ax.axvspan(low, high, color=theme.good, alpha=0.15, linewidth=0)
        entries["separable"] = {"color": theme.good, "alpha": 0.4, "linewidth": 6}
    legend(ax, theme, entries, columns=3)


def draw_q0(ax: Axes, theme: Theme, sweep: Sweep, q0: Floats) -> None:
    """Q₀ = |G33*|/|G*|, with the relative error of G33 where that is known."""
    error = np.full(q0.size, np.nan)
    if sweep.g33_error is not None:
        size = np.abs(sweep.moduli["g33"])
        error = q0 * np.abs(sweep.g33_error) / np.sqrt(2) / np.where(size > 0, size, np.nan)
    draw_q0_points(ax, theme, sweep.omega, q0, error)


def draw_q0_points(ax: Axes, theme: Theme, omega: Floats, q0: Floats, error: Floats) -> None:
    """The limit of (I₃/I₁)/γ₀² at small amplitudes."""
    prepare(ax, theme, OMEGA, "Q₀ = |G33*| / |G*| (dimensionless)")
    ax.set_xlim(span(omega, pad=1.25))
    ax.set_ylim(span(q0))
    if np.isfinite(error).any():
        upright(ax, omega, np.maximum(q0 - error, 1e-300), q0 + error, theme.good)
    dots(ax, omega, q0, "o", theme.good)
    pickable(ax, omega, q0)
