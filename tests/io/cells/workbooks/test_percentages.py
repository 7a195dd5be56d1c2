"""A percentage states its own unit, as text or by the format of its cell."""

import numpy as np
import openpyxl
import pytest
import xlwt
from odf import opendocument, table, text

from napari_smel import read
from napari_smel.io.cells.workbooks.number_formats import parse_format
from napari_smel.io.read_file import read_contents

from helpers import FLUID, HEADER, OMEGA, close, lines, said

STRAINS = [0.01234, 0.05, 0.05, 1.5]
NAMES = ["omega", "strain amplitude{}", "G1'", "G1''", "G3'", "G3''"]
UNITS = [" (%)", " (1)", ""]


def save_xlsx(path, names):
    book = openpyxl.Workbook()
    sheet = book.create_sheet("runs")
    for i, row in enumerate([names, *([2, strain, 600, 400, 3, 4] for strain in STRAINS)]):
        for j, value in enumerate(row):
            sheet.cell(i + 3, j + 2, value).number_format = "0.0%" if j == 1 else "0.00"
    book.save(path)


def save_xls(path, names):
    book = xlwt.Workbook()
    book.add_sheet("empty")
    sheet = book.add_sheet("runs")
    for i, row in enumerate([names, *([2, strain, 600, 400, 3, 4] for strain in STRAINS)]):
        for j, value in enumerate(row):
            sheet.write(i + 2, j + 1, value, xlwt.easyxf(num_format_str="0.0%" if j == 1 else "0.00"))
    book.save(path)


def save_ods(path, names):
    book = opendocument.OpenDocumentSpreadsheet()
    book.spreadsheet.addElement(table.Table(name="empty"))
    book.spreadsheet.addElement(sheet := table.Table(name="runs"))
    sheet.addElement(line := table.TableRow())
    line.addElement(table.TableCell(numbercolumnsrepeated=2))
    for name in names:
        line.addElement(cell := table.TableCell(valuetype="string"))
        cell.addElement(text.P(text=name))
    for strain in dict.fromkeys(STRAINS):
        sheet.addElement(line := table.TableRow(numberrowsrepeated=STRAINS.count(strain)))
        line.addElement(table.TableCell(numbercolumnsrepeated=2))
        for j, value in enumerate([2, strain, 600, 400, 3, 4]):
            line.addElement(table.TableCell(valuetype="percentage" if j == 1 else "float", value=value))
    book.save(path)


def amplitudes(path):
    return [run.amplitude for run in read_contents(path).runs[""]]


@pytest.mark.parametrize("unit", UNITS)
@pytest.mark.parametrize(("suffix", "save"), [("xlsx", save_xlsx), ("xls", save_xls), ("ods", save_ods)])
def test_formatted_cells(tmp_path, suffix, save, unit):
    save(path := tmp_path / f"runs.{suffix}", [name.format(unit) for name in NAMES])
    close(sorted(amplitudes(path)), STRAINS)


@pytest.mark.parametrize("unit", UNITS)
@pytest.mark.parametrize(
    ("sep", "cells"), [(",", ["1.234%", "5%", "5.0 %", "150%"]), (";", ["1,234 %", "5%", "5,0%", "150%"])]
)
def test_text_cells(write, unit, sep, cells):
    path = write(sep.join(NAMES).format(unit), *lines(2, cells, 600, 400, 3, 4, sep=sep))
    close(sorted(amplitudes(path)), STRAINS)


def test_plain_numbers_among_percentages_take_the_unit_of_the_heading(write):
    path = write(",".join(NAMES).format(" (%)"), *lines(2, ["5%", "10"], 600, 400, 3, 4))
    close(amplitudes(path), [0.05, 0.1])
    assert "plain numbers in line 3" in " ".join(read_contents(path).run_notes)


def test_a_modulus_is_no_percentage(write):
    (sweep,) = read(write(HEADER, *lines(OMEGA, FLUID.g33), "20,5%,1"))
    np.testing.assert_array_equal(sweep.omega, OMEGA)
    assert "cannot be a percentage" in said(sweep)


@pytest.mark.parametrize(
    ("code", "shown"),
    [
        ("0.00%", "50%"),
        ("[Red]0%;-0%", "50%"),
        ('0.0" %"', "0.5%"),
        ("0\\%", "0.5%"),
        ('0" wt%"', 0.5),
        ("0_%", 0.5),
    ],
)
def test_format_codes(code, shown):
    assert parse_format(code).shown(0.5) == shown
