"""The Study: a set of sweeps with their exclusions, pairings, settings, groups and master curves.

The command, the dock and Python scripts all work through a `Study`, so each of these rules stands here
once. A study has an `Entry` for each sweep, which holds what the user has chosen for it. An entry has
a `Result`, which is kept for as long as those choices stay the same.

Only the names that docs/python.md describes are public. The rest serves the command and the dock.
"""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from napari_smel.api import Source, as_paths
from napari_smel.core.analyses.material_numbers import checked_frequency
from napari_smel.core.data.naming import distinct_names, identical
from napari_smel.core.data.sweep import Sweep
from napari_smel.core.errors import SmelError
from napari_smel.core.extraction.moduli import Extraction
from napari_smel.core.settings import Recorded, Settings
from napari_smel.io.columns.marking import Marking
from napari_smel.io.paths import is_study
from napari_smel.io.read_file import Cells, Names, names_or_marking
from napari_smel.io.read_paths import find_files, is_source, load
from napari_smel.series import Series, regrouped
from napari_smel.study import clean, frames, groups, saving
from napari_smel.study.entry import Entry

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

    from napari_smel.core.analyses.master.result import MasterCurve
    from napari_smel.core.report.report import Report

Progress = Callable[[int, int], None] | None  # it is called with the number of sweeps done, and their total
_MOST_TWINS = 3  # that are named for one sweep


