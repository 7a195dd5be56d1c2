"""What smel extract prints and writes, and the table of runs."""

import csv
from pathlib import Path

import numpy as np
import pytest
from typer.testing import CliRunner

from napari_smel import SmelError, extract, harmonics, read
from napari_smel.cli.app import app
from napari_smel.core.models.materials import giesekus
from napari_smel.io.saved.sweep import save

import helpers
from helpers import FLUID, close, lines, waveform

NAMES = "omega,gamma0,G1',G1'',G3',G3''"
GAMMA = np.geomspace(0.01, 0.1, 6)
ONE = giesekus(np.array([2.0]))


@pytest.fixture(autouse=True)
def in_tmp_path(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def fluid(write):
    return write(NAMES, *lines(*helpers.harmonics(FLUID)), name="fluid.csv")


@pytest.fixture
def hysteretic(write):
    """I₃/I₁ grows as γ₀, so there is no MAOS regime."""
    return write(NAMES, *lines(2.0, GAMMA, np.full(6, 400 + 300j), (30 - 40j) * GAMMA), name="solid.csv")


def smel(*arguments):
    return CliRunner().invoke(app, [str(argument) for argument in arguments])


def printed(result):
    """The first row of the table."""
    names, cells = (line.split() for line in result.stdout.splitlines()[1:3])
    return dict(zip(names, cells, strict=True))


def value(cell):
    return float(cell.partition("±")[0])


def test_every_run_has_a_row_without_any_regime(hysteretic):
    table = harmonics(hysteretic)
    expected = {"omega": 2, "strain_amplitude": GAMMA, "G1'": 400, "G1''": 300}
    expected |= {"G3'": 30 * GAMMA, "G3''": -40 * GAMMA, "e3": -30 * GAMMA, "v3": -20 * GAMMA}
    expected |= {"I3/I1": GAMMA / 10, "Q": 0.1 / GAMMA, "distortion": 0}
    for key, values in expected.items():
        close(table[key], values)
    assert table["in_window"].tolist() == [False] * 6
    close(table["slope"], 1, 0.01)


def test_the_noise_floor_and_the_distortion_of_a_waveform(write):
    time, strain, stress = waveform(2, 0.1, 400 + 300j, 5, cycles=10, samples=2000, phase=0)
    stress += np.random.default_rng(0).normal(0, 0.05, time.size)
    table = harmonics(write("time,strain,stress", *lines(time, strain + 0.002 * np.sin(6 * time), stress)))
    close(table["distortion"], 0.02, 0.01)
    close(table["uncorrected"], 0.01, 0.02)
    table = harmonics(write("time,strain,stress", *lines(time, strain, stress)))
    close(table["noise_floor"], 3 * 0.05 * np.sqrt(2 / 2000) / 50, 0.3)  # least squares, over σ₁ = 50 Pa


def test_the_table_of_runs_reads_back(fluid):
    assert smel("extract", fluid, "--runs", "runs.csv").exit_code == 0
    first, again = harmonics(fluid), harmonics("runs.csv")
    for key in ("omega", "strain_amplitude", "G1'", "G1''", "G3'", "G3''", "in_window"):
        np.testing.assert_array_equal(again[key], first[key])
    close(extract("runs.csv").g33, FLUID.g33, 1e-3)


def test_a_run_that_was_set_aside_stays_so(write):
    for i, run in enumerate(zip(*helpers.harmonics(ONE), strict=True)):
        time, strain, stress = waveform(*run, cycles=1)
        transient = 0.2 * stress.max() * np.exp(-time)
        write("time,strain,stress", *lines(time, strain, stress + transient), name=f"in/{i}.csv")
    smel("extract", "in", "--runs", "runs.csv")
    for table in (harmonics("in"), harmonics("runs.csv")):
        assert ["does not close" in reason for reason in table["set_aside"]] == [True] * 5
        assert not table["in_window"].any()


def test_one_frequency_is_printed_without_any_file(write, tmp_path):
    path = write(NAMES, *lines(*helpers.harmonics(ONE)))
    result = smel("extract", path)
    row = printed(result)
    for symbol, exact in (("G", ONE.linear), ("G31", ONE.g31), ("G33", ONE.g33)):
        close(value(row[f"{symbol}′"]) + 1j * value(row[f"{symbol}″"]), exact, 2e-3)
    close(value(row["Q₀"]), abs(ONE.g33 / ONE.linear), 2e-3)
    close(value(row["slope"]), 2, 0.06)
    assert "±" in row["G33′"]
    assert (result.exit_code, "needs 5" in result.stderr, list(tmp_path.iterdir())) == (1, True, [path])


def test_without_a_regime_there_are_runs_a_slope_and_advice(hysteretic):
    result = smel("extract", hysteretic, "-o", "m.csv", "--runs", "runs.csv")
    row = printed(result)
    close([value(row[name]) for name in ("G′", "G″", "slope")], [400, 300, 1], 0.01)
    assert "G33′" not in row
    assert (result.exit_code, "no MAOS regime" in result.stderr) == (1, True)
    assert (Path("m.csv").exists(), "m.csv is not written" in result.stdout) == (False, True)
    assert len(Path("runs.csv").read_bytes().splitlines()) == 7


def test_a_ratio_alone_gives_q0(write):
    path = write("omega,gamma0,G',G'',I3/I1", *lines(2.0, GAMMA, np.full(6, 400 + 300j), 0.5 * GAMMA**2))
    result = smel("extract", path, "--runs", "runs.csv")
    close(value(printed(result)["Q₀"]), 0.5, 0.01)
    assert (result.exit_code, "needs the phase" in result.stderr) == (1, True)
    for table in (harmonics(path), harmonics("runs.csv")):
        close(table["Q"], 0.5)
        assert np.isnan([table["G3'"], table["v3"]]).all()


def test_an_assumed_regime_is_unverified_to_the_end(write):
    path = write(NAMES, *lines(*helpers.harmonics(FLUID, [0.1])))
    refused = smel("extract", path)
    assert (refused.exit_code, "--assume-maos" in refused.stderr) == (1, True)
    result = smel("extract", path, "--assume-maos", "-o", "m.csv", "--runs", "runs.csv")
    assert (result.exit_code, printed(result)["regime"]) == (0, "unverified")
    assert Path("runs.csv").read_text("utf-8").count("unverified") == FLUID.omega.size
    for sweep in (extract(path, assume_maos=True), *read("m.csv")):
        close(sweep.g33, FLUID.g33)
    assert "consistent (unverified)" in smel("check", "m.csv", "--out", "out").stdout
    (row,) = csv.DictReader(Path("out/summary.csv").read_text("utf-8-sig").splitlines())
    assert (row["verdict"], row["unverified"], row["reason"][:11]) == ("consistent", "True", "Unverified:")


def test_a_paired_sweep_corrects_a_distorted_strain(write):
    """The strain's third harmonic adds a linear stress at 3ω, where no run was made."""
    thrice = giesekus(3 * ONE.omega).linear[0]
    for i, (omega, gamma, g1, g3) in enumerate(zip(*helpers.harmonics(ONE), strict=True)):
        own = 0.01 * gamma**2
        time, strain, stress = waveform(omega, gamma, g1, g3 + own * thrice)
        strain += waveform(omega, gamma, 0, own)[2]
        write("time,strain,stress", *lines(time, strain, stress), name=f"in/{i}.csv")
    save(FLUID, Path("linear.csv"))
    close(extract("in", linear=FLUID).g33, ONE.g33, 0.02)
    close(value(printed(smel("extract", "in", "--linear", "linear.csv"))["G33′"]), ONE.g33.real, 0.03)
    smel("extract", "in", "--linear", "linear.csv", "--runs", "runs.csv")
    close(extract("runs.csv").g33, ONE.g33, 0.02)
    assert "input files" in smel("extract", "in", "--linear", "linear.csv", "-o", "linear.csv").stderr


def test_the_samples_are_named(write):
    rows = lines(*helpers.harmonics(ONE))
    path = write(f"sample,{NAMES}", *(f"{name},{row}" for name in ("gel", "melt") for row in rows))
    result = smel("extract", path, "--runs", path.with_name("table.csv"))
    assert (result.exit_code, "“gel”, “melt”" in result.stderr) == (2, True)
    assert harmonics(path, sample="melt")["omega"].size == len(rows)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        ("fluid.csv --runs fluid.csv", "one of the input files"),
        ("fluid.csv --runs solid.csv", "is no table of runs"),
        ("fluid.csv --runs new.xlsx", "written as CSV"),
        ("fluid.csv --runs new.csv -o ./new.csv", "both -o and --runs"),
        ("fluid.csv -o earlier.csv", "is no sweep"),
        ("earlier.csv --runs earlier.csv", "one of the input files"),
        ("earlier.csv fluid.csv -o new.csv --runs earlier.csv", "one of the input files"),
        ("--runs earlier.csv fluid.csv", "first match of a wildcard"),
    ],
)
def test_the_table_of_runs_replaces_no_other_work(fluid, hysteretic, tmp_path, call, words):
    smel("extract", hysteretic, "--runs", "earlier.csv")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    result = smel("extract", *call.split())
    assert (result.exit_code, words in result.stderr) == (2, True)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_rerun_in_the_same_folder_counts_no_run_twice(fluid):
    for _ in range(2):
        assert "Runs: 125." in smel("extract", ".", "--runs", "runs.csv").stdout
    assert harmonics(".")["omega"].size == 125


@pytest.mark.parametrize(
    ("option", "words"),
    [({"assume_maos": "no"}, "True or False"), ({"linear": [FLUID]}, "one of its items")],
)
def test_bad_options(fluid, option, words):
    with pytest.raises(SmelError, match=words):
        extract(fluid, **option)
