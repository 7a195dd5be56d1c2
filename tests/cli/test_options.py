"""What each flag does, by value, and what each wrong call is told."""

import json
import sys
from pathlib import Path
from types import SimpleNamespace

import closed_forms as exact
import numpy as np
import pytest
from closed_forms import OMEGA
from joblib import parallel_config
from joblib.parallel import ThreadingBackend
from typer.testing import CliRunner

from napari_smel import read, smel_test
from napari_smel.cli.app import app

from helpers import HEADER, close, lines

G33, LINEAR = exact.g33(OMEGA), exact.linear(OMEGA)


@pytest.fixture(autouse=True)
def files(write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(HEADER, *lines(OMEGA, G33), name="maos.csv")
    write(HEADER, *lines(OMEGA, 0.7 * G33.real + 1j * G33.imag), name="scaled.csv")
    write("w,G',G''", *lines(OMEGA, LINEAR), name="linear.csv")
    write("w,G',G''", *lines(OMEGA, LINEAR)[:6], name="short.csv")
    write(
        "sample,w,G',G''", *lines("soft", OMEGA, LINEAR), *lines("stiff", OMEGA, 4 * LINEAR), name="two.csv"
    )
    write("a,b,c,d", *lines(OMEGA / (2 * np.pi), 7, LINEAR / 1000), name="unnamed.csv")
    write("nothing", name="empty.csv")
    omega, gamma = np.repeat(OMEGA[::4], 4), np.tile([0.05, 0.1, 0.2, 0.4], 6)
    g1, g3 = exact.linear(omega) + exact.g31(omega) * gamma**2, exact.g33(omega) * gamma**2
    soft, stiff = lines("soft", omega, gamma, g1, g3), lines("stiff", omega, gamma, 4 * g1, 4 * g3)
    write("sample,omega,gamma0,G1',G1'',G3',G3''", *soft, *stiff, name="runs.csv")
    write("a,b,c,d,e,h", *lines(omega, gamma, g3, g1), name="unnamed_runs.csv")


def smel(call, *more):
    return CliRunner().invoke(app, [*call.split(), *more], catch_exceptions=False)


def checked(call, *more):
    (record,) = json.loads(smel(f"check --json {call}", *more).stdout)
    return record


def test_the_defaults():
    record = checked("maos.csv")
    defaults = {"modes_per_decade": 10, "threshold": 0.95, "folds": "blocks", "tolerance": 0.04}
    assert defaults.items() <= record["settings"].items()
    assert (record["excluded"], record["paired"]) == ([], None)


@pytest.mark.parametrize(
    ("flags", "excluded"),
    [
        ("--omega-min 0.15", [0, 1]),
        ("--omega-max 7", [19, 20]),
        ("--omega-min 0.11 --omega-max 9", [0, 20]),
        ("--omega-min 1", list(range(10))),  # a point on the bound stays
        ("--omega-max 1", list(range(11, 21))),
    ],
)
def test_the_range_of_frequencies(flags, excluded):
    record = checked(f"maos.csv {flags}")
    assert record["excluded"] == excluded
    close(
        record["g33"]["smel"]["r2"], smel_test(np.delete(OMEGA, excluded), np.delete(G33, excluded)).r2, 1e-6
    )


def test_a_range_adds_to_the_exclusions_of_a_saved_sweep():
    saved = Path(__file__).parents[1] / "released/files/fluid.maos.csv"
    assert checked("--omega-min 0.11", str(saved))["excluded"] == [0, 20]


def test_modes_per_decade():
    assert checked("maos.csv --modes-per-decade 3")["g33"]["smel"]["candidate_modes"] == 3 * (2 + 2)


def test_the_threshold_decides_smel_alone():
    r2 = checked("maos.csv")["g33"]["smel"]["r2"]
    for threshold, passed in ((r2, True), (r2 + 1e-9, False)):
        record = checked(f"maos.csv --threshold {threshold}")
        assert (record["g33"]["smel"]["passed"], record["verdict"]) == (passed, "consistent")


def test_folds():
    alpha = checked("scaled.csv --folds interleaved")["g33"]["smel"]["alpha"]
    scaled = 0.7 * G33.real + 1j * G33.imag
    assert alpha == pytest.approx(smel_test(OMEGA, scaled, folds="interleaved").alpha)
    assert alpha != pytest.approx(smel_test(OMEGA, scaled).alpha)


def test_tolerance():
    assert checked("scaled.csv")["verdict"] == "inconsistent"
    assert checked("scaled.csv --tolerance 0.5")["verdict"] == "consistent"


def test_columns():
    data = checked("unnamed.csv --columns", "f (Hz),-,G' (kPa),G'' (kPa)")["data"]
    close([data["omega"], data["G'"], data["G''"]], [OMEGA, LINEAR.real, LINEAR.imag])


@pytest.mark.parametrize(
    ("flags", "stiffness"),
    [
        (["linear.csv"], 1),
        (["two.csv", "--linear-name", "soft"], 1),
        (["two.csv", "--linear-name", "stiff"], 4),
        (["unnamed.csv", "--linear-columns", "f (Hz),-,G' (kPa),G'' (kPa)"], 1),
    ],
)
def test_the_linear_sweep_that_is_paired(flags, stiffness):
    record = checked("maos.csv --linear", *flags)
    assert record["paired"]["source"] == flags[0]
    close(record["paired"]["data"]["G'"], stiffness * LINEAR.real)
    close(record["q0"], exact.q0(OMEGA) / stiffness, 0.02)
    close(record["separability"]["a"], exact.A / stiffness, 0.02)


@pytest.mark.parametrize(
    ("flags", "name", "start"),
    [
        ("", "linear.png", b"\x89PNG"),
        ("--figure-format pdf", "linear.pdf", b"%PDF"),
        ("--figure-format svg", "linear.svg", b"<?xml"),
    ],
)
def test_figures(flags, name, start):
    assert smel(f"check linear.csv --out a/b --figures {flags}").exit_code == 0
    assert Path("a/b", name).read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("", ["ω (rad/s)", "|G′|, |G″| (Pa)", 'width="504.5']),
        ("--figure-width single --figure-hz", ["f (Hz)", 'width="240.9']),
        ("--figure-view tan-delta", ["tan δ"]),
        ("--figure-view viscosity", ["|η*| (Pa·s)"]),
        ("--figure-view van-gurp-palmen", ["phase angle δ"]),
        ("--figure-view q0", ["needs the columns G33′"]),
    ],
)
def test_what_a_figure_shows(flags, words):
    assert smel(f"check linear.csv --out a --figures --figure-format svg {flags}").exit_code == 0
    text = Path("a/linear.svg").read_text(encoding="utf-8")
    assert [word for word in words if word not in text] == []


