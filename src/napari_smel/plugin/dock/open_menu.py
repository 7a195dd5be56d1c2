"""The dock's Open menu. It reads in the background, shows progress, and carries on after a bad file."""

import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from dataclasses import dataclass, field
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from napari.layers import Points
from napari.utils import progress
from qtpy.QtWidgets import QFileDialog, QWidget

from napari_smel.core.errors import SmelError
from napari_smel.io.columns.marking import Marking
from napari_smel.io.paths import SUFFIXES, Skip, is_napari_table, is_plain_file, is_report, is_study, is_table
from napari_smel.io.read_file import Names
from napari_smel.io.read_paths import find_files, load
from napari_smel.plots.views import COMPARE
from napari_smel.plugin.arrival import reception_of
from napari_smel.plugin.dock.background import Worker
from napari_smel.plugin.dock.widgets import timer
from napari_smel.plugin.layers.placement import placed, selection_kept
from napari_smel.plugin.layers.sweep_layer import Origin
from napari_smel.plugin.reader import origin_of
from napari_smel.plugin.state.work import MANY, work_of
from napari_smel.study import Study

_FIRST_VERDICT_MS = 400  # in which the first sweep is judged and shown, before more layers take the time
_BREATH_MS = 3  # between two layers
_TURN = 0.1  # seconds of reading, after which the progress is shown
_SAVED_WORK = "To open a saved report, choose it with Open ▸ Files."
_PATTERNS = " ".join(f"*{suffix}" for suffix in (*SUFFIXES, ".json"))
_FILTER = f"Tables, reports and studies ({_PATTERNS});;All files (*)"


@dataclass(frozen=True)
class _Step:
    """One result of reading file number `index` of `total`. A Path is a saved study, or is for napari."""

    index: int
    total: int
    path: Path
    result: Origin | SmelError | Path | None


def _steps(paths: list[Path], columns: Names) -> Iterator[_Step | list[str]]:
    """Yield the notes on skipped files, then the results of the tables, and last the other files."""
    listing = find_files(paths)
    yield listing.notes() + ([_SAVED_WORK] if Skip.REPORT in listing.skipped.values() else [])
    others = [path for path in listing.files if is_study(path) or _is_for_napari(path, columns)]
    tables, total = [path for path in listing.files if path not in others], len(listing.files)
    for loaded in load(tables, columns):
        found = loaded.result
        result = found if isinstance(found, SmelError | None) else origin_of(found, loaded.recorded)
        yield _Step(loaded.index, total, tables[loaded.index], result)
    for index, path in enumerate(others, start=len(tables)):
        yield _Step(index, total, path, path)


def _is_for_napari(path: Path, columns: Names) -> bool:
    may_be_table = is_table(path) or is_report(path) or not path.suffix or columns or not is_plain_file(path)
    return is_napari_table(path) or not may_be_table


def _take_turn(steps: Iterator[_Step | list[str]]) -> list[_Step | list[str]]:
    """Return the steps that can be read in one turn. There are none once all is read."""
    taken, deadline = [], time.monotonic() + _TURN
    for step in steps:
        taken.append(step)
        if time.monotonic() > deadline:
            break
    return taken


@dataclass
class _Opening:
    """Files that are opened together. Their sweeps are held back until all are read, to be named apart."""

    paths: list[Path]
    steps: Iterator[_Step | list[str]]
    cells: dict[str, str] | None  # the marking with which they are read
    origins: list[Origin] = field(default_factory=list)
    others: list[Path] = field(default_factory=list)
    is_read: bool = False


