import csv
import json
from dataclasses import replace

import closed_forms
import numpy as np
import pytest
from isotherms import isotherms, melt, wlf
from numpy.testing import assert_allclose
from typer.testing import CliRunner

from napari_smel import master_curve, read
from napari_smel.cli.app import app
from napari_smel.io.saved.master import prony_csv, shifts_csv
from napari_smel.io.saved.sweep import save

from helpers import EXAMPLES

EXAMPLE = EXAMPLES / "isotherms.csv"


def shift(*arguments):
    return CliRunner().invoke(app, ["shift", *map(str, arguments)])


def saved(folder, sweeps):
    for number, sweep in enumerate(sweeps):
        save(sweep, folder / f"{9 - number}.csv")  # so that they are read from warm to cold
    return folder


def rows(text):
    return list(csv.DictReader(text.removeprefix("\ufeff").splitlines()))


def test_every_output_is_written_and_can_be_written_again(tmp_path, monkeypatch):
    monkeypatch.chdir(saved(tmp_path, isotherms()))
    options = ["--reference", 30, "-o", "m.csv", "--shifts", "s.csv", "--figure", "f.svg"]
    options += ["--prony", 7, "--prony-out", "p.csv"]
    first, second = shift(".", *options), shift(".", *options)
    assert (first.exit_code, second.exit_code) == (0, 0), second.output
    assert "master curve at 30 °C: consistent" in first.stdout
    assert "Skipped earlier results of smel shift: m.csv, p.csv, s.csv." in second.stderr
    (curve,) = read("m.csv")
    assert (curve.temperature, curve.omega.size) == (30, 112)
    assert_allclose(curve.linear, melt(curve.omega * 10 ** wlf(30)), rtol=0.05)
    table = rows((tmp_path / "s.csv").read_text("utf-8"))
    assert_allclose([float(row["log10 aT"]) for row in table], wlf(reference=30), atol=0.03)
    assert len(rows((tmp_path / "p.csv").read_text("utf-8"))) == 7
    assert "<svg" in (tmp_path / "f.svg").read_text("utf-8")
    finished = shift("m.csv")
    assert finished.exit_code == 0
    assert "a finished master curve: consistent" in finished.stdout
    assert "not shifted again" in shift("m.csv", "--reference", 30).stderr


def test_given_shifts_go_from_cold_to_warm(tmp_path):
    log_a = wlf()
    log_a[1] += 0.12
    result = shift(saved(tmp_path, isotherms()), "--json", "--log-a", ",".join(map(str, log_a)))
    record = json.loads(result.stdout)
    assert (result.exit_code, record["verdict"], record["suspects"]) == (1, "inconsistent", ["15 C"])
    assert_allclose([row["log_a"] for row in record["shifts"]], log_a[::-1])


def test_choosing_and_mending_sweeps(tmp_path):
    sweeps = [replace(one, labels={"sample": "A"}) for one in isotherms()[:5]]
    sweeps[1] = replace(sweeps[1], temperature=None)
    sweeps[2] = replace(sweeps[2], linear=2 * sweeps[2].linear)
    saved(tmp_path, sweeps + [replace(one, labels={"sample": "B"}) for one in isotherms()[5:]])
    assert '--temperature "15 C=150"' in shift(tmp_path).stderr
    options = [tmp_path, "--temperature", "15 C=15", "--json"]
    assert "--sample chooses among “B”, “A”" in shift(*options).stderr
    assert shift(*options, "--sample", "A").exit_code == 1
    result = shift(*options, "--sample", "A", "--leave-out", 30, "--leave-out", "60 C", "--fix-b")
    assert result.exit_code == 0
    table = json.loads(result.stdout)["shifts"]
    assert [(row["temperature"], row["b"]) for row in table] == [(45, 1), (15, 1), (0, 1)]


@pytest.mark.parametrize(
    ("g33", "status"), [(closed_forms.g33, 0), (lambda w: closed_forms.g33(w).conj(), 1)]
)
def test_the_master_g33_gets_a_verdict(tmp_path, g33, status):
    sweeps = isotherms(closed_forms.linear, [30, 45, 60], omega=np.logspace(-0.5, 0.7, 9), g33=g33)
    result = shift(saved(tmp_path, sweeps))
    assert result.exit_code == status
    assert f"The master G33: {'in' * status}consistent" in result.stdout
    assert "SMEL" in result.stdout
    assert "Q₀ reaches" in result.stdout


@pytest.mark.parametrize("option", ["-o", "--shifts", "--prony-out"])
def test_no_input_or_foreign_file_is_replaced(tmp_path, option):
    saved(tmp_path, isotherms()[:2])
    (tmp_path / "notes.csv").write_text("mine")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert "is one of the input files" in shift(tmp_path / "?.csv", option, tmp_path / "9.csv").stderr
    for name in ("notes.csv", "9.csv"):
        assert "so it is not replaced" in shift(EXAMPLE, option, tmp_path / name).stderr
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([EXAMPLES / "linear.csv"], "no temperature"),
        ([EXAMPLE, "--reference", 298], "within the measured range"),
        ([EXAMPLE, "--log-a", "1,0"], "--log-a needs 6 numbers"),
        ([EXAMPLE, "--leave-out", 999], "no sweep has the name or the temperature “999”"),
        ([EXAMPLE, "--sample", "x"], "No sample “x”"),
        ([EXAMPLE, "--temperature", 5], "Give a sweep and its °C"),
        ([EXAMPLE, "--prony", 0, "-o", "m.csv"], "whole number from 1 to 100"),
        ([EXAMPLE, "-o", "m.csv", "--shifts", "m.csv"], "the same name"),
        ([EXAMPLE, "--figure", "f.jpg"], "--figure writes a figure"),
        ([EXAMPLE, "--figure", "f.png", "--figure-view", "x", "-o", "m.csv"], "no view 'x'"),
    ],
)
def test_a_wrong_call_writes_nothing(tmp_path, monkeypatch, arguments, words):
    monkeypatch.chdir(tmp_path)
    result = shift(*arguments)
    assert (result.exit_code, list(tmp_path.iterdir())) == (2, [])
    assert words in result.stderr


def test_the_table_of_shifts_guards_names_and_marks_guesses():
    cold, warm = isotherms(temperatures=[10, 80], omega=np.logspace(0, 1, 10))
    first, second = rows(shifts_csv(master_curve([warm, replace(cold, name="=1+1")], reference=10)))
    assert (first["name"], first["known"]) == ("'=1+1", "yes")
    assert (second["known"], second["log10 aT error"], second["superposition"]) == ("no", "", "inconclusive")


def test_the_prony_table_holds_the_mode():
    (row,) = rows(prony_csv(master_curve(isotherms(closed_forms.linear, noise=0)), 1))
    values = [float(row[key]) for key in ("tau (s)", "g (Pa)", "relative g (1)")]
    assert_allclose(values, [closed_forms.TAU, closed_forms.MODULUS, 1], rtol=0.01)
    assert float(row["RMS misfit (1)"]) < 0.005
