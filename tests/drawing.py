"""Drawing a view, and finding what is in it."""

import numpy as np
from matplotlib.figure import Figure

from napari_smel import validate
from napari_smel.plots.display import Scene
from napari_smel.plots.panels import Panels
from napari_smel.plots.style import Theme
from napari_smel.plots.views import find_view


def drawn(sweep, view, linear=None, quantity="", **how):
    panels = Panels(Figure(), Theme())
    panels.draw(find_view(view, quantity), Scene(sweep, report := validate(sweep, linear=linear), **how))
    return panels, report


def symbols(ax, marker, *, filled=True):
    """The x and the y of all such symbols."""
    found = [
        x for x in ax.lines if x.get_marker() == marker and (x.get_markerfacecolor() != "none") == filled
    ]
    return np.concatenate([line.get_xydata() for line in found]).T


def labels(panels):
    return [text.get_text() for text in panels.main.get_legend().get_texts()]


def export(title):
    """The row of the Export menu whose title starts with these words."""
    from napari_smel.plugin.dock.export_menu import EXPORTS  # it needs Qt

    (found,) = (row for row in EXPORTS if row.title.startswith(title))
    return found
