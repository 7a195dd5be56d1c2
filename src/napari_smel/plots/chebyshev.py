"""The Chebyshev view: the MAOS moduli as [e3], [v3], [e1] and [v1], and where each changes sign."""

import numpy as np
from matplotlib.axes import Axes

from napari_smel.core.analyses.chebyshev import Coefficient
from napari_smel.core.errors import SmelError
from napari_smel.plots.display import OMEGA, Scene
from napari_smel.plots.fits import draw_errors, draw_signed
from napari_smel.plots.maos import report_on_g33
from napari_smel.plots.points import ModulusPoints
from napari_smel.plots.style import SUBSCRIPTS, Entries, Theme, number, prepare, span

_SIGN_CHANGE = {"linestyle": "--", "linewidth": 0.8}
_DECADES = 1e-9  # of the largest value, below which a value would stretch the axis


def draw_chebyshev(ax: Axes, theme: Theme, scene: Scene, **side_panels: Axes) -> Entries:
    """Draw [e3] on the main axes, and each other coefficient on the side panel of its name."""
    report = report_on_g33(scene)
    if not report.chebyshev:
        raise SmelError("There are no Chebyshev coefficients, since no MAOS modulus has usable points.")
    entries: Entries = {"positive": {"marker": "o"}}
    for name, panel in {"e3": ax, **side_panels}.items():
        if coefficient := report.chebyshev.get(name):
            key, result = ("g33", report.g33) if name.endswith("3") else ("g31", None)
            points = ModulusPoints(report.sweep, key, result, scene.display)
            colour = theme.storage if name.startswith("e") else theme.loss
            entries |= _draw_coefficient(panel, theme, points, coefficient, colour)
    return entries


def _draw_coefficient(
    ax: Axes, theme: Theme, points: ModulusPoints, coefficient: Coefficient, colour: str
) -> Entries:
    omega, values, symbol = points.sweep.omega, coefficient.values, coefficient.symbol.translate(SUBSCRIPTS)
    size = np.abs(values)
    prepare(ax, theme, OMEGA, f"|{symbol}| ({coefficient.unit})")
    ax.set_xlim(span(omega, pad=1.25))
    ax.set_ylim(span(size[size > _DECADES * np.nanmax(size, initial=0)], pad=2))

    def describe(index: int) -> str:
        return points.describe(index, f"{symbol} = {number(values[index])} {coefficient.unit}")

    entries = draw_signed(ax, theme, points, values, "o", colour, describe)
    entries |= draw_errors(ax, omega, size, coefficient.error, colour)
    for crossing in coefficient.sign_changes:
        ax.axvline(crossing, color=theme.ink, linestyle="--", linewidth=0.8)
        entries["change of sign"] = _SIGN_CHANGE
    return entries | points.hatch_untrusted(ax, theme)
