"""A set of sweeps with their exclusions, pairings, settings and results.

The command, the dock and Python scripts all work through a `Study`, so each of these rules stands here
once. A study has an `Entry` for each sweep, which holds what the user has chosen for it. An entry has
a `Result`, which is kept for as long as those choices stay the same.

Only `Study.open`, `sweeps`, `reports`, `master_curves`, `keep_trusted` and `table` are public. The rest
serves the command and the dock, and may change.
"""

from __future__ import annotations

import warnings
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from napari_smel.api import Source, as_paths
from napari_smel.core.analyses.smel import within_limits
from napari_smel.core.data.arrays import Floats, Mask
from napari_smel.core.data.caveats import has_linear_alone
from napari_smel.core.data.sweep import Sweep
from napari_smel.core.errors import SmelError, as_smel_error
from napari_smel.core.extraction.moduli import Extraction
from napari_smel.core.extraction.run_table import why_no_verdict
from napari_smel.core.report.report import Report
from napari_smel.core.report.validate import add_smel, judge
from napari_smel.core.settings import Recorded, Settings
from napari_smel.io.read_paths import find_files, load
from napari_smel.io.saved.summary import summary_values
from napari_smel.series import Series, regrouped

if TYPE_CHECKING:
    from pandas import DataFrame

    from napari_smel.core.analyses.master.result import MasterCurve

_FOLDER_COLUMNS = ("report", "source_path", "out_of_date")  # those of summary.csv that describe its files


