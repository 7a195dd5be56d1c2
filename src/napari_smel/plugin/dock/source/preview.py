"""The small plot of what a marking reads."""

import numpy as np
from matplotlib.backends.backend_qtagg import FigureCanvasQTAgg
from matplotlib.figure import Figure

from napari_smel.core.data.arrays import Complexes, Floats
from napari_smel.core.data.sweep import SYMBOLS
from napari_smel.plots.display import OMEGA
from napari_smel.plots.settings import own_settings
from napari_smel.plots.style import FONT, Theme, legend_handle, prepare, show_message, signed, span
from napari_smel.plugin.state.marking import Trial

_MOST_POINTS = 2_000  # more are thinned out
_LEFT, _BOTTOM, _RIGHT, _TOP = 70, 38, 8, 20  # the margins, in pixels at 100 dpi


class Preview(FigureCanvasQTAgg):
    """Plots the moduli of all the marked sweeps together, or the first harmonic of the marked runs."""

    def __init__(self, theme: Theme) -> None:
        super().__init__(Figure(figsize=(3.4, 1.9)))
        self.figure.set_layout_engine("none")
        self.setMinimumSize(200, 150)
        self._theme = theme
        self._trial: Trial | None = None
        self.mpl_connect("resize_event", lambda _: self._set_margins())
        self.present(None)

    def set_theme(self, theme: Theme) -> None:
        """Draw again in other colours."""
        self._theme = theme
        self.present(self._trial)

    @own_settings()
    def present(self, trial: Trial | None) -> None:
        """Draw what was read, or with None an empty plot."""
        self._trial, theme = trial, self._theme
        self.figure.clear()
        self.figure.set_facecolor(theme.background)
        self.ax = ax = self.figure.add_subplot(facecolor=theme.background)
        self._set_margins()
        if trial:
            symbol, omega, modulus = _points(trial)
            prepare(ax, theme, OMEGA, "modulus (Pa)")
            ax.set(xlim=span(omega), ylim=span(modulus.real, modulus.imag, pad=1.6))
            ax.tick_params(colors=theme.ink, labelsize=FONT)
            ax.spines[:].set_color(theme.faint)
            entries = {}
            for part, primes, colour, marker in theme.parts:
                signed(ax, omega, part(modulus), marker, colour)
                entries[symbol + primes] = {"marker": marker, "color": colour}
            if (modulus.real < 0).any() or (modulus.imag < 0).any():
                entries["negative"] = {"marker": "o", "markerfacecolor": "none"}
            handles = [legend_handle(theme, style) for style in entries.values()]
            look = {"frameon": False, "fontsize": FONT, "labelcolor": theme.ink, "handletextpad": 0}
            ax.legend(
                handles,
                entries,
                loc="lower left",
                bbox_to_anchor=(0, 1),
                ncols=3,
                borderaxespad=0,
                borderpad=0.1,
                **look,
            )
        else:
            show_message(ax, theme, "The marked sweep\nwill be drawn here.")
        self.draw_idle()

    def _set_margins(self) -> None:
        width, height = np.maximum(100 * self.figure.get_size_inches(), 100)
        self.figure.subplots_adjust(_LEFT / width, _BOTTOM / height, 1 - _RIGHT / width, 1 - _TOP / height)


def _points(trial: Trial) -> tuple[str, Floats, Complexes]:
    """Return the symbol of the modulus to draw, and its points. G33 comes before G*."""
    if trial.sweeps:
        key = next(key for key in ("g33", "linear", "g31") if key in trial.sweeps[0].moduli)
        sweeps = [sweep for sweep in trial.sweeps if key in sweep.moduli]
        symbol, omega = SYMBOLS[key], np.concatenate([sweep.omega for sweep in sweeps])
        modulus = np.concatenate([sweep.moduli[key] for sweep in sweeps])
    else:
        symbol, omega = "G₁", np.array([run.omega for run in trial.runs])
        modulus = np.array([run.g1 for run in trial.runs], dtype=complex)
        if not np.isfinite(modulus).any():
            symbol, modulus = "G₃", np.array([run.g3 for run in trial.runs], dtype=complex)
    some = slice(None, None, omega.size // _MOST_POINTS + 1)
    return symbol, omega[some], modulus[some]
