import finite_amplitude as fluid
import numpy as np
import pytest
from finite_amplitude import G33, LARGE, OMEGA, SMALL

from napari_smel import SmelError, Sweep, extract, plan

from helpers import close, lines, noisy


@pytest.mark.parametrize("linear", [None, fluid.linear()])
def test_planned_amplitudes_give_a_small_bias(linear):
    found = plan(fluid.sweep(LARGE), linear=linear)
    bias = fluid.true_bias(found.strain)
    assert bias.max() < 0.1
    assert np.median(bias) > 0.015
    assert np.isnan(found.lowest).all()
    close(plan(fluid.sweep(LARGE), linear=linear, bias=0.0125).strain, found.strain / 2)


def test_one_amplitude_sweep_is_carried_to_the_frequencies_of_a_linear_sweep(write):
    strain = np.geomspace(0.05, 1.2, 12)
    first, third = fluid.FLUID.harmonics(np.ones(12), strain)
    path = write("omega,gamma0,G1',G1'',G3',G3''", *lines(1, strain, first, noisy(third, 0.01)))
    close(fluid.true_bias(plan(path).strain, np.ones(1)), 0.05, 0.3)
    for pilot in (path, extract(path)):
        found = plan(pilot, linear=fluid.linear(omega=OMEGA))
        close(found.omega, OMEGA)
        bias = fluid.true_bias(found.strain)
        assert bias.max() < 0.1
        assert np.median(bias) > 0.01


def test_a_noise_floor_gives_the_lowest_amplitude_and_closes_windows():
    found = plan(fluid.sweep(1.5 * SMALL, floor=0.006), linear=fluid.linear())
    close(found.lowest[5:14], np.cbrt(0.006 / (0.1 * np.abs(G33)))[5:14], 0.25)
    assert (found.no_window[-1], found.no_window[9]) == (True, False)
    assert "No window exists at" in str(found)


def test_bad_pilots_are_refused():
    with pytest.raises(SmelError, match="needs the strain amplitude"):
        plan(Sweep(OMEGA, g33=G33))
    with pytest.raises(SmelError, match="Give a fraction"):
        plan(fluid.sweep(SMALL), bias=5)
