"""Plots for scripts and notebooks, which draw on the user's own Axes and leave what is already there."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from napari_smel.core.data.arrays import Floats, Mask
from napari_smel.core.data.sweep import SYMBOLS, Sweep
from napari_smel.core.errors import SmelError
from napari_smel.core.report.report import Report
from napari_smel.plots.display import OMEGA, Scene
from napari_smel.plots.settings import own_settings
from napari_smel.plots.style import SUBSCRIPTS, Theme, legend_handle
from napari_smel.plots.views import report_view

_PREFERRED = ("g33", "linear", "g31")  # the order in which a modulus is chosen


@own_settings()
def plot_sweep(sweep: Sweep, ax: Axes | None = None, *, modulus: str | None = None) -> Axes:
    """Plot the two parts of a modulus against frequency, on logarithmic axes.

    Each sweep takes the next colour of the axes, so that several can share them. The storage part has
    circles and the loss part squares. For G*, G′ is filled and G″ open, and a negative value is a triangle.
    The MAOS moduli often change sign, so there a positive value is filled and a negative one open.
    Excluded points are crosses. A value of zero has no place on these axes, and is counted in the legend.

    Parameters
    ----------
    sweep : Sweep
        The data to plot.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new pyplot figure is made.
    modulus : {"g33", "linear", "g31"}, optional
        The modulus to plot. By default, it is the first of these that has values.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.
    """
    key = _chosen_modulus(sweep, modulus)
    ax = ax or _new_axes()
    symbol, values = SYMBOLS[key].translate(SUBSCRIPTS), sweep.moduli[key]
    errors = getattr(sweep, f"{key}_error")
    name = sweep.name.replace("$", r"\$")  # or matplotlib would read it as a formula
    colour = None

    def plot(y: Floats, chosen: Mask, label: str, **style: Any) -> None:
        nonlocal colour
        if chosen.any():
            label = f"{label}, {name}" if name else label
            (line,) = ax.plot(sweep.omega[chosen], np.abs(y[chosen]), ls="", c=colour, label=label, **style)
            colour = line.get_color()

    for part, primes, _, marker in Theme().parts:
        y, label, used = part(values), symbol + primes, ~sweep.excluded
        if key == "linear":
            face = "full" if part is np.real else "none"
            plot(y, used & (y > 0), label, marker=marker, fillstyle=face)
            plot(y, used & (y < 0), f"{label} < 0", marker="v", fillstyle=face)
        else:
            plot(y, used & (y > 0), label, marker=marker)
            plot(y, used & (y < 0), f"{label} < 0", marker=marker, fillstyle="none")
        plot(y, ~used & (np.abs(y) > 0), f"{label} excluded", marker="x")
        plot(y * np.nan, y == 0, f"{label} = 0 at {np.sum(y == 0)} of {y.size} points")
        if errors is not None:
            shown = used & (np.abs(y) > 0)
            ax.errorbar(sweep.omega[shown], np.abs(y[shown]), part(errors)[shown], fmt="none", ecolor=colour)
    ax.set(xscale="log", yscale="log", xlabel=OMEGA, ylabel=f"|{symbol}′|, |{symbol}″| (Pa)")
    ax.legend(fontsize="small")
    return ax


@own_settings()
def plot_report(report: Report, view: str = "fit", ax: Axes | None = None) -> Axes:
    """Plot the main panel of one view of a report, without its residuals and modes.

    Parameters
    ----------
    report : Report
        The results to plot.
    view : str
        Any value of `smel check --figure-view`, such as "fit", "q0" or "tan-delta".
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new pyplot figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    SmelError
        If there is no such view, or the report lacks what it shows.
    """
    chosen, theme = report_view(view), Theme()
    ax = ax or _new_axes()
    entries = chosen.draw(ax, theme, Scene(report.sweep, report))
    handles = [legend_handle(theme, style) for style in entries.values()]
    ax.legend(handles, list(entries), fontsize="x-small", ncols=2)
    return ax


def _chosen_modulus(sweep: Sweep, wanted: str | None) -> str:
    """Return the key of the modulus to plot. One part is enough, since the other may not be measured."""
    moduli = sweep.moduli
    keys = [key for key in _PREFERRED if key in moduli]
    keys = [key for key in keys if np.isfinite([moduli[key].real, moduli[key].imag]).any()]
    if not keys:
        raise SmelError("This sweep has no values of any modulus, so there is nothing to plot.")
    if wanted is not None and wanted not in keys:
        raise SmelError(f"This sweep has no modulus {wanted!r}. Choose one of {', '.join(keys)}.")
    return wanted or keys[0]


def _new_axes() -> Axes:
    from matplotlib import pyplot  # it chooses a backend, which users of their own Axes may not want

    return pyplot.subplots(layout="constrained")[1]
