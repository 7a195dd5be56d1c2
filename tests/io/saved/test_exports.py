"""Every exported number, against closed forms or the direct call that it must repeat."""

import csv
import json
from dataclasses import replace
from importlib.metadata import version
from io import StringIO

import closed_forms as exact
import numpy as np
import pytest
from closed_forms import OMEGA
from typer.testing import CliRunner

from napari_smel import SmelError, Sweep, evidence_test, smel_test, validate
from napari_smel.cli.app import app
from napari_smel.io.saved import exports

from helpers import HEADER, close, lines, noisy

FLUID = Sweep(OMEGA, g33=exact.g33(OMEGA), g31=exact.g31(OMEGA), linear=exact.linear(OMEGA), name="fluid")
FLIPPED = -FLUID.g33.conj()
BOM = b"\xef\xbb\xbf"


@pytest.fixture(scope="module")
def report():
    return validate(FLUID)


def columns(text):
    names, *rows = csv.reader(StringIO(text))
    assert "nan" not in text
    values = np.array([[float(cell or "nan") for cell in row] for row in rows])
    return dict(zip(names, values.T, strict=True))


def curve(table, symbol, words):
    return table[f"{symbol}' {words} (Pa)"] + 1j * table[f"{symbol}'' {words} (Pa)"]


def exported(report):
    return json.loads(exports.as_json(report.to_dict()))


