"""The isotherms of a master curve on common axes, coloured by temperature.

Each function draws on the Axes given, and returns the entries of its legend. Only trusted points set the
limits of the axes. The others are faint.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_hex, to_rgb
from matplotlib.ticker import MaxNLocator

from napari_smel.core.analyses.master.result import MasterCurve
from napari_smel.core.data.arrays import Complexes, Floats, Indices, Mask
from napari_smel.core.errors import SmelError
from napari_smel.plots.display import OMEGA
from napari_smel.plots.fits import OFF_SCALE
from napari_smel.plots.shifts import NOT_FIXED, SUSPECT, isotherm_in_words
from napari_smel.plots.style import DOWN, UP, Entries, Theme, curve, dots, number, pickable, prepare, span
from napari_smel.plots.temperature import TemperatureScale

REDUCED_OMEGA = f"aT {OMEGA}"
_FAINT = 0.25  # the opacity of a point that is not trusted
_LEAST_PART = 1e-5  # of the modulus; a smaller part does not stretch the axis
_LEAST_REACH = 0.5  # percent
_PAD = 4  # degrees
_TINT = 0.25  # of a colour, on the background; opacity would add up where isotherms overlap
_RED = "#ff2020"  # for a suspect; no temperature has this colour


@dataclass(frozen=True)
class _Points:
    """The shifted points of all isotherms that have one modulus. `isotherm` is the index of each one's."""

    master: MasterCurve
    scale: TemperatureScale
    omega: Floats
    modulus: Complexes
    trusted: Mask
    isotherm: Indices

    @classmethod
    def of(cls, master: MasterCurve, key: str, theme: Theme) -> "_Points":
        having = {index: sweep for index, sweep in enumerate(master.shifted) if key in sweep.moduli}
        return cls(
            master,
            TemperatureScale(master.temperature.min(), master.temperature.max(), theme),
            np.concatenate([sweep.omega for sweep in having.values()]),
            np.concatenate([sweep.moduli[key] for sweep in having.values()]),
            np.concatenate([sweep.usable(key) for sweep in having.values()]),
            np.concatenate([np.full(sweep.omega.size, index) for index, sweep in having.items()]),
        )

    def scatter(
        self, ax: Axes, x: Floats, y: Floats, marker: str, *, filled: bool, label: str, size: float = 14
    ) -> None:
        """Draw a symbol at each finite point, in the colour of its temperature."""
        colours = self.scale.colours(self.master.temperature[self.isotherm])
        colours[~self.trusted, 3] = _FAINT
        shown = np.isfinite(x) & np.isfinite(y)
        if shown.any():
            edges = colours[shown].tolist()
            faces = edges if filled else "none"
            ax.scatter(
                x[shown],
                y[shown],
                size,
                marker=marker,
                facecolors=faces,
                edgecolors=edges,
                lw=0.7,
                label=label,
            )

    def mark(self, ax: Axes, x: Floats, y: Floats) -> Entries:
        """Underlay each isotherm that is suspect, or whose shift is not known, with a broad line."""
        theme, entries = self.scale.theme, {}
        kinds = ((NOT_FIXED, ~self.master.known, theme.faint), (SUSPECT, self.master.is_suspect, _RED))
        for label, marked, colour in kinds:
            pale = to_hex(_TINT * np.array(to_rgb(colour)) + (1 - _TINT) * np.array(to_rgb(theme.background)))
            for index in np.flatnonzero(marked):
                own = self.trusted & (self.isotherm == index) & np.isfinite(y)
                curve(ax, x[own], y[own], pale, 9, zorder=0.5, solid_capstyle="round")
                entries[label] = {"color": pale, "linewidth": 6}
        faint = (~self.trusted & ~np.isnan(self.modulus)).any()
        return entries | ({"not trusted": {"marker": "o", "alpha": _FAINT}} if faint else {})

    def describe(self, symbol: str, values: Floats, unit: str, index: int) -> str:
        """Name the isotherm of a point, and give its value."""
        words = f"{isotherm_in_words(self.master, self.isotherm[index])}: {symbol} = {number(values[index])}"
        return f"{words}{unit}{'' if self.trusted[index] else ', not trusted'}"


def draw_moduli(ax: Axes, theme: Theme, master: MasterCurve) -> Entries:
    """Draw the master curve, with G′ filled and G″ open. A negative value is a triangle."""
    points = _Points.of(master, "linear", theme)
    entries: Entries = {}
    _prepare_moduli(ax, theme, points, "G′/bT, G″/bT (Pa)")
    for part, primes, _, marker in theme.parts:
        y, filled, label = part(points.modulus), part is np.real, f"G{primes}"
        entries[label] = {"marker": marker, "markerfacecolor": theme.ink if filled else "none"}
        points.scatter(ax, points.omega, np.where(y > 0, y, np.nan), marker, filled=filled, label=label)
        if (y < 0).any():
            points.scatter(
                ax, points.omega, np.where(y < 0, -y, np.nan), "v", filled=filled, label="negative"
            )
            entries["negative"] = {"marker": "v"}
        entries |= _annotate(ax, points, label, y)
    return {label: entries[label] for label in ("G′", "G″", *entries)}


