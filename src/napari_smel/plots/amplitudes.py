"""The Amplitudes view: the stress harmonics against strain amplitude, and the waveform of one run."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes

from napari_smel.core.data.arrays import Floats
from napari_smel.core.errors import SmelError
from napari_smel.core.extraction.regime import Regime
from napari_smel.core.extraction.waveform import ABOVE_NOISE, Waveform
from napari_smel.plots.display import AMPLITUDE, Display, Scene
from napari_smel.plots.style import Entries, Theme, curve, dots, number, pickable, prepare, span
from napari_smel.plots.views import NEEDS_RUNS

_MOST_SAMPLES = 20_000  # more would only slow the drawing down
_SAMPLES = {"linewidth": 2.6, "alpha": 0.8}  # wide, so that they show on both sides of a good fit
_FIT = {"linewidth": 0.7}
_PAD = 0.06  # of the range of the values


def draw_amplitudes(
    ax: Axes, theme: Theme, scene: Scene, waveform: Axes | None = None, lissajous: Axes | None = None
) -> Entries:
    """Draw the harmonics at one frequency, and in the side panels the samples of the chosen run."""
    if not scene.regime:
        raise SmelError(NEEDS_RUNS.words)
    entries = draw_harmonics(ax, theme, scene.regime, scene.run, scene.display)
    if waveform and lissajous and (samples := scene.regime.runs[scene.run].waveform):
        entries |= draw_waveform(waveform, lissajous, theme, samples)
    return entries


def draw_harmonics(ax: Axes, theme: Theme, regime: Regime, chosen: int, display: Display) -> Entries:
    """Draw |σ₁| and |σ₃| with their slopes, the noise floor and the window, and ring the `chosen` run."""
    prepare(ax, theme, f"{AMPLITUDE}, {display.frequency(regime.omega)}", "stress harmonic (Pa)")
    gamma = np.array([run.amplitude for run in regime.runs])
    first, third = np.abs([run.g1 for run in regime.runs]) * gamma, np.abs(regime.third) * gamma
    floor = ABOVE_NOISE * np.array(regime.noise) * gamma
    ax.set_xlim(span(gamma))
    ax.set_ylim(span(first, third, np.maximum(floor, third.min() / 100), pad=2))
    entries = _draw_points(ax, theme, regime, gamma, first, third)
    entries |= _draw_slopes(ax, theme, regime, gamma, first, third)
    if np.isfinite(floor).any():
        curve(ax, gamma, floor, theme.faint, linestyle=":")
        entries["noise floor of σ₃"] = {"color": theme.faint, "linestyle": ":"}
    if regime.window:
        low, high = regime.window
        ax.axvspan(low / 1.05, high * 1.05, color=theme.good, alpha=0.15, linewidth=0)
        entries["assumed" if regime.assumed else "window"] = {
            "color": theme.good,
            "alpha": 0.4,
            "linewidth": 6,
        }
    for stress in (first, third):
        dots(ax, gamma[[chosen]], stress[[chosen]], "o", theme.ink, 10, markerfacecolor="none")
    entries["chosen run"] = {"marker": "o", "markerfacecolor": "none", "markersize": 7}
    if np.isfinite(regime.slope):
        entries[f"slope of I₃/I₁: {regime.slope:.2f} ± {regime.slope_error:.2f}"] = {"linestyle": ""}
    return entries


def _draw_points(
    ax: Axes, theme: Theme, regime: Regime, gamma: Floats, first: Floats, third: Floats
) -> Entries:
    aside = np.array([bool(run.problem) for run in regime.runs])
    entries: Entries = {}
    for name, stress, marker, colour in (
        ("|σ₁|", first, "o", theme.storage),
        ("|σ₃|", third, "s", theme.loss),
    ):
        dots(ax, gamma[~aside], stress[~aside], marker, colour)
        dots(ax, gamma[aside], stress[aside], "x", colour, 5.5)
        pickable(ax, gamma, stress, partial(_describe, regime, name, stress))
        entries[name] = {"marker": marker, "color": colour}
    if aside.any():
        entries["set aside"] = {"marker": "x"}
    return entries


def _draw_slopes(
    ax: Axes, theme: Theme, regime: Regime, gamma: Floats, first: Floats, third: Floats
) -> Entries:
    """Draw lines of slope 1 and 3. Without a MAOS regime, they are only guides through the points."""
    linear = abs(regime.moduli.get("linear", first[0] / gamma[0]))
    cubic = abs(regime.moduli.get("g33", np.median(third / gamma**3)))
    ends = np.array(ax.get_xlim())
    curve(ax, ends, linear * ends, theme.storage, linewidth=0.9)
    curve(ax, ends, cubic * ends**3, theme.loss, linewidth=0.9)
    return {"∝ γ₀": {"color": theme.storage}, "∝ γ₀³": {"color": theme.loss}}


def _describe(regime: Regime, name: str, stress: Floats, index: int) -> str:
    run = regime.runs[index]
    words = f"γ₀ = {number(run.amplitude)}, {name} = {number(stress[index])} Pa"
    return f"{words}, set aside" if run.problem else words


def draw_waveform(against_time: Axes, lissajous: Axes, theme: Theme, waveform: Waveform) -> Entries:
    """Draw a run's samples and their fit, against time and as a Lissajous curve.

    The samples that were cut off as start-up are grey, and have no fit.
    """
    shown = np.arange(0, waveform.time.size, waveform.time.size // _MOST_SAMPLES + 1)
    time, strain, stress = (
        waveform.time[shown] - waveform.time[0],
        waveform.strain[shown],
        waveform.stress[shown],
    )
    fitted_strain, fitted_stress = (values[shown] for values in waveform.fitted())
    start = int(np.searchsorted(shown, waveform.start))
    panels = ((against_time, "time (s)", time, time), (lissajous, "strain (fraction)", strain, fitted_strain))
    for ax, label, x, fitted_x in panels:
        prepare(ax, theme, label, "stress (Pa)", log_x=False, log_y=False)
        ax.set_xlim(_limits(x))
        ax.set_ylim(_limits(stress))
        if start:
            curve(ax, x[: start + 1], stress[: start + 1], theme.faint)
        curve(ax, x[start:], stress[start:], theme.storage, **_SAMPLES)
        curve(ax, fitted_x, fitted_stress, theme.ink, **_FIT)
    entries: Entries = {"waveform": {"color": theme.storage, **_SAMPLES}, "its fit": _FIT}
    if start:
        entries["start-up, cut"] = {"color": theme.faint}
    return entries


def _limits(values: Floats) -> tuple[float, float]:
    extent = np.ptp(values) or 1.0
    return values.min() - _PAD * extent, values.max() + _PAD * extent
