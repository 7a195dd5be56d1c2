"""The Models view: the one-parameter constitutive models, drawn over the measured G33."""

import numpy as np
from matplotlib.axes import Axes

from napari_smel.core.analyses.model_fits import ModelFit, why_no_models
from napari_smel.core.errors import SmelError
from napari_smel.plots.display import Scene
from napari_smel.plots.fits import draw_data
from napari_smel.plots.maos import grid_over, report_on_g33
from napari_smel.plots.points import ModulusPoints
from napari_smel.plots.style import Entries, Theme, curve

_DASHES = ("-", "--", ":", "-.")  # in the order of merit
_PALE = 0.45  # the opacity of a curve where it is negative


def draw_models(ax: Axes, theme: Theme, scene: Scene) -> Entries:
    """Draw the size of both parts of each model over the frequencies that it was fitted to.

    A model that fits has a bold line. The best model is solid, whether or not it fits. A curve is pale
    where it is negative.
    """
    report = report_on_g33(scene)
    if not report.models:
        raise SmelError(why_no_models(report))
    points = ModulusPoints(report.sweep, "g33", report.g33, scene.display)
    marks = draw_data(ax, theme, points)
    entries: Entries = {}
    for rank, model in enumerate(report.models):
        omega = grid_over(report.sweep.omega[model.used])
        width, dashes = 1.7 if model.fits else 0.9, _DASHES[rank % len(_DASHES)]
        for part, _, colour, _ in theme.parts:
            y = part(model.g33(omega))
            curve(ax, omega, np.where(y > 0, y, np.nan), colour, width, linestyle=dashes)
            if (y < 0).any():
                curve(ax, omega, np.where(y < 0, -y, np.nan), colour, width, linestyle=dashes, alpha=_PALE)
                marks["negative curve"] = {"alpha": _PALE}
        entries[_label(model)] = {"linestyle": dashes, "linewidth": width}
    return entries | marks | points.hatch_untrusted(ax, theme)


def _label(model: ModelFit) -> str:
    """Say first whether the model fits, since a long label loses its end."""
    places = max(-int(np.floor(np.log10(model.error / 3))), 0)  # as far as the error's first digits
    value = f"{model.symbol} = {model.value:.{places}f} ± {model.error:.{places}f}".replace("-", "−")
    return f"{model.label} {'fits' if model.fits else 'does not fit'}: {value}"
