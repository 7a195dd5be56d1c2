"""Printing text that came from files, which may hold a terminal's control codes."""

import re
import sys

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def say(text: str) -> None:
    """A result, on standard output."""
    print(_CONTROL.sub("?", text), flush=True)


def complain(text: str) -> None:
    """An error or progress, on standard error."""
    print(_CONTROL.sub("?", text), file=sys.stderr, flush=True)
