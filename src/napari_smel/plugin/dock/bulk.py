"""What the table does with many sweeps at once: changing, exporting and closing them."""

from collections.abc import Callable
from functools import partial
from itertools import count
from pathlib import Path

from qtpy.QtWidgets import QFileDialog, QInputDialog, QMessageBox, QWidget

from napari_smel.core.data.sweep import Sweep
from napari_smel.core.errors import SmelError
from napari_smel.core.report.exclusions import untrusted, untrusted_reason
from napari_smel.io.paths import mode_of
from napari_smel.io.saved.files import file_name, write_atomically
from napari_smel.io.saved.sweep import save
from napari_smel.plugin.dock.background import Worker
from napari_smel.plugin.dock.message import MessageBar
from napari_smel.plugin.state.open_sweep import OpenSweep
from napari_smel.plugin.state.work import Work
from napari_smel.study import Entry

_UNPAIRED = "(none: each sweep's own G*)"
_ENDING = ".maos.csv"


def sweeps_in_words(number: int) -> str:
    """Return "1 sweep", or such as "3 sweeps"."""
    return f"{number} sweep{'' if number == 1 else 's'}"


class BulkActions:
    """Each action takes the selected entries, and says in the message bar what it has done."""

    def __init__(self, work: Work, parent: QWidget, message: MessageBar) -> None:
        self._work, self._parent, self._message, self._worker = work, parent, message, Worker(parent)

    def keep_trusted(self, entries: list[Entry]) -> None:
        """Exclude the points outside each sweep's trusted range. All verdicts must be known."""
        reports = {entry: self._work.analysis_of(entry).report for entry in entries}

        def keep(sweep: OpenSweep) -> None:
            if (report := reports[sweep.entry]) and (points := untrusted(report)).any():
                sweep.set_excluded(report.sweep.excluded | points, untrusted_reason(report))

        cut = self._work.steps.take("Keep trusted", map(self._work.open_sweep, entries), keep)
        lacking = sum(not (report and report.evidence.trusted) for report in reports.values())
        others = {
            "Nothing to exclude": len(entries) - cut - lacking,
            "No trusted range, so unchanged": lacking,
        }
        remarks = [f"{words}: {number}." for words, number in others.items() if number]
        self._message.confirm(" ".join([f"Cut {sweeps_in_words(cut)} to the trusted range.", *remarks]))

    def restore(self, entries: list[Entry]) -> None:
        """Use every point again."""
        work = self._work
        changed = work.steps.take(
            "Restore", map(work.open_sweep, entries), lambda one: work.exclusions_of(one.entry).restore_all()
        )
        self._message.confirm(f"Restored the excluded points of {sweeps_in_words(changed)}.")

    def ask_to_pair(self, entries: list[Entry]) -> None:
        """Ask for a linear sweep, and pair the entries with it."""
        if not any(map(_can_be_paired, entries)):
            raise SmelError("None of the selected sweeps has a G33 to pair a G* with.")
        partners = {entry.name: entry for entry in self._work.partners_for(None)}
        names, words = [*partners, _UNPAIRED], "Take G′ and G″ from:"
        name, is_chosen = QInputDialog.getItem(self._parent, "Pair", words, names, 0, False)
        if is_chosen:
            self.pair(entries, partners.get(name))

    def pair(self, entries: list[Entry], linear: Entry | None) -> None:
        """Give each sweep that has a G33 the G* of `linear`, or with None its own."""
        fitting = [entry for entry in entries if _can_be_paired(entry) and entry is not linear]
        sweeps = map(self._work.open_sweep, fitting)
        self._work.steps.take("Pair", sweeps, lambda sweep: self._work.set_pair(sweep.entry, linear))
        number, lacking = sweeps_in_words(len(fitting)), len(set(entries) - {linear, *fitting})
        done = f"Paired {number} with {linear.name}." if linear else f"Unpaired {number}."
        self._message.confirm(f"{done} No G33, so unchanged: {lacking}." if lacking else done)

    def ask_to_group(self, entries: list[Entry]) -> None:
        """Ask for the name of a group of replicates, and put the entries into it."""
        known = list(dict.fromkeys([entries[0].group, *(entry.group for entry in self._work.entries)]))
        words = f"Name of the group for {sweeps_in_words(len(entries))} (empty for none):"
        name, is_chosen = QInputDialog.getItem(self._parent, "Group as replicates", words, known, 0, True)
        if is_chosen:
            self.group(entries, name.strip())

    def group(self, entries: list[Entry], name: str) -> None:
        """Put the entries into a group, or with an empty name take them out of theirs."""

        def put(sweep: OpenSweep) -> None:
            sweep.entry.group = name

        self._work.steps.take("Group", map(self._work.open_sweep, entries), put)
        number = sweeps_in_words(len(entries))
        self._message.confirm(f"Grouped {number} as {name}." if name else f"Ungrouped {number}.")

    def ask_to_save(self, entries: list[Entry]) -> None:
        """Ask for a folder, and save each sweep there."""
        title = f"Folder for {sweeps_in_words(len(entries))}"
        if name := QFileDialog.getExistingDirectory(self._parent, title, str(_folder_of(entries))):
            self.save(entries, Path(name))

    def save(self, entries: list[Entry], folder: Path) -> None:
        """Save each sweep with its exclusions, under its name. No file is replaced."""
        sweeps = [self._work.open_sweep(entry).snapshot().sweep for entry in entries]
        self._worker.run(partial(_save_all, sweeps, folder), self._tell)

    def ask_for_table(self, wish: str) -> Path | None:
        """Ask for the name of a CSV file, and return it unless the user cancels."""
        proposed = str(_folder_of(self._work.entries) / wish)
        name, _ = QFileDialog.getSaveFileName(self._parent, "Export the table", proposed, "CSV (*.csv)")
        if not name or name.lower().endswith(".csv"):
            return Path(name) if name else None
        if mode_of(path := Path(f"{name}.csv")):  # the dialog has not asked about this name
            self._message.tell(f"{path} exists already. To replace it, choose it by its full name.")
            return None
        return path

    def write_table(self, path: Path, text: str) -> None:
        """Write a table, unless that would replace a measurement."""
        self._work.study.refuse_input(path)
        write_atomically(path, text)
        self._message.confirm(f"Wrote {path}.")

    def ask_to_close(self, entries: list[Entry]) -> None:
        """Close the sweeps, if the user confirms it."""
        words = f"Close {sweeps_in_words(len(entries))}? Their files stay, but unsaved changes are lost."
        if QMessageBox.question(self._parent, "Close", words) == QMessageBox.StandardButton.Yes:
            self._work.close(entries)

    def _tell(self, outcome: str | SmelError) -> None:
        say: Callable[[str], None] = self._message.confirm if isinstance(outcome, str) else self._message.tell
        say(str(outcome))


def _folder_of(entries: list[Entry]) -> Path:
    """Return the folder that a file dialog proposes for these sweeps."""
    return Path(entries[0].sweep.source).parent


def _can_be_paired(entry: Entry) -> bool:
    return entry.sweep.g33 is not None or bool(entry.extraction)


def _save_all(sweeps: list[Sweep], folder: Path) -> str:
    numbered = 0
    for done, sweep in enumerate(sweeps):
        stem = file_name(sweep.name)
        paths = (folder / f"{stem}{f'-{number}' if number > 1 else ''}{_ENDING}" for number in count(1))
        path = next(path for path in paths if not mode_of(path))
        numbered += path.name != stem + _ENDING
        try:
            save(sweep, path)
        except SmelError as error:
            raise SmelError(f"{error} Only {done} of {len(sweeps)} sweeps were written.") from None
    remark = f" {numbered} got a number, because their names were taken." if numbered else ""
    return f"Wrote {sweeps_in_words(len(sweeps))} to {folder}.{remark}"
