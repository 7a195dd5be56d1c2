"""Finishing the analyses that are wanted, in the background."""

from collections.abc import Callable, Iterable
from functools import cache, partial

from qtpy.QtCore import QObject
from threadpoolctl import ThreadpoolController

from napari_smel.core.data.sweep import Sweep
from napari_smel.core.errors import SmelError
from napari_smel.core.report.report import Report
from napari_smel.core.report.validate import add_smel, judge
from napari_smel.core.settings import Settings
from napari_smel.plugin.dock.lane import Lane
from napari_smel.plugin.state.analysis import Analysis

_HEAD_START = 0.06  # seconds
_thread_pools = cache(ThreadpoolController)


class Analyses:
    """The verdict takes milliseconds and SMEL far longer, so each has a thread of its own."""

    def __init__(self, parent: QObject, on_result: Callable[[Analysis], None]) -> None:
        self._wanted: list[Analysis] = []
        self._verdicts: list[Analysis] = []
        self._quick, self._slow, self._on_result = Lane(parent), Lane(parent), on_result

    def want(self, analyses: list[Analysis], verdicts: Iterable[Analysis] = ()) -> None:
        """Work on these, in this order, and on no others. Of `verdicts`, SMEL is not wanted."""
        self._wanted, self._verdicts = analyses, list(verdicts)
        first = next((a for a in (*analyses, *self._verdicts) if not a.report and not a.error), None)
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

    def _done(self, analysis: Analysis, result: Report | SmelError) -> None:
        if isinstance(result, SmelError):
            analysis.error = str(result)
        else:
            analysis.report = result
        self.want(self._wanted, self._verdicts)
        self._on_result(analysis)


def _judge(sweep: Sweep, settings: Settings, paired: Sweep | None) -> Report:
    """On matrices this small, BLAS threads only fight the window for the cores."""
    with _thread_pools().limit(limits=1, user_api="blas"):
        return judge(sweep, settings, paired)
