"""The temperature series of a study, and the choices that it keeps for them."""

import json
from dataclasses import replace

import pytest

from napari_smel import read
from napari_smel.series import UNNAMED, Series
from napari_smel.study import Study

from helpers import EXAMPLES

SWEEPS = read(EXAMPLES / "isotherms.csv")


def study_of(sweeps):
    study = Study()
    for sweep in sweeps:
        study.add(sweep)
    return study


def sample(name, sweeps=SWEEPS, **changes):
    return [replace(sweep, labels={"sample": name}, **changes) for sweep in sweeps]


def sizes(study):
    return {series.name: len(series.members) for series in study.series}


def test_samples_are_kept_apart_and_a_sweep_without_a_temperature_joins_its_own():
    study = study_of([*sample("A"), *sample("B", SWEEPS[:3]), *sample("B", SWEEPS[3:4], temperature=None)])
    assert sizes(study) == {"A": 6, "B": 4}
    assert {name: one.temperature.size for name, one in study.master_curves.items()} == {"A": 6, "B": 3}


def test_only_several_sweeps_that_lack_temperatures_are_offered():
    bare = [replace(sweep, temperature=None, labels={}) for sweep in SWEEPS]
    assert sizes(study_of(bare[:1])) == sizes(study_of([SWEEPS[0], SWEEPS[0]])) == {}
    assert sizes(study := study_of(bare)) == {UNNAMED: 6}
    assert "type any temperature" in study.series[0].result.finished().error


def test_a_corrected_temperature_keeps_a_sweep_in_its_series():
    sweeps = [replace(one, labels={"sample": f"PI {one.temperature:g}C"}) for one in SWEEPS[2:]]
    sweeps[1] = replace(sweeps[1], temperature=35, labels={"sample": "PI 35C"})
    study = study_of(sweeps)
    study.entries[1].sweep = replace(sweeps[1], temperature=25)
    assert study.master_curves["PI"].temperature.tolist() == [10, 25, 45, 70]


def test_the_choices_outlast_other_sweeps_and_go_through_json():
    study = study_of(SWEEPS)
    (series,) = study.series
    series.left_out, series.reference, series.fix_b = {study.entries[1]}, 12.5, True
    series.given = {study.entries[2]: 0.7}
    study.remove(study.entries[0])
    assert study.series == [series]
    saved = json.loads(json.dumps(series.choices(study.entries)))
    assert saved["left_out"] == [0]
    assert saved["log_a"] == [None, 0.7, None, None, None]
    assert Series.from_choices(saved, study.entries).result == series.result
    assert "has no shift to test" in series.result.finished().error
    series.given = None
    (master,) = study.keep_trusted().master_curves.values()
    assert (master.reference, master.temperature.tolist()) == (12.5, [10, 25, 45, 70])
    assert master.b == pytest.approx(1)


def test_a_result_is_kept_until_something_changes():
    (series,) = study_of(SWEEPS).series
    first = series.result
    assert series.result is first
    series.fix_b = True
    assert series.result is not first
