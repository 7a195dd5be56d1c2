"""Kramers-Kronig validation of oscillatory shear data.

The names in `__all__` are the public interface. They load on first use, so that napari's
plugin discovery and `smel --help` stay quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from napari_smel.api import extract, harmonics, plan
    from napari_smel.core.analyses.completion import Completion, complete
    from napari_smel.core.analyses.master.curve import master_curve
    from napari_smel.core.analyses.master.result import MasterCurve
    from napari_smel.core.analyses.model_fits import ModelFit
    from napari_smel.core.analyses.plan import Plan
    from napari_smel.core.analyses.separability import Separability
    from napari_smel.core.analyses.smel import SmelResult, smel_test
    from napari_smel.core.data.sweep import Sweep
    from napari_smel.core.errors import SmelError
    from napari_smel.core.models.spectrum import Spectrum
    from napari_smel.core.report.report import Report
    from napari_smel.core.report.validate import validate
    from napari_smel.core.verdict.evidence import evidence_test
    from napari_smel.core.verdict.hypotheses import Diagnosis
    from napari_smel.core.verdict.result import EvidenceResult, Verdict
    from napari_smel.io.read_file import read, read_pasted
    from napari_smel.study import Study

__all__ = [
    "Completion",
    "Diagnosis",
    "EvidenceResult",
    "MasterCurve",
    "ModelFit",
    "Plan",
    "Report",
    "Separability",
    "SmelError",
    "SmelResult",
    "Spectrum",
    "Study",
    "Sweep",
    "Verdict",
    "complete",
    "evidence_test",
    "extract",
    "harmonics",
    "master_curve",
    "plan",
    "read",
    "read_pasted",
    "smel_test",
    "validate",
]

_HOMES = {
    "Diagnosis": "core.verdict.hypotheses",
    "Separability": "core.analyses.separability",
    "Spectrum": "core.models.spectrum",
    "Verdict": "core.verdict.result",
    "Completion": "core.analyses.completion",
    "EvidenceResult": "core.verdict.result",
    "MasterCurve": "core.analyses.master.result",
    "Report": "core.report.report",
    "SmelError": "core.errors",
    "SmelResult": "core.analyses.smel",
    "Study": "study",
    "Sweep": "core.data.sweep",
    "complete": "core.analyses.completion",
    "evidence_test": "core.verdict.evidence",
    "extract": "api",
    "harmonics": "api",
    "plan": "api",
    "ModelFit": "core.analyses.model_fits",
    "Plan": "core.analyses.plan",
    "master_curve": "core.analyses.master.curve",
    "read": "io.read_file",
    "read_pasted": "io.read_file",
    "smel_test": "core.analyses.smel",
    "validate": "core.report.validate",
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("napari-smel")
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
