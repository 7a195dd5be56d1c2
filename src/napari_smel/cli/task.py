"""smel check on one file: its results and their text. It may run in another process or on a cluster."""

from collections.abc import Generator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from napari_smel.api import extract_listed
from napari_smel.cli.figures import Figures
from napari_smel.core.analyses.material_numbers import moduli_line, moduli_record
from napari_smel.core.data.sweep import Sweep
from napari_smel.core.errors import RawDataError, SmelError, as_smel_error
from napari_smel.core.extraction.run_table import why_no_verdict
from napari_smel.core.report.exclusions import OUT_OF_RANGE, exclusions_in_words
from napari_smel.core.report.report import Report
from napari_smel.core.report.sentences import note_lines, summary
from napari_smel.io.paths import is_study
from napari_smel.io.read_file import Names, read, read_moduli
from napari_smel.io.read_paths import find_files
from napari_smel.io.records.contents import Contents
from napari_smel.study import Entry, Study, outside


@dataclass(frozen=True)
class Outcome:
    """The report on one sweep, or an error.

    `record` is its JSON, and `text` is the error or what is printed after the verdict. `figure` is there
    only if the options ask for one.
    """

    record: dict[str, Any]
    text: str
    figure: bytes = b""

    @property
    def failed(self) -> bool:
        """Whether there is an error in place of a report."""
        return "error" in self.record


@dataclass(frozen=True)
class Checked:
    """The sweeps of one file with their results, for the outputs that cover all files."""

    study: Study
    was_saved: bool


Step = Outcome | Checked | str  # a string is text to print around the outcomes


@dataclass(frozen=True)
class Task:
    """What to do with each file.

    `chosen` holds the settings that the user typed, which overrule those of a reopened report, as
    `paired` overrules its pairing. Points outside `window`, in rad/s, are excluded, and with `keep_trusted`
    then those outside the trusted range. `at` is the frequency for G′ and G″. With `hands_over`, the last
    step of a file is its study.
    """

    chosen: dict[str, Any]
    columns: Names
    paired: Sweep | None
    window: tuple[float, float]
    figures: Figures | None
    verbose: bool
    hands_over: bool
    keep_trusted: bool = False
    at: float | None = None
    group_by: tuple[str, ...] = ()

    def __call__(self, path: Path, absolute: Path) -> list[Step]:
        """Return all the steps at once, as a worker process has to."""
        return list(self.steps(path, absolute))

    def steps(self, path: Path, absolute: Path) -> Generator[Step, None, None]:
        """Yield each sweep's verdict as text, and then its outcome, which has to wait for SMEL.

        A worker may start in another folder, so it opens `absolute`. The results name the user's `path`.
        """
        with threadpool_limits(1):  # the matrices are small, and threads only compete with the other jobs
            try:
                study = self._study_of(path, absolute)
            except Exception as error:
                yield failure(error, path)
                return
            results = [entry.result.judged() for entry in study.entries]
            reports = [result.report for result in results if result.report and not result.error]
            shared = _shared_notes(reports)
            for entry, result in zip(study.entries, results, strict=True):
                judged = result.report
                if not judged or result.error:
                    yield self._outcome(entry, path, shared)
                    continue
                yield _opening(judged, path)
                result.finished()
                yield self._outcome(entry, path, shared)
                if judged is reports[-1]:
                    yield _file_notes(path, reports, verbose=self.verbose)
                yield "\n"
            if self.hands_over:
                yield Checked(study, is_study(absolute))

    def _study_of(self, path: Path, absolute: Path) -> Study:
        """Return the sweeps of one file, with the options applied."""
        try:
            study = self._opened(path, absolute)
        except SmelError as error:
            raise SmelError(str(error).replace(str(absolute), str(path), 1)) from None
        study.group_by = self.group_by or study.group_by
        paired = self.paired and Entry(study, self.paired, self.paired)
        for entry in study.entries:
            entry.settings = replace(entry.settings, **self.chosen)
            entry.exclude(outside(entry.sweep.omega, *self.window), OUT_OF_RANGE)
            entry.pair = paired or entry.pair
        if self.keep_trusted:
            study.exclude_untrusted()
        return study

    def _opened(self, path: Path, absolute: Path) -> Study:
        if is_study(absolute) and self.columns is None:
            return Study.open(absolute)
        study, contents = Study(), self._contents(absolute)
        for sweep in contents.sweeps:
            study.add(sweep.described(source=str(path)), contents.recorded.get(sweep), read_with=self.columns)
        return study

    def _contents(self, path: Path) -> Contents:
        """Read the sweeps of a file. With a linear sweep to check them, lone amplitudes give one too."""
        try:
            return read_moduli(path, self.columns)
        except RawDataError:
            if not self.paired:
                raise
            found = extract_listed([path], find_files([path]), self.columns, None, linear=self.paired)[0]
            if not found.lacks_amplitudes:
                raise
            if lack := why_no_verdict(found):
                raise SmelError(f"{path}: {lack}") from None
            return Contents(str(path), [found.sweep()])

    def _outcome(self, entry: Entry, path: Path, shared: list[str]) -> Outcome:
        sweep, report = entry.sweep, entry.result.report
        if not report or entry.result.error:
            return failure(SmelError(entry.result.error), path, name=sweep.name)
        try:
            figure = self.figures.of(report) if self.figures else b""
        except Exception as error:
            return failure(error, path, name=sweep.name)
        record = report.to_dict()
        if sweep.source != str(path):  # it is from a saved study
            record |= {"source": str(path), "original_source": sweep.original_source or sweep.source}
        if self.at:
            record |= moduli_record(report, self.at)
        if group := entry.study.group_of(entry):
            record["group"] = group
        return Outcome(record, _details(report, shared, self.at), figure)


