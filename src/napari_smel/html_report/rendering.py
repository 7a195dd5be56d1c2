"""The template engine, which escapes every value, and the formats of numbers in a page."""

import math
from base64 import b64encode
from functools import cache
from numbers import Integral
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from napari_smel.core.wording import short


def render(template: str, **values: Any) -> str:
    """Fill in one of the templates."""
    return _environment().get_template(template).render(**values)


def data_url(content: bytes, kind: str) -> str:
    """Return the address that holds a "png" or "jpeg" picture within the page itself."""
    return f"data:image/{kind};base64,{b64encode(content).decode()}"


def cell(value: Any, digits: int = 3) -> str:
    """Format a value for a table. One that is unknown gives an empty cell."""
    if value is None or isinstance(value, str | Integral):
        return "" if value is None else str(value)
    if not math.isfinite(value):
        return "" if math.isnan(value) else "∞"
    text = short(value + 0.0, digits)  # adding zero drops the sign of −0
    return text.replace("-", "−").replace("e+0", "e").replace("e−0", "e−")


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["cell"] = cell
    return environment
