"""The "SMEL test" dock: it makes the panels, and keeps them in step with the viewer."""

from functools import partial
from typing import Any

from magicgui.widgets import Container
from napari.layers import Points
from napari.utils.theme import get_theme
from qtpy.QtWidgets import QApplication

from napari_smel.core.models.materials import sample
from napari_smel.core.report.remedies import Remedy
from napari_smel.plots.style import Theme
from napari_smel.plots.views import FIT, Subject, View, find_view
from napari_smel.plugin.dock.amplitudes import AmplitudesRow
from napari_smel.plugin.dock.background import AnalysisQueue
from napari_smel.plugin.dock.canvas import Plot
from napari_smel.plugin.dock.chooser import SweepChooser
from napari_smel.plugin.dock.compare import ComparePanel
from napari_smel.plugin.dock.controls import ExclusionRow, PairRow, SettingsMenu
from napari_smel.plugin.dock.drawing import Pacer, Picture
from napari_smel.plugin.dock.export_menu import Exportable, Exporter
from napari_smel.plugin.dock.frame import TITLES, Frame, why_not
from napari_smel.plugin.dock.images import Images
from napari_smel.plugin.dock.master import MasterPanel
from napari_smel.plugin.dock.message import MessageBar
from napari_smel.plugin.dock.open_menu import Opener
from napari_smel.plugin.dock.plan import Planner
from napari_smel.plugin.dock.source.opening import MarkedOpener
from napari_smel.plugin.dock.source.panel import SourcePanel
from napari_smel.plugin.dock.study_menu import StudyMenu
from napari_smel.plugin.dock.verdict import VerdictPanel
from napari_smel.plugin.dock.viewer import DockWidth, Links, colour_by_verdict, remove_colours, visible_sweeps
from napari_smel.plugin.dock.widgets import menu_button, offer, row, timer
from napari_smel.plugin.layers.placement import unwrapped
from napari_smel.plugin.layers.sweep_layer import Origin, is_sweep, set_excluded
from napari_smel.plugin.state.analysis import Analysis
from napari_smel.plugin.state.work import SOURCE, Item, work_of

_POLL = 200  # ms between looks for edits that emit no event


