"""The words above a plot in the dock. They give the result of the view's own test, whatever the verdict."""

from typing import NamedTuple

from napari_smel.core.analyses.separability import separability_line
from napari_smel.core.extraction.run_table import regime_in_words, run_in_words
from napari_smel.core.verdict.result import Verdict
from napari_smel.plots.display import Scene

SIGNS = {Verdict.CONSISTENT: "✓", Verdict.INCONSISTENT: "✗", Verdict.INCONCLUSIVE: "?"}


class Words(NamedTuple):
    """A text, the verdict whose colour it takes, and a longer text for its tooltip."""

    text: str
    tone: Verdict | None = None
    more: str = ""


def linear_caption(scene: Scene) -> Words | None:
    """State the verdict on G*."""
    if not (report := scene.report):
        return None
    name = f"G* of “{report.paired.name}”" if report.paired else "G*"
    if not (result := report.linear):
        return Words(f"{name} is not tested. The notes say why.", Verdict.INCONCLUSIVE)
    reason = result.reason if report.g33 else ""  # without G33, the header has it
    return Words(f"{SIGNS[result.verdict]} {name} is {result.verdict}. {reason}".strip(), result.verdict)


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
    if report.g33 and report.sweep.g31 is None:
        found.append("There are no G31′ and G31″ columns to compare the prediction with.")
    return Words(" ".join(found).strip())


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