def paired_sweep(path: Path | None, name: str | None, columns: Names) -> Sweep | None:
    """Return the one linear sweep that --linear and its options choose, or None without --linear."""
    if not path:
        if name or columns:
            raise SmelError("--linear-name and --linear-columns need a file. Add --linear.")
        return None
    sweeps = [sweep for sweep in read(path, columns=columns) if sweep.linear is not None]
    if not sweeps:
        raise SmelError(
            f"{path}: it has no G′ and G″ to pair. Choose a linear sweep, or add --linear-columns."
        )
    chosen = [sweep for sweep in sweeps if name in (None, sweep.name)]
    if len(chosen) != 1:
        names = ", ".join(f"“{sweep.name}”" for sweep in sweeps)
        raise SmelError(f"{path}: its linear sweeps are {names}. Choose one with --linear-name.")
    return chosen[0]


def failure(error: Exception, source: Path | str, **more: str) -> Outcome:
    """Return the outcome for any error, since not even a fault of this program may stop a batch."""
    text = str(as_smel_error(error, source))
    return Outcome({"source": str(source), **more, "error": text}, text)


def _opening(report: Report, path: Path) -> str:
    """Return the lines with the file, the verdict and its reason, which are known before SMEL has run."""
    sweep = report.sweep
    return f"{path}\n{sweep.name or 'Sweep'}: {report.headline}\n  {report.reason}\n"


def _details(report: Report, shared: list[str], at: float | None) -> str:
    """Return the lines with the other results, and with the notes that are not `shared` by the file."""
    lines = summary(report) + ([moduli_line(report, at)] if at and report.linear else [])
    if report.sweep.excluded_for:
        lines += [f"Excluded: {phrase}." for phrase in exclusions_in_words(report.sweep)]
    results = "".join(f"\n  {line}" for line in lines)
    own = [note for note in report.notes if note not in shared]
    return _whole_lines(results + note_lines(own, report.reason))


def _shared_notes(reports: list[Report]) -> list[str]:
    """Return the notes that hold for all of several sweeps, and so are printed only once."""
    if len(reports) <= 1:
        return []
    notes = [note for note in reports[0].notes if note not in reports[0].reason]
    return [note for note in notes if all(note in report.notes for report in reports)]


def _file_notes(path: Path, reports: list[Report], *, verbose: bool) -> str:
    """Return the text after a file's last report. With `verbose`, it lists all that was passed over."""
    shared = _shared_notes(reports)
    text = f"\n\nAll {len(reports)} sweeps of {path.name}:{note_lines(shared)}" if shared else ""
    if verbose:
        text += "".join(f"\n  Not read: {what}." for what in reports[-1].sweep.passed_over)
    return _whole_lines(text)


def _whole_lines(text: str) -> str:
    """Move the line break from the start of each line to its end."""
    return f"{text}\n".removeprefix("\n")
