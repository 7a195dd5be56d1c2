"""The table of a study, its replicates, the reasons for exclusions, and the workbook of clean data."""

import json
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from napari_smel import SmelError, Study, Sweep, read
from napari_smel.core.report.exclusions import OUTLIER, reasons_of
from napari_smel.core.report.sentences import methods_sentence
from napari_smel.io.saved.sweep import save
from napari_smel.study.table import counted, rows, table_csv

from helpers import EXAMPLES


def test_the_table(day):
    table = Study.open(day).table(omega=10).set_index("name")
    assert table["status"].tolist() == ["usable in part", *["usable"] * 4, "not usable"]
    keys = ["storage", "loss", "tan_delta", "crossover", "crossover_modulus", "zero_shear_viscosity"]
    assert table.loc["fluid-2", keys].tolist() == pytest.approx([198.02, 19.802, 0.1, 1, 100, 200], rel=0.005)
    assert table.loc["swapped", keys].isna().all()
    assert table["same_as"].dropna().to_dict() == {"fluid-3": "fluid-4", "fluid-4": "fluid-3"}


def test_rows_run_no_test_and_an_unfinished_table_is_not_exported(day):
    study = Study.open(day)
    study.entries[1].result.judged()
    assert counted(rows(study)) == "6 sweeps: 1 usable, 5 still to check"
    with pytest.raises(SmelError, match="5 still to check"):
        table_csv(rows(study), 1)
    assert table_csv(rows(study, study.entries[1:2]), 1).startswith("\ufeffSweep,Verdict,Cause,Trusted from")


def test_replicates_count_a_copy_once(day):
    study = Study.open(day).grouped("prefix").grouped({"odd": ["swapped", "=gel"]})
    found = study.replicates(omega=1).set_index("group")
    keys = ["sweeps", "storage_mean", "storage_sd", "storage_count", "zero_shear_viscosity_sd"]
    assert found.loc["fluid", keys].tolist() == pytest.approx([4, 100, 50, 3, 100], rel=0.005)
    assert found.loc["odd", ["sweeps", "storage_count", "crossover_count"]].tolist() == [2, 1, 0]
    assert found.loc["odd", ["storage_sd", "crossover_mean"]].isna().all()


@pytest.mark.parametrize(
    ("by", "words"),
    [
        ("colour", "No sweep has the label “colour” to group by. Choose from: file, prefix, folder"),
        ({"a": ["fluid1"]}, "no sweep “fluid1”.*such as “fluid-1”"),
        ({"a": "fluid-1", "b": "fluid-1"}, "in both “a” and “b”"),
        (3, "3 is no name"),
    ],
)
def test_wrong_groups(day, by, words):
    with pytest.raises(SmelError, match=words):
        Study.open(day).grouped(by)


def test_reasons_are_said_and_saved(tmp_path):
    (entry,) = Study.open(EXAMPLES / "inertia.csv").keep_trusted().entries
    cut, omega = entry.sweep.excluded.sum(), entry.sweep.omega
    entry.exclude(np.isin(omega, omega[[2, -1]]), OUTLIER)
    entry.exclude(omega == omega[0])
    reasons = reasons_of(entry.sweep)
    assert reasons[:4] + reasons[-1:] == ["by hand", "", "outlier", "", "outside the trusted range (inertia)"]
    report = entry.result.finished().report
    assert f"rad/s: outlier; {cut} points from" in methods_sentence(report)
    assert "rad/s: outside the trusted range (inertia)." in methods_sentence(report)
    save(entry.sweep, tmp_path / "a.maos.csv")
    (tmp_path / "a.json").write_text(json.dumps(report.to_dict()))
    assert [reasons_of(read(tmp_path / name)[0]) for name in ("a.maos.csv", "a.json")] == [reasons] * 2
    entry.restore()
    assert (entry.sweep.excluded.any(), entry.sweep.excluded_for) == (False, None)


def test_reasons_are_sorted_with_their_points():
    sweep = Sweep([3, 1, 2], linear=[1j] * 3, excluded=[True, False, True], excluded_for=["a", "b", ""])
    assert reasons_of(sweep) == ["", "no reason recorded", "a"]
    with pytest.raises(SmelError, match="1 items for 3 points"):
        replace(sweep, excluded_for=["a"])


@pytest.mark.parametrize("kept", [False, True])
def test_every_point_is_trusted_or_left_out(day, tmp_path, kept):
    study = Study.open(day).grouped("prefix")
    top = study.reports[0].linear.trusted[1]
    (study.keep_trusted() if kept else study).to_xlsx(tmp_path / "clean.xlsx")
    book = openpyxl.load_workbook(tmp_path / "clean.xlsx")
    assert book.sheetnames == ["Summary", "Replicates", "Trusted points", "Left out"]
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}
    omega, storage, *others = book["Trusted points"].iter_cols(values_only=True)
    gel, left_out = study.sweeps[0], list(book["Left out"].values)[1:]
    assert (omega[:3], storage[:3], len(others)) == (("ω", "rad/s", "=gel"), ("G′", "Pa", "=gel"), 13)
    assert list(filter(None, storage[3:])) == pytest.approx(gel.linear.real[gel.omega <= top])
    assert [row[3] for row in left_out if row[0] == "=gel"] == pytest.approx(gel.linear.real[gel.omega > top])
    assert {row[0]: row[5] for row in left_out} == {
        "=gel": "outside the trusted range (inertia)",
        "swapped": "no trusted range (inconsistent, swap)",
    }


def test_an_outlier_of_g33_is_left_out(tmp_path):
    study = Study.open(EXAMPLES / "maos.csv")
    study.entries[0].rename("a\x07b")
    study.to_xlsx(tmp_path / "clean.xlsx")
    left_out = openpyxl.load_workbook(tmp_path / "clean.xlsx")["Left out"].values
    (outlier,) = study.reports[0].g33.outliers
    found = [(*row[:2], row[5]) for row in left_out if row[2] == "G33*"]
    assert found == [("a\ufffdb", pytest.approx(outlier), "outlier")]


def test_the_workbook_is_not_read_as_data_nor_replaced_once_edited(day):
    study, path = Study.open(day / "fluid-1.csv"), day / "clean.xlsx"
    study.to_xlsx(path)
    study.to_xlsx(path)
    openpyxl.load_workbook(path).save(path)
    with pytest.raises(SmelError, match="is no unchanged workbook that napari-smel saved"):
        study.to_xlsx(path)
    with pytest.warns(UserWarning, match="Skipped 1 workbook of clean data: clean.xlsx"):
        assert len(Study.open(day).sweeps) == 6
