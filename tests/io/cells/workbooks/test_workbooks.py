"""A workbook reads as its sheets would if they were saved as CSV."""

import zipfile
from datetime import date

import numpy as np
import openpyxl
import pytest
import xlwt
from odf import office, opendocument, style, table, text
from python_calamine import CalamineWorkbook

from napari_smel import SmelError, read
from napari_smel.io.cells.workbooks.number_formats import parse_format
from napari_smel.io.cells.workbooks.workbook import split_workbook

from helpers import close, said

OMEGA = np.logspace(-1, 1, 9)
MODULUS = 1000j * OMEGA / (1 + 1j * OMEGA)
NAMES = ["omega (rad/s)", "G' (Pa)", "G'' (Pa)"]
NUMBERS = np.c_[OMEGA, MODULUS.real, MODULUS.imag].tolist()
TABLE = [NAMES, *NUMBERS]
ERROR, FORMULA = "#DIV/0!", "=1+1"


def save_xlsx(path, sheets, hidden, code):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name == hidden else "visible"
        for i, j, value in places(rows):
            sheet.cell(i + 1, j + 1, value).number_format = code if j else "General"
    book.save(path)


def save_xls(path, sheets, hidden, code):
    book, look = xlwt.Workbook(), xlwt.easyxf(num_format_str=code)
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        sheet.visibility = int(name == hidden)
        for i, j, value in places(rows):
            if value == ERROR:
                sheet.row(i).set_cell_error(j, ERROR)
            else:
                sheet.write(i, j, xlwt.Formula("1+1") if value == FORMULA else value, *([look] if j else []))
    book.save(path)


def save_ods(path, sheets, hidden, code):
    book = opendocument.OpenDocumentSpreadsheet()
    book.automaticstyles.addElement(unseen := style.Style(name="unseen", family="table"))
    unseen.addElement(style.TableProperties(display="false"))
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := table.Table(name=name))
        if name == hidden:
            sheet.setAttribute("stylename", unseen)
        for row in rows:
            sheet.addElement(line := table.TableRow())
            for value in row:
                line.addElement(ods_cell(value))
    book.save(path)


def ods_cell(value):
    if value == FORMULA:
        return table.TableCell(formula="of:=1+1")
    if not isinstance(value, str):
        return table.TableCell() if value is None else table.TableCell(valuetype="float", value=value)
    cell = table.TableCell(valuetype="string")
    cell.addElement(comment := office.Annotation())
    comment.addElement(text.P(text="a comment"))
    cell.addElement(text.P(text=value))
    return cell


def save_xml(path, sheets, hidden, code):
    def cell(value):
        if value in (None, FORMULA):
            return '<Cell ss:Formula="=1+1"/>' if value else "<Cell/>"
        return (
            f'<Cell><Data ss:Type="{"String" if isinstance(value, str) else "Number"}">{value}</Data></Cell>'
        )

    body = ""
    for name, rows in sheets.items():
        lines = "".join(f"<Row>{''.join(map(cell, row))}</Row>" for row in rows)
        options = "<Visible>SheetHidden</Visible>" if name == hidden else ""
        body += f'<Worksheet ss:Name="{name}"><Table>{lines}</Table>{options}</Worksheet>'
    path.write_text(f'<?xml version="1.0" encoding="UTF-16"?>\n<Workbook>{body}</Workbook>', "utf-16")


def places(rows):
    return [(i, j, value) for i, row in enumerate(rows) for j, value in enumerate(row) if value is not None]


SAVERS = {"xlsx": save_xlsx, "xls": save_xls, "ods": save_ods, "xml.xls": save_xml}
every_kind = pytest.mark.parametrize("kind", SAVERS)


@pytest.fixture
def save(tmp_path):
    def save(kind, rows, *, hidden="", code="General", **more):
        SAVERS[kind](path := tmp_path / f"book.{kind}", {"gel": rows, **more}, hidden, code)
        return path

    return save


