"""The excluded points of a sweep, with a history for undo and redo."""

from dataclasses import dataclass, replace

import numpy as np

from napari_smel.core.data.arrays import Mask
from napari_smel.core.errors import SmelError
from napari_smel.core.report.exclusions import OUT_OF_RANGE
from napari_smel.io.cells.numerals import numeral
from napari_smel.plots.display import RADIANS_PER_CYCLE
from napari_smel.plugin.layers.sweep_layer import Snapshot
from napari_smel.plugin.state.open_sweep import OpenSweep
from napari_smel.study import outside

_ROUNDING = 1e-3  # a limit of 0.1 Hz keeps the point that a file has rounded to 0.628 rad/s


@dataclass(frozen=True)
class _Step:
    """One state in the history.

    `rows` has the reason for each excluded row, and `by_range` are those that only the range of
    frequencies excludes. `ends` are the limits of that range as typed, in Hz if `hertz` is set.
    """

    rows: dict[int, str]
    ends: tuple[str, str] = ("", "")
    by_range: frozenset[int] = frozenset()
    hertz: bool = False


class Exclusions:
    """The history of one sweep's exclusions.

    It is recorded by comparing the sweep with the last step, so it has every change, whatever made it.
    """

    def __init__(self, sweep: OpenSweep) -> None:
        self._sweep = sweep
        self._past: list[_Step] = []  # the last is the present
        self._undone: list[_Step] = []

    def ends(self, *, hertz: bool) -> tuple[str, str]:
        """Return the limits of the range as text, as typed if the unit is the same. Empty is no limit."""
        last = self._past[-1] if self._past else _Step({})
        if last.hertz == hertz:
            return last.ends
        factor = 1 / RADIANS_PER_CYCLE if hertz else RADIANS_PER_CYCLE
        low, high = (end and f"{numeral(end).value * factor:.5g}" for end in last.ends)
        return low, high

    @property
    def can_undo(self) -> bool:
        """Whether anything has changed since the sweep was first seen."""
        return len(self._past) > 1

    @property
    def can_redo(self) -> bool:
        """Whether something was undone, and nothing has changed since."""
        return bool(self._undone)

    def notice(self, now: Snapshot) -> None:
        """Record a step if the sweep's exclusions differ from those of the last step."""
        rows = excluded_rows(now)
        last = self._past[-1] if self._past else _Step(rows)
        self._record(replace(last, rows=rows, by_range=last.by_range.intersection(rows)))

    def undo(self) -> None:
        """Go one step back, if there is one."""
        self._look()
        if self.can_undo:
            self._undone.append(self._past.pop())
            self._apply()

    def redo(self) -> None:
        """Take back the last `undo`."""
        self._look()
        if self.can_redo:
            self._past.append(self._undone.pop())
            self._apply()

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
        last = self._past[-1]
        others = {row: reason for row, reason in last.rows.items() if row not in last.by_range}
        frequency = now.sweep.omega / RADIANS_PER_CYCLE if hertz else now.sweep.omega
        beyond = _rows(now, outside(frequency, low, high, rounding=_ROUNDING))
        self._record(
            _Step(
                dict.fromkeys(beyond, OUT_OF_RANGE) | others,
                (lowest, highest),
                beyond.difference(others),
                hertz,
            )
        )
        self._apply()

    def restore_all(self) -> None:
        """Use every point again, and drop the range."""
        self._look()
        self._record(_Step({}))
        self._apply()

    def _look(self) -> Snapshot:
        now = self._sweep.snapshot()
        self.notice(now)
        return now

    def _record(self, step: _Step) -> None:
        if not self._past or step != self._past[-1]:
            self._past.append(step)
            self._undone.clear()

    def _apply(self) -> None:
        set_excluded_rows(self._sweep, self._past[-1].rows)


def excluded_rows(now: Snapshot) -> dict[int, str]:
    """Return the excluded rows, each with its reason."""
    reasons = now.sweep.excluded_for or ("",) * now.rows.size
    return {int(now.rows[point]): reasons[point] for point in np.flatnonzero(now.sweep.excluded).tolist()}


def set_excluded_rows(sweep: OpenSweep, reasons: dict[int, str]) -> None:
    """Exclude just these rows, each for its reason."""
    rows = sweep.snapshot().rows
    sweep.set_excluded(np.isin(rows, list(reasons)), [reasons.get(row, "") for row in rows.tolist()])


def _rows(now: Snapshot, points: Mask) -> frozenset[int]:
    return frozenset(now.rows[points].tolist())
