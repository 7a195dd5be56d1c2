"""Marked cells: their text, the sweeps that they give, and the errors."""

import shlex

import numpy as np
import openpyxl
import pytest

from napari_smel import SmelError, read, read_pasted
from napari_smel.io.columns.marking import QUANTITIES, Marking, role_of
from napari_smel.io.read_file import Pasted, read_grids, read_marked
from napari_smel.io.records.marked import for_other_files

from helpers import close, lines, said

W = np.logspace(-1, 2, 10)
G = 1000j * W / (1 + 1j * W)
TABLE = ["x,y,z", *lines(W, G)]
DOWN = "omega (rad/s)=A2:A11; G' (Pa)=B2:B11; G'' (Pa)=C2:C11"
OPEN = "omega (rad/s)=A2:A; G' (Pa)=B2:B; G'' (Pa)=C2:C"


def workbook(folder, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(list(row))
    book.save(folder / "data.xlsx")
    return folder / "data.xlsx"


def rows_of(modulus):
    return [("x", "y", "z"), *zip(W, modulus.real, modulus.imag, strict=True)]


@pytest.mark.parametrize("sheet", ["", "Run 1", "it's; a=b!", "'quoted'", "*", "$x"])
def test_a_marking_survives_as_text_as_an_option_and_as_an_argument(sheet):
    marking = Marking.parse("f (Hz)=a2:a; G' (kPa)=$B$2:C20,E2:E20; |G*|=AA3:4").in_sheet(sheet)
    assert Marking.parse(str(marking)) == marking
    assert Marking.parse(shlex.split(marking.option)[1]) == marking
    assert Marking.parse(eval(marking.argument.removeprefix("cells="))) == marking
    mixed = Marking(marking.ranges | Marking.parse("G''=Other!D2:D").ranges)
    assert Marking.parse(str(mixed)) == mixed


def test_the_text_of_a_marking():
    marking = Marking.parse({"f (Hz)": "'Run 1'!A2:A", "G' (kPa)": "Run 1!c9:b2"})
    assert marking.option == '''--cells "sheet=Run 1; f (Hz)=A2:A; G' (kPa)=B2:C9"'''


def test_every_quantity_on_offer_can_be_marked_in_each_of_its_units():
    names = [one.named(unit) for one in QUANTITIES for unit in one.units or [""]]
    assert all(name in Marking.parse({name: "A1:A5"}).ranges for name in names)
    assert [role_of(one.name) for one in QUANTITIES[:6]] == [
        "frequency", "storage", "loss", "size", "phase", "phase"
    ]  # fmt: skip


def test_replicates_along_rows_in_other_units(tmp_path):
    rows = [
        ["Report"],
        ["Speed", *W / (2 * np.pi)],
        [],
        ["gel A", *G.real / 1e3],
        ["gel B", *2 * G.real / 1e3],
        ["gel A", *G.imag / 1e6],
        ["gel B", *2 * G.imag / 1e6],
    ]
    cells = {"f (Hz)": "B2:K2", "G' (kPa)": "B4:K5", "G'' (MPa)": "Sheet1!B6:K7"}
    first, second = read(workbook(tmp_path, Other=[[1]], Sheet1=rows), cells=cells)
    close(first.omega, W)
    close([first.linear, second.linear], [G, 2 * G])
    assert (first.name, second.name, first.notes) == ("gel A", "gel B", ())
    assert second.cells == {"f (Hz)": "Sheet1!B2:K2", "G' (kPa)": "Sheet1!B5:K5", "G'' (MPa)": "Sheet1!B7:K7"}


def test_replicates_apart_and_of_different_lengths(write):
    rows = lines(W, G, W, 3 * G)
    rows[-1] = ",".join(rows[-1].split(",")[:3])
    first, second = read(write(*rows), cells="w (rad/s)=A1:A,D1:D; G' (Pa)=B1:B,E1:E; G'' (Pa)=C1:C,F1:F")
    close(first.linear, G)
    close(second.linear, 3 * G[:-1])
    assert (first.name, second.name, second.notes) == ("column B", "column E", ())


@pytest.mark.parametrize(
    ("names", "values"),
    [
        (("|G*| (kPa)", "delta (deg)"), (abs(G) / 1e3, np.angle(G, deg=True))),
        (("|G*| (kPa)", "tan delta"), (abs(G) / 1e3, G.imag / G.real)),
        (("E' (MPa)", "tan δ"), (G.real / 1e6, G.imag / G.real)),
        (("G'' (kPa)", "loss factor"), (G.imag / 1e3, G.imag / G.real)),
    ],
)
def test_other_pairs_of_quantities(write, names, values):
    path = write(*lines(W, *values))
    (sweep,) = read(path, cells={"omega (rad/s)": "A1:A", names[0]: "B1:B", names[1]: "C1:C"})
    close(sweep.linear, G)
    close(read(path, cells=sweep.cells)[0].linear, G)


def test_units_in_the_cells_and_before_them(write):
    rows = [",25 Hz,10 Hz,5 Hz,1 Hz,500 mHz", "Size (MPa),9,8,7,6,5", "Angle (Degrees),10,12,14,16,18"]
    (sweep,) = read(write(*rows), cells="frequency=B1:1; |E*|=B2:2; delta=B3:3")
    close(sweep.omega, 2 * np.pi * np.array([0.5, 1, 5, 10, 25]))
    close(sweep.linear[0], 5e6 * np.exp(1j * np.radians(18)))
    assert "The unit of “|E*|”, MPa, is taken from A2." in sweep.notes
    with pytest.raises(SmelError, match=r"B1: “25 Hz”. Mark only numbers, and in the unit that their cells"):
        read(write(*rows), cells="omega (rad/s)=B1:1; |E*|=B2:2; delta=B3:3")


def test_a_unit_that_the_file_contradicts_gets_a_note(write):
    (sweep,) = read(write(*["x,y [kPa],z [Pa]", *TABLE[1:]]), cells=OPEN)
    close(sweep.linear, G)
    assert sweep.notes == ("“G' (Pa)” is read as marked, but B1 says kPa. Check the unit.",)


def test_a_heading_that_contradicts_the_marking_gets_a_note(write):
    (sweep,) = read(write("omega,Loss modulus,z", *TABLE[1:]), cells=OPEN)
    assert sweep.notes == ("“G' (Pa)” is read as marked, but B1 says “Loss modulus”. Check the range.",)


def test_a_longer_file_is_read_whole_or_gets_a_note(write):
    marking = for_other_files(Marking.parse(DOWN.replace("11", "8")), read_grids(write(*TABLE[:8])))
    assert str(marking) == OPEN
    longer = write(*[*TABLE, "End of test"])
    (sweep,) = read(longer, cells=marking)
    close(sweep.linear, G)
    assert sweep.notes == ()
    (short,) = read(longer, cells=DOWN.replace("11", "8").replace("2:", "3:"))
    assert short.passed_over_cells == ("A2", "A9:A11")
    assert "the numbers in A9:A11, which the marked ranges do not reach" in said(short)


def test_a_range_that_stops_short_on_purpose_stays_closed(write):
    marking = Marking.parse(DOWN.replace("11", "8"))
    assert for_other_files(marking, read_grids(write(*TABLE))) == marking


def test_an_open_end_stops_at_a_gap_and_says_what_follows(write):
    (sweep,) = read(write(*[*TABLE[:7], "", *TABLE[7:]]), cells=OPEN)
    close(sweep.linear, G[:6])
    assert sweep.passed_over_cells == ("A9:A12",)
    assert "the numbers in A9:A12" in said(sweep)


@pytest.mark.parametrize("gap", ["1,,2", "1,#N/A,2", ",1,2", "NaN,NaN,NaN"])
def test_an_empty_cell_costs_only_its_point(write, gap):
    (sweep,) = read(write(*[*TABLE[:4], gap, *TABLE[5:]]), cells=OPEN)
    close(sweep.linear, np.delete(G, 3))
    assert sweep.cells["G' (Pa)"] == "B2:B4,B6:B11"
    assert "no number: line 5" in said(sweep)


def test_between_spaces_a_short_line_is_not_read_from_the_wrong_columns(write):
    rows = lines(W, G, 25, sep=" ")
    rows[3] = f"{W[3]} {G[3].imag} 25"
    (sweep,) = read(write(*["a b c d", *rows]), cells=OPEN)
    close(sweep.linear, np.delete(G, 3))
    assert "line 5" in said(sweep)


def test_the_first_sheet_a_named_one_or_each(tmp_path):
    path = workbook(tmp_path, A=rows_of(G), Notes=[["text"]], B=rows_of(2 * G))
    (first,) = read(path, cells=OPEN)
    close(first.linear, G)
    assert "every sheet but the first" in said(first)
    close(read(path, cells=f"sheet=b; {OPEN}")[0].linear, 2 * G)
    each = read(path, cells=f"sheet=*; {OPEN}")
    assert [sweep.name for sweep in each] == ["A", "B"]
    assert "the sheet “Notes”" in said(each[0])
    with pytest.raises(SmelError, match=r"no sheet “C” with cells. Name one .* “A”, “Notes”, “B”"):
        read(path, cells=f"sheet=C; {OPEN}")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (
            "C2:C11",
            "C2:C99",
            r"“G'' \(Pa\)” \(C2:C99\) reaches outside the sheet, whose last cell is C11\. Mark",
        ),
        ("C2:C11", "D2:D", "reaches outside"),
        ("C2:C11", "A1:XFD1048576", "reaches outside"),
        ("C2:C11", "B2:B11", "overlap in B2. Mark each cell only once"),
        ("C2:C11", "C2:C6,C6:C10", "overlap in C6"),
        ("C2:C11", "C2:C10", r"\(A2:A11\) has 10 cells, but .* \(C2:C10\) has 9\. Mark ranges of the same"),
        ("C2:C11", "C1:C10", "holds text in C1: “z”. Mark only the numbers"),
        ("B2:B11", "B2:C11", "has 2 columns, but .* has 1. Mark one for each replicate"),
        ("C2:C11", "Run!C2:C11", "it is a text, and has no sheet “Run”"),
        ("omega (rad/s)=A2:A11;", "", "no frequencies are marked"),
        ("; G'' (Pa)=C2:C11", "", "both parts of a modulus have to be marked"),
        ("G' (Pa)=B2:B11; G'' (Pa)", "delta=B2:B11; tan delta", "tan δ goes with exactly one"),
    ],
)
def test_ranges_that_do_not_fit_the_file(write, old, new, words):
    with pytest.raises(SmelError, match=rf"data\.csv: .*{words}") as raised:
        read(write(*TABLE), cells=DOWN.replace(old, new))
    assert raised.value.can_mark


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ("", "No cells are marked"),
        ("A2:A11", "not understood. Write name=range"),
        ("f=A2:A, G'=B2:B, G''=C2:C", "parted by semicolons"),
        ("f=A0:A9", "“A0:A9” is no range of cells"),
        ("f=A2:", "is no range of cells"),
        ("colour=A2:A", "“colour” is not known"),
        ("G' (psi)=A2:A", "The unit of “G' \\(psi\\)” is not known. Use Pa, kPa"),
        ("G'=A2:A; G' (kPa)=B2:B", "mark the same quantity"),
        ({"f": 3}, "Pass a range for each quantity"),
    ],
)
def test_markings_that_cannot_be_understood(write, cells, words):
    with pytest.raises(SmelError, match=words):
        read(write(*TABLE), cells=cells)