@pytest.mark.parametrize("jobs", [1, 2])
def test_all_sweeps_in_one_figure(jobs):
    for _ in range(2):  # the second run replaces the figure of the first
        assert smel(f"check two.csv linear.csv --compare all.svg --figure-hz --jobs {jobs}").exit_code == 0
    text = Path("all.svg").read_text(encoding="utf-8")
    assert [word for word in (">soft<", ">stiff<", ">linear<", "f (Hz)") if word not in text] == []


def test_a_comparison_replaces_no_figure_of_the_users_own():
    Path("all.svg").write_text("<svg/>")
    result = smel("check two.csv --compare all.svg")
    assert (result.exit_code, Path("all.svg").read_text()) == (2, "<svg/>")
    assert "all.svg exists, and is no figure that napari-smel saved" in result.stderr


def test_out_alone_writes_reports_and_no_figure():
    printed = checked("linear.csv --out out")
    assert {path.name for path in Path("out").glob("[!.]*")} == {"linear.json", "summary.csv"}
    assert json.loads(Path("out/linear.json").read_text()) == printed


def test_jobs_are_asked_of_joblib_and_keep_the_order():
    asked = []

    class Counting(ThreadingBackend):
        def configure(self, n_jobs=1, *arguments, **options):
            asked.append(n_jobs)
            return super().configure(n_jobs, *arguments, **options)

    with parallel_config(backend=Counting()):
        result = smel("check two.csv short.csv linear.csv --jobs 2 --json")
    assert asked == [2]
    assert [record["name"] for record in json.loads(result.stdout)] == ["soft", "stiff", "short", "linear"]


@pytest.mark.parametrize(
    ("paths", "status"),
    [
        ("linear.csv", 0),
        ("scaled.csv linear.csv", 1),
        ("short.csv linear.csv", 1),
        ("empty.csv short.csv linear.csv", 2),
        ("absent.csv", 2),
    ],
)
def test_the_exit_status_is_that_of_the_worst_file(paths, status):
    assert smel(f"check {paths}").exit_code == status


