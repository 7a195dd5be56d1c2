"""What the second release added to the interface, and the files that it wrote.

The data in files_19b4d9b/ are synthetic (see closed_forms.py), and are as commit 19b4d9b wrote them.
Never write them again: they stand for the files that users have kept.
"""

import csv
import inspect
import json
import shutil
from pathlib import Path

import closed_forms as exact
import numpy as np
import pytest
from closed_forms import OMEGA
from typer.testing import CliRunner

from napari_smel import SmelError, complete, evidence_test, extract, harmonics, read, validate
from napari_smel.cli.app import app

from helpers import close

FILES = Path(__file__).with_name("files_19b4d9b")
REPORTS = sorted(FILES.glob("*/*.json"))


def smel(*words):
    return CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)


def header(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return next(csv.reader(file))


def keys(record, path=()):
    """The path to every value of a JSON object."""
    if not isinstance(record, dict):
        return {path}
    return {path}.union(*(keys(value, (*path, key)) for key, value in record.items()))


def test_the_signatures():
    for function, defaults in (
        (extract, {"assume_maos": False, "linear": None}),
        (harmonics, {"columns": None, "sample": None}),
        (evidence_test, {"error": None}),
        (complete, {"storage": None, "loss": None, "kind": "g33"}),
    ):
        parameters = inspect.signature(function).parameters
        assert {name: parameters[name].default for name in defaults} == defaults


@pytest.mark.parametrize(
    ("command", "flags"),
    [
        ("check", "--verbose --figure-view --figure-width --figure-hz --compare"),
        ("extract", "--runs --assume-maos --linear --linear-name --linear-columns"),
        ("complete", "-o --output --from --columns --sample"),
    ],
)
def test_help_lists_the_flags(command, flags):
    assert set(flags.split()) <= set(smel(command, "--help").stdout.replace(",", " ").split())


def test_an_unverified_sweep_comes_back_unverified():
    (sweep,) = read(FILES / "unverified.maos.csv")
    close(sweep.g33, exact.g33(OMEGA[::2]), 1e-6)
    report = validate(sweep)
    assert (report.verdict, report.unverified, report.doubtful_columns) == ("consistent", True, False)


def test_a_doubtful_sweep_comes_back_doubtful():
    report = validate(read(FILES / "doubtful.maos.csv")[0])
    assert (report.unverified, report.doubtful_columns) == (False, True)
    assert report.reason.startswith("Doubtful columns: Three columns without names")


@pytest.mark.parametrize("columns", [None, "omega,G',G''"])
def test_a_computed_sweep_is_still_refused(columns):
    (sweep,) = read(FILES / "computed.maos.csv", columns=columns)
    close(sweep.linear.imag, exact.linear(OMEGA).imag)
    with pytest.raises(SmelError, match="circular"):
        validate(sweep)


@pytest.mark.parametrize("path", REPORTS, ids=[f"{path.parent.name}/{path.name}" for path in REPORTS])
def test_a_report_is_repeated_with_its_data_state_pairing_and_settings(path):
    then, (now,) = json.loads(path.read_text()), json.loads(smel("check", path, "--json").stdout)
    assert keys(then) <= keys(now)
    for key in ("name", "verdict", "unverified", "doubtful_columns", "excluded"):
        assert now[key] == then[key], key
    for key in ("settings", "data"):
        assert {name: now[key][name] for name in then[key]} == then[key]
    if then["paired"]:
        assert (now["paired"]["name"], now["paired"]["excluded"]) == ("noted", [20])
        assert now["paired"]["data"]["G'"] == then["paired"]["data"]["G'"]
        assert now["notes"].count("Paired G*: Loaded twice.") == 1
    assert len(set(now["notes"])) == len(now["notes"])


def test_the_summary_keeps_its_columns(tmp_path):
    assert smel("check", FILES / "unverified.maos.csv", "--out", tmp_path).exit_code == 0
    then = header(FILES / "results/summary.csv")
    assert header(tmp_path / "summary.csv")[: len(then)] == then


def test_a_table_of_runs_is_extracted_and_written_again(tmp_path):
    sweep = extract(FILES / "runs.csv")
    close(sweep.g33, exact.g33(OMEGA[::2]), 1e-3)
    assert np.unique(harmonics(FILES / "runs.csv")["strain_amplitude"]).tolist() == [0.05, 0.1, 0.2, 0.4]
    earlier = Path(shutil.copy(FILES / "runs.csv", tmp_path))
    assert smel("extract", FILES.with_name("files") / "harmonics.csv", "--runs", earlier).exit_code == 0
    then = header(FILES / "runs.csv")
    assert header(earlier)[: len(then)] == then
