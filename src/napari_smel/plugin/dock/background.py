"""Running the analyses off the main thread, so that the window stays responsive."""

import gc
import time
from collections.abc import Callable, Iterable
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from functools import cache, partial
from threading import Event
from typing import Any

from qtpy.QtCore import QCoreApplication, QObject, QThread, QTimer
from threadpoolctl import ThreadpoolController

from napari_smel.core.errors import SmelError, as_smel_error
from napari_smel.core.report.report import Report
from napari_smel.core.report.validate import add_smel, judge
from napari_smel.plugin.state.analysis import Analysis
from napari_smel.study.table import report_cells

_LOOK_MS = 100
_YOUNG = 1  # the generations up to this one are quick to collect
_POLL_MS = 3
_HEAD_START = 0.06  # seconds
_TURN = 0.4  # seconds of background work, after which its results are shown
_Stage = Callable[[Analysis], Report]
_thread_pools = cache(ThreadpoolController)


class _GarbageGuard:
    """Keeps Python's garbage collector on the main thread while background work runs.

    The collector runs on whichever thread happens to allocate. On a worker thread, it would destroy the
    widgets and OpenGL objects of deleted layers, which only the main thread may touch. So automatic
    collection is switched off during the work, and a timer collects instead.
    """

    def __init__(self) -> None:
        self._running: list[Future[Any]] = []
        self._timer = QTimer(QCoreApplication.instance())
        self._timer.timeout.connect(self._look)
        QCoreApplication.instance().aboutToQuit.connect(self._release)

    def submit(self, thread: Executor, work: Callable[[], Any]) -> Future[Any]:
        if gc.isenabled():
            gc.disable()
            self._timer.start(_LOOK_MS)
        future = thread.submit(work)
        if self._timer.isActive():
            self._running.append(future)
        return future

    def _look(self) -> None:
        self._running = [future for future in self._running if not future.done()]
        if not self._running:
            self._release()
        elif gc.get_count()[0] > gc.get_threshold()[0]:
            gc.collect(_YOUNG)

    def _release(self) -> None:
        if self._timer.isActive():
            self._timer.stop()
            gc.enable()


_guard = cache(_GarbageGuard)


def submit(thread: Executor, work: Callable[[], Any]) -> Future[Any]:
    """Start work under the garbage guard. A script has no event loop for its timer, and goes without."""
    if QThread.currentThread().loopLevel() == 0:
        return thread.submit(work)
    return _guard().submit(thread, work)


class Worker:
    """A thread that runs one task at a time.

    A timer on the main thread fetches the results, so that the thread never touches a widget that may have
    been deleted.
    """

    def __init__(self, parent: QObject) -> None:
        self._thread = ThreadPoolExecutor(1, "napari-smel")
        self._waiting: list[tuple[Future[Any], Callable[[Any], None]]] = []
        self._timer = QTimer(parent)
        self._timer.setInterval(_POLL_MS)
        self._timer.timeout.connect(self._collect)

    @property
    def busy(self) -> bool:
        """Whether a result is still to come."""
        return bool(self._waiting)

    def run(self, work: Callable[[], Any], then: Callable[[Any], None]) -> None:
        """Run `work`, and pass its result or a SmelError to `then` on the main thread."""
        self._waiting.append((submit(self._thread, work), then))
        self._timer.start()

    def hurry(self, seconds: float) -> None:
        """Wait briefly for the next result, since two busy Python threads slow each other greatly."""
        wait([future for future, _ in self._waiting[:1]], seconds)
        self._collect()

    def forget(self) -> None:
        """Drop the results that are still to come. Later work does not wait for them."""
        if self._waiting:
            self._waiting.clear()
            self._thread.shutdown(wait=False, cancel_futures=True)
            self._thread = ThreadPoolExecutor(1, "napari-smel")

    def _collect(self) -> None:
        if self._waiting and self._waiting[0][0].done():
            future, then = self._waiting.pop(0)
            error = future.exception()
            then(as_smel_error(error) if error else future.result())
        if not self._waiting:
            self._timer.stop()


