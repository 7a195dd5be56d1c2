from dataclasses import replace

import numpy as np
import pytest
from drawing import drawn, labels, symbols

from napari_smel import Sweep, extract
from napari_smel.core.errors import SmelError
from napari_smel.io.saved.exports import q0_csv
from napari_smel.plots import linear as linear_plots
from napari_smel.plots.display import Scene, Width
from napari_smel.plots.layout import Layout, place
from napari_smel.plots.paper import paper_figure
from napari_smel.plots.style import DOWN, UP, PickTargets
from napari_smel.plots.views import VIEWS, View, find_view

from helpers import EXAMPLES, FLUID, OMEGA, close, noisy


def test_signs_modes_and_units():
    panels, report = drawn(FLUID, "Fit")
    storage, smel = FLUID.g33.real, report.smel
    close(symbols(panels.main, "o", filled=True), [OMEGA[storage > 0], storage[storage > 0]])
    close(symbols(panels.main, "o", filled=False), [OMEGA[storage < 0], -storage[storage < 0]])
    close(symbols(panels["modes"], "o", filled=False), [smel.tau[smel.g < 0], -smel.g[smel.g < 0]])
    assert any(np.array_equal(line.get_xdata()[::3], 1 / smel.tau) for line in panels.main.lines)
    assert (panels.main.get_xscale(), panels.main.get_yscale(), panels.main.get_xlabel()) == (
        "log",
        "log",
        "ω (rad/s)",
    )
    assert "(Pa)" in panels["modes"].get_ylabel()


def test_outliers_and_excluded_points_are_marked():
    panels, _ = drawn(replace(FLUID, g33=FLUID.g33 * np.where(OMEGA == 1, 3, 1), excluded=OMEGA == 10), "Fit")
    assert set(symbols(panels.main, "D", filled=False)[0]) == {1}
    for ax in (panels.main, panels["residuals"]):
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


SPIKED = replace(FLUID, g33=noisy(FLUID.g33, 0.01) + (OMEGA == 1) * np.abs(FLUID.g33) * (0.8 - 0.5j))
MAXWELL = 100j * OMEGA / (1 + 1j * OMEGA)  # its tan δ is 1/ω


def test_residuals_lie_under_the_fit_and_share_its_zoom():
    panels, _ = drawn(FLUID, "Fit")
    main, residuals, modes = (ax.get_position() for ax in panels.shown)
    assert (residuals.x0, residuals.x1) == (main.x0, main.x1)
    assert residuals.y1 < main.y0
    assert main.x1 < modes.x0
    panels.main.set_xlim(1, 2)
    assert panels["residuals"].get_xlim() == (1, 2)


def test_a_residual_off_the_scale_is_an_arrow_until_the_scale_holds_it():
    panels, _ = drawn(SPIKED, "Fit")
    for arrow, dot in ((UP, "o"), (DOWN, "s")):
        assert list(symbols(panels["residuals"], arrow)[0]) == [1]
        assert 1 not in symbols(panels["residuals"], dot)[0]
    assert "off the scale" in labels(panels)
    panels, _ = drawn(SPIKED, "Fit", zoom={("residuals", "y"): (-100, 100)})
    assert symbols(panels["residuals"], "o")[1, 12] == pytest.approx(80, rel=0.1)
    assert "off the scale" not in labels(panels)


def test_what_was_not_measured_is_not_drawn():
    for g31, count in ((None, 0), (np.where(OMEGA < 1, FLUID.g31, np.nan), 12)):
        panels, _ = drawn(replace(FLUID, g31=g31, linear=None, excluded=OMEGA == 10), "Separability")
        marked = [line for line in panels.main.lines if line.get_marker() != "None"]
        assert sum(np.isfinite(line.get_ydata()).sum() for line in marked) == 2 * count


def test_zero_is_an_arrow_and_no_point():
    panels, _ = drawn(Sweep(OMEGA, linear=np.where(OMEGA == 1, 50j, MAXWELL)), "Linear")
    assert list(symbols(panels.main, DOWN)[0]) == [1]
    assert 1 not in symbols(panels.main, "o")[0]


