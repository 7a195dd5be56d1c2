"""The embedded plot: drawing, zooming, and turning the mouse's place into a point of the sweep."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import MouseButton
from matplotlib.backends.backend_qtagg import FigureCanvasQTAgg, NavigationToolbar2QT
from matplotlib.figure import Figure
from qtpy.QtCore import QTimer
from qtpy.QtWidgets import QSizePolicy

from napari_smel.core.data.arrays import Indices
from napari_smel.plots.display import Quantity
from napari_smel.plots.style import Rows, Theme, dots
from napari_smel.plots.views import COMPARE, Panels, Scene, Zoom
from napari_smel.plugin.dock.view_options import ViewOptions

_REACH = 10  # pixels from a point within which the mouse means it
_LEGEND_ROWS = 2  # kept free, so that a click which adds "excluded" does not move the points


class _Drawing(NamedTuple):
    view: str
    scene: Scene | None
    subject: object
    selected: Indices


class Plot:
    """`on_click` gets the index of a point, and whether to toggle its exclusion or only select it."""

    def __init__(self, theme: Theme, on_click: Callable[[int, bool], None]) -> None:
        self.canvas = FigureCanvasQTAgg(Figure(figsize=(5.2, 3)))
        self.canvas.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.canvas.setMinimumSize(440, 250)
        # The toolbar does the zooming and panning, but its icons vanish on napari's dark theme.
        self.tools = NavigationToolbar2QT(self.canvas, self.canvas, coordinates=False)
        self.tools.hide()
        self.options = ViewOptions(self._draw_again)
        self.panels, self._on_click = Panels(self.canvas.figure, theme, legend_rows=_LEGEND_ROWS), on_click
        self._last = _Drawing("", None, None, np.arange(0))
        self._quantity = Quantity.MODULI
        self._mouse: Any = None  # its last movement over the plot
        self._unrendered: list[Artist] = []
        self.canvas.mpl_connect("draw_event", lambda _: self._unrendered.clear())
        self.canvas.mpl_connect("resize_event", lambda _: self.panels.arrange())
        self.canvas.mpl_connect("button_press_event", self._pressed)
        self.canvas.mpl_connect("button_release_event", self._released)
        self.canvas.mpl_connect("motion_notify_event", self._hovered)
        self.canvas.mpl_connect("figure_leave_event", lambda _: self._hovered(None))

    def set_theme(self, theme: Theme) -> None:
        """Shows with the next `draw`."""
        zoom = self.panels.zoom
        self.panels = Panels(self.canvas.figure, theme, legend_rows=_LEGEND_ROWS)
        self._build(zoom)
        self._unrendered = []

    def set_mode(self, mode: str) -> None:
        """What the mouse does: "Zoom", "Pan", or anything else for clicks on points."""
        active = self.tools.mode.name.capitalize()
        for name, toggle in (("Zoom", self.tools.zoom), ("Pan", self.tools.pan)):
            if mode != active and (mode == name or (active == name and mode not in ("Zoom", "Pan"))):
                toggle()

    def draw(self, view: str, scene: Scene | None, subject: object, selected: Indices) -> None:
        """Build the figure, for `render_more`. A zoom is kept while `subject` stays the same."""
        zoom = self._zoom() if subject == self._last.subject else {}
        self._last = _Drawing(view, scene, subject, selected)
        self.options.present(view)
        self._build(zoom)
        self._unrendered = [self.canvas.figure.patch, *self.panels.shown]

    def as_shown(self, view: str, scene: Scene) -> Scene:
        """The scene with the unit, the quantity and the zoom of the screen."""
        return replace(
            scene, display=self.options.display, zoom=self._zoom() if view == self._last.view else {}
        )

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
        self._build({})
        self.canvas.draw_idle()

    def _zoom(self) -> Zoom:
        """Another quantity has other axes."""
        return self.panels.zoom if self.options.display.quantity == self._quantity else {}

    def _build(self, zoom: Zoom) -> None:
        view, scene, _, selected = self._last
        display = self.options.display
        self._quantity = display.quantity
        self.panels.draw(view, scene and replace(scene, display=display, zoom=zoom))
        for ax in self.panels.shown if self._is_clickable() else ():
            for line in _rows(ax):
                x, y = np.asarray(line.get_xydata())[selected].T
                dots(ax, x, y, "o", self.panels.theme.ink, 10, markerfacecolor="none")
        self._hovered(self._mouse)

    def _draw_again(self) -> None:
        self._build(self._zoom())
        self.canvas.draw_idle()

    def _is_clickable(self) -> bool:
        """The points of a paired sweep, and those of an overlay, are not those of the layer."""
        view, scene = self._last.view, self._last.scene
        return view != COMPARE and not (view == "Linear" and scene and scene.report and scene.report.paired)

    def _pressed(self, event: Any) -> None:
        if (
            not (self.tools.mode or event.dblclick)
            and self._is_clickable()
            and (found := self._point_at(event))
        ):
            self._on_click(found[1], event.button == MouseButton.LEFT and not event.modifiers)

    def _released(self, _event: Any) -> None:
        if self.tools.mode:  # other residuals may be off the scale, once the toolbar has had this event too
            QTimer.singleShot(0, self._draw_again)

    def _hovered(self, event: Any) -> None:
        self._mouse, found = event, self._point_at(event) if event else None
        self.options.readout.value = found[0].describe(found[1]) if found else ""

    def _point_at(self, event: Any) -> tuple[Rows, int] | None:
        """The nearest point within reach of the mouse."""
        nearest, least = None, _REACH * self.canvas.device_pixel_ratio
        for line in _rows(event.inaxes) if event.inaxes in self.panels.shown else ():
            pixels = event.inaxes.transData.transform(line.get_xydata())
            gaps = np.nan_to_num(np.hypot(*(pixels - (event.x, event.y)).T), nan=np.inf)
            if gaps.min() < least:
                nearest, least = (line, int(gaps.argmin())), gaps.min()
        return nearest


def _rows(ax: Axes) -> list[Rows]:
    return [line for line in ax.lines if isinstance(line, Rows)]
