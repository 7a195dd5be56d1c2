"""The dock's Study menu: saving the whole study, reopening it, and exporting its report and clean data."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from magicgui.widgets import Label
from qtpy.QtWidgets import QFileDialog, QMenu, QWidget

from napari_smel.core.errors import SmelError
from napari_smel.html_report import write_html
from napari_smel.io.paths import STUDY_SUFFIX
from napari_smel.plugin.dock import memory
from napari_smel.plugin.dock.background import Worker, with_one_blas_thread
from napari_smel.plugin.dock.images import Images
from napari_smel.plugin.dock.message import MessageBar
from napari_smel.plugin.dock.open_menu import Opener
from napari_smel.plugin.dock.unsaved import Safekeeper, ask_for_name, is_unsaved
from napari_smel.plugin.dock.widgets import add_action, button, menu_button, row
from napari_smel.plugin.state.work import Work
from napari_smel.study import Entry, Study

Progress = Callable[[int, int], None]  # it is told how many sweeps are done, and of how many


@dataclass(frozen=True)
class Kind:
    """One kind of file that holds many sweeps."""

    title: str
    ending: str
    write: Callable[[Study, Path, Progress], None]


KINDS = {
    "study": Kind("Study", STUDY_SUFFIX, lambda study, path, _: study.save(path)),
    "report": Kind("Report", ".html", lambda study, path, tell: write_html(study, path, progress=tell)),
    "clean": Kind("Clean data", ".xlsx", lambda study, path, tell: study.to_xlsx(path, progress=tell)),
}


@dataclass(eq=False)
class _Job:
    """A file that is being written. The writing thread sets `words`, and the main thread shows them."""

    path: Path
    words: str = ""
    is_cancelled: bool = False

    def advance(self, done: int, total: int) -> None:
        if self.is_cancelled:
            raise SmelError(f"{self.path.name} was not written, because you cancelled.")
        self.words = f": sweep {min(done + 1, total)} of {total}"


class StudyMenu:
    """The Study button, and the row that offers the unsaved work of an earlier start."""

    def __init__(
        self, work: Work, parent: QWidget, opener: Opener, images: Images, message: MessageBar
    ) -> None:
        self._work, self._parent, self._message = work, parent, message
        self._opener, self._images = opener, images
        self._saving, self._exporting = Worker(parent), Worker(parent)  # a long export must not delay a save
        self._jobs: list[_Job] = []
        self._progress = ""
        self._safekeeper: Safekeeper | None = None
        self._offered: memory.RecoveryCopy | None = None
        self._has_looked = False
        self._known_path = work.saved.path
        self.button = menu_button("Study", {})
        self.button.tooltip = "Save or reopen all the work, or export a report on every sweep"
        self.menu: QMenu = self.button.native.menu()
        self.menu.aboutToShow.connect(self.fill_menu)
        self._offer_words = Label()
        self.offer = row(
            self._offer_words,
            button("Recover", "Open that work again", self.recover),
            button("Discard", "Delete the copy of that work", self.discard),
        )
        self.offer.native.layout().addStretch()
        self.for_selected: dict[str, Callable[[list[Entry]], None]] = {
            "Report as HTML…": partial(self.ask_to_export, "report"),
            "Clean data as xlsx…": partial(self.ask_to_export, "clean"),
            "Save as a study of their own…": partial(self.ask_to_export, "study"),
        }
        opener.on_opened = memory.remember

    @property
    def busy(self) -> bool:
        """Whether a file is still being written or recovered."""
        return self._saving.busy or self._exporting.busy

    @property
    def safekeeper(self) -> Safekeeper | None:
        """The safekeeper of the window, once the dock is in one."""
        self._safekeeper = self._safekeeper or Safekeeper.of(self._work, self._parent)
        return self._safekeeper

    def present(self) -> None:
        """Show the progress of the files being written, and any news of recovery copies."""
        if self.safekeeper and self.safekeeper.problem:
            self._message.tell(self.safekeeper.problem)
            self.safekeeper.problem = ""
        if not self._has_looked and memory.is_attended():
            self._has_looked = True
            self._offer_next()
        if self.offer.native.isHidden() == bool(self._offered):
            self.offer.visible = bool(self._offered)
        if (path := self._work.saved.path) and path != self._known_path:
            memory.remember([path])
        self._known_path = path
        progress = "\n".join(f"Writing {job.path.name}{job.words}…" for job in self._jobs)
        if progress and progress != self._progress:
            self._message.tell(progress, True)
        self._progress = progress

    def fill_menu(self) -> None:
        """Make the menu's items for the work as it is now."""
        menu, is_open, path = self.menu, bool(self._work.study.entries), self._work.saved.path
        menu.clear()
        for old in menu.findChildren(QMenu):
            old.deleteLater()
        saving = f"Save {path.name}" if path else "Save…"
        if is_open and not is_unsaved(self._work):
            saving += " (no changes)"
        add_action(menu, saving, self.save, enabled=is_open)
        add_action(menu, "Save as…", partial(self.ask_to_export, "study"), enabled=is_open)
        add_action(menu, "Open a study…", self.choose_study)
        recent = menu.addMenu("Open recent")
        for one in memory.recent():
            add_action(recent, str(one), partial(self._opener.open, [one]))
        recent.setEnabled(not recent.isEmpty())
        menu.addSeparator()
        add_action(menu, "Report as HTML…", partial(self.ask_to_export, "report"), enabled=is_open)
        add_action(menu, "Clean data as xlsx…", partial(self.ask_to_export, "clean"), enabled=is_open)
        menu.addSeparator()
        self._images.add_actions(menu)
        menu.addSeparator()
        add_action(menu, "Close all sweeps", self.close_all, enabled=is_open)

    def choose_study(self) -> None:
        """Ask for a saved study, and open it."""
        start, kinds = str(self._work.saved.path or ""), f"Studies (*{STUDY_SUFFIX});;All files (*)"
        if name := QFileDialog.getOpenFileName(self._parent, "Open a study", start, kinds)[0]:
            self._opener.open([Path(name)])

    def save(self) -> None:
        """Save the study to its file, or ask for one if it has none."""
        if path := self._work.saved.path:
            self.write("study", path)
        else:
            self.ask_to_export("study")

    def ask_to_export(self, kind: str, entries: list[Entry] | None = None) -> None:
        """Ask for a file name, and write one of the KINDS for these sweeps, or for all."""
        try:
            self._whole_study()
            path = ask_for_name(self._parent, KINDS[kind].title, self._work, KINDS[kind].ending, entries)
        except SmelError as error:
            self._message.tell(str(error))
            return
        if path:
            self.write(kind, path, entries)

    def write(self, kind: str, path: Path, entries: list[Entry] | None = None) -> None:
        """Write a file in the background, from a copy of the study, so that the user can go on working."""
        try:
            study = self._whole_study()
        except SmelError as error:
            self._message.tell(str(error))
            return
        job, copy = _Job(path), study.copy(entries)
        state = study.state() if kind == "study" and entries is None else None
        self._jobs.append(job)
        (self._saving if kind == "study" else self._exporting).run(
            partial(with_one_blas_thread, KINDS[kind].write, copy, path, job.advance),
            partial(self._finish, job, len(copy.entries), state),
        )
        self.present()

    def cancel(self) -> bool:
        """Stop the exports at their next sweep, and return whether a file was being written."""
        for job in self._jobs:
            job.is_cancelled = True
        return bool(self._jobs)

    def leave(self) -> None:
        """Give up the offer of unsaved work, so that the next dock makes it."""
        if self._offered:
            self._offered.release()
        self._offered, self._has_looked = None, False

    def close_all(self) -> None:
        """Close every sweep, after offering to save them, so that another study can begin."""
        if not self.safekeeper or self.safekeeper.may_close():
            self._opener.cancel()
            self._message.clear()
            self._work.close(self._work.study.entries)
            self._images.let_go()

    def recover(self) -> None:
        """Open the work that is on offer. It counts as unsaved."""
        if copy := self._offered:
            self._offered = None
            self._saving.run(partial(Study.open, copy.path), partial(self._take_recovered, copy))

    def discard(self) -> None:
        """Delete the work that is on offer."""
        if self._offered:
            self._offered.delete()
            self._offer_next()

    def _offer_next(self) -> None:
        self._offered = memory.RecoveryCopy.abandoned()
        if self._offered:
            self._offer_words.value = f"Unsaved work from {self._offered.time} was kept."

    def _take_recovered(self, copy: memory.RecoveryCopy, study: Study | SmelError) -> None:
        if isinstance(study, SmelError):
            self._message.tell(str(study))
            self._offered = copy
            return
        self._work.load(study)
        if self.safekeeper:
            self.safekeeper.drop_copy()
            self.safekeeper.copy = copy  # it stays until this work is saved or given up
        self._message.confirm("The work is recovered. Choose Study ▸ Save to keep it.")
        self._offer_next()

    def _whole_study(self) -> Study:
        if self._opener.busy:
            raise SmelError("Files are still being opened. Try again when they are all open.")
        if not (study := self._work.current_study()).entries:
            raise SmelError("No sweep is open. Choose Open ▸ Files first.")
        return study

    def _finish(self, job: _Job, count: int, state: object, error: SmelError | None) -> None:
        self._jobs.remove(job)
        if error:
            self._message.tell(str(error))
            return
        if state is not None:
            self._work.saved.note(job.path, state)
            if self.safekeeper:
                self.safekeeper.keep_copy()
        self._message.confirm(f"Wrote {job.path}, with {count} sweep{'' if count == 1 else 's'}.")
