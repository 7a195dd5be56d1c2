"""A sweep on the canvas: its name and colour, and what the user has done to it."""

from dataclasses import replace

import numpy as np
import pytest

from napari_smel.plugin.arrival import DOCK
from napari_smel.plugin.layers.looks import COLOURS
from napari_smel.plugin.layers.sweep_layer import Origin, set_excluded, snapshot

from helpers import EXAMPLES, FLUID


def sample(viewer, name="giesekus"):
    return viewer.open_sample("napari-smel", name)[0]


def label(layer):
    return [text for text in layer.text.values if text]


def has_colour(layer, verdict):
    colours = [*layer.face_color, *layer.border_color, layer.text.color.constant]
    return np.allclose(colours, COLOURS[verdict])


def test_the_label_follows_the_name_and_outlasts_its_point(viewer):
    first, second = (viewer.open(EXAMPLES / "maos.csv", plugin="napari-smel")[0] for _ in range(2))
    assert (label(first), label(second)) == (["maos"], ["examples/maos"])
    first.name = "gel {A}"
    corner = first.data[0] + first.text.translation
    first.selected_data = {0}
    first.remove_selected()
    assert label(first) == ["gel {A}"]
    assert first.data[0] + first.text.translation == pytest.approx(corner)
    first.name = "polystyrene in diethyl phthalate at 25 C, run 7"
    assert label(first) == ["polystyrene in\n… at 25 C, run 7"]


def test_every_sweep_has_the_colour_of_its_verdict(qtbot, viewer):
    good, bad = sample(viewer), sample(viewer, "power_law_halved")
    qtbot.waitUntil(
        lambda: has_colour(good, "consistent") and has_colour(bad, "inconsistent"), timeout=60_000
    )
    good.features["G33'"] *= -1
    qtbot.waitUntil(lambda: has_colour(good, "inconsistent"), timeout=60_000)
    viewer.window.remove_dock_widget(viewer.window.add_plugin_dock_widget(*DOCK)[0])
    assert has_colour(good, None)


@pytest.mark.parametrize("deleted", [[24], [23, 24], range(25)])
def test_an_added_point_is_not_the_deleted_one(viewer, deleted):
    layer = sample(viewer)
    layer.selected_data = {24}  # napari will give new points its features
    layer.selected_data = set(deleted)
    layer.remove_selected()
    layer.add([5, 5])
    layer.add([6, 6])
    sweep = snapshot(layer).sweep
    assert np.flatnonzero(sweep.excluded).tolist() == list(deleted)
    assert "Points added to the layer, which are no measurements and are not used: 2." in sweep.notes
    set_excluded(layer, np.zeros(25, bool))
    assert (snapshot(layer).sweep.excluded.any(), len(layer.data)) == (False, 27)


@pytest.mark.parametrize(("how", "to"), [("translate", (900, 7)), ("affine", np.diag([2, 2, 1]))])
def test_a_sweep_moved_by_hand_stays(viewer, how, to):
    moved, other = sample(viewer), sample(viewer)
    setattr(moved, how, to)
    before = moved.extent.world
    viewer.add_image(np.zeros((500, 500)))
    sample(viewer)
    assert moved.extent.world == pytest.approx(before)
    assert other.extent.world[0, 1] > 500


def test_a_zoom_stays_and_a_fitted_view_is_fitted_again(viewer):
    camera = getattr(viewer, "scene", viewer).camera
    sample(viewer)
    viewer.add_image(np.zeros((500, 500)))
    assert camera.center[-1] > 250
    camera.zoom *= 3
    before = camera.center, camera.zoom
    sample(viewer)
    viewer.add_image(np.zeros((900, 900)))
    assert (camera.center, camera.zoom) == before
    viewer.reset_view()
    viewer.add_image(np.zeros((4000, 4000)))
    assert camera.center[-1] > 2000


def test_what_was_passed_over_is_passed_on(viewer, dock):
    dock.opener.add(Origin(replace(FLUID, passed_over=("sheet 2",))))
    assert snapshot(viewer.layers[0]).sweep.passed_over == ("sheet 2",)
