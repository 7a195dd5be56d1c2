"""Writing files whole or not at all, and keeping text from turning into formulas."""

import csv
import re
import secrets
from collections.abc import Iterable
from io import StringIO
from pathlib import Path

import numpy as np

from napari_smel.core.errors import SmelError

_GUARDED = ("=", "+", "-", "@", "\t", "\r", "\n", " ", "'")


def write_atomically(path: Path, content: str | bytes) -> None:
    """Write beside the target, then rename. A failure leaves an earlier file as it was."""
    draft = path.with_name(f".{secrets.token_hex(6)}.part")
    try:
        try:
            draft.write_bytes(content.encode(errors="replace") if isinstance(content, str) else content)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise SmelError(
            f"{path}: it cannot be written ({error.strerror}). Close it in other programs, or choose "
            "another place."
        ) from None


def file_name(wish: str) -> str:
    """The nearest name that is safe on any system."""
    return re.sub(r"[^\w.-]+", "_", wish).strip("._-").encode()[:150].decode(errors="ignore") or "sweep"


def is_same_file(path: Path, others: Iterable[str | Path]) -> bool:
    """Whether writing to `path` would replace one of the others."""
    return path.exists() and any(other and Path(other).exists() and path.samefile(other) for other in others)


def starts_with(path: Path, words: str) -> bool:
    """Whether a file begins as one of this package's own does."""
    try:
        with path.open(encoding="utf-8-sig", errors="replace") as file:
            return file.read(len(words)) == words
    except OSError:
        return False


def table_text(rows: Iterable[Iterable[object]]) -> str:
    """CSV, with an empty cell for NaN. Text that is not ASCII gets the mark by which Excel knows UTF-8."""
    buffer = StringIO()
    csv.writer(buffer).writerows(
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
