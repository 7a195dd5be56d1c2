"""The rows of controls: settings and exclusions."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from magicgui.widgets import ComboBox, FloatSpinBox, LineEdit, SpinBox
from napari.layers import Points

from napari_smel.core.errors import SmelError
from napari_smel.core.settings import FOLDS, MAX_MODES_PER_DECADE, Settings
from napari_smel.plugin.dock.widgets import button, row
from napari_smel.plugin.layers.sweep_layer import set_excluded
from napari_smel.plugin.state.analysis import Analysis
from napari_smel.plugin.state.exclusions import outliers, untrusted
from napari_smel.plugin.state.work import Work

Current = Callable[[], tuple[Points, Analysis] | None]


class SettingsRow:
    """The options of both tests."""

    def __init__(self, work: Work, on_change: Callable[[], None]) -> None:
        self._work, self._on_change = work, on_change
        self.modes = SpinBox(
            name="modes_per_decade",
            value=Settings.modes_per_decade,
            min=1,
            max=MAX_MODES_PER_DECADE,
            tooltip="SMEL's candidate modes per decade",
        )
        self.threshold = FloatSpinBox(
            name="threshold",
            value=Settings.threshold,
            min=0,
            max=1,
            step=0.005,
            tooltip="The R² threshold at which SMEL passes",
        )
        self.folds = ComboBox(
            name="folds", choices=FOLDS, tooltip="SMEL's cross-validation folds; the paper uses blocks"
        )
        self._fields = (self.modes, self.threshold, self.folds)
        self._shown = Settings()
        for field in self._fields:
            field.changed.connect(lambda value, name=field.name: self._set(name, value))
        self.widget = row("Modes per decade", self.modes, "Threshold", self.threshold, "Folds", self.folds)

    def present(self) -> None:
        """Show the settings of the work."""
        if self._shown != self._work.settings:
            self._shown = self._work.settings
            for field in self._fields:
                with field.changed.blocked():
                    field.value = getattr(self._shown, field.name)

    def _set(self, name: str, value: Any) -> None:
        value = round(value, 6) if isinstance(value, float) else value
        self._shown = replace(self._work.settings, **{name: value})
        self._work.set_settings(self._shown)
        self._on_change()


class ExclusionRow:
    """A frequency range, and buttons for the untrusted points, for the outliers and for all points."""

    def __init__(self, work: Work, current: Current, complain: Callable[[str], None]) -> None:
        self._work, self._current, self._complain = work, current, complain
        self.low, self.high = (
            LineEdit(tooltip=f"Exclude the points {side} this frequency") for side in ("below", "above")
        )
        for field, hint in ((self.low, "lowest"), (self.high, "highest")):
            field.native.setPlaceholderText(hint)
            field.native.editingFinished.connect(self.apply_range)
        self.outliers = button(
            "Exclude outliers", "Exclude every point that is marked as an outlier", self._exclude_outliers
        )
        self.trust = button(
            "Keep trusted", "Exclude every point outside the trusted range", self._keep_trusted
        )
        self.restore = button("Restore all", "Use every point again, deleted ones too", self._restore)
        self.widget = row(
            "ω from", self.low, "to", self.high, "rad/s", self.trust, self.outliers, self.restore
        )

    def show_range(self) -> None:
        """Show the range that was set for the chosen layer."""
        layer = self._work.layer
        self.low.value, self.high.value = self._work.exclusions_of(layer).ends if layer else ("", "")

    def present(self, analysis: Analysis | None) -> None:
        """Enable what can be used."""
        now, report = analysis and analysis.now, analysis and analysis.report
        self.low.enabled = self.high.enabled = bool(now)
        self.outliers.enabled = bool(report and outliers(report).any())
        self.trust.enabled = bool(report and untrusted(report).any())
        self.restore.enabled = bool(now and now.sweep.excluded.any())

    def apply_range(self) -> None:
        """Exclude what lies outside, and restore what only an earlier range excluded."""
        ends = self.low.value.strip(), self.high.value.strip()
        if (current := self._current()) and current[1].now:
            try:
                self._work.exclusions_of(current[0]).set_range(*ends)
            except SmelError as error:
                self._complain(str(error))
            self.show_range()

    def _exclude_outliers(self) -> None:
        if (current := self._current()) and (report := current[1].report):
            set_excluded(current[0], report.sweep.excluded | outliers(report))

    def _keep_trusted(self) -> None:
        if (current := self._current()) and (report := current[1].report):
            set_excluded(current[0], report.sweep.excluded | untrusted(report))

    def _restore(self) -> None:
        if (current := self._current()) and current[1].now:
            self._work.exclusions_of(current[0]).restore_all()
            self.show_range()
