"""The cells of an xls workbook. calamine reads the values, and its records ([MS-XLS]) give the rest."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from io import BytesIO
from struct import iter_unpack, unpack_from

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from napari_smel.io.cells.limits import MAX_CELLS, Budget, check_limit
from napari_smel.io.cells.sheet import Cell
from napari_smel.io.cells.workbooks.compound import EXCEL_97, workbook_stream
from napari_smel.io.cells.workbooks.formats import BUILT_IN, PLAIN, Format, parse_format
from napari_smel.io.cells.workbooks.grid import Grid, Place

_BEGIN, _END, _SHEET, _FORMAT, _STYLE = 0x0809, 0x000A, 0x0085, 0x041E, 0x00E0
_STRINGS, _CONTINUE = 0x00FC, 0x003C
_NUMBER, _SHORT_NUMBER, _SEVERAL_NUMBERS, _FORMULA = 0x0203, 0x027E, 0x00BD, 0x0006
_LABEL, _SHARED_LABEL, _TRUTH_OR_ERROR = 0x0204, 0x00FD, 0x0205
_ONE_CELL = (_NUMBER, _SHORT_NUMBER, _FORMULA, _LABEL, _SHARED_LABEL, _TRUTH_OR_ERROR)
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_NO_NUMBER, _IS_ERROR, _IS_EMPTY = b"\xff\xff", 2, 3  # how the result of a formula is marked
_WIDE, _PHONETIC, _RICH = 1, 4, 8  # flags of a string
_LARGEST_AREA = 65_536 * 256 + MAX_CELLS  # calamine fills each rectangle: this allows one with a far cell


@dataclass
class Survey:
    """What calamine does not tell of a sheet."""

    formats: dict[Place, Format] = field(default_factory=dict)
    errors: dict[Place, str] = field(default_factory=dict)
    uncalculated: list[Place] = field(default_factory=list)
    height: int = 0
    width: int = 0


def xls_grids(data: bytes, budget: Budget) -> Iterator[Grid]:
    """Each sheet. The limits come first, since calamine aborts the process when memory runs out."""
    found = surveys(data)
    check_limit(
        sum(one.height * one.width for one in found), _LARGEST_AREA, "cells, counting the empty ones between"
    )
    yield from calamine_grids(data, budget, found)


def calamine_grids(data: bytes, budget: Budget, found: list[Survey]) -> Iterator[Grid]:
    """The sheets as calamine reads them, completed by their surveys where there are any."""
    book = CalamineWorkbook.from_filelike(BytesIO(data))
    for index, about in enumerate(book.sheets_metadata):
        grid = Grid(about.name, budget, hidden=about.visible != SheetVisibleEnum.Visible)
        survey = found[index] if found else Survey()
        sheet = book.get_sheet_by_index(index)
        if sheet.start is not None:
            for row, values in enumerate(sheet.iter_rows()):  # from the first row, but not the first column
                if values.count("") < len(values):
                    for column, value in enumerate(values, start=sheet.start[1]):
                        grid.put(row, column, _cell(value), survey.formats.get((row, column), PLAIN))
        for place, error in survey.errors.items():
            grid.put(*place, error)
        for place in survey.uncalculated:
            grid.put_uncalculated(*place)
        yield grid


def surveys(data: bytes) -> list[Survey]:
    """One for each sheet, in the order of the tabs."""
    name, stream = workbook_stream(data)
    codes, styles, starts, strings = dict(BUILT_IN), [], [], []
    last = 0
    for kind, body in _records(stream, 0):
        last = last if kind == _CONTINUE else kind
        if kind == _FORMAT:
            codes[unpack_from("<H", body)[0]] = _code(body, is_unicode=name == EXCEL_97)
        elif kind == _STYLE:
            styles.append(parse_format(codes.get(unpack_from("<H", body, 2)[0], "")))
        elif kind == _SHEET:
            starts.append(unpack_from("<I", body)[0])
        elif last == _STRINGS:
            strings.append(body)
    lengths, budget = list(_string_lengths(strings)), Budget()
    return [_survey(_records(stream, start), dict(enumerate(styles)), lengths, budget) for start in starts]


def _survey(
    records: Iterator[tuple[int, bytes]], styles: dict[int, Format], lengths: list[int], budget: Budget
) -> Survey:
    survey = Survey()
    results: dict[Place, int | None] = {}
    for kind, body in records:
        if kind in _ONE_CELL:
            used = [unpack_from("<H", body, 4)[0]]
        elif kind == _SEVERAL_NUMBERS:
            used = [style for style, _ in iter_unpack("<HI", body[4:-2])]
        else:
            continue
        row, first = unpack_from("<HH", body)
        survey.height, survey.width = max(survey.height, row + 1), max(survey.width, first + len(used))
        budget.spend_cells(len(used))
        for column, style in enumerate(used, start=first):
            if styles.get(style, PLAIN) != PLAIN:
                survey.formats[row, column] = styles[style]
        if kind == _SHARED_LABEL and (index := unpack_from("<I", body, 6)[0]) < len(lengths):
            budget.spend_text(lengths[index])
        elif kind == _TRUTH_OR_ERROR and body[7]:
            survey.errors[row, first] = _ERRORS.get(body[6], "#N/A")
        elif kind == _FORMULA:
            results[row, first] = body[6] if body[12:14] == _NO_NUMBER else None
            if results[row, first] == _IS_ERROR:
                survey.errors[row, first] = _ERRORS.get(body[8], "#N/A")
    if set(results.values()) == {_IS_EMPTY}:  # as programs write them that cannot calculate
        survey.uncalculated = list(results)
    return survey


def _string_lengths(bodies: list[bytes]) -> Iterator[int]:
    """Of the shared strings. Where one runs on into the next record, a byte says anew how wide it is."""
    position, characters, trailing = 8, 0, 0
    for body in bodies:
        size = 1
        if characters:
            size, position = 2 if body[0] & _WIDE else 1, 1
        while True:
            taken = min(characters, (len(body) - position) // size)
            skipped = 0 if taken < characters else min(trailing, len(body) - position - taken * size)
            position, characters, trailing = (
                position + taken * size + skipped,
                characters - taken,
                trailing - skipped,
            )
            if characters or trailing or position + 3 > len(body):
                break
            characters, size, trailing, position = _string_header(body, position)
            yield characters
        position = 0


def _string_header(body: bytes, position: int) -> tuple[int, int, int, int]:
    """A string's characters, the bytes of each, the bytes that trail them, and where they start."""
    characters, flags = unpack_from("<HB", body, position)
    position, trailing = position + 3, 0
    if flags & _RICH:
        trailing, position = 4 * unpack_from("<H", body, position)[0], position + 2
    if flags & _PHONETIC:
        trailing, position = trailing + unpack_from("<I", body, position)[0], position + 4
    return characters, 2 if flags & _WIDE else 1, trailing, position


def _code(body: bytes, *, is_unicode: bool) -> str:
    if not is_unicode:
        return body[3:].decode("latin-1")
    return body[5:].decode("utf-16-le" if body[4] & _WIDE else "latin-1", "replace")


def _cell(value: object) -> Cell:
    if isinstance(value, bool):
        return str(value).upper()
    return float(value) if isinstance(value, int | float) else str(value)


def _records(stream: bytes, position: int) -> Iterator[tuple[int, bytes]]:
    """The kind and the body of each record of one part, up to its end or to a chart within it."""
    start = position
    while position + 4 <= len(stream):
        kind, size = unpack_from("<HH", stream, position)
        if kind == _END or (kind == _BEGIN and position > start):
            return
        yield kind, stream[position + 4 : position + 4 + size]
        position += 4 + size
