"""The compound file ([MS-CFB]) in which an xls workbook is kept."""

from collections.abc import Sequence
from itertools import islice
from struct import iter_unpack, unpack_from

EXCEL_97, EXCEL_95 = "workbook", "book"  # the names of the stream
_ENTRY_BYTES, _SMALL_SECTOR_BYTES = 128, 64
_SMALL_STREAM = 4096  # bytes; a shorter stream is kept in small sectors
_HEADER_SECTORS = slice(76, 512)  # the first sectors of the allocation table are listed here


def workbook_stream(data: bytes) -> tuple[str, bytes]:
    """The name and the bytes of the stream that holds the cells."""
    sectors = _cut(data, 2 ** unpack_from("<H", data, 30)[0])[1:]
    directory_start, _, _, small_table_start = unpack_from("<4I", data, 48)
    table = _allocation_table(data, sectors)
    entries = _cut(_chain(sectors, table, directory_start), _ENTRY_BYTES)
    places = {_name_of(entry): unpack_from("<II", entry, 116) for entry in reversed(entries)}
    name = next(name for name in (EXCEL_97, EXCEL_95) if name in places)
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