class Study:
    """A set of sweeps that are checked together, such as one day's measurements.

    Make one with `Study.open`. Each sweep is tested when its result is first needed, and only once.

    Attributes
    ----------
    sweeps : list of Sweep
        The sweeps, in the order of the files.
    reports : list of Report or None
        The report on each sweep, or None if it cannot be tested. `table` then gives the reason.
    master_curves : dict of MasterCurve
        The master curve of each temperature series that can be shifted, by the name of its sample.

    Examples
    --------
    >>> from napari_smel.study import Study
    >>> study = Study.open("examples/linear.csv", "examples/inertia.csv")
    >>> [sweep.name for sweep in study.sweeps]
    ['linear', 'inertia']
    >>> [str(report.verdict) for report in study.reports]
    ['consistent', 'inconsistent']
    """

    def __init__(self) -> None:
        self.settings = Settings()  # for every entry that has none of its own
        self.entries: list[Entry] = []
        self._series: list[Series] = []
        self._grouped: list[Entry] = []  # the entries from which those series were found

    def __repr__(self) -> str:
        return f"<Study of {len(self.entries)} sweep{'' if len(self.entries) == 1 else 's'}>"

    @classmethod
    def open(cls, *paths: Source) -> Study:
        """Open every sweep in some files and folders.

        Moduli are extracted from waveforms and from tables of harmonics. A JSON report comes back with
        its own exclusions, pairing and settings.

        Parameters
        ----------
        *paths : str or path-like
            Files, folders or wildcards. A folder is searched with its subfolders.

        Returns
        -------
        Study

        Raises
        ------
        SmelError
            If a file that was named cannot be read, or if there is no sweep at all.

        Warns
        -----
        UserWarning
            For the files in a folder that are skipped, and for each that cannot be read.

        Examples
        --------
        >>> from napari_smel.study import Study
        >>> Study.open("examples/*.csv")
        <Study of 11 sweeps>
        """
        listing = find_files([path for given in paths for path in as_paths("Study.open", given)])
        loaded, problems = list(load(listing.files)), listing.notes()
        partners = {one.recorded.paired for one in loaded if one.recorded}
        study = cls()
        for one in loaded:
            if isinstance(one.result, SmelError):
                if listing.files[one.index] in listing.named:
                    raise one.result
                problems.append(str(one.result))
            elif isinstance(one.result, Extraction):
                study.add(one.result.sweep(keep_gaps=True), extraction=one.result)
            elif one.result and one.result not in partners:
                study.add(one.result, one.recorded)
        if not study.entries:
            raise SmelError(" ".join(["There is no sweep to open. Give files of measurements.", *problems]))
        for problem in problems:
            warnings.warn(problem, stacklevel=2)
        return study

    @property
    def sweeps(self) -> list[Sweep]:
        """The sweeps, with their exclusions."""
        return [entry.sweep for entry in self.entries]

    @property
    def reports(self) -> list[Report | None]:
        """The report on each sweep, or None for one that cannot be tested."""
        return [entry.result.finished().report for entry in self.entries]

    @property
    def master_curves(self) -> dict[str, MasterCurve]:
        """The master curve of each temperature series that can be shifted, by the name of its sample."""
        return {one.name: master for one in self.series if (master := one.result.finished().master)}

    @property
    def series(self) -> list[Series]:
        """The temperature series, with the user's choices. This is not part of the public interface."""
        if self._grouped != self.entries:
            self.series = regrouped(self.entries, self._series)
        return self._series

    @series.setter
    def series(self, series: list[Series]) -> None:
        self._series, self._grouped = series, list(self.entries)

    def keep_trusted(self) -> Study:
        """Exclude the points outside each sweep's trusted range.

        A sweep without a trusted range stays as it is, and keeps its verdict.

        Returns
        -------
        Study
            A new study, in which the shortened sweeps are tested again. This one is not changed.

        Examples
        --------
        >>> from napari_smel.study import Study
        >>> study = Study.open("examples/inertia.csv")
        >>> kept = study.keep_trusted()
        >>> str(study.reports[0].verdict), str(kept.reports[0].verdict)
        ('inconsistent', 'consistent')
        """
        study = Study()
        study.settings = self.settings
        copies = {entry: replace(entry, study=study) for entry in self.entries}
        for entry, copy in copies.items():
            copy.pair = entry.pair and copies.get(entry.pair, entry.pair)
            if report := entry.result.judged().report:
                copy.exclude(untrusted(report))
        study.entries = list(copies.values())
        study.series = [Series.from_choices(one.choices(self.entries), study.entries) for one in self.series]
        return study

    def table(self) -> DataFrame:
        """Return the results as a table, with a row for each sweep.

        Returns
        -------
        pandas.DataFrame
            The columns are those of the command's summary.csv that describe a sweep, such as "name",
            "verdict", "reason", "temperature" and "labels", and the ends of the trusted range in rad/s,
            "trusted_min" and "trusted_max". A sweep that cannot be tested has its reason under "error".

        Examples
        --------
        >>> from napari_smel.study import Study
        >>> Study.open("examples/linear.csv", "examples/inertia.csv").table()[["name", "verdict"]]
              name       verdict
        0   linear    consistent
        1  inertia  inconsistent
        """
        import pandas  # it is slow to import, and the command does not need it

        return pandas.DataFrame([_table_row(entry.result.finished()) for entry in self.entries])

    def add(
        self, sweep: Sweep, recorded: Recorded | None = None, *, extraction: Extraction | None = None
    ) -> Entry:
        """Add a sweep, and return its entry. This is not part of the public interface.

        A sweep from a report has that report's settings as its own, and is paired as it was then. If
        its partner is in the study, it follows later changes to that partner.
        """
        entry = Entry(self, sweep, sweep, extraction, recorded.settings if recorded else None)
        if recorded and recorded.paired:
            listed = (other for other in self.entries if other.opened is recorded.paired)
            entry.pair = next(listed, None) or Entry(self, recorded.paired, recorded.paired)
        self.entries.append(entry)
        return entry

    def remove(self, entry: Entry) -> None:
        """Remove a sweep, and undo every pairing with it. This is not part of the public interface."""
        self.entries.remove(entry)
        for other in self.entries:
            if other.pair is entry:
                other.pair = None


