"""The layouts of instruments' exports and of workbooks, imitated with synthetic numbers."""

import zipfile

import numpy as np
import openpyxl
import pytest
import xlwt
from odf import opendocument, table, text

from napari_smel import SmelError, read

from helpers import FLUID, OMEGA, close, lines, said

G, HERTZ, POINT = FLUID.linear, OMEGA / (2 * np.pi), np.arange(1, 26)


def save_workbook(path, sheets):
    if path.suffix == ".xlsx":
        book = openpyxl.Workbook()
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
    elif path.suffix == ".xls":
        book = xlwt.Workbook()
        for name, rows in sheets.items():
            sheet = book.add_sheet(name)
            for i, row in enumerate(rows):
                for j, cell in enumerate(row):
                    sheet.write(i, j, cell)
    else:
        book = opendocument.OpenDocumentSpreadsheet()
        for name, rows in sheets.items():
            book.spreadsheet.addElement(sheet := table.Table(name=name))
            for row in rows:
                sheet.addElement(line := table.TableRow())
                for cell in row:
                    kind = (
                        {"valuetype": "string"}
                        if isinstance(cell, str)
                        else {"valuetype": "float", "value": cell}
                    )
                    line.addElement(element := table.TableCell(**kind))
                    element.addElement(text.P(text=str(cell)))
    book.save(str(path))
    return path


def test_trios_text(write):
    head = ["Filename\tdemo", "[File Parameters]", "Gap\t1000.00 µm", "[step]", "Frequency sweep - 1"]
    names = ["Storage modulus\tLoss modulus\tTan(delta)\tAngular frequency\tRaw phase", "Pa\tPa\t\trad/s\t°"]
    (sweep,) = read(
        write(*head, *names, *lines(G, 1, OMEGA, 5, sep="\t")[::-1], name="t.txt", encoding="cp1252")
    )
    close(sweep.linear, G)
    assert sweep.notes == ("The file is not Unicode, and is read as Windows-1252.",)


def test_trios_lims(write):
    text = []
    for degrees in (150, 140):
        text += ["[Step]", f"Step name\tSweep ({degrees} °C)", "Number of points\t25"]
        text += [
            "Variables\tAngular frequency\tPhase angle\tFrequency\t"
            "Complex modulus\tStorage modulus\tLoss modulus"
        ]
        text += [
            "Units\trad/s\t°\tHz\tMPa\tMPa\tMPa",
            *lines("Data point", OMEGA, 9, HERTZ, 9, G * degrees / 1e6, sep="\t"),
        ]
    hot, cold = read(write(*text))
    assert (hot.name, cold.name, cold.notes) == ("Sweep (150 °C)", "Sweep (140 °C)", ())
    close(cold.linear, 140 * G)


def test_rheocompass(write):
    head = ["Project:\tdemo", "", "Result:\tFrequency sweep 1", "", "Interval and data points:\t1\t25"]
    names = [
        "Interval data:\tPoint No.\tFrequency\tStorage Modulus\tLoss Modulus\tStatus",
        "\t" * 5,
        "\t\t[Hz]\t[Pa]\t[Pa]\t",
    ]
    (sweep,) = read(
        write(*head, *names, *lines("", POINT, HERTZ, G, "ME-,taD", sep="\t"), encoding="utf-16", end="\r\n")
    )
    close(sweep.omega, OMEGA)
    assert sweep.notes == ()


def test_kinexus(write):
    names = "Action Name;Complex shear strain(%);Frequency(Hz);Shear modulus (elastic component)(Pa);"
    rows = [
        *lines("Pre Shear", POINT, POINT, "", "", sep=";"),
        *lines("Frequency Table", 1, HERTZ, G, sep=";"),
        *lines("Amplitude Table", OMEGA, 1, G, sep=";"),
    ]
    (sweep,) = read(
        write(names + "Shear modulus (viscous component)(Pa)", *(row.replace(".", ",") for row in rows))
    )
    close(sweep.linear, G)
    assert "“Amplitude Table” (from line 52) is an amplitude sweep" in said(sweep)


def test_rheowin(tmp_path):
    rows = [["SegIndex", "t in s", "G' in Pa", 'G" in Pa', "f in Hz", "ω in rad/s", "τ in Pa", "ɣ in %"]]
    rows += [[f"1|{i}", i, None, None, None, None, 0, 0] for i in range(9)]
    rows += [
        [f"2|{i}", i, g.real, g.imag, w / 2 / np.pi, w, 5, 1]
        for i, (w, g) in enumerate(zip(OMEGA, G, strict=True))
    ]
    (sweep,) = read(save_workbook(tmp_path / "r.xlsx", {"run": rows}))
    close(sweep.linear, G)
    assert "“segment 1” (from sheet “run”, row 2) has no moduli" in said(sweep)


@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])
def test_a_sweep_on_each_sheet(tmp_path, suffix):
    head = [
        [],
        ["Frequency - 1"],
        ["Angular frequency", "Storage modulus", "Loss modulus"],
        ["rad/s", "Pa", "Pa"],
    ]
    sheets = {"Details": [["Operator", "nobody"]]}
    sheets |= {name: head + np.c_[OMEGA, k * G.real, k * G.imag].tolist() for name, k in (("A", 1), ("B", 2))}
    sheets["B"].append([20.0, "#DIV/0!", 1.0])
    first, second = read(save_workbook(tmp_path / f"book{suffix}", sheets))
    assert (first.name, second.name, first.notes) == ("A", "B", ())
    close(second.linear, 2 * G)
    assert "sheet “B”, row 30" in said(second)


def test_workbooks_past_the_limits_or_damaged(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(tmp_path / "sparse.xlsx")
    repeats = '<table:table-row table:number-rows-repeated="999999">'
    repeats += '<table:table-cell table:number-columns-repeated="999"'
    for name, content in (
        ("repeats.ods", f'<table:table>{repeats} office:value-type="float" office:value="1"/>'),
        ("packed.xlsx", " " * 100_000_001),
    ):
        with zipfile.ZipFile(tmp_path / name, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr("content.xml", content)
    (tmp_path / "cut.xlsx").write_bytes((tmp_path / "sparse.xlsx").read_bytes()[:900])
    expected = {
        "sparse.xlsx": "no rows of numbers",
        "repeats.ods": "cells",
        "packed.xlsx": "unpacked",
        "cut.xlsx": "damaged",
    }
    for name, words in expected.items():
        with pytest.raises(SmelError, match=words):
            read(tmp_path / name)
