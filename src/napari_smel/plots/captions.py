"""The words above a plot in the dock. They give the result of the view's own test, whatever the verdict."""

from typing import NamedTuple

import numpy as np

from napari_smel.core.analyses.chebyshev import chebyshev_line
from napari_smel.core.analyses.model_fits import models_line
from napari_smel.core.analyses.separability import separability_line
from napari_smel.core.extraction.run_table import regime_in_words, run_in_words
from napari_smel.core.verdict.bias import bias_limit
from napari_smel.core.verdict.result import EvidenceResult, Verdict
from napari_smel.core.wording import short
from napari_smel.plots.display import Scene

SIGNS = {Verdict.CONSISTENT: "✓", Verdict.INCONSISTENT: "✗", Verdict.INCONCLUSIVE: "?"}


class Words(NamedTuple):
    """A text, the verdict whose colour it takes, and a longer text for its tooltip."""

    text: str
    tone: Verdict | None = None
    more: str = ""


def tone_of(result: EvidenceResult) -> Verdict:
    """Return the verdict whose colour a test takes. A weak pass is not green."""
    return Verdict.INCONCLUSIVE if result.is_weak else result.verdict


def linear_caption(scene: Scene) -> Words | None:
    """State the verdict on G*."""
    if not (report := scene.report):
        return None
    name = f"G* of “{report.paired.name}”" if report.paired else "G*"
    if not (result := report.linear):
        return Words(f"{name} is not tested. The notes say why.", Verdict.INCONCLUSIVE)
    reason = result.reason if report.g33 else ""  # without G33, the header has it
    verdict = f"{result.verdict} (weak test)" if result.is_weak else result.verdict
    return Words(f"{SIGNS[result.verdict]} {name} is {verdict}. {reason}".strip(), tone_of(result))


def q0_caption(scene: Scene) -> Words | None:
    """Define Q₀, or warn that the G* which it is divided by is inconsistent."""
    if not (report := scene.report):
        return None
    if report.linear and report.linear.verdict == Verdict.INCONSISTENT:
        return linear_caption(scene)
    return Words("Q₀ = |G33*|/|G*|, the limit of I₃/I₁ over γ₀².")


def separability_caption(scene: Scene) -> Words | None:
    """State whether the material is time-strain separable."""
    if not (report := scene.report):
        return None
    found = [separability_line(report)]
    if report.g33 and report.sweep.g31 is None and not report.separability_comparison:
        found.append("There are no G31′ and G31″ columns to compare the prediction with.")
    return Words(" ".join(found).strip())


def models_caption(scene: Scene) -> Words | None:
    """State which of the one-parameter models fit."""
    return Words(models_line(scene.report)) if scene.report else None


def chebyshev_caption(scene: Scene) -> Words | None:
    """State the frequencies at which each coefficient changes sign."""
    return Words(chebyshev_line(scene.report)) if scene.report else None


def bias_caption(scene: Scene) -> Words | None:
    """Count the points whose amplitude is too large, and say how the estimate can be improved."""
    if not (report := scene.report) or report.g33_bias is None:
        return None
    bias, limit = report.g33_bias[report.sweep.usable("g33")], bias_limit(report.settings.tolerance)
    count, known = np.sum(bias > limit), np.sum(np.isfinite(bias))
    found = [
        f"The estimated share of G33 that is of higher order is over {short(100 * limit)}% "
        f"at {count} of {known} points."
    ]
    if count:
        found.append("The button Plan gives the amplitudes to use instead.")
    if not report.paired:
        found.append("A linear sweep under “G* from” sharpens the estimate.")
    return Words(" ".join(found))


def run_caption(scene: Scene) -> Words | None:
    """State what became of the chosen run, and what was found at its frequency."""
    if not (regime := scene.regime):
        return None
    return Words(f"{run_in_words(regime, scene.run)} {regime_in_words(regime)}")


def first_harmonic_caption(_scene: Scene) -> Words:
    """Say how to read the first harmonic against amplitude."""
    return Words("The response is linear as far as G₁′ and G₁″ do not change with the amplitude.")


def ratio_caption(_scene: Scene) -> Words:
    """Say how to read I₃/I₁ against amplitude."""
    return Words(
        "I₃/I₁ of the stress as measured, without a correction for distorted strain. In the MAOS regime it "
        "rises with a slope of 2."
    )


def lissajous_caption(_scene: Scene) -> Words:
    """Say how to read the grid of Lissajous curves."""
    return Words(
        "Each curve is scaled to its own peaks. A line is elastic, a circle is viscous, and any shape but "
        "an ellipse is nonlinear. Point at the centre of a curve for its values."
    )


def laws_caption(scene: Scene) -> Words | None:
    """Say which of the WLF and Arrhenius laws describes the shifts."""
    return Words(scene.master.laws) if scene.master else None
