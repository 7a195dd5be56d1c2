"""Finding the encoding of a text file, and decoding it."""

import codecs
import re

from napari_smel.core.errors import SmelError

_BYTE_ORDER_MARKS = (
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
_RHEOLOGY_TERMS = re.compile(r"G_?\d*[′″’”´]|\b[ωδγ]\d*\b|°C|弾性率|周波数|模量|频率")
_TO_JAPANESE = re.compile(rb"\x1b\$[@B]")
_NOT_UNICODE = "The file is not Unicode, and is read as {}."
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
_CUT_SHORT = "it is binary or cut short. Export it again, as CSV or xlsx."
_HEAD = 2000  # bytes that show UTF-16 without a mark
_UTF16_ZEROS = 1 / 4  # of those bytes; Latin letters make it a half
_SEARCHED = 50_000  # bytes in which to look for the terms of rheology
_MOST_CONTROLS, _CONTROLS_WITHIN = 10, 1000  # characters; a text with more is binary


def decode(data: bytes) -> tuple[str, list[str]]:
    """Return the text with Unix line ends, and a note if its encoding is assumed or its end is lost."""
    encoding = _unicode_encoding(data)
    try:
        text, notes = _decode_narrow(data) if encoding == "utf-8" else _decode_wide(data, encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise SmelError(_CUT_SHORT) from None
        data = data.removeprefix(codecs.BOM_UTF8)
        page = _code_page(data)
        text = data.decode(page, "replace")
        notes = [_NOT_UNICODE.format(_CODE_PAGES[page])]
    text = text.replace("\ufeff", "").rstrip("\0\x1a")
    if "\0" in text or len(_CONTROL.findall(text, 0, _CONTROLS_WITHIN)) > _MOST_CONTROLS:
        raise SmelError("it is a binary file, not a table. Export the data as CSV or xlsx.")
    if not text or text.isspace():
        raise SmelError("it is empty. Export the data again.")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text, notes


def _decode_narrow(data: bytes) -> tuple[str, list[str]]:
    """Decode UTF-8. ISO-2022-JP would pass for that too, but announces itself by its escape sequences."""
    if data.isascii() and _TO_JAPANESE.search(data):
        return data.decode("iso2022_jp_ext", "replace"), [_NOT_UNICODE.format("ISO-2022-JP")]
    return data.decode(), []


def _decode_wide(data: bytes, encoding: str) -> tuple[str, list[str]]:
    """Decode UTF-16 or UTF-32, which may end in the middle of a character.

    Some programs append a line end as a single byte, and then nothing is lost. Any other remainder means
    that the file was cut short. Its last line is then left out, because a number in it may lack digits.
    """
    decoder = codecs.getincrementaldecoder(encoding)()
    text = decoder.decode(data)
    remainder, _ = decoder.getstate()
    if not remainder or remainder.startswith((b"\n", b"\r", b"\x1a")) or text.endswith("\0"):
        return text, []
    whole_lines = text[: max(text.rfind("\n"), text.rfind("\r")) + 1]
    if not whole_lines:
        raise SmelError(_CUT_SHORT)
    return whole_lines, [
        "The file is cut short in the middle of a character, so its unfinished last line is left out. "
        "Copy or export it again."
    ]


def _unicode_encoding(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:_HEAD]
    if head.rstrip(b"\0").count(0) <= _UTF16_ZEROS * len(head):
        return "utf-8"
    return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"


def _code_page(data: bytes) -> str:
    """Return the code page under which the text has the most terms of rheology, such as G′, ω or °C."""
    return max(
        _CODE_PAGES, key=lambda page: len(_RHEOLOGY_TERMS.findall(data[:_SEARCHED].decode(page, "replace")))
    )
