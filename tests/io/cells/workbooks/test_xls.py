"""What an xls file can hold that xlwt does not write by default."""

from datetime import date
from struct import pack

import pytest
import xlwt

from napari_smel import SmelError
from napari_smel.io.cells.workbooks.workbook import split_workbook

END = 0xFFFFFFFE  # of a chain of sectors


def record(kind, body=b""):
    return pack("<HH", kind, len(body)) + body


def entry(name, kind, child, start, size):
    written = f"{name}\0".encode("utf-16-le")
    head = written.ljust(64, b"\0") + pack("<HBB3i", len(written), kind, 1, -1, -1, child)
    return head.ljust(116, b"\0") + pack("<IQ", start, size)


def small_workbook(last_sector=END):
    """A stream in small sectors, whose one record of cells holds 7 in C5 and 200% in D5."""
    styles = b"".join(record(0xE0, pack("<HH16x", 0, code)) for code in (0, 9))
    tab = record(0x85, pack("<IHBB", 128, 0, 1, 0) + b"s")
    stream = (record(0x809, pack("<HH12x", 0x600, 5)) + styles + tab + record(0x0A)).ljust(128, b"\0")
    numbers = record(0xBD, pack("<HHHIHIH", 4, 2, 0, 7 << 2 | 2, 1, 2 << 2 | 2, 3))
    stream += record(0x809, pack("<HH12x", 0x600, 16)) + numbers + record(0x0A)
    header = bytes.fromhex("d0cf11e0a1b11ae1") + pack("<16x5H10x", 62, 3, 0xFFFE, 9, 6)
    header += pack("<9I", 1, 1, 0, 4096, 2, 1, END, 0, 0)
    directory = entry("Root Entry", 5, 1, 3, 192) + entry("Workbook", 2, -1, 0, len(stream)) + bytes(256)
    sectors = [header, pack("<4I", END, END, END, END), directory, pack("<3I", 1, 2, last_sector), stream]
    return b"".join(sector.ljust(512, b"\xff") for sector in sectors)


def cells(book, tmp_path):
    book.save(path := tmp_path / "book.xls")
    found = split_workbook(path.read_bytes())
    return [row.cells for row in found.sheets[0].rows], found.warnings


def test_a_small_workbook_with_several_numbers_in_a_record():
    (sheet,) = split_workbook(small_workbook()).sheets
    assert sheet.rows == [(5, ["", "", 7, "200%"])]


def test_sectors_in_a_loop_are_refused():
    with pytest.raises(SmelError, match="damaged"):
        split_workbook(small_workbook(last_sector=0))


def test_the_warnings_of_xlrd_are_not_printed(capfd):
    assert split_workbook(small_workbook() + b"odd size").sheets
    assert capfd.readouterr() == ("", "")


def test_an_empty_text_is_no_formula(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("s")
    sheet.row(0).set_cell_text(0, "")
    sheet.write(0, 1, True)
    assert cells(book, tmp_path) == ([["", "TRUE"]], [])


def test_dates_that_count_from_1904(tmp_path):
    book = xlwt.Workbook()
    book.dates_1904 = True
    book.add_sheet("s").write(0, 0, date(2024, 5, 1), xlwt.easyxf(num_format_str="yyyy-mm-dd"))
    assert cells(book, tmp_path) == ([["2024-05-01"]], [])
