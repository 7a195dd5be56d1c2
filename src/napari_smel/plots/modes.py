"""The strengths of modes against their times."""

import numpy as np
from matplotlib.axes import Axes

from napari_smel.core.analyses.smel import SmelResult
from napari_smel.core.data.arrays import Floats
from napari_smel.core.verdict.spectrum import Spectrum
from napari_smel.plots.fits import NEGATIVE
from napari_smel.plots.style import FONT, Entries, Theme, number, prepare, signed, span, upright


def draw_modes(ax: Axes, theme: Theme, smel: SmelResult, omega: Floats) -> Entries:
    """SMEL's modes, beside the measured frequencies `omega`."""
    prepare(ax, theme, "τ (s)", "|g| (Pa)")
    _heading(ax, theme, "SMEL's modes")
    return _draw_stems(ax, theme, smel.tau, smel.g, omega)


def draw_spectrum(ax: Axes, theme: Theme, spectrum: Spectrum, omega: Floats) -> Entries:
    """The modes of G*, beside the frequencies `omega` that they were fitted to."""
    prepare(ax, theme, "relaxation time τ (s)", "g (Pa)")
    _heading(ax, theme, f"Gₑ = {number(spectrum.plateau)} Pa\nη∞ = {number(spectrum.viscosity)} Pa·s")
    return _draw_stems(ax, theme, spectrum.tau, spectrum.g, omega)


def _heading(ax: Axes, theme: Theme, words: str) -> None:
    ax.text(1, 1.01, words, transform=ax.transAxes, ha="right", va="bottom", color=theme.ink, size=FONT - 1)


def _draw_stems(ax: Axes, theme: Theme, tau: Floats, g: Floats, omega: Floats) -> Entries:
    ax.set_xlim(span(0.1 / omega, 10 / omega, tau))
    ax.set_ylim(span(g, pad=2))
    entries: Entries = {
        "mode strength": {"marker": "o", "color": theme.good},
        "measured range": {"facecolor": theme.good, "alpha": 0.15, "linewidth": 0},
    }
    ax.axvspan(1 / omega.max(), 1 / omega.min(), **entries["measured range"])
    upright(ax, tau, ax.get_ylim()[0], np.abs(g), theme.faint)
    signed(ax, tau, g, "o", theme.good)
    return entries | NEGATIVE if (g < 0).any() else entries