@dataclass(eq=False)
class Entry:
    """One sweep of a study, with what the user has chosen for it.

    `opened` is the sweep as it was added, and `sweep` is the same with all exclusions and edits since.
    `extraction` holds the runs that it was extracted from, and `pair` is the entry that gives it its G*.
    """

    study: Study
    opened: Sweep
    sweep: Sweep
    extraction: Extraction | None = None
    own_settings: Settings | None = None
    pair: Entry | None = None
    _result: Result | None = field(default=None, repr=False)

    @property
    def settings(self) -> Settings:
        """The settings of this sweep's test. Setting them sets the study's, unless it has its own."""
        return self.own_settings or self.study.settings

    @settings.setter
    def settings(self, settings: Settings) -> None:
        if self.own_settings:
            self.own_settings = settings
        else:
            self.study.settings = settings

    @property
    def result(self) -> Result:
        """The result for the sweep, settings and pairing as they are now, whether it is finished or not."""
        inputs = (self.sweep, self.settings, self.pair.sweep if self.pair else None)
        known = self._result
        if not known or (known.sweep, known.settings, known.paired) != inputs:  # sweeps compare by identity
            known = self._result = Result(*inputs)
            if self.extraction and not has_linear_alone(self.sweep):
                known.error = why_no_verdict(self.extraction)
        return known

    def exclude(self, points: Mask) -> None:
        """Exclude these points, as well as those that are excluded already."""
        if (points & ~self.sweep.excluded).any():
            self.sweep = replace(self.sweep, excluded=self.sweep.excluded | points)


@dataclass(eq=False)
class Result:
    """The test of one sweep with given settings and pairing.

    The report comes in two stages, because the verdict takes milliseconds and SMEL far longer. `error`
    says why a stage failed. The dock runs the stages on other threads, and fills in these two fields.
    Any change makes a new Result, so a late answer to an earlier question cannot be mistaken for new.
    """

    sweep: Sweep
    settings: Settings
    paired: Sweep | None
    report: Report | None = None
    error: str = ""

    @property
    def awaits_smel(self) -> bool:
        """Whether the verdict is known, and the SMEL test has yet to run."""
        return bool(self.report and self.report.g33 and not self.report.smel and not self.error)

    def judged(self) -> Result:
        """Compute the verdict unless it is known, and return this result.

        If the sweep is too large for SMEL, that error is found now, since finding it takes no time.
        """
        if not (self.report or self.error):
            try:
                self.report = judge(self.sweep, self.settings, self.paired)
                omega = self.sweep.omega[self.sweep.usable("g33")]
                if self.report.g33 and not within_limits(omega, self.settings.modes_per_decade):
                    add_smel(self.report)
            except Exception as error:  # one sweep must not stop the others
                self.error = str(as_smel_error(error, self.sweep.source))
        return self

    def finished(self) -> Result:
        """Compute whatever the report still lacks, and return this result."""
        if self.judged().awaits_smel and self.report:
            try:
                self.report = add_smel(self.report)
            except Exception as error:
                self.error = str(as_smel_error(error, self.sweep.source))
        return self


def outside(frequency: Floats, lowest: float, highest: float, *, rounding: float = 0.0) -> Mask:
    """Return the points outside a range. Those on a limit, or within the relative `rounding`, are inside."""
    return (frequency < lowest * (1 - rounding)) | (frequency > highest * (1 + rounding))


def untrusted(report: Report) -> Mask:
    """Return the points in use that lie outside the trusted range."""
    return report.evidence.untrusted(report.sweep.omega) & ~report.sweep.excluded


def _table_row(result: Result) -> dict[str, Any]:
    report = result.report
    values = summary_values(report.to_dict() if report else {**result.sweep.details(), "error": result.error})
    lowest, highest = (report and report.evidence.trusted) or (float("nan"), float("nan"))
    row = {"name": result.sweep.name} | values
    row |= {"error": result.error or None, "trusted_min": lowest, "trusted_max": highest}
    return {column: value for column, value in row.items() if column not in _FOLDER_COLUMNS}
