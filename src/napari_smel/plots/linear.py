"""The views of the linear modulus G*: its two parts, tan δ, |η*| and the van Gurp–Palmen plot."""

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from napari_smel.core.data.arrays import Complexes, Floats
from napari_smel.core.errors import SmelError
from napari_smel.plots.display import OMEGA, Scene
from napari_smel.plots.fits import CAUSAL, draw_curve, draw_fit, draw_signed, draw_spectrum
from napari_smel.plots.points import ModulusPoints
from napari_smel.plots.residuals import draw_residuals
from napari_smel.plots.style import Entries, Theme, curve, dots, number, pickable, prepare, show_message, span

_PAD = 3  # degrees


def draw_moduli(
    ax: Axes, theme: Theme, scene: Scene, residuals: Axes | None = None, modes: Axes | None = None
) -> Entries:
    """Draw G′ and G″ with their causal fit."""
    entries = draw_fit(ax, theme, linear_points(scene))
    return entries | _draw_side_panels(residuals, modes, theme, scene)


def draw_tan_delta(
    ax: Axes, theme: Theme, scene: Scene, residuals: Axes | None = None, modes: Axes | None = None
) -> Entries:
    """Draw the loss tangent G″/G′ with that of the causal fit."""
    entries = _draw_derived(ax, theme, linear_points(scene), "tan δ", "", tan_delta)
    return entries | _draw_side_panels(residuals, modes, theme, scene)


def draw_viscosity(
    ax: Axes, theme: Theme, scene: Scene, residuals: Axes | None = None, modes: Axes | None = None
) -> Entries:
    """Draw the magnitude of the complex viscosity, |G*|/ω, with that of the causal fit."""
    entries = _draw_derived(ax, theme, linear_points(scene), "|η*|", "Pa·s", _viscosity)
    return entries | _draw_side_panels(residuals, modes, theme, scene)


def linear_points(scene: Scene) -> ModulusPoints:
    """Return the G* of the paired sweep if there is one, and otherwise that of the sweep itself."""
    report = scene.report
    sweep = (report and report.paired) or scene.sweep
    if sweep.linear is None:
        raise SmelError(
            "The linear test needs the columns G′ and G″. Add them, or pair a linear sweep with this one."
        )
    if np.isnan(sweep.linear).all():
        raise SmelError("There are no moduli to show. The Amplitudes view shows why.")
    return ModulusPoints(sweep, "linear", report.linear if report else None, scene.display)


def _draw_side_panels(residuals: Axes | None, modes: Axes | None, theme: Theme, scene: Scene) -> Entries:
    """Draw the residuals of G* and its relaxation spectrum, if it has been tested."""
    report = scene.report
    if not (residuals and modes and report and report.linear):
        return {}
    entries = draw_residuals(residuals, theme, linear_points(scene), scene.zoom.get(("residuals", "y")))
    if not report.spectrum:
        show_message(modes, theme, "no spectrum fits")
        return entries
    return entries | draw_spectrum(modes, theme, report.spectrum, report.linear.fine_grid())


def _draw_derived(
    ax: Axes,
    theme: Theme,
    points: ModulusPoints,
    quantity: str,
    unit: str,
    formula: Callable[[Floats, Complexes], Floats],
) -> Entries:
    """Draw a quantity that `formula` computes from ω and G*, for the data and for the causal fit."""
    omega = points.sweep.omega
    y = formula(omega, points.modulus)
    prepare(ax, theme, OMEGA, f"{quantity} ({unit})" if unit else quantity)
    ax.set_xlim(span(omega, pad=1.25))
    ax.set_ylim(span(y))

    def describe(index: int) -> str:
        return points.describe(index, f"{quantity} = {number(y[index])} {unit}".strip())

    entries: Entries = {quantity: {"marker": "o"}}
    entries |= draw_signed(ax, theme, points, y, "o", theme.ink, describe)
    if points.result:
        grid = points.result.fine_grid()
        fitted = formula(grid, points.result.fit(grid)[0])
        entries |= {"causal fit": CAUSAL} | draw_curve(ax, grid, fitted, theme.ink, CAUSAL)
        entries |= points.hatch_untrusted(ax, theme)
        for _, primes, colour, marker in theme.parts:
            entries[f"residual of G{primes}"] = {
                "marker": marker,
                "color": colour,
                "markersize": 3,
                "markerfacecolor": colour if primes == "′" else "none",
            }
    return entries


def _viscosity(omega: Floats, modulus: Complexes) -> Floats:
    return np.abs(modulus) / omega


def tan_delta(_omega: Floats, modulus: Complexes) -> Floats:
    """Return G″/G′, which is NaN where G′ is zero."""
    return modulus.imag / np.where(modulus.real == 0, np.nan, modulus.real)


def phase_angle(modulus: Complexes) -> Floats:
    """Return δ in degrees."""
    return np.degrees(np.arctan2(modulus.imag, modulus.real))


def draw_van_gurp_palmen(ax: Axes, theme: Theme, scene: Scene) -> Entries:
    """Draw the phase angle against |G*|.

    There is no frequency axis on which to hatch a range, so untrusted points are grey triangles.
    """
    points = linear_points(scene)
    size, delta = np.abs(points.modulus), phase_angle(points.modulus)
    size[size == 0] = np.nan
    prepare(ax, theme, "|G*| (Pa)", "phase angle δ (°)", log_y=False)
    ax.set_xlim(span(size, pad=1.25))
    ax.set_ylim(np.nanmin([0, *delta]) - _PAD, np.nanmax([90, *delta]) + _PAD)
    ax.yaxis.set_major_locator(MaxNLocator(7, steps=[1, 1.5, 3, 4.5, 10]))
    trusted, untrusted = points.used & ~points.untrusted, points.untrusted
    dots(ax, size[trusted], delta[trusted], "o", theme.ink, zorder=3)
    entries: Entries = {"measured": {"marker": "o"}}
    if untrusted.any():
        dots(ax, size[untrusted], delta[untrusted], "^", theme.faint)
        entries["not trusted"] = {"marker": "^", "color": theme.faint}
    if points.result:
        fitted = points.result.fit(points.result.fine_grid())[0]
        curve(ax, np.abs(fitted), phase_angle(fitted), theme.ink, **CAUSAL)
        entries["causal fit"] = CAUSAL

    def describe(index: int) -> str:
        return points.describe(index, f"|G*| = {number(size[index])} Pa, δ = {number(delta[index])}°")

    pickable(ax, size, delta, describe)
    return entries | points.mark(ax, theme, size, delta)
