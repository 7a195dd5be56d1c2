from dataclasses import replace
from io import BytesIO

import numpy as np
import pytest
from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.image import imread

from napari_smel import Sweep, extract, validate
from napari_smel.plots.paper import render
from napari_smel.plots.style import Theme
from napari_smel.plots.views import Panels, Scene

from helpers import EXAMPLES, FLUID, OMEGA, close


def drawn(sweep, view):
    panels = Panels(Figure(), Theme())
    panels.draw(view, Scene(sweep, report := validate(sweep)))
    return panels, report


def symbols(ax, marker, *, filled):
    found = [
        x for x in ax.lines if x.get_marker() == marker and (x.get_markerfacecolor() != "none") == filled
    ]
    return np.concatenate([line.get_xydata() for line in found]).T


def test_signs_modes_and_units():
    panels, report = drawn(FLUID, "Fit")
    storage, smel = FLUID.g33.real, report.smel
    close(symbols(panels.main, "o", filled=True), [OMEGA[storage > 0], storage[storage > 0]])
    close(symbols(panels.main, "o", filled=False), [OMEGA[storage < 0], -storage[storage < 0]])
    close(symbols(panels.modes, "o", filled=False), [smel.tau[smel.g < 0], -smel.g[smel.g < 0]])
    assert any(np.array_equal(line.get_xdata()[::3], 1 / smel.tau) for line in panels.main.lines)
    assert (panels.main.get_xscale(), panels.main.get_yscale(), panels.main.get_xlabel()) == (
        "log",
        "log",
        "ω (rad/s)",
    )
    assert "(Pa)" in panels.modes.get_ylabel()


def test_outliers_and_excluded_points_are_marked():
    panels, _ = drawn(replace(FLUID, g33=FLUID.g33 * np.where(OMEGA == 1, 3, 1), excluded=OMEGA == 10), "Fit")
    for ax in (panels.main, panels.residuals):
        assert set(symbols(ax, "D", filled=False)[0]) == {1}
        assert set(symbols(ax, "x", filled=True)[0]) == {10}


def test_the_separable_range_is_shaded():
    panels, report = drawn(FLUID, "Separability")
    (shade,) = panels.main.patches
    close([shade.get_x(), shade.get_x() + shade.get_width()], report.separability.ranges[0])


def test_error_bars():
    sweep = extract(EXAMPLES / "harmonics.csv")
    tops = np.abs(sweep.g33.real) + sweep.g33_error.real
    assert any(np.array_equal(line.get_ydata()[1::3], tops) for line in drawn(sweep, "Fit")[0].main.lines)


@pytest.mark.parametrize(
    ("key", "view", "words"),
    [
        ("g33", "Q₀", "G′ and G″"),
        ("g33", "Linear", "G′ and G″"),
        ("linear", "Separability", "G33′ and G33″"),
        ("g33", "Amplitudes", "waveforms"),
    ],
)
def test_a_view_says_which_column_it_lacks(key, view, words):
    panels, _ = drawn(Sweep(OMEGA, **{key: FLUID.moduli[key]}), view)
    assert words in " ".join(panels.main.texts[0].get_text().split())


def test_figures_are_white_and_names_stay_text():
    sweep = replace(FLUID, name=r"$x_1$ $\bad{ <b>a</b>")
    scene = Scene(sweep, validate(sweep))
    assert r"$x_1$ $\bad{ &lt;b&gt;a&lt;/b&gt;" in render(scene, "Fit", "svg").decode()
    assert render(scene, "Q₀", "pdf").startswith(b"%PDF")
    with rc_context({"figure.facecolor": "black", "axes.facecolor": "black", "savefig.facecolor": "black"}):
        assert np.median(imread(BytesIO(render(scene, "Fit", "png")))) == 1