def summary(folder, *arguments):
    CliRunner().invoke(app, ["check", *map(str, arguments), "--out", str(folder)], catch_exceptions=False)
    with (folder / "summary.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_the_modes_give_back_the_data(report):
    table = columns(exports.modes_csv(report))
    assert list(table)[:2] == ["tau (s)", "g (Pa)"]
    direct = smel_test(OMEGA, FLUID.g33)
    close(table["tau (s)"], direct.tau)
    close(table["g (Pa)"], direct.g)
    close(exact.g33_of_modes(OMEGA[5:16], table["tau (s)"], table["g (Pa)"]), FLUID.g33[5:16], 0.1)


def test_a_negative_mode_keeps_its_sign():
    table = columns(exports.modes_csv(validate(Sweep(OMEGA, g33=-FLUID.g33))))
    close(table["g (Pa)"].sum(), exact.A / 4 * exact.MODULUS, 0.05)


def test_the_curves_are_those_of_the_material(report):
    table = columns(exports.curves_csv(report))
    fit, predicted = "causal fit", "predicted assuming separability"
    by_smel, error = "predicted by SMEL assuming separability", "standard error of a part"
    names = [
        *(f"G33' {fit}", f"G33'' {fit}", f"G33 {fit} {error}", f"G' {fit}", f"G'' {fit}", f"G {fit} {error}"),
        *("G33' SMEL fit", "G33'' SMEL fit", f"G31' {predicted}", f"G31'' {predicted}"),
        *(f"G31 {predicted} {error}", f"G31' {by_smel}", f"G31'' {by_smel}"),
    ]
    assert list(table)[:14] == ["omega (rad/s)", *(f"{name} (Pa)" for name in names)]
    omega, modes = table["omega (rad/s)"], (report.smel.tau, report.smel.g)
    close(omega, np.logspace(-1, 1, 200))
    close(curve(table, "G33", fit), exact.g33(omega), 0.02)
    close(curve(table, "G", fit), exact.linear(omega), 0.02)
    close(curve(table, "G31", predicted), exact.g31(omega), 0.05)
    close(curve(table, "G33", "SMEL fit"), exact.g33_of_modes(omega, *modes), 1e-7)
    close(curve(table, "G31", by_smel), exact.g31_of_modes(omega, *modes), 1e-7)


def test_the_standard_error_of_a_part_is_the_joint_error_over_root_2(report):
    part = columns(exports.curves_csv(report))[
        "G31 predicted assuming separability standard error of a part (Pa)"
    ]
    close(part[[0, -1]] * np.sqrt(2), np.array(exported(report)["g31_prediction"]["error"])[[0, -1]], 1e-6)


def test_the_standard_error_of_a_fit_is_the_size_of_its_miss():
    misses = []
    for seed in range(6):
        sweep = Sweep(OMEGA, linear=noisy(FLUID.linear, 0.03, seed))
        table = columns(exports.curves_csv(validate(sweep)))
        miss = curve(table, "G", "causal fit") - exact.linear(table["omega (rad/s)"])
        misses.append(miss / table["G causal fit standard error of a part (Pa)"])
    assert 0.5 < np.sqrt(np.mean(np.abs(misses) ** 2) / 2) < 1.6


def test_a_fit_is_empty_outside_its_own_frequencies():
    narrow = Sweep(OMEGA[4:17], linear=FLUID.linear[4:17])
    table = columns(exports.curves_csv(validate(Sweep(OMEGA, g33=FLUID.g33), linear=narrow)))
    omega = table["omega (rad/s)"]
    inside = (omega > OMEGA[4]) & (omega < OMEGA[16])
    close(curve(table, "G", "causal fit"), np.where(inside, exact.linear(omega), np.nan), 0.02)


def test_inconsistent_data_predict_nothing():
    report = validate(Sweep(OMEGA, g33=FLIPPED))
    assert "G31" not in exports.curves_csv(report)
    assert exported(report)["g31_prediction"] is None


def test_q0_is_the_ratio_of_the_magnitudes():
    report = validate(replace(FLUID, excluded=OMEGA == 1))
    table, expected = columns(exports.q0_csv(report)), np.where(OMEGA == 1, np.nan, exact.q0(OMEGA))
    assert list(table)[:2] == ["omega (rad/s)", "Q0 (1)"]
    close(table["omega (rad/s)"], OMEGA)
    close(table["Q0 (1)"], expected)
    assert exported(report)["q0"] == pytest.approx([None if np.isnan(q) else q for q in expected])


@pytest.mark.parametrize(
    ("export", "words"),
    [(exports.modes_csv, "no modes.*G′ and G″ with a trusted range"), (exports.q0_csv, "no Q₀.*G′ and G″")],
)
def test_an_export_says_what_it_lacks(export, words):
    with pytest.raises(SmelError, match=words):
        export(validate(Sweep(OMEGA, linear=-FLUID.linear)))


def test_the_json_holds_the_data_and_how_they_were_tested():
    extra = {"g33_error": OMEGA * (1 + 2j), "g31_error": OMEGA * (3 + 4j), "linear_error": OMEGA * (5 + 6j)}
    extra = {key: values * 1e-7 for key, values in extra.items()}
    sweep = replace(FLUID, source="ω.csv", notes=("kept",), excluded=OMEGA > 7, **extra)
    sweep = replace(sweep, strain_min=OMEGA / 100, strain_max=OMEGA / 10)
    other = Sweep(
        OMEGA * 2, linear=exact.linear(OMEGA * 2), name="other", source="b.csv", excluded=OMEGA == 1
    )
    settings = {"modes_per_decade": 4, "threshold": 0.5, "folds": "interleaved", "tolerance": 0.1}
    report = validate(sweep, linear=other, **settings)
    record = exported(report)
    assert exports.as_json(report.to_dict()).isascii()
    assert [record[key] for key in ("format", "source", "name", "excluded")] == [
        1,
        "ω.csv",
        "fluid",
        [19, 20],
    ]
    assert (record["verdict"], record["reason"], record["notes"][0]) == ("consistent", report.reason, "kept")
    assert settings.items() <= record["settings"].items()
    assert all(record["versions"][n] == version(n) for n in ("napari-smel", "numpy", "scipy", "scikit-learn"))
    data, paired = record["data"], record["paired"]
    for symbol, key in (("G33", "g33"), ("G31", "g31"), ("G", "linear")):
        for word, values in (("", getattr(FLUID, key)), (" error", extra[f"{key}_error"])):
            assert (data[f"{symbol}'{word}"], data[f"{symbol}''{word}"]) == (
                list(values.real),
                list(values.imag),
            )
    close([data["omega"], data["strain_min"], data["strain_max"]], [OMEGA, OMEGA / 100, OMEGA / 10])
    assert (paired["source"], paired["name"], paired["excluded"]) == ("b.csv", "other", [10])
    assert paired["data"]["G33'"] is None
    close(
        [paired["data"][key] for key in ("omega", "G'", "G''")],
        [OMEGA * 2, other.linear.real, other.linear.imag],
    )


def test_the_json_holds_the_results_of_each_test():
    g33, linear = noisy(FLUID.g33, 0.01) * np.where(OMEGA == 1, 3, 1), FLUID.linear.conj()
    record, direct = exported(validate(Sweep(OMEGA, g33=g33, linear=linear))), smel_test(OMEGA, g33)
    for key in ("r2", "passed", "alpha", "candidate_modes", "tau", "g"):
        close(record["g33"]["smel"][key], getattr(direct, key))
    for kind, modulus in (("g33", g33), ("linear", linear)):
        evidence, direct = record[kind]["evidence"], evidence_test(OMEGA, modulus, kind=kind)
        for key in ("verdict", "reason", "diagnosis"):
            assert evidence[key] == getattr(direct, key)
        for key in ("log_evidence", "departure", "noise", "outliers"):
            close(evidence[key], getattr(direct, key))
    assert (record["g33"]["evidence"]["outliers"], record["linear"]["evidence"]["verdict"]) == (
        [1],
        "inconsistent",
    )


def test_the_json_holds_the_damping_and_the_predicted_g31(report):
    record = exported(report)
    separability, prediction = record["separability"], record["g31_prediction"]
    assert (separability["verdict"], prediction["assumes"]) == ("separable", "time-strain separability")
    assert "from 0.1 to 10 rad/s" in separability["reason"]
    close(separability["ranges"], [[0.1, 10]])
    assert abs(separability["a"] - exact.A) < 3 * separability["a_error"] < 0.01
    close(np.array(prediction["G31'"]) + 1j * np.array(prediction["G31''"]), FLUID.g31, 0.05)


def test_the_summary_has_each_result_in_its_own_column(write, tmp_path):
    g33 = noisy(FLUID.g33, 0.01) * np.where(OMEGA == 1, 1.4, 1)
    good = write(
        "w,G33',G33'',G31',G31'',G',G''", *lines(OMEGA, g33, FLUID.g31, FLUID.linear), name="good.csv"
    )
    (row,) = summary(tmp_path / "out", good, "--omega-max", 7)
    record = json.loads((tmp_path / "out" / row["report"]).read_text())
    evidence, smel = evidence_test(OMEGA[:19], g33[:19]), smel_test(OMEGA[:19], g33[:19])
    words = {
        **{"source": str(good), "name": "good", "verdict": "consistent", "reason": evidence.reason},
        **{
            "diagnosis": "",
            "outliers": "1",
            "points": "21",
            "excluded": "2",
            "smel_passed": str(smel.passed),
        },
        **{"linear_verdict": "consistent", "separability": "separable", "report": "good.json", "error": ""},
    }
    assert {key: row[key] for key in words} == words
    assert len(record["notes"]) > 1
    assert row["notes"] == " ".join(record["notes"])
    for key in ("noise", "departure", "log_evidence"):
        close(float(row[key]), getattr(evidence, key), 1e-5)
    close(float(row["r2"]), smel.r2, 1e-6)
    close(float(row["a"]), exact.A, 0.02)


def test_the_summary_of_faulty_linear_and_unreadable_files(write, tmp_path):
    both = f"{HEADER},G' (Pa),G'' (Pa)"
    paths = (
        write(both, *lines(OMEGA, FLIPPED, FLUID.linear), name="flipped.csv"),
        write(both, *lines(OMEGA, FLUID.g33, FLUID.linear.conj()), name="sound.csv"),
        write("w,G',G''", *lines(OMEGA, FLUID.linear), name="linear.csv"),
        write("nothing", name="empty.csv"),
    )
    rows = summary(tmp_path / "out", *paths)
    keys = ("verdict", "diagnosis", "smel_passed", "linear_verdict", "report")
    assert [[row[key] for key in keys] for row in rows] == [
        ["inconsistent", "sign", "False", "consistent", "flipped.json"],
        ["consistent", "", "True", "inconsistent", "sound.json"],
        ["consistent", "", "", "consistent", "linear.json"],
        ["", "", "", "", ""],
    ]
    assert (rows[2]["r2"], rows[2]["a"], rows[3]["source"]) == ("", "", str(paths[3]))
    assert "no rows of numbers" in rows[3]["error"]
    assert (tmp_path / "out/summary.csv").read_bytes().startswith(BOM + b"source,name,")  # for Excel


@pytest.mark.parametrize("name", ["=1+1", "+a", "-a", "@a"])
def test_a_name_is_no_formula_in_the_summary(write, tmp_path, name):
    path = write("w,G',G''", *lines(OMEGA, FLUID.linear), name=f"{name}.csv")
    assert summary(tmp_path / "out", path)[0]["name"] == f"'{name}"
