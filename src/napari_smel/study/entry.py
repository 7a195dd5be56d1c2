"""One sweep of a study: what the user has chosen for it, and the result of its test."""

from __future__ import annotations

from copy import copy
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from napari_smel.core.analyses.smel import within_limits
from napari_smel.core.data.arrays import Floats, Mask
from napari_smel.core.data.attachment import Attachment
from napari_smel.core.data.caveats import has_linear_alone
from napari_smel.core.data.sweep import Sweep
from napari_smel.core.errors import as_smel_error
from napari_smel.core.extraction.moduli import Extraction
from napari_smel.core.extraction.run_table import why_no_verdict
from napari_smel.core.report.exclusions import BY_HAND, untrusted, untrusted_reason, with_excluded
from napari_smel.core.report.report import Report
from napari_smel.core.report.validate import add_smel, judge
from napari_smel.core.settings import Settings

if TYPE_CHECKING:
    from napari_smel.study.study import Study


@dataclass(eq=False)
class Entry:
    """One sweep of a study, with what the user has chosen for it.

    `opened` is the sweep as it was added, and `sweep` is the same with all exclusions and edits since.
    `extraction` holds the runs that it was extracted from, and `pair` is the entry that gives it its G*.
    `group` names its replicates, if the user has grouped it by hand, and `cells` says where the user has
    marked its numbers in the file.
    """

    study: Study = field(repr=False)
    opened: Sweep
    sweep: Sweep
    extraction: Extraction | None = None
    own_settings: Settings | None = None
    pair: Entry | None = None
    group: str = ""
    image: Attachment | None = None
    cells: dict[str, str] | None = None
    _result: Result | None = field(default=None, repr=False)

    @property
    def name(self) -> str:
        """The name of the sweep."""
        return self.sweep.name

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

    def exclude(self, points: Mask, reason: str = BY_HAND) -> None:
        """Exclude these points, as well as those that are excluded already."""
        self.sweep = with_excluded(self.sweep, points, reason)

    def keep_trusted(self) -> None:
        """Exclude the points outside the trusted range, if there is one."""
        if report := self.result.judged().report:
            self.exclude(untrusted(report), untrusted_reason(report))

    def restore(self) -> None:
        """Use every point again."""
        if self.sweep.excluded.any():
            self.sweep = replace(self.sweep, excluded=np.zeros_like(self.sweep.excluded))

    def rename(self, name: str) -> None:
        """Give the sweep another name, without having to test it again."""
        if name == self.name:
            return
        result, is_as_opened = self.result, self.opened is self.sweep
        self.sweep = self.sweep.described(name=name)
        self.opened = self.sweep if is_as_opened else self.opened.described(name=name)
        self.extraction = self.extraction and replace(self.extraction, name=name)
        report = copy(result.report)  # unlike `replace`, this keeps what was computed on demand
        if report:
            vars(report)["sweep"] = report.sweep.described(name=name)
        self._result = replace(result, sweep=self.sweep, report=report)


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
