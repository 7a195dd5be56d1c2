"""Plots on a user's own Axes, and the figure of a report."""

from dataclasses import replace
from io import BytesIO

import numpy as np
import pytest
from drawing import symbols
from matplotlib.figure import Figure

from napari_smel import SmelError, Sweep, validate
from napari_smel.plots.paper import report_figure
from napari_smel.plots.standalone import plot_report, plot_sweep
from napari_smel.plots.views import REPORT_VIEWS

from helpers import FLUID, OMEGA, close

MAXWELL = 100j * OMEGA / (1 + 1j * OMEGA)
REPORT = validate(replace(FLUID, strain=np.full(OMEGA.size, 0.01)))
Y_LABELS = {
    "fit": "|G₃₃′|, |G₃₃″| (Pa)",
    "plain-fit": "|G₃₃′|, |G₃₃″| (Pa)",
    "separability": "|G₃₁′|, |G₃₁″| (Pa)",
    "models": "|G₃₃′|, |G₃₃″| (Pa)",
    "chebyshev": "|[e₃]| (Pa)",
    "bias": "estimated amplitude bias of G₃₃* (%)",
    "q0": "Q₀ = |G₃₃*| / |G*|",
    "linear": "|G′|, |G″| (Pa)",
    "tan-delta": "tan δ",
    "viscosity": "|η*| (Pa·s)",
    "van-gurp-palmen": "phase angle δ (°)",
}


@pytest.fixture
def ax():
    return Figure().subplots()


def lines(ax):
    return {line.get_label(): line for line in ax.lines}


@pytest.mark.parametrize("view", REPORT_VIEWS)
def test_every_view_of_a_report_as_a_figure_and_on_given_axes(view, ax):
    assert report_figure(REPORT, view).axes[0].get_ylabel() == Y_LABELS[view]
    (own,) = ax.plot([1, 2], [3, 4])
    assert plot_report(REPORT, view, ax) is ax
    ax.figure.savefig(BytesIO())
    assert (ax.get_ylabel(), ax.lines[0], ax.figure.axes) == (Y_LABELS[view], own, [ax])


def test_a_report_on_given_axes_has_its_points(ax):
    assert validate(Sweep(OMEGA, linear=MAXWELL)).plot("tan-delta", ax=ax) is ax.figure
    close(symbols(ax, "o"), [OMEGA, 1 / OMEGA])


@pytest.mark.parametrize("view", ["Fit", "amplitudes", "", None, ["fit"]])
def test_an_unknown_view_is_refused_with_the_choices(view):
    with pytest.raises(SmelError, match="Choose one of fit, plain-fit, separability, models, chebyshev, q0"):
        report_figure(REPORT, view)


def test_a_view_that_lacks_a_column_raises_on_given_axes(ax):
    with pytest.raises(SmelError, match="needs the columns G33′ and G33″"):
        plot_report(validate(Sweep(OMEGA, linear=MAXWELL)), "separability", ax)


def test_two_sweeps_share_axes_each_in_its_own_colour(ax):
    plot_sweep(Sweep(OMEGA, linear=MAXWELL, name="a"), ax)
    assert plot_sweep(Sweep(OMEGA * 100, linear=MAXWELL, name="b"), ax) is ax
    drawn = lines(ax)
    close(drawn["G″, a"].get_xydata().T, [OMEGA, MAXWELL.imag])
    assert [line.get_fillstyle() for line in ax.lines] == ["full", "none"] * 2
    assert drawn["G′, a"].get_color() == drawn["G″, a"].get_color() != drawn["G′, b"].get_color()
    assert ax.get_xlim()[0] < OMEGA[0] < 100 * OMEGA[-1] < ax.get_xlim()[1]
    assert (ax.get_xscale(), ax.get_yscale()) == ("log", "log")


def test_negative_excluded_and_zero_values_are_all_accounted_for(ax):
    storage = np.where(OMEGA == 1, 0, FLUID.g33.real)
    plot_sweep(Sweep(OMEGA, g33=storage + 1j * FLUID.g33.imag, excluded=OMEGA == 10), ax)
    drawn, negative = lines(ax), (storage < 0) & (OMEGA != 10)
    close(drawn["G₃₃′ < 0"].get_xydata().T, [OMEGA[negative], -storage[negative]])
    assert drawn["G₃₃′ < 0"].get_fillstyle() == "none"
    assert list(drawn["G₃₃′ excluded"].get_xdata()) == [10]
    assert "G₃₃′ = 0 at 1 of 25 points" in drawn


def test_a_name_is_no_formula(ax):
    plot_sweep(replace(FLUID, name=r"$\bad{ $"), ax, modulus="linear")
    ax.figure.savefig(BytesIO())
    assert ax.get_legend().get_texts()[0].get_text() == r"G′, \$\bad{ \$"


def test_a_modulus_that_the_sweep_lacks_is_refused(ax):
    with pytest.raises(SmelError, match=r"no modulus 'g33'\. Choose one of linear"):
        plot_sweep(Sweep(OMEGA, linear=MAXWELL), ax, modulus="g33")
