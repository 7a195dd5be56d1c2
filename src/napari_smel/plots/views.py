"""The table of views, from which the dock's tabs, `--figure-view` and the exported figures all follow.

To add a view, write a function `draw(ax, theme, scene)` that returns the entries of its legend, and add
a row to VIEWS. If the scene lacks something, the function raises a SmelError, and the message is shown in
place of the plot. It receives any further panels of its layout as keyword arguments.

`smel --help` imports this module, so it must import neither numpy nor matplotlib. That is why a row names
its functions, which are imported when they are first called.
"""

from __future__ import annotations

import cmath
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import Enum, auto
from pkgutil import resolve_name
from typing import TYPE_CHECKING

from napari_smel.core.errors import SmelError
from napari_smel.plots.display import Scene
from napari_smel.plots.layout import (
    CHEBYSHEV_GRID,
    ONE_PANEL,
    OVERLAY,
    SERIES,
    SERIES_WITH_RESIDUALS,
    SHIFTS,
    WITH_RESIDUALS,
    WITH_WAVEFORM,
    Layout,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from napari_smel.plots.captions import Words
    from napari_smel.plots.style import Entries, Theme


class Subject(Enum):
    """What a view shows. This decides the controls below it, and what a click in it does."""

    POINTS = auto()  # the points of one sweep, which a click excludes
    RUNS = auto()  # the runs at one frequency, which a click chooses
    ALL_RUNS = auto()  # the runs at every frequency, where a click does nothing
    SWEEPS = auto()  # several sweeps, above the table of all that are open
    SERIES = auto()  # the master curve of a temperature series, beside the table of its isotherms


@dataclass(frozen=True)
class Need:
    """A condition for a view to apply, and the words that tell the user when it is not met.

    It asks only which columns there are, so that excluding points never takes a view away.
    """

    is_met: Callable[[Scene], bool]
    words: str

    def why_not(self, scene: Scene) -> str:
        """Return the words if the condition is not met, and otherwise an empty string."""
        return "" if self.is_met(scene) else self.words


def _has_values(column: Iterable[complex] | None) -> bool:
    return column is not None and not all(map(cmath.isnan, column))


def _has_q0(scene: Scene) -> bool:
    """Whether there is a G33, or runs that give its size without its phase."""
    regimes = scene.extraction.regimes if scene.extraction else ()
    return _has_values(scene.sweep.g33) or _has_values(regime.q0 for regime in regimes)


NEEDS_G33 = Need(lambda scene: _has_values(scene.sweep.g33), "This view needs the columns G33′ and G33″.")
NEEDS_THIRD_HARMONIC = Need(_has_q0, NEEDS_G33.words)
NEEDS_LINEAR = Need(
    lambda scene: scene.sweep.linear is not None or bool(scene.paired or scene.extraction),
    "This view needs G′ and G″. Open a linear sweep, and choose it under “G* from”.",
)
NEEDS_AMPLITUDES = Need(
    lambda scene: _has_values(scene.sweep.strain),
    "This view needs the strain amplitude at each point of G33.",
)
NEEDS_RUNS = Need(
    lambda scene: bool(scene.extraction),
    "This view needs waveforms, or a table of harmonics at several strain amplitudes.",
)


@dataclass(frozen=True)
class View:
    """One way to show a scene."""

    key: str  # as it is typed after --figure-view
    tab: str  # the title of its tab in the dock
    plot: str  # the function that draws it, as "module:function" within this package
    caption: str = ""  # the function that gives the words above the plot, named in the same way
    needs: tuple[Need, ...] = ()
    layout: Layout = ONE_PANEL
    subject: Subject = Subject.POINTS
    quantity: str = ""  # its entry in the drop-down, where several views share a tab
    shows_paired: bool = False  # whether it draws the points of the paired sweep, if there is one

    def why_not(self, scene: Scene) -> str:
        """Return the reason why the view does not apply, or an empty string if it does."""
        return next((need.words for need in self.needs if not need.is_met(scene)), "")

    def draw(self, ax: Axes, theme: Theme, scene: Scene, **side_panels: Axes) -> Entries:
        """Draw on the given axes, and return the entries of the legend."""
        return resolve_name(f"{__package__}.{self.plot}")(ax, theme, scene, **side_panels)

    def describe(self, scene: Scene) -> Words | None:
        """Return the caption, or None if there is nothing to say."""
        return resolve_name(f"{__package__}.{self.caption}")(scene) if self.caption else None


def _linear_view(key: str, quantity: str, plot: str, layout: Layout = WITH_RESIDUALS) -> View:
    """Make a row for the Linear tab, whose views differ only in the quantity that they draw."""
    caption = "captions:linear_caption"
    return View(key, "Linear", plot, caption, (NEEDS_LINEAR,), layout, quantity=quantity, shows_paired=True)


def _all_runs_view(key: str, quantity: str, plot: str, caption: str) -> View:
    """Make a row for the Amplitudes tab that shows the runs of all frequencies together."""
    return View(key, "Amplitudes", plot, caption, (NEEDS_RUNS,), ONE_PANEL, Subject.ALL_RUNS, quantity)


def _master_view(key: str, quantity: str, plot: str, layout: Layout, *needs: Need) -> View:
    """Make a row for the Master curve tab. `MasterCurve.plot` takes its key without the prefix."""
    caption = "captions:laws_caption"
    return View(f"master-{key}", "Master curve", plot, caption, needs, layout, Subject.SERIES, quantity)


def _compare_view(key: str, quantity: str, plot: str) -> View:
    """Make a row for the Compare tab. `Study.plot` takes its key without the prefix."""
    return View(f"compare-{key}", "Compare", plot, "", (), OVERLAY, Subject.SWEEPS, quantity)


FIT = View("fit", "Fit", "maos:draw_fit_view", layout=WITH_RESIDUALS, quantity="Fit and modes")
PLAIN_FIT = View("plain-fit", "Fit", "plain:draw_plain_fit", quantity="Plain, for a paper")
COMPARE = _compare_view("moduli", "Moduli", "overlay:draw_overlay")
VIEWS = (
    FIT,
    PLAIN_FIT,
    View(
        "separability",
        "Separability",
        "maos:draw_separability",
        "captions:separability_caption",
        (NEEDS_G33,),
    ),
    View("models", "Models", "models:draw_models", "captions:models_caption", (NEEDS_G33, NEEDS_LINEAR)),
    View(
        "chebyshev",
        "Chebyshev",
        "chebyshev:draw_chebyshev",
        "captions:chebyshev_caption",
        (NEEDS_G33,),
        CHEBYSHEV_GRID,
    ),
    View("q0", "Q₀", "maos:draw_q0", "captions:q0_caption", (NEEDS_THIRD_HARMONIC, NEEDS_LINEAR)),
    _linear_view("linear", "G′, G″", "linear:draw_moduli"),
    _linear_view("tan-delta", "tan δ", "linear:draw_tan_delta"),
    _linear_view("viscosity", "|η*|", "linear:draw_viscosity"),
    _linear_view("van-gurp-palmen", "van Gurp–Palmen", "linear:draw_van_gurp_palmen", ONE_PANEL),
    View(
        "bias", "Bias", "bias:draw_bias", "captions:bias_caption", (NEEDS_G33, NEEDS_AMPLITUDES, NEEDS_LINEAR)
    ),
    View(
        "amplitudes",
        "Amplitudes",
        "amplitudes:draw_amplitudes",
        "captions:run_caption",
        (NEEDS_RUNS,),
        WITH_WAVEFORM,
        Subject.RUNS,
        "σ₁, σ₃ at one frequency",
    ),
    _all_runs_view(
        "first-harmonic", "G₁′, G₁″", "strain_sweeps:draw_first_harmonic", "captions:first_harmonic_caption"
    ),
    _all_runs_view(
        "intensity-ratio", "I₃/I₁", "strain_sweeps:draw_intensity_ratio", "captions:ratio_caption"
    ),
    _all_runs_view(
        "lissajous", "Lissajous curves", "lissajous:draw_lissajous_grid", "captions:lissajous_caption"
    ),
    _master_view("curve", "Master G′, G″", "master:draw_curve_view", SERIES_WITH_RESIDUALS),
    _master_view("van-gurp-palmen", "van Gurp–Palmen", "master:draw_van_gurp_palmen_view", SERIES),
    _master_view("shifts", "aT, bT", "master:draw_shifts_view", SHIFTS),
    _master_view("g33", "Master G₃₃", "master:draw_g33_view", SERIES, NEEDS_G33),
    COMPARE,
    _compare_view("tan-delta", "tan δ", "overlay:draw_tan_delta_overlay"),
    _compare_view("van-gurp-palmen", "van Gurp–Palmen", "overlay:draw_van_gurp_palmen_overlay"),
)
TABS = tuple(dict.fromkeys(view.tab for view in VIEWS))
MASTER_VIEWS = {view.key.removeprefix("master-"): view for view in VIEWS if view.subject is Subject.SERIES}
COMPARE_VIEWS = {view.key.removeprefix("compare-"): view for view in VIEWS if view.subject is Subject.SWEEPS}
REPORT_VIEWS = {
    view.key: view for view in VIEWS if view.subject is Subject.POINTS
}  # these need only a report


def views_in(tab: str) -> list[View]:
    """Return the views that share a tab."""
    return [view for view in VIEWS if view.tab == tab]


def find_view(tab: str, quantity: str = "") -> View:
    """Return the view of a tab that shows this quantity, or else the tab's first view."""
    views = views_in(tab)
    return next((view for view in views if view.quantity == quantity), views[0])


def report_view(key: str) -> View:
    """Return the view that a user has asked for by its key."""
    if not isinstance(key, str) or key not in REPORT_VIEWS:
        raise SmelError(f"A report has no view {key!r}. Choose one of {', '.join(REPORT_VIEWS)}.")
    return REPORT_VIEWS[key]


def compare_view(key: str) -> View:
    """Return the overlay that a user has asked for by its key."""
    if not isinstance(key, str) or key not in COMPARE_VIEWS:
        raise SmelError(f"There is no overlay {key!r}. Choose one of {', '.join(COMPARE_VIEWS)}.")
    return COMPARE_VIEWS[key]
