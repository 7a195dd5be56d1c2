"""The views of what G33 means: its models, its Chebyshev coefficients, its separability and its bias."""

import re
from dataclasses import replace

import numpy as np
import pytest
from drawing import drawn, labels, symbols
from matplotlib.figure import Figure

from napari_smel import Sweep, validate
from napari_smel.plots.display import Display, Scene, Width
from napari_smel.plots.panels import Panels
from napari_smel.plots.paper import paper_figure
from napari_smel.plots.style import Theme
from napari_smel.plots.views import find_view

from helpers import FLUID, OMEGA, close, noisy


def test_the_right_model_lies_on_the_data_and_a_wrong_one_is_said_not_to_fit():
    panels, report = drawn(FLUID, "Models")
    best, _, worst = labels(panels)[:3]
    assert re.fullmatch(r"Giesekus fits: α = 0\.200* ± 0\.00\d+", best)
    assert re.fullmatch(r"separable does not fit: a = −0\.\d+ ± 0\.\d+", worst)
    positive, negative = [line for line in panels.main.lines if line.get_linewidth() == 1.7][:2]
    used, storage = report.models[0].used, np.fmax(positive.get_ydata(), -negative.get_ydata())
    close(positive.get_xdata()[[0, -1]], OMEGA[used][[0, -1]])
    close(storage[[0, -1]], FLUID.g33.real[used][[0, -1]], 0.05)
    assert negative.get_alpha() < 1


def test_the_chebyshev_coefficients_and_their_changes_of_sign():
    panels, _ = drawn(FLUID, "Chebyshev", display=Display(hertz=True))
    expected = [-FLUID.g33.real, FLUID.g33.imag / OMEGA, FLUID.g31.real, FLUID.g31.imag / OMEGA]
    for ax, values in zip(panels.shown, expected, strict=True):
        for sign in np.unique(np.sign(values)):
            chosen = np.sign(values) == sign
            close(symbols(ax, "o", filled=sign > 0), [OMEGA[chosen], np.abs(values[chosen])])
        crossings = [line.get_xdata()[0] for line in ax.lines if line.get_linestyle() == "--"]
        before = np.flatnonzero(np.diff(np.sign(values)))
        close(crossings, np.sqrt(OMEGA[before] * OMEGA[before + 1]), 0.12)
        assert ax.get_xlabel() == "f (Hz)"
    assert panels["v3"].get_ylabel() == "|[v₃]| (Pa·s)"


@pytest.mark.parametrize("width", Width)
@pytest.mark.parametrize(("g31", "count"), [(FLUID.g31, 4), (None, 2)])
def test_the_chebyshev_panels_do_not_overlap(g31, count, width):
    report = validate(replace(FLUID, g31=g31))
    figure = paper_figure(Scene(report.sweep, report), find_view("Chebyshev"), width)
    boxes = [ax.get_position() for ax in figure.axes if ax.get_visible()]
    assert [box.count_overlaps(boxes) for box in boxes] == [1] * count


def test_without_g31_the_separability_view_draws_the_g33_that_decides():
    panels, report = drawn(replace(FLUID, g31=None), "Separability")
    storage = FLUID.g33.real
    close(symbols(panels.main, "o"), [OMEGA[storage > 0], storage[storage > 0]])
    assert "predicted from G*, if separable" in labels(panels)
    assert "no G31" not in find_view("Separability").describe(Scene(report.sweep, report)).text


def test_q0_has_error_bars_without_stated_errors():
    panels, report = drawn(Sweep(OMEGA, g33=noisy(FLUID.g33, 0.03), linear=FLUID.linear), "Q₀")
    tops = panels.main.lines[0].get_ydata()[1::3]
    assert 0.01 < np.median(tops / report.q0 - 1) < 0.05


def test_the_bias_is_drawn_in_percent_on_either_side_of_its_limit():
    bias = np.where(OMEGA < 1, 0.3, 0.02)
    report = replace(validate(replace(FLUID, strain=np.full(OMEGA.size, 0.01))), g33_bias=bias)
    panels, view, scene = Panels(Figure(), Theme()), find_view("Bias"), Scene(report.sweep, report)
    panels.draw(view, scene)
    close(symbols(panels.main, "^"), [OMEGA[:12], np.full(12, 30)])
    close(symbols(panels.main, "o"), [OMEGA[12:], np.full(13, 2)])
    close(panels.main.lines[0].get_ydata(), [10, 10])
    assert "over 10% at 12 of 25 points" in view.describe(scene).text


def test_without_amplitudes_the_bias_view_says_what_it_needs():
    panels, _ = drawn(FLUID, "Bias")
    assert "needs the strain amplitude" in panels.main.texts[0].get_text()
