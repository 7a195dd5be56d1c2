"""Writing files atomically, recognising those already there, and keeping text from being formulas."""

import errno
import os
import re
import secrets
import stat
import struct
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

import numpy as np

from napari_smel.core.errors import SmelError
from napari_smel.core.wording import FIGURE_MARK
from napari_smel.io.cells.limits import MAX_FILE_BYTES
from napari_smel.io.paths import is_folder, is_plain_file, mode_of

_GUARDED = ("=", "+", "-", "@", "\t", "\r", "\n", " ", "'")
_CELL_START = r"(?<=[;\t\r\n])"
_FORMULA = r"""'*(?:"*[-+@]|[" ]*=)"""  # apostrophes before it count, so that `as_text` can be undone
_LINE_BYTES = 4096
_WINDOWS_DEVICE = re.compile(r"^(CON|PRN|AUX|NUL|(COM|LPT)[0-9¹²³])(?=\.|$)", re.IGNORECASE)
_MAX_NAME_BYTES = 150  # leaves room for a number and an ending within the usual 255
# Figures of the first release have no mark. They are 6.5 by 5 inches, which each format states as below.
_FIGURE_SIZES = {
    ".png": b"IHDR" + struct.pack(">II", 1950, 1500),
    ".pdf": b"/MediaBox [ 0 0 468 360 ]",
    ".svg": b'width="468pt" height="360pt"',
}
FIGURE_SUFFIXES = tuple(_FIGURE_SIZES)


def write_atomically(path: Path, content: str | bytes) -> None:
    """Write a file whole, or leave it as it was. A link is followed; a pipe or a device is written to."""
    data = content.encode(errors="replace") if isinstance(content, str) else content
    if is_folder(path):
        raise SmelError(f"{path}: it is a folder. Give the name of a file.")
    try:
        if mode_of(path) and not is_plain_file(path):
            path.write_bytes(data)
        else:
            _replace(Path(os.path.realpath(path)), data)
    except OSError as error:
        remedy = "Close it in other programs, or choose another place"
        if error.errno == errno.ENAMETOOLONG:
            remedy = "Choose a shorter name"
        raise SmelError(f"{path}: it cannot be written ({error.strerror}). {remedy}.") from None


def _replace(target: Path, data: bytes) -> None:
    """Write a draft beside the target, with the target's permissions, and then rename it."""
    mode = mode_of(target)
    if mode and not os.access(target, os.W_OK):  # a rename would get around the protection
        raise PermissionError(errno.EACCES, "it is read-only")
    draft = target.with_name(f".{secrets.token_hex(6)}.part")
    draft.touch()
    try:
        if mode:
            with suppress(OSError):  # some drives have no permissions
                draft.chmod(stat.S_IMODE(mode))
        draft.write_bytes(data)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def file_name(wish: str) -> str:
    """Return the nearest file name that is safe on any system."""
    plain = re.sub(r"[^\w.-]+", "_", wish).strip("._-")
    short = plain.encode()[:_MAX_NAME_BYTES].decode(errors="ignore")
    return _WINDOWS_DEVICE.sub(r"\1_", short) or "sweep"


def is_same_file(path: Path, others: Iterable[str | Path]) -> bool:
    """Whether writing to `path` would replace one of the others."""
    return is_plain_file(path) and any(
        is_plain_file(Path(other)) and path.samefile(other) for other in others
    )


def has_content(path: Path) -> bool:
    """Whether writing to `path` would lose anything."""
    return is_plain_file(path) and path.stat().st_size > 0


def check_replaceable(path: Path, noun: str, is_ours: Callable[[Path], bool]) -> None:
    """Refuse a folder, a place that does not exist, and any file with content for which `is_ours` fails."""
    if is_folder(path):
        raise SmelError(f"{path}: it is a folder. Give the name of a file.")
    if not is_folder(path.parent):
        raise SmelError(f"{path}: it cannot be written, since its folder does not exist. Make that first.")
    if has_content(path) and not is_ours(path):
        raise SmelError(
            f"{path} exists, and is no {noun} that napari-smel saved, so it is not replaced. "
            "Choose another name."
        )


def head(path: Path, size: int) -> bytes:
    """Return the first bytes of a file. An unreadable file gives none, as does a pipe, which would block."""
    if is_plain_file(path):
        with suppress(OSError), path.open("rb") as file:
            return file.read(size)
    return b""


def starts_with(path: Path, words: str) -> bool:
    """Whether a text file begins with these words."""
    return head(path, len(f"\ufeff{words}".encode())).decode("utf-8-sig", "replace").startswith(words)


def first_line(path: Path) -> str:
    """Return the first line of a text file, without the white space around it."""
    return head(path, _LINE_BYTES).decode("utf-8-sig", "replace").partition("\n")[0].strip()


def table_text(rows: Iterable[Iterable[object]], separator: str = ",") -> str:
    """Return CSV, with an empty cell for NaN. Text beyond ASCII gets the mark by which Excel knows UTF-8."""
    text = "".join(separator.join(_cell(value, separator) for value in row) + "\r\n" for row in rows)
    return text if text.isascii() else f"\ufeff{text}"


def _cell(value: object, separator: str) -> str:
    """Unlike the csv module, this also quotes a semicolon or a tab, at which a spreadsheet may split too."""
    if value is None or (isinstance(value, float) and np.isnan(value)):
        return ""
    text = str(value)
    if any(character in text for character in f'{separator};\t"\r\n'):
        return '"' + text.replace('"', '""') + '"'
    return text


def as_text(text: str) -> str:
    """Return a cell that a spreadsheet will not run as a formula, by putting an apostrophe before any.

    Where lists are separated by semicolons, Excel starts a new cell at each one, even within the quotes
    of a comma-separated file. So a formula after a semicolon, a tab or a line break is guarded too.
    """
    text = re.sub(f"{_CELL_START}(?={_FORMULA})", "'", text)
    return f"'{text}" if text.startswith(_GUARDED) else text


def from_text(cell: str) -> str:
    """Return the text from which `as_text` made a cell."""
    text = cell[1:] if cell[:1] == "'" and cell[1:].startswith(_GUARDED) else cell
    return re.sub(f"{_CELL_START}'(?={_FORMULA})", "", text)


def looks_like_figure(path: Path) -> bool:
    """Whether a file is a figure that napari-smel drew. Its ending must be one of FIGURE_SUFFIXES."""
    data = head(path, MAX_FILE_BYTES)
    return FIGURE_MARK.encode() in data or (b"Matplotlib" in data and _FIGURE_SIZES[path.suffix] in data)
