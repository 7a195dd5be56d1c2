"""The views of the Compare tab: several sweeps on one pair of axes.

Only trusted points set the limits of the axes. The others are faint, or hidden if the user asks for that.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator

from napari_smel.core.data.arrays import Floats, Mask
from napari_smel.core.data.caveats import frequencies_with
from napari_smel.core.errors import SmelError
from napari_smel.plots.display import OMEGA, Scene
from napari_smel.plots.fits import NEGATIVE, NEGATIVE_TRIANGLE, OFF_SCALE
from napari_smel.plots.linear import phase_angle, tan_delta
from napari_smel.plots.points import ModulusPoints
from napari_smel.plots.style import DOWN, Entries, Theme, curve, dots, number, pickable, prepare, span
from napari_smel.plots.temperature import TemperatureScale

_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#b8ad00")
_GREY = "#a0a0a0"
_SHAPES = ("o", "s", "^", "D")  # in turn from cold to hot, because neighbouring colours are alike
_SAME_TEMPERATURE = 0.5  # K
_LEAST_TEMPERATURES = 3  # for a colour bar
_LEAST_PART = 1e-4  # of the modulus; a smaller part is an arrow there, lest it stretch the axis without end
_FADED = 0.35  # the opacity of a point that is not trusted
_PAD = 4  # degrees
_NAMES = {"g33": "G₃₃", "linear": "G"}


@dataclass(frozen=True)
class _Curve:
    """One overlaid sweep. One of a temperature series has its own `shape`, and a line joins its points."""

    points: ModulusPoints
    colour: str = _GREY
    shape: str = ""

    @cached_property
    def trusted(self) -> Mask:
        return self.points.trusted

    @property
    def shown(self) -> Mask:
        points = self.points
        return self.trusted if points.display.hide_untrusted else points.used | points.excluded

    def plot(self, ax: Axes, x: Floats, y: Floats, marker: str | Path, among: Mask, **style: Any) -> None:
        """Draw those of the points `among` that are in use. An untrusted one is faint."""
        if self.shape and (among & self.trusted).any():
            curve(ax, x, np.where(among & self.trusted, y, np.nan), self.colour, 0.5)
        faint = self.shown & self.points.used & ~self.trusted
        for chosen, alpha in ((among & self.trusted, None), (among & faint, _FADED)):
            dots(ax, x[chosen], y[chosen], marker, self.colour, alpha=alpha, **style)

    def annotate(self, ax: Axes, x: Floats, y: Floats, describe: Callable[[int], str]) -> Entries:
        """Cross the excluded points, and record the words for each point that is shown."""
        name, excluded = self.points.sweep.name, self.points.excluded & self.shown
        dots(ax, x[excluded], y[excluded], "x", self.colour)
        pickable(ax, x, np.where(self.shown, y, np.nan), lambda index: f"{name}: {describe(index)}")
        marks: Entries = {}
        if (self.shown & self.points.used & ~self.trusted).any():
            marks["not trusted"] = {"marker": "o", "alpha": _FADED}
        if excluded.any():
            marks["excluded"] = {"marker": "x"}
        return marks


def draw_overlay(ax: Axes, theme: Theme, scene: Scene) -> Entries:
    """Overlay G33* if at least as many of the sweeps have it as have G*, and G* otherwise.

    G′ is filled and G″ open. The parts of G33* change sign, so there a negative value is open.
    """
    key = max(_NAMES, key=lambda key: sum(bool(frequencies_with(one, key)) for one, _ in scene.compared))
    curves, names, remarks = _curves(ax, theme, scene, key)
    storage, loss = (curves[0].points.symbol(primes) for primes in "′″")
    prepare(ax, theme, OMEGA, "G′, G″ (Pa)" if key == "linear" else f"|{storage}|, |{loss}| (Pa)")
    omega, sizes = [one.points.sweep.omega for one in curves], [_sizes(one.points) for one in curves]
    ax.set_xlim(span(_trusted_values(curves, omega), pad=1.25))
    ax.set_ylim(span(_trusted_values(curves, sizes), pad=1.6))
    marks: Entries = {storage: {"marker": "o"}, loss: {"marker": "o" if curves[0].shape else "s"}}
    if key == "linear":
        marks[loss]["markerfacecolor"] = "none"
    for one in curves:
        marks |= _draw_moduli(ax, theme, one)
    return _legend(names, marks | remarks | _beyond_axes(ax, curves, omega, sizes))


def draw_tan_delta_overlay(ax: Axes, theme: Theme, scene: Scene) -> Entries:
    """Overlay the loss tangents G″/G′."""
    curves, names, remarks = _curves(ax, theme, scene, "linear")
    prepare(ax, theme, OMEGA, "tan δ")
    omega = [one.points.sweep.omega for one in curves]
    values = [tan_delta(x, one.points.modulus) for one, x in zip(curves, omega, strict=True)]
    ax.set_xlim(span(_trusted_values(curves, omega), pad=1.25))
    ax.set_ylim(span(_trusted_values(curves, values)))
    marks: Entries = {}
    for one, x, y in zip(curves, omega, values, strict=True):
        one.plot(ax, x, y, one.shape or "o", y > 0)
        one.plot(ax, x, -y, "v", y < 0)
        marks |= NEGATIVE_TRIANGLE if (one.shown & one.points.used & (y < 0)).any() else {}
        marks |= one.annotate(ax, x, np.abs(y), partial(_describe, one.points, "tan δ = {}", y))
    sizes = [np.abs(y) for y in values]
    return _legend(names, marks | remarks | _beyond_axes(ax, curves, omega, sizes))


def draw_van_gurp_palmen_overlay(ax: Axes, theme: Theme, scene: Scene) -> Entries:
    """Overlay the phase angles against |G*|."""
    curves, names, remarks = _curves(ax, theme, scene, "linear")
    prepare(ax, theme, "|G*| (Pa)", "phase angle δ (°)", log_y=False)
    sizes = [np.where(one.points.modulus == 0, np.nan, np.abs(one.points.modulus)) for one in curves]
    angles = [phase_angle(one.points.modulus) for one in curves]
    trusted = _trusted_values(curves, angles)
    ax.set_xlim(span(_trusted_values(curves, sizes), pad=1.25))
    ax.set_ylim(np.nanmin(trusted) - _PAD, np.nanmax(trusted) + _PAD)
    ax.yaxis.set_major_locator(MaxNLocator(7, steps=[1, 1.5, 3, 5, 10]))
    marks: Entries = {}
    for one, x, y in zip(curves, sizes, angles, strict=True):
        one.plot(ax, x, y, one.shape or "o", np.isfinite(x))
        marks |= one.annotate(ax, x, y, partial(_describe, one.points, "δ = {}°", y))
    return _legend(names, marks | remarks | _beyond_axes(ax, curves, sizes, angles))


def _curves(ax: Axes, theme: Theme, scene: Scene, key: str) -> tuple[list[_Curve], list[_Curve], Entries]:
    """Give a colour to each sweep that has the modulus `key`.

    Return all curves in the order in which to draw them, those that the legend names, and its remarks.
    """
    if not scene.compared:
        raise SmelError("Tick sweeps in the table to overlay them.")
    curves = [
        _Curve(ModulusPoints(sweep, key, getattr(report, key, None), scene.display))
        for sweep, report in scene.compared
        if frequencies_with(sweep, key)
    ]
    if not curves:
        raise SmelError(f"None of these sweeps has {_NAMES[key]}′ and {_NAMES[key]}″.")
    remarks: Entries = {}
    if missing := len(scene.compared) - len(curves):
        remarks[f"{missing} without {_NAMES[key]}* not shown"] = {"linewidth": 0}
    if scene.display.hide_untrusted:
        count, curves = len(curves), [one for one in curves if one.trusted.any()]
        if not curves:
            raise SmelError("None of these sweeps has a trusted point.")
        if count > len(curves):
            remarks[f"{count - len(curves)} without trusted points not shown"] = {"linewidth": 0}
    if series := _by_temperature(ax, theme, curves):
        return series, series if len(series) <= len(_COLOURS) else [], remarks
    named = [replace(one, colour=colour) for one, colour in zip(curves, _COLOURS, strict=False)]
    if unnamed := curves[len(named) :]:  # a colour used twice would give them another sweep's name
        remarks = {f"and {len(unnamed)} more": {"color": _GREY, "linewidth": 4}} | remarks
    return [*unnamed, *named], named, remarks


def _by_temperature(ax: Axes, theme: Theme, curves: list[_Curve]) -> list[_Curve]:
    """Colour a temperature series, and draw its colour bar. Any other set of sweeps gives no curves.

    A few sweeps that share a temperature are better told apart by colours of their own.
    """
    temperature = np.array([one.points.sweep.temperature for one in curves], dtype=float)
    count = 1 + np.sum(np.diff(np.sort(temperature)) > _SAME_TEMPERATURE)
    if np.isnan(temperature).any() or count < _LEAST_TEMPERATURES or count < len(curves) <= len(_COLOURS):
        return []
    scale = TemperatureScale(temperature.min(), temperature.max(), theme)
    scale.draw_bar(ax)
    colours, shapes = scale.colours(temperature), _SHAPES if curves[0].points.key == "linear" else ("",)
    return [
        replace(curves[index], colour=to_hex(colours[index]), shape=shape)
        for index, shape in zip(np.argsort(temperature, kind="stable"), cycle(shapes))
    ]


def _trusted_values(curves: list[_Curve], values: list[Floats]) -> Floats:
    """Join the values at the trusted points. If no point is trusted, all that are shown count."""
    masks = [one.trusted for one in curves]
    if not any(mask.any() for mask in masks):
        masks = [one.shown for one in curves]
    return np.concatenate([y[..., mask].ravel() for y, mask in zip(values, masks, strict=True)])


def _beyond_axes(ax: Axes, curves: list[_Curve], xs: list[Floats], ys: list[Floats]) -> Entries:
    """Count the untrusted points that fall outside the axes, so that none vanishes without a word."""
    (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
    count = 0
    for one, x, y in zip(curves, xs, ys, strict=True):
        outside = (x < left) | (x > right) | np.atleast_2d((y < bottom) | (y > top)).any(axis=0)
        count += int(np.sum(outside & one.shown & one.points.used & ~one.trusted))
    return {f"{count} not trusted, beyond the axes": {"linewidth": 0}} if count else {}


def _sizes(points: ModulusPoints) -> Floats:
    modulus = points.modulus
    return np.maximum(np.abs([modulus.real, modulus.imag]), _LEAST_PART * np.abs(modulus))


def _draw_moduli(ax: Axes, theme: Theme, one: _Curve) -> Entries:
    points, omega = one.points, one.points.sweep.omega
    marks: Entries = {}
    for (part, primes, _, marker), size in zip(theme.parts, _sizes(points), strict=True):
        too_small = np.abs(part(points.modulus)) < size
        y, drawn = np.where(too_small, np.nan, part(points.modulus)), one.shown & points.used
        face = "none" if points.key == "linear" and part is np.imag else one.colour
        one.plot(ax, omega, size, one.shape or marker, y > 0, markerfacecolor=face)
        if points.key == "linear":
            one.plot(ax, omega, size, "v", y < 0, markerfacecolor=face)
        else:
            one.plot(ax, omega, size, marker, y < 0, markerfacecolor="none")
        one.plot(ax, omega, size, DOWN, too_small, size=8, markeredgewidth=0)
        if (drawn & (y < 0)).any():
            marks |= NEGATIVE_TRIANGLE if points.key == "linear" else NEGATIVE
        if (drawn & too_small).any():
            marks |= OFF_SCALE
        marks |= one.annotate(ax, omega, size, partial(points.describe_part, primes))
    return marks


def _describe(points: ModulusPoints, words: str, values: Floats, index: int) -> str:
    return points.describe(index, words.format(number(values[index])))


def _legend(named: list[_Curve], marks: Entries) -> Entries:
    """Put the names of the sweeps first, with the count of those that have none after them."""
    names: Entries = {}
    for one in named:
        name = one.points.sweep.name
        while name in names or name in marks:  # the legend tells its entries apart by their labels
            name += " "
        names[name] = {"color": one.colour} | ({"marker": one.shape} if one.shape else {"linewidth": 4})
    return names | {label: style for label, style in marks.items() if style.get("color") == _GREY} | marks
