"""A master curve, with its shift factors and its verdict."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from napari_smel.core.analyses.master.laws import WLF, Arrhenius, laws_in_words
from napari_smel.core.analyses.master.prony import Prony, fit_prony
from napari_smel.core.data.arrays import Complexes, Floats, Mask
from napari_smel.core.data.sweep import Sweep
from napari_smel.core.verdict.result import Verdict

if TYPE_CHECKING:
    from os import PathLike

    from matplotlib.figure import Figure
    from pandas import DataFrame


@dataclass(frozen=True, eq=False, repr=False)
class MasterCurve:
    """Isotherms superposed as G*(ω; T) = bT G*(aT ω). The arrays are in the order in which they were given.

    Attributes
    ----------
    temperature : ndarray
        The temperature of each isotherm in °C.
    reference : float
        The temperature of the master curve in °C.
    log_a, log_a_error : ndarray
        log₁₀ aT, and its standard error, which is infinite across a gap without overlap.
    known : ndarray of bool
        Whether the data fix each shift. The others are only guesses.
    b, b_error : ndarray
        bT, and its standard error.
    verdict : Verdict
        Whether one causal curve describes all isotherms. It is inconclusive if a shift is not known.
    reason : str
        The grounds for the verdict.
    suspects : tuple of str
        The names of the sweeps that do not belong.
    sweep : Sweep
        The master curve. Points that their own isotherm's test does not trust are excluded in it.
    wlf : WLF or None
        The fit of the WLF law, with `c1`, `c2`, their errors, `misfit` and `fits`.
    arrhenius : Arrhenius or None
        The fit of the Arrhenius law, with the activation `energy` in kJ/mol and its error.
    shifted : tuple of Sweep
        Each isotherm at the reference temperature. It keeps its own `temperature`.
    residuals : tuple of ndarray
        How far each of their points lies from the common curve, as a fraction of |G*|.

    Examples
    --------
    >>> from napari_smel import master_curve, read
    >>> master = master_curve(read("examples/isotherms.csv"), reference=25)
    >>> print(master.verdict, master.known.all(), f"{master.prony(8).misfit:.0%}")
    consistent True 2%
    """

    temperature: Floats
    reference: float
    log_a: Floats
    log_a_error: Floats
    known: Mask
    b: Floats
    b_error: Floats
    verdict: Verdict
    reason: str
    suspects: tuple[str, ...]
    sweep: Sweep
    wlf: WLF | None
    arrhenius: Arrhenius | None
    shifted: tuple[Sweep, ...]
    residuals: tuple[Complexes, ...]
    is_suspect: Mask = field(repr=False)  # as `suspects`, whose names need not differ
    notes: tuple[str, ...] = ()

    @property
    def laws(self) -> str:
        """A sentence or two on which of the WLF and Arrhenius laws describes the shifts."""
        return laws_in_words(self.wlf, self.arrhenius)

    def prony(self, modes: int | None = None) -> Prony:
        """Fit a Prony series with this many modes, or one a decade, to the trusted points.

        The result is a `Spectrum` that also has its RMS `misfit`, as a fraction of each part.
        """
        use = self.sweep.usable("linear") & (self.sweep.moduli["linear"] != 0)
        return fit_prony(self.sweep.omega[use], self.sweep.moduli["linear"][use], modes)

    def plot(self, view: str = "curve") -> "Figure":
        """Return a matplotlib figure of the "curve", or of another view that docs/master-curves.md lists."""
        from napari_smel.notebook import master_figure

        return master_figure(self, view)

    def to_frame(self) -> "DataFrame":
        """Return a pandas table with a row for each shifted point, with its isotherm and its shifts."""
        from napari_smel.notebook import master_frame

        return master_frame(self)

    def save(self, path: "str | PathLike[str]") -> None:
        """Write the master curve as a .maos.csv file. Only an earlier saved sweep is replaced."""
        from napari_smel.notebook import save_master

        save_master(self, path)

    def _repr_html_(self) -> str:
        from napari_smel.notebook import as_html

        return as_html(self)

    def shift_table(self) -> dict[str, np.ndarray]:
        """Return the shifts as columns, with a row for each isotherm."""
        return {
            "name": np.array([sweep.name for sweep in self.shifted]),
            "temperature": self.temperature,
            "log_a": self.log_a,
            "log_a_error": self.log_a_error,
            "b": self.b,
            "b_error": self.b_error,
            "known": self.known,
            "suspect": self.is_suspect,
        }

    def __repr__(self) -> str:
        lines = [
            f"{self.sweep.name}: {self.verdict}",
            self.reason,
            self.laws,
            "T (°C)   log aT            bT",
        ]
        for k in np.argsort(self.temperature):
            remarks = {"suspect": self.is_suspect[k], "not fixed by the data": not self.known[k]}
            remark = ", ".join(words for words, applies in remarks.items() if applies)
            shift = f"{self.log_a[k]:7.3f} ± {self.log_a_error[k]:<7.3f}"
            lines.append(f"{self.temperature[k]:6.1f}  {shift}  {self.b[k]:.3f}  {remark}".rstrip())
        return "\n  ".join([*lines, *(f"Note: {note}" for note in self.notes)])
