import numpy as np
import pytest
from drawing import drawn

from napari_smel.plots.display import Display

from helpers import FLUID, close


def ticks(panels):
    axis = panels["residuals"].xaxis
    places = axis.get_majorticklocs()
    return places, axis.get_major_formatter().format_ticks(places)


@pytest.mark.parametrize(
    ("limits", "expected"),
    [
        ((0.09, 11), "0.1 0.2 0.5 1 2 5 10"),
        ((0.009, 1100), "0.01 0.1 1 10 100 1000"),
        ((9e-5, 11), "10⁻⁴ 10⁻³ 10⁻² 10⁻¹ 10⁰ 10¹"),
        ((2, 3), "2 2.2 2.4 2.6 2.8 3"),
    ],
)
def test_labels_at_any_zoom(limits, expected):
    panels, _ = drawn(FLUID, "Fit", zoom={("main", "x"): limits})
    assert " ".join(ticks(panels)[1]) == expected


def test_in_hertz_the_ticks_stand_at_round_frequencies():
    panels, _ = drawn(FLUID, "Fit", display=Display(hertz=True), zoom={("main", "x"): (0.6, 6.3)})
    places, words = ticks(panels)
    assert (words, panels["residuals"].get_xlabel()) == (["0.1", "0.2", "0.5", "1"], "f (Hz)")
    close(places, 2 * np.pi * np.array([0.1, 0.2, 0.5, 1]))
    (minor,) = panels["residuals"].artists[0].lines()
    close(minor.get_xdata(), 2 * np.pi * np.arange(1, 11) / 10)
