import numpy as np

from napari_smel.core.extraction.moduli import Extraction
from napari_smel.core.extraction.waveform import Run

from helpers import close


def test_close_frequencies_do_not_chain():
    omega = 1.009 ** np.arange(200)
    runs = [Run(w * jitter, 0.1, 1 + 1j, 0.001) for w in omega for jitter in (0.9995, 1.0005)]
    close([regime.omega for regime in Extraction.of(runs).regimes], omega)


def test_a_gap_after_a_linear_amplitude_keeps_g_star_and_asks_to_fill_it():
    rows = [(0.02, 500 + 200j, 0.02), (0.2, 410 + 190j, 9), (2, 30 + 60j, -15 + 8j)]
    (regime,) = Extraction.of([Run(5, *row, g1_error=0.1, g3_error=0.05) for row in rows]).regimes
    close(regime.moduli["linear"], 500 + 200j)
    assert "more amplitudes between 0.02 and 0.2" in regime.problem
