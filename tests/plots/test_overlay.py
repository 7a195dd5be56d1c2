"""Overlays of several sweeps, the plain view of a fit, and figures under a user's own matplotlibrc."""

import warnings
from dataclasses import replace

import matplotlib
import numpy as np
import pytest
from drawing import drawn, labels, symbols
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from napari_smel import Sweep, read, validate
from napari_smel.plots.display import Display, Scene
from napari_smel.plots.panels import Panels
from napari_smel.plots.paper import render
from napari_smel.plots.style import Theme
from napari_smel.plots.views import COMPARE_VIEWS, FIT, PLAIN_FIT

OMEGA = np.geomspace(0.1, 100, 25)


def maxwell(tau=1.0, **details):
    return Sweep(OMEGA, linear=100j * OMEGA * tau / (1 + 1j * OMEGA * tau), **details)


def overlay(compared, view="moduli", **display):
    panels = Panels(Figure(), Theme())
    scene = Scene(compared[0][0], compared=tuple(compared), display=Display(**display))
    panels.draw(COMPARE_VIEWS[view], scene)
    return panels


@pytest.fixture(scope="module")
def spoilt():
    """A sweep whose top four points are wild."""
    sweep = maxwell(name="gel")
    sweep = replace(sweep, linear=np.where(OMEGA > 35, sweep.linear.imag * 1j - 1e3 * OMEGA**2, sweep.linear))
    report = validate(sweep)
    assert report.evidence.trusted[1] < 35
    return sweep, report


def test_the_storage_modulus_is_filled_and_the_loss_modulus_open():
    sweep = maxwell(name="melt")
    for ax in (overlay([(sweep, None)]).main, drawn(sweep, "Linear")[0].main):
        assert symbols(ax, "o")[1] == pytest.approx(sweep.linear.real)
        assert symbols(ax, "s", filled=False)[1] == pytest.approx(sweep.linear.imag)


def test_twenty_isotherms_have_twenty_colours_and_a_colour_bar():
    panels = overlay([(maxwell(0.8**k, temperature=10 * k, name=f"{k}"), None) for k in range(20)])
    assert len({line.get_color() for line in panels.main.lines if line.get_visible()}) == 20
    assert {"T (°C)", "0", "100"} <= {text.get_text() for text in panels.main.texts}
    assert panels.main.get_position().x1 < overlay([(maxwell(), None)]).main.get_position().x1


def test_a_few_sweeps_that_share_temperatures_are_coloured_by_name():
    panels = overlay([(maxwell(temperature=t, name=f"{k}"), None) for k, t in enumerate([25, 25.1, 37, 50])])
    assert not panels.main.texts
    assert labels(panels)[:4] == ["0", "1", "2", "3"]


def test_trusted_points_set_the_axes_and_the_others_are_counted(spoilt):
    panels = overlay([spoilt])
    assert panels.main.get_ylim()[1] < 200
    count = spoilt[1].evidence.untrusted(OMEGA).sum()
    assert f"{count} not trusted, beyond the axes" in labels(panels)


@pytest.mark.parametrize("view", COMPARE_VIEWS)
def test_untrusted_points_can_be_hidden(spoilt, view):
    assert "not trusted" in labels(overlay([spoilt], view))
    panels = overlay([spoilt], view, hide_untrusted=True)
    sizes = {len(line.get_xdata()) for line in panels.main.lines if line.get_visible()}
    assert sizes == {np.sum(~spoilt[1].evidence.untrusted(OMEGA))}


def test_a_sweep_without_a_trusted_range_is_hidden_whole():
    faulty = read("examples/wrong_sign.csv")[0]
    sound = read("examples/maos.csv")[0]
    panels = overlay([(one, validate(one)) for one in (faulty, sound)], hide_untrusted=True)
    assert "1 without trusted points not shown" in labels(panels)
    assert faulty.name not in labels(panels)


def test_the_derived_overlays_follow_the_maxwell_model():
    compared = [(maxwell(2.0, name="melt"), None)]
    assert symbols(overlay(compared, "tan-delta").main, "o")[1] == pytest.approx(1 / (2 * OMEGA))
    size, delta = symbols(overlay(compared, "van-gurp-palmen").main, "o")
    assert size == pytest.approx(100 * np.cos(np.radians(delta)))


def test_the_plain_fit_has_nothing_of_smel():
    panels, report = drawn(read("examples/maos.csv")[0], "Fit", quantity=PLAIN_FIT.quantity)
    assert report.smel
    assert len(panels.shown) == 1
    assert set(labels(panels)) == {"G₃₃′", "G₃₃″", "negative", "outlier", "causal fit", "negative curve"}


def test_the_plain_fit_has_arrows_for_wild_untrusted_points(spoilt):
    panels, _ = drawn(spoilt[0], "Fit", quantity=PLAIN_FIT.quantity)
    assert panels.main.get_ylim()[1] < 200
    assert "off the scale" in labels(panels)


@pytest.mark.parametrize("setting", ["text.usetex", "figure.autolayout", "figure.constrained_layout.use"])
def test_the_users_settings_change_neither_a_file_nor_the_docks_plot(spoilt, setting):
    def pictures():
        canvas = FigureCanvasAgg(Figure())
        Panels(canvas.figure, Theme()).draw(FIT, Scene(*spoilt))
        canvas.draw()
        return bytes(canvas.buffer_rgba()), render(Scene(*spoilt), FIT, "png")

    usual = pictures()
    with matplotlib.rc_context({setting: True}), warnings.catch_warnings():
        warnings.simplefilter("error")
        assert pictures() == usual
        assert matplotlib.rcParams[setting]
