"""Drawing a view, and finding what is in it."""

import numpy as np
from matplotlib.figure import Figure

from napari_smel import validate
from napari_smel.plots.style import Theme
from napari_smel.plots.views import Panels, Scene


def drawn(sweep, view, linear=None, **how):
    panels = Panels(Figure(), Theme())
    panels.draw(view, Scene(sweep, report := validate(sweep, linear=linear), **how))
    return panels, report


def symbols(ax, marker, *, filled=True):
    """The x and the y of all such symbols."""
    found = [
        x for x in ax.lines if x.get_marker() == marker and (x.get_markerfacecolor() != "none") == filled
    ]
    return np.concatenate([line.get_xydata() for line in found]).T


def labels(panels):
    return [text.get_text() for text in panels.main.get_legend().get_texts()]