def draw_g33(ax: Axes, theme: Theme, master: MasterCurve) -> Entries:
    """Draw the master G33. Its parts change sign, so a positive value is filled and a negative one open."""
    if not any("g33" in sweep.moduli for sweep in master.shifted):
        raise SmelError("None of these isotherms has G33′ and G33″.")
    points = _Points.of(master, "g33", theme)
    entries: Entries = {}
    _prepare_moduli(ax, theme, points, "|G₃₃′|/bT, |G₃₃″|/bT (Pa)")
    for part, primes, _, marker in theme.parts:
        y, label = part(points.modulus), f"G₃₃{primes}"
        entries[label] = {"marker": marker}
        points.scatter(ax, points.omega, np.where(y > 0, y, np.nan), marker, filled=True, label=label)
        if (y < 0).any():
            negative = np.where(y < 0, -y, np.nan)
            points.scatter(ax, points.omega, negative, marker, filled=False, label=f"{label} < 0")
            entries["negative"] = {"marker": "o", "markerfacecolor": "none"}
        entries |= _annotate(ax, points, label, y)
    return {label: entries[label] for label in ("G₃₃′", "G₃₃″", *entries)}


def _prepare_moduli(ax: Axes, theme: Theme, points: _Points, ylabel: str) -> None:
    prepare(ax, theme, REDUCED_OMEGA, ylabel)
    modulus = points.modulus[points.trusted]
    parts = np.abs([modulus.real, modulus.imag])
    ax.set_xlim(span(points.omega[points.trusted], pad=1.6))
    ax.set_ylim(span(parts[parts > _LEAST_PART * np.abs(modulus)], pad=1.8))
    points.scale.draw_bar(ax)


def _annotate(ax: Axes, points: _Points, symbol: str, y: Floats) -> Entries:
    size = np.where(y == 0, np.nan, np.abs(y))
    pickable(ax, points.omega, size, partial(points.describe, f"{symbol}/bT", y, " Pa"))
    return points.mark(ax, points.omega, size)


def draw_residuals(ax: Axes, theme: Theme, master: MasterCurve) -> Entries:
    """Draw how far the trusted points lie from the common causal curve, in percent of |G*|."""
    points = _Points.of(master, "linear", theme)
    residual = 100 * np.concatenate([master.residuals[index] for index in np.unique(points.isotherm)])
    prepare(ax, theme, REDUCED_OMEGA, "residual (%)", log_y=False)
    ax.set_xlim(span(points.omega[points.trusted], pad=1.6))
    sizes = np.abs([residual.real, residual.imag])
    reach = max(min(1.15 * np.nanmax(sizes), 3 * np.nanpercentile(sizes, 98)), _LEAST_REACH)
    ax.set_ylim(-reach, reach)
    curve(ax, np.arange(2.0), np.zeros(2), theme.faint, linewidth=0.6, transform=ax.get_yaxis_transform())
    entries: Entries = {}
    for part, primes, _, marker in theme.parts:
        y = part(residual)
        points.scatter(ax, points.omega, y, marker, filled=part is np.real, label=f"G{primes}", size=7)
        shown = np.where(np.abs(y) > reach, 0.9 * reach * np.sign(y), y)
        for arrow, beyond in ((UP, y > reach), (DOWN, y < -reach)):
            dots(ax, points.omega[beyond], shown[beyond], arrow, theme.ink, 8, markeredgewidth=0)
            entries |= OFF_SCALE if beyond.any() else {}
        pickable(ax, points.omega, shown, partial(points.describe, f"residual of G{primes}", y, "%"))
    return entries


def draw_van_gurp_palmen(ax: Axes, theme: Theme, master: MasterCurve) -> Entries:
    """Draw the phase angle against |G*| as measured. No shift enters, so a step between isotherms is bT."""
    points = _Points.of(master, "linear", theme)
    size = np.abs(points.modulus) * master.b[points.isotherm]
    size[size == 0] = np.nan
    delta = np.degrees(np.angle(points.modulus))
    prepare(ax, theme, "|G*| as measured (Pa)", "phase angle δ (°)", log_y=False)
    ax.set_xlim(span(size[points.trusted], pad=1.25))
    ax.set_ylim(delta[points.trusted].min() - _PAD, delta[points.trusted].max() + _PAD)
    ax.yaxis.set_major_locator(MaxNLocator(7, steps=[1, 1.5, 3, 5, 10]))
    points.scale.draw_bar(ax)
    points.scatter(ax, size, delta, "o", filled=True, label="measured")
    pickable(ax, size, delta, partial(points.describe, "δ", delta, "°"))
    return {"measured": {"marker": "o"}, **points.mark(ax, size, delta)}
