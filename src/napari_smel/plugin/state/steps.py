"""Steps that change many sweeps at once, each of which one Undo takes back."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from napari_smel.plugin.state.exclusions import excluded_rows, set_excluded_rows
from napari_smel.plugin.state.open_sweep import OpenSweep
from napari_smel.study import Entry


@dataclass(frozen=True)
class _Choices:
    """What a step may change in a sweep. `excluded` has the reason for each excluded row."""

    excluded: dict[int, str]
    pair: Entry | None
    group: str

    @classmethod
    def of(cls, sweep: OpenSweep) -> "_Choices":
        return cls(excluded_rows(sweep.snapshot()), sweep.entry.pair, sweep.entry.group)


@dataclass(frozen=True)
class _Step:
    title: str
    changes: list[tuple[OpenSweep, _Choices, _Choices]]  # each sweep, before and after


class Steps:
    """The history of the steps taken in the table.

    Undo reverses only what a step has changed, so a point that was excluded by hand since stays excluded.
    """

    def __init__(self) -> None:
        self._done: list[_Step] = []
        self._undone: list[_Step] = []

    @property
    def to_undo(self) -> str:
        """The title of the step that `undo` would take back, or an empty string."""
        return self._done[-1].title if self._done else ""

    @property
    def to_redo(self) -> str:
        """The title of the step that `redo` would take again, or an empty string."""
        return self._undone[-1].title if self._undone else ""

    def take(self, title: str, sweeps: Iterable[OpenSweep], change: Callable[[OpenSweep], None]) -> int:
        """Apply `change` to each sweep, and return how many it has changed.

        If a layer is damaged, a SmelError is raised before anything has changed.
        """
        changes = []
        for sweep, before in [(sweep, _Choices.of(sweep)) for sweep in sweeps]:
            change(sweep)
            if (after := _Choices.of(sweep)) != before:
                changes.append((sweep, before, after))
        if changes:
            self._done.append(_Step(title, changes))
            self._undone.clear()
        return len(changes)

    def undo(self) -> None:
        """Take back the last step, if there is one."""
        if self._done:
            _move([(sweep, after, before) for sweep, before, after in self._done[-1].changes])
            self._undone.append(self._done.pop())

    def redo(self) -> None:
        """Take back the last `undo`."""
        if self._undone:
            _move(self._undone[-1].changes)
            self._done.append(self._undone.pop())


def _move(changes: list[tuple[OpenSweep, _Choices, _Choices]]) -> None:
    """Give each sweep that is still open the difference between its old and its new choices."""
    still_open = {None, *changes[0][0].entry.study.entries}
    changes = [change for change in changes if change[0].entry in still_open]
    present = [excluded_rows(sweep.snapshot()) for sweep, _, _ in changes]
    for (sweep, old, new), excluded in zip(changes, present, strict=True):
        restored = old.excluded.keys() - new.excluded.keys()
        added = {row: reason for row, reason in new.excluded.items() if row not in old.excluded}
        if restored or added:
            kept = {row: reason for row, reason in excluded.items() if row not in restored}
            set_excluded_rows(sweep, kept | added)
        if new.pair is not old.pair:
            sweep.entry.pair = new.pair if new.pair in still_open else None
        if new.group != old.group:
            sweep.entry.group = new.group
