"""The views of a master curve. superposition.py and shifts.py draw their panels."""

from dataclasses import dataclass

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from napari_smel.core.analyses.master.result import MasterCurve
from napari_smel.core.errors import SmelError
from napari_smel.plots import shifts, superposition
from napari_smel.plots.display import Scene, Width
from napari_smel.plots.layout import Box, Layout, place
from napari_smel.plots.paper import paper_figure
from napari_smel.plots.style import Entries, Theme
from napari_smel.plots.views import View


def master_figure(master: MasterCurve, view: str = "curve") -> Figure:
    """Return a figure for a paper. `view` is "curve", "van-gurp-palmen", "shifts" or "g33"."""
    if not isinstance(view, str) or view not in MASTER_VIEWS:
        raise SmelError(f"A master curve has no view {view!r}. Choose one of {', '.join(MASTER_VIEWS)}.")
    figure = paper_figure(MasterScene(master.sweep, master=master), MASTER_VIEWS[view], Width.DOUBLE)
    if len(figure.axes) == 1:  # make room for the colour bar
        figure.axes[0].set_position(figure.axes[0].get_position().shrunk(0.9, 1))
    return figure


def draw_curve_view(ax: Axes, theme: Theme, scene: Scene, residuals: Axes | None = None) -> Entries:
    """Draw the master curve above its residuals."""
    entries = superposition.draw_moduli(ax, theme, _master(scene))
    return entries | (superposition.draw_residuals(residuals, theme, _master(scene)) if residuals else {})


def draw_van_gurp_palmen_view(ax: Axes, theme: Theme, scene: Scene) -> Entries:
    """Draw the van Gurp-Palmen plot of all isotherms."""
    return superposition.draw_van_gurp_palmen(ax, theme, _master(scene))


def draw_shifts_view(ax: Axes, theme: Theme, scene: Scene, b: Axes | None = None) -> Entries:
    """Draw aT above bT."""
    entries = shifts.draw_log_a(ax, theme, _master(scene))
    return entries | (shifts.draw_b(b, theme, _master(scene)) if b else {})


def draw_g33_view(ax: Axes, theme: Theme, scene: Scene) -> Entries:
    """Draw the master G33."""
    return superposition.draw_g33(ax, theme, _master(scene))


def _master(scene: Scene) -> MasterCurve:
    if not (master := getattr(scene, "master", None)):
        raise SmelError("There is no master curve to show.")
    return master


@dataclass(frozen=True)
class MasterScene(Scene):
    """A scene with a master curve."""

    master: MasterCurve | None = None


def _place_series(box: Box, main: Axes, residuals: Axes | None = None) -> None:
    box = box._replace(right=box.right - 0.55)
    if residuals:
        box, lower = box.split_below(0.33)
        place(lower, residuals)
        place(box, main, below=0)
    else:
        place(box, main)


def _place_shifts(box: Box, main: Axes, b: Axes) -> None:
    for part, ax in zip(box.split_below(0.38), (main, b), strict=True):
        place(part, ax)


MASTER_VIEWS = {
    key: View(key, "Master curve", f"master:{plot}", layout=layout)
    for key, plot, layout in (
        ("curve", "draw_curve_view", Layout(("residuals",), _place_series)),
        ("van-gurp-palmen", "draw_van_gurp_palmen_view", Layout((), _place_series)),
        ("shifts", "draw_shifts_view", Layout(("b",), _place_shifts)),
        ("g33", "draw_g33_view", Layout((), _place_series)),
    )
}
