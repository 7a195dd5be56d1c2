"""The controls for settings, pairing and exclusions."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from magicgui.widgets import ComboBox, Container, FloatSpinBox, Label, LineEdit, SpinBox
from napari.layers import Points
from qtpy.QtGui import QKeySequence
from qtpy.QtWidgets import QShortcut, QWidget

from napari_smel.core.data.arrays import Mask
from napari_smel.core.errors import SmelError
from napari_smel.core.report.exclusions import OUTLIER, outliers, untrusted, untrusted_reason
from napari_smel.core.report.report import Report
from napari_smel.core.settings import FOLDS, MAX_MODES_PER_DECADE, Settings
from napari_smel.plots.views import FIT, Subject, View
from napari_smel.plugin.dock.chooser import SweepChooser
from napari_smel.plugin.dock.message import MessageBar
from napari_smel.plugin.dock.widgets import button, offer, popup_button, row
from napari_smel.plugin.state.analysis import Analysis
from napari_smel.plugin.state.exclusions import Exclusions
from napari_smel.plugin.state.work import Work

Current = Callable[[], tuple[Points, Analysis] | None]
_OWN = "this sweep"
_UNDO_KEYS, _REDO_KEYS = ("Ctrl+Z",), ("Ctrl+Shift+Z",)


class SettingsMenu:
    """The settings of both tests, behind a button that shows when they differ from the defaults."""

    def __init__(self, work: Work, on_change: Callable[[], None]) -> None:
        self._work, self._on_change = work, on_change
        self._shown: Settings | None = None
        self.modes = SpinBox(
            name="modes_per_decade",
            label="Modes per decade",
            min=1,
            max=MAX_MODES_PER_DECADE,
            tooltip="SMEL's candidate modes per decade",
        )
        self.threshold = FloatSpinBox(
            name="threshold", label="Threshold", max=1, step=0.005, tooltip="The R² at which SMEL passes"
        )
        self.folds = ComboBox(
            name="folds",
            label="Folds",
            choices=FOLDS,
            tooltip="SMEL's cross-validation folds; the paper uses blocks",
        )
        self.tolerance = FloatSpinBox(
            name="tolerance",
            label="Tolerance",
            value=Settings.tolerance,
            min=0.001,
            max=1,
            step=0.005,
            tooltip="The departure from Kramers-Kronig that the verdict allows, as a fraction",
        )
        self._fields = (self.modes, self.threshold, self.folds, self.tolerance)
        for field in (self.modes, self.threshold, self.tolerance):
            field.native.setKeyboardTracking(False)
        for field in self._fields:
            field.changed.connect(lambda value, name=field.name: self.change(**{name: value}))
        self.defaults = button("Defaults", "", lambda: self._use(Settings()))
        self._form = Container(widgets=[*self._fields, self.defaults])
        self.widget = popup_button(
            "⚙", "Settings, for all sweeps. A reopened report keeps its own.", self._form.native
        )

    def present(self) -> None:
        """Show the settings of the chosen sweep."""
        if self._shown != self._work.settings:
            self._shown = self._work.settings
            for field in self._fields:
                with field.changed.blocked():
                    field.value = getattr(self._shown, field.name)
            self.defaults.enabled = self._shown != Settings()
            self.widget.text = "⚙ changed" if self.defaults.enabled else "⚙"

    def change(self, **values: Any) -> None:
        """Change some settings. The steps of a spin box do not add up exactly, so they are rounded."""
        rounded: dict[str, Any] = {
            name: round(x, 6) if isinstance(x, float) else x for name, x in values.items()
        }
        self._use(replace(self._work.settings, **rounded))

    def _use(self, settings: Settings) -> None:
        self._work.set_settings(settings)
        self._on_change()


class PairRow:
    """Chooses the linear sweep from which the chosen sweep takes its G*."""

    def __init__(self, work: Work, on_change: Callable[[], None]) -> None:
        self._work, self._on_change = work, on_change
        self.box = SweepChooser()
        self.box.changed.connect(lambda choice: self._set(choice))
        self.widget = row("G* from", self.box)

    def present(self, analysis: Analysis | None) -> None:
        """Offer the linear sweeps that are open."""
        work = self._work
        pair = work.pair_of(work.layer) if work.layer else None
        lacks_g33 = analysis and analysis.now and analysis.now.sweep.g33 is None and not analysis.extraction
        others = work.partners_for(work.entry) if pair or not lacks_g33 else []
        self.box.offer([(_OWN, _OWN), *work.as_choices(others)], pair)
        if pair:
            reason = ""  # a pairing can always be undone
        elif lacks_g33:
            reason = "This sweep has no G33 to pair a G* with."
        elif not others:
            reason = "No other sweep with G′ and G″ is open."
        else:
            reason = ""
        offer(self.box, "Take G′ and G″ from a linear sweep, on any frequencies", unless=reason)

    def _set(self, choice: Any) -> None:
        if self._work.layer:
            self._work.set_pair(self._work.layer, None if choice == _OWN else choice)
            self._on_change()


class ExclusionRow:
    """The controls that exclude a frequency range or the outliers, restore points, and undo or redo."""

    def __init__(self, work: Work, current: Current, message: MessageBar, dock: QWidget) -> None:
        self._work, self._current, self._message = work, current, message
        self._shown: tuple[Exclusions | None, tuple[str, str]] = (None, ("", ""))
        self._view = FIT
        self.low, self.high = LineEdit(), LineEdit()
        for field, hint in ((self.low, "lowest"), (self.high, "highest")):
            field.native.setPlaceholderText(hint)
            field.native.editingFinished.connect(self.apply_range)
        self.outliers = button("Exclude outliers", "", self.exclude_outliers)
        self.restore = button("Restore all", "", lambda: self._do(Exclusions.restore_all))
        self.undo = button("Undo", "", lambda: self._do(Exclusions.undo))
        self.redo = button("Redo", "", lambda: self._do(Exclusions.redo))
        self._shortcuts = []
        for keys, target in ((_UNDO_KEYS, self.undo), (_REDO_KEYS, self.redo)):
            for key in keys:
                self._shortcuts.append(QShortcut(QKeySequence(key), dock))
                self._shortcuts[-1].activated.connect(target.native.click)
        buttons = (self.outliers, self.restore, self.undo, self.redo)
        self.start, self.unit = Label(), Label()
        self.widget = row(self.start, self.low, "to", self.high, self.unit, *buttons)

    def present(self, analysis: Analysis | None, view: View) -> None:
        """Enable what can be used, and say why the rest cannot."""
        self._view = view
        now, report, layer = analysis and analysis.now, analysis and analysis.report, self._work.layer
        history = self._work.exclusions_of(layer) if layer and now else None
        self._show_range(history)
        barred = "" if now else "There is no sweep to exclude points from."
        if view.shows_paired and report and report.paired:
            barred = "These points belong to the paired sweep. Choose that sweep to exclude them."
        for field, side in ((self.low, "below"), (self.high, "above")):
            offer(field, f"Exclude the points {side} this frequency", unless=barred)
        has_outliers, has_excluded = report and outliers(report).any(), now and now.sweep.excluded.any()
        can_undo, can_redo = history and history.can_undo, history and history.can_redo
        for widget, applies, purpose, lack in (
            (self.outliers, has_outliers, "Exclude every outlier", "No point is marked as an outlier."),
            (self.restore, has_excluded, "Use every point again, deleted ones too", "No point is excluded."),
            (self.undo, can_undo, "Undo the last change of exclusions (Ctrl+Z)", "There is nothing to undo."),
            (self.redo, can_redo, "Redo it (Ctrl+Shift+Z)", "There is nothing to redo."),
        ):
            offer(widget, purpose, unless=barred or ("" if applies else lack))

    def take_keys(self, take: bool) -> None:
        """Take the keys for undo and redo, or leave them to napari's other layers."""
        for shortcut in self._shortcuts:
            shortcut.setEnabled(take and self._view.subject is not Subject.SWEEPS)  # the table has its own

    def apply_range(self) -> None:
        """Exclude what lies outside the range that is typed."""
        ends = self.low.value.strip(), self.high.value.strip()
        if ends != self._shown[1]:
            self._do(lambda exclusions: exclusions.set_range(*ends, hertz=self.unit.value == "Hz"))
            self.low.value, self.high.value = self._shown[1]

    def exclude_outliers(self) -> None:
        """Exclude every point that is marked as an outlier."""
        self._exclude(outliers, lambda _: OUTLIER)

    def keep_trusted(self) -> None:
        """Exclude every point outside the trusted range."""
        self._exclude(untrusted, untrusted_reason)

    def _show_range(self, history: Exclusions | None) -> None:
        """Update the fields only if the range has changed, since the user may be typing in them."""
        hertz = self._work.display.hertz
        self.start.value, self.unit.value = ("f from", "Hz") if hertz else ("ω from", "rad/s")
        shown = (history, history.ends(hertz=hertz) if history else ("", ""))
        if shown != self._shown:
            self._shown = shown
            self.low.value, self.high.value = shown[1]

    def _exclude(self, points: Callable[[Report], Mask], reason: Callable[[Report], str]) -> None:
        if (current := self._current()) and (report := current[1].report):
            self._work.open_sweep(current[0]).set_excluded(
                report.sweep.excluded | points(report), reason(report)
            )

    def _do(self, change: Callable[[Exclusions], None]) -> None:
        if (current := self._current()) and current[1].now:
            self._message.withdraw_complaint()
            try:
                change(self._work.exclusions_of(current[0]))
            except SmelError as error:
                self._message.complain(str(error))
            if current := self._current():  # a step may leave the analysis as it is
                self.present(current[1], self._view)
