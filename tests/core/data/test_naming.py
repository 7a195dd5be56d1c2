"""Names that tell sweeps apart, and finding those that are identical."""

from dataclasses import replace

import pytest

from napari_smel import Sweep
from napari_smel.core.data.naming import distinct_names, identical

SWEEP = Sweep([1, 2], linear=[1.2345675 + 2j, 3 + 4j])


@pytest.mark.parametrize(
    ("given", "names"),
    [
        ([("d/a.xlsx", "segment 2"), ("d/b.xlsx", "segment 2")], ["a: segment 2", "b: segment 2"]),
        ([("d/a.csv", "a"), ("d/a1.csv", "a1, 2")], ["a", "a1, 2"]),
        ([("mon/run.csv", "run"), ("tue\\Run.csv", "Run")], ["mon/run", "tue/Run"]),
        ([("x/d/a.csv", "a"), ("y/d/a.csv", "a")], ["x/a", "y/a"]),
        ([("d/a.csv", "a"), ("d/a.xls", "a")], ["a (csv)", "a (xls)"]),
        ([("a.csv", "a"), ("a.csv", "a"), ("a.csv", "a (2)")], ["a", "a (3)", "a (2)"]),
        ([("", ""), ("", "")], ["sweep", "sweep (2)"]),
    ],
)
def test_names(given, names):
    assert distinct_names([SWEEP.described(source=source, name=name) for source, name in given]) == names


def test_the_name_of_a_sample_gains_its_file_only_in_a_clash():
    given = [("a.csv", "soft"), ("b.csv", "soft"), ("b.csv", "hard")]
    sweeps = [SWEEP.described(source=file, name=name, labels={"sample": name}) for file, name in given]
    assert distinct_names(sweeps) == ["a: soft", "b: soft", "hard"]
    assert distinct_names(sweeps[2:], taken=["Hard"]) == ["b: hard"]


def test_copies_are_found_despite_rounding():
    changed = [replace(SWEEP, linear=[storage + 2j, 3 + 4j]) for storage in (1.235, 1.23457, -1.23457)]
    other_kind, reversed_ = Sweep([1, 2], g33=SWEEP.linear), replace(SWEEP, linear=SWEEP.linear[::-1])
    assert identical([SWEEP, *changed, other_kind, reversed_]) == [[0, 2]]