def test_columns_and_cells_exclude_each_other(write):
    with pytest.raises(SmelError, match="Either name the columns or mark the cells"):
        read(write(*TABLE), columns="omega,G',G''", cells=DOWN)


def test_a_refused_file_says_whether_marking_can_help_and_shows_its_cells(write, tmp_path):
    with pytest.raises(SmelError) as refused:
        read(path := write(*TABLE))
    with pytest.raises(SmelError) as missing:
        read(tmp_path / "missing.csv")
    assert (refused.value.can_mark, missing.value.can_mark) == (True, False)
    (grid,) = grids = read_grids(path)
    assert (grid.height, grid.width, grid.text(0, 2), grid.text(1, 0), grid.text(11, 0)) == (
        11,
        3,
        "z",
        "0.1",
        "",
    )
    close(read_marked(grids, Marking.parse(OPEN), path).sweeps[0].linear, G)


def test_pasted_text_with_decimal_commas():
    rows = [row.replace(".", ",") for row in lines(W, G / 1e3, sep="\t")]
    text = "\r\n".join(["Angular frequency\tStorage modulus\tLoss modulus", "rad/s\tkPa\tkPa", *rows, ""])
    for cells in (None, "omega=A3:A; G'=B3:B; G''=C3:C"):
        (sweep,) = read_pasted(text, cells=cells)
        close(sweep.linear, G)
        assert (sweep.name, sweep.source, sweep.cells["G' (kPa)"]) == (
            "Pasted table",
            "Pasted table",
            "B3:B12",
        )
    assert read_grids(Pasted(text))[0].text(2, 0) == "0,1"
    with pytest.raises(SmelError, match=r"Pasted table: it is empty. Copy the cells"):
        read_pasted(" \n")


