"""The MAOS regime at one frequency: which amplitudes show it, and the moduli that they give."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from napari_smel.core.data.arrays import Mask
from napari_smel.core.extraction import no_regime
from napari_smel.core.extraction.amplitudes import (
    MIN_AMPLITUDES,
    Amplitudes,
    count_different,
    enough,
)
from napari_smel.core.extraction.bias import LIMIT
from napari_smel.core.extraction.distortion import Tripled, corrected
from napari_smel.core.extraction.linear import Estimate, linear_count
from napari_smel.core.extraction.waveform import ABOVE_NOISE, Run
from napari_smel.core.extraction.window import SLOPE_TOLERANCE, Scatter, Window, fit_window, widest_window

MAX_GUESSED = 0.05  # of G33: the most error that may come from a G*(3ω) which was not measured
BOUND_ROUNDING = 1e-9  # of the ends of a window that is chosen by hand


@dataclass(frozen=True)
class Context:
    """What a frequency needs besides its own runs: its G*, G*(3ω), and the scatter between runs."""

    linear: Estimate | None = None
    tripled: Tripled | None = None
    scatter: Scatter = field(default_factory=Scatter)
    assume_maos: bool = False


@dataclass(frozen=True)
class Regime:
    """The result at one frequency.

    `problem` says why there is no G33 and what to measure next. It is empty if there is a G33.

    `moduli` holds the Sweep fields that were found; G* needs no regime. For each run, `third` is G₃ without
    the response to the strain's own third harmonic, and `noise` is its standard error. `slope` is that of
    I₃/I₁ against γ₀ above the noise: in the window, or else over its first decade. `assumed` marks a G3/γ₀².
    If a linear sweep has checked that, `bias` is the estimated share of higher orders in it.
    """

    omega: float
    runs: tuple[Run, ...]
    noise: tuple[float, ...]
    problem: str = ""
    window: tuple[float, float] | None = None
    moduli: dict[str, complex] = field(default_factory=dict)
    by_hand: bool = False
    slope: float = np.nan
    slope_error: float = np.nan
    q0: float = np.nan
    q0_error: float = np.nan
    assumed: bool = False
    third: tuple[complex, ...] = ()
    fitted: tuple[int, ...] = ()
    bias: float = np.nan

    @property
    def lacks_amplitudes(self) -> bool:
        """Whether the amplitudes are too few to show a regime."""
        return not enough(np.array([run.amplitude for run in self.runs]))

    @property
    def is_unverified(self) -> bool:
        """Whether G33 is a G3/γ₀² whose bias is not known to be small."""
        return self.assumed and not self.problem and not self.bias <= LIMIT

    @property
    def lone_run(self) -> tuple[float, complex]:
        """The amplitude and G₁* that belong to an assumed G33. Two runs are weighted as they are in that."""
        runs = [self.runs[index] for index in self.fitted]
        gamma, first = np.array([run.amplitude for run in runs]), np.array([run.g1 for run in runs])
        weights = (gamma / gamma[-1]) ** 4 / np.sum((gamma / gamma[-1]) ** 4)
        return float(gamma[-1] * np.sqrt(weights @ (gamma / gamma[-1]) ** 2)), complex(weights @ first)

    @cached_property
    def used(self) -> Mask:
        """Which of the runs are in the window."""
        return np.isin(np.arange(len(self.runs)), self.fitted)


def find_regime(
    omega: float,
    runs: tuple[Run, ...],
    window: tuple[float, float] | None = None,
    context: Context | None = None,
) -> Regime:
    """Choose the widest window that shows the MAOS law, or fit the `window` given."""
    runs, context = tuple(sorted(runs, key=lambda run: run.amplitude)), context or Context()
    data = corrected(Amplitudes.of(runs), runs, context.tripled)
    phased = np.array([run.has_phase for run in runs])
    if phased.all() or enough(data.gamma[phased]):
        return _regime(omega, runs, replace(data, steady=data.steady & phased), window, context)
    found = _regime(omega, runs, data.without_phase(), window, context)
    if found.problem:
        return replace(found, problem=found.problem.replace(no_regime.MAY_ASSUME, no_regime.TOO_FEW))
    moduli = {key: value for key, value in found.moduli.items() if key.startswith("linear")}
    return replace(found, problem=no_regime.NO_PHASE, moduli=moduli)


def _regime(
    omega: float,
    runs: tuple[Run, ...],
    data: Amplitudes,
    window: tuple[float, float] | None,
    context: Context,
) -> Regime:
    noise = np.where(np.isnan(data.error3) & enough(data.gamma), data.floor3(), data.error3)
    blank = Regime(omega, runs, tuple(noise), third=tuple(data.g3), by_hand=window is not None)
    if context.linear:
        blank = replace(
            blank, moduli={"linear": context.linear.value, "linear_error": context.linear.error * (1 + 1j)}
        )
    if window:
        return _by_hand(blank, data, window, context)
    if not enough(data.gamma):
        return _from_too_few(blank, data, context)
    found = widest_window(data, context.scatter)
    if found and not _rests_on_a_guess(found.doubt(), found.moduli()["g33"], context):
        return _with_window(blank, found)
    blank = _with_slope(blank, data)
    if found or _spoilt_by_a_guess(data, blank.slope, context):
        return replace(blank, problem=no_regime.needs_linear(omega))
    return replace(blank, problem=no_regime.without_regime(data))


def _rests_on_a_guess(doubt: float, size: complex, context: Context) -> bool:
    return not (context.tripled and context.tripled.measured) and doubt > MAX_GUESSED * abs(size)


def _spoilt_by_a_guess(data: Amplitudes, slope: float, context: Context) -> bool:
    """Whether an extrapolated G*(3ω) may be all that hides the regime.

    It cannot be blamed for runs that are unsteady, noisy or nonlinear in G₁*.
    """
    promising = slope > 2 - SLOPE_TOLERANCE or linear_count(data) == data.gamma.size
    sound = data.steady.all() and no_regime.above_noise(data)[-1]
    return bool(promising and sound and _rests_on_a_guess(abs(data.doubt3[-1]), data.g3[-1], context))


def _with_slope(blank: Regime, data: Amplitudes) -> Regime:
    slope = no_regime.first_slope(data)
    return replace(blank, slope=slope.size, slope_error=slope.error)


def _with_window(blank: Regime, found: Window) -> Regime:
    slope = found.slope()
    regime = replace(blank, noise=tuple(found.third.noise), slope=slope.size, slope_error=slope.error)
    return _with_moduli(regime, found.use, found.moduli())


def _with_moduli(blank: Regime, use: Mask, moduli: dict[str, complex]) -> Regime:
    fitted, size = tuple(np.flatnonzero(use).tolist()), abs(moduli["linear"]) or np.nan
    q0 = abs(moduli["g33"]) / size
    return replace(
        blank,
        window=(blank.runs[fitted[0]].amplitude, blank.runs[fitted[-1]].amplitude),
        fitted=fitted,
        moduli=moduli,
        q0=q0,
        q0_error=float(np.hypot(moduli["g33_error"].real, q0 * moduli["linear_error"].real) / size),
    )


def _by_hand(blank: Regime, data: Amplitudes, window: tuple[float, float], context: Context) -> Regime:
    use = (data.gamma >= window[0] * (1 - BOUND_ROUNDING)) & (data.gamma <= window[1] * (1 + BOUND_ROUNDING))
    use &= data.steady
    if count_different(data.gamma[use]) < MIN_AMPLITUDES or not data.g3[use].any():
        problem = (
            no_regime.NARROW if enough(data.gamma[data.steady]) or data.steady.all() else no_regime.NOT_STEADY
        )
        return replace(_with_slope(blank, data), problem=problem, window=window)
    return _with_window(blank, fit_window(data, use, context.scatter))


def _from_too_few(blank: Regime, data: Amplitudes, context: Context) -> Regime:
    """Take G3/γ₀² for G33 if the user assumes a regime. The runs must be steady and above the noise."""
    use = data.steady & (np.abs(data.g3) > ABOVE_NOISE * np.nan_to_num(data.error3))
    if not use.any():
        reason = no_regime.NOISE if data.steady.any() else no_regime.NOT_STEADY
        return replace(blank, problem=reason if context.assume_maos else no_regime.TOO_FEW)
    if not context.assume_maos:
        return replace(blank, problem=no_regime.MAY_ASSUME)
    u = data.gamma[use] ** 2
    weights = u / (u @ u)
    g33, doubt = complex(weights @ data.g3[use]), abs(complex(weights @ data.doubt3[use]))
    if _rests_on_a_guess(doubt, g33, context):
        return replace(blank, problem=no_regime.needs_linear(blank.omega))
    error = np.linalg.norm([*weights * data.error3[use], doubt, data.unsettled[use].max() * abs(g33)])
    as_measured = {"linear": complex(data.g1[use][0]), "linear_error": data.error1[use][0] * (1 + 1j)}
    moduli = (blank.moduli or as_measured) | {"g33": g33, "g33_error": float(error) * (1 + 1j)}
    return replace(_with_moduli(blank, use, moduli), assumed=True)
