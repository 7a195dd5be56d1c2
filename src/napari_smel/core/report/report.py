"""The Report that users get: the findings, which can show themselves as text and as JSON."""

from dataclasses import dataclass
from typing import Any

from napari_smel.core.report.findings import Findings
from napari_smel.core.report.record import as_record
from napari_smel.core.report.sentences import summary


@dataclass(frozen=True, eq=False, repr=False)
class Report(Findings):
    """The results for one sweep. Printed, it gives the verdict, the other results and the notes."""

    def __repr__(self) -> str:
        lines = [self.reason, *summary(self), *(f"Note: {note}" for note in self.notes)]
        return "\n  ".join([f"{self.sweep.name or 'Sweep'}: {self.headline}", *lines])

    def to_dict(self) -> dict[str, Any]:
        """The report as plain values, which make strict JSON."""
        return as_record(self)
