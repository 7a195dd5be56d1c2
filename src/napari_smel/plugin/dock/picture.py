"""What the dock's plot shows of the work."""

from dataclasses import replace

import numpy as np

from napari_smel.core.data.arrays import Indices
from napari_smel.plots.overlay import Compared
from napari_smel.plots.views import COMPARE, Scene
from napari_smel.plugin.dock.amplitudes import WindowRow
from napari_smel.plugin.dock.canvas import Plot
from napari_smel.plugin.state.analysis import Analysis
from napari_smel.plugin.state.work import Work


class Picture:
    """It remembers what was drawn, which may be a moment older than the work."""

    def __init__(self, work: Work, plot: Plot, amplitudes: WindowRow) -> None:
        self._work, self._plot, self._amplitudes = work, plot, amplitudes
        self.drawn: Analysis | None = None
        self._overlaid: tuple[Compared, ...] = ()

    def scene(self, analysis: Analysis | None, view: str) -> Scene | None:
        """All that the view needs, or None without a sweep."""
        if not (analysis and analysis.now):
            return None
        row = self._amplitudes
        scene = Scene(analysis.now.sweep, analysis.report, row.regime, row.run_index, analysis.extraction)
        return replace(scene, compared=self._compared()) if view == COMPARE else scene

    def draw(self, analysis: Analysis | None, view: str) -> None:
        """Build the plot, without rendering it."""
        self.drawn = analysis
        shown = None if view == COMPARE else self._work.layer and self._work.layer.unique_id
        subject = (shown, view, self._amplitudes.choice)
        self._plot.draw(view, self.scene(analysis, view), subject, self._selected(analysis, view))

    def update_overlay(self) -> bool:
        """Take note of the sweeps that are compared, and say whether they or their results have changed."""
        before, self._overlaid = self._overlaid, self._compared()
        return self._overlaid != before

    def _selected(self, analysis: Analysis | None, view: str) -> Indices:
        layer = self._work.layer
        if view == "Amplitudes" or not (layer and analysis and analysis.now):
            return np.arange(0)
        return np.flatnonzero(np.isin(analysis.now.places, list(layer.selected_data)))

    def _compared(self) -> tuple[Compared, ...]:
        return tuple((one.now.sweep, one.report) for one in self._work.overlaid() if one.now)
