"""The one path for every file: bytes → cells → tables → named columns → sweeps or runs."""

import reprlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any

from napari_smel.core.data.sweep import Sweep
from napari_smel.core.errors import RawDataError, SmelError
from napari_smel.io.cells.encodings import decode
from napari_smel.io.cells.limits import MAX_FILE_BYTES, check_limit
from napari_smel.io.cells.text import split_text
from napari_smel.io.cells.trios import split_trios_json
from napari_smel.io.cells.workbooks.disguised import is_disguised
from napari_smel.io.cells.workbooks.workbook import Workbook, is_workbook, split_workbook
from napari_smel.io.columns.meanings import REPTATE_SUFFIXES, parse_columns, reptate_names
from napari_smel.io.paths import (
    STUDY_SUFFIX,
    SUFFIXES,
    is_plain_file,
    is_report,
    is_report_json,
    is_study,
    is_trios_json,
)
from napari_smel.io.records.contents import Contents, gather
from napari_smel.io.records.outcome import in_a_line
from napari_smel.io.saved.report import read_reports
from napari_smel.io.saved.study import read_study
from napari_smel.io.saved.sweep import read_saved_sweep, split_saved, with_saved_details
from napari_smel.io.tables.finding import find_tables
from napari_smel.io.tables.table import Table

Names = str | Iterable[str] | None


def read(path: str | PathLike[str], *, columns: Names = None) -> list[Sweep]:
    """Read every frequency sweep in a text file, a workbook, a saved sweep, a report or a study.

    Parameters
    ----------
    path : str or path-like
        The file to read.
    columns : str or sequence of str, optional
        The names of the columns from the left, in a list or parted by commas, with or without units:
        ``"f (Hz),-,G33' (kPa),G33'' (kPa)"``. A ``-`` skips a column. The default is the file's own names.

    Returns
    -------
    list of Sweep
        At least one sweep. Each has its temperature, labels, strain, stress, time and raw phase where the
        file states them, and `notes` on whatever was assumed or left out.

    Raises
    ------
    SmelError
        If the file gives no sweep. The message names the place and the remedy.

    Examples
    --------
    >>> from napari_smel import read
    >>> (sweep,) = read("examples/linear.csv")
    >>> sweep.name, sweep.temperature
    ('linear', None)
    """
    return read_moduli(path, columns).sweeps


def read_moduli(path: str | PathLike[str], columns: Names = None, alone: tuple[str, ...] = ()) -> Contents:
    """Read a file that must hold a sweep. `alone` lists the parts that may be read without the other."""
    contents = read_contents(path, columns, alone)
    if not contents.sweeps:
        raise RawDataError(
            f"{path}: it holds waveforms or harmonics at given strain amplitudes, not intrinsic moduli. "
            "Get those first, with smel extract or extract()."
        )
    return contents


def read_contents(path: str | PathLike[str], columns: Names = None, alone: tuple[str, ...] = ()) -> Contents:
    """Read the sweeps and the runs in a file. It is an error if there are none of either."""
    with errors_naming(path):
        given = None if columns is None else parse_columns(columns)
        if _is_meant_as_study(Path(path)):
            return _sweeps_of_study(path, given)
        data = _read_bytes(path)
        if is_report_json(data):
            return _reopen(data, str(path), given)
        file = _open(data)
        if given is None and Path(path).suffix.lower() in REPTATE_SUFFIXES:
            given, notes_on_names = reptate_names(max(file.tables, key=lambda table: table.size))
            file.notes.extend(notes_on_names)
        if file.saved and given is None:
            sweep = read_saved_sweep(file.tables[0])
            details = file.saved | {"source": str(path), "notes": (*file.saved["notes"], *sweep.notes)}
            return Contents(str(path), [with_saved_details(sweep, details)])
        with _errors_adding(file.warnings):
            contents = gather(str(path), file.tables, given, file.notes, alone)
        # New names for the columns of a saved sweep settle a doubt about them, and change no other detail.
        kept = {key: file.saved[key] for key in file.saved.keys() - {"name", "notes", "column_doubt"}}
        kept = {key: value for key, value in kept.items() if value not in (None, {})}
        return replace(contents, sweeps=[with_saved_details(sweep, kept) for sweep in contents.sweeps])


def largest_table(path: str | PathLike[str]) -> Table:
    """Return the table to show to someone who is about to name the columns."""
    with errors_naming(path):
        return max(_open(_read_bytes(path)).tables, key=lambda table: table.size)


@dataclass(frozen=True)
class _File:
    """The tables of a file, the notes on it, and the details in the comment lines of a saved sweep.

    `warnings` are those of the notes that may explain why nothing can be read.
    """

    tables: list[Table]
    notes: list[str] = field(default_factory=list)
    saved: dict[str, Any] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def _is_meant_as_study(path: Path) -> bool:
    """A study whose start is damaged is still known by its name."""
    return is_study(path) or (
        path.name.endswith(STUDY_SUFFIX) and is_plain_file(path) and not is_report(path)
    )


def _sweeps_of_study(path: str | PathLike[str], given: object) -> Contents:
    if given is not None:
        raise SmelError("it is a saved study, whose columns have their names. Open it without naming them.")
    recorded = read_study(Path(path)).as_reports(str(path))
    return Contents(str(path), list(recorded), recorded=recorded)


def _reopen(data: bytes, source: str, given: object) -> Contents:
    if given is not None:
        raise SmelError("it is a report, whose columns have their names. Open it without naming them.")
    recorded, failures = read_reports(decode(data)[0], source)
    notes = (in_a_line(failures),) if failures else ()
    noted = {replace(sweep, notes=(*sweep.notes, *notes)): how for sweep, how in recorded.items()}
    return Contents(source, list(noted), recorded=noted)


def _open(data: bytes) -> _File:
    if is_workbook(data):
        return _open_workbook(split_workbook(data), [])
    text, notes = decode(data)
    if is_trios_json(data):
        return _File(find_tables(split_trios_json(text)), notes)
    if is_disguised(text):
        return _open_workbook(split_workbook(text), notes)
    if saved := split_saved(text):
        details, text = saved
        return _File(find_tables([split_text(text)]), notes, details)
    return _File(find_tables([split_text(text)]), notes)


def _open_workbook(book: Workbook, notes: list[str]) -> _File:
    with _errors_adding(book.warnings):
        tables = find_tables(book.sheets)
    of_sheets = dict.fromkeys(note for table in tables for note in table.sheet.notes)
    return _File(tables, [*notes, *of_sheets, *book.warnings], warnings=book.warnings)


@contextmanager
def _errors_adding(warnings: list[str]) -> Iterator[None]:
    try:
        yield
    except SmelError as error:
        raise type(error)(" ".join([str(error), *warnings])) from None


def _read_bytes(path: str | PathLike[str]) -> bytes:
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
