"""The work on one file of a batch. It may run in another process, or on another machine."""

from collections.abc import Generator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from napari_smel.cli.figures import Figures
from napari_smel.cli.text import details, file_notes, opening, shared_notes
from napari_smel.core.analyses.smel import within_limits
from napari_smel.core.data.sweep import Sweep
from napari_smel.core.errors import SmelError, as_smel_error
from napari_smel.core.report.report import Report
from napari_smel.core.report.validate import add_smel, judge
from napari_smel.core.settings import Recorded, Settings
from napari_smel.io.reading import read, read_moduli

_AFRESH = Recorded(Settings(), None)


@dataclass(frozen=True)
class Outcome:
    """A report or an error: as in the JSON, and as the text after the verdict. The rest is on request."""

    record: dict[str, Any]
    text: str
    figure: bytes = b""
    report: Report | None = None

    @property
    def failed(self) -> bool:
        """Whether there is an error in place of a report."""
        return "error" in self.record


Step = Outcome | str  # a string is text to print around the outcomes


@dataclass(frozen=True)
class Task:
    """What to do with each file. `chosen` are the settings that the user gave, which overrule a report's."""

    chosen: dict[str, Any]
    columns: str | None
    paired: Sweep | None
    window: tuple[float, float]
    figures: Figures | None
    verbose: bool
    keeps_reports: bool

    def __call__(self, path: Path, absolute: Path) -> list[Step]:
        """All the steps at once, as a worker hands them back."""
        return list(self.steps(path, absolute))

    def steps(self, path: Path, absolute: Path) -> Generator[Step, None, None]:
        """Each sweep's verdict, and then its outcome, which has to wait for SMEL.

        A worker may start in another folder, so it opens `absolute`; results name the user's `path`.
        """
        with threadpool_limits(1):  # the matrices are small, and threads only fight the other jobs
            judged = self._judge_file(path, absolute)
            reports = [item for item in judged if isinstance(item, Report)]
            shared = shared_notes(reports)
            for item in judged:
                if isinstance(item, Outcome):
                    yield item
                    continue
                yield opening(item)
                yield self._finish(item, shared)
                if item is reports[-1]:
                    yield file_notes(path, reports, verbose=self.verbose)
                yield "\n"

    def _judge_file(self, path: Path, absolute: Path) -> list[Report | Outcome]:
        try:
            contents = read_moduli(absolute, self.columns)
        except SmelError as error:
            return [failure(SmelError(str(error).replace(str(absolute), str(path), 1)), path)]
        except Exception as error:
            return [failure(error, path)]
        return [
            self._judge(replace(sweep, source=str(path)), contents.recorded.get(sweep, _AFRESH))
            for sweep in contents.sweeps
        ]

    def _judge(self, sweep: Sweep, recorded: Recorded) -> Report | Outcome:
        outside = (sweep.omega < self.window[0]) | (sweep.omega > self.window[1])
        sweep = replace(sweep, excluded=sweep.excluded | outside)
        try:
            settings = replace(recorded.settings, **self.chosen)
            report = judge(sweep, settings, self.paired or recorded.paired)
            if report.g33 and not within_limits(sweep.omega[sweep.usable("g33")], settings.modes_per_decade):
                add_smel(report)  # raises its refusal now, before a verdict is printed
        except Exception as error:
            return failure(error, sweep.source, name=sweep.name)
        return report

    def _finish(self, judged: Report, shared: list[str]) -> Outcome:
        try:
            report = add_smel(judged)
            figure = self.figures.of(report) if self.figures else b""
        except Exception as error:
            return failure(error, judged.sweep.source, name=judged.sweep.name)
        return Outcome(
            report.to_dict(), details(report, shared), figure, report if self.keeps_reports else None
        )


def paired_sweep(path: Path | None, name: str | None, columns: str | None) -> Sweep | None:
    """The one linear sweep that the options point at, if any."""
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
    """Not even a fault of this program may stop a batch."""
    text = str(as_smel_error(error, source))
    return Outcome({"source": str(source), **more, "error": text}, text)
