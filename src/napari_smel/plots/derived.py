"""Other pictures of G*: tan δ, |η*|, and the van Gurp–Palmen plot."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from napari_smel.core.data.arrays import Complexes, Floats
from napari_smel.plots.display import OMEGA, Quantity
from napari_smel.plots.fits import CAUSAL, draw_curve, draw_signed
from napari_smel.plots.points import Points
from napari_smel.plots.style import Entries, Theme, curve, dots, number, pickable, prepare, span

_UNITS = {Quantity.TAN_DELTA: "", Quantity.VISCOSITY: "Pa·s"}
_PAD = 3  # degrees


def draw_derived(ax: Axes, theme: Theme, points: Points, quantity: Quantity) -> Entries:
    """tan δ or |η*| against frequency, with that of the causal fit."""
    omega, unit = points.sweep.omega, _UNITS[quantity]
    y = _values(quantity, omega, points.modulus)
    prepare(ax, theme, OMEGA, f"{quantity} ({unit})" if unit else quantity)
    ax.set_xlim(span(omega, pad=1.25))
    ax.set_ylim(span(y))

    def describe(index: int) -> str:
        return points.describe(index, f"{quantity} = {number(y[index])} {unit}".strip())

    entries: Entries = {quantity: {"marker": "o"}}
    entries |= draw_signed(ax, theme, points, y, "o", theme.ink, describe)
    if points.result:
        grid = points.result.fine_grid()
        fitted = _values(quantity, grid, points.result.fit(grid)[0])
        entries |= {"causal fit": CAUSAL} | draw_curve(ax, grid, fitted, theme.ink, CAUSAL)
        entries |= points.hatch_untrusted(ax, theme)
        for _, primes, colour, marker in theme.parts:
            entries[f"residual of G{primes}"] = {"marker": marker, "color": colour, "markersize": 3}
    return entries


def _values(quantity: Quantity, omega: Floats, modulus: Complexes) -> Floats:
    if quantity == Quantity.VISCOSITY:
        return np.abs(modulus) / omega
    return modulus.imag / np.where(modulus.real == 0, np.nan, modulus.real)


def _degrees(modulus: Complexes) -> Floats:
    return np.degrees(np.arctan2(modulus.imag, modulus.real))


def draw_van_gurp_palmen(ax: Axes, theme: Theme, points: Points) -> Entries:
    """The phase angle against |G*|. With no axis of frequency to hatch, untrusted points are grey."""
    size, delta = np.abs(points.modulus), _degrees(points.modulus)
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
        curve(ax, np.abs(fitted), _degrees(fitted), theme.ink, **CAUSAL)
        entries["causal fit"] = CAUSAL

    def describe(index: int) -> str:
        return points.describe(index, f"|G*| = {number(size[index])} Pa, δ = {number(delta[index])}°")

    pickable(ax, size, delta, describe)
    return entries | points.mark(ax, theme, size, delta)
