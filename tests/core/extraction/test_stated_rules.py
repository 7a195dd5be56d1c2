"""The numbers that docs/extraction.md states, each from both sides."""

import numpy as np
import pytest

from napari_smel import SmelError, extract
from napari_smel.core.extraction.series import fit_series
from napari_smel.core.extraction.waveform import reduce_waveform

from helpers import close, lines, waveform

G1, G33 = 3 + 4j, 0.02 - 0.01j
AMPLITUDES = np.geomspace(0.1, 1, 7)


def harmonics(write, omega, gamma, fifth=0.0):
    g3 = G33 * gamma**2 * (1 + fifth * gamma**2)
    return write("omega,gamma0,G1',G1'',G3',G3''", *lines(omega, gamma, G1 * (1 - 0.05 * gamma**2), g3))


@pytest.mark.parametrize(("other", "count"), [(1.008, 1), (1.02, 2)])
def test_runs_within_1_percent_are_at_one_frequency(write, other, count):
    assert extract(harmonics(write, np.repeat([1, other], 7), np.tile(AMPLITUDES, 2))).omega.size == count


def test_the_amplitudes_span_a_factor_of_1_5(write):
    close(extract(harmonics(write, 1, np.geomspace(0.2, 0.32, 5))).g33, G33, 1e-3)
    with pytest.raises(SmelError, match="too few amplitudes"):
        extract(harmonics(write, 1, np.geomspace(0.2, 0.28, 5)))


def test_the_window_ends_where_the_fifth_order_is_30_percent_of_the_third(write):
    sweep = extract(harmonics(write, 1, AMPLITUDES, fifth=-0.8))  # 17% at 0.46, and 37% at 0.68
    close(sweep.strain_min, AMPLITUDES[0])
    close(sweep.strain_max, AMPLITUDES[4])
    close(sweep.g33, G33, 0.01)


def test_a_waveform_needs_8_samples_in_a_cycle():
    close(reduce_waveform(*waveform(2, 0.3, G1, G33, cycles=5, samples=42)).g3, G33, 1e-3)
    with pytest.raises(SmelError, match="8 samples in each"):
        reduce_waveform(*waveform(2, 0.3, G1, G33, cycles=5, samples=38))


def test_a_stated_frequency_is_checked_against_the_strain():
    with pytest.raises(SmelError, match=r"oscillates at 2 rad/s, but 2\.2 rad/s is stated"):
        reduce_waveform(*waveform(2, 0.3, G1, G33), 2.2)


def test_scatter_beyond_the_stated_noise_widens_the_errors():
    u = AMPLITUDES**2
    g3 = G33 * u + 1e-4 * (-1) ** np.arange(7)
    design = np.column_stack([u, u**2])
    variance = np.linalg.lstsq(design, g3)[1][0] / (2 * (7 - 2))
    series = fit_series(u, u > 0, g3, np.full(7, 1e-6), lowest=1, beyond=0)
    close(series.errors[0], np.sqrt(variance * np.linalg.inv(design.T @ design)[0, 0]), 1e-6)
