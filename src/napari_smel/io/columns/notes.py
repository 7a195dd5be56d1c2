"""What was assumed in reading a value travels with that value."""

from collections.abc import Iterable, Sequence
from typing import Generic, NamedTuple, TypeVar

T = TypeVar("T")


class Noted(NamedTuple, Generic[T]):
    """A value, and a sentence for each assumption behind it."""

    value: T
    notes: Sequence[str] = ()


def each_once(notes: Iterable[str]) -> list[str]:
    """The notes in their order, without repeats."""
    return list(dict.fromkeys(notes))
