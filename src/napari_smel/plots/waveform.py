"""The samples of one run with their fit: against time, and as a Lissajous curve."""

import numpy as np
from matplotlib.axes import Axes

from napari_smel.core.data.arrays import Floats
from napari_smel.core.extraction.waveform import Waveform
from napari_smel.plots.style import Entries, Theme, curve, prepare

_MOST_SAMPLES = 20_000  # more would only slow the drawing down
_SAMPLES = {"linewidth": 2.6, "alpha": 0.8}  # wide, so that they show on both sides of a good fit
_FIT = {"linewidth": 0.7}
_PAD = 0.06  # of the range of the values


def draw_waveform(against_time: Axes, lissajous: Axes, theme: Theme, waveform: Waveform) -> Entries:
    """What was cut off as start-up is grey, and has no fit."""
    shown = np.arange(0, waveform.time.size, waveform.time.size // _MOST_SAMPLES + 1)
    time, strain, stress = (
        waveform.time[shown] - waveform.time[0],
        waveform.strain[shown],
        waveform.stress[shown],
    )
    fitted_strain, fitted_stress = (values[shown] for values in waveform.fitted())
    start = int(np.searchsorted(shown, waveform.start))
    panels = ((against_time, "time (s)", time, time), (lissajous, "strain (fraction)", strain, fitted_strain))
    for ax, label, x, fitted_x in panels:
        prepare(ax, theme, label, "stress (Pa)", log_x=False, log_y=False)
        ax.set_xlim(_limits(x))
        ax.set_ylim(_limits(stress))
        if start:
            curve(ax, x[: start + 1], stress[: start + 1], theme.faint)
        curve(ax, x[start:], stress[start:], theme.storage, **_SAMPLES)
        curve(ax, fitted_x, fitted_stress, theme.ink, **_FIT)
    entries: Entries = {"waveform": {"color": theme.storage, **_SAMPLES}, "its fit": _FIT}
    if start:
        entries["start-up, cut"] = {"color": theme.faint}
    return entries


def _limits(values: Floats) -> tuple[float, float]:
    extent = np.ptp(values) or 1.0
    return values.min() - _PAD * extent, values.max() + _PAD * extent
