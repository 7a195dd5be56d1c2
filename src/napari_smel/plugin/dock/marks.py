"""Colouring the sweeps on the canvas by their verdicts."""

from napari.layers import Points

from napari_smel.plugin.layers.looks import colour
from napari_smel.plugin.layers.placement import reveal
from napari_smel.plugin.layers.sweep_layer import paint
from napari_smel.plugin.state.analysis import Analysis
from napari_smel.plugin.state.header import heading
from napari_smel.plugin.state.work import Work


def on_canvas(work: Work) -> dict[Points, Analysis]:
    """The sweeps that show, each with its analysis."""
    return {layer: work.analysis_of(layer) for layer in work.sweeps if layer.visible}


def mark(work: Work, shown: dict[Points, Analysis]) -> None:
    """Show the chosen sweep, and colour those whose analysis has ended."""
    for layer, analysis in shown.items():
        if not analysis.now:
            _unmark(layer)
        elif analysis.report or analysis.error:
            paint(layer, analysis.now, heading(analysis).tone)
    if work.layer:
        reveal(work.layer)


def unmark(work: Work) -> None:
    """Without the dock, nothing would keep the colours true."""
    for layer in work.sweeps:
        _unmark(layer)


def _unmark(layer: Points) -> None:
    colour(layer, layer.face_color[:, 3] == 0, None)
