"""The views of a master curve. superposition.py and shifts.py draw their panels."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from napari_smel.core.analyses.master.result import MasterCurve
from napari_smel.core.errors import SmelError
from napari_smel.plots import shifts, superposition
from napari_smel.plots.display import Scene, Width
from napari_smel.plots.paper import paper_figure, render
from napari_smel.plots.style import Entries, Theme
from napari_smel.plots.views import MASTER_VIEWS, View


def master_figure(master: MasterCurve, view: str = "curve") -> Figure:
    """Return a figure for a paper. `view` is "curve", "van-gurp-palmen", "shifts" or "g33"."""
    return paper_figure(Scene(master.sweep, master=master), _view(view), Width.DOUBLE)


def render_master(master: MasterCurve, view: str, kind: str, width: Width = Width.DOUBLE) -> bytes:
    """Return that figure as the content of a "pdf", "svg" or "png" file."""
    return render(Scene(master.sweep, master=master), _view(view), kind, width)


def _view(key: str) -> View:
    if not isinstance(key, str) or key not in MASTER_VIEWS:
        raise SmelError(f"A master curve has no view {key!r}. Choose one of {', '.join(MASTER_VIEWS)}.")
    return MASTER_VIEWS[key]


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
    if not scene.master:
        raise SmelError("There is no master curve to show.")
    return scene.master
