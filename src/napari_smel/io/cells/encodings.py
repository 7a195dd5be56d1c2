"""From bytes to text."""

import codecs
import re

from napari_smel.core.errors import SmelError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = {
    "cp1252": "Windows-1252",
    "cp1253": "Windows-1253",
    "cp932": "Shift JIS",
    "gbk": "GBK",
    "mac_roman": "Mac Roman",
}
_TELLTALE = re.compile(r"G_?\d*[′″’”´]|\b[ωδγ]\d*\b|°C")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")


def decode(data: bytes) -> tuple[str, list[str]]:
    """The text with plain line ends, and a note if its encoding had to be assumed."""
    head, notes = data[:2000], []
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and head.rstrip(b"\0").count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise SmelError("it is binary or cut short. Export it again, as CSV or xlsx.") from None
        data = data.removeprefix(codecs.BOM_UTF8)
        page = max(
            _CODE_PAGES, key=lambda name: len(_TELLTALE.findall(data[:50_000].decode(name, "replace")))
        )
        text = data.decode(page, "replace")
        notes.append(f"The file is not Unicode, and is read as {_CODE_PAGES[page]}.")
    text = text.replace("\ufeff", "").rstrip("\0\x1a")
    if "\0" in text or len(_CONTROL.findall(text, 0, 1000)) > 10:
        raise SmelError("it is a binary file, not a table. Export the data as CSV or xlsx.")
    if not text or text.isspace():
        raise SmelError("it is empty. Export the data again.")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text, notes
