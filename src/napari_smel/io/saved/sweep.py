"""The .maos.csv format: a plain table below a few comment lines, which reopens whole.

The comment lines after the notes, and the columns of conditions, are optional additions to format 1.
A release that does not know them still reads the name, the notes and the moduli.
"""

import csv
import re
from dataclasses import replace
from io import StringIO
from pathlib import Path
from typing import Any

import numpy as np

from napari_smel.core.data.sweep import LATER_COLUMNS, Sweep, unit_of
from napari_smel.core.errors import ColumnsError, SmelError
from napari_smel.io.cells.numerals import is_number
from napari_smel.io.columns.blocks import find_layouts
from napari_smel.io.columns.meanings import name_columns
from napari_smel.io.columns.quantities import each_once
from napari_smel.io.records.moduli_rows import read_moduli_rows, text_notes
from napari_smel.io.records.provenance import cells_read, columns_read
from napari_smel.io.saved.files import as_text, from_text, starts_with, table_text, write_atomically
from napari_smel.io.saved.migration import state_in_notes
from napari_smel.io.tables.table import Table

FORMAT = 1
FIRST_WORDS = "# napari-smel sweep format"
_FIRST_LINE = re.compile(rf'"?{FIRST_WORDS} (\d{{1,9}})\b[^\n]*\n"?# name"?([,;\t])')
_NAME, _NOTE, _LABEL, _TEMPERATURE = "# name", "# note", "# label", "# temperature (°C)"
_SOURCE = "# source"  # always written, so a file without it is from a release that kept its state in notes
_CELLS = "# cells"  # those of the source
_TEXTS = {"# computed": "computed", "# column doubt": "column_doubt"}
_FLAGS = {"# unverified": "unverified", "# windows by hand": "windows_by_hand"}
_EXCLUDED = "# excluded for"  # a reason, and the frequencies of the points that were excluded for it
_KEYWORDS = {_EXCLUDED, _NAME, _NOTE, _LABEL, _TEMPERATURE, _SOURCE, _CELLS, *_TEXTS, *_FLAGS}


def save(sweep: Sweep, path: Path) -> None:
    """Write every point, excluded or not, with all of its digits."""
    table = {_heading(name): values for name, values in sweep.columns().items() if name not in LATER_COLUMNS}
    table["excluded"] = sweep.excluded.astype(np.int8)
    table |= {_heading(name): values for name, values in sweep.columns().items() if name in LATER_COLUMNS}
    write_atomically(path, table_text([*_comments(sweep), list(table), *zip(*table.values(), strict=True)]))


def _heading(column: str) -> str:
    return f"{column} ({unit_of(column)})"


def _comments(sweep: Sweep) -> list[list[object]]:
    lines: list[list[object]] = [[f"{FIRST_WORDS} {FORMAT}"], [_NAME, as_text(sweep.name)]]
    lines += [[_NOTE, as_text(note)] for note in sweep.notes]
    lines += [[_CELLS, as_text(name), as_text(cells)] for name, cells in sweep.cells.items()]
    lines.append([_SOURCE, as_text(sweep.original_source or sweep.source)])
    if sweep.temperature is not None:
        lines.append([_TEMPERATURE, sweep.temperature])
    lines += [[_LABEL, as_text(key), as_text(text)] for key, text in sweep.labels.items()]
    lines += [[word, as_text(getattr(sweep, key))] for word, key in _TEXTS.items() if getattr(sweep, key)]
    lines += [[word, "yes"] for word, key in _FLAGS.items() if getattr(sweep, key)]
    reasons = np.array(sweep.excluded_for or ())
    for reason in filter(None, dict.fromkeys(reasons.tolist())):
        lines.append([_EXCLUDED, as_text(reason), " ".join(map(_frequency, sweep.omega[reasons == reason]))])
    return lines


def _frequency(omega: float) -> str:
    """Six digits survive a spreadsheet, and the unit keeps it from taking a lone frequency for a number."""
    return f"{omega:.6g}/s"


