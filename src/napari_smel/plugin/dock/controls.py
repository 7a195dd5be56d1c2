"""The rows of controls: settings and exclusions."""

from collections.abc import Callable
from weakref import WeakKeyDictionary

import numpy as np
from magicgui.widgets import ComboBox, FloatSpinBox, LineEdit, SpinBox
from napari.layers import Points

from napari_smel.core.report.report import Report
from napari_smel.core.settings import FOLDS, MAX_MODES_PER_DECADE, Settings
from napari_smel.io.cells.numerals import numeral
from napari_smel.plugin.dock.analyses import Analysis
from napari_smel.plugin.dock.widgets import button, row
from napari_smel.plugin.layers.sweep_layer import set_excluded

Current = Callable[[], tuple[Points, Analysis] | None]


class SettingsRow:
    """The options of both tests."""

    def __init__(self, on_change: Callable[[], None]) -> None:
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
        for widget in (self.modes, self.threshold, self.folds):
            widget.changed.connect(lambda: on_change())
        self.widget = row("Modes per decade", self.modes, "Threshold", self.threshold, "Folds", self.folds)

    @property
    def value(self) -> Settings:
        """What is set now."""
        return Settings(self.modes.value, round(self.threshold.value, 6), self.folds.value)


class ExclusionRow:
    """A frequency range, and buttons for the untrusted points, for the outliers and for all points."""

    def __init__(self, current: Current, complain: Callable[[str], None]) -> None:
        self._current, self._complain = current, complain
        # For each layer: the two texts, and the rows that only the range excludes.
        self._ranges: WeakKeyDictionary[Points, tuple[str, str, set[int]]] = WeakKeyDictionary()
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

    def show_range(self, layer: Points | None) -> None:
        """Show the range that was set for this layer."""
        self.low.value, self.high.value = (
            self._ranges[layer][:2] if layer and layer in self._ranges else ("", "")
        )

    def present(self, analysis: Analysis | None) -> None:
        """Enable what can be used."""
        now, report = analysis and analysis.now, analysis and analysis.report
        self.low.enabled = self.high.enabled = bool(now)
        self.outliers.enabled = bool(report and _outliers(report).any())
        self.trust.enabled = bool(report and _untrusted(report).any())
        self.restore.enabled = bool(now and now.sweep.excluded.any())

    def apply_range(self) -> None:
        """Exclude what lies outside, and restore what only an earlier range excluded."""
        if not (current := self._current()) or not (now := current[1].now):
            return
        layer, texts = current[0], (self.low.value.strip(), self.high.value.strip())
        *old_texts, by_range = self._ranges.get(layer, ("", "", set()))
        if tuple(old_texts) == texts:
            return
        low, high = (
            numeral(text).value if text else end for text, end in zip(texts, (0, np.inf), strict=True)
        )
        if not low < high:
            self._complain(
                f"“{texts[0]}” to “{texts[1]}” is no range. Give two rising numbers, or leave one empty."
            )
            self.show_range(layer)
            return
        by_hand = now.sweep.excluded & ~np.isin(now.rows, list(by_range))
        outside = (now.sweep.omega < low) | (now.sweep.omega > high)
        self._ranges[layer] = (texts[0], texts[1], set(now.rows[outside & ~by_hand].tolist()))
        set_excluded(layer, by_hand | outside)

    def _exclude_outliers(self) -> None:
        if (current := self._current()) and (report := current[1].report):
            set_excluded(current[0], report.sweep.excluded | _outliers(report))

    def _keep_trusted(self) -> None:
        if (current := self._current()) and (report := current[1].report):
            set_excluded(current[0], report.sweep.excluded | _untrusted(report))

    def _restore(self) -> None:
        if (current := self._current()) and (now := current[1].now):
            self._ranges.pop(current[0], None)
            self.show_range(current[0])
            set_excluded(current[0], np.zeros_like(now.sweep.excluded))


def _untrusted(report: Report) -> np.ndarray:
    return report.evidence.untrusted(report.sweep.omega) & ~report.sweep.excluded


def _outliers(report: Report) -> np.ndarray:
    sweep = report.sweep
    results = {"g33": report.g33, "linear": None if report.paired else report.linear}
    found = [result.outlying(sweep.omega, sweep.moduli[key]) for key, result in results.items() if result]
    return np.any(found, axis=0) & ~sweep.excluded
