"""Reading XML tag by tag, for the formats that no library reads for us: ods and Excel 2003 XML.

No tree is built, so the memory needed does not grow with the length of the markup.
"""

from functools import lru_cache
from typing import IO
from xml.parsers import expat

Attributes = dict[str, str]
_CHUNK = 4_000_000  # bytes that are parsed at a time


class Walker:
    """A base class whose subclasses handle each tag. Tags are named without their namespace prefixes."""

    def __init__(self) -> None:
        self.pieces: list[str] = []

    def start(self, tag: str, attributes: Attributes) -> None:
        """Handle an opening tag."""

    def end(self, tag: str) -> None:
        """Handle a closing tag."""

    def take_text(self) -> str:
        """Return the text that has been read since the last call."""
        text = "".join(self.pieces)
        self.pieces.clear()
        return text

    def walk(self, stream: IO[bytes]) -> None:
        """Read a whole document."""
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
    """Return the attributes under their names without namespace prefixes."""
    return {_local(name): value for name, value in attributes.items()}


@lru_cache(maxsize=256)
def _local(name: str) -> str:
    return name.rpartition(":")[2]


def _refuse_entities(*_: object) -> None:
    raise expat.ExpatError("No spreadsheet declares entities, and they can make a short text endless.")
