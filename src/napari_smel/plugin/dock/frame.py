"""The layout of the dock: its tabs, the area of the plot, and the controls that each view shows."""

from magicgui.widgets import ComboBox, Container, Widget
from qtpy.QtCore import Qt
from qtpy.QtWidgets import QGridLayout, QLabel, QSizePolicy, QSplitter, QTabBar, QWidget

from napari_smel.plots.captions import Words
from napari_smel.plots.display import Scene
from napari_smel.plots.views import FIT, TABS, Subject, View, find_view
from napari_smel.plugin.dock.canvas import Plot
from napari_smel.plugin.dock.master import MasterPanel
from napari_smel.plugin.dock.text import Lines
from napari_smel.plugin.dock.widgets import button, row
from napari_smel.plugin.state.analysis import Analysis
from napari_smel.plugin.state.work import SOURCE

TITLES = (*TABS, SOURCE)

_PLOT_AND_TABLE = [4500, 5500]  # Qt shares out the height in this proportion


def why_not(view: View, analysis: Analysis | None, *, has_series: bool) -> str:
    """Return the reason why a view does not apply to the chosen sweep, or an empty string if it does."""
    if view.subject is Subject.SERIES:
        return "" if has_series else "No temperature series is open."
    if not analysis:
        return "" if view is FIT else "No sweep is open."
    if not analysis.now:
        return ""
    return view.why_not(Scene(analysis.now.sweep, extraction=analysis.extraction, paired=analysis.paired))


class Tabs(QTabBar):
    """The tabs of the views. Only those that apply to the chosen sweep are shown."""

    def __init__(self) -> None:
        super().__init__()
        for title in TITLES:
            self.addTab(title)

    def present(self, analysis: Analysis | None, tab: str, *, has_series: bool) -> None:
        """Update the tabs without a signal, which is sent only for the user's own choices."""
        self.blockSignals(True)
        for index, title in enumerate(TABS):
            applies = not why_not(find_view(title), analysis, has_series=has_series)
            if applies != self.isTabVisible(index):
                self.setTabVisible(index, applies)
                self.setTabEnabled(index, applies)  # or the keys and the wheel would still reach it
        self.setCurrentIndex(TITLES.index(tab))
        self.blockSignals(False)


class Stage(QWidget):
    """The area of the plot and the table.

    Messages lie over its lower edge. The `cover` hides the previous sweep's plot until the new one is
    drawn. The Source view takes the place of the plot, and has the messages below it.
    """

    def __init__(self, pages: QWidget, source: QWidget, message: QWidget) -> None:
        super().__init__()
        self.cover = QLabel("Drawing…")
        self.cover.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.cover.setAutoFillBackground(True)
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(source, 0, 0)
        layout.addWidget(pages, 1, 0)
        layout.addWidget(self.cover, 1, 0)
        layout.addWidget(message, 1, 0, Qt.AlignmentFlag.AlignBottom)
        self.cover.hide()
        source.hide()
        # Or napari would add a stretch to the dock, which takes a share of the plot's height.
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)


class Frame:
    """Arranges the tabs, the caption, the stage and the rows of controls below them."""

    def __init__(
        self,
        plot: Plot,
        compare: QWidget,
        master: MasterPanel,
        source: QWidget,
        message: QWidget,
        pairing: Widget,
        exclusions: Widget,
        amplitudes: Widget,
    ) -> None:
        self._options, self._compare, self._master = plot.options.widget, compare, master
        self._source, self._exclusions, self._amplitudes = source, exclusions, amplitudes
        self.tabs, self.caption, self._pages = Tabs(), Lines(2), QSplitter(Qt.Orientation.Vertical)
        self.stage, beside = Stage(self._pages, source, message), QSplitter()
        beside.addWidget(plot.canvas)
        beside.addWidget(master.table)
        beside.setChildrenCollapsible(False)
        beside.setStretchFactor(0, 1)
        self._pages.addWidget(beside)
        self._pages.addWidget(compare)
        self._pages.setCollapsible(1, False)  # the plot may be dragged shut, to give the table all the room
        self._pages.setSizes(_PLOT_AND_TABLE)
        self.mouse = ComboBox(
            choices=("Click to exclude", "Zoom", "Pan"), tooltip="A right click only selects a point"
        )
        self.mouse.changed.connect(plot.set_mode)
        home = button("Reset view", "Undo zooming and panning", plot.go_home)
        self._plot_row = row(self.mouse, home, pairing)

    def fill(self, dock: Container, top_row: Widget, verdict: QWidget) -> None:
        """Put all widgets into the dock. Only the stage grows when the dock does."""
        dock.extend([top_row, self._options, self._plot_row, self._exclusions, self._amplitudes])
        dock.append(self._master.widget)
        self._verdict = verdict
        dock.margins, layout = (6, 2, 6, 4), dock.native.layout()
        layout.setSpacing(3)
        for index, widget in enumerate(
            (verdict, self._master.header, self.tabs, self.caption, self.stage), start=1
        ):
            layout.insertWidget(index, widget, 1 if widget is self.stage else 0)
        dock.native.setFocusPolicy(Qt.FocusPolicy.ClickFocus)

    def present_source(self, analysis: Analysis | None, *, has_series: bool) -> None:
        """Show the Source view, which needs all the room below the tabs."""
        self.tabs.present(analysis, SOURCE, has_series=has_series)
        for widget in (self._verdict, self._master.header, self.caption, self._pages, self.stage.cover):
            widget.hide()
        for controls in (
            self._options,
            self._plot_row,
            self._exclusions,
            self._amplitudes,
            self._master.widget,
        ):
            controls.visible = False
        self._source.show()

    def present(
        self, analysis: Analysis | None, view: View, caption: Words | None, *, has_series: bool
    ) -> None:
        """Show the view's tab, caption and controls, and hide the rest."""
        self.tabs.present(analysis, view.tab, has_series=has_series)
        self._source.hide()
        self._pages.show()
        is_series = view.subject is Subject.SERIES
        is_comparing = view.subject is Subject.SWEEPS
        self._verdict.setVisible(not (is_series or is_comparing))
        if not is_comparing and not self._pages.sizes()[0]:
            self._pages.setSizes(_PLOT_AND_TABLE)
        for widget in (self._master.header, self._master.table, self._master.widget.native):
            widget.setVisible(is_series)
        self.caption.say([caption] if caption else [])
        self.caption.setVisible(bool(view.caption))
        self._options.visible = bool(analysis)
        self._plot_row.visible = bool(analysis) and view.subject not in (Subject.SWEEPS, Subject.SERIES)
        self._exclusions.visible = bool(analysis) and view.subject is Subject.POINTS
        self._amplitudes.visible = view.subject is Subject.RUNS
        self._compare.setVisible(is_comparing)
