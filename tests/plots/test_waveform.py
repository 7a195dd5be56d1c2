"""A run's samples and their fit."""

import numpy as np
from matplotlib.figure import Figure

from napari_smel.core.extraction.moduli import Extraction
from napari_smel.core.extraction.waveform import reduce_waveform
from napari_smel.plots.display import Scene
from napari_smel.plots.panels import Panels
from napari_smel.plots.style import Theme
from napari_smel.plots.views import find_view

from helpers import FLUID, close, waveform


def test_the_start_up_is_grey_and_the_rest_is_fitted():
    time, strain, steady = waveform(2, 0.1, 400 + 300j, 20j, cycles=8, samples=800)
    stress = steady + np.where(time < 3, 30, 0) + np.random.default_rng(0).normal(0, 0.05, time.size)
    (regime,) = Extraction.of([reduce_waveform(time, strain, stress)]).regimes
    panels = Panels(Figure(), Theme())
    panels.draw(find_view("Amplitudes"), Scene(FLUID, regime=regime))
    for ax, x in ((panels["waveform"], time), (panels["lissajous"], strain)):
        cut, kept, fit = (line.get_xydata() for line in ax.lines)
        close(np.vstack([cut[:-1], kept]), np.column_stack([x, stress]))
        assert 3 <= time[len(cut) - 1] < 8
        np.testing.assert_allclose(fit[-len(kept) :], np.column_stack([x, steady])[-len(kept) :], atol=0.1)
        assert (ax.get_visible(), ax.get_xscale()) == (True, "linear")
    panels.draw(find_view("Fit"), Scene(FLUID))
    assert not panels["waveform"].get_visible()
