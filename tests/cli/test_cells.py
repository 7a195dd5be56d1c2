"""Marked cells in the command and in a study."""

import json

import numpy as np
import pytest
from typer.testing import CliRunner

from napari_smel import Study, extract, read
from napari_smel.cli.app import app

from helpers import FLUID, close, harmonics, lines

CELLS = {"omega (rad/s)": "B1:1", "G' (kPa)": "B2:2", "G'' (kPa)": "B3:3"}
TEXT = "omega (rad/s)=B1:1; G' (kPa)=B2:2; G'' (kPa)=B3:3"


def smel(*words):
    return CliRunner().invoke(app, list(map(str, words)))


@pytest.fixture
def folder(tmp_path):
    """Two files of one layout, with 12 and 16 points along rows."""
    (tmp_path / "day").mkdir()
    for count in (12, 16):
        omega = np.logspace(-1, 2, count)
        modulus = 1j * omega / (1 + 1j * omega)
        rows = [["x", *omega], ["y", *modulus.real], ["z", *modulus.imag]]
        (tmp_path / "day" / f"{count}.csv").write_text("\n".join(",".join(map(str, row)) for row in rows))
    return tmp_path / "day"


def test_one_marking_checks_files_of_different_lengths(folder):
    result = smel("check", folder, "--json", *(f"--cells={item}" for item in TEXT.split(";")))
    assert result.exit_code == 0
    assert [report["cells"]["G' (kPa)"] for report in json.loads(result.stdout)] == ["B2:M2", "B2:Q2"]
    assert "G' (kPa) from B2:M2" in smel("check", folder / "12.csv", "--cells", TEXT).stdout


def test_a_wrong_marking_is_an_error_of_the_call(folder):
    result = smel("check", folder, "--cells", "omega=B1:")
    assert (result.exit_code, result.output.count("is no range of cells")) == (2, 1)


def test_the_marking_of_a_paired_file(folder, write):
    g33 = write(*lines(FLUID.omega, FLUID.g33))
    result = smel("check", g33, "--json", "--linear", folder / "12.csv", "--linear-cells", TEXT)
    assert json.loads(result.stdout)[0]["paired"]["cells"]["omega (rad/s)"] == "B1:M1"


def test_one_marked_part_is_completed(folder, tmp_path):
    smel("complete", folder / "16.csv", "-o", tmp_path / "both.csv", "--cells", TEXT.rpartition(";")[0])
    (sweep,) = read(tmp_path / "both.csv")
    assert (sweep.computed, list(sweep.cells)) == ("loss", ["omega (rad/s)", "G' (kPa)"])


def test_marked_harmonics_are_extracted(write):
    names = ["omega (rad/s)", "strain amplitude (1)", "G1' (Pa)", "G1'' (Pa)", "G3' (Pa)", "G3'' (Pa)"]
    cells = {name: f"{letter}1:{letter}" for name, letter in zip(names, "ABCDEF", strict=True)}
    close(extract(write(*lines(*harmonics(FLUID))), cells=cells).g33, FLUID.g33, rtol=1e-4)


def test_a_saved_study_keeps_the_marking_and_the_cells(folder, tmp_path):
    Study.open(folder, cells=CELLS).save(tmp_path / "python.smel.json")
    smel("check", folder, "--cells", TEXT, "--save", tmp_path / "command.smel.json")
    for name in ("python", "command"):
        study = Study.open(tmp_path / f"{name}.smel.json")
        assert [entry.cells for entry in study.entries] == [CELLS, CELLS]
        assert [sweep.cells["G'' (kPa)"] for sweep in study.sweeps] == ["B3:M3", "B3:Q3"]
