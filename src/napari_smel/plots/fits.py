"""The two parts of a modulus on logarithmic axes, with their fits and the modes of those fits."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from napari_smel.core.analyses.smel import SmelResult
from napari_smel.core.data.arrays import Complexes, Floats, Mask
from napari_smel.core.models.spectrum import Spectrum
from napari_smel.plots.display import OMEGA
from napari_smel.plots.points import ModulusPoints
from napari_smel.plots.style import (
    DOWN,
    FONT,
    UP,
    Entries,
    Theme,
    curve,
    dots,
    number,
    pickable,
    prepare,
    signed,
    span,
    vertical_lines,
)

CAUSAL: dict[str, Any] = {"linestyle": "-", "linewidth": 1.2}
SMEL: dict[str, Any] = {"linestyle": "--", "linewidth": 0.8}
OFF_SCALE: Entries = {"off the scale": {"marker": DOWN, "markersize": 7, "markeredgewidth": 0}}
NEGATIVE: Entries = {"negative": {"marker": "o", "markerfacecolor": "none"}}
NEGATIVE_TRIANGLE: Entries = {"negative": {"marker": "v"}}  # where an open symbol already means G″
Limits = tuple[tuple[float, float], tuple[float, float]]  # of the x axis and of the y axis
_DOTTED = (0, (1, 1.3))
_EDGE = 0.025  # of the axis, between an arrow and its end


def axis_limits(points: ModulusPoints, across: Mask, upward: Mask, *also: Complexes) -> Limits:
    """Return limits that hold the frequencies `across`, the moduli `upward` and the curves in `also`.

    A mask that holds no point stands for all of them.
    """
    omega = points.sweep.omega[across] if across.any() else points.sweep.omega
    modulus = points.modulus[upward] if upward.any() else points.modulus
    parts = np.abs(np.concatenate([modulus.real, modulus.imag]))
    # A part that crosses zero would stretch the axis without end.
    floor = np.tile(np.abs(modulus), 2) * (1e-5 if points.key == "linear" else 3e-3)
    return span(omega, pad=1.25), span(np.concatenate([modulus, *also]), np.maximum(parts, floor), pad=1.8)


def draw_data(
    ax: Axes, theme: Theme, points: ModulusPoints, *also: Complexes, limits: Limits | None = None
) -> Entries:
    """Draw the points of one modulus. By default, the axes hold all of them and the curves in `also`.

    G′ is filled and G″ open. The parts of a MAOS modulus change sign, so there a negative value is open.
    """
    omega, modulus = points.sweep.omega, points.modulus
    prepare(ax, theme, OMEGA, f"|{points.symbol('′')}|, |{points.symbol('″')}| (Pa)")
    everywhere = np.ones(omega.size, bool)
    x_limits, y_limits = limits or axis_limits(points, everywhere, everywhere, *also)
    ax.set_xlim(x_limits)
    ax.set_ylim(y_limits)
    errors = getattr(points.sweep, f"{points.key}_error")
    parts_drawn: Entries = {}
    marks: Entries = {}
    for part, primes, colour, marker in theme.parts:
        y = part(modulus)
        parts_drawn[points.symbol(primes)] = {"color": colour}
        if np.isnan(y).all():
            continue
        parts_drawn[points.symbol(primes)]["marker"] = marker
        face = None
        if points.key == "linear":
            face = parts_drawn[points.symbol(primes)]["markerfacecolor"] = (
                colour if part is np.real else "none"
            )
        if errors is not None:
            marks |= draw_errors(ax, omega, np.abs(y), part(errors), colour)
        describe = partial(points.describe_part, primes)
        marks |= draw_signed(ax, theme, points, y, marker, colour, describe, face)
    return parts_drawn | marks


def draw_signed(
    ax: Axes,
    theme: Theme,
    points: ModulusPoints,
    y: Floats,
    marker: str,
    colour: str,
    describe: Callable[[int], str],
    face: str | None = None,
) -> Entries:
    """Draw |y| against ω. A value beyond the axis, such as zero, is an arrow at its end.

    A negative value is open. If all symbols are to have the colour `face` inside, it is a triangle instead.
    """
    omega, (low, high) = points.sweep.omega, ax.get_ylim()
    below, above, step = np.abs(y) < low, np.abs(y) > high, (high / low) ** _EDGE
    shown = np.select([below, above], [low * step, high / step], np.abs(y))
    inside = points.used & ~below & ~above
    if face:
        for chosen, shape in ((inside & (y > 0), marker), (inside & (y < 0), "v")):
            dots(ax, omega[chosen], shown[chosen], shape, colour, markerfacecolor=face, zorder=3)
    else:
        signed(ax, omega, y, marker, colour, inside)
    for chosen, arrow in ((below & points.used, DOWN), (above & points.used, UP)):
        dots(ax, omega[chosen], shown[chosen], arrow, colour, 8, markeredgewidth=0)
    pickable(ax, omega, shown, describe)
    entries = points.mark(ax, theme, omega, shown)
    if (inside & (y < 0)).any():
        entries |= NEGATIVE_TRIANGLE if face else NEGATIVE
    return entries | OFF_SCALE if (points.used & ~inside).any() else entries


def draw_errors(ax: Axes, x: Floats, y: Floats, error: Floats, colour: str) -> Entries:
    """Draw bars of one standard error on a logarithmic axis."""
    if not np.isfinite(y + error).any():
        return {}
    vertical_lines(ax, x, np.maximum(y - error, 1e-300), y + error, colour)
    return {"standard error": {"marker": "|", "markersize": 7}}


def draw_curve(ax: Axes, omega: Floats, y: Floats, colour: str, style: dict[str, Any]) -> Entries:
    """Draw |y| as a curve, which is dotted where y is negative."""
    curve(ax, omega, np.where(y > 0, y, np.nan), colour, **style)
    if not (y < 0).any():
        return {}
    curve(ax, omega, np.where(y < 0, -y, np.nan), colour, style["linewidth"], linestyle=_DOTTED)
    return {"negative curve": {"linestyle": _DOTTED}}


def draw_curves(
    ax: Axes, theme: Theme, omega: Floats, mean: Complexes, band: Floats | None = None
) -> Entries:
    """Draw both parts of a fit.

    With `band` it is the causal fit, shaded to two standard deviations. Without it, it is SMEL's fit, which
    is dashed.
    """
    entries: Entries = {}
    for part, _, colour, _ in theme.parts:
        if band is not None:
            size, reach = np.abs(part(mean)), np.sqrt(2) * band
            lower = np.maximum(size - reach, 1e-300)
            ax.fill_between(omega, lower, size + reach, color=colour, alpha=0.2, linewidth=0)
            entries["± 2 s.d."] = {"facecolor": theme.storage, "alpha": 0.25, "linewidth": 0}
        entries |= draw_curve(ax, omega, part(mean), colour, SMEL if band is None else CAUSAL)
    return entries


def draw_fit(ax: Axes, theme: Theme, points: ModulusPoints, smel: SmelResult | None = None) -> Entries:
    """Draw the data and the fits, with a grey line at ω = 1/τ for each of SMEL's modes."""
    entries = draw_data(ax, theme, points)
    if not points.result:
        return entries
    omega = points.result.fine_grid()
    entries |= {"causal fit": CAUSAL} | draw_curves(ax, theme, omega, *points.result.fit(omega))
    if smel:
        entries |= {"SMEL fit": SMEL} | draw_curves(ax, theme, omega, smel.g33(omega))
        faint: dict[str, Any] = {"alpha": 0.45, "linewidth": 0.6, "zorder": 1}
        vertical_lines(ax, 1 / smel.tau, 0, 1, theme.faint, transform=ax.get_xaxis_transform(), **faint)
        entries["mode, at ω = 1/τ"] = {"marker": "|", "markersize": 8, "color": theme.faint}
    return entries | points.hatch_untrusted(ax, theme)


