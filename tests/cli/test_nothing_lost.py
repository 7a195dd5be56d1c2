"""What the command may replace, and what it may not."""

import csv
import json
from dataclasses import replace
from pathlib import Path

import pytest
from typer.testing import CliRunner

from napari_smel import extract, read
from napari_smel.cli.app import app
from napari_smel.io.saved.sweep import save

from helpers import EXAMPLES, FLUID, HEADER, ROWS, close, harmonics, lines


@pytest.fixture(autouse=True)
def in_tmp_path(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def runs(write):
    """A measurement in three files."""
    return [
        write("omega,gamma0,G1',G1'',G3',G3''", *lines(*harmonics(FLUID, [gamma])), name=f"runs/r{i}.csv")
        for i, gamma in enumerate((0.2, 0.4, 0.8))
    ]


def smel(*arguments):
    return CliRunner().invoke(app, [str(argument) for argument in arguments], catch_exceptions=False)


def names(folder):
    return sorted(path.name for path in Path(folder).iterdir())


def reports(folder):
    with Path(folder, "summary.csv").open(encoding="utf-8-sig", newline="") as file:
        return [row["report"] for row in csv.DictReader(file)]


def test_a_wildcard_after_o_spares_the_first_measurement(runs):
    before = runs[0].read_bytes()
    result = smel("extract", "-o", *runs)
    assert (result.exit_code, runs[0].read_bytes()) == (2, before)
    assert "r0.csv exists, and is no sweep that napari-smel saved" in result.stderr


def test_a_wildcard_after_o_spares_another_saved_sweep(runs):
    save(replace(FLUID, name="gel"), saved := runs[0].with_name("a.maos.csv"))
    result = smel("extract", "-o", saved, *runs)
    assert (result.exit_code, read(saved)[0].name) == (2, "gel")
    assert "first match of a wildcard" in result.stderr
    assert (smel("extract", *runs, "-o", saved).exit_code, read(saved)[0].name) == (0, "runs")


@pytest.mark.parametrize(
    "change",
    [
        {"excluded": FLUID.omega > 9},
        {"name": "gel"},
        {"windows_by_hand": True},
    ],
    ids=["exclusions", "another name", "a window"],
)
def test_a_wildcard_after_o_spares_an_extraction_that_differs(runs, change):
    save(replace(extract(runs), **change), saved := runs[0].with_name("a.maos.csv"))
    before = saved.read_bytes()
    assert (smel("extract", "-o", saved, *runs).exit_code, saved.read_bytes()) == (2, before)


def test_a_note_that_says_by_hand_is_only_a_note(runs):
    save(replace(extract(runs), notes=["Trimmed by hand."]), saved := runs[0].with_name("a.maos.csv"))
    assert smel("extract", "-o", saved, *runs).exit_code == 0
    assert "Trimmed by hand." not in read(saved)[0].notes


@pytest.mark.parametrize("inputs", ["runs", "runs/*.csv"])
def test_extracting_again_gives_the_same_file(runs, inputs):
    output, written = Path("runs/moduli.csv"), set()
    for arguments in ([inputs, "-o", output], [inputs, "-o", output], ["-o", output, inputs]):
        assert smel("extract", *arguments).exit_code == 0
        written.add(output.read_bytes())
    assert len(written) == 1
    close(read(output)[0].g33, FLUID.g33, 1e-3)


@pytest.mark.parametrize(
    "header", ["sample,modulus", "source,name,verdict,reason,my remark"], ids=["theirs", "alike"]
)
def test_someones_own_summary_stays(write, header):
    own = write(header, "a,1", name="out/summary.csv")
    result = smel("check", write(HEADER, *ROWS), "--out", "out")
    assert (result.exit_code, own.read_text(), names("out")) == (2, f"{header}\na,1\n", ["summary.csv"])
    assert "is not replaced" in result.stderr


@pytest.mark.parametrize("name", ["data.json", "data.svg"])
def test_someones_own_file_with_a_reports_name_stays(write, name):
    own = write('{"format": 1}', name=f"out/{name}")
    for _ in range(2):
        smel("check", write(HEADER, *ROWS), "--out", "out", "--figures", "--figure-format", "svg")
        assert names("out") == sorted([name, "data-2.json", "data-2.svg", "summary.csv"])
    assert (own.read_text(), reports("out")) == ('{"format": 1}\n', ["data-2.json"])


def test_a_rerun_whose_wildcard_matches_the_summary(write):
    write(HEADER, *ROWS)
    for _ in range(2):
        result = smel("check", *Path().glob("*.csv"), "--out", ".")
        assert (result.exit_code, reports(".")) == (0, ["data.json"])
    assert "Skipped 1 summary table of smel check" in result.stderr


def test_skipped_files_are_said_beside_strict_json(write):
    paths = [write(HEADER, *ROWS), write("lock", name="~$data.xlsx")]
    result = smel("check", *paths, "--json")
    assert (result.exit_code, len(json.loads(result.stdout))) == (0, 1)
    assert result.stderr == "Skipped 1 lock file: ~$data.xlsx.\n"
    result = smel("check", paths[1])
    assert (result.exit_code, "nothing to check" in result.stderr) == (2, True)


@pytest.mark.parametrize(
    ("output", "words"),
    [
        (".", "it is a folder"),
        ("x" * 300, "cannot be written"),
        ("no/m.csv", "cannot be written"),
        ("*.csv", "wildcard"),
    ],
    ids=["folder", "long", "no folder", "wildcard"],
)
def test_an_output_that_cannot_be(output, words):
    result = smel("extract", EXAMPLES / "harmonics.csv", "-o", output)
    assert (result.exit_code, names(".")) == (2, [])
    assert words in result.stderr


def test_a_folder_of_photographs_does_not_stop_an_extraction(runs, write):
    write("a picture", name="runs/photos/gel.jpg")
    result = smel("extract", "runs/*", "-o", "moduli.csv")
    assert result.exit_code == 0
    assert "photos is passed over: no tables were found in this folder." in result.stdout
    close(read("moduli.csv")[0].g33, FLUID.g33, 1e-3)


def test_a_summary_with_an_added_column_stays(write):
    smel("check", write(HEADER, *ROWS), "--out", "out")
    header, row = Path("out/summary.csv").read_text(encoding="utf-8").splitlines()
    own = write(f"{header},remark", f"{row},looked cloudy", name="out/summary.csv")
    assert "is not replaced" in smel("check", "data.csv", "--out", "out").stderr
    assert b"looked cloudy" in own.read_bytes()


def test_a_very_long_name_still_gets_its_report(write):
    write(f"sample,{HEADER}", *(f"{'ω' * 200},{row}" for row in ROWS))
    assert smel("check", "data.csv", "--out", "out").exit_code == 0
    assert names("out") == [f"data-{'ω' * 72}.json", "summary.csv"]


def test_a_folder_that_cannot_be_opened_is_a_failure(write, monkeypatch):
    def refuse_one(folder, iterdir=Path.iterdir):  # an administrator may open anything
        if folder.name == "closed":
            raise PermissionError
        return iterdir(folder)

    write(HEADER, *ROWS, name="in/a.csv")
    Path("in/closed").mkdir()
    monkeypatch.setattr(Path, "iterdir", refuse_one)
    result = smel("check", "in")
    assert (result.exit_code, result.stderr) == (2, "Skipped 1 folder that cannot be opened: closed.\n")
