"""Collecting the sweeps and the runs from all tables of a file, with a note on what gave neither."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from napari_smel.core.data.sweep import Sweep
from napari_smel.core.errors import ColumnsError, SmelError
from napari_smel.core.extraction.waveform import Run
from napari_smel.core.settings import Recorded
from napari_smel.io.cells.limits import MAX_TABLES, check_limit
from napari_smel.io.columns.measured import names_a_fit
from napari_smel.io.columns.quantities import ASSIGN, Columns, each_once
from napari_smel.io.paths import stem
from napari_smel.io.records.kinds import recognise
from napari_smel.io.records.outcome import NO_KNOWN_COLUMNS, Outcome, details, in_a_line, refusal
from napari_smel.io.records.provenance import cells_passed_over
from napari_smel.io.records.runs import Batch
from napari_smel.io.records.surroundings import Origin, Surroundings, with_set_strain
from napari_smel.io.records.titles import FoundSweep, Titles, sweep_names
from napari_smel.io.tables.table import Table
from napari_smel.io.vocabulary.heading import Heading
from napari_smel.io.vocabulary.names import FAMILIES

_FEWEST_ROWS = 3  # fewer rows without a header are settings, and not worth a note
_MOST_LISTED = 3  # things passed over that are spelled out


@dataclass
class Contents:
    """Everything that was read from one file.

    The runs come in `batches`, and `run_notes` are the notes for a sweep that is extracted from them. If the
    file is a report, `recorded` holds the settings with which each of its sweeps was tested.
    """

    source: str
    sweeps: list[Sweep] = field(default_factory=list)
    batches: list[Batch] = field(default_factory=list)
    run_notes: list[str] = field(default_factory=list)
    recorded: dict[Sweep, Recorded] = field(default_factory=dict)

    @cached_property
    def runs(self) -> dict[str, list[Run]]:
        """The runs of each sample. Those without a sample are under ""."""
        runs: dict[str, list[Run]] = {}
        for batch in self.batches:
            runs.setdefault(batch.sample, []).extend(batch.runs)
        return runs


def gather(
    source: str,
    tables: list[Table],
    given: tuple[Heading, ...] | None,
    notes: list[str],
    alone: tuple[str, ...] = (),
    passed: Sequence[str] = (),
) -> Contents:
    """Read every table of a file, or raise the error that best explains why none gave anything.

    `given` are the user's names for the columns, and `notes` apply to the whole file. `alone` lists the
    parts, of "storage" and "loss", that may be read without the other. `passed` describes any parts of
    the file that have been passed over already.
    """
    found = _Collector(Surroundings(tables, stem(source)), alone=alone, passed=list(passed))
    for table, titles in zip(tables, Titles.of(tables), strict=True):
        found.add_table(table, titles, given)
        check_limit(len(found.sweeps), MAX_TABLES, "sweeps")
    if not given:
        found.pass_over_fits()
    if found.damaged_runs and not found.sweeps:  # an extraction from the rest would hide the loss
        raise found.damaged_runs[0]
    if not found.sweeps and not found.batches:
        raise found.why_nothing(tables)
    run_notes = list(notes)
    if found.passed:
        notes = [*notes, in_a_line(found.passed)]
        run_notes.append(f"Passed over: {_listed(list(details(found.passed)), _MOST_LISTED)}.")
    return Contents(source, found.named_sweeps(source, notes), found.batches, run_notes + found.run_notes)


@dataclass
class _Collector:
    """What the tables of a file have given so far.

    `tables` are those that are more than a few settings. `unknown` holds the error of each table without
    known columns. `errors` come from tables of moduli, and `damaged_runs` from waveforms or harmonics.
    """

    surroundings: Surroundings
    sweeps: list[FoundSweep] = field(default_factory=list)
    sample: str = ""
    alone: tuple[str, ...] = ()
    batches: list[Batch] = field(default_factory=list)
    run_notes: list[str] = field(default_factory=list)
    tables_with_runs: list[Table] = field(default_factory=list)
    passed: list[str] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    errors: list[SmelError] = field(default_factory=list)
    damaged_runs: list[SmelError] = field(default_factory=list)
    unknown: dict[Table, ColumnsError] = field(default_factory=dict)

    def add_table(self, table: Table, titles: Titles, given: tuple[Heading, ...] | None) -> None:
        if table.size >= _FEWEST_ROWS or table.header.line:
            self.tables.append(table)
        try:
            kind, columns = recognise(table, given)
        except ColumnsError as error:
            self.unknown[table] = error
            if not given and any(found.quantity in FAMILIES for found in table.header.headings):
                self.passed.append(refusal(table.place, error))
            elif table.size >= _FEWEST_ROWS or table.header.line:
                self.passed.append(f"the table from {table.place} {NO_KNOWN_COLUMNS}")
            return
        try:
            columns.check_widths()
            self.passed += columns.passed
            if self.alone and not kind.holds_runs:
                columns = replace(columns, alone=self.alone)
            for reader in kind.readers:
                self._add(reader(columns), columns, titles)
        except SmelError as error:
            self.passed.append(refusal(table.place, error))
            (self.damaged_runs if kind.holds_runs else self.errors).append(error)

    def pass_over_fits(self) -> None:
        """Drop the sweeps whose sheet, title or label calls them a fit, unless there are no others."""
        measured, passed = [], []
        for one in self.sweeps:
            titles = (one.table.sheet.name, one.titles.block, one.sweep.name)
            if title := next(filter(names_a_fit, titles), ""):
                passed.append(f"“{title}” (from {one.table.place}) is a fit or a model, not measured")
            else:
                measured.append(one)
        if measured:
            self.sweeps, self.passed = measured, self.passed + passed

    def named_sweeps(self, source: str, notes: list[str]) -> list[Sweep]:
        """Return the sweeps with their final names, temperatures and labels, and the notes on the file."""
        if self.sweeps and self.tables_with_runs:
            place = self.tables_with_runs[0].place
            notes = [
                *notes,
                f"The waveforms or harmonics from {place} are not used here; smel extract reduces them.",
            ]
        names = sweep_names(self.sweeps, self.sample, stem(source))
        passed, sweeps = details(self.passed), []
        of_file = {"source": source, "passed_over": passed, "passed_over_cells": self._cells_passed_over()}
        for (sweep, table, titles, origin), name in zip(self.sweeps, names, strict=True):
            stated, stated_notes = self.surroundings.describe(table, origin, *titles)
            sweep = with_set_strain(sweep, table, origin)
            own_notes = (*sweep.notes, *stated_notes, *notes)
            sweeps.append(sweep.described(name=name, notes=own_notes, **of_file, **stated))
        return sweeps

    def why_nothing(self, tables: list[Table]) -> SmelError:
        """Return the error that best explains why the file gave nothing."""
        if self.errors:
            return self.errors[0]
        if len(self.unknown) == len(tables):
            return self.unknown[max(tables, key=lambda table: table.size)]
        reasons = [text for text in self.passed if not text.endswith(NO_KNOWN_COLUMNS)]
        reasons = reasons or ["it has no modulus with both of its parts"]
        remedy = f" A sweep needs both parts of a modulus at 5 or more frequencies. {ASSIGN}"
        if "waveform" in reasons[0] or "--cells" in reasons[0]:
            remedy = ""
        return SmelError(f"{_listed(reasons, _MOST_LISTED)}.{remedy}")

    def _cells_passed_over(self) -> tuple[str, ...]:
        if not self.sweeps:
            return ()
        origins: dict[Table, list[Origin]] = {table: [] for table in self.tables}
        for one in self.sweeps:
            origins.setdefault(one.table, []).append(one.origin)
        for table in self.tables_with_runs:  # their rows are read, though not as sweeps
            origins.pop(table, None)
        return cells_passed_over(origins)

    def _add(self, found: Outcome, columns: Columns, titles: Titles) -> None:
        table, notes = columns.table, [*columns.notes, *found.notes]
        self.passed += found.passed
        self.errors += found.errors
        if found.sweeps:
            self.sweeps += [FoundSweep(sweep, table, titles, origin) for sweep, origin in found.sweeps]
            self.sample = found.sample or ""
        for batch in found.batches:
            stated, stated_notes = self.surroundings.describe(table, batch.origin, *titles)
            self.batches.append(replace(batch, **stated))
            notes += stated_notes
        if found.batches:
            self.run_notes += each_once(notes)
            self.tables_with_runs.append(table)


def _listed(texts: list[str], most: int) -> str:
    listed = "; ".join(texts[:most])
    return f"{listed}; and {len(texts) - most} more" if len(texts) > most else listed
