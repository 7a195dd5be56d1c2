"""What the dock shows of one layer: the sweep that it holds now, and the study's result for that sweep."""

from dataclasses import dataclass

from napari_smel.core.data.sweep import Sweep
from napari_smel.core.extraction.moduli import Extraction
from napari_smel.core.report.report import Report
from napari_smel.core.settings import Settings
from napari_smel.plugin.layers.sweep_layer import Snapshot
from napari_smel.study import Result


@dataclass(eq=False)
class Analysis:
    """A layer at one moment, with its result. Any change to the layer or its test makes a new Analysis.

    `now` is None if the layer's features are too damaged to give a sweep, and `error` then says how.
    """

    now: Snapshot | None
    result: Result

    @property
    def extraction(self) -> Extraction | None:
        """The runs that the sweep was extracted from, if it was extracted."""
        return self.now.origin.extraction if self.now else None

    @property
    def settings(self) -> Settings:
        """The settings of the test."""
        return self.result.settings

    @property
    def paired(self) -> Sweep | None:
        """The other sweep that gives this one its G*."""
        return self.result.paired

    @property
    def awaits_smel(self) -> bool:
        """Whether the verdict is known, and the SMEL test has yet to run."""
        return self.result.awaits_smel

    @property
    def report(self) -> Report | None:
        """The report so far. The dock sets it as each stage ends, which also hands it to the study."""
        return self.result.report

    @report.setter
    def report(self, report: Report) -> None:
        self.result.report = report

    @property
    def error(self) -> str:
        """The reason why there is no verdict, or no SMEL test."""
        return self.result.error

    @error.setter
    def error(self, error: str) -> None:
        self.result.error = error
