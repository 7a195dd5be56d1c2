"""Each limit that the manual states, by its number and its words."""

import zipfile

import numpy as np
import openpyxl
import pytest
import xlwt
from openpyxl.xml.constants import REL_NS, SHEET_MAIN_NS

from napari_smel import SmelError, Sweep, evidence_test, extract, read, smel_test, validate

from helpers import FLUID, HEADER, OMEGA, ROWS, lines


def refused(path, words):
    with pytest.raises(SmelError, match=f"{path.name}.*limit of {words}"):
        read(path)


def test_the_size_of_a_file(tmp_path):
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(64_000_001)
    refused(tmp_path / "large.csv", "(64,000,000 bytes|64 MB)")


def test_the_size_of_an_unpacked_workbook(tmp_path):
    path = tmp_path / "large.xlsx"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        for n in range(101):
            book.writestr(f"{n}.xml", bytes(1_000_000))
    refused(path, "(100,000,000 unpacked bytes|100 MB)")


def test_the_cells_of_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in range(1, 4_002):
        book.active.cell(row, 1_000, 1)
    book.save(tmp_path / "wide.xlsx")
    refused(tmp_path / "wide.xlsx", "4,000,000 cells")


def test_the_columns_of_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append([1] * 1_020)
    book.save(tmp_path / "wide.xlsx")
    refused(tmp_path / "wide.xlsx", "1,000 columns")


