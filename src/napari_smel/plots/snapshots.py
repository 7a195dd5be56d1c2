"""Small PNG pictures of many scenes, for a web page."""

from io import BytesIO

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from napari_smel.plots.display import Scene
from napari_smel.plots.panels import Panels
from napari_smel.plots.style import Theme
from napari_smel.plots.views import View

_INCHES = (7.0, 3.5)
_DPI = 160  # enough for a laser printer
_COLOURS = 128


class Snapshots:
    """Draws every picture on the same figure, which halves the time and keeps the memory constant."""

    def __init__(self) -> None:
        self._canvas = FigureCanvasAgg(Figure(figsize=_INCHES, dpi=_DPI))
        self._panels = Panels(self._canvas.figure, Theme())

    def png(self, view: View, scene: Scene) -> bytes:
        """Return the content of a PNG file. A palette makes it a third of the size of full colour."""
        self._panels.draw(view, scene)
        for ax in self._panels.shown[1:]:
            ax.set_visible(ax.axison)  # a side panel that holds only a message is left out
        self._panels.arrange()
        self._canvas.draw()
        picture = Image.fromarray(np.asarray(self._canvas.buffer_rgba())).convert("RGB")
        picture = picture.quantize(_COLOURS, Image.Quantize.FASTOCTREE)
        palette = np.reshape(picture.getpalette() or [], (-1, 3))
        palette[palette.sum(axis=1).argmax()] = 255  # averaging leaves the white background slightly grey
        picture.putpalette(palette.ravel().tolist())
        buffer = BytesIO()
        picture.save(buffer, "png")
        return buffer.getvalue()
