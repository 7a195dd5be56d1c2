"""How a sweep looks on the canvas: it carries its name, and has the colour of its verdict."""

import textwrap
from typing import Any

import numpy as np
from napari.layers import Points

from napari_smel.core.data.arrays import Floats, Mask

# Okabe and Ito's colours, which show on black and on white, and to the colour-blind.
COLOURS = {
    None: (0.34, 0.71, 0.91, 1.0),
    "consistent": (0.0, 0.62, 0.45, 1.0),
    "inconsistent": (0.84, 0.37, 0.0, 1.0),
    "inconclusive": (0.80, 0.72, 0.10, 1.0),
}
_HOLLOW = (0.0, 0.0, 0.0, 0.0)
_LABEL_CORNER = np.array([-1.0, 0.0])  # just above the picture, in point diameters
_LABEL_WIDTH = 16  # characters
_LABEL_SIZE = 2.0  # typographic points, where a point's diameter is one pixel


def first_looks(name: str, picture: Floats, unused: Mask) -> dict[str, Any]:
    """Return the display options of a new layer, which has no verdict yet."""
    text = {**_label(name, picture), "color": COLOURS[None], "size": 7, "anchor": "upper_left"}
    return {
        "size": 1,
        "face_color": _faces(unused, None),
        "border_color": np.array(COLOURS[None]),
        "border_width": 0.15,
        "text": text,
    }


def colour(layer: Points, unused: Mask, verdict: str | None) -> None:
    """Give the points the colour of a verdict, and draw the unused ones hollow.

    A colour that is right already is not set again, because setting it redraws the canvas.
    """
    if not unused.size:
        return
    if not np.allclose(layer.face_color, faces := _faces(unused, verdict)):
        layer.face_color = faces
    if not np.allclose(layer.border_color, COLOURS[verdict]):
        layer.border_color = np.array(COLOURS[verdict])
        layer.text.color = COLOURS[verdict]


def relabel(layer: Points) -> None:
    """Write the name again, after it or the points have changed."""
    if len(layer.data):
        layer.text.update(_label(layer.name, layer.data))


def scale_label(layer: Points) -> None:
    """Let the name grow and shrink with the picture, so that it never runs into that of a neighbour."""
    if hasattr(layer.text, "scaling"):  # older versions of napari keep text at one size on the screen
        layer.text.update({"scaling": True, "size": _LABEL_SIZE * abs(layer.scale[-1])})


def _label(name: str, picture: Floats) -> dict[str, Any]:
    """Return the text options that write a name above the picture.

    napari writes text only beside points, so the name belongs to the first point and is shifted.
    """
    lines = textwrap.wrap(name, _LABEL_WIDTH, break_on_hyphens=False) or [""]
    if len(lines) > 2:  # the names of a series differ at their ends
        lines = [lines[0], f"…{name[1 - _LABEL_WIDTH :]}"]
    strings = ["\n".join(lines), *[""] * (len(picture) - 1)]
    return {"string": {"array": strings, "default": ""}, "translation": _LABEL_CORNER - picture[0, -2:]}


def _faces(unused: Mask, verdict: str | None) -> Floats:
    return np.where(unused[:, None], _HOLLOW, COLOURS[verdict])
