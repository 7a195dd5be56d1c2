"""The reader, the writer, the samples, and a sweep among other layers."""

from dataclasses import replace

import numpy as np
import pytest
from napari.utils.notifications import notification_manager

from napari_smel import SmelError, read
from napari_smel.io.saved.sweep import save
from napari_smel.plugin.layers.sweep_layer import is_sweep, set_excluded, snapshot

from helpers import EXAMPLES, FLUID, HEADER, ROWS, close


@pytest.mark.parametrize("name", ["giesekus", "power_law", "power_law_noisy", "power_law_halved"])
def test_samples(viewer, name):
    (layer,) = viewer.open_sample("napari-smel", name)
    assert (layer.name, len(layer.features["G33'"])) == (f"{name} (synthetic)", 25)


def test_naparis_own_tables_still_open(viewer, tmp_path):
    for layer in (
        viewer.add_points([[1, 2], [3, 4]]),
        viewer.add_shapes([[[0, 0], [5, 5]]], shape_type="line"),
    ):
        (again,) = viewer.open(layer.save(str(tmp_path / f"{layer.name}.csv")), plugin="napari-smel")
        assert (type(again), is_sweep(again)) == (type(layer), False)
        close(again.data, layer.data)


def test_a_bad_file_is_a_clear_error(viewer, write):
    with pytest.raises(SmelError, match=r"data\.csv: it has no rows"):
        viewer.open(write(HEADER), plugin="napari-smel")
    assert len(viewer.open(write(HEADER, *ROWS), plugin="napari-smel")) == 1


@pytest.mark.parametrize("ending", [".maos.csv", ".csv"])
def test_saving_keeps_values_and_exclusions(viewer, tmp_path, ending):
    (layer,) = viewer.open(EXAMPLES / "maos.csv", plugin="napari-smel")
    set_excluded(layer, np.arange(25) == 17)
    (path,) = layer.save(str(tmp_path / f"a{ending}"))
    (again,) = viewer.open(path, plugin="napari-smel")
    assert again.features.equals(layer.features)
    assert read(path)[0].name == ("maos" if "maos" in ending else "a")


def test_the_writer_spares_inputs_and_other_points(viewer, write, tmp_path):
    (layer,) = viewer.open(path := write(HEADER, *ROWS, name="raw.maos.csv"), plugin="napari-smel")
    with pytest.raises(OSError, match="input files"):
        layer.save(str(path))
    with pytest.raises(OSError, match="is no sweep"):
        viewer.add_points([[1, 2]]).save(str(tmp_path / "b.maos.csv"))


@pytest.mark.parametrize("image_first", [True, False])
@pytest.mark.parametrize("shape", [(2048, 2048), (5, 64, 64)])
def test_beside_an_image(viewer, shape, image_first):
    def add_image():
        return viewer.add_image(
            np.zeros(shape, np.uint8), scale=[0.1] * len(shape), units=["um"] * len(shape)
        )

    with notification_manager:
        notification_manager.records.clear()
        image = add_image() if image_first else None
        sweeps = [viewer.open_sample("napari-smel", "giesekus")[0] for _ in range(3)]
        image = image or add_image()
        assert not [record for record in notification_manager.records if "units" in record.message]
    assert {str(unit) for unit in viewer.layers.units} == {"micrometer"}
    assert viewer.dims.ndim == len(shape)
    boxes = [layer.extent.world[:, -2:] for layer in (image, *sweeps)]
    assert np.ptp(np.vstack(boxes), axis=0).max() < 0.13 * shape[-1]  # the image keeps most of the canvas
    for i, (low, high) in enumerate(boxes):
        assert np.all(high - low > 0.015 * shape[-1])
        assert all(np.any((high < other[0]) | (low > other[1])) for other in boxes[i + 1 :])


def test_every_change_to_a_layer_is_accounted_for(viewer):
    (layer,) = viewer.open(EXAMPLES / "maos.csv", plugin="napari-smel")
    original = snapshot(layer).sweep
    layer.selected_data = {3}
    layer.remove_selected()
    layer.add([5, 5])
    layer.data = layer.data + (np.arange(25) == 0)[:, None]
    layer.features.loc[1, "G33'"] = 7.0
    sweep = snapshot(layer).sweep
    assert [note.split()[1] for note in sweep.notes] == ["deleted", "added", "edited", "moved"]
    assert np.flatnonzero(sweep.excluded).tolist() == [3]
    assert np.flatnonzero(sweep.g33 != original.g33).tolist() == [1]
    set_excluded(layer, np.zeros(25, bool))
    assert not snapshot(layer).sweep.excluded.any()
    assert snapshot(layer).sweep.g33[3] == original.g33[3]


def test_a_duplicate_is_independent(viewer):
    (layer,) = viewer.open(EXAMPLES / "maos.csv", plugin="napari-smel")
    copy = viewer.add_layer(type(layer)(layer.data, **{**layer.as_layer_data_tuple()[1], "name": "copy"}))
    set_excluded(copy, np.arange(25) < 2)
    assert (snapshot(copy).sweep.excluded.sum(), snapshot(layer).sweep.excluded.sum()) == (2, 0)
    assert not np.array_equal(copy.translate, layer.translate)


def test_how_a_sweep_was_measured_survives_edits_and_the_writer(viewer, tmp_path):
    conditions = {
        "strain": np.geomspace(0.1, 0.01, 25),
        "stress": np.where(np.arange(25) == 5, np.nan, np.arange(25.0)),
        "time": np.arange(25.0)[::-1],
        "raw_phase": np.linspace(80, 170, 25),
    }
    details = {
        "temperature": -12.5,
        "labels": {"sample": "=gel; A", "segment": "2"},
        "unverified": True,
        "windows_by_hand": True,
        "computed": "loss",
        "column_doubt": "The columns have no names.",
    }
    save(replace(FLUID, source="rheometer.csv", **conditions, **details), first := tmp_path / "a.maos.csv")
    (layer,) = viewer.open(first, plugin="napari-smel")
    layer.selected_data = {3}
    layer.remove_selected()
    layer.add([5, 5])
    layer.features.loc[1, "G33'"] = 7.0
    layer.name = "renamed"
    set_excluded(layer, np.arange(25) == 9)
    (path,) = layer.save(str(tmp_path / "b.maos.csv"))
    (again,) = viewer.open(path, plugin="napari-smel")
    for one, source in ((layer, first), (again, path)):
        sweep = snapshot(one).sweep
        assert {key: getattr(sweep, key) for key in details} == details
        assert (sweep.source, sweep.original_source, sweep.g33[1].real) == (str(source), "rheometer.csv", 7)
        for key, values in conditions.items():
            np.testing.assert_array_equal(getattr(sweep, key), values)
