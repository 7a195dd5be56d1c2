"""smel check --out deletes nothing, replaces only a sweep's own report, and names what is out of date."""

import csv
import errno
import json
import os
import shutil
import signal
from contextlib import chdir
from pathlib import Path

import pytest
from typer.testing import CliRunner

from napari_smel import Sweep, read, validate
from napari_smel.cli.app import app
from napari_smel.cli.folder import Folder
from napari_smel.io.saved.exports import as_json
from napari_smel.io.saved.sweep import save

from helpers import FLUID, OMEGA, ROOT, lines

RELEASED = ROOT / "tests/released"
SVG = ("--figures", "--figure-format", "svg")


@pytest.fixture(autouse=True)
def in_tmp_path(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def measure(write):
    """Write a linear sweep, or one for each of the samples."""

    def measure(name, stiffness=1, samples=()):
        if not samples:
            return write("w,G',G''", *lines(OMEGA, stiffness * FLUID.linear), name=name)
        rows = [row for sample in samples for row in lines(sample, OMEGA, stiffness * FLUID.linear)]
        return write("sample,w,G',G''", *rows, name=name)

    return measure


def check(*arguments, out="out"):
    """Every call also shows that no file is deleted."""
    before = set(Path(out).glob("*"))
    result = CliRunner().invoke(app, ["check", *map(str, arguments), "--out", out], catch_exceptions=False)
    assert before <= set(Path(out).glob("*"))
    return result


def files(folder="out"):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def column(name, folder="out"):
    with Path(folder, "summary.csv").open(encoding="utf-8-sig", newline="") as file:
        return [row[name] for row in csv.DictReader(file)]


def stiffness_in(name):
    return round(json.loads(Path("out", name).read_text())["data"]["G'"][0] / FLUID.linear[0].real)


def test_tuesday_is_added_to_monday(measure):
    for name in ("monday/a.csv", "monday/b.csv", "tuesday/c.csv"):
        measure(name)
    for day in ("monday", "tuesday"):
        with chdir(day):
            result = check(".", out="../out")
    assert sorted(files()) == ["a.json", "b.json", "c.json", "summary.csv"]
    assert (column("report"), column("out_of_date")) == (["a.json", "b.json", "c.json"], [""] * 3)
    assert "also has 2 rows from earlier runs" in result.stderr


@pytest.mark.parametrize("from_inside", [False, True])
@pytest.mark.parametrize("stiffness", [1, 2])
def test_files_of_one_name_in_two_folders_each_keep_their_report(measure, from_inside, stiffness):
    paths = [measure("monday/run1.csv"), measure("tuesday/run1.csv", stiffness)]
    for path in (*paths, *reversed(paths)):
        with chdir(path.parent if from_inside else "."):
            check(path.name if from_inside else path, out=str(path.parents[1] / "out"))
    assert column("report") == ["run1.json", "run1-2.json"]
    assert (len(files()), stiffness_in("run1.json"), stiffness_in("run1-2.json")) == (3, 1, stiffness)
    assert [Path(path) for path in column("source_path")] == [path.resolve() for path in paths]


def test_a_corrected_file_replaces_its_report_and_row_however_it_is_named(measure):
    for name in "abc":
        measure(f"in/{name}.csv")
    check("in")
    measure("in/b.csv", 2)
    with chdir("in"):
        result = check("b.csv", out="../out")
    assert (column("report"), stiffness_in("b.json")) == (["a.json", "b.json", "c.json"], 2)
    assert (len(files()), column("source")[1], "Out of date" in result.stderr) == (4, "b.csv", False)


def test_a_project_that_has_moved_keeps_its_names(measure, write):
    measure("old/a.csv")
    write("broken", name="old/b.csv")
    with chdir("old"):
        check(".")
    Path("old").rename("new")
    with chdir("new"):
        check(".")
        assert (sorted(files()), column("report")) == (["a.json", "summary.csv"], ["a.json", ""])


def test_the_report_of_a_file_that_is_gone_is_not_given_to_another(measure):
    for day, stiffness in (("monday", 1), ("tuesday", 2)):
        measure(f"{day}/a.csv", stiffness)
        with chdir(day):
            check("a.csv", out="../out")
        shutil.rmtree(day)
    assert (stiffness_in("a.json"), stiffness_in("a-2.json")) == (1, 2)


@pytest.fixture
def disk_full_at(monkeypatch):
    real = Path.replace

    def disk_full_at(*names):
        def replace(draft, target):
            if target.name in names:
                raise OSError(errno.ENOSPC, "No space left on device")
            return real(draft, target)

        monkeypatch.setattr(Path, "replace", replace)

    return disk_full_at


@pytest.mark.parametrize("names", [["a.json"], ["b.json"], ["b.json", "summary.csv"]])
def test_a_rerun_that_cannot_write_leaves_everything(measure, disk_full_at, names):
    for name in "abc":
        measure(f"in/{name}.csv")
    check("in")
    before = files()
    disk_full_at(*names)
    result = check("in")
    assert (result.exit_code, files()) == (2, before)
    assert f"{names[0]}: it cannot be written (No space left on device)" in result.stderr


def test_a_read_only_report_stops_the_rerun(measure, monkeypatch):
    check(measure("a.csv"), measure("b.csv"))
    before = files()
    monkeypatch.setattr(os, "access", lambda path, _: Path(path).name != "a.json")  # root may write anything
    result = check("a.csv", "b.csv")
    assert (result.exit_code, files(), "it is read-only" in result.stderr) == (2, before, True)


def test_reports_that_missed_the_summary_enter_it_next_time(measure, disk_full_at):
    disk_full_at("summary.csv")
    assert check(measure("a.csv")).exit_code == 2
    disk_full_at()
    check(measure("b.csv"))
    assert column("report") == ["a.json", "b.json"]


@pytest.mark.parametrize("in_one_file", [False, True])
def test_an_interrupted_rerun_keeps_every_row_and_what_it_did(measure, monkeypatch, in_one_file):
    def measure_all(stiffness):
        if in_one_file:
            return [measure("gels.csv", stiffness, samples="abcd")]
        return [measure(f"{name}.csv", stiffness) for name in "abcd"]

    def add_and_interrupt(folder, outcome, *more, add=Folder.add):
        add(folder, outcome, *more)
        if outcome.record["name"] == "b":
            signal.raise_signal(signal.SIGINT)

    paths = measure_all(1)
    check(*paths)
    before = files()
    monkeypatch.setattr(Folder, "add", add_and_interrupt)
    assert (check(*paths).exit_code, files()) == (130, before)
    check(*measure_all(2), "--omega-max", 9)
    assert (column("name"), column("excluded")) == (list("abcd"), list("1100"))
    assert column("out_of_date") == ["", "", "its source has changed", "its source has changed"]


def test_a_source_that_has_changed_or_gone_is_named(measure):
    check(*(measure(f"{name}.csv") for name in "abc"))
    measure("a.csv", 2)
    Path("b.csv").unlink()
    result = check("c.csv")
    assert column("out_of_date") == ["its source has changed", "its source is gone", ""]
    assert "Out of date, and kept in out, since its source has changed: a.json.\n" in result.stderr
    assert "since its source is gone: b.json.\n" in result.stderr
    check(measure("a.csv", 2))
    assert column("out_of_date") == ["", "its source is gone", ""]


def test_a_file_that_became_unreadable_keeps_its_report_but_not_its_verdict(measure, write):
    check(measure("a.csv"), *SVG)
    before = files()
    result = check(write("broken", name="a.csv"))
    assert (result.exit_code, files() | {"summary.csv": b""}) == (2, before | {"summary.csv": b""})
    assert "since its source can no longer be checked: a.json, a.svg." in result.stderr
    assert (column("verdict"), "no rows of numbers" in column("error")[0]) == ([""], True)
    check(measure("a.csv"), *SVG)
    assert (sorted(files()), column("verdict")) == (sorted(before), ["consistent"])


def test_a_wrong_option_costs_no_row(measure):
    check(measure("a.csv"))
    assert check("a.csv", "--omega-min", 9).exit_code == 2
    assert (column("verdict"), column("report")) == (["consistent", ""], ["a.json", ""])
    check("a.csv")
    assert (column("report"), column("out_of_date")) == (["a.json"], [""])


def test_a_sweep_that_has_left_its_file_is_named_in_every_later_run(measure):
    check(measure("gels.csv", samples="abc"))
    for path in (measure("gels.csv", samples="ac"), measure("other.csv")):
        assert "since its source no longer gives this sweep: gels-b.json." in check(path).stderr
    assert column("name") == ["a", "c", "other"]


def test_a_figure_from_an_earlier_run_is_named_and_later_replaced(measure):
    check(measure("a.csv"), *SVG)
    figure = files()["a.svg"]
    assert "since an earlier run drew it: a.svg." in check(measure("a.csv", 2)).stderr
    assert files()["a.svg"] == figure
    assert "of date" not in check("a.csv", *SVG).stderr
    assert (sorted(files()), files()["a.svg"] != figure) == (["a.json", "a.svg", "summary.csv"], True)


def test_a_figure_that_was_edited_stays_whatever_its_age(measure):
    check(measure("a.csv"), *SVG)
    Path("out/a.svg").write_bytes(edited := files()["a.svg"] + b"<!-- an arrow -->")
    os.utime("out/a.svg", (0, 0))
    for _ in range(2):
        check("a.csv", *SVG)
        assert sorted(files()) == ["a-figure.svg", "a.json", "a.svg", "summary.csv"]
    assert files()["a.svg"] == edited


@pytest.mark.parametrize("ending", ["", "\n"])
@pytest.mark.parametrize("over_a_report", [False, True])
def test_a_report_from_the_dock_stays(measure, ending, over_a_report):
    measure("a.csv")
    Path("out").mkdir()
    if over_a_report:
        check("a.csv")
    Path("out/a.json").write_text(exported := as_json(validate(read("a.csv")[0]).to_dict()) + ending)
    for _ in range(2):
        check("a.csv")
        assert (Path("out/a.json").read_text(), column("report")) == (exported, ["a-2.json"])


def test_a_copy_stays(measure):
    check(measure("a.csv"))
    shutil.copy("out/a.json", "out/a-2.json")
    Path("out/a.json").rename("out/a-3.json")
    check(measure("a.csv", 2))
    assert [stiffness_in(name) for name in ("a.json", "a-2.json", "a-3.json")] == [2, 1, 1]
    assert column("report") == ["a.json"]


def test_a_report_that_is_an_input_stays(measure):
    check(measure("a.csv"))
    before = files()["a.json"]
    check(measure("a.csv", 2), "out/a.json")
    assert (files()["a.json"], stiffness_in("a-2.json")) == (before, 2)


def test_a_row_outlives_its_report_but_does_not_point_at_another(measure):
    check(measure("monday/a.csv"))
    Path("out/a.json").unlink()
    check(measure("tuesday/a.csv"))
    assert (column("verdict"), column("report")) == (["consistent"] * 2, ["", "a.json"])


def test_a_mistyped_name_leaves_no_lasting_row(measure):
    check("b.cvs")
    assert "no such file" in column("error")[0]
    check(measure("b.csv"))
    assert column("name") == ["b"]


@pytest.fixture
def earlier_release():
    """The working folder is as the second release left it, with its reports in results/."""
    shutil.copytree(RELEASED / "files_19b4d9b", ".", dirs_exist_ok=True)
    return files("results")


def test_an_earlier_releases_report_of_the_same_data_is_replaced(earlier_release):
    reports = column("report", "results")
    check("unverified.maos.csv", out="results")
    now = files("results")
    assert (sorted(now), column("report", "results")) == (sorted(earlier_release), reports)
    assert {name for name in now if now[name] != earlier_release[name]} == {
        "unverified-one_amplitude.json",
        "summary.csv",
    }


@pytest.mark.parametrize("doubt", ["other data", "work by hand", "no summary"])
def test_an_earlier_releases_report_stays_without_proof(earlier_release, doubt):
    path = Path("results/unverified-one_amplitude.json")
    if doubt == "other data":
        save(Sweep(OMEGA, linear=FLUID.linear, name="one_amplitude"), Path("unverified.maos.csv"))
    elif doubt == "work by hand":
        path.write_text(as_json(json.loads(path.read_text()) | {"excluded": [3]}) + "\n")
    else:
        Path("results/summary.csv").unlink()
    before = path.read_bytes()
    result = check("unverified.maos.csv", out="results")
    assert (path.read_bytes(), column("report", "results")[-1]) == (before, f"{path.stem}-2.json")
    assert (f"has other data now: {path.name}." in result.stderr) == (doubt == "other data")


@pytest.mark.parametrize(
    "text", ["[]", "{", '{"source": 1, "check": 3}', '{"source": "a", "check": {"file": "a.json"}}']
)
def test_a_damaged_report_is_left_alone(measure, write, text):
    path = write(text, name="out/a.json")
    assert (check(measure("a.csv")).exit_code, column("report")) == (0, ["a-2.json"])
    assert path.read_text() == f"{text}\n"


def test_the_summary_has_the_temperature_and_the_labels():
    sweep = Sweep(OMEGA, linear=FLUID.linear, temperature=-5.5, labels={"sample": "gel A", "segment": "2"})
    save(sweep, Path("a.maos.csv"))
    check("a.maos.csv")
    header, row = csv.reader(files()["summary.csv"].decode("utf-8-sig").splitlines())
    cells = dict(zip(header, row, strict=True))
    assert (cells["temperature"], cells["labels"]) == ("-5.5", "sample: gel A, segment: 2")


@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_a_name_stays_text_whatever_separates_the_cells(measure, separator):
    save(Sweep(OMEGA, linear=FLUID.linear, name="a;=1+2;b\t@c", labels={"x": ';"=3'}), Path("a.maos.csv"))
    for path in ("a.maos.csv", measure("b.csv")):  # the second run carries the row over
        check(path)
        rows = csv.reader(files()["summary.csv"].decode("utf-8-sig").splitlines(), delimiter=separator)
        assert [cell for row in rows for cell in row if cell.lstrip('"').startswith(("=", "@"))] == []
    assert (column("name")[0], read("a.maos.csv")[0].name) == ("a;'=1+2;b\t'@c", "a;=1+2;b\t@c")
