"""A saved study reopens whole, and saving replaces nothing else."""

import json
import shutil
from dataclasses import fields, replace

import numpy as np
import pytest

from napari_smel import SmelError, Study, read
from napari_smel.core.extraction.moduli import Extraction
from napari_smel.core.extraction.waveform import reduce_waveform
from napari_smel.core.settings import Settings
from napari_smel.study import Attachment, Entry

from helpers import EXAMPLES

IMAGE = np.array([[0.1, np.nan], [-np.inf, 3]], dtype=">f4")


def reopened(study, tmp_path):
    study.save(tmp_path / "day.smel.json")
    return Study.open(tmp_path / "day.smel.json")


def as_dict(sweep):
    return {field.name: getattr(sweep, field.name) for field in fields(sweep)}


def test_it_reopens_whole_without_its_sources(tmp_path):
    shutil.copytree(
        EXAMPLES, tmp_path / "data", ignore=shutil.ignore_patterns("*.py", "*.md", "*.ipynb", "__*")
    )
    study = Study.open(tmp_path / "data").keep_trusted().grouped("file").grouped({"mine": ["linear"]})
    entries = {entry.name: entry for entry in study.entries}
    study.settings, study.omega = Settings(tolerance=0.05), 3
    entries["maos"].pair, entries["maos"].own_settings = entries["inertia"], Settings(3)
    entries["wrong_sign"].pair = Entry(study, entries["linear"].sweep, entries["linear"].sweep)
    entries["linear"].image, entries["linear"].cells = Attachment("µ", IMAGE, {"rgb": False}), {"G'": "B2:B9"}
    entries["linear"].sweep = entries["linear"].sweep.described(temperature=3.5)
    series = study.series[0]
    series.left_out, series.reference, series.fix_b = {series.members[0]}, 25, True
    shutil.rmtree(tmp_path / "data")

    again = reopened(study, tmp_path)
    for old, new in zip(study.entries, again.entries, strict=True):
        np.testing.assert_equal(as_dict(new.sweep), as_dict(old.sweep))
        np.testing.assert_equal(as_dict(new.opened), as_dict(old.opened))
        assert (new.settings, new.cells, again.group_of(new)) == (
            old.settings,
            old.cells,
            study.group_of(old),
        )
    entries = {entry.name: entry for entry in again.entries}
    assert (entries["maos"].pair, entries["wrong_sign"].pair.name) == (entries["inertia"], "linear")
    image = entries["linear"].image
    assert (image.name, image.looks, image.data.dtype) == ("µ", {"rgb": False}, IMAGE.dtype)
    np.testing.assert_equal(image.data, IMAGE)
    assert (again.omega, again.series[0].choices(again.entries)) == (3, series.choices(study.entries))
    assert [one.temperature for one in again.series[0].result.sweeps] == [-5, 10, 25, 45, 70, 3.5]


def test_an_extraction_keeps_its_waveforms_and_windows(tmp_path):
    phase, study = np.linspace(0, 6 * np.pi, 96, endpoint=False), Study()
    noise = np.random.default_rng(0).normal(0, 1e-5, phase.size)
    runs = [
        reduce_waveform(phase, a * np.sin(phase), a * np.cos(phase) + a**3 * np.sin(3 * phase) + noise)
        for a in np.geomspace(0.05, 0.4, 8)
    ]
    runs[0] = replace(runs[0], problem="It slipped.")
    extraction = Extraction.of(runs, name="runs", temperature=20.0).with_window(0, (0.1, 0.35))
    study.add(extraction.sweep(keep_gaps=True), extraction=extraction)
    again = reopened(study, tmp_path).entries[0].extraction
    np.testing.assert_equal(as_dict(again.sweep()), as_dict(extraction.sweep()))
    assert (again.regimes[0].by_hand, repr(again.regimes[0].runs[0].problem)) == (True, "'It slipped.'")
    np.testing.assert_equal(again.regimes[0].runs[3].waveform.fitted(), runs[3].waveform.fitted())


def test_saving_replaces_only_a_study(day, tmp_path):
    study, before = Study.open(day), (day / "swapped.csv").read_bytes()
    reopened(reopened(study, tmp_path), tmp_path)
    (tmp_path / "notes.json").write_text('{"format": 1}')
    (tmp_path / "new.json").write_text('{"format": 2, "content": "napari-smel study"}')
    for path, words in (
        (day / "swapped.csv", "is one of the input files"),
        (tmp_path / "notes.json", "is no study that napari-smel saved"),
        (tmp_path / "new.json", "saved by a newer napari-smel"),
        (tmp_path / "nowhere" / "a.json", "its folder does not exist"),
    ):
        with pytest.raises(SmelError, match=words):
            study.save(path)
    assert (day / "swapped.csv").read_bytes() == before


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda text: text[: len(text) // 2], "damaged or cut short"),
        (lambda text: "", "damaged or cut short"),
        (lambda text: text.replace('"format": 1', '"format": 2'), "format 2, by a newer napari-smel"),
        (lambda text: text.replace('"pair": null', '"pair": -1'), "sweep 1: it refers to item -1"),
        (lambda text: text.replace('"data"', '"date"'), "sweep 1: the key 'data' is missing"),
        (lambda text: text.replace("[2, 2]", "[2, 3]"), "an array does not have its stated size"),
    ],
)
def test_a_damaged_file(tmp_path, change, words):
    study, path = Study.open(EXAMPLES / "linear.csv"), tmp_path / "day.smel.json"
    study.entries[0].image = Attachment("image", IMAGE)
    study.save(path)
    path.write_text(change(path.read_text()))
    with pytest.raises(SmelError, match=rf"day\.smel\.json: .*{words}"):
        Study.open(path)


def test_a_folder_gives_its_study_only_without_measurements(day):
    path = day / "day.smel.json"
    Study.open(day / "fluid-1.csv").save(path)
    path.write_text(json.dumps(json.loads(path.read_text()), sort_keys=True, indent=2))
    with pytest.warns(UserWarning, match="Skipped 1 saved study file: day.smel.json"):
        assert len(Study.open(day).sweeps) == 6
    assert len({sweep.name for sweep in Study.open(path, day / "fluid-1.csv").sweeps}) == 2
    for file in day.glob("*.csv"):
        file.unlink()
    assert [sweep.name for sweep in Study.open(day).sweeps + read(path)] == ["fluid-1"] * 2


def test_the_state_changes_with_every_choice(day):
    study = Study.open(day)
    entry, states = study.entries[0], [study.state()]
    assert study.reports and study.state() == states[0]
    for change in (
        entry.keep_trusted,
        lambda: setattr(entry, "group", "a"),
        lambda: setattr(study, "omega", 2),
        lambda: study.series[0].left_out.add(entry),
    ):
        change()
        assert study.state() not in states
        states.append(study.state())


def test_a_folder_of_reports_opens(tmp_path):
    (report,) = Study.open(EXAMPLES / "inertia.csv").keep_trusted().reports
    (tmp_path / "a.json").write_text(json.dumps(report.to_dict()))
    assert Study.open(tmp_path).sweeps[0].excluded_for == report.sweep.excluded_for
