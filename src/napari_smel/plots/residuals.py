"""The panel of residuals: the data minus the causal fit."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes

from napari_smel.core.data.arrays import Floats
from napari_smel.plots.display import OMEGA
from napari_smel.plots.fits import OFF_SCALE
from napari_smel.plots.points import ModulusPoints, residual_label
from napari_smel.plots.style import DOWN, FONT, UP, Entries, Theme, curve, dots, pickable, prepare

_EDGE = 0.1  # of the axis, between an arrow and its end
_LABEL_WIDTH = 0.2  # of the axis, which must be free of arrows beside the labelled one
_LEAST_REACH = 0.5  # percent


def draw_residuals(
    ax: Axes, theme: Theme, points: ModulusPoints, limits: tuple[float, float] | None
) -> Entries:
    """Draw the residuals over a grey band, in which about 95% of sound points lie.

    A residual that is off the scale is an arrow at the edge. `limits` are those of the y axis if the user
    has zoomed it.
    """
    assert points.result
    prepare(ax, theme, OMEGA, "residual (%)", log_y=False)
    omega, grid = points.sweep.omega, points.result.fine_grid()
    band = 100 * np.sqrt(2) * points.result.noise_at(grid)[1]
    usual = points.residual[points.used & ~points.outlying & ~points.untrusted]
    reach = 1.5 * max(np.abs(usual).max(initial=0), np.median(band), _LEAST_REACH)
    ax.set_ylim(-reach, reach)
    low, high = limits or (-reach, reach)
    points.hatch_untrusted(ax, theme)
    entries: Entries = {"noise band": {"facecolor": theme.faint, "alpha": 0.3, "linewidth": 0}}
    ax.fill_between(grid, -band, band, **entries["noise band"])
    curve(ax, np.arange(2.0), np.zeros(2), theme.faint, linewidth=0.6, transform=ax.get_yaxis_transform())
    bottom, top = low + _EDGE * (high - low), high - _EDGE * (high - low)
    for part, primes, colour, marker in theme.parts:
        y = part(points.residual)
        shown = np.select([y < low, y > high], [bottom, top], y)
        inside = points.used & (shown == y)
        face = "none" if points.key == "linear" and part is np.imag else colour
        dots(ax, omega[inside], y[inside], marker, colour, 3, markerfacecolor=face)
        points.mark(ax, theme, omega, np.where(shown == y, y, np.nan), size=7)
        for arrow, beyond in ((DOWN, y < low), (UP, y > high)):
            for among, ink in ((points.used, colour), (points.excluded, theme.faint)):
                dots(ax, omega[beyond & among], shown[beyond & among], arrow, ink, 9, markeredgewidth=0)
        pickable(ax, omega, shown, partial(points.describe_part, primes))
        if ((y < low) | (y > high)).any():
            entries |= OFF_SCALE
    both, twice = np.concatenate([points.residual.real, points.residual.imag]), np.tile(omega, 2)
    for beyond, edge in ((both < low, bottom), (both > high, top)):
        if beyond.any():
            _label_farthest(ax, theme, twice[beyond], both[beyond], edge)
    return entries


def _label_farthest(ax: Axes, theme: Theme, omega: Floats, residual: Floats, edge: float) -> None:
    """Write the largest residual beside its arrow, unless other arrows are in the way."""
    farthest = np.abs(residual).argmax()
    left, right = np.log(ax.get_xlim())
    place = (np.log(omega) - left) / (right - left)
    side = 1 if place[farthest] < 0.5 else -1
    ahead = side * (place - place[farthest])
    if not ((ahead > 0) & (ahead < _LABEL_WIDTH)).any():
        ax.annotate(
            residual_label(residual[farthest]),
            (omega[farthest], edge),
            (5 * side, 0),
            textcoords="offset points",
            ha="left" if side > 0 else "right",
            va="center",
            color=theme.ink,
            fontsize=FONT - 1.5,
        )
