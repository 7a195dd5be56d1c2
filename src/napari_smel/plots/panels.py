"""A whole figure: the panels of one view, with their zoom and a legend above them."""

from textwrap import fill

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import ScaledTranslation

from napari_smel.core.errors import SmelError
from napari_smel.plots.display import HERTZ, OMEGA, RADIANS_PER_CYCLE, Scene, Zoom
from napari_smel.plots.layout import NUMBERS, ONE_PANEL, Box, place
from napari_smel.plots.legends import legend_height, legend_of
from napari_smel.plots.settings import own_settings
from napari_smel.plots.style import FONT, Entries, Theme, legend, show_message
from napari_smel.plots.ticks import LogTicks
from napari_smel.plots.views import View

_ABOVE_LEGEND = 0.05  # inches
_LINE = 44  # characters in a line of a message that is shown in place of a plot


class Panels:
    """The main panel of a figure and its side panels, which are reused between drawings for speed.

    `margins` are the inches left free below and above them. The legend is given room for at least
    `legend_rows`, so that a new entry need not move the points.
    """

    @own_settings()
    def __init__(
        self, figure: Figure, theme: Theme, margins: tuple[float, float] = (0, 0), legend_rows: int = 0
    ) -> None:
        figure.clear()
        figure.set_layout_engine("none")  # the user's settings may have given it one
        figure.set_facecolor(theme.background)
        self.figure, self.theme, self._margins, self._legend_rows = figure, theme, margins, legend_rows
        self.main = self._add_panel("main")
        self._side_panels: dict[str, Axes] = {}
        self._layout = ONE_PANEL
        self._unzoomed: Zoom = {}

    @own_settings()
    def __getitem__(self, name: str) -> Axes:
        """Return the side panel of this name, which is made when it is first needed."""
        if name not in self._side_panels:
            self._side_panels[name] = self._add_panel(name, self.main if name == "residuals" else None)
        return self._side_panels[name]

    @property
    def shown(self) -> list[Axes]:
        """The visible panels of the view that was drawn last, starting with the main one."""
        return [self.main, *(self[name] for name in self._layout.side_panels if self[name].get_visible())]

    @property
    def zoom(self) -> Zoom:
        """The axis limits that differ from those which the view chose."""
        return {key: now for key, now in self._limits().items() if self._unzoomed.get(key, now) != now}

    @own_settings()
    def draw(self, view: View, scene: Scene | None) -> None:
        """Draw a view, or nothing if there is no scene. A side panel that stays empty is hidden."""
        self._layout = view.layout
        side_panels = {name: self[name] for name in view.layout.side_panels}
        for ax in (self.main, *side_panels.values()):
            _empty(ax)
        legend(self.main, self.theme, self._draw_view(view, scene, side_panels))
        for name, ax in self._side_panels.items():
            ax.set_visible(name in side_panels and bool(ax.has_data() or ax.texts))
            ax.set_navigate(ax.get_visible())  # or a hidden panel would take the drags meant for those below
        self._label_frequencies(bool(scene and scene.display.hertz))
        self._unzoomed = self._limits()
        if scene:
            self._zoom_in(scene.zoom)
        self.arrange()

    @own_settings()
    def arrange(self) -> None:
        """Place the panels and the legend for the figure's present size."""
        if key := legend_of(self.main):
            self.main.legend_ = key.refitted()
        (width, height), (below, above) = self.figure.get_size_inches(), self._margins
        top = height - above - _ABOVE_LEGEND - legend_height(self.main, self._legend_rows)
        if key := legend_of(self.main):
            key.set_bbox_to_anchor((width / 2, top), self.figure.dpi_scale_trans)
        box = Box(0, below, width, top)
        if len(self.shown) > 1 or not self._layout.side_panels:
            self._layout.place(box, self.main, *(self[name] for name in self._layout.side_panels))
        else:
            place(box, self.main)

    def _draw_view(self, view: View, scene: Scene | None, side_panels: dict[str, Axes]) -> Entries:
        message = ""
        if scene:
            try:
                return view.draw(self.main, self.theme, scene, **side_panels)
            except SmelError as error:
                message = fill(str(error), _LINE)
        show_message(self.main, self.theme, message)
        return {}

    def _add_panel(self, name: str, sharex: Axes | None = None) -> Axes:
        ax, theme = self.figure.add_axes((0, 0, 1, 1), label=name, sharex=sharex), self.theme
        ax.set_facecolor(theme.background)
        ax.tick_params(colors=theme.ink, labelsize=FONT - 0.5, length=3.5, pad=2)
        ax.spines[:].set_color(theme.faint)
        ax.set_autoscale_on(False)
        # With the titles at fixed places, matplotlib need not measure every tick label at every redraw.
        ax.set_title("", y=1)
        inches = self.figure.dpi_scale_trans
        ax.xaxis.set_label_coords(0.5, 0, ax.transAxes + ScaledTranslation(0, -0.21, inches))
        ax.yaxis.set_label_coords(0, 0.5, ax.transAxes + ScaledTranslation(-NUMBERS, 0, inches))
        return ax

    def _limits(self) -> Zoom:
        limits = {(str(ax.get_label()), "x"): ax.get_xlim() for ax in self.shown}
        return limits | {(str(ax.get_label()), "y"): ax.get_ylim() for ax in self.shown}

    def _zoom_in(self, zoom: Zoom) -> None:
        for ax in self.shown:
            for direction, set_limits in (("x", ax.set_xlim), ("y", ax.set_ylim)):
                if limits := zoom.get((str(ax.get_label()), direction)):
                    set_limits(limits)

    def _label_frequencies(self, hertz: bool) -> None:
        """Label the lowest of the panels that share the main x axis. For Hz, only the ticks move."""
        sharing = [ax for ax in self.shown if ax is self.main or ax.get_shared_x_axes().joined(ax, self.main)]
        for ax in self.shown:
            in_hertz = hertz and ax.get_xlabel().endswith(OMEGA)
            if isinstance(ticks := ax.xaxis.get_major_locator(), LogTicks):
                ticks.unit = RADIANS_PER_CYCLE if in_hertz else 1
            if in_hertz:
                ax.xaxis.label.set_text(ax.get_xlabel().replace(OMEGA, HERTZ))
        alone = len(sharing) == 1
        self.main.xaxis.label.set_visible(alone)
        self.main.tick_params(labelbottom=alone)


def _empty(ax: Axes) -> None:
    """Remove what was drawn. This is several times quicker than `ax.clear`."""
    for artist in (*ax.lines, *ax.collections, *ax.patches, *ax.texts):
        artist.remove()
    if key := ax.get_legend():
        key.set_visible(False)
    ax.set_axis_on()
    ax.set_aspect("auto")
