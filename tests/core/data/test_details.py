"""What a sweep knows of its measurement, and its state, survive every way of saving it."""

import json
import pickle
from dataclasses import replace

import numpy as np
import pytest

from napari_smel import SmelError, Sweep, read, validate
from napari_smel.io.saved.sweep import save

from helpers import FLUID, OMEGA

KNOWN = replace(
    FLUID,
    name="gel",
    source="monday/run1.csv",
    notes=["Loaded twice."],
    temperature=-12.5,
    labels={"sample": "=gel, A", "segment": "2"},
    strain=np.where(OMEGA < 9, 0.1 / OMEGA, np.nan),
    stress=3 * OMEGA,
    time=100 / OMEGA,
    raw_phase=np.linspace(10, 178, OMEGA.size),
    unverified=True,
    windows_by_hand=True,
    column_doubt="They have no names.",
)


def through_a_saved_sweep(sweep, folder):
    save(sweep, folder / "a.maos.csv")
    return read(folder / "a.maos.csv")[0]


def through_a_report(sweep, folder):
    (folder / "a.json").write_text(json.dumps(validate(sweep).to_dict()))
    return read(folder / "a.json")[0]


BOTH_WAYS = pytest.mark.parametrize("reopened", [through_a_saved_sweep, through_a_report])


@BOTH_WAYS
def test_conditions_and_state_are_kept_however_often_it_is_saved(reopened, tmp_path):
    back = reopened(reopened(KNOWN, tmp_path), tmp_path)
    np.testing.assert_equal(back.columns(), KNOWN.columns())
    assert (back.temperature, back.labels) == (-12.5, {"sample": "=gel, A", "segment": "2"})
    assert (back.unverified, back.windows_by_hand, back.column_doubt) == (True, True, "They have no names.")
    assert (back.original_source, back.notes[0]) == ("monday/run1.csv", "Loaded twice.")
    assert back.source.startswith(str(tmp_path))


@BOTH_WAYS
@pytest.mark.parametrize(
    "note",
    [
        "Computed: from torque in Excel",
        "Unverified: the gap was not checked",
        "Doubtful columns: ask Monday's shift",
        "Paired G*: see the other notebook",
        "Computed: G′ is not measured, but computed from G″.",
    ],
)
def test_a_note_is_only_a_note(reopened, note, tmp_path):
    back = reopened(replace(FLUID, notes=[note]), tmp_path)
    report = validate(back)
    assert (report.headline, report.reason) == ("consistent", validate(FLUID).reason)
    assert back.notes == (note,)


def test_a_users_note_in_a_file_of_an_earlier_release_is_only_a_note(write):
    rows = [f"{w},{g.real},{g.imag}" for w, g in zip(OMEGA, FLUID.linear, strict=True)]
    top = ["# napari-smel sweep format 1", "# name,a", "# note,Computed: from torque in Excel"]
    (sweep,) = read(write(*top, "omega (rad/s),G' (Pa),G'' (Pa)", *rows))
    assert (sweep.computed, validate(sweep).headline) == ("", "consistent")


def test_a_computed_sweep_stays_computed_without_its_note(tmp_path):
    with pytest.raises(SmelError, match="circular"):
        validate(through_a_saved_sweep(replace(FLUID, computed="loss"), tmp_path))


def test_a_report_opens_after_a_setting_has_been_added(tmp_path):
    record = validate(FLUID, threshold=0.9).to_dict()
    del record["settings"]["tolerance"]
    (tmp_path / "a.json").write_text(json.dumps(record))
    np.testing.assert_equal(read(tmp_path / "a.json")[0].g33, FLUID.g33)


def test_labels_are_read_only_and_can_be_sent_to_another_process():
    with pytest.raises(TypeError, match="read-only"):
        KNOWN.labels["sample"] = "B"
    assert pickle.loads(pickle.dumps(KNOWN)).labels == KNOWN.labels


@pytest.mark.parametrize(
    ("keyword", "words"),
    [
        ({"temperature": "25"}, "one number in °C"),
        ({"temperature": -300}, "above absolute zero"),
        ({"labels": ["gel"]}, "Pass a dictionary"),
        ({"strain": [0.1]}, "strain has 1 values for 25 frequencies"),
        ({"unverified": "no"}, "True or False"),
        ({"computed": True}, '"storage", "loss"'),
    ],
)
def test_a_bad_detail_is_refused(keyword, words):
    with pytest.raises(SmelError, match=words):
        Sweep(OMEGA, linear=FLUID.linear, **keyword)
