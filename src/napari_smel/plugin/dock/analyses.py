"""Keeping the report of each layer up to date, in the background."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial

from napari.layers import Points
from qtpy.QtCore import QObject
from threadpoolctl import ThreadpoolController

from napari_smel.core.errors import SmelError
from napari_smel.core.extraction.moduli import Extraction
from napari_smel.core.report.report import Report
from napari_smel.core.report.runs import why_no_verdict
from napari_smel.core.report.scope import has_linear_alone
from napari_smel.core.report.validate import add_smel, judge
from napari_smel.core.settings import Settings
from napari_smel.core.sweep import Sweep
from napari_smel.plugin.dock.lane import Lane
from napari_smel.plugin.layers.extracting import set_linear
from napari_smel.plugin.layers.sweep_layer import Snapshot, fingerprint, snapshot

_HEAD_START = 0.06  # seconds
_thread_pools = cache(ThreadpoolController)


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


class Analyses:
    """The verdict takes milliseconds and SMEL far longer, so each has a thread of its own."""

    def __init__(self, parent: QObject, on_result: Callable[[Analysis], None]) -> None:
        self._by_layer: dict[Points, Analysis] = {}
        self._wanted: list[Analysis] = []
        self._quick, self._slow, self._on_result = Lane(parent), Lane(parent), on_result

    def of(self, layer: Points, settings: Settings, paired: Points | None) -> Analysis:
        """The analysis of the layer as it is now, finished or not."""
        if layer not in self._by_layer or self._by_layer[layer].key != _key(layer, settings, paired):
            self._by_layer[layer] = _begin(layer, settings, paired)
        return self._by_layer[layer]

    def want(self, analyses: list[Analysis]) -> None:
        """Work on these, in this order, and on no others."""
        self._wanted = analyses
        first = next((a for a in analyses if not a.report and not a.error), None)
        if first and first.now and not self._quick.busy:
            self._quick.run(
                partial(_judge, first.now.sweep, first.settings, first.paired), partial(self._done, first)
            )

    def hurry(self) -> None:
        """Give the verdict a head start over all the repainting that follows a click."""
        self._quick.hurry(_HEAD_START)

    def go_on_with_smel(self) -> None:
        """Best called after drawing, which a busy Python thread would slow down."""
        first = next((analysis for analysis in self._wanted if analysis.awaits_smel), None)
        if first and first.report and not self._slow.busy:
            self._slow.run(partial(add_smel, first.report), partial(self._done, first))

    def keep(self, layers: list[Points]) -> None:
        """Let go of every other layer."""
        self._by_layer = {layer: self._by_layer[layer] for layer in layers if layer in self._by_layer}

    def _done(self, analysis: Analysis, result: Report | SmelError) -> None:
        if isinstance(result, SmelError):
            analysis.error = str(result)
        else:
            analysis.report = result
        self.want(self._wanted)
        self._on_result(analysis)


def _key(layer: Points, settings: Settings, paired: Points | None) -> tuple[object, ...]:
    return fingerprint(layer), settings, paired and fingerprint(paired)


def _begin(layer: Points, settings: Settings, paired: Points | None) -> Analysis:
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
    analysis.key = _key(layer, settings, paired)
    return analysis


def _judge(sweep: Sweep, settings: Settings, paired: Sweep | None) -> Report:
    """On matrices this small, BLAS threads only fight the window for the cores."""
    with _thread_pools().limit(limits=1, user_api="blas"):
        return judge(sweep, settings, paired)
