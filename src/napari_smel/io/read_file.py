"""The one path for every file: bytes → cells → tables → named columns → sweeps or runs."""

import reprlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any

from napari_smel.core.data.sweep import Sweep
from napari_smel.core.errors import RawDataError, SmelError
from napari_smel.io.cells.encodings import decode
from napari_smel.io.cells.grids import CellGrid, with_tabs
from napari_smel.io.cells.limits import MAX_FILE_BYTES, check_limit
from napari_smel.io.cells.sheet import Sheet
from napari_smel.io.cells.text import split_text
from napari_smel.io.cells.trios import split_trios_json
from napari_smel.io.cells.workbooks.disguised import is_disguised
from napari_smel.io.cells.workbooks.workbook import Workbook, is_workbook, split_workbook
from napari_smel.io.columns.marking import Marking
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
from napari_smel.io.records.marked import gather_marked
from napari_smel.io.records.outcome import in_a_line
from napari_smel.io.saved.napari_table import with_what_napari_kept
from napari_smel.io.saved.report import read_reports
from napari_smel.io.saved.study import read_study
from napari_smel.io.saved.sweep import read_saved_sweep, split_saved, with_saved_details
from napari_smel.io.tables.finding import find_tables
from napari_smel.io.tables.respacing import respace
from napari_smel.io.vocabulary.heading import Heading

# What the user says of a file's columns. Within the package, a marking travels in the same argument.
Names = str | Iterable[str] | Mapping[str, str] | Marking | None
Cells = str | Iterable[str] | Mapping[str, str] | Marking | None


@dataclass(frozen=True)
class Pasted:
    """Text from the clipboard, which is read in the place of a file."""

    text: str = field(repr=False)

    def __str__(self) -> str:
        return "Pasted table"


Readable = str | PathLike[str] | Pasted


