"""The results of all the analyses of one sweep."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self, cast

from napari_smel.core.analyses import material_numbers
from napari_smel.core.analyses.chebyshev import Coefficient, chebyshev_coefficients
from napari_smel.core.analyses.model_fits import ModelFit, fit_models
from napari_smel.core.analyses.q0 import error_of_q0
from napari_smel.core.analyses.separability import Comparison, Separability, deciding_comparison
from napari_smel.core.analyses.smel import SmelResult
from napari_smel.core.analyses.smel_remedy import SmelRemedy, find_smel_remedy
from napari_smel.core.data.arrays import Complexes, Floats
from napari_smel.core.data.caveats import caveats, has_linear_alone, linear_alone_in_words
from napari_smel.core.data.sweep import Sweep
from napari_smel.core.models.causal_fit import CausalFit
from napari_smel.core.models.spectrum import Spectrum
from napari_smel.core.report.analyses import ON_DEMAND
from napari_smel.core.report.record import as_record
from napari_smel.core.report.sentences import note_lines, summary
from napari_smel.core.settings import Settings
from napari_smel.core.verdict.result import EvidenceResult, Verdict

if TYPE_CHECKING:
    from os import PathLike

    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from pandas import DataFrame


@dataclass(frozen=True, eq=False, repr=False)
class Report:
    """The results for one sweep. Printed, it gives the verdict, the other results and the notes.

    An attribute is None where its analysis does not apply.

    Attributes
    ----------
    sweep, paired : Sweep
        The data, and the other sweep that G* was taken from.
    verdict : Verdict
        The verdict on G33*, or on G* where there is no G33*.
    reason : str
        The grounds for the verdict.
    notes : tuple of str
        Every assumption that was made in reading and testing the sweep.
    g33, linear : EvidenceResult
        The evidence tests of G33* and G*.
    smel : SmelResult
        The published SMEL test of G33*.
    spectrum : Spectrum
        The relaxation spectrum of G*.
    crossover : (float, float)
        The lowest trusted frequency in rad/s at which G′ and G″ cross, and their value there in Pa.
    zero_shear_viscosity : float
        In Pa·s, if the trusted points reach the terminal regime.
    separability : Separability
    q0, q0_error : ndarray
        The intrinsic nonlinearity at each point of the sweep, and its standard error.
    models : tuple of ModelFit
        The one-parameter models fitted to G33* with the spectrum of G*, best first.
    chebyshev : dict
        Those of "e1", "v1", "e3" and "v3" that the sweep has, with `values`, `error` and `sign_changes`.
    g33_bias : ndarray
        At each point, the estimated share of G33* that is of higher order in the strain amplitude.
    unverified, doubtful_columns : bool
        Whether the MAOS regime was only assumed, and whether the file left open what its columns are.

    Examples
    --------
    >>> from napari_smel import read, validate
    >>> report = validate(read("examples/maos.csv")[0])
    >>> report.verdict == "consistent", report.to_dict()["format"]
    (True, 1)
    """

    sweep: Sweep
    settings: Settings
    notes: tuple[str, ...]
    g33: EvidenceResult | None = None
    linear: EvidenceResult | None = None
    separability: Separability | None = None
    q0: Floats | None = None
    paired: Sweep | None = None
    smel: SmelResult | None = None
    predicting_modes: CausalFit | None = None  # the fit of G33 that predicts G31
    caution: str = ""  # what a fault in the sweep's own G* means for its G33
    g33_bias: Floats | None = None
    g33_in_absolute_phase: Complexes | None = None  # only if the phase of G33 seems to be δ₃ − 3δ₁

    @property
    def evidence(self) -> EvidenceResult:
        """The test that decides: that of G33, or of G* where there is no G33."""
        result = self.g33 or self.linear
        assert result is not None
        return result

    @property
    def linear_fit(self) -> CausalFit | None:
        """The causal fit of G*, if G* can be trusted at some frequencies."""
        return self.linear.fit if self.linear and self.linear.has_sound_fit else None

    @property
    def verdict(self) -> Verdict:
        """Compares equal to "consistent", "inconsistent" or "inconclusive"."""
        return self.evidence.verdict

    @property
    def unverified(self) -> bool:
        """Whether the MAOS regime behind G33 was assumed, and not shown."""
        return self.sweep.unverified

    @property
    def doubtful_columns(self) -> bool:
        """Whether the file left open what its columns are, so that the wrong modulus may have been tested."""
        return bool(self.sweep.column_doubt)

    @property
    def linear_alone(self) -> bool:
        """Whether G* decides because an extraction gave too little G33."""
        return has_linear_alone(self.sweep)

    @property
    def headline(self) -> str:
        """The verdict with its limits in brackets, such as "consistent (unverified)"."""
        words = ", ".join([*self._limits, *(["weak test"] if self.evidence.is_weak else [])])
        return f"{self.verdict} ({words})" if words else str(self.verdict)

    @property
    def limits(self) -> list[str]:
        """A sentence for each of the limits in the headline."""
        return list(self._limits.values())

    @property
    def _limits(self) -> dict[str, str]:
        alone = {"G* alone": linear_alone_in_words(self.sweep)} if self.linear_alone else {}
        return alone | caveats(self.sweep)

    @property
    def reason(self) -> str:
        """The limits of the verdict, its grounds, and any caution."""
        return " ".join([*self.limits, self.evidence.reason, self.caution]).strip()

    @cached_property
    def spectrum(self) -> Spectrum | None:
        """The relaxation spectrum of G*, fitted to the frequencies that can be trusted."""
        return self.linear.spectrum() if self.linear else None

    @cached_property
    def crossover(self) -> tuple[float, float] | None:
        """The frequency and the modulus at which G′ and G″ cross, if they do within the trusted range."""
        return material_numbers.crossover(self)

    @cached_property
    def zero_shear_viscosity(self) -> float | None:
        """η₀ in Pa·s, if the trusted points reach the terminal regime."""
        return material_numbers.zero_shear_viscosity(self)

    def moduli_at(self, omega: float) -> complex | None:
        """Return G′ + iG″ in Pa at a frequency in rad/s, or None if the trusted points do not reach it."""
        return material_numbers.moduli_at(self, omega)

    @cached_property
    def models(self) -> tuple[ModelFit, ...] | None:
        """The separable, Giesekus and Phan-Thien-Tanner models fitted to G33*, best first."""
        return fit_models(self)

    @cached_property
    def chebyshev(self) -> dict[str, Coefficient] | None:
        """G31* and G33* as the Chebyshev coefficients [e1], [v1], [e3] and [v3]."""
        return chebyshev_coefficients(self)

    @cached_property
    def q0_error(self) -> Floats | None:
        """The standard error of Q₀ at each point."""
        return error_of_q0(self)

    @cached_property
    def separability_comparison(self) -> Comparison | None:
        """The measured modulus and the prediction from which separability was judged."""
        return deciding_comparison(self)

    @cached_property
    def smel_remedy(self) -> SmelRemedy | None:
        """What raises the R² of consistent data that did not pass the SMEL test, if anything does."""
        return find_smel_remedy(self)

    def completed(self) -> Self:
        """Compute now what is otherwise computed when first asked for, so that a window need not wait."""
        for row in ON_DEMAND:
            getattr(self, row.attribute)
        return self

    def __repr__(self) -> str:
        lines = [f"{self.sweep.name or 'Sweep'}: {self.headline}", self.reason, *summary(self)]
        return "\n  ".join(lines) + note_lines(self.notes, self.reason)

    def to_dict(self) -> dict[str, Any]:
        """Return the report as plain values, which make strict JSON."""
        return as_record(self)

    def to_frame(self) -> "DataFrame":
        """Return a pandas table with a row for each point, with the fit and the residuals.

        A residual is the data minus the causal fit, as a fraction of the modulus. Both are NaN beyond
        the frequencies that were fitted.
        """
        from napari_smel.notebook import report_frame

        return report_frame(self)

    def plot(self, view: str = "fit", *, ax: "Axes | None" = None) -> "Figure":
        """Return a matplotlib figure. `view` is any value of `--figure-view`, such as "plain-fit".

        With `ax`, only the main panel is drawn, on those axes.
        """
        from napari_smel.notebook import plot_report, report_figure

        return report_figure(self, view) if ax is None else cast("Figure", plot_report(self, view, ax).figure)

    def save(self, path: "str | PathLike[str]") -> None:
        """Write the report as JSON, which `Study.open` reads. Only an earlier report is replaced."""
        from napari_smel.notebook import save_report

        save_report(self, path)

    def _repr_html_(self) -> str:
        from napari_smel.notebook import as_html

        return as_html(self)
