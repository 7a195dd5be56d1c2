"""An attached image, such as a micrograph, as a picture of a size that suits a page."""

from __future__ import annotations

from io import BytesIO
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import Colormap, LinearSegmentedColormap, is_color_like, to_rgb
from PIL import Image

from napari_smel.html_report.rendering import data_url

if TYPE_CHECKING:
    from napari_smel.study import Attachment

_LONGEST_SIDE = 640  # pixels
_QUALITY = 80
_UNITS = {"nanometer": "nm", "micrometer": "µm", "micron": "µm", "millimeter": "mm", "meter": "m"}


class Picture(NamedTuple):
    """A picture within a page, with its caption and any scale bar."""

    url: str
    caption: str
    bar_label: str
    bar_share: float  # of the picture's width


def picture_of(image: Attachment) -> Picture:
    """Show an image with its contrast and colours in napari. Of a stack, the middle plane is shown."""
    data, looks = np.atleast_2d(image.data), image.looks
    is_rgb = looks.get("rgb", data.shape[-1] in (3, 4)) and data.ndim > 2
    stack = data.shape[: -3 if is_rgb else -2]
    plane = data[tuple(size // 2 for size in stack)]
    height, width = plane.shape[:2]
    step = max(1, max(height, width) // (2 * _LONGEST_SIDE))  # so that a huge image is never copied whole
    levels = _levels(plane[::step, ::step], looks.get("contrast_limits"), is_rgb)
    levels **= looks.get("gamma") or 1
    colours = levels[..., :3] if is_rgb else _colour_map(looks.get("colormap"))(levels)[..., :3]
    picture = Image.fromarray(np.round(255 * colours).astype(np.uint8))
    picture.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
    buffer = BytesIO()
    picture.save(buffer, "jpeg", quality=_QUALITY)
    caption = f"{image.name}, {width} × {height} pixels"
    if np.prod(stack) > 1:
        caption += f", the middle one of {np.prod(stack)} planes"
    return Picture(data_url(buffer.getvalue(), "jpeg"), caption, *_scale_bar(looks, width))


def _scale_bar(looks: dict[str, Any], pixels: int) -> tuple[str, float]:
    """Return the label of a bar of round length, and its share of the width. Pixels get no bar."""
    scale, unit = (np.ravel(looks.get(key) or [""])[-1] for key in ("scale", "units"))
    if not scale or unit in ("", "pixel"):
        return "", 0
    width = abs(float(scale)) * pixels
    decade = 10.0 ** np.floor(np.log10(width / 4))
    length = max(step * decade for step in (1, 2, 5) if step == 1 or step * decade <= width / 4)
    return f"{length:g} {_UNITS.get(unit, unit)}", length / width


def _levels(plane: np.ndarray, limits: Any, is_rgb: bool) -> np.ndarray:
    """Map the values between the contrast limits to the range from 0 to 1."""
    if not limits and is_rgb and plane.dtype == np.uint8:
        limits = (0, 255)
    values = np.abs(plane) if np.iscomplexobj(plane) else plane.astype(float)
    finite = values[np.isfinite(values)]
    low, high = limits or ((finite.min(), finite.max()) if finite.size else (0, 1))
    return np.clip(np.nan_to_num((values - low) / ((high - low) or 1)), 0, 1)


def _colour_map(name: Any) -> Colormap:
    """Find napari's colour map. Those that matplotlib lacks mostly run from black to the named colour."""
    if isinstance(name, str) and name in colormaps:
        return colormaps[name]
    colour = name if isinstance(name, str) and is_color_like(name) else "white"
    brightest = np.array(to_rgb(colour)) / (max(to_rgb(colour)) or 1)  # matplotlib's green is half bright
    return LinearSegmentedColormap.from_list("channel", [(0, 0, 0), tuple(brightest)])
