"""Which files the paths mean, and which runs are pooled."""

import os
from pathlib import Path

import numpy as np
import pytest

import napari_smel
from napari_smel import SmelError, extract
from napari_smel.core.models.materials import giesekus
from napari_smel.io.read_paths import find_files, load, refuse_source
from napari_smel.io.saved.runs import runs_csv

from helpers import FLUID, HEADER, OMEGA, ROWS, close, harmonics, lines, said


@pytest.fixture
def measure(write):
    def measure(name, omega=OMEGA, amplitudes=(0.2, 0.4, 0.8)):
        return write(
            "omega,gamma0,G1',G1'',G3',G3''", *lines(*harmonics(giesekus(omega), amplitudes)), name=name
        )

    return measure


def extracted(paths):
    return [loaded.result.sweep() for loaded in load(paths) if loaded.result]


@pytest.mark.skipif(os.name != "posix", reason="makes links")
def test_all_that_a_folder_skips_is_counted(write, tmp_path):
    for name in ("a.csv", "sub/b.TXT", "~$a.xlsx", ".git/c.csv", *(f"{i}.rdf" for i in range(7))):
        write("", name=name)
    (tmp_path / "loop").symlink_to(tmp_path)
    (tmp_path / "z.csv").symlink_to("a.csv")
    listing = find_files([tmp_path])
    assert listing.files == [tmp_path / "a.csv", tmp_path / "sub/b.TXT"]
    assert listing.notes() == [
        "Skipped 7 files with an unknown ending: 0.rdf, 1.rdf, 2.rdf, 3.rdf, 4.rdf and 2 more.",
        "Skipped 1 lock file: ~$a.xlsx.",
        "Skipped 1 hidden item: .git.",
        "Skipped 1 linked folder: loop.",
        "Skipped 1 second name of a file: z.csv.",
    ]


def test_a_folder_that_cannot_be_opened_is_counted(tmp_path, monkeypatch):
    def refuse(_):
        raise PermissionError

    (tmp_path / "a").mkdir()
    monkeypatch.setattr(Path, "iterdir", lambda path: [path / "a"] if path == tmp_path else refuse(path))
    assert find_files([tmp_path]).notes() == ["Skipped 1 folder that cannot be opened: a."]


def test_wildcards_that_no_shell_expanded(write, tmp_path):
    paths = [write("", name=f"gel [2]/{name}") for name in ("a.csv", "b.csv", "c.txt", "~$a.csv")]
    listing = find_files([tmp_path / "gel [2]/*.csv", tmp_path / "none?.csv"])
    assert listing.files == [*paths[:2], tmp_path / "none?.csv"]
    assert listing.notes() == ["Skipped 1 lock file: ~$a.csv."]


@pytest.mark.parametrize("pattern", ["", "*"])
@pytest.mark.parametrize("name", ["README.txt", "lab notes.txt", "notes.md"])
def test_prose_does_not_stop_an_extraction(measure, write, tmp_path, pattern, name):
    measure("a.csv")
    write("A synthetic fluid.", "Gap 0.5 mm, at 25 degrees.", name=name)
    sweep = extract(tmp_path / pattern)
    close(sweep.g33, FLUID.g33, 1e-3)
    assert name in said(sweep)


def test_a_linear_sweep_with_its_distortion_is_not_pooled(measure, write, tmp_path):
    measure("a.csv")
    write("omega,strain (%),G',G'',I3/I1", *lines(OMEGA, 1, FLUID.linear, 0.001), name="linear.csv")
    sweep = extract(tmp_path)
    close(sweep.g33, FLUID.g33, 1e-3)
    assert "linear.csv is passed over" in said(sweep)


def test_a_damaged_measurement_does_stop_it(measure, write, tmp_path):
    measure("a.csv")
    write("x,y,z", *ROWS, name="b.txt")
    with pytest.raises(SmelError, match=r"b\.txt: none of the columns"):
        extract(tmp_path)


@pytest.mark.parametrize("wrong", [None, 3, b"a.csv", "", [["a.csv"]], [None], np.ones(3)], ids=repr)
def test_extract_refuses_what_is_no_path(wrong):
    with pytest.raises(SmelError, match="in place of a path"):
        extract(wrong)


@pytest.mark.parametrize("option", [{"sample": ["a"]}, {"sample": 1}])
def test_extract_refuses_a_sample_that_is_no_text(measure, option):
    with pytest.raises(SmelError, match="not text"):
        extract(measure("a.csv"), **option)


@pytest.mark.parametrize("second", [OMEGA, OMEGA * 1.1], ids=["same", "interleaved"])
def test_whole_measurements_stay_apart_unless_extract_is_given_them(measure, second):
    paths = [measure("a.csv"), measure("b.csv", second)]
    assert [sweep.name for sweep in extracted(paths)] == ["a", "b"]
    assert "pooled as one material: a.csv, b.csv." in said(extract(paths))


@pytest.mark.parametrize(
    "pieces",
    [
        [{"amplitudes": [gamma]} for gamma in (0.2, 0.4, 0.8)],
        [{"omega": OMEGA[i : i + 1]} for i in range(OMEGA.size)],
        [{"omega": OMEGA[:12]}, {"omega": OMEGA[12:]}],
    ],
    ids=["by amplitude", "by frequency", "by range"],
)
def test_pieces_make_the_same_sweep_everywhere(measure, pieces):
    paths = [measure(f"{i}.csv", **piece) for i, piece in enumerate(pieces)]
    (sweep,) = extracted(paths)
    close(sweep.g33, FLUID.g33, 1e-3)
    assert sweep.notes == extract(paths).notes
    assert f"75, in {len(paths)} files." in said(sweep)


def test_pooled_files_are_not_saved_over(measure, write):
    paths = [measure("a.csv", OMEGA[:12]), measure("b.csv", OMEGA[12:])]
    sources = [extract(paths).source]
    refuse_source(write(HEADER, *ROWS), sources)
    with pytest.raises(SmelError, match="one of the input files"):
        refuse_source(paths[1], sources)


def test_the_dock_reads_our_table_of_runs_as_the_command_does(measure, tmp_path):
    source, table = measure("runs.csv"), tmp_path / "table.csv"
    runs = napari_smel.harmonics(source)
    table.write_text(runs_csv(runs), encoding="utf-8")
    beside = list(load([source, table]))[-1].result
    assert [len(regime.runs) for regime in beside.regimes] == [3] * OMEGA.size
    assert "table.csv is passed over" in said(beside)
    runs["set_aside"] = np.where(runs["omega"] < 0.11, "its cycle does not close", "")
    table.write_text(runs_csv(runs), encoding="utf-8")
    close(list(load([table]))[-1].result.sweep().omega, OMEGA[1:])
