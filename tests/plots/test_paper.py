"""Exported figures."""

from dataclasses import replace
from io import BytesIO

import numpy as np
import pytest
from matplotlib import rc_context
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.image import imread

from napari_smel import Sweep, validate
from napari_smel.plots.display import Scene, Width
from napari_smel.plots.paper import paper_figure, render
from napari_smel.plots.style import DOWN
from napari_smel.plots.views import find_view

from helpers import FLUID, OMEGA

REPORT = validate(replace(FLUID, g33=FLUID.g33 * np.where(OMEGA == 1, 3, 1), excluded=OMEGA == 10))


def page(scene, tab, width):
    return paper_figure(scene, find_view(tab), width)


def scene(**changes):
    return Scene(replace(REPORT.sweep, **changes), REPORT)


def test_figures_are_white_and_names_stay_text():
    named = scene(name=r"$x_1$ $\bad{ <b>a</b>")
    assert r"$x_1$ $\bad{ &lt;b&gt;a&lt;/b&gt;" in render(named, "Fit", "svg").decode()
    assert render(named, "Q₀", "pdf").startswith(b"%PDF")
    with rc_context({"figure.facecolor": "black", "axes.facecolor": "black", "savefig.facecolor": "black"}):
        assert np.median(imread(BytesIO(render(named, "Fit", "png")))) == 1


@pytest.mark.parametrize(("width", "millimetres"), [(Width.SINGLE, 85), (Width.DOUBLE, 178)])
def test_letters_and_a_whole_legend_that_hides_nothing(width, millimetres):
    figure = page(scene(), "Fit", width)
    FigureCanvasAgg(figure).draw()
    panels = [ax for ax in figure.axes if ax.get_visible()]
    assert figure.get_figwidth() * 25.4 == pytest.approx(millimetres)
    assert [ax.texts[-1].get_text() for ax in panels] == ["(a)", "(b)", "(c)"]
    key = panels[0].get_legend()
    marks = {"G₃₃′", "negative", "outlier", "excluded", "off the scale", "noise band", "mode strength"}
    assert marks <= set(key.labels)
    box = key.get_window_extent()
    assert [figure.bbox.contains(*corner) for corner in box.corners()] == [True] * 4
    assert box.count_overlaps([ax.bbox for ax in panels]) == 0


@pytest.mark.parametrize("source", ["data/run 7.csv", "run 7.maos.csv", "data/run 7"])
@pytest.mark.parametrize("name", ["run 7", "run 7 (2)", "run 7 [1]", "run 7 (2) (repaired)"])
def test_a_file_name_is_no_title(name, source):
    assert page(scene(name=name, source=source), "Q₀", Width.DOUBLE).texts == []


@pytest.mark.parametrize("name", ["gel A", "7", "run 7 heated", "data"])
def test_a_sample_name_is_a_title_however_like_the_file_name(name):
    figure = page(scene(name=name, source="data/run 7.csv"), "Q₀", Width.DOUBLE)
    assert [text.get_text() for text in figure.texts] == [name]


def test_a_doubt_stands_whole_under_the_panels():
    doubt = "Doubtful columns: these could as well be G′ and G″, since both are positive at every frequency."
    figure = page(scene(name="", column_doubt=doubt), "Fit", Width.SINGLE)
    FigureCanvasAgg(figure).draw()
    assert " ".join(text.get_text() for text in reversed(figure.texts)) == doubt
    boxes = [text.get_window_extent() for text in figure.texts]
    assert max(box.x1 for box in boxes) < figure.bbox.x1
    assert max(box.y1 for box in boxes) < figure.axes[2].get_tightbbox().y0


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("kind", ["png", "pdf", "svg"])
def test_other_scripts_give_no_warning_whatever_fonts_there_are(kind):
    named = scene(name="ゲル 凝胶 ⌓ 7")
    assert render(named, "Q₀", kind) != render(scene(name="7"), "Q₀", kind)
    (title,) = page(named, "Q₀", Width.SINGLE).texts
    assert title.get_text()[:5] in ("ゲル 凝胶", "�� ��")


def test_the_kept_legend_has_the_same_pixels():
    canvas = FigureCanvasAgg(page(scene(), "Fit", Width.SINGLE))
    canvas.draw()
    first = np.array(canvas.buffer_rgba())
    canvas.draw()
    assert np.array_equal(first, canvas.buffer_rgba())


def test_an_overlay_gives_no_colour_to_two_sweeps():
    compared = tuple((replace(FLUID, name=f"gel {i}", g33=FLUID.g33 * (i + 1)), None) for i in range(9))
    (ax,) = (
        ax for ax in page(Scene(FLUID, compared=compared), "Compare", Width.DOUBLE).axes if ax.get_visible()
    )
    sweeps_by_colour = {}
    for line in ax.lines:
        if (
            line.get_marker() == "o"
            and line.get_xdata()[:1].tolist() == [OMEGA[0]]
            and line.get_color() != "none"
        ):
            sweeps_by_colour.setdefault(line.get_color(), set()).add(line.get_ydata()[0])
    assert sorted(map(len, sweeps_by_colour.values())) == [1] * 7 + [2]
    assert "and 2 more" in [text.get_text() for text in ax.get_legend().get_texts()]


def test_an_overlay_draws_no_point_that_was_not_measured():
    storage = np.where(OMEGA == 1, 0, 3e-5 * OMEGA**2)
    liquid = Sweep(OMEGA, linear=storage + 1j * OMEGA, name="oil")
    main = page(Scene(liquid, compared=((liquid, None),)), "Compare", Width.DOUBLE).axes[0]
    (circles,) = (line for line in main.lines if line.get_marker() == "o")
    (arrows,) = (line for line in main.lines if line.get_marker() is DOWN)
    on_scale = storage > 1e-4 * OMEGA
    assert circles.get_ydata().tolist() == storage[on_scale].tolist()
    assert arrows.get_xdata().tolist() == OMEGA[~on_scale].tolist()
    assert "off the scale" in main.get_legend().labels


@pytest.mark.parametrize(
    ("size", "slope"), [(1e-4, 0.9), (1e-11, 0.9), (2e4, 0.1), (1.2e5, 0.02), (3, 0.5), (2e-4, 0.1)]
)
def test_the_title_of_an_axis_is_clear_of_its_numbers_and_of_the_edge(size, slope):
    gel = Sweep(OMEGA, linear=size * (1 + 0.8j) * OMEGA**slope)
    figure = page(Scene(gel), "Linear", Width.SINGLE)
    FigureCanvasAgg(figure).draw()
    axis = figure.axes[0].yaxis
    title = axis.label.get_window_extent()
    assert 0 <= title.x0 < title.x1 < min(label.get_window_extent().x0 for label in axis.get_ticklabels())