def the_sweep(path, factor=1, **options):
    (sweep,) = read(path, **options)
    close(sweep.omega, OMEGA)
    close(sweep.linear, factor * MODULUS)
    return sweep


@pytest.mark.parametrize("kind", ["xlsx", "xls"])
def test_the_cells_are_those_that_calamine_reads(save, kind):
    path = save(kind, [[], [None, "ω & <G′>", -1e-30], [None, 7, None, "x" * 9000], *TABLE])
    expected = CalamineWorkbook.from_path(path).get_sheet_by_name("gel").to_python(skip_empty_area=False)
    (sheet,) = split_workbook(path.read_bytes()).sheets
    assert sheet.rows == list(enumerate(expected, start=1))[1:]


@every_kind
def test_columns_count_from_a(save, kind):
    the_sweep(save(kind, [[], [], *([None, *row] for row in NUMBERS)]), columns="-,omega,G',G''")


@every_kind
def test_a_row_of_errors_is_noted(save, kind):
    assert "row 5" in said(the_sweep(save(kind, [*TABLE[:4], [ERROR] * 3, *TABLE[4:]])))


@every_kind
def test_a_hidden_sheet_is_noted_if_it_has_a_table(save, kind):
    assert "“gel” is hidden" in said(the_sweep(save(kind, TABLE, hidden="gel", more=[["text"]])))
    assert "hidden" not in said(the_sweep(save(kind, TABLE, hidden="more", more=[["text"]])))


@every_kind
def test_formulas_without_values_are_refused_by_name(save, kind):
    path = save(kind, [NAMES, *([omega, FORMULA, FORMULA] for omega in OMEGA.tolist())])
    with pytest.raises(SmelError, match=r"no stored values, from sheet “gel”, B2 on.*recalculate"):
        read(path)


def edited(path, member, old, new):
    with zipfile.ZipFile(path) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    assert old in parts[member]
    with zipfile.ZipFile(path, "w") as book:
        for name, data in parts.items():
            book.writestr(name, data.replace(old, new) if name == member else data)
    return path


def test_zeros_that_stand_in_for_the_values_of_formulas(save):
    path = save("xlsx", [NAMES, *([omega, storage, FORMULA] for omega, storage, _ in NUMBERS)])
    with zipfile.ZipFile(path) as book:
        empty = b"<v></v>" if b"<v></v>" in book.read("xl/worksheets/sheet2.xml") else b"<v />"
    with pytest.raises(SmelError, match="no stored values"):
        read(edited(path, "xl/worksheets/sheet2.xml", empty, b"<v>0</v>"))


def test_a_damaged_sheet_is_passed_over(save):
    path = edited(save("xlsx", TABLE, more=TABLE), "xl/worksheets/sheet3.xml", b"</sheetData>", b"<")
    assert "“more” is passed over: it is damaged" in said(the_sweep(path))


def test_a_sheet_that_is_too_wide_is_passed_over(save):
    assert "1,000 columns" in said(the_sweep(save("xlsx", TABLE, more=[[1] * 1100])))


@pytest.mark.parametrize(("place", "note"), [("XFD1048576", "XFD1048576"), ("A1048576", ""), ("ZZ90000", "")])
def test_cells_far_away_do_no_harm(save, place, note):
    book = openpyxl.load_workbook(path := save("xlsx", TABLE))
    book["gel"][place] = "x"
    book["gel"]["XFC1000000"].number_format = "0%"
    book.save(path)
    assert note in said(the_sweep(path))


def test_merged_headings(save):
    rows = [["A", None, None, "B"], NAMES * 2, *(row * 2 for row in NUMBERS)]
    book = openpyxl.load_workbook(path := save("xlsx", rows))
    book["gel"].merge_cells("A1:C1")
    book["gel"].merge_cells("D1:F1")
    book.save(path)
    assert [sweep.name[-1] for sweep in read(path)] == ["A", "B"]


