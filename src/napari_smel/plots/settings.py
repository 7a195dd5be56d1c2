"""Drawing whatever the user's matplotlibrc says. Its fonts are kept, but not what would break a figure."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import RLock
from typing import Any

from matplotlib import rc_context

_SETTINGS: Any = {
    "text.usetex": False,  # LaTeX knows neither G′ nor ω, and would run users' text as code
    "axes.formatter.use_mathtext": False,
    "figure.autolayout": False,  # layout.py places the panels
    "figure.constrained_layout.use": False,
    "savefig.bbox": "standard",
    "savefig.transparent": False,
    "svg.fonttype": "none",  # text stays text, as journals ask
}
_LOCK = RLock()  # matplotlib's settings are global, and the HTML report draws on a thread of its own


@contextmanager
def own_settings(more: dict[str, Any] | None = None) -> Iterator[None]:
    """Apply these settings while artists are made or a file is written. It also serves as a decorator."""
    with _LOCK, rc_context(_SETTINGS | (more or {})):
        yield
