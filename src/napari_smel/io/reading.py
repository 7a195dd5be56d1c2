"""The one path for every file: bytes → cells → tables → named columns → sweeps or runs."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from os import PathLike
from pathlib import Path

from napari_smel.core.errors import RawDataError, SmelError
from napari_smel.core.sweep import Sweep
from napari_smel.io.cells.encodings import decode
from napari_smel.io.cells.limits import MAX_FILE_BYTES, MAX_TABLES, check_limit
from napari_smel.io.cells.separators import split_text
from napari_smel.io.cells.workbooks import is_workbook, split_workbook
from napari_smel.io.columns.quantities import Columns, parse_columns
from napari_smel.io.paths import SUFFIXES
from napari_smel.io.records import sweeps
from napari_smel.io.records.contents import Contents, gather
from napari_smel.io.tables.table import Table, find_tables
from napari_smel.io.writing.saved import split_saved

Names = str | Sequence[str] | None


def read(path: str | PathLike[str], *, columns: Names = None) -> list[Sweep]:
    """Every frequency sweep in a text file or a workbook, each with notes on what was assumed.

    `columns` names the columns from the left, as a list or parted by commas, with or without
    units: `"f (Hz),-,G33' (kPa),G33'' (kPa)"`. A "-" skips a column.
    """
    contents = read_contents(path, columns)
    if not contents.sweeps:
        raise RawDataError(
            f"{path}: it holds waveforms or harmonics at given strain amplitudes, not intrinsic moduli. "
            "Get those first, with smel extract or extract()."
        )
    return contents.sweeps


def read_contents(path: str | PathLike[str], columns: Names = None) -> Contents:
    """The sweeps and the runs in a file, of which there is at least one."""
    with _naming(path):
        given = None if columns is None else parse_columns(columns)
        tables, notes, saved = _tables(Path(path))
        if saved and given is None:
            sweep = sweeps.whole(Columns(tables[0]))
            return Contents(
                str(path), [replace(sweep, name=saved[0], source=str(path), notes=(*saved[1], *sweep.notes))]
            )
        return gather(str(path), tables, given, notes)


def largest_table(path: str | PathLike[str]) -> Table:
    """The table to show to someone who is about to name the columns."""
    with _naming(path):
        return max(_tables(Path(path))[0], key=lambda table: table.size)


@contextmanager
def _naming(path: str | PathLike[str]) -> Iterator[None]:
    try:
        yield
    except SmelError as error:
        raise type(error)(f"{path}: {error}") from None
    except OSError as error:
        raise SmelError(
            f"{path}: it cannot be opened ({error.strerror}). Check the name and the permissions."
        ) from None


def _tables(path: Path) -> tuple[list[Table], list[str], tuple[str, tuple[str, ...]] | None]:
    if not path.is_file():
        raise SmelError(
            f"it is a folder. Choose a file that ends in {', '.join(SUFFIXES)}."
            if path.is_dir()
            else "there is no such file. Check the name."
        )
    check_limit(path.stat().st_size, MAX_FILE_BYTES, "bytes")
    data, notes, saved = path.read_bytes(), list[str](), None
    if is_workbook(data):
        sheets = split_workbook(data)
    else:
        text, notes = decode(data)
        if not text or text.isspace():
            raise SmelError("it is empty. Export the data again.")
        saved = split_saved(text)
        sheets = [split_text(saved[2] if saved else text)]
    tables = [table for sheet in sheets for table in find_tables(sheet)]
    check_limit(len(tables), MAX_TABLES, "tables")
    if not tables:
        raise SmelError(
            "it has no rows of numbers. Give a row for each frequency, with a column for each part "
            "of the modulus."
        )
    return tables, notes, saved and saved[:2]
