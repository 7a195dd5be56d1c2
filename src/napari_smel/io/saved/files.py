"""Writing files whole or not at all, and keeping text from turning into formulas."""

import csv
import errno
import os
import re
import secrets
import stat
from collections.abc import Iterable
from contextlib import suppress
from io import StringIO
from pathlib import Path

import numpy as np

from napari_smel.core.errors import SmelError
from napari_smel.io.paths import is_folder, is_plain_file, mode_of

_GUARDED = ("=", "+", "-", "@", "\t", "\r", "\n", " ", "'")
_WINDOWS_DEVICE = re.compile(r"^(CON|PRN|AUX|NUL|(COM|LPT)[0-9¹²³])(?=\.|$)", re.IGNORECASE)
_MAX_NAME_BYTES = 150  # leaves room for a number and an ending within the usual 255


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
    """Write beside the target, with its permissions, and then rename."""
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
    """The nearest name that is safe on any system."""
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


def head(path: Path, size: int) -> bytes:
    """The start of a file. What cannot be read has none, nor has a pipe, for which we would wait."""
    if is_plain_file(path):
        with suppress(OSError), path.open("rb") as file:
            return file.read(size)
    return b""


def starts_with(path: Path, words: str) -> bool:
    """Whether a text file begins with these words."""
    return head(path, len(f"\ufeff{words}".encode())).decode("utf-8-sig", "replace").startswith(words)


def table_text(rows: Iterable[Iterable[object]], separator: str = ",") -> str:
    """CSV, with an empty cell for NaN. Text that is not ASCII gets the mark by which Excel knows UTF-8."""
    buffer = StringIO()
    csv.writer(buffer, delimiter=separator).writerows(
        ["" if isinstance(c, float) and np.isnan(c) else c for c in row] for row in rows
    )
    text = buffer.getvalue()
    return text if text.isascii() else f"\ufeff{text}"


def as_text(text: str) -> str:
    """A cell that a spreadsheet will not run as a formula."""
    return f"'{text}" if text.startswith(_GUARDED) else text


def from_text(cell: str) -> str:
    """The inverse of `as_text`."""
    return cell[1:] if cell[:1] == "'" and cell[1:].startswith(_GUARDED) else cell
