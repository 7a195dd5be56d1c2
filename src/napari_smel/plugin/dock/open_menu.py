"""The dock's Open menu. It reads in the background, shows progress, and carries on after a bad file."""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from napari.layers import Points
from napari.utils import progress
from qtpy.QtCore import Qt
from qtpy.QtWidgets import QFileDialog, QWidget

from napari_smel.core.errors import ColumnsError, SmelError
from napari_smel.io.paths import SUFFIXES, is_plain_file, is_report, is_table
from napari_smel.io.read_file import Names, largest_table
from napari_smel.io.read_paths import find_files, load
from napari_smel.io.saved.files import is_same_file
from napari_smel.io.tables.table import Table
from napari_smel.plots.views import COMPARE
from napari_smel.plugin.arrival import MANY, reception_of
from napari_smel.plugin.dock.assign import AssignDialog, Chosen
from napari_smel.plugin.dock.background import Worker
from napari_smel.plugin.dock.widgets import timer
from napari_smel.plugin.layers.placement import placed, selection_kept
from napari_smel.plugin.layers.sweep_layer import KEY, Origin, is_sweep, is_untouched
from napari_smel.plugin.reader import is_napari_table, origin_of
from napari_smel.plugin.state.work import work_of

_FIRST_VERDICT_MS = 400  # in which the first sweep is judged and shown, before more layers take the time
_FILTER = f"Tables and reports ({' '.join(f'*{suffix}' for suffix in (*SUFFIXES, '.json'))});;All files (*)"


@dataclass(frozen=True)
class _Step:
    """One result of reading file number `index` of `total`. A Path is left for napari to open."""

    index: int
    total: int
    path: Path
    result: Origin | SmelError | Path | None


def _steps(paths: list[Path], columns: Names) -> Iterator[_Step | list[str]]:
    """Yield the notes on skipped files, then the results of the tables, and last the files for napari."""
    listing = find_files(paths)
    yield listing.notes()
    others = [path for path in listing.files if _is_for_napari(path, columns)]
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


class Opener:
    """Opens files and adds their layers. `tell` receives a message, and whether opening is still going on."""

    def __init__(self, viewer: Any, parent: QWidget, tell: Callable[[str, bool], None]) -> None:
        self._viewer, self._parent, self._tell, self._worker = viewer, parent, tell, Worker(parent)
        self._queue: deque[tuple[Iterator[_Step | list[str]], list[Any]]] = deque()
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
        return self._worker.busy or self._pause.isActive()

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

    def open(self, paths: list[Path], columns: Names = None, replaces: list[Any] | None = None) -> None:
        """Queue these files for opening. The layers in `replaces` are removed once a sweep has been read."""
        if paths:
            self._folder = str(paths[0].parent)
            self._queue.append((_steps(paths, columns), replaces or []))
            if len(self._queue) == 1:
                self._problems, self._skipped, self._unnamed, self._opened = [], [], "", 0
                self._tell("Opening…", True)
                self._advance()

    def add(self, origin: Origin) -> None:
        """Add a sweep to the viewer as a layer."""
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
        self.cancel()
        self._tell(
            "\n".join(["Opening was cancelled. The remaining files are not open.", *self._remarks()]), False
        )

    def _advance(self) -> None:
        self._worker.run(partial(next, self._queue[0][0], None), self._take)

    def _take(self, step: _Step | list[str] | SmelError | None) -> None:
        """Handle one step in each turn of the event loop, so that the window stays responsive."""
        had_opened = self._opened
        if isinstance(step, list):
            self._skipped += step
        elif isinstance(step, _Step):
            self._show_progress(step)
            if self._queue:  # drawing the bar lets a click on Cancel in
                self._use(step)
        else:
            self._finish(step)
        if self._queue and not had_opened and self._opened:
            self._pause.start(_FIRST_VERDICT_MS)
        elif self._queue:
            self._advance()

    def _finish(self, error: SmelError | None) -> None:
        if error:
            self._problems.append(str(error))
        self._queue.popleft()
        self._close_bar()
        if not self._queue:
            if self._opened >= MANY:
                work_of(self._viewer).view = COMPARE.tab
            self._tell("\n".join(self._remarks()), False)

    def _remarks(self) -> list[str]:
        count = [f"{len(self._problems)} files could not be opened:"] if len(self._problems) > 1 else []
        return [*count, *self._problems, *self._skipped]

    def _use(self, step: _Step) -> None:
        if isinstance(step.result, Origin):
            for layer in self._queue[0][1]:
                if layer in self._viewer.layers:
                    self._viewer.layers.remove(layer)
            # The first sweep is shown. That of a report comes after the one it was paired with.
            first = 1 if step.result.recorded and step.result.recorded.paired else 0
            with selection_kept(self._viewer.layers) if self._opened > first else nullcontext():
                self.add(step.result)
            self._opened += 1
        elif isinstance(step.result, Path):
            try:
                self._viewer.open(step.result, plugin="napari")
            except Exception:  # napari's readers raise all kinds
                self._problems.append(
                    f"{step.path}: it is no table or image. Export the data as CSV or xlsx."
                )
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
        # A misread layer is replaced, unless the user has worked on it.
        misread = [
            x
            for x in self._viewer.layers
            if is_sweep(x) and is_same_file(path, [x.metadata[KEY].sweep.source]) and is_untouched(x)
        ]
        dialog.accepted.connect(lambda: self._chosen.update({path: dialog.chosen()}))
        dialog.accepted.connect(lambda: self.open([path], dialog.names(), misread))
        dialog.open()

    def _show_progress(self, step: _Step) -> None:
        if step.total == 1:
            self._tell(f"Opening sweep {self._opened + 1} of {step.path.name}", True)
        else:
            self._tell(f"Opening file {step.index + 1} of {step.total}: {step.path.name}", True)
            if self._bar is None:
                self._bar = progress(total=step.total, desc="Opening sweeps")
            self._bar.update(step.index + 1 - self._bar.n)

    def _close_bar(self) -> None:
        if self._bar is not None:
            self._bar.close()
        self._bar = None
