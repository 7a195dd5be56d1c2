"""The Compare view: several sweeps on one pair of axes, each in its own colour."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes

from napari_smel.core.data.caveats import frequencies_with
from napari_smel.core.errors import SmelError
from napari_smel.plots.display import OMEGA, Scene
from napari_smel.plots.fits import NEGATIVE, OFF_SCALE
from napari_smel.plots.points import ModulusPoints
from napari_smel.plots.style import DOWN, Entries, Theme, dots, pickable, prepare, signed, span

_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#b8ad00")
_GREY = "#a0a0a0"
_LEAST_PART = 1e-4  # of the modulus; a smaller part is an arrow there, lest it stretch the axis without end
_FADED = 0.35  # the opacity of a point that is not trusted
_NAMES = {"g33": "G₃₃", "linear": "G"}


def draw_overlay(ax: Axes, theme: Theme, scene: Scene) -> Entries:
    """Overlay G33* if at least as many of the sweeps have it as have G*, and G* otherwise."""
    compared, display = scene.compared, scene.display
    having = {key: [pair for pair in compared if frequencies_with(pair[0], key)] for key in _NAMES}
    key = max(having, key=lambda key: len(having[key]))
    if not having[key]:
        raise SmelError("Tick sweeps in the table to overlay them.")
    series = [ModulusPoints(sweep, key, getattr(report, key, None), display) for sweep, report in having[key]]
    storage, loss = (series[0].symbol(primes) for primes in "′″")
    prepare(ax, theme, OMEGA, f"|{storage}|, |{loss}| (Pa)")
    ax.set_xlim(span(*(points.sweep.omega for points in series), pad=1.25))
    ax.set_ylim(span(*(_sizes(points) for points in series), pad=1.6))
    names: Entries = {}
    marks: Entries = {storage: {"marker": "o"}, loss: {"marker": "s"}}
    unnamed = series[len(_COLOURS) :]  # a colour used twice would give them another sweep's name
    for points in unnamed:
        marks |= _draw_series(ax, theme, points, _GREY)
    for points, colour in zip(series, _COLOURS, strict=False):
        marks |= _draw_series(ax, theme, points, colour)
        names[_unique(points.sweep.name, names | marks)] = {"color": colour, "linewidth": 4}
    if unnamed:
        names[f"and {len(unnamed)} more"] = {"color": _GREY, "linewidth": 4}
    if missing := len(compared) - len(series):
        marks[f"{missing} without {_NAMES[key]}* not shown"] = {"linewidth": 0}
    return names | marks


def _sizes(points: ModulusPoints) -> np.ndarray:
    modulus = points.modulus
    return np.maximum(np.abs([modulus.real, modulus.imag]), _LEAST_PART * np.abs(modulus))


def _draw_series(ax: Axes, theme: Theme, points: ModulusPoints, colour: str) -> Entries:
    omega = points.sweep.omega
    marks: Entries = {}
    for (part, primes, _, marker), size in zip(theme.parts, _sizes(points), strict=True):
        too_small = np.abs(part(points.modulus)) < size
        y = np.where(too_small, np.nan, part(points.modulus))
        signed(ax, omega, y, marker, colour, points.used & ~points.untrusted)
        for chosen, face in ((points.untrusted & (y > 0), colour), (points.untrusted & (y < 0), "none")):
            dots(ax, omega[chosen], size[chosen], marker, colour, markerfacecolor=face, alpha=_FADED)
        dots(ax, omega[points.excluded], size[points.excluded], "x", colour)
        pickable(ax, omega, size, partial(_describe, points, primes))
        if (y[points.used] < 0).any():
            marks |= NEGATIVE
        if (arrows := too_small & points.used).any():
            dots(ax, omega[arrows], size[arrows], DOWN, colour, 8, markeredgewidth=0)
            marks |= OFF_SCALE
    if points.untrusted.any():
        marks["not trusted"] = {"marker": "o", "alpha": _FADED}
    if points.excluded.any():
        marks["excluded"] = {"marker": "x"}
    return marks


def _describe(points: ModulusPoints, primes: str, index: int) -> str:
    return f"{points.sweep.name}: {points.describe_part(primes, index)}"


def _unique(name: str, taken: Entries) -> str:
    """Add spaces to a name until it is unique, since the legend tells its entries apart by their labels."""
    while name in taken:
        name += " "
    return name
