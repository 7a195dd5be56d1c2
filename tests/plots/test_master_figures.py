"""The figures of a master curve."""

from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure

from napari_smel import SmelError, master_curve, read
from napari_smel.plots import shifts, superposition
from napari_smel.plots.master import render_master
from napari_smel.plots.style import Theme

from helpers import EXAMPLES


@pytest.fixture(scope="module")
def sweeps():
    return read(EXAMPLES / "isotherms.csv")


@pytest.fixture(scope="module")
def master(sweeps):
    return master_curve(sweeps, reference=25)


def labelled(artists, label):
    (found,) = (artist for artist in artists if artist.get_label() == label)
    return found


def test_storage_is_filled_and_loss_open_in_the_colour_of_each_temperature(master):
    main, residuals = master.plot().axes
    storage, loss = (labelled(main.collections, label) for label in ("G′", "G″"))
    assert np.allclose(np.sort(storage.get_offsets()[:, 1]), np.sort(master.sweep.linear.real))
    assert np.allclose(np.sort(loss.get_offsets()[:, 0]), master.sweep.omega)
    assert len(np.unique(storage.get_facecolor(), axis=0)) == 6
    assert not loss.get_facecolor().size
    assert np.allclose(labelled(main.collections, "colour bar").get_color()[0], storage.get_facecolor()[0])
    drawn = labelled(residuals.collections, "G″").get_offsets()[:, 1]
    assert np.allclose(drawn, 100 * np.concatenate(master.residuals).imag)


def test_an_excluded_point_is_faint_and_does_not_set_the_axes(sweeps):
    first = np.arange(sweeps[0].omega.size) == 0
    wild = replace(sweeps[0], linear=np.where(first, 1e12 + 1e12j, sweeps[0].linear), excluded=first)
    ax = Figure().add_subplot()
    assert "not trusted" in superposition.draw_moduli(ax, Theme(), master_curve([wild, *sweeps[1:]]))
    assert ax.get_ylim()[1] < 1e7
    assert labelled(ax.collections, "G′").get_facecolor()[:2, 3].tolist() == [0.25, 1]


def test_guesses_and_suspects_are_marked_and_an_infinite_error_runs_off_the_axes(master):
    order = np.arange(6)
    errors = np.where(order == 0, np.inf, master.log_a_error)
    doubtful = replace(master, known=order > 0, log_a_error=errors, is_suspect=order == 5)
    ax = Figure().add_subplot()
    assert {"WLF", "Arrhenius (does not fit)"} < set(shifts.draw_log_a(ax, Theme(), doubtful))
    assert labelled(ax.lines, shifts.NOT_FIXED).get_xydata().tolist() == [[-20, master.log_a[0]]]
    assert labelled(ax.lines, shifts.SUSPECT).get_xdata().tolist() == [70]
    assert ax.get_ylim()[1] < 4 < max(np.nanmax(line.get_ydata()) for line in ax.lines) < np.inf


def test_van_gurp_palmen_shows_the_measured_moduli(master, sweeps):
    measured = np.concatenate([sweep.linear for sweep in sweeps])
    points = labelled(master.plot("van-gurp-palmen").axes[0].collections, "measured").get_offsets()
    assert np.allclose(points, np.column_stack([np.abs(measured), np.angle(measured, deg=True)]))


def test_the_master_g33_is_drawn_with_its_signs(sweeps):
    master = master_curve([replace(one, g33=-0.1 * one.linear.conjugate()) for one in sweeps])
    drawn = master.plot("g33").axes[0].collections
    sizes = labelled(drawn, "G₃₃′ < 0").get_offsets()[:, 1]
    assert np.allclose(np.sort(sizes), np.sort(0.1 * master.sweep.linear.real))
    assert labelled(drawn, "G₃₃″").get_facecolor().size


def test_a_figure_says_when_the_superposition_fails(master, sweeps):
    wrong = master_curve(sweeps, log_a=master.log_a + 0.3 * (np.arange(6) == 2))
    assert "The superposition is inconsistent." in render_master(wrong, "shifts", "svg").decode()


def test_an_unknown_view_is_refused(master):
    with pytest.raises(SmelError, match="Choose one of curve, van-gurp-palmen, shifts, g33"):
        master.plot("fit")