@pytest.mark.parametrize("kind", ["xlsx", "xls"])
@pytest.mark.parametrize(
    ("unit", "code", "factor"),
    [
        ("", '0.0" kPa"', 1000),
        (" (kPa)", '0.0" kPa"', 1000),
        (" (kPa)", "#,##0.0,", 1),
        ("", '0.0," kPa"', 1),
        (" (Pa)", '0.0," kPa"', 1),
        (" (Pa)", '0.0,"k"', 1),
        (" (Pa)", "#,##0.00;[Red]0.00E+00", 1),
        ("", '[>=1000]0.0," kPa";0" Pa"', 1),
    ],
)
def test_units_and_thousands_in_a_format(save, kind, unit, code, factor):
    the_sweep(save(kind, [[NAMES[0], f"G'{unit}", f"G''{unit}"], *NUMBERS], code=code), factor)


def test_a_unit_in_a_format_that_contradicts_the_heading_is_not_guessed(save):
    with pytest.raises(SmelError):
        read(save("xlsx", TABLE, code='0.0" kPa"'))


def test_a_date_is_no_modulus(save):
    book = openpyxl.load_workbook(path := save("xlsx", TABLE))
    book["gel"].append([20, date(2024, 5, 1), 3])
    book.save(path)
    assert "row 11" in said(the_sweep(path))


@pytest.mark.parametrize(
    ("code", "value", "shown"),
    [
        ("d-mmm", 45413, "2024-05-01"),
        ("[h]:mm", 0.5, "12:00:00"),
        ("mm:ss.0", 0.25, "06:00:00"),
        ("General", 2, 2),
    ],
)
def test_dates_and_times(code, value, shown):
    assert parse_format(code).shown(value) == shown


def test_html_saved_as_xls(tmp_path):
    rows = "".join("<tr>" + "".join(f"<td>{value}" for value in row) for row in NUMBERS)
    head = "<tr><th rowspan=2>&omega; (rad/s)<th>G&prime;<th>G&Prime;<tr><td>kPa</td><td><b>kPa</b></td></tr>"
    (path := tmp_path / "page.xls").write_text(
        f"<html><style>td {{}}</style><table>{head}{rows}</table></html>"
    )
    the_sweep(path, 1000)


@pytest.mark.parametrize(
    ("content", "words"),
    [("<!DOCTYPE html><p>Sign in</p>", "web page .* save it as xlsx"), ("<Workbook><Row>", "damaged XML")],
)
def test_markup_without_a_table(tmp_path, content, words):
    (path := tmp_path / "page.xls").write_text(content)
    with pytest.raises(SmelError, match=words):
        read(path)


@pytest.mark.parametrize(
    "cell",
    [
        '<td sdval="{0!r}" sdnum="1033;0;0.00">{0:.2f}</td>',
        '<td x:num="{0!r}">{0:.2f}</td>',
        '<td sdval="{1!r}" sdnum="1033;0;0.00,">{0:.2f}</td>',
    ],
)
def test_html_keeps_the_digits_that_it_does_not_show(tmp_path, cell):
    rows = ["".join(f"<td>{name}</td>" for name in NAMES)]
    for omega, *parts in (np.array(NUMBERS) * [1, 1e-4, 1e-4]).tolist():
        rows.append(f"<td>{omega!r}</td>" + "".join(cell.format(part, 1000 * part) for part in parts))
    (path := tmp_path / "page.xls").write_text(
        f"<html><table><tr>{'</tr><tr>'.join(rows)}</tr></table></html>"
    )
    close(read(path)[0].linear, 1e-4 * MODULUS)


def test_a_text_box_is_no_part_of_its_cell(save):
    name = b"<text:p>G' (Pa)</text:p>"
    box = b"<table:shape><text:p>repeat <text:span>it</text:span></text:p></table:shape>"
    assert the_sweep(edited(save("ods", TABLE), "content.xml", name, name + box)).notes == ()
