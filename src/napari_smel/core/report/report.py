"""The Report that users get: the findings, which can show themselves as text and as JSON."""

from dataclasses import dataclass
from typing import Any

from napari_smel.core.report.findings import Findings
from napari_smel.core.report.record import as_record
from napari_smel.core.report.sentences import note_lines, summary


@dataclass(frozen=True, eq=False, repr=False)
class Report(Findings):
    """The results for one sweep. Printed, it gives the verdict, the other results and the notes."""

    def __repr__(self) -> str:
        lines = [f"{self.sweep.name or 'Sweep'}: {self.headline}", self.reason, *summary(self)]
        return "\n  ".join(lines) + note_lines(self.notes, self.reason)

    def to_dict(self) -> dict[str, Any]:
        """The report as plain values, which make strict JSON."""
        return as_record(self)
