"""Ctrl-C, and a scheduler's stop, in a form that is neither lost nor leaves a result half recorded."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager


class Interrupts:
    """Raises KeyboardInterrupt for either signal, and remembers it.

    The exception alone may come to nothing: Python drops it in a finalizer or in a callback from C,
    and an import may turn it into another error.
    """

    def __init__(self) -> None:
        self._arrived = self._held = False
        self._usual_hook = sys.unraisablehook

    @contextmanager
    def watched(self) -> Iterator[None]:
        """Take over the signals for the time of a block. Only the main thread gets any."""
        with ExitStack() as restore:
            if threading.current_thread() is threading.main_thread():
                restore.callback(setattr, sys, "unraisablehook", self._usual_hook)
                sys.unraisablehook = self._on_dropped
                for stop in (signal.SIGINT, signal.SIGTERM):
                    earlier = signal.signal(stop, self._on_signal)
                    restore.callback(signal.signal, stop, signal.SIG_DFL if earlier is None else earlier)
            yield
            self._stop_if_arrived()

    @contextmanager
    def held(self) -> Iterator[None]:
        """Do a block whole or not at all. A second signal does not wait, since a pipe may be stuck."""
        self._stop_if_arrived()
        self._held = True
        try:
            yield
        finally:
            self._held = False
        self._stop_if_arrived()

    def _stop_if_arrived(self) -> None:
        if self._arrived:
            raise KeyboardInterrupt

    def _on_signal(self, *_: object) -> None:
        may_wait = self._held and not self._arrived
        self._arrived = True
        if not may_wait:
            raise KeyboardInterrupt

    def _on_dropped(self, dropped: "sys.UnraisableHookArgs") -> None:
        if dropped.exc_type is not KeyboardInterrupt:
            self._usual_hook(dropped)
