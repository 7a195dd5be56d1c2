"""What the analyses of one sweep found."""

from dataclasses import dataclass
from functools import cached_property

from napari_smel.core.arrays import Floats
from napari_smel.core.report import scope
from napari_smel.core.report.separability import Separability
from napari_smel.core.settings import Settings
from napari_smel.core.smel import SmelResult
from napari_smel.core.sweep import Sweep
from napari_smel.core.verdict.causal import CausalFit
from napari_smel.core.verdict.result import EvidenceResult, Verdict
from napari_smel.core.verdict.spectrum import Spectrum


@dataclass(frozen=True, eq=False, repr=False)
class Findings:
    """None stands for what does not apply.

    `g33` and `linear` are the evidence tests of G33* and G*, and `smel` the published test.
    `paired` is the other sweep that G* came from, if it did. `q0` goes with `sweep.omega`.
    `predicting_modes` is the fit that predicts G31, which an inconsistent G33 does not have.
    `caution` is what a fault in the sweep's own G* means for its G33.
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
    predicting_modes: CausalFit | None = None
    caution: str = ""

    @property
    def evidence(self) -> EvidenceResult:
        """The test that decides: that of G33, or of G* where there is no G33."""
        result = self.g33 or self.linear
        assert result is not None
        return result

    @property
    def verdict(self) -> Verdict:
        """Compares equal to "consistent", "inconsistent" or "inconclusive"."""
        return self.evidence.verdict

    @property
    def unverified(self) -> bool:
        """Whether the MAOS regime behind G33 was assumed, and not shown."""
        return scope.is_unverified(self.sweep)

    @property
    def doubtful_columns(self) -> bool:
        """Whether the file left open what its columns are, so that the wrong modulus may have been tested."""
        return bool(scope.DOUBTFUL_COLUMNS.on(self.sweep))

    @property
    def linear_alone(self) -> bool:
        """Whether G* decides because an extraction gave too little G33."""
        return scope.has_linear_alone(self.sweep)

    @property
    def headline(self) -> str:
        """The verdict, with the limits that must never be read apart from it."""
        words = ", ".join(self._limits)
        return f"{self.verdict} ({words})" if words else str(self.verdict)

    @property
    def limits(self) -> list[str]:
        """A sentence for each of the limits in the headline."""
        return list(self._limits.values())

    @property
    def _limits(self) -> dict[str, str]:
        alone = {"G* alone": scope.linear_alone_in_words(self.sweep)} if self.linear_alone else {}
        return alone | scope.caveats(self.sweep)

    @property
    def reason(self) -> str:
        """The verdict's grounds, in one sentence, after its limits and before any caution."""
        return " ".join([*self.limits, self.evidence.reason, self.caution]).strip()

    @cached_property
    def spectrum(self) -> Spectrum | None:
        """The relaxation spectrum of G*, fitted to the frequencies that can be trusted."""
        return self.linear.spectrum() if self.linear else None
