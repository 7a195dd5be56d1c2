"""The command in awkward places: faults, pipes, old code pages, threads and far workers."""

import json
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import chdir
from pathlib import Path

import pytest
from joblib import parallel_config
from joblib.parallel import ThreadingBackend
from typer.main import get_command
from typer.testing import CliRunner

from napari_smel.cli.app import app
from napari_smel.cli.console import spelled
from napari_smel.cli.folder import Folder
from napari_smel.io.read_file import read_moduli

from helpers import EXAMPLES, FLUID, HEADER, OMEGA, ROWS, lines

SMEL = Path(sys.executable).with_name("smel")
posix = pytest.mark.skipif(os.name != "posix", reason="uses pipes and devices")


def smel(*arguments, charset="utf-8"):
    return CliRunner(charset).invoke(app, [str(argument) for argument in arguments], catch_exceptions=False)


@pytest.mark.parametrize(
    ("step", "arguments"),
    [
        ("cli.batch.run_batch", ["check", "a.csv"]),
        ("cli.task.read_moduli", ["check", "a.csv"]),
        ("cli.extract.run_extract", ["extract", "a.csv", "-o", "b.csv"]),
        ("plugin.launch.launch", ["view"]),
    ],
)
def test_a_fault_of_ours_exits_with_2(monkeypatch, step, arguments):
    monkeypatch.setattr(f"napari_smel.{step}", lambda *_, **__: 1 / 0)
    result = smel(*arguments)
    assert result.exit_code == 2
    assert "ZeroDivisionError('division by zero')). Please report this" in result.stderr


@pytest.mark.parametrize("option", [[], ["--out"], ["--linear"]])
def test_a_name_that_is_too_long(option):
    result = smel("check", EXAMPLES / "linear.csv", *option, "x" * 300)
    assert (result.exit_code, "Please report" in result.stderr) == (2, False)
    assert f"{'x' * 300}: " in result.stderr


@posix
@pytest.mark.parametrize("with_out", [True, False])
def test_a_closed_pipe(write, tmp_path, with_out):
    paths = [write(HEADER, *ROWS, name=f"{name}.csv") for name in "ab"]
    reader, writer = os.pipe()
    os.close(reader)
    options, errors = (["--out", tmp_path], writer) if with_out else ([], subprocess.PIPE)
    done = subprocess.run([SMEL, "check", *paths, "--json", *options], stdout=writer, stderr=errors)
    os.close(writer)
    if with_out:
        assert (done.returncode, (tmp_path / "summary.csv").read_text().count(",consistent,")) == (0, 2)
    else:
        assert done.returncode == 2
        assert done.stderr == b"Not all results could be printed (Broken pipe). Save them with --out.\n"


@posix
def test_extracting_into_a_pipe():
    command = [SMEL, "extract", EXAMPLES / "harmonics.csv", "-o", "/dev/fd/1"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert done.stdout.lstrip("\ufeff").startswith("# napari-smel sweep format 1")
    assert ("Wrote" in done.stdout, "Wrote" in done.stderr) == (False, True)


def test_an_old_code_page_gets_readable_text(write):
    result = smel("check", write(*ROWS), write("x,y,z", *ROWS, name="bad.csv"), charset="cp1252")
    assert "omega (rad/s), G33' and G33'' (Pa)" in result.stdout
    assert "R2 = 0.997, alpha = 0.00034" in result.stdout
    assert '("x", "y", "z")' in result.stderr
    result = smel("check", write(*ROWS), "--json", charset="cp1252")
    assert "ω (rad/s), G33′" in " ".join(json.loads(result.stdout)[0]["notes"])


@pytest.mark.parametrize(
    ("text", "encoding", "expected"),
    [
        ("I₃/I₁ ≈ γ₀², 3×10⁻¹²", "cp1252", "I3/I1 ~ gamma0^2, 3x10^-12"),
        ("Müller Ω", "cp1252", "Müller Omega"),
        ("Müller 水", "ascii", "Muller \\u6c34"),
        ("ω \udcff \x1b", "utf-8", "ω \\udcff ?"),
    ],
)
def test_spellings(text, encoding, expected):
    assert spelled(text, encoding) == expected


@pytest.mark.parametrize("call", [app, lambda: get_command(app).main()], ids=["app", "its command"])
def test_windows_does_not_take_brackets_for_a_pattern(write, tmp_path, monkeypatch, capsys, call):
    class Windows:
        name = "nt"

        def __getattr__(self, key):
            return getattr(os, key)

    for name in ("gel [2].csv", "gel 2.csv"):
        write("w,G',G''", *lines(OMEGA, FLUID.linear), name=name)
    monkeypatch.chdir(tmp_path)
    for module in ("typer.core", "napari_smel.cli.app"):
        monkeypatch.setattr(f"{module}.os", Windows())
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)  # typer sets its own
    for typed, checked in (
        ("gel [2].csv", ["gel [2].csv"]),
        ("gel*.csv", ["gel 2.csv", "gel [2].csv"]),
        ("~/gel 2.csv", [str(tmp_path / "gel 2.csv")]),
    ):
        monkeypatch.setattr(sys, "argv", ["smel", "check", typed, "--json"])
        with pytest.raises(SystemExit):
            call()
        assert [record["source"] for record in json.loads(capsys.readouterr().out)] == checked


