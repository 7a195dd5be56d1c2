"""The Bias view: the estimated share of G33 that is of higher order, against frequency."""

import numpy as np
from matplotlib.axes import Axes

from napari_smel.core.errors import SmelError
from napari_smel.core.verdict.bias import bias_limit
from napari_smel.plots.display import OMEGA, Scene
from napari_smel.plots.points import ModulusPoints
from napari_smel.plots.style import Entries, Theme, dots, number, pickable, prepare, span
from napari_smel.plots.views import NEEDS_AMPLITUDES


def draw_bias(ax: Axes, theme: Theme, scene: Scene) -> Entries:
    """Draw the estimate in percent, with the limit above which a point is not trusted."""
    report = scene.report
    if reason := NEEDS_AMPLITUDES.why_not(scene):
        raise SmelError(reason)
    if not report or report.g33_bias is None or np.isnan(report.g33_bias).all():
        raise SmelError("The estimate needs a G33 that can be tested, with its strain amplitudes, G′ and G″.")
    points = ModulusPoints(report.sweep, "g33", report.g33, scene.display)
    omega, bias = report.sweep.omega, 100 * report.g33_bias
    limit = 100 * bias_limit(report.settings.tolerance)
    prepare(ax, theme, OMEGA, "estimated amplitude bias of G₃₃* (%)")
    ax.set_xlim(span(omega, pad=1.25))
    ax.set_ylim(span(bias, np.array([limit / 3, limit * 2])))
    ax.axhline(limit, color=theme.ink, linestyle="--", linewidth=1)
    entries: Entries = {f"limit of {number(limit)}%": {"linestyle": "--"}}
    for label, chosen, marker, colour in (
        ("within the limit", bias <= limit, "o", theme.storage),
        ("amplitude too large", bias > limit, "^", theme.loss),
    ):
        if (chosen := chosen & points.used).any():
            dots(ax, omega[chosen], bias[chosen], marker, colour, 5.5)
            entries[label] = {"marker": marker, "color": colour}

    def describe(index: int) -> str:
        words = f"bias about {number(bias[index], 2)}%"
        if report.sweep.strain is not None:
            words = f"γ₀ = {number(report.sweep.strain[index])}, {words}"
        return points.describe(index, words)

    pickable(ax, omega, bias, describe)
    return entries | points.mark(ax, theme, omega, bias) | points.hatch_untrusted(ax, theme)
