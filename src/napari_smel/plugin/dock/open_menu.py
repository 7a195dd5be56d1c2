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
from qtpy.QtCore import Qt
from qtpy.QtWidgets import QFileDialog, QWidget

from napari_smel.core.errors import ColumnsError, SmelError
from napari_smel.io.paths import SUFFIXES, Skip, is_napari_table, is_plain_file, is_report, is_study, is_table
from napari_smel.io.read_file import Names, largest_table
from napari_smel.io.read_paths import find_files, load
from napari_smel.io.saved.files import is_same_file
from napari_smel.io.tables.table import Table
from napari_smel.plots.views import COMPARE
from napari_smel.plugin.arrival import reception_of
from napari_smel.plugin.dock.assign import AssignDialog, Chosen
from napari_smel.plugin.dock.background import Worker
from napari_smel.plugin.dock.widgets import timer
from napari_smel.plugin.layers.placement import placed, selection_kept
from napari_smel.plugin.layers.sweep_layer import KEY, Origin, is_sweep, is_untouched
from napari_smel.plugin.reader import origin_of
from napari_smel.plugin.state.work import MANY, work_of
from napari_smel.study import Entry, Study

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
    replaces: list[Entry]
    origins: list[Origin] = field(default_factory=list)
    others: list[Path] = field(default_factory=list)
    is_read: bool = False


class Opener:
    """Opens files and adds their sweeps. `tell` receives a message, and whether opening is still going on.

    `on_study` opens a saved study. `on_opened` receives the paths of an opening that gave a sweep.
    """

    def __init__(self, viewer: Any, parent: QWidget, tell: Callable[[str, bool], None]) -> None:
        self._viewer, self._parent, self._tell, self._worker = viewer, parent, tell, Worker(parent)
        self._queue: deque[_Opening] = deque()
        self._work = work_of(viewer)
        self.on_study: Callable[[Path], None] = lambda path: self._work.load(Study.open(path), path)
        self.on_opened: Callable[[list[Path]], None] = lambda _: None
        self._problems: list[str] = []
        self._skipped: list[str] = []
        self._bar: Any = None
        self._folder = self._unnamed = ""
        self._opened = 0  # sweeps, since the queue was last empty
        self._chosen: dict[Path, Chosen] = {}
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

    def choose_to_assign(self) -> None:
        """Ask for a file whose columns to assign. Propose the last that failed, or the active sweep's."""
        active = self._viewer.layers.selection.active
        proposed = self._unnamed or (active.metadata[KEY].sweep.source if is_sweep(active) else "")
        if name := QFileDialog.getOpenFileName(self._parent, "Assign columns", proposed or self._folder)[0]:
            self.assign(Path(name))

    def open(self, paths: list[Path], columns: Names = None, replaces: list[Entry] | None = None) -> None:
        """Queue these files for opening. The sweeps in `replaces` are closed once a sweep has been read."""
        if paths:
            self._folder = str(paths[0].parent)
            self._queue.append(_Opening(paths, _steps(paths, columns), replaces or []))
            if len(self._queue) == 1:
                self._problems, self._skipped, self._unnamed, self._opened = [], [], "", 0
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
            self._problems, self._skipped = [], []
        self._note(path, error)
        self._tell("\n".join(self._remarks()), self.busy)

    def assign(self, path: Path, problem: str = "") -> None:
        """Let the user name the columns of a file, and open it that way."""
        self._worker.run(partial(largest_table, path), partial(self._ask, path, problem))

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
            self._work.close(entry for entry in opening.replaces if entry in self._work.entries)
            self.on_opened(opening.paths)
        opening.origins, opening.is_read = self._work.named(opening.origins), True

    def _add_next(self, opening: _Opening) -> None:
        """The first sweep is shown. That of a report comes after the one it was paired with."""
        origin = opening.origins.pop(0)
        first = 1 if origin.recorded and origin.recorded.paired else 0
        with selection_kept(self._viewer.layers) if self._opened > first else nullcontext():
            self.add(origin)
        self._opened += 1

    def _add_together(self, opening: _Opening) -> None:
        entries, opening.origins = self._work.add(opening.origins), []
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
        self._queue.popleft()
        self._close_bar()
        if not self._queue:
            if self._opened >= MANY:
                self._work.view = COMPARE.tab
            self._tell("\n".join(self._remarks()), False)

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
            if step.total == 1 and isinstance(step.result, ColumnsError):
                self.assign(step.path, str(step.result))

    def _note(self, path: Path, error: SmelError) -> None:
        self._problems.append(str(error))
        if isinstance(error, ColumnsError):
            self._unnamed = str(path)

    def _ask(self, path: Path, problem: str, table: Table | SmelError) -> None:
        if isinstance(table, SmelError):
            self._tell(str(table), False)
            return
        dialog = AssignDialog(self._parent, path, table, problem)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.restore(self._chosen.get(path, []))
        # A misread sweep is replaced, unless the user has worked on it.
        misread = [
            entry
            for entry in self._work.entries
            if is_same_file(path, [entry.sweep.source]) and self._is_untouched(entry)
        ]
        dialog.accepted.connect(lambda: self._chosen.update({path: dialog.chosen()}))
        dialog.accepted.connect(lambda: self.open([path], dialog.names(), misread))
        dialog.open()

    def _is_untouched(self, entry: Entry) -> bool:
        layer, opened = self._work.layer_of(entry), entry.opened
        is_as_opened = (entry.sweep.excluded == opened.excluded).all() and entry.sweep.notes == opened.notes
        return bool(is_as_opened) and (layer is None or is_untouched(layer))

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
