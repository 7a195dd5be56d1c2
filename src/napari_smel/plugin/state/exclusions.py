"""The excluded points of a layer, with a history for undo and redo."""

from dataclasses import dataclass, replace

import numpy as np
from napari.layers import Points

from napari_smel.core.data.arrays import Mask
from napari_smel.core.errors import SmelError
from napari_smel.core.report.report import Report
from napari_smel.io.cells.numerals import numeral
from napari_smel.plots.display import RADIANS_PER_CYCLE
from napari_smel.plugin.layers.sweep_layer import Snapshot, set_excluded, snapshot
from napari_smel.study import outside, untrusted

__all__ = ["Exclusions", "outliers", "untrusted"]

_ROUNDING = 1e-3  # a limit of 0.1 Hz keeps the point that a file has rounded to 0.628 rad/s


@dataclass(frozen=True)
class _Step:
    """One state in the history.

    `rows` are all the excluded rows, and `by_range` are those that only the range of frequencies
    excludes. `ends` are the limits of that range as they were typed, in Hz if `hertz` is set.
    """

    rows: frozenset[int]
    ends: tuple[str, str] = ("", "")
    by_range: frozenset[int] = frozenset()
    hertz: bool = False


class Exclusions:
    """The history of one layer's exclusions.

    It is recorded by comparing the layer with the last step, so it has every change, whatever made it.
    """

    def __init__(self, layer: Points) -> None:
        self._layer = layer
        self._past: list[_Step] = []  # the last is the present
        self._undone: list[_Step] = []

    def ends(self, *, hertz: bool) -> tuple[str, str]:
        """Return the limits of the range as text, as typed if the unit is the same. Empty is no limit."""
        last = self._past[-1] if self._past else _Step(frozenset())
        if last.hertz == hertz:
            return last.ends
        factor = 1 / RADIANS_PER_CYCLE if hertz else RADIANS_PER_CYCLE
        low, high = (end and f"{numeral(end).value * factor:.5g}" for end in last.ends)
        return low, high

    @property
    def can_undo(self) -> bool:
        """Whether anything has changed since the layer was first seen."""
        return len(self._past) > 1

    @property
    def can_redo(self) -> bool:
        """Whether something was undone, and nothing has changed since."""
        return bool(self._undone)

    def notice(self, now: Snapshot) -> None:
        """Record a step if the layer's exclusions differ from those of the last step."""
        rows = _rows(now, now.sweep.excluded)
        last = self._past[-1] if self._past else _Step(rows)
        self._record(replace(last, rows=rows, by_range=last.by_range & rows))

    def undo(self) -> None:
        """Go one step back, if there is one."""
        now = self._look()
        if self.can_undo:
            self._undone.append(self._past.pop())
            self._apply(now)

    def redo(self) -> None:
        """Take back the last `undo`."""
        now = self._look()
        if self.can_redo:
            self._past.append(self._undone.pop())
            self._apply(now)

    def set_range(self, lowest: str, highest: str, *, hertz: bool) -> None:
        """Exclude the points outside a range, and restore those that only an earlier range excluded."""
        if (lowest, highest) == self.ends(hertz=hertz):
            return
        low = numeral(lowest).value if lowest else 0
        high = numeral(highest).value if highest else np.inf
        if not low < high:
            raise SmelError(
                f"“{lowest}” to “{highest}” is no range. Give two rising numbers, or leave one empty."
            )
        now = self._look()
        by_hand = self._past[-1].rows - self._past[-1].by_range
        frequency = now.sweep.omega / RADIANS_PER_CYCLE if hertz else now.sweep.omega
        beyond = _rows(now, outside(frequency, low, high, rounding=_ROUNDING))
        self._record(_Step(by_hand | beyond, (lowest, highest), beyond - by_hand, hertz))
        self._apply(now)

    def restore_all(self) -> None:
        """Use every point again, and drop the range."""
        now = self._look()
        self._record(_Step(frozenset()))
        self._apply(now)

    def _look(self) -> Snapshot:
        now = snapshot(self._layer)
        self.notice(now)
        return now

    def _record(self, step: _Step) -> None:
        if not self._past or step != self._past[-1]:
            self._past.append(step)
            self._undone.clear()

    def _apply(self, now: Snapshot) -> None:
        set_excluded(self._layer, np.isin(now.rows, list(self._past[-1].rows)))


def outliers(report: Report) -> Mask:
    """Return the points in use that a test of the sweep's own moduli has found to be outliers."""
    sweep = report.sweep
    results = {"g33": report.g33, "linear": None if report.paired else report.linear}
    found = [result.outlying(sweep.omega, sweep.moduli[key]) for key, result in results.items() if result]
    return np.any(found, axis=0) & ~sweep.excluded


def _rows(now: Snapshot, points: Mask) -> frozenset[int]:
    return frozenset(now.rows[points].tolist())
