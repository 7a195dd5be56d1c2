"""Data with their fits, the residuals, and the modes."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from napari_smel.core.arrays import Complexes, Floats
from napari_smel.core.smel import SmelResult
from napari_smel.core.sweep import SYMBOLS, Sweep
from napari_smel.core.verdict.result import EvidenceResult
from napari_smel.core.verdict.spectrum import Spectrum
from napari_smel.plots.style import FONT, Theme, curve, dots, legend, pickable, prepare, signed, span, upright

OMEGA = "ω (rad/s)"
Entries = dict[str, dict[str, Any]]


def draw_data(ax: Axes, theme: Theme, sweep: Sweep, key: str, *also: Complexes) -> Entries:
    """The points of one modulus, on axes that also hold the curves `also`. Returns the legend's entries."""
    symbol, omega = SYMBOLS[key], sweep.omega
    prepare(ax, theme, OMEGA, f"|{symbol}′|, |{symbol}″| (Pa)")
    modulus, errors = sweep.moduli.get(key, np.full(omega.size, np.nan + 0j)), getattr(sweep, f"{key}_error")
    sizes = np.abs(np.concatenate([modulus, *also]))
    parts = np.abs(np.concatenate([modulus.real, modulus.imag]))
    # A part that crosses zero would stretch the axis without end.
    floor = np.tile(np.abs(modulus), 2) * (1e-5 if key == "linear" else 3e-3)
    ax.set_xlim(span(omega, pad=1.25))
    ax.set_ylim(span(sizes, np.maximum(parts, floor), pad=1.6, headroom=0.2))
    entries: Entries = {}
    for part, primes, colour, marker in theme.parts:
        y = part(modulus)
        shown = np.where(np.isnan(y), np.nan, np.maximum(np.abs(y), ax.get_ylim()[0] * 1.1)) * np.where(
            y < 0, -1, 1
        )
        if errors is not None:
            upright(ax, omega, np.maximum(np.abs(y) - part(errors), 1e-300), np.abs(y) + part(errors), colour)
        signed(ax, omega, shown, marker, colour, ~sweep.excluded)
        dots(ax, omega[sweep.excluded], np.abs(shown[sweep.excluded]), "x", theme.faint, 5.5)
        pickable(ax, omega, np.abs(shown))
        entries[symbol + primes] = {"marker": marker, "color": colour}
    if (modulus.real < 0).any() or (modulus.imag < 0).any():
        entries["negative"] = {"marker": "o", "markerfacecolor": "none"}
    if sweep.excluded.any():
        entries["excluded"] = {"marker": "x", "color": theme.faint}
    return entries


def draw_curves(ax: Axes, theme: Theme, omega: Floats, mean: Complexes, band: Floats | None = None) -> None:
    """A Bayesian fit with two standard deviations about each part, or without `band` SMEL's, dashed."""
    for part, _, colour, _ in theme.parts:
        size = np.abs(part(mean))
        curve(
            ax,
            omega,
            size,
            colour,
            linestyle="--" if band is None else "-",
            linewidth=0.9 if band is None else 1.2,
        )
        if band is not None:
            reach = np.sqrt(2) * band
            ax.fill_between(
                omega, np.maximum(size - reach, 1e-300), size + reach, color=colour, alpha=0.2, linewidth=0
            )


def mark_untrusted(ax: Axes, theme: Theme, omega: Floats, result: EvidenceResult) -> Entries:
    """Hatch from halfway between the last trusted point and the next one to the edge of the axes."""
    if not (result.trusted and result.untrusted(omega).any()):
        return {}
    (low, high), (left, right) = result.trusted, ax.get_xlim()
    style: dict[str, Any] = {
        "facecolor": "none",
        "edgecolor": theme.faint,
        "hatch": "///",
        "alpha": 0.6,
        "linewidth": 0,
    }
    if (omega < low).any():
        ax.axvspan(left, np.sqrt(low * omega[omega < low].max()), **style)
    if (omega > high).any():
        ax.axvspan(np.sqrt(high * omega[omega > high].min()), right, **style)
    return {"not trusted": style}


