"""From runs at many frequencies and amplitudes to a sweep of intrinsic moduli."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from napari_smel.core.data.arrays import MIN_FREQUENCIES, clusters
from napari_smel.core.data.sweep import COLUMN_NAMES, Sweep
from napari_smel.core.errors import NoRegimeError
from napari_smel.core.extraction.amplitudes import Amplitudes
from napari_smel.core.extraction.bias import LIMIT, Bias, estimate_bias
from napari_smel.core.extraction.distortion import at_three_times
from napari_smel.core.extraction.linear import Estimate, linear_modulus, scatter_between_runs
from napari_smel.core.extraction.notes import about_frequencies, about_runs, next_step
from napari_smel.core.extraction.regime import Context, Regime, find_regime
from napari_smel.core.extraction.waveform import Run
from napari_smel.core.extraction.window import Scatter
from napari_smel.core.models.causal_fit import CausalFit

SAME_FREQUENCY = 0.01  # runs this close, as a fraction, are at one frequency
USUAL = 0.6  # a quantile over the frequencies: residuals with little freedom mostly understate the noise


@dataclass(frozen=True, eq=False)
class Extraction:
    """The MAOS regime, or the reason why there is none, at each frequency.

    `linear` is a paired sweep that supplies G*(3ω). With `assume_maos`, too few amplitudes give G3/γ₀².
    They also do where `reference`, the trusted fit of `linear`, lets `bias` be estimated.
    """

    regimes: tuple[Regime, ...]
    name: str = ""
    source: str = ""
    notes: tuple[str, ...] = ()
    linear: Sweep | None = None
    assume_maos: bool = False
    contexts: tuple[Context, ...] = ()
    temperature: float | None = None
    labels: Mapping[str, str] = field(default_factory=dict)
    reference: CausalFit | None = None
    bias: Bias | None = None

    @classmethod
    def of(
        cls, runs: list[Run], *, linear: Sweep | None = None, assume_maos: bool = False, **details: Any
    ) -> Self:
        """Group runs by frequency, and choose each window."""
        omega, groups = _by_frequency(runs)
        contexts = _contexts(omega, groups, linear, assume_maos)
        regimes = _regimes(omega, groups, contexts)
        if third := _scatter_of_tables(regimes):
            contexts = tuple(replace(one, scatter=replace(one.scatter, third=third)) for one in contexts)
            regimes = _regimes(omega, groups, contexts)
        found = cls(regimes, linear=linear, assume_maos=assume_maos, contexts=contexts, **details)
        return found._with_checks() if found.reference else found

    @property
    def lacks_amplitudes(self) -> bool:
        """Whether some frequency has too few amplitudes to show a regime."""
        return any(regime.lacks_amplitudes for regime in self.regimes)

    def _with_checks(self) -> Self:
        """Take G3/γ₀² at each lone amplitude that the linear sweep can check, and record its bias."""
        trials = [
            find_regime(regime.omega, regime.runs, None, replace(context, assume_maos=True))
            if regime.lacks_amplitudes
            else regime
            for regime, context in zip(self.regimes, self.contexts, strict=True)
        ]
        places = [index for index, regime in enumerate(trials) if not regime.problem]
        if not places:
            return self
        bias, regimes = _bias([trials[index] for index in places], self.reference), list(self.regimes)
        for index, share, compared in zip(places, bias.share, bias.compared, strict=True):
            if compared and trials[index].assumed:
                regimes[index] = replace(trials[index], bias=float(share))
        return replace(self, regimes=tuple(regimes), bias=bias)

    def too_large(self) -> str:
        """Say where a lone amplitude was found too large, and which to use instead, if anywhere."""
        if not self.bias or not (points := self.bias.compared & (self.bias.share > LIMIT)).any():
            return ""
        return (
            f"The strain amplitude is too large {self.bias.where(points)}: by estimate, up to "
            f"{self.bias.share[points].max():.0%} of G33 is of higher order. {self.bias.advice(points)}"
        )

    def with_options(self, **options: Any) -> Self:
        """Extract the same runs again with another `linear` or `assume_maos`, keeping windows set by hand."""
        keys = ("name", "source", "notes", "linear", "assume_maos", "temperature", "labels", "reference")
        kept = {key: getattr(self, key) for key in keys}
        redone = self.of([run for regime in self.regimes for run in regime.runs], **kept | options)
        for index, regime in enumerate(self.regimes):
            if regime.by_hand:
                redone = redone.with_window(index, regime.window)
        return redone

    def with_window(self, index: int, window: tuple[float, float] | None) -> Self:
        """Return a copy with the window at one frequency set by hand, or chosen automatically for None."""
        regimes = list(self.regimes)
        if window is None and np.isfinite(regimes[index].bias):
            return self
        regimes[index] = find_regime(regimes[index].omega, regimes[index].runs, window, self.contexts[index])
        changed = replace(self, regimes=tuple(regimes))
        return changed.with_options() if window is None and self.bias else changed

    def findings(self) -> list[str]:
        """List what was assumed, corrected or set aside, and why each missing frequency is left out."""
        return [
            *about_runs(self.regimes),
            *filter(None, [self.too_large()]),
            *about_frequencies(self.regimes),
        ]

    def advice(self) -> str:
        """Say what to measure next. The text is empty if nothing is missing."""
        if step := self.too_large() or next_step(self.regimes):
            return step
        if len(self.regimes) < MIN_FREQUENCIES:
            return f"For a verdict, measure the same at {MIN_FREQUENCIES} or more frequencies."
        return ""

    def sweep(self, *, keep_gaps: bool = False) -> Sweep:
        """Return the moduli as a sweep.

        With `keep_gaps`, a frequency without a regime stays, with NaN for everything but its G*.
        """
        regimes = [regime for regime in self.regimes if keep_gaps or not regime.problem]
        if not regimes:
            lines = [f"{self.source}: there is no MAOS regime at any frequency.", *self.findings()]
            raise NoRegimeError("\n  ".join(lines))
        missing = complex(np.nan, np.nan)
        moduli: dict[str, Any] = {key: [r.moduli.get(key, missing) for r in regimes] for key in COLUMN_NAMES}
        low, high = np.array(
            [r.window if r.window and not r.problem else (np.nan, np.nan) for r in regimes]
        ).T
        strain = np.array([r.lone_run[0] if r.assumed and not r.problem else np.nan for r in regimes])
        bias = np.array([regime.bias for regime in regimes])
        return Sweep(
            [regime.omega for regime in regimes],
            **moduli,
            strain=None if np.isnan(strain).all() else strain,
            checked_bias=None if np.isnan(bias).all() else bias,
            strain_min=low,
            strain_max=high,
            name=self.name,
            source=self.source,
            notes=(*self.notes, *self.findings()),
            temperature=self.temperature,
            labels=self.labels,
            unverified=any(regime.is_unverified for regime in self.regimes),
            windows_by_hand=any(regime.by_hand and not regime.problem for regime in self.regimes),
        )


def _by_frequency(runs: list[Run]) -> tuple[list[float], list[tuple[Run, ...]]]:
    """Return the frequencies, and the runs at each in order of rising amplitude."""
    runs = sorted(runs, key=lambda run: run.amplitude)
    omega = np.array([run.omega for run in runs])
    labels = clusters(np.log(omega), SAME_FREQUENCY, width=SAME_FREQUENCY)
    members = np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels))[:-1])
    return [float(np.median(omega[one])) for one in members], [tuple(runs[i] for i in one) for one in members]


def _bias(regimes: list[Regime], reference: CausalFit | None) -> Bias:
    """Estimate the bias of each assumed G33. A regime that was shown stands for a strain of zero."""
    strain, first = zip(
        *(r.lone_run if r.assumed else (0.0, r.moduli["linear"]) for r in regimes), strict=True
    )
    g33, error = (np.array([regime.moduli[key] for regime in regimes]) for key in ("g33", "g33_error"))
    omega = np.array([regime.omega for regime in regimes])
    return estimate_bias(omega, np.array(strain), np.array(first), g33, error.real, reference)


def _contexts(
    omega: list[float], groups: list[tuple[Run, ...]], paired: Sweep | None, assume_maos: bool
) -> tuple[Context, ...]:
    """Estimate G*(ω), G*(3ω) and the scatter between runs from the first harmonics at all frequencies."""
    frequencies = [Amplitudes.of(runs) for runs in groups]
    scatter = scatter_between_runs(frequencies)
    linear = [linear_modulus(data, scatter) for data in frequencies]
    own = _as_sweep({w: found for w, found in zip(omega, linear, strict=True) if found})
    return tuple(
        Context(
            here,
            at_three_times(w, here, own, paired) if data.distortion.any() else None,
            Scatter(scatter),
            assume_maos,
        )
        for w, data, here in zip(omega, frequencies, linear, strict=True)
    )


def _regimes(
    omega: list[float], groups: list[tuple[Run, ...]], contexts: tuple[Context, ...]
) -> tuple[Regime, ...]:
    return tuple(
        find_regime(w, runs, None, one) for w, runs, one in zip(omega, groups, contexts, strict=True)
    )


def _scatter_of_tables(regimes: tuple[Regime, ...]) -> float:
    """Estimate the usual relative noise of G₃ at the top of a window, for runs that state no error.

    A few amplitudes can fit well by luck, so no frequency is taken to be quieter than that.
    """
    tops = [(regime, regime.fitted[-1]) for regime in regimes if regime.fitted and not regime.assumed]
    shares = [r.noise[i] / abs(r.third[i]) for r, i in tops if np.isnan(r.runs[i].g3_error)]
    return float(np.quantile(shares, USUAL)) if len(shares) > 1 else 0.0


def _as_sweep(linear: dict[float, Estimate]) -> Sweep | None:
    if not linear:
        return None
    errors = [found.error * (1 + 1j) for found in linear.values()]
    return Sweep(list(linear), linear=[found.value for found in linear.values()], linear_error=errors)