class SmelDock(Container):
    """The dock widget. Every change leads to `refresh`, which works out what is to be shown."""

    def __init__(self, napari_viewer: Any) -> None:
        super().__init__(labels=False)
        self._viewer, self._attached, native = unwrapped(napari_viewer), False, self.native
        self.work = work_of(self._viewer)
        self.analysis: Analysis | None = None
        self._on_screen: Points | None = None
        self._presented = ""  # the title of the tab
        self._has_series = False
        self._viewer_links, self._layer_links = Links(), Links()
        self._analyses = AnalysisQueue(native, self._on_result, lambda: self.work.study.omega)
        self._width = DockWidth(self._viewer, native)
        self._next_refresh = timer(native, self.refresh)
        self._pacer = Pacer(native, self._draw, lambda: self.plot.render_more(), self._on_drawn)
        self._make_controls()
        self._make_displays()
        self._lay_out()

        self.sweep.changed.connect(lambda item: self.choose(item))
        self.tabs.currentChanged.connect(lambda _: self._on_view())
        # A dock is closed by taking its widget out, without any close event.
        self.native_parent_changed.connect(lambda: self._attach(native.parent() is not None))
        native.destroyed.connect(lambda: self._let_go())
        self._attach(True)

    @property
    def view(self) -> str:
        """The title of the tab that is showing."""
        return SOURCE if self.work.view == SOURCE else self.shown_view.tab

    @property
    def shown_view(self) -> View:
        """The view that the user has chosen, or Fit while that does not apply or is no plot."""
        if self.work.view == SOURCE:
            return FIT
        chosen = find_view(self.work.view, self.work.display.quantity)
        return FIT if why_not(chosen, self.analysis, has_series=self._has_series) else chosen

    @property
    def drawing(self) -> bool:
        """Whether the plot is still being drawn."""
        return self._pacer.busy

    def choose(self, item: Item | None) -> None:
        """Show this sweep, and make it napari's active layer so that the features table follows."""
        if item is not None and self.work.entry_of(item) is not self.work.entry:
            self.work.choose(item)
            self.refresh()

    def refresh(self) -> None:
        """Bring everything up to date. This is quick when nothing has changed."""
        if not self._attached:
            return
        self._next_refresh.start(_POLL)
        self._width.share_out()
        self.work.forget_removed()
        entries = self.work.entries
        self._layer_links.to_layer(self.work.layer, self._on_change, self._on_selection)
        self.settings.present()
        self.sweep.offer(self.work.as_choices(entries), self.work.layer)
        analysis, before = self.work.layer and self.work.analysis_of(self.work.layer), self.analysis
        self.analysis = analysis
        self._pairing.present(analysis)
        for controls in (self.exclusions, self.compare):
            controls.take_keys(self._has_attention())
        had_series, self._has_series = self._has_series, bool(self.work.all_series)
        is_shifting = self.shown_view.subject is Subject.SERIES
        has_news = is_shifting and self.master.present(may_start=not self.opener.busy)
        is_comparing = self.shown_view.subject is Subject.SWEEPS or self.compare.is_waiting
        others = [*self.work.overlaid(), *map(self.work.analysis_of, entries)] if is_comparing else []
        shown = visible_sweeps(self.work)
        self._analyses.want([*filter(None, [analysis]), *others], shown.values())
        if is_comparing:
            self.compare.present()
            if self._picture.update_overlay():
                self._draw_soon()
        if self.view == SOURCE:
            self.source.present()
        if analysis is not before:
            self.message.withdraw_complaint()
        if (
            analysis is not before
            or self.view != self._presented
            or has_news
            or had_series != self._has_series
        ):
            self._present()
        elif not self.drawing:
            colour_by_verdict(self.work, shown)
            self._analyses.go_on_with_smel()
        self.study.present()
        self.images.present()

    def _make_controls(self) -> None:
        self.message = MessageBar(lambda: self._cancel())
        self.opener = Opener(self._viewer, self.native, self.message.tell)
        self.exporter = Exporter(self.native, self._exportable, self.message)
        self.images = Images(self._viewer, self.work, self.message)
        self.study = StudyMenu(self.work, self.native, self.opener, self.images, self.message)
        self.planner = Planner(self.native, self._current, self.exporter, self.message)
        self.sweep = SweepChooser("The sweep to check")
        self._pairing = PairRow(self.work, self.refresh)
        self.pair = self._pairing.box
        self.settings = SettingsMenu(self.work, self.refresh)
        self.exclusions = ExclusionRow(self.work, self._current, self.message, self.native)
        self.amplitudes = AmplitudesRow(self.work, self._current, self._present)

    def _make_displays(self) -> None:
        self.verdict = VerdictPanel(
            keep_trusted=self.exclusions.keep_trusted,
            repair=self._repair,
            interleave=partial(self.settings.change, folds="interleaved"),
            exclude_outliers=self.exclusions.exclude_outliers,
            assume=self.amplitudes.toggle_assumption,
        )
        self.plot = Plot(self._theme(), self.work.display, self._on_click, self._on_display)
        self.compare = ComparePanel(
            self.work,
            self.message,
            choose=self.choose,
            look=lambda: self.tabs.setCurrentIndex(0),
            on_change=self.refresh,
            exports=self.study.for_selected,
        )
        self.master = MasterPanel(self.work, self.native, self.message, self._on_change, self._add_master)
        marked = MarkedOpener(self.work, self.native, self.message, self.opener.open)
        self.source = SourcePanel(self.work, marked, self._theme(), self.refresh)
        self.opener.on_refused = marked.offer
        self._picture = Picture(self.work, self.plot, self.amplitudes, self.master)

    def _lay_out(self) -> None:
        opening = {
            "Files…": self.opener.choose_files,
            "Folder…": self.opener.choose_folder,
            "Paste a table\tCtrl+V": self.source.opener.paste,
            "Mark the cells of a file…": self.source.choose_file,
            "Synthetic example": lambda: self.opener.add(Origin(sample("giesekus"))),
        }
        self._export = menu_button("Export", self.exporter.actions)
        self._export_master = menu_button("Export", self.exporter.master_actions)
        exports = (self._export, self._export_master)  # only one shows at a time
        buttons = (menu_button("Open", opening), self.study.button, *exports, self.planner.button)
        top_row = row("Sweep", self.sweep, *buttons, self.settings.widget)
        self._frame = frame = Frame(
            self.plot,
            self.compare,
            self.master,
            self.source,
            self.message,
            self._pairing.widget,
            self.exclusions.widget,
            self.amplitudes.widget,
        )
        self.tabs, self.caption, self.stage, self.mouse = frame.tabs, frame.caption, frame.stage, frame.mouse
        frame.fill(self, top_row, self.verdict)
        self.native.layout().insertWidget(0, self.study.offer.native)

    def _on_display(self) -> None:
        self.work.display = self.plot.options.display
        self._present_view()

    def _attach(self, attach: bool) -> None:
        if attach == self._attached:
            return
        if attach:
            self._attached = True
            self._viewer_links.to_viewer(self._viewer, self._on_change, self._on_active, self._on_theme)
            self._on_active()
            self.refresh()
            self._on_theme()
        else:
            self._let_go()
            remove_colours(self.work)

    def _let_go(self) -> None:
        """Stop following the viewer. The layers are not touched, since the canvas may have gone already."""
        if self._attached:
            self._attached = False
            self._viewer_links.cut()
            self._layer_links.cut()
            events = self._viewer.layers.events
            for emitter in (events.inserted, events.removed, events.reordered):
                emitter.disconnect(self)  # what napari itself has connected to this widget
            self.opener.cancel()
            self.study.leave()
            self.source.opener.cancel()
            self._analyses.want([])

    def _cancel(self) -> None:
        if self.compare.is_waiting:
            self.compare.cancel()
        elif not (self.study.cancel() or self.source.opener.cancel()):
            self.opener.cancel_aloud()

    def _has_attention(self) -> bool:
        """Return whether key presses are meant for the sweep, and not for another layer."""
        focus = QApplication.focusWidget()
        is_inside = focus is self.native or self.native.isAncestorOf(focus)
        return is_inside or is_sweep(self._viewer.layers.selection.active)

    def _repair(self, remedy: Remedy) -> None:
        """Add the repaired copy of the chosen sweep, and pair it with the same linear sweep."""
        paired = self.work.layer and self.work.pair_of(self.work.layer)
        self.opener.add(Origin(remedy.sweep))
        if remedy.sweep.g33 is not None:
            self.work.set_pair(self.work.sweeps[-1], paired)
        self.choose(self.work.sweeps[-1])

    def _add_master(self, origin: Origin) -> None:
        """Add a master curve as a sweep, and turn to its own test."""
        self.opener.add(origin)
        self.work.view = FIT.tab
        self.choose(self.work.sweeps[-1])

    def _on_drawn(self) -> None:
        self._on_screen = self.work.layer
        self.stage.cover.hide()
        self._on_change()

    def _on_change(self, _event: Any = None) -> None:
        self._next_refresh.start(0)  # in mid-event, a layer's data and features may be out of step

    def _on_active(self, _event: Any = None) -> None:
        if is_sweep(active := self._viewer.layers.selection.active) and active is not self.work.layer:
            self.work.layer = active
            self._on_change()

    def _on_view(self) -> None:
        self.work.view = TITLES[self.tabs.currentIndex()]
        self.refresh()

    def _on_theme(self, _event: Any = None) -> None:
        self.plot.set_theme(self._theme())
        self.source.editor.preview.set_theme(self._theme())
        self.master.invalidate()
        self._present()

    def _on_selection(self, *_: Any) -> None:
        self._draw_soon()

    def _on_result(self, analysis: Analysis) -> None:
        if self._attached:
            self.refresh()
            if analysis is self.analysis:
                self._present()

    def _on_click(self, point: int, toggle: bool) -> None:
        """Handle a click. `point` is an index into the sweep as drawn, which may be older than the layer."""
        if self.shown_view.subject is Subject.RUNS:
            self.amplitudes.choose_run(point)
            return
        drawn, current = self._picture.drawn and self._picture.drawn.now, self._current()
        if (
            not drawn
            or not current
            or not (now := current[1].now)
            or now.origin.sweep is not drawn.origin.sweep
        ):
            return
        chosen = now.rows == drawn.rows[point]
        if toggle:
            set_excluded(current[0], now.sweep.excluded ^ chosen)
            self.refresh()
            self._analyses.hurry()
            self.verdict.repaint()  # before napari repaints its own panels
        current[0].selected_data = set(now.places[chosen & (now.places >= 0)].tolist())
        self._draw_soon()

    def _present(self) -> None:
        """Update the text and the controls at once, and the plot after them."""
        analysis, view = self.analysis, self.shown_view
        self._presented = self.view
        self.verdict.present(analysis)
        self.amplitudes.present(analysis)
        self.planner.present(analysis)
        self._present_view()
        offer(self._export, "", unless="" if analysis and analysis.now else "There is no sweep to export.")
        offer(self._export_master, "", unless="" if self.master.master else "There is no master curve yet.")
        is_series = view.subject is Subject.SERIES
        self._export.visible, self._export_master.visible = not is_series, is_series
        is_stale = view.subject is not Subject.SWEEPS and self._on_screen is not self.work.layer
        self.stage.cover.setVisible(is_stale and not is_series and self.view != SOURCE)
        self._draw_soon()

    def _present_view(self) -> None:
        analysis, view = self.analysis, self.shown_view
        if self.view == SOURCE:
            self._frame.present_source(analysis, has_series=self._has_series)
            return
        scene = self._picture.scene(analysis, view)
        self.exclusions.present(analysis, view)
        caption = view.describe(scene) if scene else None
        self._frame.present(analysis, view, caption, has_series=self._has_series)

    def _draw_soon(self) -> None:
        waiting = bool(self.analysis and not (self.analysis.report or self.analysis.error))
        if self.shown_view.subject is Subject.SERIES:
            waiting = self.master.is_waiting
        self._pacer.ask(fit_is_coming=waiting)

    def _draw(self) -> None:
        """Build the plot, for the pacer to render."""
        self.refresh()
        if self._attached and not self._pacer.waiting:
            self._picture.draw(self.analysis, self.shown_view)

    def _current(self) -> tuple[Points, Analysis] | None:
        self.refresh()
        return (self.work.layer, self.analysis) if self.work.layer and self.analysis else None

    def _exportable(self) -> Exportable | None:
        current, view = self._current(), self.shown_view
        if not (current and (scene := self._picture.scene(self.analysis, view))):
            return None
        sources = [entry.sweep.source for entry in self.work.entries]
        return Exportable(current[1], view, self.plot.as_shown(view, scene), sources)

    def reset_choices(self, *_: Any) -> None:
        """Schedule a refresh. napari calls this whenever its layers change."""
        if self._attached:
            self._on_change()

    def _theme(self) -> Theme:
        theme = get_theme(self._viewer.theme)
        return Theme(theme.background.as_hex(), theme.text.as_hex())