def test_a_sweep_that_cannot_be_tested_keeps_its_name():
    result = smel("check maos.csv --omega-min 5 --json")
    (record,) = json.loads(result.stdout)
    assert (result.exit_code, record["source"], record["name"]) == (2, "maos.csv", "maos")
    assert "at least 5" in record["error"]
    assert "at least 5" in result.stderr


def test_a_name_cannot_steer_the_terminal(write):
    write("sample,w,G',G''", *lines("a\x9b2Jb", OMEGA, LINEAR), *lines("c", OMEGA, LINEAR), name="codes.csv")
    assert "a?2Jb" in smel("check codes.csv").stdout
    assert "a?2Jb" in smel("check maos.csv --linear codes.csv").stderr


@pytest.mark.parametrize(
    ("flags", "stiffness"),
    [
        ("runs.csv --sample soft", 1),
        ("runs.csv --sample stiff", 4),
        ("unnamed_runs.csv --columns omega,gamma0,G3',G3'',G1',G1''", 1),
    ],
)
def test_what_is_extracted(flags, stiffness):
    result = smel(f"extract {flags} -o moduli.csv")
    assert (result.exit_code, "moduli.csv" in result.stdout) == (0, True)
    (sweep,) = read("moduli.csv")
    for key in ("g33", "g31", "linear"):
        close(getattr(sweep, key), stiffness * getattr(exact, key)(OMEGA[::4]), 1e-3)


def test_each_sample_is_printed_where_none_is_chosen():
    result = smel("extract runs.csv")
    assert result.exit_code == 0
    assert (
        result.stdout
        == smel("extract runs.csv --sample soft").stdout + smel("extract runs.csv --sample stiff").stdout
    )
    assert [line.split(":")[0] for line in result.stdout.splitlines() if "ω in" in line] == ["soft", "stiff"]


def test_view_hands_its_arguments_to_napari(monkeypatch):
    calls = []
    launcher = SimpleNamespace(launch=lambda *arguments: calls.append(arguments))
    monkeypatch.setitem(sys.modules, "napari_smel.plugin.launch", launcher)
    assert smel("view maos.csv --sample giesekus --columns w,G',G''").exit_code == 0
    assert calls == [([Path("maos.csv")], "giesekus", "w,G',G''")]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        ("check", "Missing argument"),
        ("check maos.csv --nonsense", "No such option"),
        ("check maos.csv --folds x", "Choose blocks or interleaved"),
        ("check maos.csv --modes-per-decade 0", "whole number from 1 to 200"),
        ("check maos.csv --threshold 95", "threshold is 95.0. Give a number from 0 to 1"),
        ("check maos.csv --tolerance 4", "tolerance is 4.0. Give a fraction"),
        ("check maos.csv --jobs 0", "--jobs is 0. Give 1 or more"),
        ("check maos.csv --figures", "Add --out"),
        ("check --compare maos.csv linear.csv", "Give it a name that ends in .png, .pdf, .svg"),
        ("check maos.csv --out out --figure-hz", "Add --figures"),
        ("check maos.csv --out out --figures --figure-format gif", "'gif' is not one of"),
        ("check maos.csv --out linear.csv", "linear.csv: this folder cannot be made"),
        ("check maos.csv --omega-min 2 --omega-max 2", "--omega-min is not below --omega-max"),
        ("check maos.csv --omega-min nan", "--omega-min is not below --omega-max"),
        ("check maos.csv --linear-name soft", "Add --linear"),
        ("check maos.csv --linear-columns w,G',G''", "Add --linear"),
        ("check maos.csv --linear absent.csv", "absent.csv: there is no such file"),
        ("check maos.csv --linear scaled.csv", "scaled.csv: it has no G′ and G″ to pair"),
        ("check maos.csv --linear two.csv", "“soft”, “stiff”. Choose one with --linear-name"),
        ("check maos.csv --linear linear.csv --linear-name hard", "Choose one with --linear-name"),
        ("check maos.csv --columns w,nonsense,G''", "nonsense"),
        ("extract runs.csv -o m.csv", "“soft”, “stiff”. Choose one with --sample"),
        ("extract runs.csv -o m.csv --sample hard", "“soft”, “stiff”. Choose one with --sample"),
        ("extract runs.csv -o m.xlsx --sample soft", "ends in .csv"),
        ("extract runs.csv -o runs.csv --sample soft", "Choose another name"),
        ("extract maos.csv -o m.csv", "maos.csv: it holds moduli"),
    ],
)
def test_a_wrong_call_is_told_why_and_writes_nothing(call, words):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    result = smel(call)
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr
    assert {path: path.read_bytes() for path in Path().iterdir()} == before
