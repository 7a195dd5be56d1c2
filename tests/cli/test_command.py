import csv
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

from napari_smel import read, validate
from napari_smel.cli.app import app

from helpers import EXAMPLES, FLUID, HEADER, OMEGA, ROWS, harmonics, lines

SMEL = Path(sys.executable).with_name("smel")
HEADLESS = {
    key: value for key, value in os.environ.items() if "DISPLAY" not in key and key != "QT_QPA_PLATFORM"
}


def smel(*arguments):
    return CliRunner().invoke(app, [str(argument) for argument in arguments], catch_exceptions=False)


def summary(folder):
    with (folder / "summary.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_text_leads_with_the_verdict(write):
    result = smel("check", write(*ROWS))
    assert result.exit_code == 0
    assert result.stdout.index("consistent") < result.stdout.index("R² = 0.997, α = 0.00034, 18 of 40 modes")
    assert "Note: Three columns without names" in result.stdout


def test_json_is_that_of_the_python_interface(write):
    good, bad = EXAMPLES / "wrong_sign.csv", write("nothing")
    assert smel("check", good).exit_code == 1
    result = smel("check", good, bad, "--json", "--folds", "interleaved")
    report, failure = json.loads(result.stdout, parse_constant=pytest.fail)
    assert result.exit_code == 2
    assert (report["verdict"], report["g33"]["evidence"]["diagnosis"]) == ("inconsistent", "sign")
    assert report["g33"]["smel"]["r2"] == pytest.approx(validate(read(good)[0], folds="interleaved").smel.r2)
    assert (set(failure), failure["source"]) == ({"source", "error"}, str(bad))


def test_pairing_a_range_and_columns(write):
    path = write("a,b,c", *ROWS)
    options = ("--columns", "omega,G33',G33''", "--linear", EXAMPLES / "linear.csv", "--omega-max", 9)
    (report,) = json.loads(smel("check", path, "--json", *options).stdout)
    assert (report["excluded"], report["paired"]["name"], report["q0"][24]) == ([24], "linear", None)
    assert report["q0"][0] > 0


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_batch(write, tmp_path, jobs):
    names = ("=1+1", "$x_1", "<b>a</b>", "../up")
    write(
        f"sample,{HEADER}", *(row for name in names for row in lines(name, OMEGA, FLUID.g33)), name="in/a.csv"
    )
    write("broken", name="in/b.csv")
    write(HEADER, *ROWS, name="in/c.csv")
    write(HEADER, *ROWS, name="in/more/C.csv")
    write("lock", name="in/~$c.xlsx")
    out = tmp_path / "in" / "out"
    for extra in (
        ["--figures", "--figure-format", "svg"],
        [],
    ):  # the second run must not read the first one's output
        result = smel("check", tmp_path / "in", "--out", out, "--jobs", jobs, *extra)
        rows = summary(out)
        assert len(list(out.glob("*.svg"))) == 6
        assert [row["name"] for row in rows] == ["'=1+1", *names[1:], "", "c", "C"]
    assert result.exit_code == 2
    assert "[4/4]" in result.stderr
    assert "no rows of numbers" in rows[4]["error"]
    reports = [row["report"] for row in rows if row["verdict"] == "consistent"]
    assert len({name.lower() for name in reports}) == len(list(out.glob("*.json"))) == 6
    assert json.loads((out / reports[0]).read_text())["name"] == "=1+1"


def test_inputs_are_never_replaced(write, tmp_path):
    path = write("omega,gamma0,G1',G1'',G3',G3''", *lines(*harmonics(FLUID)), name="summary.csv")
    before = path.read_bytes()
    assert (
        smel("check", tmp_path, "--out", tmp_path).exit_code
        == smel("extract", path, "-o", path).exit_code
        == 2
    )
    assert path.read_bytes() == before


@pytest.mark.skipif(os.name != "posix", reason="sends a signal")
@pytest.mark.parametrize(("jobs", "how"), [(1, signal.SIGINT), (2, signal.SIGTERM)])
def test_an_interrupt_keeps_what_is_finished(write, tmp_path, jobs, how):
    for i in range(200):
        write(HEADER, *ROWS, name=f"in/{i}.csv")
    command = [SMEL, "check", tmp_path / "in", "--out", tmp_path, "--json", f"--jobs={jobs}"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, env=HEADLESS
    ) as process:
        process.stderr.readline()
        process.send_signal(how)
        printed, errors = process.communicate()
    assert (process.returncode, "Traceback" in errors) == (130, False)
    assert 1 <= len(json.loads(printed)) == len(summary(tmp_path)) == len(list(tmp_path.glob("*.json"))) < 200


def test_extract_then_check(tmp_path):
    assert smel("extract", EXAMPLES / "harmonics.csv", "-o", tmp_path / "m.csv").exit_code == 0
    assert smel("check", tmp_path / "m.csv").exit_code == 0
    assert "smel extract" in smel("check", EXAMPLES / "harmonics.csv").stderr


@pytest.mark.parametrize(("rows", "written"), [(2, False), (20, True)])
def test_extract_with_too_few_regimes(write, tmp_path, rows, written):
    path = write("omega,gamma0,G1',G1'',G3',G3''", *lines(*harmonics(FLUID))[:rows])
    result = smel("extract", path, "-o", tmp_path / "m.csv")
    assert (result.exit_code, (tmp_path / "m.csv").exists()) == (1, written)
    assert "MAOS regime" in result.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_view_without_a_display():
    done = subprocess.run([SMEL, "view"], env=HEADLESS, capture_output=True, text=True)
    assert (done.returncode, "smel check" in done.stderr) == (2, True)


@pytest.mark.parametrize(
    ("code", "absent"),
    [
        ("app(['--help'], standalone_mode=False)", {"sklearn", "qtpy", "numpy"}),
        (
            "import npe2; m = npe2.PluginManager(); m.discover(); m.get_manifest('napari-smel')",
            {"sklearn", "qtpy"},
        ),
        (
            f"app(['check', {str(EXAMPLES / 'maos.csv')!r}], standalone_mode=False)",
            {"napari", "qtpy", "matplotlib"},
        ),
    ],
    ids=["help", "discovery", "check"],
)
def test_what_is_not_imported(code, absent):
    script = f"import sys; from napari_smel.cli.app import app; {code}; print(*sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", script], env=HEADLESS, capture_output=True, text=True, check=True
    )
    assert not absent & set(done.stdout.splitlines()[-1].split())