def test_a_call_from_another_thread(write):
    with ThreadPoolExecutor(1) as thread:
        result = thread.submit(smel, "check", write(HEADER, *ROWS)).result()
    assert (result.exit_code, result.stderr) == (0, "")


def test_workers_that_start_in_another_folder(write, tmp_path, monkeypatch):
    class Elsewhere(ThreadingBackend):
        """Does each job at once, in another folder."""

        def submit(self, func, callback=None):
            with chdir(tmp_path / "in"):
                done = func()
            return self._get_pool().apply_async(lambda: done, callback=callback)

        apply_async = submit  # its name before joblib 1.5

    write(HEADER, *ROWS, name="in/a.csv")
    write("broken", name="in/b.csv")
    monkeypatch.chdir(tmp_path)
    with parallel_config(backend=Elsewhere()):
        good, bad = json.loads(smel("check", "in", "--jobs", 2, "--json").stdout)
    assert (good["source"], good["verdict"]) == (str(Path("in/a.csv")), "consistent")
    assert bad["error"].startswith(f"{Path('in/b.csv')}: it has no rows of numbers")


class InterruptedFinalizer:
    def __del__(self):
        signal.raise_signal(signal.SIGINT)


def interrupted_import():
    try:
        signal.raise_signal(signal.SIGINT)
    except KeyboardInterrupt:
        raise ImportError("initialization failed") from None


@pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize("swallow", [InterruptedFinalizer, interrupted_import])
def test_an_interrupt_that_is_swallowed_still_stops_the_batch(write, monkeypatch, swallow):
    def read_and_swallow(path, columns):
        if path.name == "b.csv":
            swallow()
        return read_moduli(path, columns)

    monkeypatch.setattr("napari_smel.cli.task.read_moduli", read_and_swallow)
    before = signal.getsignal(signal.SIGINT), sys.unraisablehook
    result = smel("check", *(write(HEADER, *ROWS, name=f"{name}.csv") for name in "abc"), "--json")
    assert (result.exit_code, [record["name"] for record in json.loads(result.stdout)]) == (130, ["a"])
    assert result.stderr == "[1/3] a.csv\nInterrupted. Results so far, which are kept: 1.\n"
    assert (signal.getsignal(signal.SIGINT), sys.unraisablehook) == before


@pytest.mark.parametrize(("signals", "printed"), [(1, ["a"]), (2, [])])
def test_only_a_second_interrupt_cuts_into_the_writing(write, tmp_path, monkeypatch, signals, printed):
    def add_and_interrupt(*arguments, add=Folder.add):
        add(*arguments)
        for _ in range(signals):
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(Folder, "add", add_and_interrupt)
    paths = [write(HEADER, *ROWS, name=f"{name}.csv") for name in "ab"]
    result = smel("check", *paths, "--json", "--out", tmp_path)
    assert (result.exit_code, [record["name"] for record in json.loads(result.stdout)]) == (130, printed)
    assert (tmp_path / "summary.csv").read_text(encoding="utf-8").count(",consistent,") == 1