class Study:
    """A set of sweeps that are checked together, such as one day's measurements.

    Make one with `Study.open`. Each sweep is tested when its result is first needed, and only once.

    Attributes
    ----------
    sweeps : list of Sweep
        The sweeps, in the order of the files. Each has a name that tells it from the others.
    reports : list of Report or None
        The report on each sweep, or None if it cannot be tested. `table` then gives the reason.
    master_curves : dict of MasterCurve
        The master curve of each temperature series that can be shifted, by the name of its sample.
    omega : float
        The frequency in rad/s at which tables give G′, G″ and tan δ. It is 1 until it is set.
    problems : list of str
        A sentence on each file that was skipped, or could not be read.

    Examples
    --------
    >>> from napari_smel import Study
    >>> study = Study.open("examples/linear.csv", "examples/inertia.csv")
    >>> [sweep.name for sweep in study.sweeps]
    ['linear', 'inertia']
    >>> [str(report.verdict) for report in study.reports]
    ['consistent', 'inconsistent']
    """

    def __init__(self) -> None:
        self.settings = Settings()  # for every entry that has none of its own
        self.entries: list[Entry] = []
        self.group_by: tuple[str, ...] = ()
        self.problems: list[str] = []
        self._omega = 1.0
        self._series: list[Series] = []
        self._grouped: list[Entry] = []  # the entries from which those series were found

    def __repr__(self) -> str:
        return f"<Study of {len(self.entries)} sweep{'' if len(self.entries) == 1 else 's'}>"

    @classmethod
    def open(cls, *paths: Source, columns: Names = None, cells: Cells = None) -> Study:
        """Open every sweep in some files and folders, or a saved study.

        Moduli are extracted from waveforms and from tables of harmonics. A JSON report comes back with
        its own exclusions, pairing and settings. The sweeps of a saved study come before any others.

        Parameters
        ----------
        *paths : str or path-like
            Files, folders or wildcards. A folder is searched with its subfolders.
        columns, cells : optional
            The names of the columns, or the marked cells, in each of the files, as for `read`.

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
        >>> from napari_smel import Study
        >>> Study.open("examples/*.csv")
        <Study of 11 sweeps>
        """
        columns = names_or_marking(columns, cells)
        listing = find_files([path for given in paths for path in as_paths("Study.open", given)])
        study, fresh, problems = cls(), cls(), listing.notes()
        for path in filter(is_study, listing.files):
            study.absorb(saving.reopened(path, cls()))
        files = [path for path in listing.files if not is_study(path)]
        loaded = list(load(files, columns))
        partners = {one.recorded.paired for one in loaded if one.recorded}
        fresh.settings = study.settings
        for one in loaded:
            if isinstance(one.result, SmelError):
                if files[one.index] in listing.named:
                    raise one.result
                problems.append(str(one.result))
            elif isinstance(one.result, Extraction):
                fresh.add(one.result.sweep(keep_gaps=True), extraction=one.result, read_with=columns)
            elif one.result and one.result not in partners:
                fresh.add(one.result, one.recorded, read_with=columns)
        study.adopt(fresh.entries)
        if not study.entries:
            raise SmelError(" ".join(["There is no sweep to open. Give files of measurements.", *problems]))
        for problem in problems:
            warnings.warn(problem, stacklevel=2)
        study.problems += problems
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
    def omega(self) -> float:
        """The frequency in rad/s at which tables give G′, G″ and tan δ."""
        return self._omega

    @omega.setter
    def omega(self, omega: float) -> None:
        self._omega = checked_frequency(omega)

    def keep_trusted(self) -> Study:
        """Exclude the points outside each sweep's trusted range.

        A sweep without a trusted range stays as it is, and keeps its verdict.

        Returns
        -------
        Study
            A new study, in which the shortened sweeps are tested again. This one is not changed.

        Examples
        --------
        >>> from napari_smel import Study
        >>> study = Study.open("examples/inertia.csv")
        >>> kept = study.keep_trusted()
        >>> str(study.reports[0].verdict), str(kept.reports[0].verdict)
        ('inconsistent', 'consistent')
        """
        for entry in self.entries:
            entry.result.judged()
        study = self.copy()
        study.exclude_untrusted()
        return study

    def grouped(self, by: str | Iterable[str] | Mapping[str, Iterable[str]]) -> Study:
        """Return a new study in which replicates are grouped.

        Parameters
        ----------
        by : str, list of str, or dict
            One or more labels that replicates share. Besides the labels of the sweeps, there are "file",
            "folder", "temperature", and "prefix", which is the file's name without its last number.
            Or a dictionary with the names of the sweeps in each group.

        Examples
        --------
        >>> from napari_smel import Study
        >>> study = Study.open("examples/*.csv").grouped({"fluid": ["linear", "inertia"]})
        >>> study.replicates()[["group", "storage_count"]]
           group  storage_count
        0  fluid              2
        """
        study = self.copy()
        groups.assign(study, by)
        return study

    def table(self, omega: float | None = None) -> DataFrame:
        """Return the results as a table, with a row for each sweep.

        Parameters
        ----------
        omega : float, optional
            The frequency in rad/s for "storage", "loss" and "tan_delta". The default is the study's own.

        Returns
        -------
        pandas.DataFrame
            The columns are those of the command's summary.csv that describe a sweep, such as "name",
            "verdict", "crossover" and "zero_shear_viscosity", and also "status", "trusted_min",
            "trusted_max" and "same_as". A number that the trusted points do not reach is NaN. A sweep that
            cannot be tested has its reason under "error".

        Examples
        --------
        >>> from napari_smel import Study
        >>> Study.open("examples/linear.csv", "examples/inertia.csv").table()[["name", "verdict"]]
              name       verdict
        0   linear    consistent
        1  inertia  inconsistent
        """
        return frames.sweep_frame(self, self.omega if omega is None else checked_frequency(omega))

    def replicates(self, omega: float | None = None) -> DataFrame:
        """Return a row for each group, with the mean, standard deviation and count of each number."""
        return frames.replicate_frame(self, self.omega if omega is None else checked_frequency(omega))

    def save(self, path: Source) -> None:
        """Write the whole study to one file, such as day.smel.json, which `Study.open` opens again.

        No test is run. An existing file is replaced only if it is a saved study.
        """
        saving.save(self, _one_path("Study.save", path))

    def to_xlsx(self, path: Source, *, progress: Progress = None) -> None:
        """Write a workbook with the summary, the trusted points, and what was left out and why."""
        clean.write_clean(self, _one_path("Study.to_xlsx", path), progress)

    def to_html(self, path: Source) -> None:
        """Write a report of the whole study, as one page that opens offline."""
        from napari_smel.html_report import write_html  # it is slow to import

        write_html(self, _one_path("Study.to_html", path))

    def plot(self, view: str = "moduli", *, trusted_only: bool = False) -> Figure:
        """Overlay all sweeps in a matplotlib figure of their "moduli", "tan-delta" or "van-gurp-palmen"."""
        from napari_smel.notebook import study_figure

        return study_figure(self, view, trusted_only)

    def _repr_html_(self) -> str:
        from napari_smel.notebook import as_html

        return as_html(self)

    # What follows is not part of the public interface.

    @property
    def series(self) -> list[Series]:
        """The temperature series, with the user's choices."""
        if self._grouped != self.entries:
            self.series = regrouped(self.entries, self._series)
        return self._series

    @series.setter
    def series(self, series: list[Series]) -> None:
        self._series, self._grouped = series, list(self.entries)

    def add(
        self,
        sweep: Sweep,
        recorded: Recorded | None = None,
        *,
        extraction: Extraction | None = None,
        read_with: Names = None,
    ) -> Entry:
        """Add a sweep under the name that it has, and return its entry.

        A sweep from a report has that report's settings as its own, and is paired as it was then. If
        its partner is in the study, it follows later changes to that partner. If the sweep was
        `read_with` a marking, the entry keeps that.
        """
        entry = Entry(self, sweep, sweep, extraction, recorded.settings if recorded else None)
        if isinstance(read_with, Marking):
            entry.cells = read_with.as_dict()
        if recorded and recorded.paired:
            listed = (other for other in self.entries if other.opened is recorded.paired)
            entry.pair = next(listed, None) or Entry(self, recorded.paired, recorded.paired)
        self.entries.append(entry)
        return entry

    def remove(self, entry: Entry) -> None:
        """Remove a sweep, and undo every pairing with it."""
        self.entries.remove(entry)
        for other in self.entries:
            if other.pair is entry:
                other.pair = None

    def adopt(self, entries: list[Entry], *, keep_names: bool = False) -> None:
        """Move entries here from other studies, with their settings and results, and name them apart.

        With `keep_names`, only one whose name is in use here is renamed.
        """
        taken = {entry.name.casefold() for entry in self.entries}
        renamed = [entry for entry in entries if not keep_names or entry.name.casefold() in taken]
        if keep_names:
            taken |= {entry.name for entry in entries}
        for entry, name in zip(renamed, distinct_names([e.sweep for e in renamed], taken), strict=True):
            entry.rename(name)
        for entry in entries:
            if entry.settings != self.settings:
                entry.own_settings = entry.settings
            entry.study = self
        self.entries += entries

    def absorb(self, other: Study) -> list[Entry]:
        """Move all of another study here, and return its entries. An empty study takes its options too."""
        series = [*self.series, *other.series]
        if is_first := not self.entries:
            self.settings, self.omega, self.group_by = other.settings, other.omega, other.group_by
        if other.group_by != self.group_by:
            for entry in other.entries:
                entry.group = other.group_of(entry)
        self.adopt(other.entries, keep_names=True)
        self.problems += other.problems
        self.series = series if is_first else regrouped(self.entries, series)
        return other.entries

    def copy(self, entries: Iterable[Entry] | None = None) -> Study:
        """Return an independent study of all or some entries, with the results that are known."""
        chosen, study = self.entries if entries is None else list(entries), Study()
        study.settings, study.omega, study.group_by = self.settings, self.omega, self.group_by
        copies = {entry: replace(entry, study=study) for entry in saving.with_partners(chosen)}
        for copy in copies.values():
            copy.pair = copy.pair and copies[copy.pair]
        study.entries, study.problems = [copies[entry] for entry in chosen], list(self.problems)
        listed = {entry: copies[entry] for entry in chosen}
        series = [one.of_copies(listed) for one in self._series]
        study._series = [one for one in series if one.members]
        study._grouped = list(study.entries) if self._grouped == chosen else []
        return study

    def exclude_untrusted(self) -> None:
        """Do what `keep_trusted` does, in this study. Every range is found before any sweep changes."""
        for entry in sorted(self.entries, key=lambda entry: entry.pair is None):
            entry.keep_trusted()

    def twins(self) -> dict[Entry, list[Entry]]:
        """Return each entry whose numbers are those of others, with the first few of those others."""
        alike = [[self.entries[index] for index in group] for group in identical(self.sweeps)]
        return {
            entry: [other for other in same[: _MOST_TWINS + 1] if other is not entry][:_MOST_TWINS]
            for same in alike
            for entry in same
        }

    def grouping_keys(self) -> list[str]:
        """Return the labels and other keys by which the sweeps can be grouped."""
        return groups.keys_of(self.sweeps)

    def group_of(self, entry: Entry) -> str:
        """Return the name of an entry's group of replicates, or "" if it has none."""
        return entry.group or groups.group_by_keys(entry.sweep, self.group_by)

    def state(self) -> Any:
        """Return a value that compares equal to an earlier one if there is nothing new to save."""
        return saving.state_of(self)

    def refuse_input(self, path: Path) -> None:
        """Raise an error if writing to `path` would replace a file that a sweep came from."""
        sweeps = [entry.sweep for entry in saving.with_partners(self.entries)]
        sources = {source for sweep in sweeps for source in (sweep.source, sweep.original_source) if source}
        if is_source(path, list(sources)):
            raise SmelError(f"{path} is one of the input files. Choose another name.")


def _one_path(function: str, path: Source) -> Path:
    return as_paths(function, [path])[0]
