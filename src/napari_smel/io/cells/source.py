"""Reading the bytes of a file, with errors that name the file."""

import reprlib
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path

from napari_smel.core.errors import SmelError
from napari_smel.io.cells.limits import MAX_FILE_BYTES, check_limit
from napari_smel.io.paths import SUFFIXES


def read_bytes(path: str | PathLike[str]) -> bytes:
    """Return the whole content of a file. Refuse a folder, a missing file and one that is too large."""
    file = Path(path)
    if file.is_dir():
        raise SmelError(f"it is a folder. Choose a file that ends in {', '.join(SUFFIXES)}.")
    if not file.is_file():
        raise SmelError("there is no such file. Check the name.")
    check_limit(file.stat().st_size, MAX_FILE_BYTES, "bytes")
    return file.read_bytes()


@contextmanager
def errors_naming(path: str | PathLike[str]) -> Iterator[None]:
    """Put the file's name before any error in reading it. Refuse an argument that is not a path."""
    if not isinstance(path, str | PathLike):
        raise SmelError(
            f"The path is {reprlib.repr(path)}, which is no file name. Pass one name, as text or a Path, "
            "and read several files one at a time."
        )
    try:
        yield
    except SmelError as error:
        raise type(error)(f"{path}: {error}") from None
    except MemoryError:
        raise SmelError(
            f"{path}: there is not enough memory to read it. Save the sweeps in smaller files."
        ) from None
    except OSError as error:
        raise SmelError(
            f"{path}: it cannot be opened ({error.strerror}). Check the name and the permissions."
        ) from None