@pytest.mark.parametrize(
    "columns",
    [
        "f (Hz)=rate,G'=Ch 1, left,G''=Ch 2 [kPa]",
        ["f (Hz)=Rate", "G'=Ch 1, left", "G''=ch 2"],
        {"f (Hz)": "Rate", "G'": "Ch 1, left", "G''": "Ch 2"},
    ],
)
def test_columns_picked_by_heading(write, columns):
    header = "Ch 2 [kPa];G' (Pa);Rate;Temperature (°C);Ch 1, left [kPa]"
    path = write(*[header, *lines(G.imag / 1e3, 7, W / (2 * np.pi), 25, G.real / 1e3, sep=";")])
    (sweep,) = read(path, columns=columns)
    close(sweep.omega, W)
    close(sweep.linear, G)
    assert sweep.temperature == 25


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ("omega=x,G'=y,G''=q", "no column “q”. Choose among its headings: “x”, “y”, “z”"),
        ("omega=x,G'=y,G''=y", "“y” is picked twice"),
        ("omega,G'=y,G''=z", "Write name=heading for each"),
        ("x=omega,y=G',z=G''", "“x” is not known"),
    ],
)
def test_headings_that_cannot_be_picked(write, columns, words):
    with pytest.raises(SmelError, match=words):
        read(write(*TABLE), columns=columns)