def with_saved_details(sweep: Sweep, saved: dict[str, Any]) -> Sweep:
    """Give a sweep what `split_saved` found in the comment lines."""
    details = dict(saved)
    if reasons := details.pop("excluded_for", None):
        sweep = replace(sweep, excluded_for=[reasons.get(_frequency(omega), "") for omega in sweep.omega])
    return sweep.described(**details)


def split_saved(text: str) -> tuple[dict[str, Any], str] | None:
    """Return the details and the reasons in the comment lines, and the text with those lines emptied.

    The result is None for a file in any other format.
    """
    if not (first := _FIRST_LINE.match(text)):
        return None
    if int(first[1]) > FORMAT:
        raise SmelError(f"it was saved in format {first[1]}, by a newer napari-smel. Upgrade to open it.")
    reader, comments, count = csv.reader(StringIO(text), delimiter=first[2]), [], 0
    try:
        for cells in reader:
            if count and not (cells and cells[0] in _KEYWORDS):
                break
            comments.append([from_text(cell) for cell in [*cells, "", ""][:3]])
            count = reader.line_num
    except csv.Error as error:
        raise SmelError(
            f"line {count + 1} is damaged ({error}). Delete the comment lines at the top."
        ) from None
    return _details(comments[1:]), "\n" * count + "".join(text.split("\n", count)[count:])


def _details(comments: list[list[str]]) -> dict[str, Any]:
    """Each comment is its keyword and the two cells after it."""
    values = {keyword: value for keyword, value, _ in comments}
    notes = [value for keyword, value, _ in comments if keyword == _NOTE]
    if _SOURCE not in values:
        state = state_in_notes(notes)
    else:
        state = {key: values.get(word, "") for word, key in _TEXTS.items()}
        state |= {key: word in values for word, key in _FLAGS.items()}
    try:  # a spreadsheet may have saved the file again, with a decimal comma
        temperature = float(values.get(_TEMPERATURE, "nan").replace(",", "."))
    except ValueError:
        temperature = None
        notes.append(f"The saved temperature, “{values[_TEMPERATURE]}”, is no number and is not used.")
    return {
        "name": values[_NAME],
        "notes": tuple(notes),
        "original_source": values.get(_SOURCE, ""),
        "temperature": temperature,
        "labels": {key: text for keyword, key, text in comments if keyword == _LABEL},
        "excluded_for": {
            omega: reason
            for word, reason, places in comments
            if word == _EXCLUDED
            for omega in places.split()
        },
        "cells": {name: cells for keyword, name, cells in comments if keyword == _CELLS},
        **state,
    }


def read_saved_sweep(table: Table) -> Sweep:
    """Read the table below the comment lines. Every row is kept, however few or empty they are."""
    columns = name_columns(table)
    columns.check_widths()
    layouts = find_layouts(columns)
    if len(layouts) != 1 or layouts[0].frequency is None:
        raise ColumnsError(
            f"the saved header in {table.place} was changed. Delete the first line of the file."
        )
    omega, omega_notes = columns.values(layouts[0].frequency)
    points, point_notes = read_moduli_rows(layouts[0], omega, layouts[0].frequency)
    points.check_frequencies(np.arange(table.size))
    notes = [*columns.notes, *omega_notes, *point_notes]
    headings = [heading.text for heading in columns.headings]
    conditions = {key: headings.index(_heading(key)) for key in LATER_COLUMNS if _heading(key) in headings}
    for column in [*layouts[0].parts.values(), *conditions.values()]:
        cells = table.cells(column)
        if odd := [i for i, cell in enumerate(cells) if cell not in ("", "nan") and not is_number(cell)]:
            notes.append(
                f"“{columns.headings[column].text}” is no number in {table.where(table.lines[odd])}."
            )
    arrays: dict[str, Any] = points.arrays | {key: table.numbers(i) for key, i in conditions.items()}
    own = cells_read(layouts[0], columns_read(layouts[0], arrays), np.arange(table.size))
    return Sweep(omega, **arrays, notes=tuple(each_once([*notes, *text_notes(table)])), cells=own)


def is_saved_sweep(path: Path) -> bool:
    """Whether a file is in the .maos.csv format, under whatever name."""
    return starts_with(path, FIRST_WORDS)
