"""The results of all the analyses of one sweep."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from napari_smel.core.analyses.separability import Separability
from napari_smel.core.analyses.smel import SmelResult
from napari_smel.core.data.arrays import Floats
from napari_smel.core.data.caveats import caveats, has_linear_alone, linear_alone_in_words
from napari_smel.core.data.sweep import Sweep
from napari_smel.core.models.causal_fit import CausalFit
from napari_smel.core.models.spectrum import Spectrum
from napari_smel.core.report.record import as_record
from napari_smel.core.report.sentences import note_lines, summary
from napari_smel.core.settings import Settings
from napari_smel.core.verdict.result import EvidenceResult, Verdict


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
    separability : Separability
    q0 : ndarray
        The intrinsic nonlinearity at each point of the sweep.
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

    def __repr__(self) -> str:
        lines = [f"{self.sweep.name or 'Sweep'}: {self.headline}", self.reason, *summary(self)]
        return "\n  ".join(lines) + note_lines(self.notes, self.reason)

    def to_dict(self) -> dict[str, Any]:
        """Return the report as plain values, which make strict JSON."""
        return as_record(self)
