"""Work off the main thread, one piece at a time."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Any

from qtpy.QtCore import QObject, QTimer

from napari_smel.core.errors import as_smel_error
from napari_smel.plugin.dock.garbage import submit

_POLL_MS = 3


class Lane:
    """Results are fetched by a timer, so that the thread never touches a widget that may be gone."""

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
        """`then` is called on the main thread, with the result of `work` or with a SmelError."""
        self._waiting.append((submit(self._thread, work), then))
        self._timer.start()

    def hurry(self, seconds: float) -> None:
        """Wait a moment for the next result. Two busy Python threads slow each other several times over."""
        wait([future for future, _ in self._waiting[:1]], seconds)
        self._collect()

    def forget(self) -> None:
        """Deliver none of the results that are still to come. Later work does not wait for them."""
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
