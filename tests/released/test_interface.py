"""The whole documented interface of the first release, which may grow but never change.

The data in files/ are synthetic (see closed_forms.py). The .maos.csv files, results/ and paired/ are
as commit 47d6110 wrote them. Never write them again: they stand for the files that users have kept.
"""

import csv
import inspect
import json
import pkgutil
import shutil
from dataclasses import replace
from pathlib import Path

import closed_forms as exact
import numpy as np
import pytest
from closed_forms import OMEGA
from npe2 import PluginManifest
from typer.testing import CliRunner

import napari_smel
from napari_smel import (
    EvidenceResult,
    Report,
    SmelError,
    SmelResult,
    Sweep,
    evidence_test,
    extract,
    read,
    smel_test,
    validate,
)
from napari_smel.cli.app import app

from helpers import close

FILES = Path(__file__).with_name("files")
CALLS = {
    "results": "fluid.maos.csv flipped.maos.csv linear.maos.csv extracted.maos.csv empty.csv",
    "paired": "fluid.maos.csv --linear linear.maos.csv --omega-min 0.11 --folds interleaved "
    "--modes-per-decade 5 --threshold 0.9 --tolerance 0.05",
}
# These keep their type. Their wording, and the digits of an estimate, may improve.
SENTENCES = {"reason", "notes", "error", "napari-smel", "numpy", "scipy", "scikit-learn"}
ESTIMATES = {"log_evidence", "departure", "noise", "a_error", "ranges", "timescales"}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Work in a copy of the files, beside the results of the first release."""
    monkeypatch.chdir(shutil.copytree(FILES, tmp_path / "files"))


def smel(call):
    return CliRunner().invoke(app, call.split(), catch_exceptions=False)


def table(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def assert_same_fit(now, then):
    """The LASSO's α and modes vary with scikit-learn's release and, where several α tie, with the processor.

    The curve that they describe does not. test_smel_recipe.py pins them against the recipe on one machine.
    """
    assert (now["passed"], now["candidate_modes"]) == (then["passed"], then["candidate_modes"])
    assert now["r2"] == pytest.approx(then["r2"], abs=1e-3)
    assert 0.1 < now["alpha"] / then["alpha"] < 10  # scikit-learn 1.6 and 1.9 differ by a factor of 5
    curve, old = (exact.g33_of_modes(OMEGA, np.array(fit["tau"]), np.array(fit["g"])) for fit in (now, then))
    assert np.abs(curve - old).max() <= 0.01 * np.abs(old).max()


def assert_kept(now, then, path=()):
    """Every key of an earlier report is still there, with its value."""
    if then and path[-1:] == ("smel",):
        assert_same_fit(now, then)
    elif isinstance(then, dict):
        assert set(then) <= set(now), path
        for key in then:
            assert_kept(now[key], then[key], (*path, key))
    elif path[-1] in SENTENCES | ESTIMATES:
        assert type(now) is type(then), path
    elif then is None or isinstance(then, str | bool):
        assert now == then, path
    else:
        estimated = path[-1] == "a" or path[0] == "g31_prediction"
        rtol, atol = (0.02, 0.005) if estimated else (1e-12, 0)
        np.testing.assert_allclose(np.array(now, float), np.array(then, float), rtol, atol, err_msg=str(path))


def test_the_public_names():
    functions = {"read", "extract", "validate", "smel_test", "evidence_test"}
    classes = {"Sweep", "Report", "SmelResult", "EvidenceResult", "SmelError"}
    assert functions | classes <= set(napari_smel.__all__)
    assert issubclass(SmelError, ValueError)


SMEL_DEFAULTS = {"modes_per_decade": 10, "threshold": 0.95, "folds": "blocks"}


@pytest.mark.parametrize(
    ("function", "first", "defaults"),
    [
        (read, ["path"], {"columns": None}),
        (extract, ["paths"], {"columns": None, "sample": None}),
        (validate, ["sweep"], {"linear": None, "tolerance": 0.04, **SMEL_DEFAULTS}),
        (smel_test, ["omega", "g33"], SMEL_DEFAULTS),
        (evidence_test, ["omega", "modulus"], {"kind": "g33", "tolerance": 0.04}),
        (Sweep, ["omega"], {"g33": None, "g31": None, "linear": None, "name": ""}),
    ],
)
def test_the_signatures(function, first, defaults):
    parameters = inspect.signature(function).parameters
    assert list(parameters)[: len(first)] == first
    assert {name: parameters[name].default for name in defaults} == defaults


def test_a_sweep_keeps_every_keyword_by_rising_frequency():
    keys = ("g33", "g31", "linear", "g33_error", "g31_error", "linear_error")
    arrays = {key: [n + 1j, n + 2j] for n, key in enumerate(keys)}
    arrays |= {"strain_min": [0.1, 0.2], "strain_max": [0.3, 0.4], "excluded": [True, False]}
    sweep = Sweep([5, 2], name="gel", source="gel.csv", notes=("old",), **arrays)
    assert (list(sweep.omega), sweep.name, sweep.source, sweep.notes) == ([2, 5], "gel", "gel.csv", ("old",))
    assert {key: list(getattr(sweep, key)[::-1]) for key in arrays} == arrays
    assert list(replace(sweep, excluded=sweep.omega < 3).excluded) == [True, False]
    with pytest.raises(ValueError, match="read-only"):
        sweep.g33[0] = 0


def test_a_saved_sweep_opens_with_all_that_it_held():
    (sweep,) = read(FILES / "fluid.maos.csv")
    assert (sweep.name, sweep.source) == ("=fluid, 25 °C", str(FILES / "fluid.maos.csv"))
    assert sweep.notes[:2] == ("Synthetic: one Maxwell mode.", 'A note with "quotes", and ω.')
    assert list(np.flatnonzero(sweep.excluded)) == [20]
    close(sweep.omega, OMEGA, 1e-14)
    close(sweep.g33, exact.g33(OMEGA), 1e-11)
    close(sweep.linear, exact.linear(OMEGA), 1e-14)
    close(sweep.g31, np.where(np.arange(21) == 3, np.nan, exact.g31(OMEGA)), 1e-11)


def test_a_saved_extraction_opens_with_its_errors_and_windows():
    (sweep,) = read(FILES / "extracted.maos.csv")
    names, *rows = (row for row in table(FILES / "extracted.maos.csv") if not row[0].startswith("#"))
    saved = dict(zip(names, np.array(rows, dtype=float).T, strict=True))
    for symbol, error in (("G33", sweep.g33_error), ("G31", sweep.g31_error), ("G", sweep.linear_error)):
        close(error, saved[f"{symbol}' error (Pa)"] + 1j * saved[f"{symbol}'' error (Pa)"], 1e-15)
    close(sweep.strain_min, 0.05)
    close(sweep.strain_max, 0.4)


def test_columns_as_text_or_as_a_list():
    for columns in ("f (Hz),-,-,G' (kPa),G'' (kPa)", ["f (Hz)", "-", "-", "G' (kPa)", "G'' (kPa)"]):
        sweep = read(FILES / "extracted.maos.csv", columns=columns)[0]
        close(sweep.omega, 2 * np.pi * OMEGA[::2], 1e-8)
        close(sweep.linear, 1000 * exact.g31(OMEGA[::2]), 1e-3)


def test_extract_takes_a_file_a_list_or_a_folder(tmp_path):
    path = shutil.copy(FILES / "harmonics.csv", tmp_path)
    for given in (str(path), [Path(path)], tmp_path):
        sweep = extract(given)
        close(sweep.omega, OMEGA[::2])
        for key in ("g33", "g31", "linear"):
            close(getattr(sweep, key), getattr(exact, key)(sweep.omega), 1e-3)


def test_a_report_and_its_results():
    (sweep,) = read(FILES / "fluid.maos.csv")
    report = validate(sweep)
    assert isinstance(report, Report)
    assert isinstance(report.smel, SmelResult)
    assert (report.verdict, report.reason, report.sweep) == ("consistent", report.g33.reason, sweep)
    assert set(sweep.notes) <= set(report.notes)
    assert all(words in str(report) for words in (sweep.name, "consistent", report.reason, *report.notes))
    close(report.q0, [*exact.q0(OMEGA[:20]), np.nan])
    record = report.to_dict()
    for key in ("r2", "passed", "alpha", "candidate_modes", "tau", "g"):
        close(getattr(report.smel, key), record["g33"]["smel"][key])
    for key in ("verdict", "reason", "ranges", "timescales", "a", "a_error"):
        assert np.array_equal(getattr(report.separability, key), record["separability"][key])
    close(report.smel.g33(OMEGA), exact.g33_of_modes(OMEGA, report.smel.tau, report.smel.g), 1e-7)
    close(report.smel.g31(OMEGA), exact.g31_of_modes(OMEGA, report.smel.tau, report.smel.g), 1e-7)
    for result, key in ((report.smel, "r2"), (report, "q0"), (report.g33, "noise"), (sweep, "name")):
        with pytest.raises(AttributeError):
            setattr(result, key, 0)


def test_the_two_tests_on_arrays():
    then = json.loads((FILES / "results/flipped.json").read_text())["g33"]["smel"]
    flipped = -exact.g33(OMEGA).conj()
    assert smel_test(OMEGA, flipped).r2 == pytest.approx(then["r2"], rel=1e-5)
    bad, good = evidence_test(OMEGA, flipped), evidence_test(OMEGA, exact.linear(OMEGA), kind="linear")
    assert isinstance(bad, EvidenceResult)
    assert (bad.verdict, bad.diagnosis, good.verdict, good.diagnosis) == (
        "inconsistent",
        "sign",
        "consistent",
        None,
    )
    assert bad.log_evidence > 0 > good.log_evidence
    assert bad.departure > 0.04 > good.departure
    assert (good.noise < 0.02, good.outliers) == (True, ())


@pytest.mark.parametrize(("kept", "status"), [("results", 2), ("paired", 0)])
def test_the_command_still_writes_what_it_wrote(folder, kept, status):
    result = smel(f"check {CALLS[kept]} --out {kept} --json")  # over the results of the first release
    assert result.exit_code == status
    (old_names, *old_rows), (names, *rows) = table(FILES / kept / "summary.csv"), table(f"{kept}/summary.csv")
    assert names[: len(old_names)] == old_names
    for row, old_row, printed in zip(rows, old_rows, json.loads(result.stdout), strict=True):
        now, then = dict(zip(names, row, strict=True)), dict(zip(old_names, old_row, strict=True))
        for key, cell in then.items():
            if key in SENTENCES | ESTIMATES | {"a", "r2"}:
                assert now[key] or not cell, key
            else:
                assert now[key] == cell, key
        if then["report"]:
            assert json.loads(Path(kept, then["report"]).read_text()) == printed
            assert_kept(printed, json.loads((FILES / kept / then["report"]).read_text()))
        else:
            assert (printed["source"], "no rows of numbers" in printed["error"]) == ("empty.csv", True)


def test_extract_still_writes_format_1(folder):
    assert smel("extract harmonics.csv --output extracted.maos.csv").exit_code == 0
    now, then = table("extracted.maos.csv"), table(FILES / "extracted.maos.csv")
    assert now[:2] == then[:2] == [["# napari-smel sweep format 1"], ["# name", "harmonics"]]
    (names, *rows), (old_names, *old_rows) = ([r for r in t if r[0][0] != "#"] for t in (now, then))
    assert names[: len(old_names)] == old_names
    same = [i for i, name in enumerate(old_names) if "error" not in name]
    close(np.array(rows)[:, same].astype(float), np.array(old_rows)[:, same].astype(float), 1e-3)


@pytest.mark.parametrize(
    ("command", "flags"),
    [
        ("view", "--sample --columns"),
        ("extract", "-o --output --sample --columns"),
        (
            "check",
            "--json --out --figures --figure-format --jobs --columns --linear --linear-name --linear-columns "
            "--omega-min --omega-max --modes-per-decade --threshold --folds --tolerance",
        ),
    ],
)
def test_help_lists_the_flags(command, flags):
    result = smel(f"{command} --help")
    assert result.exit_code == 0
    assert set(flags.split()) <= set(result.stdout.replace(",", " ").split())


def test_the_names_that_napari_knows():
    manifest = PluginManifest.from_distribution("napari-smel")
    offers = manifest.contributions
    samples = {"giesekus", "power_law", "power_law_noisy", "power_law_halved"}
    commands = {command.id: command.python_name for command in offers.commands}
    assert manifest.name == "napari-smel"
    assert {f"napari-smel.{name}" for name in ("read", "write", "dock", *samples)} <= set(commands)
    assert {(key, f"napari-smel.{key}") for key in samples} <= {
        (s.key, s.command) for s in offers.sample_data
    }
    assert ("napari-smel.dock", "SMEL test") in [(w.command, w.display_name) for w in offers.widgets]
    reader, writer = offers.readers[0], offers.writers[0]
    endings = ("csv", "tsv", "txt", "dat", "xlsx", "xls", "ods", "tts", "laos")
    assert (reader.command, writer.command) == ("napari-smel.read", "napari-smel.write")
    assert {f"*.{ending}" for ending in endings} <= set(reader.filename_patterns)
    assert (".maos.csv" in writer.filename_extensions, writer.layer_types) == (True, ["points"])
    assert all(callable(pkgutil.resolve_name(name)) for name in commands.values())
