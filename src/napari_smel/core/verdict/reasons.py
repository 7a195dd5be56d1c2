"""The sentence that goes with a verdict."""

from napari_smel.core.data.arrays import Floats
from napari_smel.core.verdict.causes import Cause, parts
from napari_smel.core.wording import frequencies, percent

Range = tuple[float, float]
MOST_NAMED = 3  # outliers
MISFIT = {"linear": "fit no material at rest", "g33": "depart from Kramers-Kronig"}


def consistent(kind: str, noise: float, outliers: Floats, detectable: float | None) -> str:
    """What agrees, how well, and how strong the test was."""
    apart = f", apart from {_outliers(outliers)}" if outliers.size else ""
    strength = (
        "a wrong factor on one part could have gone unseen"
        if detectable is None
        else f"a factor of {1 + detectable:g} on one part would have shown"
    )
    both = " and ".join(parts(kind))
    return f"{both} agree with Kramers-Kronig, with {percent(noise)} noise{apart}; {strength}."


def sinking(trusted: Range, whole: Range, sentence: str) -> str:
    """A consistent `sentence`, for a sweep whose ends are lost in the noise."""
    return f"{_trust(trusted, whole)} the points are lost in the noise floor or in scatter. {sentence}"


def bad_end(kind: str, trusted: Range, whole: Range, cause: Cause | None) -> str:
    """For a sweep of which the rest can be used."""
    if cause and cause.words:
        return f"{_trust(trusted, whole)} {cause.words}"
    both = " and ".join(parts(kind))
    return f"{_trust(trusted, whole)} {both} {MISFIT[kind]}: exclude or repeat those points."


def throughout(kind: str, departure: float, tolerance: float, cause: Cause | None) -> str:
    """For a sweep of which nothing can be used as it is."""
    words = cause.words if cause and cause.words else "no simple repair explains it."
    what = f"depart from Kramers-Kronig by {percent(departure)}" if departure > tolerance else MISFIT[kind]
    return f"{' and '.join(parts(kind))} {what}; {words}"


def inconclusive(lack: str) -> str:
    """For data that are too poor to tell."""
    return f"These data could not have shown a fault: {lack}."


def _trust(trusted: Range, whole: Range) -> str:
    below, above = trusted[0] > whole[0], trusted[1] < whole[1]
    side = "outside" if below and above else "below" if below else "above"
    return f"Trust {frequencies(*trusted)}; {side} it"


def _outliers(omega: Floats) -> str:
    if omega.size > MOST_NAMED:
        return f"{omega.size} outliers"
    places = ", ".join(f"{value:.4g}" for value in omega)
    return f"{'an outlier' if omega.size == 1 else 'outliers'} at {places} rad/s"
