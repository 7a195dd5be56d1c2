"""Going through XML tag by tag, so that memory does not follow the length of the markup."""

from functools import lru_cache
from typing import IO
from xml.parsers import expat

Attributes = dict[str, str]
_CHUNK = 4_000_000  # bytes that are parsed at a time


class Walker:
    """A subclass says what to do at each tag. Names of tags come without their prefixes."""

    def __init__(self) -> None:
        self.pieces: list[str] = []

    def start(self, tag: str, attributes: Attributes) -> None:
        """An opening tag."""

    def end(self, tag: str) -> None:
        """A closing tag."""

    def take_text(self) -> str:
        """The text since it was last taken."""
        text = "".join(self.pieces)
        self.pieces.clear()
        return text

    def walk(self, stream: IO[bytes]) -> None:
        """Go through a whole document."""
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler = lambda name, attributes: self.start(_local(name), attributes)
        parser.EndElementHandler = lambda name: self.end(_local(name))
        parser.CharacterDataHandler = self.pieces.append
        parser.EntityDeclHandler = _refuse_entities
        while chunk := stream.read(_CHUNK):
            parser.Parse(chunk)
        parser.Parse(b"", True)


def unprefixed(attributes: Attributes) -> Attributes:
    """The attributes by their names without prefixes."""
    return {_local(name): value for name, value in attributes.items()}


@lru_cache(maxsize=256)
def _local(name: str) -> str:
    return name.rpartition(":")[2]


def _refuse_entities(*_: object) -> None:
    raise expat.ExpatError("No spreadsheet declares entities, and they can make a short text endless.")