def read(path: str | PathLike[str], *, columns: Names = None, cells: Cells = None) -> list[Sweep]:
    """Read every frequency sweep in a text file, a workbook, a saved sweep, a report or a study.

    Parameters
    ----------
    path : str or path-like
        The file to read.
    columns : str, sequence of str or dict, optional
        The names of the columns from the left, in a list or parted by commas, with or without units:
        ``"f (Hz),-,G33' (kPa),G33'' (kPa)"``. A ``-`` skips a column. The default is the file's own names.
        A dictionary picks columns by their headings: ``{"f (Hz)": "Freq", "G'": "A", "G''": "B"}``.
    cells : dict or str, optional
        The cells that hold each quantity, down columns or along rows:
        ``{"f (Hz)": "B2:H2", "G' (kPa)": "B4:H5", "G'' (kPa)": "Sheet1!B6:H7"}``. A range that is several
        wide holds replicates. ``B2:B`` and ``B2:2`` run on to the last number.

    Returns
    -------
    list of Sweep
        At least one sweep. Each has its temperature, labels, strain, stress, time and raw phase where the
        file states them, the `cells` that it came from, and `notes` on whatever was assumed or left out.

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
    return read_moduli(path, names_or_marking(columns, cells)).sweeps


def read_pasted(text: str, *, columns: Names = None, cells: Cells = None) -> list[Sweep]:
    r"""Read every frequency sweep in a table that was copied from Excel, Origin or TRIOS.

    Parameters
    ----------
    text : str
        The table. It is read as a text file would be, and is called "Pasted table".
    columns, cells
        As for `read`. The first cell of the text is A1.

    Returns
    -------
    list of Sweep

    Examples
    --------
    >>> from napari_smel import read_pasted
    >>> read_pasted("f (Hz)\tG' (Pa)\tG'' (Pa)\n1\t2,5\t9\n2\t5\t15\n4\t9\t22\n8\t16\t30\n16\t28\t39")
    [<Sweep 'Pasted table': G* at 5 points, 6.28 to 101 rad/s>]
    """
    if not isinstance(text, str):
        raise SmelError(f"The pasted table is {reprlib.repr(text)}, which is no text. Pass it as a string.")
    return read_moduli(Pasted(text), names_or_marking(columns, cells)).sweeps


def names_or_marking(columns: Names, cells: Cells) -> Names:
    """Return whichever of the two the user gave, to be passed on as `columns`."""
    if cells is None:
        return columns
    if columns is not None:
        raise SmelError("Both columns and cells are given. Either name the columns or mark the cells.")
    return Marking.parse(cells)


def read_moduli(path: Readable, columns: Names = None, alone: tuple[str, ...] = ()) -> Contents:
    """Read a file that must hold a sweep. `alone` lists the parts that may be read without the other."""
    contents = read_contents(path, columns, alone)
    if not contents.sweeps:
        raise RawDataError(
            f"{path}: it holds waveforms or harmonics at given strain amplitudes, not intrinsic moduli. "
            "Get those first, with smel extract or extract()."
        )
    return contents


def read_contents(path: Readable, columns: Names = None, alone: tuple[str, ...] = ()) -> Contents:
    """Read the sweeps and the runs in a file. It is an error if there are none of either."""
    with errors_naming(path):
        given = columns if columns is None or isinstance(columns, Marking) else parse_columns(columns)
        if not isinstance(path, Pasted) and _is_meant_as_study(Path(path)):
            return _sweeps_of_study(path, given)
        data = _read_bytes(path)
        if is_report_json(data):
            return _reopen(data, str(path), given)
        file = _open(data)
        if isinstance(given, Marking) and file.saved:
            raise SmelError("it is a saved sweep, whose columns have their names. Open it without marking.")
        with _errors_in_cells(file):
            if isinstance(given, Marking):
                notes = [*file.notes, *file.warnings]
                return gather_marked(str(path), _grids(file), given, notes, alone)
            contents = _read_tables(str(path), file, given, alone)
        return replace(contents, sweeps=[with_what_napari_kept(sweep, data) for sweep in contents.sweeps])


def read_grids(path: Readable) -> list[CellGrid]:
    """Return the cells of each sheet, for showing and marking them. The file need not hold a sweep."""
    with errors_naming(path):
        if not isinstance(path, Pasted) and _is_meant_as_study(Path(path)):
            raise SmelError("it is a saved study, and has no cells. Open the measurement itself.")
        data = _read_bytes(path)
        if is_report_json(data):
            raise SmelError("it is a report, and has no cells. Open the measurement itself.")
        return _grids(_open(data))


def read_marked(grids: list[CellGrid], marking: Marking, source: Readable) -> Contents:
    """Read marked cells from the grids of a file, without opening it again."""
    with errors_naming(source):
        return gather_marked(str(source), grids, Marking.parse(marking), [])


@dataclass(frozen=True)
class _File:
    """The sheets of a file, the notes on it, and the details in the comment lines of a saved sweep.

    `warnings` are further notes, which may explain why nothing can be read.
    """

    sheets: list[Sheet]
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


def _read_tables(
    source: str, file: _File, given: tuple[Heading, ...] | None, alone: tuple[str, ...]
) -> Contents:
    tables = find_tables(file.sheets)
    of_sheets = dict.fromkeys(note for table in tables for note in table.sheet.notes)
    notes = [*file.notes, *of_sheets, *file.warnings]
    if given is None and Path(source).suffix.lower() in REPTATE_SUFFIXES:
        given, notes_on_names = reptate_names(max(tables, key=lambda table: table.size))
        notes += notes_on_names
    if file.saved and given is None:
        sweep = read_saved_sweep(tables[0])
        details = file.saved | {"source": source, "notes": (*file.saved["notes"], *sweep.notes)}
        if not file.saved["original_source"]:
            details["cells"] = sweep.cells
        return Contents(source, [with_saved_details(sweep, details)])
    contents = gather(source, tables, given, notes, alone)
    # New names for the columns of a saved sweep settle a doubt about them, and change no other detail.
    kept = {key: file.saved[key] for key in file.saved.keys() - {"name", "notes", "column_doubt", "cells"}}
    kept = {key: value for key, value in kept.items() if value not in (None, {})}
    if kept.get("original_source"):  # what the new names mean for the cells of that file is not known
        kept |= {"cells": {}, "passed_over_cells": ()}
    return replace(contents, sweeps=[with_saved_details(sweep, kept) for sweep in contents.sweeps])


def _grids(file: _File) -> list[CellGrid]:
    for sheet in file.sheets:
        if sheet.spaced:  # so that a heading of several words stands above its own column
            respace(sheet.rows, sheet.delimiter)
    return [CellGrid(sheet) for sheet in file.sheets]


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
        return _File(with_tabs(split_trios_json(text)), notes)
    if is_disguised(text):
        return _open_workbook(split_workbook(text), notes)
    if saved := split_saved(text):
        details, text = saved
        return _File([split_text(text)], notes, details)
    return _File([split_text(text)], notes)


def _open_workbook(book: Workbook, notes: list[str]) -> _File:
    return _File(with_tabs(book.sheets), notes, warnings=book.warnings)


@contextmanager
def _errors_in_cells(file: _File) -> Iterator[None]:
    """Add the file's warnings to an error, and record whether the file has cells that could be marked."""
    try:
        yield
    except SmelError as error:
        error.args = (" ".join([str(error), *file.warnings]),)
        error.can_mark = bool(file.sheets) and not file.saved
        raise


def _read_bytes(path: Readable) -> bytes:
    """Return the whole content of a file. Refuse a folder, a missing file and one that is too large."""
    if isinstance(path, Pasted):
        if not path.text.strip():
            raise SmelError("it is empty. Copy the cells of a table, and paste them again.")
        check_limit(len(path.text), MAX_FILE_BYTES, "characters")
        return path.text.encode(errors="replace")
    file = Path(path)
    if file.is_dir():
        raise SmelError(f"it is a folder. Choose a file that ends in {', '.join(SUFFIXES)}.")
    if not file.is_file():
        raise SmelError("there is no such file. Check the name.")
    check_limit(file.stat().st_size, MAX_FILE_BYTES, "bytes")
    return file.read_bytes()


@contextmanager
def errors_naming(path: Readable) -> Iterator[None]:
    """Put the file's name before any error in reading it. Refuse an argument that is not a path."""
    if not isinstance(path, str | PathLike | Pasted):
        raise SmelError(
            f"The path is {reprlib.repr(path)}, which is no file name. Pass one name, as text or a Path, "
            "and read several files one at a time."
        )
    try:
        yield
    except SmelError as error:
        error.args = (f"{path}: {error}",)
        raise error from None
    except MemoryError:
        raise SmelError(
            f"{path}: there is not enough memory to read it. Save the sweeps in smaller files."
        ) from None
    except OSError as error:
        raise SmelError(
            f"{path}: it cannot be opened ({error.strerror}). Check the name and the permissions."
        ) from None
