"""What the command hands back: an exit status, and text that any terminal, pipe or file can take."""

import errno
import os
import re
import sys
import unicodedata
from contextlib import suppress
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
    """The exit statuses. Of several, the highest counts."""

    CONSISTENT = 0
    NOT_CONSISTENT = 1
    FAILED = 2
    INTERRUPTED = 130


class Output:
    """Standard output. A failure is kept in `error` and not raised, so that files still get written."""

    def __init__(self) -> None:
        self.error: OSError | None = None

    @property
    def reader_left(self) -> bool:
        """Whether the failure is only a pipe whose reader has seen enough."""
        return self.error is not None and self.error.errno in _CLOSED_PIPE

    def say(self, text: str, end: str = "\n") -> None:
        """Print a result."""
        self.error = self.error or _print(text + end, sys.stdout)


def complain(text: str) -> None:
    """An error or progress, on standard error."""
    _print(f"{text}\n", sys.stderr)


def encoding_of(stream: TextIO | None) -> str:
    """What a stream can take."""
    return getattr(stream, "encoding", None) or "utf-8"


def spelled(text: str, encoding: str) -> str:
    """Text for a stream. Unless that takes all of Unicode, symbols are spelled out: G33', omega, R2."""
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
