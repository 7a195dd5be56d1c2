"""From a folder to a study, a workbook and a report with smel check."""

import csv
import json

import openpyxl
import pytest
from typer.testing import CliRunner

from napari_smel import Study
from napari_smel.cli.app import app


def check(*words):
    return CliRunner().invoke(app, ["check", *map(str, words)])


@pytest.mark.parametrize("jobs", [1, 2])
def test_the_command_saves_what_python_saves(day, tmp_path, jobs):
    saved, clean = tmp_path / "day.smel.json", tmp_path / "clean.xlsx"
    options = ["--keep-trusted", "--at", 10, "--group-by", "folder, prefix", "--jobs", jobs]
    done = check(day, *options, "--save", saved, "--clean", clean, "--out", tmp_path / "out")
    assert done.exit_code == 1
    assert "Group day, fluid: 4 sweeps\n  G′ at 10 rad/s (Pa): mean 198, SD 99, n = 3" in done.stdout
    assert "to 100 rad/s: outside the trusted range (inertia)." in done.stdout
    study = Study.open(day).keep_trusted().grouped(["folder", "prefix"])
    study.omega = 10
    study.save(tmp_path / "python.smel.json")
    assert saved.read_text() == (tmp_path / "python.smel.json").read_text()
    assert openpyxl.load_workbook(clean)["Summary"].max_row == 7
    row = list(csv.DictReader((tmp_path / "out/summary.csv").read_text("utf-8-sig").splitlines()))[1]
    numbers = [float(row[key]) for key in ("crossover", "zero_shear_viscosity", "tan_delta")]
    assert (numbers, row["group"]) == (pytest.approx([1, 100, 0.1], rel=0.005), "day, fluid")


def test_a_saved_study_is_checked_and_never_replaced_as_an_input(day, tmp_path):
    saved = tmp_path / "day.smel.json"
    Study.open(day / "=gel.csv").keep_trusted().save(saved)
    done = check(saved, "--json", "--omega-min", 0.012)
    (record,) = json.loads(done.stdout)
    assert (done.exit_code, record["source"], record["original_source"]) == (
        0,
        str(saved),
        str(day / "=gel.csv"),
    )
    assert record["excluded_for"][::20] == ["outside the chosen range", "outside the trusted range (inertia)"]
    refused = check(saved, "--save", saved)
    assert (refused.exit_code, refused.stdout, "one of the input files" in refused.stderr) == (2, "", True)


def test_the_report_names_a_file_that_could_not_be_read(day, tmp_path):
    (day / "broken.csv").write_text("nothing")
    assert check(day / "broken.csv", day / "fluid-1.csv", "--html", tmp_path / "a.html").exit_code == 2
    page = (tmp_path / "a.html").read_text("utf-8")
    assert ("broken.csv" in page, "fluid-1" in page) == (True, True)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--at", 0], "Give one positive number"),
        (["--group-by", "colour"], "No sweep has the label “colour”"),
        (["--clean", "clean.csv"], "ends in .xlsx"),
        (["--trusted-only"], "Add --compare"),
    ],
)
def test_wrong_options(day, options, words):
    done = check(day / "fluid-1.csv", *options)
    assert (done.exit_code, words in done.stderr) == (2, True)
