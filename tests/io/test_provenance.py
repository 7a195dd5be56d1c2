"""The cells that a sweep says it came from hold its numbers, and it keeps them."""

import csv
import json

import numpy as np
import openpyxl
import pytest
from openpyxl.utils import range_boundaries

from napari_smel import SmelError, read, validate
from napari_smel.io.cells.grids import with_tabs
from napari_smel.io.cells.sheet import Sheet
from napari_smel.io.saved.sweep import save

from helpers import close, lines
from spreadsheets import compose

W = np.logspace(-1, 2, 10)
G = 1000j * W / (1 + 1j * W)
HEADER = "omega (rad/s),G' (Pa),G'' (Pa)"
CELLS = {"omega (rad/s)": "A2:A11", "G' (Pa)": "B2:B11", "G'' (Pa)": "C2:C11"}
FACTORS = {"Hz": 2 * np.pi, "kPa": 1e3, "MPa": 1e6}


def numbers_at(path, cells):
    """Look a range up without our own reader."""
    sheet, _, areas = cells.rpartition("!")
    if sheet:
        rows = list(openpyxl.load_workbook(path)[sheet.strip("'")].values)
    else:
        text = path.read_text(encoding="utf-8-sig")
        rows = list(csv.reader(text.splitlines(), delimiter=max("\t;,", key=text.count)))
    boxes = map(range_boundaries, areas.split(","))
    return np.array(
        [float(rows[i][left - 1]) for left, top, _, bottom in boxes for i in range(top - 1, bottom)]
    )


@pytest.mark.parametrize("seed", range(25))
def test_the_cells_of_any_layout_hold_the_sweep_and_read_it_again(tmp_path, seed):
    path, _ = compose(seed, tmp_path)
    for sweep in read(path):
        omega, storage, loss = (
            numbers_at(path, cells) * FACTORS.get(name.partition("(")[2].rstrip(")"), 1)
            for name, cells in sweep.cells.items()
        )
        order = np.argsort(omega, kind="stable")
        (modulus,) = sweep.moduli.values()
        close(omega[order], sweep.omega)
        close((storage + 1j * loss)[order], modulus)
        (again,) = read(path, cells=sweep.cells)
        close(*again.moduli.values(), modulus)
        assert again.cells == sweep.cells


def test_a_long_table_between_spaces_with_a_header_typed_by_hand(write):
    omega = np.logspace(-2, 2, 300)
    header = "Point  Angular frequency (rad/s)  Storage modulus (Pa)  Loss modulus (Pa)"
    rows = lines(np.arange(300), omega, omega**2, omega, sep="   ")
    (sweep,) = read(write(*["", "# gel", header, *rows]))
    assert sweep.cells == {"omega (rad/s)": "B4:B303", "G' (Pa)": "C4:C303", "G'' (Pa)": "D4:D303"}


def test_tables_side_by_side_that_start_on_different_lines(write):
    left, right = [HEADER, *lines(W, G), ",,", ",,"], [",,", ",,", HEADER, *lines(W, 2 * G)]
    first, second = read(write(*[f"{a},,{b}" for a, b in zip(left, right, strict=True)]))
    assert first.cells == CELLS
    assert second.cells == {"omega (rad/s)": "E4:E13", "G' (Pa)": "F4:F13", "G'' (Pa)": "G4:G13"}


def test_only_the_columns_that_were_used_are_named(write):
    header = "|G*| (Pa),delta (rad),omega (rad/s)"
    (polar,) = read(write(*[header, *lines(abs(G), np.angle(G), W)]))
    assert list(polar.cells) == ["omega (rad/s)", "|G*| (Pa)", "delta (rad)"]
    (both,) = read(write(*[f"{header},G' (Pa),G'' (Pa)", *lines(abs(G), np.angle(G), W, G)]))
    assert both.cells == {"omega (rad/s)": "C2:C11", "G' (Pa)": "D2:D11", "G'' (Pa)": "E2:E11"}
    assert both.passed_over_cells == ()


def test_what_is_passed_over_has_its_cells(write):
    rows = lines(W, G)
    rows[2] = "0.5,,3"
    (sweep,) = read(write(*[HEADER, *rows, "", "Flow curve", "rate,viscosity", *lines(W, 1 / W)]))
    assert sweep.cells["G' (Pa)"] == "B2:B3,B5:B11"
    assert sweep.passed_over_cells == ("A4", "C4", "A15:B24")


def test_the_report_states_the_cells_and_saved_files_keep_them(write, tmp_path):
    path = write(*[HEADER, *lines(W, G)])
    report = validate(*read(path))
    assert "Cells: omega (rad/s) from A2:A11; G' (Pa) from B2:B11; G'' (Pa) from C2:C11." in repr(report)
    assert report.to_dict()["cells"] == CELLS
    (tmp_path / "report.json").write_text(json.dumps(report.to_dict()))
    save(report.sweep, tmp_path / "saved.maos.csv")
    for name in ("report.json", "saved.maos.csv"):
        (sweep,) = read(tmp_path / name)
        assert (sweep.cells, sweep.original_source) == (CELLS, str(path))
        assert f"Cells of {path}: omega" in repr(validate(sweep))
        with pytest.raises(SmelError, match="whose columns have their names"):
            read(tmp_path / name, cells=CELLS)


def test_sheets_of_the_same_name_can_be_told_apart():
    sheets = with_tabs([Sheet([], "Sweep"), Sheet([], "Sweep")])
    assert [(sheet.name, sheet.tab) for sheet in sheets] == [("Sweep", "Sweep"), ("Sweep", "Sweep (2)")]
