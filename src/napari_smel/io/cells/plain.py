"""The quick way through a text: long stretches of nothing but plain numbers go to numpy."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from napari_smel.io.cells.limits import MAX_LINE_LENGTH
from napari_smel.io.cells.lines import split_line
from napari_smel.io.cells.numerals import decimal_marks, numeral
from napari_smel.io.cells.separators import DELIMITERS
from napari_smel.io.cells.sheet import Block

MANY_LINES = 50  # between empty lines, from which numpy is quicker
_MANY_CHARACTERS = 4000  # of plain numbers, likewise
_LINES_SEARCHED = 20  # for a decimal comma
_OTHER = b"x"


class Stretch(NamedTuple):
    """Consecutive lines. If `plain`, they have only the characters of numbers, and are worth a try."""

    lines: list[str]
    plain: bool


def _masking(delimiter: str | None) -> bytes:
    """A table for bytes.translate, which turns all that is no part of a row of numbers into _OTHER."""
    kept = b"0123456789.,+-eE \n" + (delimiter or "\t").encode()
    return bytes(byte if byte in kept else ord(_OTHER) for byte in range(256))


_MASKINGS = {delimiter: _masking(delimiter) for delimiter in DELIMITERS}


def stretches(text: str, delimiter: str | None) -> Iterator[Stretch]:
    """All the lines in order, with the plain ones apart from the rest. The text ends with a line break."""
    done = 0
    for start, stop in _plain_spans(text, delimiter):
        if done < start:
            yield Stretch(text[done : start - 1].split("\n"), plain=False)
        yield from _between_empty_lines(text[start : stop - 1].split("\n"))
        done = stop
    if done < len(text):
        yield Stretch(text[done:-1].split("\n"), plain=False)


def read_block(first_line: int, lines: list[str], delimiter: str | None) -> Block | None:
    """The numbers in plain lines, or None if they have to be read one by one after all."""
    if len(lines) < 2 or len(lines[0]) > MAX_LINE_LENGTH or len(lines[0].split(delimiter)) < 2:
        return None
    has_commas = delimiter != "," and "," in lines[0] + lines[-1]
    pointed = _with_decimal_points(lines, delimiter) if has_commas else lines
    if pointed is None:
        return None
    try:
        values = np.loadtxt(pointed, delimiter=delimiter, comments=None, ndmin=2)
    except ValueError:
        return None
    return Block(first_line, values, lines, delimiter) if len(values) == len(lines) else None


def _plain_spans(text: str, delimiter: str | None) -> Iterator[tuple[int, int]]:
    """Where each long run of whole plain lines starts and stops."""
    masked = text.encode("ascii", "replace").translate(_MASKINGS[delimiter])
    start = 0
    while (other := masked.find(_OTHER, start)) >= 0:
        stop = masked.rfind(b"\n", start, other) + 1
        if stop - start > _MANY_CHARACTERS:
            yield start, stop
        last_near = masked.rfind(_OTHER, other, other + _MANY_CHARACTERS)  # no long run fits before it
        start = masked.index(b"\n", last_near) + 1
    if len(masked) - start > _MANY_CHARACTERS:
        yield start, len(masked)


def _between_empty_lines(lines: list[str]) -> Iterator[Stretch]:
    first = 0
    if "" in lines:
        for gap in [i for i, line in enumerate(lines) if not line]:
            if gap > first:
                yield Stretch(lines[first:gap], plain=gap - first >= MANY_LINES)
            yield Stretch([""], plain=False)
            first = gap + 1
    if first < len(lines):
        yield Stretch(lines[first:], plain=True)


def _with_decimal_points(lines: list[str], delimiter: str | None) -> list[str] | None:
    """The lines with points for their commas, or None if those might part thousands."""
    text = "\n".join(lines)
    cells = [cell for line in lines[:_LINES_SEARCHED] for cell in split_line(line, delimiter)]
    if decimal_marks([numeral(cell) for cell in cells]) != {","} or "." in text:
        return None
    return text.replace(",", ".").split("\n")
