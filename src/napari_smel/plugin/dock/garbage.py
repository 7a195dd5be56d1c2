"""Keeping Python's collector of garbage on the main thread.

It runs on whichever thread happens to allocate. On a worker it would destroy the widgets and OpenGL
objects of deleted layers, which only the main thread may touch.
"""

import gc
from collections.abc import Callable
from concurrent.futures import Executor, Future
from functools import cache
from typing import Any

from qtpy.QtCore import QCoreApplication, QThread, QTimer

_LOOK_MS = 100
_YOUNG = 1  # the generations up to this one are quick to collect


class _Guard:
    """While any work runs, collection is not automatic, and a timer does it instead."""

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


_guard = cache(_Guard)


def submit(thread: Executor, work: Callable[[], Any]) -> Future[Any]:
    """Start work that collects no garbage. A script with no event loop keeps its collector."""
    if QThread.currentThread().loopLevel() == 0:
        return thread.submit(work)
    return _guard().submit(thread, work)
