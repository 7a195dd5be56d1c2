"""Where the dock's panels lie, and which of them each view shows."""

from magicgui.widgets import ComboBox, Container, Widget
from qtpy.QtCore import Qt
from qtpy.QtWidgets import QSplitter, QWidget

from napari_smel.plots.views import COMPARE
from napari_smel.plugin.dock.amplitudes import WindowRow
from napari_smel.plugin.dock.canvas import Plot
from napari_smel.plugin.dock.tabs import Stage, Tabs
from napari_smel.plugin.dock.text import Lines
from napari_smel.plugin.dock.widgets import button, row
from napari_smel.plugin.state.analysis import Analysis
from napari_smel.plugin.state.header import Words
from napari_smel.plugin.state.views import caption


class Frame:
    """The tabs, the caption and the stage, and the rows of controls below them."""

    def __init__(
        self,
        plot: Plot,
        compare: QWidget,
        message: QWidget,
        pairing: Widget,
        exclusions: Widget,
        amplitudes: WindowRow,
    ) -> None:
        self._options, self._compare = plot.options.widget, compare
        self._exclusions, self._amplitudes = exclusions, amplitudes
        self.tabs, self.caption, self._pages = Tabs(), Lines(2), QSplitter(Qt.Orientation.Vertical)
        self.stage = Stage(self._pages, message)
        self._pages.addWidget(plot.canvas)
        self._pages.addWidget(compare)
        self._pages.setChildrenCollapsible(False)
        self.mouse = ComboBox(
            choices=("Click to exclude", "Zoom", "Pan"), tooltip="A right click only selects a point"
        )
        self.mouse.changed.connect(plot.set_mode)
        home = button("Reset view", "Undo zooming and panning", plot.go_home)
        self._plot_row = row(self.mouse, home, pairing)

    def fill(self, dock: Container, top_row: Widget, verdict: QWidget) -> None:
        """Put everything into the dock. Only the stage grows with it."""
        dock.extend([top_row, self._options, self._plot_row, self._exclusions, self._amplitudes.widget])
        dock.margins, layout = (6, 2, 6, 4), dock.native.layout()
        layout.setSpacing(3)
        for index, widget in enumerate((verdict, self.tabs, self.caption, self.stage), start=1):
            layout.insertWidget(index, widget, 1 if widget is self.stage else 0)
        dock.native.setFocusPolicy(Qt.FocusPolicy.ClickFocus)

    def present(self, analysis: Analysis | None, view: str) -> None:
        """Show the view's tab, caption and controls, and hide the rest."""
        self.tabs.present(analysis, view)
        on_runs = [Words(" ".join(self._amplitudes.words()))]
        self.caption.say(on_runs if view == "Amplitudes" else caption(view, analysis))
        self.caption.setVisible(view not in ("Fit", COMPARE))
        self._options.visible = bool(analysis)
        self._plot_row.visible = bool(analysis) and view != COMPARE
        self._exclusions.visible = bool(analysis) and view not in ("Amplitudes", COMPARE)
        self._amplitudes.widget.visible = view == "Amplitudes"
        self._compare.setVisible(view == COMPARE)
