"""The methods paragraph of a report, which says only what was done in that study."""

from __future__ import annotations

import platform
from collections.abc import Iterable
from importlib.metadata import version
from typing import TYPE_CHECKING

from napari_smel.core.report.sentences import CITATION
from napari_smel.core.wording import percent, short

if TYPE_CHECKING:
    from napari_smel.study import Study

_LIBRARIES = {"NumPy": "numpy", "SciPy": "scipy", "scikit-learn": "scikit-learn", "Matplotlib": "matplotlib"}


def methods_paragraph(study: Study) -> str:
    """Describe the tests, their settings and the software. Every sweep must have been tested."""
    reports = [report for entry in study.entries if (report := entry.result.report)]
    libraries = ", ".join(f"{name} {version(package)}" for name, package in _LIBRARIES.items())
    tolerances = _either(percent(entry.settings.tolerance) for entry in study.entries)
    sentences = [
        "The frequency sweeps were checked against the Kramers-Kronig relations with the evidence test of "
        f"napari-smel {version('napari-smel')} [1], at a tolerance of {tolerances}."
    ]
    if with_smel := [report.settings for report in reports if report.smel]:
        folds = {"blocks": "contiguous"}
        sentences.append(
            "G33* was also given the SMEL test [2], with "
            f"{_either(f'{one.modes_per_decade:g}' for one in with_smel)} modes per decade, "
            f"{_either(folds.get(one.folds, one.folds) for one in with_smel)} cross-validation folds "
            f"and a threshold of R² = {_either(f'{one.threshold:g}' for one in with_smel)}."
        )
    if excluded := sum(int(sweep.excluded.sum()) for sweep in study.sweeps):
        points = sum(sweep.omega.size for sweep in study.sweeps)
        sentences.append(
            f"Of {points} points, {excluded} {'was' if excluded == 1 else 'were'} excluded before the "
            "test, for the reasons given with each sweep."
        )
    if any(report.linear for report in reports):
        sentences.append(
            f"The moduli at {short(study.omega)} rad/s, the crossover and the zero-shear viscosity come from "
            "trusted points alone, and are left empty where the data do not reach them."
        )
    if study.master_curves:
        sentences.append("Isotherms were superposed as G*(ω; T) = bT G*(aT ω), using their trusted points.")
    return " ".join([*sentences, f"The analysis ran on Python {platform.python_version()} with {libraries}."])


def references() -> list[str]:
    """Return the two works that CITATION.cff asks users to cite."""
    return [f"The napari-smel contributors, napari-smel, version {version('napari-smel')}.", f"{CITATION}."]


def _either(words: Iterable[str]) -> str:
    return " or ".join(dict.fromkeys(words))
