"""The work on one file of a batch. It may run in another process, or on another machine."""

from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from napari_smel.cli.figures import Figures
from napari_smel.core.errors import SmelError, as_smel_error
from napari_smel.core.report.validate import validate
from napari_smel.core.settings import Settings
from napari_smel.core.sweep import Sweep
from napari_smel.io.reading import read, read_moduli
from napari_smel.io.records.saved_report import Recorded

_AFRESH = Recorded(Settings(), None)


@dataclass(frozen=True)
class Outcome:
    """A report or an error: as in the JSON, as text, and as a figure if one was asked for."""

    record: dict[str, Any]
    text: str
    figure: bytes = b""

    @property
    def failed(self) -> bool:
        """Whether there is an error in place of a report."""
        return "error" in self.record


@dataclass(frozen=True)
class Task:
    """What to do with each file. `chosen` are the settings that the user gave, which overrule a report's."""

    chosen: dict[str, Any]
    columns: str | None
    paired: Sweep | None
    window: tuple[float, float]
    figures: Figures | None

    def __call__(self, path: Path, absolute: Path) -> list[Outcome]:
        """A worker may start in another folder, so it opens `absolute`; results name the user's `path`."""
        try:
            contents = read_moduli(absolute, self.columns)
        except SmelError as error:
            return [failure(SmelError(str(error).replace(str(absolute), str(path), 1)), path)]
        except Exception as error:
            return [failure(error, path)]
        with threadpool_limits(1):  # the matrices are small, and threads only fight the other jobs
            return [
                self._check(replace(sweep, source=str(path)), contents.recorded.get(sweep, _AFRESH))
                for sweep in contents.sweeps
            ]

    def _check(self, sweep: Sweep, recorded: Recorded) -> Outcome:
        outside = (sweep.omega < self.window[0]) | (sweep.omega > self.window[1])
        sweep, figure = replace(sweep, excluded=sweep.excluded | outside), b""
        try:
            report = validate(
                sweep, linear=self.paired or recorded.paired, **asdict(recorded.settings) | self.chosen
            )
            if self.figures:
                figure = self.figures.of(report)
        except Exception as error:
            return failure(error, sweep.source, name=sweep.name)
        return Outcome(report.to_dict(), repr(report), figure)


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
