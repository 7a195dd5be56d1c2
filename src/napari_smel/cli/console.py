"""The command's dealings with the terminal: its exit status, text in any encoding, and Ctrl-C."""

import errno
import os
import re
import signal
import sys
import threading
import unicodedata
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from enum import IntEnum
from typing import TextIO

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")  # text from files may hold a terminal's codes
_POWER = re.compile(r"(?<!\bR)(?<![⁻⁰¹²³⁴-⁹])(?=[⁻⁰¹²³⁴-⁹])")  # where one starts, other than that of R²
_SPELLINGS = str.maketrans(
    {"′": "'", "″": "''", "‘": "'", "’": "'", "“": '"', "”": '"', "…": "...", "→": "->", "▸": ">"}
    | {"−": "-", "–": "-", "—": "-", "×": "x", "·": "*", "±": "+/-", "√": "sqrt ", "∞": "infinity"}
    | {"≈": "~", "≤": "<=", "≥": ">=", "µ": "u", "°": " deg"}
    | dict(zip("⁻⁰¹²³⁴⁵⁶⁷⁸⁹₀₁₂₃₄₅₆₇₈₉", "-01234567890123456789", strict=True))
)
_GREEK = re.compile(r"GREEK (?:SMALL|CAPITAL) LETTER (\w+)")
_CLOSED_PIPE = (errno.EPIPE, errno.EINVAL)  # Windows gives the second


class Status(IntEnum):
    """The exit statuses. If several apply, the highest is returned."""

    CONSISTENT = 0
    NOT_CONSISTENT = 1
    FAILED = 2
    INTERRUPTED = 130


class Output:
    """Standard output. A failure to print is kept in `error`, so that files are still written."""

    def __init__(self) -> None:
        self.error: OSError | None = None

    @property
    def reader_left(self) -> bool:
        """Whether printing failed only because the other end of a pipe was closed, as by `head`."""
        return self.error is not None and self.error.errno in _CLOSED_PIPE

    def say(self, text: str, end: str = "\n") -> None:
        """Print a result."""
        self.error = self.error or _print(text + end, sys.stdout)


def complain(text: str) -> None:
    """Print an error or a line of progress on standard error."""
    _print(f"{text}\n", sys.stderr)


def encoding_of(stream: TextIO | None) -> str:
    """Return the encoding of a stream, or UTF-8 if it states none."""
    return getattr(stream, "encoding", None) or "utf-8"


def spelled(text: str, encoding: str) -> str:
    """Return text that an encoding can hold. Outside Unicode, symbols are spelled out: G33', omega, R2."""
    text = _CONTROL.sub("?", text)
    if not encoding.lower().startswith("utf"):
        text = _POWER.sub("^", text).translate(_SPELLINGS)
        text = "".join(_nearest(character, encoding) for character in text)
    return text.encode(encoding, "backslashreplace").decode(encoding)


def _nearest(character: str, encoding: str) -> str:
    if character.encode(encoding, "ignore"):
        return character
    if greek := _GREEK.match(unicodedata.name(character, "")):
        return greek[1].title() if character.isupper() else greek[1].lower()
    return unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode() or character


def _print(text: str, stream: TextIO | None) -> OSError | None:
    if stream is None:  # the program was started without it
        return None
    try:
        stream.write(spelled(text, encoding_of(stream)))
        stream.flush()
    except OSError as error:
        # Python flushes once more at exit, and would change the exit status if that failed too.
        with suppress(OSError), open(os.devnull, "w") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), stream.fileno())
        return error
    return None


class Interrupts:
    """Turns Ctrl-C and a scheduler's SIGTERM into KeyboardInterrupt, and remembers that one arrived.

    The exception alone can get lost: Python drops it in a finalizer or in a callback from C, and an
    import may turn it into another error.
    """

    def __init__(self) -> None:
        self._arrived = self._held = False
        self._usual_hook = sys.unraisablehook

    @contextmanager
    def watched(self) -> Iterator[None]:
        """Handle both signals during a block. This does nothing outside the main thread, which gets none."""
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
        """Delay an interrupt until the block ends. A second one acts at once, as a pipe may be stuck."""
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
