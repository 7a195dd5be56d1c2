"""The evidence test, this project's own: are the data better explained once causality may be broken?"""

from dataclasses import dataclass, field
from enum import StrEnum

import numpy as np
from numpy.typing import ArrayLike

from napari_smel.core.arrays import Complexes, Floats, Mask, decades, strays, testable
from napari_smel.core.errors import SmelError
from napari_smel.core.settings import Settings
from napari_smel.core.sweep import SYMBOLS
from napari_smel.core.verdict.causal import CausalFit
from napari_smel.core.verdict.causes import Diagnosis, diagnose
from napari_smel.core.verdict.rivals import Comparison, compare

# With less than this, a sweep could not have shown a fault.
MAX_NOISE = 0.3
ENOUGH_FREQUENCIES = 8
ENOUGH_DECADES = 0.995  # one, allowing for rounded frequencies
ENOUGH_PER_DECADE = 1.5
ENOUGH_SIGNAL = 9.0  # the log odds of a causal curve against nothing but noise


class Verdict(StrEnum):
    """Compares equal to its lower-case name."""

    CONSISTENT = "consistent"
    INCONSISTENT = "inconsistent"
    INCONCLUSIVE = "inconclusive"


@dataclass(frozen=True, eq=False)
class EvidenceResult:
    """The verdict and its grounds. `noise` and `departure` are RMS fractions of |G*|.

    `log_evidence` is the log odds of a violation against none. `outliers` are the frequencies
    (rad/s) that were set aside. `diagnosis` is the likely cause, where a simple repair proves one.
    """

    verdict: Verdict
    reason: str
    log_evidence: float
    departure: float
    noise: float
    outliers: tuple[float, ...]
    diagnosis: Diagnosis | None
    _comparison: Comparison = field(repr=False)
    _outlying: Complexes = field(repr=False)

    @property
    def fit(self) -> CausalFit:
        """The causal curve behind the verdict."""
        return self._comparison.fit

    def fine_grid(self) -> Floats:
        """Frequencies for a smooth curve over the points that were fitted."""
        omega = self.fit.problem.omega
        return np.geomspace(omega[0], omega[-1], 200)

    def noise_at(self, omega: Floats) -> tuple[Floats, Floats]:
        """The smoothed |G*| in Pa, and the complex noise as a fraction of it."""
        problem = self.fit.problem
        x, known = np.log(omega), np.log(problem.omega)
        envelope = np.exp(np.interp(x, known, np.log(problem.envelope)))
        return envelope, np.interp(x, known, self._comparison.scatter)

    def outlying(self, omega: Floats, modulus: Complexes) -> Mask:
        """Which points were set aside. Of two points at one frequency, only one need be."""
        return np.isin(omega, self.outliers) & np.isin(modulus, self._outlying)


def evidence_test(
    omega: ArrayLike, modulus: ArrayLike, *, kind: str = "g33", tolerance: float = Settings.tolerance
) -> EvidenceResult:
    """Test G33* (`kind="g33"`) or G* (`kind="linear"`) against its Kramers-Kronig relation.

    A sweep is inconsistent where there is strong evidence of a violation and its size is over
    `tolerance`, a fraction of |G*|.
    """
    if not isinstance(kind, str) or kind not in ("g33", "linear"):
        raise SmelError(f"kind is {kind!r}. Choose 'g33' or 'linear'.")
    Settings(tolerance=tolerance)
    w, g = testable(omega, modulus, f"{SYMBOLS[kind]}*")
    near = ~strays(w)
    found = compare(kind, w, g, near if g[near].any() else np.ones_like(near), tolerance)
    problem, clear = found.fit.problem, found.scatter <= MAX_NOISE
    noise = float(np.sqrt(np.mean(found.scatter[clear if clear.mean() >= 0.5 else ...] ** 2)))
    parts, cause = f"{SYMBOLS[kind]}′ and {SYMBOLS[kind]}″", None

    def is_sound(repaired: Complexes) -> bool:
        again = compare(kind, problem.omega, repaired, np.ones(repaired.size, dtype=bool), tolerance)
        return not again.violated and not _shortcoming(again)

    if found.violated:
        verdict = Verdict.INCONSISTENT
        cause, words = diagnose(problem, tolerance, is_sound) or (None, "no simple repair explains it.")
        reason = f"{parts} depart from Kramers-Kronig by {percent(found.departure)}; {words}"
    elif lack := _shortcoming(found):
        verdict, reason = Verdict.INCONCLUSIVE, f"These data could not have shown a fault: {lack}."
    else:
        verdict = Verdict.CONSISTENT
        reason = f"{parts} agree with Kramers-Kronig, with {percent(noise)} noise"
        if not clear.all():
            reason += f" where they are above the noise floor ({clear.sum()} of {clear.size} points)"
        if not found.kept.all():
            reason += f", apart from {_outliers_in_words(w[~found.kept])}"
        reason += "."
    outliers = tuple(w[~found.kept].tolist())
    numbers = (found.log_evidence, found.departure, noise)
    return EvidenceResult(verdict, reason, *numbers, outliers, cause, found, g[~found.kept])


def percent(fraction: float) -> str:
    """A fraction in words."""
    if fraction < 0.001:
        return "under 0.1%"
    return f"{fraction:.1%}" if fraction < 0.0995 else f"{fraction:.0%}"


def _shortcoming(found: Comparison) -> str | None:
    """Why the sweep is too poor for "consistent", with the remedy."""
    omega = found.fit.problem.omega
    clear = omega[found.scatter <= MAX_NOISE]
    too_noisy = (
        f"the noise is over {MAX_NOISE:.0%} of the signal at too many frequencies, so average more runs"
    )
    if clear.size < omega.size / 2:
        return too_noisy
    for points in (omega, clear):
        count = np.unique(points).size
        if count < ENOUGH_FREQUENCIES:
            lack = f"{count} frequencies are too few, so measure at least {ENOUGH_FREQUENCIES}"
        elif decades(points) < ENOUGH_DECADES:
            lack = "the frequencies span under a decade, so widen the sweep"
        elif count < ENOUGH_PER_DECADE * decades(points):
            lack = "the frequencies lie too far apart, so measure at least 3 a decade"
        else:
            continue
        return lack if points is omega else too_noisy
    if found.signal < ENOUGH_SIGNAL:
        return "the points cannot be told from random scatter, so measure more frequencies a decade"
    return None


def _outliers_in_words(omega: Floats) -> str:
    if omega.size > 3:
        return f"{omega.size} outliers"
    places = ", ".join(f"{value:.4g}" for value in omega)
    return f"{'an outlier' if omega.size == 1 else 'outliers'} at {places} rad/s"
