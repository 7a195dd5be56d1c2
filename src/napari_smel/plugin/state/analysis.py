"""One state of one layer, with its results."""

from dataclasses import dataclass

from napari.layers import Points

from napari_smel.core.data.caveats import has_linear_alone
from napari_smel.core.data.sweep import Sweep
from napari_smel.core.errors import SmelError
from napari_smel.core.extraction.moduli import Extraction
from napari_smel.core.extraction.run_table import why_no_verdict
from napari_smel.core.report.report import Report
from napari_smel.core.settings import Settings
from napari_smel.plugin.layers.sweep_layer import Snapshot, fingerprint, set_linear, snapshot


@dataclass(eq=False)
class Analysis:
    """One state of one layer. A change makes a new Analysis, so a late result lands where nobody looks."""

    key: tuple[object, ...]
    settings: Settings
    now: Snapshot | None = None
    paired: Sweep | None = None
    report: Report | None = None
    error: str = ""

    @property
    def extraction(self) -> Extraction | None:
        """What the sweep was extracted from, if it was."""
        return self.now.origin.extraction if self.now else None

    @property
    def awaits_smel(self) -> bool:
        """Whether the verdict is in, and the published test is not."""
        return bool(self.report and self.report.g33 and not self.report.smel and not self.error)


def key_of(layer: Points, settings: Settings, paired: Points | None) -> tuple[object, ...]:
    """Differs whenever the analysis would."""
    return fingerprint(layer), settings, paired and fingerprint(paired)


def begin(layer: Points, settings: Settings, paired: Points | None) -> Analysis:
    """The key is taken last, since a paired G* also feeds an extraction, and so may change the layer."""
    analysis = Analysis((), settings)
    try:
        analysis.now = snapshot(layer)
        analysis.paired = paired and snapshot(paired).sweep
        set_linear(layer, analysis.paired)
        analysis.now = snapshot(layer)
        if analysis.extraction and not has_linear_alone(analysis.now.sweep):
            analysis.error = why_no_verdict(analysis.extraction)
    except SmelError as error:
        analysis.error = str(error)
    analysis.key = key_of(layer, settings, paired)
    return analysis
