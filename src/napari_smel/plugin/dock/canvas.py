"""The dock's plot: drawing, zooming, and finding the point under the mouse."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from magicgui.widgets import CheckBox, ComboBox, Label
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import MouseButton
from matplotlib.backends.backend_qtagg import FigureCanvasQTAgg, NavigationToolbar2QT
from matplotlib.figure import Figure
from qtpy.QtCore import Qt, QTimer
from qtpy.QtWidgets import QComboBox, QSizePolicy

from napari_smel.core.data.arrays import Indices
from napari_smel.plots.display import Display, Scene, Zoom
from napari_smel.plots.panels import Panels
from napari_smel.plots.style import PickTargets, Theme, dots
from napari_smel.plots.views import FIT, Subject, View, find_view, views_in
from napari_smel.plugin.dock.widgets import row, show_choice

_REACH = 10  # pixels from a point within which the mouse means it
_LEGEND_ROWS = 2  # kept free, so that a click which adds "excluded" does not move the points


class ViewOptions:
    """The line under the plot: the values of the point under the mouse, the quantity and the unit.

    Its height never changes, and its text never widens the dock.
    """

    def __init__(self, display: Display, on_change: Callable[[], None]) -> None:
        self.display, self._on_change = display, on_change
        self._quantities: list[str] = []
        self.readout = Label()
        self.quantity = ComboBox(choices=lambda _: self._quantities, tooltip="The quantity to plot")
        self.unit = ComboBox(
            choices=("rad/s", "Hz"),
            value="Hz" if display.hertz else "rad/s",
            tooltip="The unit of frequency in plots and figures",
        )
        self.trusted = CheckBox(
            text="Trusted points only",
            value=display.hide_untrusted,
            tooltip="Leave the points that are excluded or not trusted out of the overlay",
        )
        self.widget = row(self.readout, self.trusted, self.quantity, self.unit)
        self.readout.native.setTextFormat(Qt.TextFormat.PlainText)
        self.readout.native.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.widget.native.layout().setStretch(0, 1)
        self.quantity.native.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.quantity.visible = self.trusted.visible = False
        self.trusted.changed.connect(lambda only: self._change(hide_untrusted=only))
        self.quantity.changed.connect(lambda quantity: self._change(quantity=quantity))
        self.unit.changed.connect(lambda unit: self._change(hertz=unit == "Hz"))

    def present(self, tab: str, scene: Scene | None) -> None:
        """Offer the quantities of this tab, if it has several. One that a master curve lacks is left out."""
        quantities = [
            view.quantity
            for view in views_in(tab)
            if view.quantity == self.display.quantity or not (scene and scene.master and view.why_not(scene))
        ]
        if len(quantities) > 1 and quantities != self._quantities:
            self._quantities = quantities
            with self.quantity.changed.blocked():
                self.quantity.native.clear()  # or a quantity that both tabs have would come first
            show_choice(self.quantity, self.display.quantity)
        self.quantity.visible = len(quantities) > 1
        self.trusted.visible = find_view(tab).subject is Subject.SWEEPS

    def _change(self, **choices: Any) -> None:
        self.display = replace(self.display, **choices)
        self._on_change()


class _Drawing(NamedTuple):
    tab: str
    scene: Scene | None
    subject: object
    selected: Indices


class Plot:
    """The matplotlib canvas and the options below it.

    `on_click` receives the index of a point, and whether to toggle its exclusion or only select it.
    `on_display` is called when the user has chosen another unit or quantity.
    """

    def __init__(
        self,
        theme: Theme,
        display: Display,
        on_click: Callable[[int, bool], None],
        on_display: Callable[[], None],
    ) -> None:
        self.canvas = FigureCanvasQTAgg(Figure(figsize=(5.2, 3)))
        self.canvas.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.canvas.setMinimumSize(440, 250)
        # The toolbar does the zooming and panning, but its icons vanish on napari's dark theme.
        self.tools = NavigationToolbar2QT(self.canvas, self.canvas, coordinates=False)
        self.tools.hide()
        self.options = ViewOptions(display, self._on_options)
        self._on_display = on_display
        self.panels, self._on_click = Panels(self.canvas.figure, theme, legend_rows=_LEGEND_ROWS), on_click
        self._last = _Drawing(FIT.tab, None, None, np.arange(0))
        self._built = FIT  # the view that the panels show
        self._mouse: Any = None  # its last movement over the plot
        self._unrendered: list[Artist] = []
        self.canvas.mpl_connect("draw_event", lambda _: self._unrendered.clear())
        self.canvas.mpl_connect("resize_event", lambda _: self.panels.arrange())
        self.canvas.mpl_connect("button_press_event", self._pressed)
        self.canvas.mpl_connect("button_release_event", self._released)
        self.canvas.mpl_connect("motion_notify_event", self._hovered)
        self.canvas.mpl_connect("figure_leave_event", lambda _: self._hovered(None))

    def set_theme(self, theme: Theme) -> None:
        """Change the colours. The change shows with the next `draw`."""
        zoom = self.panels.zoom
        self.panels = Panels(self.canvas.figure, theme, legend_rows=_LEGEND_ROWS)
        self._build(zoom)
        self._unrendered = []

    def set_mode(self, mode: str) -> None:
        """Choose what the mouse does: "Zoom", "Pan", or with any other word, click on points."""
        active = self.tools.mode.name.capitalize()
        for name, toggle in (("Zoom", self.tools.zoom), ("Pan", self.tools.pan)):
            if mode != active and (mode == name or (active == name and mode not in ("Zoom", "Pan"))):
                toggle()

    def draw(self, tab: str, scene: Scene | None, subject: object, selected: Indices) -> None:
        """Build the figure for `render_more` to render. The zoom is kept while `subject` is the same."""
        zoom = self._zoom(self._view_in(tab)) if subject == self._last.subject else {}
        self._last = _Drawing(tab, scene, subject, selected)
        self.options.present(tab, scene)
        self._build(zoom)
        self._unrendered = [self.canvas.figure.patch, *self.panels.shown]

    def as_shown(self, view: View, scene: Scene) -> Scene:
        """Return the scene with the unit and the zoom that are on the screen."""
        return replace(scene, display=self.options.display, zoom=self._zoom(view))

    def render_more(self) -> bool:
        """Render the next panel, and return whether any is left. After the last, show them all."""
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

    def _view_in(self, tab: str) -> View:
        return find_view(tab, self.options.display.quantity)

    def _zoom(self, view: View) -> Zoom:
        """Return the present zoom, unless it belongs to another view, which has other axes."""
        return self.panels.zoom if view is self._built else {}

    def _build(self, zoom: Zoom) -> None:
        tab, scene, _, selected = self._last
        self._built = self._view_in(tab)
        self.panels.draw(self._built, scene and replace(scene, display=self.options.display, zoom=zoom))
        for ax in self.panels.shown if self._is_clickable() else ():
            for line in _pick_targets(ax):
                x, y = np.asarray(line.get_xydata())[selected].T
                dots(ax, x, y, "o", self.panels.theme.ink, 10, markerfacecolor="none")
        self._hovered(self._mouse)

    def _draw_again(self) -> None:
        self._build(self._zoom(self._view_in(self._last.tab)))
        self.canvas.draw_idle()

    def _on_options(self) -> None:
        self._draw_again()
        self._on_display()

    def _is_clickable(self) -> bool:
        """Return False where a point is neither one of the chosen layer nor a run of the chosen frequency."""
        view, scene = self._built, self._last.scene
        is_paired = view.shows_paired and scene and scene.report and scene.report.paired
        return view.subject in (Subject.POINTS, Subject.RUNS) and not is_paired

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

    def _point_at(self, event: Any) -> tuple[PickTargets, int] | None:
        """Return the nearest point within reach of the mouse."""
        nearest, least = None, _REACH * self.canvas.device_pixel_ratio
        for line in _pick_targets(event.inaxes) if event.inaxes in self.panels.shown else ():
            pixels = event.inaxes.transData.transform(line.get_xydata())
            gaps = np.nan_to_num(np.hypot(*(pixels - (event.x, event.y)).T), nan=np.inf)
            if gaps.min() < least:
                nearest, least = (line, int(gaps.argmin())), gaps.min()
        return nearest


def _pick_targets(ax: Axes) -> list[PickTargets]:
    return [line for line in ax.lines if isinstance(line, PickTargets)]
