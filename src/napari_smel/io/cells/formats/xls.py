"""The formatted cells of an xls workbook: records ([MS-XLS]) in a compound file ([MS-CFB])."""

from collections.abc import Iterator, Sequence
from itertools import islice
from struct import iter_unpack, unpack_from

from napari_smel.io.cells.formats.codes import BUILT_IN, Display, Formatted, display_for

_BEGIN, _END, _SHEET, _FORMAT, _STYLE = 0x0809, 0x000A, 0x0085, 0x041E, 0x00E0
_ONE_NUMBER, _SEVERAL_NUMBERS = (0x0203, 0x027E, 0x0006), 0x00BD  # NUMBER, RK and FORMULA; MULRK
_CODE_OFFSETS = {"workbook": 5, "book": 3}  # in a FORMAT record, by stream: since Excel 97, and before
_ENTRY_BYTES, _SMALL_SECTOR_BYTES = 128, 64
_SMALL_STREAM = 4096  # bytes; a shorter stream is kept in small sectors
_HEADER_SECTORS = slice(76, 512)  # the first sectors of the allocation table are listed here


def formatted_in_xls(data: bytes) -> Iterator[Formatted]:
    """The sheets are only gone through if the workbook has a format that matters."""
    name, stream = _workbook_stream(data)
    codes, displays, starts = dict(BUILT_IN), [], []
    for kind, body in _records(stream, 0):
        if kind == _FORMAT:
            codes[unpack_from("<H", body)[0]] = (
                body[_CODE_OFFSETS[name] :].replace(b"\0", b"").decode("latin-1")
            )
        elif kind == _STYLE:
            displays.append(display_for(codes.get(unpack_from("<H", body, 2)[0], "")))
        elif kind == _SHEET:
            starts.append(unpack_from("<I", body)[0])
    if styles := {index: display for index, display in enumerate(displays) if display}:
        for sheet, start in enumerate(starts):
            yield from _in_sheet(_records(stream, start), sheet, styles)


def _in_sheet(
    records: Iterator[tuple[int, bytes]], sheet: int, styles: dict[int, Display]
) -> Iterator[Formatted]:
    for kind, body in records:
        if kind in _ONE_NUMBER:
            used = [unpack_from("<H", body, 4)[0]]
        elif kind == _SEVERAL_NUMBERS:
            used = [style for style, _ in iter_unpack("<HI", body[4:-2])]
        else:
            continue
        row, first = unpack_from("<HH", body)
        for column, style in enumerate(used, start=first):
            if style in styles:
                yield Formatted(sheet, row, column, styles[style])


def _records(stream: bytes, position: int) -> Iterator[tuple[int, bytes]]:
    """The kind and the body of each record of one part, up to its end or to a chart within it."""
    start = position
    while position + 4 <= len(stream):
        kind, size = unpack_from("<HH", stream, position)
        if kind == _END or (kind == _BEGIN and position > start):
            return
        yield kind, stream[position + 4 : position + 4 + size]
        position += 4 + size


def _workbook_stream(data: bytes) -> tuple[str, bytes]:
    """The name and the bytes of the stream that holds the cells."""
    sectors = _cut(data, 2 ** unpack_from("<H", data, 30)[0])[1:]
    directory_start, _, _, small_table_start = unpack_from("<4I", data, 48)
    table = _allocation_table(data, sectors)
    entries = _cut(_chain(sectors, table, directory_start), _ENTRY_BYTES)
    places = {_name_of(entry): unpack_from("<II", entry, 116) for entry in reversed(entries)}
    name = next(name for name in _CODE_OFFSETS if name in places)
    start, size = places[name]
    if size < _SMALL_STREAM:
        small = _chain(sectors, table, unpack_from("<I", entries[0], 116)[0])
        table = _integers(_chain(sectors, table, small_table_start))
        sectors = _cut(small, _SMALL_SECTOR_BYTES)
    return name, _chain(sectors, table, start)[:size]


def _allocation_table(data: bytes, sectors: list[bytes]) -> list[int]:
    """For each sector, the one that follows it."""
    listed = _integers(data[_HEADER_SECTORS])
    more, count = unpack_from("<II", data, 68)
    needed = len(sectors) // (len(sectors[0]) // 4) + 1
    for _ in range(min(count, needed)):
        if more < len(sectors):
            *further, more = _integers(sectors[more])
            listed += further
    return _integers(b"".join(sectors[i] for i in islice(listed, needed) if i < len(sectors)))


def _chain(sectors: Sequence[bytes], table: list[int], sector: int) -> bytes:
    """The sectors that follow each other from this one. A chain that loops ends at the size of the file."""
    parts: list[bytes] = []
    while sector < min(len(sectors), len(table)) and len(parts) < len(sectors):
        parts.append(sectors[sector])
        sector = table[sector]
    return b"".join(parts)


def _name_of(entry: bytes) -> str:
    return entry[:64].decode("utf-16-le", "replace").partition("\0")[0].lower()


def _cut(data: bytes, size: int) -> list[bytes]:
    return [data[start : start + size].ljust(size, b"\0") for start in range(0, len(data), size)]


def _integers(data: bytes) -> list[int]:
    return [number for (number,) in iter_unpack("<I", data)]
