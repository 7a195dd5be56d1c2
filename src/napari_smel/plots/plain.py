"""The plain view of a fit, for a paper: the data and the causal fit, and nothing of SMEL's."""

from matplotlib.axes import Axes

from napari_smel.core.data.caveats import frequencies_with
from napari_smel.plots.display import Scene
from napari_smel.plots.fits import CAUSAL, axis_limits, draw_curve, draw_data
from napari_smel.plots.linear import linear_points
from napari_smel.plots.points import ModulusPoints
from napari_smel.plots.style import Entries, Theme


def draw_plain_fit(ax: Axes, theme: Theme, scene: Scene) -> Entries:
    """Draw G33, or else G*, with its causal fit. The trusted points set the limits of the moduli.

    The frequency axis holds every point that is in use, so that an untrusted range is seen to be there.
    """
    if frequencies_with(scene.sweep, "g33"):
        points = ModulusPoints(scene.sweep, "g33", scene.report.g33 if scene.report else None, scene.display)
    else:
        points = linear_points(scene)
    limits = axis_limits(points, points.used, points.trusted)
    entries = draw_data(ax, theme, points, limits=limits)
    if not points.result:
        return entries
    omega = points.result.fine_grid()
    fitted = points.result.fit(omega)[0]
    entries["causal fit"] = CAUSAL
    for part, _, colour, _ in theme.parts:
        entries |= draw_curve(ax, omega, part(fitted), colour, CAUSAL)
    return entries | points.hatch_untrusted(ax, theme)