def draw_fit(
    ax: Axes,
    theme: Theme,
    sweep: Sweep,
    key: str,
    result: EvidenceResult | None,
    smel: SmelResult | None = None,
) -> None:
    """Data and fits on log-log axes, with a grey line at ω = 1/τ for each of SMEL's modes."""
    entries = draw_data(ax, theme, sweep, key)
    if result:
        omega, modulus = result.fine_grid(), sweep.moduli[key]
        draw_curves(ax, theme, omega, *result.fit(omega))
        entries["causal fit"] = {}
        entries |= mark_untrusted(ax, theme, sweep.omega[sweep.usable(key)], result)
        if smel:
            draw_curves(ax, theme, omega, smel.g33(omega))
            upright(
                ax,
                1 / smel.tau,
                0,
                0.84,
                theme.faint,
                alpha=0.45,
                linewidth=0.6,
                zorder=1,
                transform=ax.get_xaxis_transform(),
            )
            entries["SMEL fit"] = {"linestyle": "--", "linewidth": 0.9}
        if (odd := result.outlying(sweep.omega, modulus) & ~sweep.excluded).any():
            for part, *_ in theme.parts:
                dots(
                    ax,
                    sweep.omega[odd],
                    np.abs(part(modulus[odd])),
                    "D",
                    theme.alert,
                    9,
                    markerfacecolor="none",
                )
            entries["outlier"] = {"marker": "D", "color": theme.alert, "markerfacecolor": "none"}
    legend(ax, theme, entries, columns=len(entries) if len(entries) < 6 else 4)


def draw_residuals(ax: Axes, theme: Theme, sweep: Sweep, key: str, result: EvidenceResult) -> None:
    """Data less the causal fit, over |G*|. About 95% of sound points lie in the grey band."""
    prepare(ax, theme, OMEGA, "residual (%)", log_y=False)
    omega, modulus, grid = sweep.omega, sweep.moduli[key], result.fine_grid()
    residual = 100 * (modulus - result.fit(omega)[0]) / result.noise_at(omega)[0]
    odd = result.outlying(omega, modulus) & ~sweep.excluded
    band, usual = (
        100 * np.sqrt(2) * result.noise_at(grid)[1],
        sweep.usable(key) & ~odd & ~result.untrusted(omega),
    )
    reach = 1.5 * max(np.abs(residual[usual]).max(initial=0), np.median(band), 0.5)
    ax.set_xlim(span(omega, pad=1.25))
    ax.set_ylim(-reach, reach)
    mark_untrusted(ax, theme, omega[sweep.usable(key)], result)
    ax.fill_between(grid, -band, band, color=theme.faint, alpha=0.3, linewidth=0)
    curve(ax, np.array(ax.get_xlim()), np.zeros(2), theme.faint, linewidth=0.6)
    for part, _, colour, marker in theme.parts:
        y = np.clip(part(residual), -0.92 * reach, 0.92 * reach)  # what is off the scale sits at its edge
        dots(ax, omega[~sweep.excluded], y[~sweep.excluded], marker, colour, 3)
        dots(ax, omega[sweep.excluded], y[sweep.excluded], "x", theme.faint)
        dots(ax, omega[odd], y[odd], "D", theme.alert, 7, markerfacecolor="none")
        pickable(ax, omega, y)


def draw_modes(ax: Axes, theme: Theme, smel: SmelResult, omega: Floats) -> None:
    """SMEL's modes, beside the measured frequencies `omega`."""
    _draw_stems(ax, theme, smel.tau, smel.g, omega, "SMEL mode τ (s); grey: measured", "|g| (Pa)")
    positive = {"marker": "o", "color": theme.good}
    legend(ax, theme, {"g > 0": positive, "g < 0": positive | {"markerfacecolor": "none"}}, columns=2)


def draw_spectrum(ax: Axes, theme: Theme, spectrum: Spectrum, omega: Floats) -> None:
    """The modes of G*, beside the frequencies `omega` that they were fitted to."""
    _draw_stems(ax, theme, spectrum.tau, spectrum.g, omega, "relaxation time τ (s); grey: measured", "g (Pa)")
    words = f"plateau {spectrum.plateau:.3g} Pa, viscosity {spectrum.viscosity:.3g} Pa·s"
    ax.text(0.02, 0.96, words, transform=ax.transAxes, va="top", color=theme.ink, fontsize=FONT - 1)


def _draw_stems(ax: Axes, theme: Theme, tau: Floats, g: Floats, omega: Floats, *labels: str) -> None:
    prepare(ax, theme, *labels)
    ax.set_xlim(span(0.1 / omega, 10 / omega, tau))
    ax.set_ylim(span(g, pad=2, headroom=0.25))
    ax.axvspan(1 / omega.max(), 1 / omega.min(), color=theme.faint, alpha=0.2, linewidth=0)
    upright(ax, tau, ax.get_ylim()[0], np.abs(g), theme.faint)
    signed(ax, tau, g, "o", theme.good)
