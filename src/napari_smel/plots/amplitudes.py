"""The harmonics against strain amplitude at one frequency."""

import numpy as np
from matplotlib.axes import Axes

from napari_smel.core.extraction.regime import ABOVE_NOISE, Regime
from napari_smel.plots.fits import Entries
from napari_smel.plots.style import Theme, curve, dots, legend, prepare, span


def draw_amplitudes(ax: Axes, theme: Theme, regime: Regime) -> None:
    """The stress harmonics with their slopes of 1 and 3, the noise floor, and the window used."""
    prepare(ax, theme, "strain amplitude γ₀ (fraction)", "stress harmonic (Pa)")
    gamma = np.array([run.amplitude for run in regime.runs])
    first, third = (np.abs([getattr(run, key) for run in regime.runs]) * gamma for key in ("g1", "g3"))
    floor = ABOVE_NOISE * np.array(regime.noise) * gamma
    ax.set_xlim(span(gamma))
    ax.set_ylim(span(first, third, np.maximum(floor, third.min() / 100), pad=2, headroom=0.2))
    dots(ax, gamma, first, "o", theme.storage)
    dots(ax, gamma, third, "s", theme.loss)
    # Without a regime, the slopes are only guides through the middle of the points.
    linear = abs(regime.moduli.get("linear", first[0] / gamma[0]))
    cubic = abs(regime.moduli.get("g33", np.median(third / gamma**3)))
    ends = np.array(ax.get_xlim())
    curve(ax, ends, linear * ends, theme.storage, linewidth=0.9)
    curve(ax, ends, cubic * ends**3, theme.loss, linewidth=0.9)
    entries: Entries = {
        "|σ₁|": {"marker": "o", "color": theme.storage},
        "|σ₃|": {"marker": "s", "color": theme.loss},
        "slope 1": {"color": theme.storage},
        "slope 3": {"color": theme.loss},
    }
    if np.isfinite(floor).any():
        curve(ax, gamma, floor, theme.faint, linestyle=":")
        entries["noise floor of σ₃"] = {"color": theme.faint, "linestyle": ":"}
    if regime.window:
        ax.axvspan(
            regime.window[0] / 1.05, regime.window[1] * 1.05, color=theme.good, alpha=0.15, linewidth=0
        )
        entries["window"] = {"color": theme.good, "alpha": 0.4, "linewidth": 6}
    legend(ax, theme, entries, columns=3)
