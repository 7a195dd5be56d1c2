"""The Source view. It shows the cells of the chosen sweep, or a file whose cells are being marked."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from qtpy.QtWidgets import QFileDialog, QMenu, QSizePolicy, QVBoxLayout, QWidget

from napari_smel.core.errors import SmelError
from napari_smel.core.verdict.result import Verdict
from napari_smel.io.cells.grids import CellGrid
from napari_smel.io.cells.ranges import Range
from napari_smel.io.columns.marking import Marking
from napari_smel.plots.captions import Words
from napari_smel.plots.style import Theme
from napari_smel.plugin.dock.background import Worker
from napari_smel.plugin.dock.source.editor import Editor
from napari_smel.plugin.dock.source.opening import MarkedOpener
from napari_smel.plugin.dock.source.parts import CommandRow, drop_down, push_button, side_by_side
from napari_smel.plugin.dock.source.sheets import Sheets
from napari_smel.plugin.dock.text import Lines
from napari_smel.plugin.state.marked_files import source_of_entry
from napari_smel.plugin.state.marking import counted, explain_refusal, without_name
from napari_smel.plugin.state.source import Finding, Source, SourceReader, stamp_of
from napari_smel.plugin.state.work import SOURCE, Work
from napari_smel.study import Entry

_NOTHING_OPEN = "No sweep is open. Open a file, or copy a table and press Ctrl+V."


class SourcePanel(QWidget):
    """The page of the Source tab.

    `marked` is the file or table that is being marked, or None while the chosen sweep's cells are shown.
    """

    def __init__(self, work: Work, opener: MarkedOpener, theme: Theme, refresh: Callable[[], None]) -> None:
        super().__init__()
        self._work, self.opener, self._refresh = work, opener, refresh
        self._worker, self._reader = Worker(self), SourceReader()
        self.marked: Source | None = None
        self._entry: Entry | None = None  # the chosen sweep, when it was last looked at
        self._corrected: Entry | None = None
        self._shown: object = None  # what the cells on the screen were read for
        self._finding = Finding("")
        self._listed: list[tuple[str, Source | None]] = []
        self.sheets, self.words, self.command = Sheets(), Lines(3), CommandRow()
        self.editor = Editor(self.sheets, theme, self._present_controls)
        self._make_controls()
        self._lay_out()
        opener.on_refused, opener.on_opened = self.mark, self._on_opened

    @property
    def busy(self) -> bool:
        """Whether cells are still being read."""
        return self._worker.busy or self.editor.busy or self.opener.busy

    def present(self) -> None:
        """Follow the chosen sweep, unless the user is marking. This is quick if nothing is new."""
        entry = self._work.entry
        if entry is not self._entry and self.marked and not self.editor.form.is_edited:
            self._stop_marking()
        self._entry = entry
        if not self.marked:
            source = source_of_entry(self._work, entry) if entry else None
            if (shown := (entry, stamp_of(source))) != self._shown:
                self._shown = shown
                self._look_up(entry, source)
        elif stamp_of(self.marked) != self._shown:  # the file was changed in another program
            self._read_to_mark(self.marked)
        self._present_controls()

    def mark(self, source: Source, corrected: Entry | None = None) -> None:
        """Turn to this view to mark a file. A sweep to be `corrected` gives the first cells."""
        self._work.view = SOURCE
        if not (corrected or source == self.marked) and self.editor.form.is_edited:
            self.opener.refused.setdefault(source, "")  # it waits in the list, and the marks are not lost
        elif corrected or source != self.marked:
            self._stop_marking()
            self.marked, self._corrected, self._entry = source, corrected, self._work.entry
            self._read_to_mark(source)
        self._refresh()

    def choose_file(self) -> None:
        """Ask for a file to mark."""
        if name := QFileDialog.getOpenFileName(self, "Mark the cells of a file", self._folder())[0]:
            self.mark(Path(name))

    def _make_controls(self) -> None:
        self.files = drop_down("The file of the chosen sweep, and the files that could not be read")
        self.files.activated.connect(self._on_file)
        self.correct = push_button("Correct…", "Mark other cells or units for this sweep", self._correct)
        self.undo = push_button("Undo the marking", "Bring back what it replaced", self.opener.undo)
        self.accept = push_button(
            "Open", "Open the marked cells as they are previewed", partial(self._open, [])
        )
        self.cancel = push_button("Cancel", "Leave this file as it is", self._cancel)
        self.others = push_button("Apply to other files ▾", "Read the same cells in files of the same layout")
        menu = QMenu(self.others)
        self.others.setMenu(menu)
        self.others.setStyleSheet("QPushButton::menu-indicator { width: 0px; }")
        self.to_refused, self.to_chosen = menu.addAction(""), menu.addAction("Choose files…")
        self.to_refused.triggered.connect(lambda _=False: self._open(self._other_refused()))
        self.to_chosen.triggered.connect(lambda _=False: self._choose_others())

    def _lay_out(self) -> None:
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 2, 0, 0)
        layout.setSpacing(3)
        layout.addLayout(side_by_side(self.files, self.sheets.choice, self.undo, self.correct))
        layout.addWidget(self.words)
        layout.addWidget(self.sheets, 3)
        layout.addWidget(self.editor, 1)
        layout.addLayout(side_by_side(self.command, self.others, self.cancel, self.accept))
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    def _present_controls(self) -> None:
        is_marking, has_cells = self.marked is not None, bool(self.sheets.grids)
        marking = self._marking()
        self._list_files()
        self.editor.setVisible(is_marking and has_cells)
        self.accept.setVisible(is_marking)
        self.accept.setText("Replace the sweep" if self._corrected else "Open")
        self.accept.setEnabled(bool(marking) and not self.opener.busy)
        self.cancel.setVisible(is_marking)
        self.correct.setVisible(not is_marking)
        self.correct.setEnabled(has_cells)
        self.undo.setVisible(not is_marking and self.opener.can_undo)
        self.others.setEnabled(bool(marking) and not self.opener.busy)
        refused = self._other_refused()
        self.to_refused.setText(f"The {counted(len(refused), 'other file')} that could not be read")
        self.to_refused.setVisible(bool(refused))
        if marking != self.command.marking:
            self.command.present(marking)

    def _list_files(self) -> None:
        entry = self._corrected or self._entry
        own = entry and source_of_entry(self._work, entry)
        listed: list[tuple[str, Source | None]] = (
            [(_title(own) if own else entry.name, None)] if entry else []
        )
        waiting = [*self.opener.refused, *([self.marked] if self.marked and not self._corrected else [])]
        listed += [(f"To be marked: {_title(source)}", source) for source in dict.fromkeys(waiting)]
        if listed != self._listed:
            self._listed = listed
            self.files.clear()
            self.files.addItems([title for title, _ in listed])
        sources, shown = [source for _, source in listed], None if self._corrected else self.marked
        if not self.files.view().isVisible():
            self.files.setCurrentIndex(sources.index(shown) if shown in sources else -1)

    def _marking(self) -> Marking | None:
        """Return the marking that is previewed, or else the one that reads the chosen sweep."""
        if self.marked:
            return self.editor.trial.marking if self.editor.trial else None
        return self._finding.marking

    def _wait(self) -> None:
        self._worker.forget()
        self._finding = Finding("")
        self.sheets.show_grids([])
        self.sheets.highlight([])
        self.words.say([Words("Reading the cells…")])

    def _look_up(self, entry: Entry | None, source: Source | None) -> None:
        self._wait()
        if entry:
            self._worker.run(partial(self._reader.look_up, entry, source), partial(self._show, entry))
        else:
            self.words.say([Words(_NOTHING_OPEN)])

    def _show(self, entry: Entry, result: Finding | SmelError) -> None:
        found = self._finding = (
            result if isinstance(result, Finding) else Finding(str(result), is_warning=True)
        )
        sweep = entry.opened
        said = [Words(f"⚠ {found.words}", Verdict.INCONSISTENT) if found.is_warning else Words(found.words)]
        if sweep.passed_over:
            said.append(Words(f"Passed over: {'; '.join(one.rstrip('.') for one in sweep.passed_over)}."))
        self.words.say(said)
        self.sheets.show_grids(found.grids)
        if found.grids:
            cells = (sweep.cells or entry.cells or {}).items()
            self.sheets.highlight(
                [(name, Range.parse(text)) for name, text in cells], sweep.passed_over_cells
            )
            self.sheets.reveal()
        self._present_controls()

    def _read_to_mark(self, source: Source) -> None:
        self._shown, self.editor.trial = stamp_of(source), None
        self._wait()
        self._worker.run(partial(self._reader.grids, source), partial(self._begin, source))

    def _begin(self, source: Source, grids: list[CellGrid] | SmelError) -> None:
        if isinstance(grids, SmelError):
            self.words.say([Words(f"⚠ {without_name(str(grids), source)}", Verdict.INCONSISTENT)])
            return
        entry, reason = self._corrected, self.opener.refused.get(source, "")
        cells = (entry.cells or entry.opened.cells) if entry else {}
        if reason and not entry:
            reason, cells = explain_refusal(reason, source)
            self.words.say([], vital=[Words(reason)])
        elif entry:
            self.words.say([Words(f"Correct the cells or the units of “{entry.name}” below.")])
        else:
            self.words.say([Words("Mark the cells to be read.")])
        self.sheets.show_grids(grids)
        self.editor.begin(
            source, Marking.parse(cells).in_sheet("").as_dict() if cells and len(grids) == 1 else cells
        )
        self.sheets.reveal()

    def _stop_marking(self) -> None:
        self.marked = self._corrected = self._shown = None
        self._worker.forget()
        self.editor.end()

    def _on_file(self, index: int) -> None:
        source = self._listed[index][1]
        if source != (None if self._corrected else self.marked):
            self._stop_marking()
            if source:
                self.mark(source)
            self.present()

    def _correct(self) -> None:
        if self._entry and (source := source_of_entry(self._work, self._entry)):
            self.mark(source, self._entry)

    def _cancel(self) -> None:
        if self.marked:
            self.opener.refused.pop(self.marked, None)
        self._stop_marking()
        self._refresh()

    def _open(self, others: list[Source]) -> None:
        """Open the file that is being marked, if there is one, and these others with the same marking."""
        if marking := self._marking():
            sources = list(dict.fromkeys([*([self.marked] if self.marked else []), *others]))
            self.opener.open(sources, marking, self._corrected)
            self._present_controls()

    def _on_opened(self, sources: list[Source]) -> None:
        if self.marked in sources:
            self._stop_marking()

    def _choose_others(self) -> None:
        if names := QFileDialog.getOpenFileNames(self, "Apply the marking to", self._folder())[0]:
            self._open([Path(name) for name in names])

    def _other_refused(self) -> list[Source]:
        return [one for one in self.opener.refused if one != self.marked and isinstance(one, Path)]

    def _folder(self) -> str:
        source = self.marked or (self._entry and source_of_entry(self._work, self._entry))
        return str(source.parent) if isinstance(source, Path) else ""


def _title(source: Source) -> str:
    return source.name if isinstance(source, Path) else str(source)