class AnalysisQueue:
    """Finishes the analyses that the dock needs.

    The verdict takes milliseconds and SMEL far longer, so each has a thread of its own. The first analysis
    is that of the chosen sweep, and is reported at once. The others are reported a turn at a time, because
    showing a result takes about as long as finding it. Their numbers for the table are computed with them,
    at the frequency that `omega` returns.
    """

    def __init__(
        self, parent: QObject, on_result: Callable[[Analysis], None], omega: Callable[[], float]
    ) -> None:
        self._omega = omega
        self._wanted: list[Analysis] = []
        self._verdicts: list[Analysis] = []
        self._quick, self._slow, self._on_result = Worker(parent), Worker(parent), on_result
        self._end_turn = Event()

    def want(self, analyses: list[Analysis], verdicts: Iterable[Analysis] = ()) -> None:
        """Work on these analyses in order, and on no others. Those in `verdicts` do not need SMEL."""
        if analyses[:1] != self._wanted[:1]:
            self._end_turn.set()
            self._end_turn = Event()
        self._wanted, self._verdicts = analyses, list(verdicts)
        if not self._quick.busy:
            waiting = [one for one in (*analyses, *self._verdicts) if not one.report and not one.error]
            self._start(self._quick, _verdict, waiting)

    def hurry(self) -> None:
        """Give the verdict a head start over all the repainting that follows a click."""
        self._quick.hurry(_HEAD_START)

    def go_on_with_smel(self) -> None:
        """Start the next SMEL tests. Call this after drawing, which a busy thread would slow down."""
        if not self._slow.busy:
            self._start(self._slow, _smel, [one for one in self._wanted if one.awaits_smel])

    def _start(self, worker: Worker, stage: _Stage, waiting: list[Analysis]) -> None:
        if waiting:
            if waiting[:1] == self._wanted[:1]:
                turn = waiting[:1]
            else:
                turn, stage = list(dict.fromkeys(waiting)), partial(_with_numbers, stage, self._omega())
            worker.run(partial(_take_turn, stage, turn, self._end_turn), self._done)

    def _done(self, outcomes: dict[Analysis, Report | SmelError]) -> None:
        for analysis, outcome in outcomes.items():
            if isinstance(outcome, SmelError):
                analysis.error = str(outcome)
            else:
                analysis.report = outcome
        self.want(self._wanted, self._verdicts)
        self._on_result(next((one for one in self._wanted[:1] if one in outcomes), analysis))


def _verdict(analysis: Analysis) -> Report:
    return with_one_blas_thread(judge, analysis.result.sweep, analysis.settings, analysis.paired)


def _smel(analysis: Analysis) -> Report:
    return add_smel(analysis.report or _verdict(analysis))


def _with_numbers(stage: _Stage, omega: float, analysis: Analysis) -> Report:
    report = stage(analysis)
    report_cells(report, omega)
    return report


def _take_turn(stage: _Stage, waiting: list[Analysis], end: Event) -> dict[Analysis, Report | SmelError]:
    """Run a stage on one analysis after another, until the time is up or the turn is ended."""
    outcomes: dict[Analysis, Report | SmelError] = {}
    deadline = time.monotonic() + _TURN
    for analysis in waiting:
        try:
            outcomes[analysis] = stage(analysis)
        except Exception as error:  # one sweep must not stop the others
            outcomes[analysis] = as_smel_error(error)
        if end.is_set() or time.monotonic() > deadline:
            break
    return outcomes


def with_one_blas_thread(function: Callable[..., Any], *arguments: Any) -> Any:
    """Call a function with one BLAS thread. More would only compete with the window for the cores."""
    with _thread_pools().limit(limits=1, user_api="blas"):
        return function(*arguments)
