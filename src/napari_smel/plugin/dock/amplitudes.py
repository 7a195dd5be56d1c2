"""The controls of the Amplitudes view."""

from collections.abc import Callable
from typing import Any

from napari_smel.core.extraction.regime import Regime
from napari_smel.plugin.dock.controls import Current
from napari_smel.plugin.dock.widgets import button, chooser, offer, row
from napari_smel.plugin.layers.sweep_layer import set_window, toggle_assumption
from napari_smel.plugin.state.analysis import Analysis
from napari_smel.plugin.state.work import Work

_FREQUENCY_WIDTH = 9  # wide characters


class AmplitudesRow:
    """Chooses the frequency and the run to show, and the window of amplitudes to use at that frequency."""

    def __init__(self, work: Work, current: Current, on_choice: Callable[[], None]) -> None:
        self._work, self._current, self._on_choice = work, current, on_choice
        self._regimes: tuple[Regime, ...] = ()
        self.frequency = chooser(self._frequencies, "The frequency to look at; ✗ marks one without a regime")
        self.frequency.native.setMinimumContentsLength(_FREQUENCY_WIDTH)
        self.run = chooser(
            self._runs, "The run to look at, or click on its point; ✗ marks one that is set aside"
        )
        self.low, self.high = (
            chooser(self._amplitudes, f"The {end} amplitude to use") for end in ("smallest", "largest")
        )
        self.automatic = button("Automatic", "", lambda: self._set(None))
        # Only the user's own choices are signalled as activated.
        for box in (self.frequency, self.run):
            box.native.activated.connect(lambda _: self._choose())
        for box in (self.low, self.high):
            box.native.activated.connect(
                lambda _: self._set(tuple(sorted((self.low.value, self.high.value))))
            )
        self.widget = row(
            self.frequency, "Run", self.run, "γ₀ from", self.low, "to", self.high, self.automatic
        )

    @property
    def regime(self) -> Regime | None:
        """The runs at the chosen frequency, with the MAOS regime that was found in them."""
        return self._regimes[self.frequency.value] if self._regimes else None

    @property
    def run_index(self) -> int:
        """The index of the chosen run among those of its frequency."""
        return max(self.run.native.currentIndex(), 0)

    @property
    def choice(self) -> tuple[int, int]:
        """The indices of the chosen frequency and run."""
        return self.frequency.native.currentIndex(), self.run_index

    def choose_run(self, index: int) -> None:
        """Show another run of the chosen frequency."""
        if index in self.run.choices:
            self.run.value = index
            self._choose()

    def toggle_assumption(self) -> None:
        """Start or stop assuming MAOS."""
        if current := self._current():
            toggle_assumption(current[0])

    def present(self, analysis: Analysis | None) -> None:
        """Show the runs and the window of amplitudes at the chosen frequency."""
        extraction = analysis.extraction if analysis else None
        self._regimes = extraction.regimes if extraction else ()
        chosen, run = self._work.run
        self.frequency.reset_choices()
        self.widget.enabled = bool(self._regimes)
        if self._regimes:
            self.frequency.value = min(chosen, len(self._regimes) - 1)
        for box in (self.run, self.low, self.high):
            box.reset_choices()
        if regime := self.regime:
            self.run.value = min(run, len(regime.runs) - 1)
            ends = regime.window or (regime.runs[0].amplitude, regime.runs[-1].amplitude)
            for box, end in zip((self.low, self.high), ends, strict=True):
                box.value = min(box.choices, key=lambda amplitude: abs(amplitude - end))
            reason = "" if regime.by_hand else "This window was chosen automatically."
            offer(self.automatic, "Choose the window automatically", unless=reason)

    def _choose(self) -> None:
        self._work.run = self.choice
        self._on_choice()

    def _frequencies(self, _: Any) -> list[tuple[str, int]]:
        return [(f"{r.omega:.4g} rad/s{' ✗' if r.problem else ''}", i) for i, r in enumerate(self._regimes)]

    def _runs(self, _: Any) -> list[tuple[str, int]]:
        """List the runs with numbers, since two of them may share an amplitude."""
        runs = self.regime.runs if self.regime else ()
        return [
            (f"{i + 1}: {run.amplitude:.3g}{' ✗' if run.problem else ''}", i) for i, run in enumerate(runs)
        ]

    def _amplitudes(self, _: Any) -> list[tuple[str, float]]:
        runs = self.regime.runs if self.regime else ()
        return list({f"{run.amplitude:.4g}": run.amplitude for run in runs}.items())

    def _set(self, window: Any) -> None:
        if (current := self._current()) and self._regimes:
            # Amplitudes that show the same digits are one choice.
            set_window(current[0], self.frequency.value, window and (window[0] * 0.999, window[1] * 1.001))
