"""The ways into and out of the Source view: refused files, pasted tables, drops, and opening a marking."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from qtpy.QtCore import QEvent, QMimeData, QObject, Qt
from qtpy.QtGui import QKeySequence
from qtpy.QtWidgets import QApplication, QShortcut, QWidget

from napari_smel.core.errors import SmelError
from napari_smel.io.columns.marking import Marking
from napari_smel.io.read_file import Pasted
from napari_smel.plots.views import COMPARE, FIT
from napari_smel.plugin.dock.background import Worker
from napari_smel.plugin.dock.message import MessageBar
from napari_smel.plugin.state.marked_files import Reading, Replacement, read_sources
from napari_smel.plugin.state.marking import counted
from napari_smel.plugin.state.source import Source
from napari_smel.plugin.state.work import MANY, Work
from napari_smel.study import Entry

_Type = QEvent.Type


class MarkedOpener(QObject):
    """Opens marked files and pasted tables, and takes Ctrl+V and dropped files anywhere in the dock.

    `refused` has the reason for each source that waits to be marked. `on_refused` receives one that should
    be shown now, and `on_opened` those that were read. Files without a marking go to `open_files`.
    """

    def __init__(
        self, work: Work, dock: QWidget, message: MessageBar, open_files: Callable[[list[Path]], None]
    ) -> None:
        super().__init__(dock)
        self._work, self._message, self._open_files = work, message, open_files
        self._worker = Worker(self)
        self._replacement: Replacement | None = None
        self.refused: dict[Source, str] = {}
        self.on_refused: Callable[[Source], None] = lambda _: None
        self.on_opened: Callable[[list[Source]], None] = lambda _: None
        shortcut = QShortcut(QKeySequence(QKeySequence.StandardKey.Paste), dock)
        shortcut.setContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        shortcut.activated.connect(lambda: self.paste())
        dock.setAcceptDrops(True)
        dock.installEventFilter(self)

    @property
    def busy(self) -> bool:
        """Whether something is still being read."""
        return self._worker.busy

    @property
    def can_undo(self) -> bool:
        """Whether the chosen sweep has just replaced another, which can be brought back."""
        return bool(self._replacement and self._work.entry in self._replacement.added)

    def offer(self, reasons: dict[Path, str], show: bool) -> None:
        """List an opening's refused files in the place of earlier ones. With `show`, turn to the first."""
        self.refused = {source: why for source, why in self.refused.items() if isinstance(source, Pasted)}
        self.refused |= reasons.items()
        if show:
            self.on_refused(next(iter(reasons)))

    def paste(self) -> None:
        """Open the table in the clipboard, or the files if those were copied."""
        content = QApplication.clipboard().mimeData()
        if files := _files_in(content):
            self._open_files(files)
        elif content and content.text().strip():
            self.open([Pasted(content.text())], None)
        else:
            self._message.tell(
                "The clipboard holds no table. Copy its cells with their headings, and paste again."
            )

    def open(self, sources: list[Source], marking: Marking | None, corrected: Entry | None = None) -> None:
        """Read these sources in the background, and add their sweeps in the place of the one `corrected`."""
        self._message.tell("Opening…", True)
        self._worker.run(partial(read_sources, sources, marking), partial(self._add, sources, corrected))

    def cancel(self) -> bool:
        """Stop reading, and return whether there was anything to stop."""
        if was_busy := self.busy:
            self._worker.forget()
            self._message.clear()
        return was_busy

    def undo(self) -> None:
        """Bring back the sweeps that the last marking replaced."""
        if self._replacement:
            self._replacement.undo()
            self._replacement = None
            self._message.confirm("The marking was undone.")

    def eventFilter(self, _dock: Any, event: Any) -> bool:
        """Open the files that are dropped on the dock."""
        is_drag = event.type() in (_Type.DragEnter, _Type.DragMove, _Type.Drop)
        if not (is_drag and (files := _files_in(event.mimeData()))):
            return False
        event.setDropAction(Qt.DropAction.CopyAction)  # after a move, a file manager may delete the file
        event.accept()
        if event.type() == _Type.Drop:
            self._open_files(files)
        return True

    def _add(self, sources: list[Source], corrected: Entry | None, reading: Reading | SmelError) -> None:
        if isinstance(reading, SmelError):
            self._message.tell(str(reading))
            return
        errors, said = reading.errors, []
        if reading.found:
            read = [source for source in sources if source not in errors]
            self.refused = {source: why for source, why in self.refused.items() if source not in read}
            self.on_opened(read)
            added = Replacement(self._work, reading, None if sources[0] in errors else corrected)
            if added.removed:
                self._replacement = added
            self._work.view = COMPARE.tab if len(added.added) >= MANY else FIT.tab
            said.append(added.words)
        self.refused |= {source: str(error) for source, error in errors.items() if error.can_mark}
        if not errors:
            self._message.confirm(" ".join(said))
        elif not reading.marking and sources[0] in self.refused:
            self._message.clear()  # the view gives the reason
            self.on_refused(sources[0])
        else:
            said += [f"The marking does not fit {counted(len(errors), 'file')}:"] if reading.marking else []
            self._message.tell("\n".join([*said, *map(str, errors.values())]))


def _files_in(content: QMimeData | None) -> list[Path]:
    return [Path(url.toLocalFile()) for url in (content.urls() if content else []) if url.isLocalFile()]