class Opener:
    """Opens files and adds their sweeps. `tell` receives a message, and whether opening is still going on.

    `on_study` opens a saved study. `on_opened` receives the paths of an opening that gave a sweep.
    `on_refused` receives the files that could be marked, and whether the first should be shown now.
    """

    def __init__(self, viewer: Any, parent: QWidget, tell: Callable[[str, bool], None]) -> None:
        self._viewer, self._parent, self._tell, self._worker = viewer, parent, tell, Worker(parent)
        self._queue: deque[_Opening] = deque()
        self._work = work_of(viewer)
        self.on_study: Callable[[Path], None] = lambda path: self._work.load(Study.open(path), path)
        self.on_opened: Callable[[list[Path]], None] = lambda _: None
        self.on_refused: Callable[[dict[Path, str], bool], None] = lambda *_: None
        self._problems: list[str] = []
        self._markable: dict[Path, str] = {}
        self._skipped: list[str] = []
        self._bar: Any = None
        self._folder = ""
        self._opened = 0  # sweeps, since the queue was last empty
        self._pause = timer(parent, self._advance)
        reception_of(viewer).has_had_dock = True
        # napari's first Points layer takes seconds longer than the next. Spend them while a file is chosen.
        self._warming = Worker(parent)
        self._warming.run(partial(import_module, "pandas"), lambda _: Points())

    @property
    def busy(self) -> bool:
        """Whether files are still being opened."""
        return self._worker.busy or bool(self._queue)

    def choose_files(self) -> None:
        """Ask for files, and open them."""
        names, _ = QFileDialog.getOpenFileNames(self._parent, "Open", self._folder, _FILTER)
        self.open([Path(name) for name in names])

    def choose_folder(self) -> None:
        """Ask for a folder, and open every table in it."""
        if name := QFileDialog.getExistingDirectory(self._parent, "Open a folder", self._folder):
            self.open([Path(name)])

    def open(self, paths: list[Path], columns: Names = None) -> None:
        """Queue these files for opening."""
        if paths:
            self._folder = str(paths[0].parent)
            cells = columns.as_dict() if isinstance(columns, Marking) else None
            self._queue.append(_Opening(paths, _steps(paths, columns), cells))
            if len(self._queue) == 1:
                self._problems, self._skipped, self._markable, self._opened = [], [], {}, 0
                self._tell("Opening…", True)
                self._advance()

    def add(self, origin: Origin) -> None:
        """Add a sweep to the viewer as a layer. It keeps its name, unless that is taken."""
        if origin.sweep.name in self._work.names:
            (origin,) = self._work.named([origin])
        data, options, _ = placed([origin], self._viewer)[0]
        self._viewer.add_points(data, **options)

    def report(self, path: Path, error: SmelError) -> None:
        """Report a file that napari's own File ▸ Open could not read, with any others of the same drop."""
        if not self.busy and not reception_of(self._viewer).is_same_opening():
            self._problems, self._skipped, self._markable, self._opened = [], [], {}, 0
        self._note(path, error)
        self._tell_outcome(may_turn=not self.busy)

    def cancel(self) -> None:
        """Stop opening files, and keep the sweeps that are already open."""
        self._worker.forget()
        self._pause.stop()
        self._queue.clear()
        self._close_bar()

    def cancel_aloud(self) -> None:
        """Stop opening files, and tell the user so."""
        if self._queue and not (opening := self._queue[0]).is_read and opening.origins:
            self._name(opening)
            self._add_together(opening)
        self.cancel()
        self._tell(
            "\n".join(["Opening was cancelled. The remaining files are not open.", *self._remarks()]), False
        )

    def _advance(self) -> None:
        """Do one short piece of the work in each turn of the event loop, so that the window stays alive."""
        opening, had_opened = self._queue[0], self._opened
        if not opening.is_read:
            self._worker.run(partial(_take_turn, opening.steps), partial(self._take, opening))
            return
        if opening.origins and self._work.has_room_for(len(opening.origins)):
            self._add_next(opening)
        elif opening.origins:
            self._add_together(opening)
        elif opening.others:
            self._open_other(opening.others.pop(0))
        else:
            self._finish()
        if self._queue:
            self._pause.start(_FIRST_VERDICT_MS if opening.origins and not had_opened else _BREATH_MS)

    def _take(self, opening: _Opening, steps: list[_Step | list[str]] | SmelError) -> None:
        if isinstance(steps, SmelError):
            self._problems.append(str(steps))
            steps = []
        for step in steps:
            if isinstance(step, list):
                self._skipped += step
            else:
                self._use(opening, step)
        if not steps:
            self._name(opening)
        elif isinstance(steps[-1], _Step):
            self._show_progress(steps[-1])
        if self._queue:  # drawing the bar lets a click on Cancel in
            self._advance()

    def _name(self, opening: _Opening) -> None:
        if opening.origins:
            self.on_opened(opening.paths)
        opening.origins, opening.is_read = self._work.named(opening.origins), True

    def _add_next(self, opening: _Opening) -> None:
        """The first sweep is shown. That of a report comes after the one it was paired with."""
        origin = opening.origins.pop(0)
        first = 1 if origin.recorded and origin.recorded.paired else 0
        with selection_kept(self._viewer.layers) if self._opened > first else nullcontext():
            self.add(origin)
        self._work.entries[-1].cells = opening.cells
        self._opened += 1

    def _add_together(self, opening: _Opening) -> None:
        entries, opening.origins = self._work.add(opening.origins), []
        for entry in entries:
            entry.cells = opening.cells
        if not self._opened:
            self._work.choose(next((entry for entry in entries[:2] if entry.pair), entries[0]))
        self._opened += len(entries)
        if self._opened >= MANY:
            self._work.view = COMPARE.tab

    def _open_other(self, path: Path) -> None:
        if is_study(path):
            try:
                self.on_study(path)
            except SmelError as error:
                self._note(path, error)
            return
        try:
            self._viewer.open(path, plugin="napari")
        except Exception:  # napari's readers raise all kinds
            self._problems.append(f"{path}: it is no table or image. Export the data as CSV or xlsx.")

    def _finish(self) -> None:
        opening = self._queue.popleft()
        self._close_bar()
        if not self._queue:
            if self._opened >= MANY:
                self._work.view = COMPARE.tab
            was_named = not self._markable.keys().isdisjoint(opening.paths)  # and not only in a folder
            self._tell_outcome(may_turn=not self._opened or (was_named and self._opened < MANY))

    def _tell_outcome(self, *, may_turn: bool) -> None:
        """Report the problems. A lone refused file needs no message, as the Source view says why."""
        remarks = self._remarks()
        is_said_there = (
            may_turn and not self._opened and len(remarks) == 1 and remarks == list(self._markable.values())
        )
        self._tell("" if is_said_there else "\n".join(remarks), self.busy)
        if self._markable:
            self.on_refused(self._markable, may_turn)

    def _remarks(self) -> list[str]:
        count = [f"{len(self._problems)} files could not be opened:"] if len(self._problems) > 1 else []
        return [*count, *self._problems, *self._skipped]

    def _use(self, opening: _Opening, step: _Step) -> None:
        if isinstance(step.result, Origin):
            opening.origins.append(step.result)
        elif isinstance(step.result, Path):
            opening.others.append(step.result)
        elif step.result:
            self._note(step.path, step.result)

    def _note(self, path: Path, error: SmelError) -> None:
        self._problems.append(str(error))
        if error.can_mark:
            self._markable[path] = str(error)

    def _show_progress(self, step: _Step) -> None:
        if step.total == 1:
            self._tell(f"Opening {step.path.name}", True)
        else:
            self._tell(f"Opening file {step.index + 1} of {step.total}: {step.path.name}", True)
            if self._bar is None:
                self._bar = progress(total=step.total, desc="Opening sweeps")
            self._bar.update(step.index + 1 - self._bar.n)

    def _close_bar(self) -> None:
        if self._bar is not None:
            self._bar.close()
        self._bar = None
