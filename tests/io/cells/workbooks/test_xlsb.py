"""Binary workbooks, built record by record after [MS-XLSB]."""

from struct import pack
from zipfile import ZipFile

import pytest

from napari_smel import SmelError, read

from helpers import FLUID, OMEGA, close

TYPES = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
HEADINGS = ["omega (rad/s)", "G' (kPa)", "G'' (kPa)"]


def seven_bits(number):
    return bytes([number]) if number < 128 else bytes([number % 128 + 128]) + seven_bits(number // 128)


def record(kind, body=b""):
    return seven_bits(kind) + seven_bits(len(body)) + body


def text(words):
    return pack("<I", len(words)) + words.encode("utf-16-le")


def relationship(kind, target):
    one = f'<Relationship Id="rId1" Type="{TYPES}/{kind}" Target="{target}"/>'
    return f"<Relationships>{one}</Relationships>"


def row(index, cells, start=1):
    """An integer stands for the shared text at that position."""
    records = [
        record(7, pack("<III", column, 0, cell))
        if isinstance(cell, int)
        else record(5, pack("<IId", column, 0, cell))
        for column, cell in enumerate(cells, start)
    ]
    return record(0, pack("<I", index) + bytes(13)) + b"".join(records)


def save(folder, more=b"", texts=HEADINGS):
    values = zip(OMEGA, FLUID.linear.real, FLUID.linear.imag, strict=True)
    rows = row(2, [0, 1, 2]) + b"".join(row(index, cells) for index, cells in enumerate(values, 3))
    sheet = record(148, pack("<4I", 2, 27, 1, 3)) + record(145) + rows + more + record(146)
    tab = record(156, pack("<II", 0, 1) + text("rId1") + text("gel"))
    shared = [record(19, b"\0" + text(words)) for words in texts]
    path = folder / "gel.xlsb"
    with ZipFile(path, "w") as archive:
        archive.writestr("_rels/.rels", relationship("officeDocument", "xl/workbook.bin"))
        archive.writestr("xl/_rels/workbook.bin.rels", relationship("worksheet", "worksheets/sheet1.bin"))
        archive.writestr("xl/workbook.bin", tab + record(144) + record(132))
        archive.writestr("xl/worksheets/sheet1.bin", sheet)
        counts = record(159, pack("<II", len(texts), len(texts)))
        archive.writestr("xl/sharedStrings.bin", counts + b"".join(shared))
    return path


def test_a_sweep_is_read(tmp_path):
    (sweep,) = read(save(tmp_path))
    close(sweep.omega, OMEGA)
    close(sweep.linear, 1000 * FLUID.linear)
    assert sweep.labels == {"sheet": "gel"}


def test_a_cell_in_the_far_corner_is_refused_before_memory_runs_out(tmp_path):
    with pytest.raises(SmelError, match="cells, counting the empty ones between"):
        read(save(tmp_path, row(1_048_575, [1.0], start=16_383)))


def test_a_shared_text_counts_in_each_cell_that_uses_it(tmp_path):
    with pytest.raises(SmelError, match="characters in its cells"):
        read(save(tmp_path, row(40, [3] * 3000), [*HEADINGS, "x" * 30_000]))


def test_a_damaged_sheet_is_refused(tmp_path):
    with pytest.raises(SmelError, match="it is damaged"):
        read(save(tmp_path, record(5, bytes(5))))