def draw_modes(ax: Axes, theme: Theme, smel: SmelResult, omega: Floats) -> Entries:
    """Draw the strengths of SMEL's modes, and shade the times that the frequencies `omega` cover."""
    prepare(ax, theme, "τ (s)", "|g| (Pa)")
    _heading(ax, theme, "SMEL's modes")
    return _draw_stems(ax, theme, smel.tau, smel.g, omega)


def draw_spectrum(ax: Axes, theme: Theme, spectrum: Spectrum, omega: Floats) -> Entries:
    """Draw the relaxation spectrum of G*, and shade the times that the frequencies `omega` cover."""
    prepare(ax, theme, "relaxation time τ (s)", "g (Pa)")
    plateau = f"Gₑ = {number(spectrum.plateau)} Pa" if spectrum.plateau else "no plateau seen"
    _heading(ax, theme, f"{plateau}\nη∞ = {number(spectrum.viscosity)} Pa·s")
    return _draw_stems(ax, theme, spectrum.tau, spectrum.g, omega)


def _heading(ax: Axes, theme: Theme, words: str) -> None:
    ax.text(1, 1.01, words, transform=ax.transAxes, ha="right", va="bottom", color=theme.ink, size=FONT - 1)


def _draw_stems(ax: Axes, theme: Theme, tau: Floats, g: Floats, omega: Floats) -> Entries:
    ax.set_xlim(span(0.1 / omega, 10 / omega, tau))
    ax.set_ylim(span(g, pad=2))
    entries: Entries = {
        "mode strength": {"marker": "o", "color": theme.good},
        "measured range": {"facecolor": theme.good, "alpha": 0.15, "linewidth": 0},
    }
    ax.axvspan(1 / omega.max(), 1 / omega.min(), **entries["measured range"])
    vertical_lines(ax, tau, ax.get_ylim()[0], np.abs(g), theme.faint)
    signed(ax, tau, g, "o", theme.good)
    return entries | NEGATIVE if (g < 0).any() else entries
