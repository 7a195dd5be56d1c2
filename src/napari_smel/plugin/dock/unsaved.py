"""Keeping unsaved work from being lost: a recovery copy while the user works, and a question on quitting."""

from functools import partial
from pathlib import Path
from typing import Any

from qtpy.QtCore import QEvent, QObject, Qt, QTimer
from qtpy.QtWidgets import QFileDialog, QMainWindow, QMessageBox, QWidget

from napari_smel.core.errors import SmelError, as_smel_error
from napari_smel.io.paths import STUDY_SUFFIX, mode_of
from napari_smel.plugin.dock import memory
from napari_smel.plugin.dock.background import Worker
from napari_smel.plugin.state.work import Work
from napari_smel.study import Entry

_COPY_EVERY_MS = 10_000
_Button = QMessageBox.StandardButton


class Safekeeper(QObject):
    """Knows whether a viewer's work is saved. It belongs to napari's window, and so outlives the dock.

    `problem` says why the last recovery copy could not be written, until the dock has shown it.
    """

    def __init__(self, work: Work) -> None:
        super().__init__()
        self._work, self._worker = work, Worker(self)
        self.copy: memory.RecoveryCopy | None = None
        self.problem = ""
        self._copied: object = None  # the state of the study in the recovery copy
        self._timer = QTimer(self)
        self._timer.timeout.connect(self.keep_copy)

    @classmethod
    def of(cls, work: Work, dock: QWidget) -> "Safekeeper | None":
        """Return the one safekeeper of the window that holds this dock, or None if no window does."""
        window = dock.parent()
        while window is not None and not isinstance(window, QMainWindow):
            window = window.parent()
        if window is None:
            return None
        if not (keeper := window.findChild(cls)):
            keeper = cls(work)
            keeper.setParent(window)
            window.installEventFilter(keeper)
            keeper._timer.start(_COPY_EVERY_MS)
        return keeper

    def keep_copy(self) -> None:
        """Bring the recovery copy up to date in the background, or delete it if all is saved."""
        if not memory.is_attended() or self._worker.busy or not self._work.sweeps:
            return
        try:
            study = self._work.current_study()
        except SmelError:
            return  # the dock shows the damaged layer, and the last good copy stays
        if not is_unsaved(self._work):
            self.drop_copy()
        elif study.state() != self._copied:
            self.copy, self._copied = self.copy or memory.RecoveryCopy.new(), study.state()
            self._worker.run(partial(study.copy().save, self.copy.path), self._note)

    def drop_copy(self) -> None:
        """Delete the recovery copy."""
        self._worker.hurry(_COPY_EVERY_MS / 1000)  # or a copy that is being written would come back
        if self.copy:
            self.copy.delete()
        self.copy = self._copied = None

    def may_close(self) -> bool:
        """Offer to save what is unsaved, and return whether the user wants to go on with closing."""
        if memory.is_attended() and is_unsaved(self._work):
            count = len(self._work.study.entries)
            words = f"The study of {count} sweep{'' if count == 1 else 's'} has unsaved changes. Save it?"
            buttons = _Button.Save | _Button.Discard | _Button.Cancel
            answer = QMessageBox.question(self.parent(), "napari-smel", words, buttons, _Button.Save)
            if answer != _Button.Discard and not (answer == _Button.Save and self._save_now()):
                return False
        self.drop_copy()
        return True

    def eventFilter(self, _window: Any, event: Any) -> bool:
        """Ask before the window closes. `viewer.close()` removes all layers first, and is never asked."""
        if event.type() == QEvent.Type.Close and self._work.sweeps and not self.may_close():
            event.ignore()
            return True
        return False

    def _save_now(self) -> bool:
        """Save on the main thread, because the window may close only if that succeeds."""
        try:
            path = self._work.saved.path or ask_for_name(
                self.parent(), "Save the study", self._work, STUDY_SUFFIX
            )
            if path:
                study = self._work.current_study()
                study.save(path)
                self._work.saved.note(path, study.state())
                memory.remember([path])
        except Exception as error:  # whatever it is, the work must stay open
            self._work.saved.path = None  # so that the next attempt asks for another place
            box = QMessageBox(QMessageBox.Icon.Warning, "napari-smel", "", parent=self.parent())
            box.setTextFormat(Qt.TextFormat.PlainText)
            box.setText(f"The study was not saved. {as_smel_error(error)}")
            box.exec()
            return False
        return bool(path)

    def _note(self, outcome: SmelError | None) -> None:
        if outcome:
            self.problem = f"No recovery copy is being kept, so save the study yourself. {outcome}"


def is_unsaved(work: Work) -> bool:
    """Return whether closing the open sweeps would lose anything since the study was saved or opened."""
    try:
        study = work.current_study()
    except SmelError:
        return True
    return bool(study.entries) and study.state() != work.saved.state


def ask_for_name(
    parent: QWidget, title: str, work: Work, ending: str, selected: list[Entry] | None = None
) -> Path | None:
    """Ask for the name of a file of all sweeps or the selected. Propose one beside the study or its data."""
    if known := work.saved.path:
        folder, stem = known.parent, known.name.removesuffix(STUDY_SUFFIX)
    else:
        source = next((entry.sweep.source for entry in work.study.entries if entry.sweep.source), "")
        folder = Path(source).absolute().parent if source else Path.cwd()
        stem = folder.name or "study"
    proposal = folder / f"{stem}{'' if selected is None else '-selected'}{ending}"
    name, _ = QFileDialog.getSaveFileName(parent, title, str(proposal), f"{title} (*{ending})")
    if not name or name.lower().endswith(ending):
        return Path(name) if name else None
    path = Path(name.removesuffix(Path(f"x{ending}").suffix) + ending)
    if mode_of(path):  # the dialog has not asked about this name
        raise SmelError(f"{path} exists already. To replace it, choose it by its full name.")
    return path
