"""The embedded plot: drawing, zooming, and turning clicks into points of the sweep."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import MouseButton
from matplotlib.backends.backend_qtagg import FigureCanvasQTAgg, NavigationToolbar2QT
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from qtpy.QtWidgets import QSizePolicy

from napari_smel.core.arrays import Indices
from napari_smel.plots.style import ROWS, Theme, dots
from napari_smel.plots.views import Panels, Scene

_REACH = 10  # pixels from a point within which a click means it


class Plot:
    """`on_click` gets the index of a point, and whether to toggle its exclusion or only select it."""

    def __init__(self, theme: Theme, on_click: Callable[[int, bool], None]) -> None:
        self.canvas = FigureCanvasQTAgg(Figure(figsize=(5.2, 3)))
        self.canvas.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.canvas.setMinimumSize(440, 250)
        # The toolbar does the zooming and panning, but its icons vanish on napari's dark theme.
        self.tools = NavigationToolbar2QT(self.canvas, self.canvas)
        self.tools.hide()
        self.panels, self._on_click = Panels(self.canvas.figure, theme), on_click
        self._subject: object = None
        self._home: dict[Axes, Any] = {}
        self._pickable = False
        self._unrendered: list[Artist] = []
        self.canvas.mpl_connect("draw_event", lambda _: self._unrendered.clear())
        self.canvas.mpl_connect("resize_event", lambda _: self.panels.arrange())
        self.canvas.mpl_connect("button_press_event", self._pressed)

    def set_theme(self, theme: Theme) -> None:
        """Takes effect with the next `draw`."""
        self.panels, self._home, self._unrendered = Panels(self.canvas.figure, theme), {}, []

    def set_mode(self, mode: str) -> None:
        """What the mouse does: "Zoom", "Pan", or anything else for clicks on points."""
        active = self.tools.mode.name.capitalize()
        for name, toggle in (("Zoom", self.tools.zoom), ("Pan", self.tools.pan)):
            if mode != active and (mode == name or (active == name and mode not in ("Zoom", "Pan"))):
                toggle()

    def draw(self, view: str, scene: Scene | None, subject: object, selected: Indices) -> None:
        """Build the figure, for `render_more`. A zoom is kept while `subject` stays the same."""
        zoomed = {
            ax: ax.axis() for ax, home in self._home.items() if ax.axis() != home and subject == self._subject
        }
        self.panels.draw(view, scene)
        self._subject, self._home = subject, {ax: ax.axis() for ax in self.canvas.figure.axes}
        for ax, limits in zoomed.items():
            ax.axis(limits)
        self._pickable = bool(scene) and not (
            view == "Linear" and scene and scene.report and scene.report.paired
        )
        self._ring(selected)
        figure = self.canvas.figure
        self._unrendered = [figure.patch, *(ax for ax in figure.axes if ax.get_visible())]

    def render_more(self) -> bool:
        """Render the next panel, and show them all after the last. Returns whether any is left."""
        self.canvas.get_renderer()
        if self._unrendered:
            self.canvas.figure.draw_artist(self._unrendered.pop(0))
        if not self._unrendered:
            self.canvas.update()
        return bool(self._unrendered)

    def go_home(self) -> None:
        """Undo all zooming and panning."""
        for ax, limits in self._home.items():
            ax.axis(limits)
        self.canvas.draw_idle()

    def _ring(self, points: Indices) -> None:
        for ax in self.canvas.figure.axes:
            for line in list(self._points(ax)):
                x, y = np.asarray(line.get_xydata())[points].T
                dots(ax, x, y, "o", self.panels.theme.ink, 10, markerfacecolor="none")

    def _points(self, ax: Axes) -> Iterator[Line2D]:
        return (line for line in ax.lines if line.get_gid() == ROWS and self._pickable and ax.get_visible())

    def _pressed(self, event: Any) -> None:
        if self.tools.mode or not event.inaxes or event.dblclick:
            return
        ax = event.inaxes
        gaps = [
            np.hypot(*(ax.transData.transform(line.get_xydata()) - (event.x, event.y)).T)
            for line in self._points(ax)
        ]
        nearest = np.nan_to_num(gaps or [[np.inf]], nan=np.inf).min(axis=0)
        if nearest.min() < _REACH * self.canvas.device_pixel_ratio:
            self._on_click(int(nearest.argmin()), event.button == MouseButton.LEFT and not event.modifiers)
