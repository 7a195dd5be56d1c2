"""The order of the text: the verdict before SMEL, and what holds for a whole file once."""

import json
import subprocess
import sys

from typer.testing import CliRunner

from napari_smel import read, validate
from napari_smel.cli.app import app

from helpers import FLUID, HEADER, OMEGA, ROWS, lines


def test_what_was_passed_over_is_said_once_and_listed_on_request(write):
    short = [row for i in range(9) for row in lines(f"trial {i}", OMEGA, FLUID.linear)[:3]]
    whole = [row for name in "AB" for row in lines(name, OMEGA, FLUID.linear)]
    path = str(write("sample,omega (rad/s),G' (Pa),G'' (Pa)", *whole, *short))
    plain, verbose, as_json = (
        CliRunner().invoke(app, ["check", path, *flags]).stdout for flags in ([], ["--verbose"], ["--json"])
    )
    assert (plain.count("Passed over"), plain.count("trial")) == (1, 1)
    assert "All 2 sweeps of data.csv:\n  Note: Passed over" in plain
    assert verbose.count("Not read: “trial") == 9
    assert [len(report["passed_over"]) for report in json.loads(as_json)] == [9, 9]


MARK_THE_IMPORT = """
import os, sys
from napari_smel.cli.app import app

class Marker:
    def find_spec(self, name, *_):
        if name == "sklearn":
            os.write(1, b"<sklearn>")  # past Python's buffer, so that only flushed text comes before it

sys.meta_path.insert(0, Marker())
app(["check", sys.argv[1]])
"""


def test_the_verdict_is_out_before_scikit_learn_is_imported(write):
    path = write(HEADER, *ROWS)
    command = [sys.executable, "-X", "utf8", "-c", MARK_THE_IMPORT, path]
    printed = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout
    before, after = printed.split("<sklearn>")
    report = validate(read(path)[0])
    assert before == f"{path}\ndata: consistent\n  {report.reason}\n"
    assert before + after == f"{path}\n{report!r}\n\n"


def test_a_sweep_that_smel_refuses_gets_only_the_error(write, monkeypatch):
    monkeypatch.setattr("napari_smel.core.analyses.smel.MAX_MODES", 10)
    result = CliRunner().invoke(app, ["check", str(write(HEADER, *ROWS))])
    assert (result.exit_code, result.stdout) == (2, "")
    assert "Use fewer modes per decade" in result.stderr
