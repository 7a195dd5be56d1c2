"""The forms in which programs other than openpyxl write an xlsx file."""

import subprocess
import sys
from io import BytesIO
from zipfile import ZipFile

import pytest
from openpyxl.xml.constants import PKG_REL_NS, REL_NS, SHEET_MAIN_NS

from napari_smel import SmelError
from napari_smel.io.cells.workbooks.workbook import split_workbook

SPACES = f'xmlns="{SHEET_MAIN_NS}" xmlns:r="{REL_NS}"'
SHEET = "xl/worksheets/sheet1.xml"
FIRST_ROW = '<row r="1"><c r="A1" t="s"><v>0</v></c></row>'
SECOND_ROW = '<row r="2"><c r="A2"><v>2.5</v></c><c r="B2" s="1"><v>0.05</v></c></row>'
CELLS = [["G′", ""], [2.5, "5%"]]


def links(**targets):
    items = (f'<Relationship Id="{k}" Type="{REL_NS}/{k}" Target="{to}"/>' for k, to in targets.items())
    return f'<Relationships xmlns="{PKG_REL_NS}">{"".join(items)}</Relationships>'


PARTS = {
    "_rels/.rels": links(officeDocument="xl/workbook.xml"),
    "xl/_rels/workbook.xml.rels": links(
        worksheet="worksheets/sheet1.xml", styles="styles.xml", sharedStrings="sharedStrings.xml"
    ),
    "xl/workbook.xml": f'<workbook {SPACES}><sheets><sheet name="s" r:id="worksheet"/></sheets></workbook>',
    "xl/styles.xml": f'<styleSheet {SPACES}><cellXfs><xf/><xf numFmtId="9"/></cellXfs></styleSheet>',
    "xl/sharedStrings.xml": f"<sst {SPACES}><si><t>G′</t></si></sst>",
    SHEET: f"<worksheet {SPACES}><sheetData>{FIRST_ROW}{SECOND_ROW}</sheetData></worksheet>",
}


def workbook(changes, rename=str):
    """Read the parts above, after these replacements in their names and in their XML."""

    def changed(text):
        for old, new in changes.items():
            text = text.replace(old, new)
        return text

    assert all(old in str(PARTS) for old in changes)
    with ZipFile(data := BytesIO(), "w") as archive:
        for name, xml in PARTS.items():
            archive.writestr(rename(changed(name)), changed(xml))
    return split_workbook(data.getvalue())


def cells(book):
    assert book.warnings == []
    return [row.cells for row in book.sheets[0].rows]


FORMS = {
    "plain": {},
    "strict": {
        SHEET_MAIN_NS: "http://purl.oclc.org/ooxml/spreadsheetml/main",
        REL_NS: "http://purl.oclc.org/ooxml/officeDocument/relationships",
    },
    "renamed parts": {"workbook.xml": "book2.xml", "styles.xml": "a.xml", "sharedStrings.xml": "b.xml"},
    "escaped prime": {"′": "_x2032_"},
    "inline text": {'t="s"><v>0</v>': 't="inlineStr"><is><t>G_x2032_</t></is>'},
    "odd font in a text": {"<t>G′</t>": '<r><t>G</t></r><r><rPr><family val="34"/></rPr><t>′</t></r>'},
    "phonetic guide": {"</t>": '</t><rPh sb="0" eb="1"><t>ジー</t></rPh><phoneticPr fontId="1"/>'},
    "odd style": {"<cellXfs>": '<fonts><font><color rgb="red"/></font></fonts><cellXfs>'},
    "odd window": {"<sheets>": '<bookViews><workbookView WindowWidth="9"/></bookViews><sheets>'},
    "odd view": {"<sheetData>": '<sheetViews><sheetView zoom="9"/></sheetViews><sheetData>'},
    "wrong dimension": {"<sheetData>": '<dimension ref="A1"/><sheetData>'},
    "rows out of order": {FIRST_ROW + SECOND_ROW: SECOND_ROW + FIRST_ROW},
    "no references": dict.fromkeys((' r="1"', ' r="2"', ' r="A1"', ' r="A2"', ' r="B2"'), ""),
    "formula that gives no text": {"<v>0</v></c>": '<v>0</v></c><c t="str"><f>""</f><v/></c>'},
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_cells(form):
    assert cells(workbook(FORMS[form])) == CELLS


@pytest.mark.parametrize("rename", [str.upper, lambda name: name.replace("/", "\\")])
def test_names_of_parts_in_another_spelling(rename):
    assert cells(workbook({}, rename)) == CELLS


@pytest.mark.parametrize(
    ("written", "cell"),
    [
        ("><v>INF</v>", float("inf")),
        ("><v>2,5</v>", "2,5"),
        (' t="b"><v>0</v>', "FALSE"),
        (' t="d"><v>2024-05-01</v>', "2024-05-01"),
        (' t="str"><v>_x005F_x2032_ _xD835__xDF14_</v>', "_x2032_ 𝜔"),
    ],
)
def test_one_cell(written, cell):
    assert cells(workbook({"><v>2.5</v>": written}))[1][0] == cell


def test_a_missing_sheet_is_named():
    book = workbook({}, lambda name: name.replace(SHEET, "other.xml"))
    assert book.warnings == ["The sheet “s” is passed over: it is damaged. Save the workbook again."]


@pytest.mark.parametrize(
    "changes",
    [{"<sst": '<!DOCTYPE sst [<!ENTITY a "b">]><sst'}, {"Target=": "To="}, {"<sheet ": "<other "}],
    ids=["entities", "relationships", "no sheets"],
)
def test_a_damaged_workbook_is_refused(changes, recwarn):
    with pytest.raises(SmelError, match="damaged"):
        workbook(changes)
    assert not recwarn


def test_the_libraries_are_not_imported_before_a_workbook_needs_them():
    libraries = {"openpyxl", "xlrd", "python_calamine"}
    code = f"import sys, napari_smel.io.read_file; print({libraries} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