def test_curves_are_dotted_where_they_are_negative():
    panels, report = drawn(FLUID, "Separability")
    predicted = report.predicting_modes.g31(report.evidence.fine_grid())[0].real
    curves = [
        x for x in panels.main.lines if x.get_color() == panels.theme.storage and len(x.get_xdata()) > 25
    ]
    solid, dotted = curves[:2]
    assert (solid.get_linestyle(), dotted.is_dashed()) == ("-", True)
    close(solid.get_ydata(), np.where(predicted > 0, predicted, np.nan))
    close(dotted.get_ydata(), np.where(predicted < 0, -predicted, np.nan))


@pytest.mark.parametrize(
    ("linear", "words"),
    [
        (Sweep(OMEGA * 1e3, linear=MAXWELL), "G* is known from 100 to"),
        (Sweep(OMEGA, linear=MAXWELL.conj()), "G* is inconsistent"),
        (Sweep(OMEGA[:3], linear=MAXWELL[:3]), "too few usable points"),
    ],
)
def test_an_empty_q0_says_why_and_is_not_exported(linear, words):
    panels, report = drawn(FLUID, "Q₀", linear=linear)
    assert words in " ".join(panels.main.texts[0].get_text().split())
    with pytest.raises(SmelError, match=words.replace("*", r"\*")):
        q0_csv(report)


@pytest.mark.parametrize(
    ("quantity", "position", "words"),
    [
        ("tan δ", lambda w: (w, 1 / w), "tan δ = 1"),
        ("|η*|", lambda w: (w, 100 / np.hypot(1, w)), "|η*| = 70.7 Pa·s"),
        (
            "van Gurp–Palmen",
            lambda w: (100 * w / np.hypot(1, w), np.degrees(np.arctan(1 / w))),
            "|G*| = 70.7 Pa, δ = 45°",
        ),
    ],
)
def test_other_quantities_of_a_maxwell_fluid(quantity, position, words):
    sweep = Sweep(OMEGA, linear=MAXWELL, excluded=OMEGA == 10)
    panels, report = drawn(sweep, "Linear", quantity=quantity)
    close(symbols(panels.main, "o"), position(OMEGA[:-1]))
    close(symbols(panels.main, "x"), position(OMEGA[-1:]))
    (fit,) = (line for line in panels.main.lines if len(line.get_xdata()) > OMEGA.size)
    close(fit.get_xydata().T, position(report.linear.fine_grid()), rtol=0.03)
    (rows,) = (line for line in panels.main.lines if isinstance(line, PickTargets))
    assert rows.describe(12) == f"ω = 1 rad/s, {words}"


def test_untrusted_points_are_told_apart_without_an_axis_of_frequency():
    sweep = Sweep(OMEGA, linear=noisy(MAXWELL, 0.005) - 0.6 * OMEGA**2)
    panels, report = drawn(sweep, "Linear", quantity="van Gurp–Palmen")
    close(symbols(panels.main, "^")[0], np.abs(sweep.linear[report.linear.trusted[1] < OMEGA]))
    assert "not trusted" in labels(panels)


def draw_two_panels(ax, theme, scene, inset):
    ax.plot(scene.sweep.omega, scene.sweep.linear.real)
    inset.plot([1, 2], [3, 4])
    return {"new": {"marker": "o"}}


def test_a_new_view_is_a_function_and_a_row(monkeypatch):
    def side_by_side(box, *axes):
        for part, ax in zip(box.split_right(0.5), axes, strict=True):
            place(part, ax)

    monkeypatch.setattr(linear_plots, "draw_two_panels", draw_two_panels, raising=False)
    view = View("new", "New", "linear:draw_two_panels", layout=Layout(("inset",), side_by_side))
    main, inset = paper_figure(Scene(FLUID), view, Width.DOUBLE).axes
    assert main.get_position().x1 < 0.5 < inset.get_position().x0
    assert (main.get_legend().labels, inset.texts[-1].get_text()) == (["new"], "(b)")


def test_no_two_views_share_a_key_or_a_place_in_the_dock():
    assert len({view.key for view in VIEWS}) == len(VIEWS)
    assert [find_view(view.tab, view.quantity) for view in VIEWS] == list(VIEWS)
