"""The table of the analyses that build on the tests of G33* and G*.

A new analysis is a module in core/analyses, an attribute of Report, and a row here. The row gives it
its place in `validate`, in the notes, in the printed report and in the JSON.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from napari_smel.core.analyses import (
    chebyshev,
    material_numbers,
    model_fits,
    phase_convention,
    q0,
    separability,
)

if TYPE_CHECKING:
    from napari_smel.core.report.report import Report


@dataclass(frozen=True)
class AnalysisRow:
    """One analysis. Each function takes the report with the results of the rows above it.

    `run` gives the value of the report's `attribute`, or None where the analysis does not apply. The
    other functions are called only if there is a value. In the JSON, the value stands under the name of
    the attribute, unless `key` and `record` give it another name and form, or `in_json` is False.
    """

    attribute: str
    run: Callable[[Report], Any] = lambda report: None
    notes: Callable[[Report], list[str]] = lambda report: []
    sentence: Callable[[Report], str] = lambda report: ""
    key: str = ""
    record: Callable[[Report], Any] | None = None
    in_json: bool = True

    def applies(self, report: Report) -> bool:
        """Whether the report has a result of this analysis."""
        return getattr(report, self.attribute) is not None


ANALYSES = (
    AnalysisRow("g33_in_absolute_phase", phase_convention.in_absolute_phase, in_json=False),
    AnalysisRow("g33", phase_convention.with_cause_named, in_json=False),
    AnalysisRow(
        "predicting_modes",
        separability.predicting_modes,
        key="g31_prediction",
        record=separability.g31_prediction,
    ),
    AnalysisRow("separability", separability.judge_separability, sentence=separability.separability_line),
    AnalysisRow("q0", q0.intrinsic_nonlinearity, notes=q0.notes_on_q0),
)
# These have no `run`: each is a property of Report, computed when first asked for, so no verdict waits.
ON_DEMAND = (
    AnalysisRow("q0_error"),
    AnalysisRow("models", sentence=model_fits.models_line, record=model_fits.models_record),
    AnalysisRow("chebyshev", sentence=chebyshev.chebyshev_line, record=chebyshev.chebyshev_record),
    AnalysisRow("smel_remedy"),
    AnalysisRow("crossover", sentence=material_numbers.crossover_line),
    AnalysisRow("zero_shear_viscosity", sentence=material_numbers.viscosity_line),
)
