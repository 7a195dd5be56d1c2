"""The shift factors of a master curve against temperature, with the laws that were fitted to them."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import AutoLocator

from napari_smel.core.analyses.master.result import MasterCurve
from napari_smel.core.data.arrays import Floats
from napari_smel.plots.style import Entries, Theme, curve, dots, number, pickable, prepare, vertical_lines
from napari_smel.plots.temperature import TEMPERATURE

NOT_FIXED, SUSPECT = "shift not fixed by the data", "suspect"
_MARGIN = 0.08  # of the range of an axis
_LEAST_MARGIN = 0.02


def draw_log_a(ax: Axes, theme: Theme, master: MasterCurve) -> Entries:
    """Draw log₁₀ aT with its standard errors, and both laws over the range of the shifts that are known."""
    entries = _draw_factors(ax, theme, master, "log₁₀ aT", master.log_a, master.log_a_error)
    fitted = master.temperature[master.known & ~master.is_suspect]
    laws = (("WLF", master.wlf, theme.storage, "-"), ("Arrhenius", master.arrhenius, theme.loss, "--"))
    for name, law, colour, dashes in laws:
        if law and fitted.size:
            grid = np.linspace(fitted.min(), fitted.max(), 100)
            curve(ax, grid, law(grid), colour, linestyle=dashes, label=name)
            entries[name if law.fits else f"{name} (does not fit)"] = {"color": colour, "linestyle": dashes}
    return entries


def draw_b(ax: Axes, theme: Theme, master: MasterCurve) -> Entries:
    """Draw bT with its standard errors."""
    curve(ax, np.arange(2.0), np.ones(2), theme.faint, linewidth=0.6, transform=ax.get_yaxis_transform())
    return _draw_factors(ax, theme, master, "bT", master.b, master.b_error)


def _draw_factors(
    ax: Axes, theme: Theme, master: MasterCurve, symbol: str, values: Floats, errors: Floats
) -> Entries:
    """An error bar that is longer than the axis, or infinite, runs off it."""
    temperature, known, suspect = master.temperature, master.known, master.is_suspect
    prepare(ax, theme, TEMPERATURE, symbol, log_x=False, log_y=False)
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(AutoLocator())
    ax.set_xlim(_limits(temperature))
    shown = np.where(known & np.isfinite(errors), errors, 0)
    low, high = _limits(np.concatenate([values - shown, values + shown]))
    ax.set_ylim(low, high)
    reach = np.minimum(errors, 100 * (high - low))
    entries: Entries = {}
    kinds = (("± 1 standard error", known, theme.ink, theme.ink), (NOT_FIXED, ~known, theme.faint, "none"))
    for label, chosen, colour, face in kinds:
        if chosen.any():
            x, y = temperature[chosen], values[chosen]
            vertical_lines(ax, x, y - reach[chosen], y + reach[chosen], colour)
            dots(ax, x, y, "o", colour, 4, markerfacecolor=face, zorder=3, label=label)
            entries[label] = {"marker": "o", "color": colour, "markerfacecolor": face}
    if suspect.any():
        x, y = temperature[suspect], values[suspect]
        dots(ax, x, y, "D", theme.alert, 9, markerfacecolor="none", label=SUSPECT)
        entries[SUSPECT] = {"marker": "D", "color": theme.alert, "markerfacecolor": "none"}
    pickable(ax, temperature, values, partial(_describe, master, symbol, values, errors))
    return entries


def _limits(values: Floats) -> tuple[float, float]:
    margin = max(_MARGIN * float(np.ptp(values)), _LEAST_MARGIN)
    return values.min() - margin, values.max() + margin


def _describe(master: MasterCurve, symbol: str, values: Floats, errors: Floats, index: int) -> str:
    error = f" ± {errors[index]:.2g}" if master.known[index] else f", {NOT_FIXED}"
    return f"{isotherm_in_words(master, index)}: {symbol} = {number(values[index], 4)}{error}"


def isotherm_in_words(master: MasterCurve, index: int) -> str:
    """Name an isotherm by its sweep and its temperature."""
    return f"{master.shifted[index].name}, {number(master.temperature[index], 4)} °C"
