"""What the dock's plot is given to draw, and when it is drawn."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from qtpy.QtCore import QObject

from napari_smel.core.data.arrays import Indices
from napari_smel.plots.display import Compared, Scene
from napari_smel.plots.views import Subject, View
from napari_smel.plugin.dock.amplitudes import AmplitudesRow
from napari_smel.plugin.dock.canvas import Plot
from napari_smel.plugin.dock.master import MasterPanel
from napari_smel.plugin.dock.widgets import timer
from napari_smel.plugin.state.analysis import Analysis
from napari_smel.plugin.state.work import Work

_GRACE = 250  # ms that a plot may wait for its new fit, before it is drawn without
_WORDS_FIRST = 60  # ms in which the verdict and napari's panels are painted, before work on the plot begins
_TURN = 2  # ms between two panels


class Picture:
    """Makes the scene for the plot. `drawn` is the analysis last drawn, which may be a moment out of date."""

    def __init__(self, work: Work, plot: Plot, amplitudes: AmplitudesRow, master: MasterPanel) -> None:
        self._master = master
        self._work, self._plot, self._amplitudes = work, plot, amplitudes
        self.drawn: Analysis | None = None
        self._overlaid: tuple[Compared, ...] = ()

    def scene(self, analysis: Analysis | None, view: View) -> Scene | None:
        """Return all that the view needs, or None if there is nothing to show."""
        if view.subject is Subject.SERIES:
            master = self._master.master
            return Scene(master.sweep, master=master) if master else None
        if not (analysis and analysis.now):
            return None
        row = self._amplitudes
        scene = Scene(
            analysis.now.sweep,
            analysis.report,
            row.regime,
            row.run_index,
            analysis.extraction,
            paired=analysis.paired,
        )
        return replace(scene, compared=self._compared()) if view.subject is Subject.SWEEPS else scene

    def draw(self, analysis: Analysis | None, view: View) -> None:
        """Build the plot, without rendering it."""
        self.drawn = analysis
        shown = None if view.subject is Subject.SWEEPS else self._work.layer and self._work.layer.unique_id
        subject: object = (shown, view.tab, self._amplitudes.choice)
        if view.subject is Subject.SERIES:
            subject = (self._master.master, view.tab, self._amplitudes.choice)
        self._plot.draw(view.tab, self.scene(analysis, view), subject, self._selected(analysis, view))

    def update_overlay(self) -> bool:
        """Return whether the overlaid sweeps or their results have changed since the last call."""
        before, self._overlaid = self._overlaid, self._compared()
        return self._overlaid != before

    def _selected(self, analysis: Analysis | None, view: View) -> Indices:
        layer = self._work.layer
        if view.subject is Subject.RUNS or not (layer and analysis and analysis.now):
            return np.arange(0)
        return np.flatnonzero(np.isin(analysis.now.places, list(layer.selected_data)))

    def _compared(self) -> tuple[Compared, ...]:
        return tuple((one.now.sweep, one.report) for one in self._work.overlaid() if one.now)


class Pacer:
    """Draws the plot after the text, in steps that are too short to stall the window.

    It calls `build` once, then `render_more` until that returns False, and then `on_done`.
    """

    def __init__(
        self,
        parent: QObject,
        build: Callable[[], None],
        render_more: Callable[[], bool],
        on_done: Callable[[], None],
    ) -> None:
        self._build, self._render_more, self._on_done = build, render_more, on_done
        self._before_building = timer(parent, self._begin)
        self._before_rendering = timer(parent, self._render)

    @property
    def busy(self) -> bool:
        """Whether a drawing is waiting or under way."""
        return self.waiting or self._before_rendering.isActive()

    @property
    def waiting(self) -> bool:
        """Whether a new drawing has been asked for, which makes the present one needless."""
        return self._before_building.isActive()

    def ask(self, *, fit_is_coming: bool) -> None:
        """Draw soon, in place of any drawing that is under way."""
        self._before_building.start(_GRACE if fit_is_coming else _WORDS_FIRST)

    def _begin(self) -> None:
        self._before_rendering.start(_TURN)  # first, so that the pacer is busy while it builds
        self._build()
        self._before_rendering.start(_TURN)

    def _render(self) -> None:
        if self.waiting:
            return
        if self._render_more():
            self._before_rendering.start(_TURN)
        else:
            self._on_done()
