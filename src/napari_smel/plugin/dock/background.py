"""Running the analyses off the main thread, so that the window stays responsive."""

import gc
from collections.abc import Callable, Iterable
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from functools import cache, partial
from typing import Any

from qtpy.QtCore import QCoreApplication, QObject, QThread, QTimer
from threadpoolctl import ThreadpoolController

from napari_smel.core.errors import SmelError, as_smel_error
from napari_smel.core.report.report import Report
from napari_smel.core.report.validate import add_smel, judge
from napari_smel.plugin.state.analysis import Analysis

_LOOK_MS = 100
_YOUNG = 1  # the generations up to this one are quick to collect
_POLL_MS = 3
_HEAD_START = 0.06  # seconds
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

    The verdict takes milliseconds and SMEL far longer, so each has a thread of its own.
    """

    def __init__(self, parent: QObject, on_result: Callable[[Analysis], None]) -> None:
        self._wanted: list[Analysis] = []
        self._verdicts: list[Analysis] = []
        self._quick, self._slow, self._on_result = Worker(parent), Worker(parent), on_result

    def want(self, analyses: list[Analysis], verdicts: Iterable[Analysis] = ()) -> None:
        """Work on these analyses in order, and on no others. Those in `verdicts` do not need SMEL."""
        self._wanted, self._verdicts = analyses, list(verdicts)
        first = next((a for a in (*analyses, *self._verdicts) if not a.report and not a.error), None)
        if first and first.now and not self._quick.busy:
            self._quick.run(
                partial(with_one_blas_thread, judge, first.now.sweep, first.settings, first.paired),
                partial(self._done, first),
            )

    def hurry(self) -> None:
        """Give the verdict a head start over all the repainting that follows a click."""
        self._quick.hurry(_HEAD_START)

    def go_on_with_smel(self) -> None:
        """Start the next SMEL test. Call this after drawing, which a busy thread would slow down."""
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


def with_one_blas_thread(function: Callable[..., Any], *arguments: Any) -> Any:
    """Call a function with one BLAS thread. More would only compete with the window for the cores."""
    with _thread_pools().limit(limits=1, user_api="blas"):
        return function(*arguments)
