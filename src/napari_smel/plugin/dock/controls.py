"""The rows of controls: settings, exclusions, and the window of amplitudes."""

from collections.abc import Callable
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from magicgui.widgets import ComboBox, FloatSpinBox, LineEdit, SpinBox
from napari.layers import Points

from napari_smel.core.extraction.regime import Regime
from napari_smel.core.report.report import Report
from napari_smel.core.settings import FOLDS, MAX_MODES_PER_DECADE, Settings
from napari_smel.io.cells.numerals import numeral
from napari_smel.plugin.dock.analyses import Analysis
from napari_smel.plugin.dock.widgets import button, chooser, row
from napari_smel.plugin.layers.sweep_layer import set_excluded, set_window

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


class WindowRow:
    """For an extracted sweep: which frequency to look at, and the amplitudes to use there."""

    def __init__(self, current: Current, on_frequency: Callable[[], None]) -> None:
        self._current, self._on_frequency = current, on_frequency
        self._regimes: tuple[Regime, ...] = ()
        self.frequency = chooser(self._frequencies, "The frequency to look at; ✗ marks one without a regime")
        self.low, self.high = (
            chooser(self._amplitudes, f"The {end} amplitude to use") for end in ("smallest", "largest")
        )
        self.automatic = button("Automatic", "Choose the window automatically", lambda: self._set(None))
        # Only the user's own choices are signalled as activated.
        self.frequency.native.activated.connect(lambda _: self._on_frequency())
        for box in (self.low, self.high):
            box.native.activated.connect(
                lambda _: self._set(tuple(sorted((self.low.value, self.high.value))))
            )
        self.widget = row(self.frequency, "γ₀ from", self.low, "to", self.high, self.automatic)

    @property
    def regime(self) -> Regime | None:
        """That of the chosen frequency."""
        return self._regimes[self.frequency.value] if self._regimes else None

    def present(self, analysis: Analysis | None) -> None:
        """Show the window at the chosen frequency."""
        extraction = analysis.now.origin.extraction if analysis and analysis.now else None
        self._regimes, chosen = (
            extraction.regimes if extraction else (),
            max(self.frequency.native.currentIndex(), 0),
        )
        self.frequency.reset_choices()
        self.widget.enabled = bool(self._regimes)
        if self._regimes:
            self.frequency.value = min(chosen, len(self._regimes) - 1)
        self.low.reset_choices()
        self.high.reset_choices()
        if regime := self.regime:
            ends = regime.window or (regime.runs[0].amplitude, regime.runs[-1].amplitude)
            for box, end in zip((self.low, self.high), ends, strict=True):
                box.value = min(box.choices, key=lambda amplitude: abs(amplitude - end))
            self.automatic.enabled = regime.by_hand

    def _frequencies(self, _: Any) -> list[tuple[str, int]]:
        return [(f"{r.omega:.4g} rad/s{' ✗' if r.problem else ''}", i) for i, r in enumerate(self._regimes)]

    def _amplitudes(self, _: Any) -> list[tuple[str, float]]:
        runs = self.regime.runs if self.regime else ()
        return list({f"{run.amplitude:.4g}": run.amplitude for run in runs}.items())

    def _set(self, window: Any) -> None:
        if (current := self._current()) and self._regimes:
            # Amplitudes that show the same digits are one choice.
            set_window(current[0], self.frequency.value, window and (window[0] * 0.999, window[1] * 1.001))


def _untrusted(report: Report) -> np.ndarray:
    return report.evidence.untrusted(report.sweep.omega) & ~report.sweep.excluded


def _outliers(report: Report) -> np.ndarray:
    sweep = report.sweep
    results = {"g33": report.g33, "linear": None if report.paired else report.linear}
    found = [result.outlying(sweep.omega, sweep.moduli[key]) for key, result in results.items() if result]
    return np.any(found, axis=0) & ~sweep.excluded