def test_a_long_text_that_an_xls_repeats(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("s")
    for row, text in enumerate(["short", "ω" * 9_000, "y" * 9_000, *["x" * 32_000] * 2_001]):
        sheet.write(row, 0, text)
    book.save(tmp_path / "long.xls")
    refused(tmp_path / "long.xls", "64,000,000 characters")


def save_parts(path, rows, strings=""):
    """Write an xlsx file with one sheet, from the XML of its rows and of its shared strings."""
    main = f'xmlns="{SHEET_MAIN_NS}" xmlns:r="{REL_NS}"'
    link = f'<Relationship Id="r" Type="{REL_NS}/worksheet" Target="worksheets/s.xml"/>'
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        book.writestr("xl/workbook.xml", f'<workbook {main}><sheet name="s" r:id="r"/></workbook>')
        book.writestr("xl/_rels/workbook.xml.rels", f"<Relationships>{link}</Relationships>")
        book.writestr("xl/sharedStrings.xml", f"<sst {main}>{strings}</sst>")
        book.writestr("xl/worksheets/s.xml", f"<worksheet {main}><sheetData>{rows}</sheetData></worksheet>")
    return path


def test_a_long_text_that_an_xlsx_repeats(tmp_path):
    rows = '<row><c t="s"><v>0</v></c></row>' * 2_001
    path = save_parts(tmp_path / "long.xlsx", rows, f"<si><t>{'x' * 32_000}</t></si>")
    refused(path, "64,000,000 characters")


def test_the_cells_of_an_xlsx_are_counted_before_they_are_parsed(tmp_path):
    """Parsing would stop at the first row, and call the sheet damaged."""
    rows = '<row r="?"/>' + f"<row>{'<c><v>1</v></c>' * 1_000}</row>" * 4_001
    refused(save_parts(tmp_path / "many.xlsx", rows), "4,000,000 cells")


@pytest.mark.parametrize(
    ("line", "count", "words"),
    [
        pytest.param("1," * 999 + "1", 4_005, "4,000,000 cells", id="cells"),
        pytest.param("1 " * 999 + "1", 4_001, "4,000,000 cells", id="cells between spaces"),
        pytest.param("1," * 1_000 + "1", 6, "1,000 columns", id="columns"),
        pytest.param("1,2,3", 1_100_001, "1,100,000 lines", id="lines"),
        pytest.param("a,2,3", 250_001, "250,000 lines", id="lines with words"),
        pytest.param("1,2,3", 100_001, "100,000 rows of moduli", id="rows"),
    ],
)
def test_the_lines_and_cells_of_a_text_file(write, line, count, words):
    refused(write(*[line] * count), words)


def test_1000_columns_are_read(write):
    header = HEADER + "".join(f",x{n}" for n in range(997))
    assert read(write(header, *(row + ",0" * 997 for row in ROWS)))[0].omega.size == 25


def test_the_length_of_a_line(write):
    assert read(write("x" * 99_999, HEADER, *ROWS))[0].omega.size == 25
    with pytest.raises(SmelError, match="100,000 characters"):
        read(write("x" * 100_001, HEADER, *ROWS))


def test_the_tables_of_a_file(write):
    refused(
        write(*(line for n in range(2_001) for line in (f"Gel {n}", HEADER, *ROWS[:2], ""))), "2,000 tables"
    )


def test_the_sweeps_of_a_file(write):
    refused(
        write(f"sample,{HEADER}", *(f"s{n},{row}" for n in range(2_001) for row in ROWS[:5])), "2,000 sweeps"
    )


def test_the_points_of_a_sweep(write):
    omega = np.geomspace(0.1, 10, 10_001)
    rows = lines(omega, omega * (1 + 1j))
    assert read(write(HEADER, *rows[1:]))[0].omega.size == 10_000
    refused(write(HEADER, *rows), "10,000 points")
    with pytest.raises(SmelError, match=r"10,001 points.* 10,000"):
        Sweep(omega, g33=omega * 1j)


def test_the_runs_of_an_extraction(write):
    rows = lines(np.repeat([1, 2, 3], 6_667), np.tile(np.linspace(0.1, 1, 6_667), 3), 1 + 1j, 0.1j)
    with pytest.raises(SmelError, match="limit of 20,000 runs"):
        extract(write("omega,gamma0,G1',G1'',G3',G3''", *rows))


def test_the_decades_of_a_sweep():
    assert Sweep([1e-12, 1e12], g33=[1j, 1j]).omega.size == 2
    with pytest.raises(SmelError, match=r"limit of \d+ decades"):
        smel_test(np.logspace(-30, 30, 25), FLUID.g33)


@pytest.mark.parametrize(
    ("omega", "per_decade", "words"),
    [
        (np.logspace(0, 21, 25), 87, "2,001 modes on 25 points"),
        (np.logspace(0, 2, 5_001), 200, "800 modes on 5,001 points"),
    ],
)
def test_smels_modes(omega, per_decade, words):
    with pytest.raises(SmelError, match=f"{words}.* 2,000 modes and 4,000,000 points × modes"):
        smel_test(omega, omega * 1j, modes_per_decade=per_decade)


@pytest.mark.parametrize("test", [smel_test, evidence_test])
def test_a_test_needs_5_different_frequencies(test):
    test(OMEGA[::6], FLUID.g33[::6])
    with pytest.raises(SmelError, match=r"4 different frequencies.* at least 5"):
        test(np.repeat(OMEGA[:4], 2), np.repeat(FLUID.g33[:4], 2))


@pytest.mark.parametrize("size", [1e61, 1e-61, np.inf])
def test_a_modulus_or_frequency_that_no_instrument_gives(size):
    with pytest.raises(SmelError, match=r"point 2 is .* no modulus in Pa is"):
        Sweep([1, 2], g33=[1j, complex(0, size)])
    with pytest.raises(SmelError, match="frequency of point 1"):
        Sweep([size], g33=[1j])


@pytest.mark.parametrize(
    ("option", "allowed", "refused", "words"),
    [
        ("modes_per_decade", [1, 200], [0, 201, 2.5], "whole number from 1 to 200"),
        ("threshold", [0, 1], [-0.01, 1.01, np.nan], "from 0 to 1"),
        ("tolerance", [0.001, 1], [0, 1.01, np.nan], "Give a fraction"),
    ],
)
def test_the_bounds_of_the_settings(option, allowed, refused, words):
    sweep = Sweep(OMEGA, linear=FLUID.linear)
    for value in allowed:
        assert validate(sweep, **{option: value}).to_dict()["settings"][option] == value
    for value in refused:
        with pytest.raises(SmelError, match=words):
            validate(sweep, **{option: value})


def test_the_lines_of_text_among_the_numbers(write):
    remarks = [f"remark {n}" for n in range(20_001)]
    assert read(write(*remarks, HEADER, *ROWS))[0].omega.size == 25
    refused(write(*(f"{remark}\n{ROWS[0]}" for remark in remarks)), "20,000 different lines of text")
