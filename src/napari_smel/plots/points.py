"""The measured points of one modulus, and which of them are excluded, outliers or not trusted."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from matplotlib.axes import Axes

from napari_smel.core.data.arrays import Complexes, Floats, Mask
from napari_smel.core.data.sweep import SYMBOLS, Sweep
from napari_smel.core.verdict.result import EvidenceResult
from napari_smel.plots.display import Display
from napari_smel.plots.style import SUBSCRIPTS, Entries, Theme, dots, number

_UNMEASURED = complex(np.nan, np.nan)


@dataclass(frozen=True)
class ModulusPoints:
    """The points of the modulus `key` of a sweep. `result` is its Kramers-Kronig test, if it has one."""

    sweep: Sweep
    key: str
    result: EvidenceResult | None
    display: Display

    @cached_property
    def modulus(self) -> Complexes:
        """The complex values, with both parts NaN wherever either was not measured."""
        values = self.sweep.moduli.get(self.key, np.full(self.sweep.omega.size, _UNMEASURED))
        return np.where(np.isnan(values), _UNMEASURED, values)

    @cached_property
    def residual(self) -> Complexes:
        """The data minus the causal fit, in percent of the modulus."""
        if not self.result:
            return self.modulus * _UNMEASURED
        omega = self.sweep.omega
        return 100 * (self.modulus - self.result.fit(omega)[0]) / self.result.noise_at(omega)[0]

    @property
    def excluded(self) -> Mask:
        """The measured points that the user left out."""
        return self.sweep.excluded & ~np.isnan(self.modulus)

    @property
    def used(self) -> Mask:
        """The measured points that the test was given."""
        return self.sweep.usable(self.key)

    @property
    def outlying(self) -> Mask:
        """The points that the test set aside."""
        if not self.result:
            return np.zeros_like(self.used)
        return self.used & self.result.outlying(self.sweep.omega, self.modulus)

    @property
    def untrusted(self) -> Mask:
        """The points outside the trusted range."""
        return (
            self.used & self.result.untrusted(self.sweep.omega) if self.result else np.zeros_like(self.used)
        )

    @property
    def trusted(self) -> Mask:
        """The points in the trusted range, without outliers. An inconsistent sweep may have none."""
        if self.result and not self.result.has_sound_fit:
            return np.zeros_like(self.used)
        return self.used & ~self.untrusted & ~self.outlying

    def symbol(self, primes: str) -> str:
        """Return the symbol of one part, such as G₃₃′."""
        return SYMBOLS[self.key].translate(SUBSCRIPTS) + primes

    def describe(self, index: int, values: str) -> str:
        """Describe a point by its frequency and its `values`, and say if it does not count."""
        marks = {"excluded": self.excluded, "an outlier": self.outlying, "not trusted": self.untrusted}
        said = [words for words, marked in marks.items() if marked[index]]
        return ", ".join([self.display.frequency(self.sweep.omega[index]), values, *said])

    def describe_part(self, primes: str, index: int) -> str:
        """Describe the storage or the loss part of a point, and its distance from the fit."""
        part = np.real if primes == "′" else np.imag
        words = f"{SYMBOLS[self.key]}{primes} = {number(part(self.modulus)[index])} Pa"
        if np.isfinite(residual := part(self.residual)[index]):
            words += f", {residual_label(abs(residual))} {'above' if residual > 0 else 'below'} the fit"
        return self.describe(index, words)

    def mark(self, ax: Axes, theme: Theme, x: Floats, y: Floats, size: float = 9) -> Entries:
        """Draw crosses for the excluded points, and diamonds around the outliers."""
        entries: Entries = {}
        if (outlying := self.outlying).any():
            dots(ax, x[outlying], y[outlying], "D", theme.alert, size, markerfacecolor="none")
            entries["outlier"] = {"marker": "D", "color": theme.alert, "markerfacecolor": "none"}
        if (excluded := self.excluded).any():
            dots(ax, x[excluded], y[excluded], "x", theme.faint, 5.5)
            entries["excluded"] = {"marker": "x", "color": theme.faint}
        return entries

    def hatch_untrusted(self, ax: Axes, theme: Theme) -> Entries:
        """Hatch the axes beyond the trusted range, starting halfway to the first untrusted point."""
        if not (self.result and self.result.trusted and self.untrusted.any()):
            return {}
        omega, (low, high), (left, right) = self.sweep.omega[self.used], self.result.trusted, ax.get_xlim()
        entries: Entries = {
            "not trusted": {
                "facecolor": "none",
                "edgecolor": theme.faint,
                "hatch": "///",
                "alpha": 0.6,
                "linewidth": 0,
            }
        }
        if (omega < low).any():
            ax.axvspan(left, np.sqrt(low * omega[omega < low].max()), **entries["not trusted"])
        if (omega > high).any():
            ax.axvspan(np.sqrt(high * omega[omega > high].min()), right, **entries["not trusted"])
        return entries


def residual_label(value: float) -> str:
    """Format a residual, which is in percent, to two digits."""
    return f"{number(value, 2)}%"
