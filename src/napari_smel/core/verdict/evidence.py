"""The evidence test, this project's own: are the data better explained once causality may be broken?"""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from napari_smel.core.data.arrays import Complexes, Floats, Mask, standard_errors, strays, testable
from napari_smel.core.data.sweep import SYMBOLS
from napari_smel.core.errors import SmelError
from napari_smel.core.settings import Settings
from napari_smel.core.verdict import reasons, repeats
from napari_smel.core.verdict.causes import Cause
from napari_smel.core.verdict.examination import Examination
from napari_smel.core.verdict.points import Points
from napari_smel.core.verdict.result import EvidenceResult, Verdict
from napari_smel.core.verdict.rivals import EVIDENCE_LIMIT, compare
from napari_smel.core.verdict.shortcomings import MAX_NOISE, shortcoming
from napari_smel.core.verdict.strength import detectable
from napari_smel.core.verdict.trusted import longest, sound_core, trusted_range, within

ENOUGH_TO_LOCATE = 20  # rows
COPIES = "Rows that repeat another exactly count once, which leaves out {}."
NO_STRENGTH = "no factor on one part would have shown, so widen the sweep or lower the noise"
LIKE_LINEAR = 0.6  # the share of the points that must have the signs of G*


class _Default(str):
    """A default that equals its text, but can be told from the same text passed by a caller."""


_KIND_NOT_GIVEN = _Default("g33")


@dataclass(frozen=True, eq=False)
class _Rows:
    """All the different `points`. `stray` ones lie far from the others, and `blunders` are outliers."""

    points: Points
    stray: Mask
    blunders: Mask
    notes: tuple[str, ...]

    def outliers(self, found: Examination) -> Mask:
        """With those that a later look set aside."""
        gone = found.points[~found.kept]
        later = np.isin(self.points.omega, gone.omega) & np.isin(self.points.modulus, gone.modulus)
        return self.stray | self.blunders | later

    @property
    def whole(self) -> tuple[float, float]:
        """The frequencies that were measured."""
        return _span(self.points.omega[~self.stray])


def evidence_test(
    omega: ArrayLike,
    modulus: ArrayLike,
    *,
    kind: str = _KIND_NOT_GIVEN,
    tolerance: float = Settings.tolerance,
    error: ArrayLike | None = None,
) -> EvidenceResult:
    """Test G33* or G* against its Kramers-Kronig relation.

    A sweep is inconsistent where there is strong evidence of a violation and its size is over
    `tolerance`. G* must also be that of a relaxation spectrum with no negative mode.

    Parameters
    ----------
    omega : array_like
        The angular frequencies in rad/s.
    modulus : array_like of complex
        The modulus in Pa, as ``storage + 1j * loss``.
    kind : {"g33", "linear"}
        Whether the modulus is G33* or G*. The test of G* is stricter, so there is a warning if `kind`
        is left out and the data look like G*.
    tolerance : float
        The departure that counts as harmless, as a fraction of the modulus.
    error : array_like of complex, optional
        The standard error of the storage part + 1j × that of the loss part.

    Returns
    -------
    EvidenceResult

    Examples
    --------
    >>> from napari_smel import evidence_test, read
    >>> (sweep,) = read("examples/wrong_sign.csv")
    >>> result = evidence_test(sweep.omega, sweep.g33, kind="g33")
    >>> print(result.verdict, result.diagnosis)
    inconsistent sign
    """
    if not isinstance(kind, str) or kind not in ("g33", "linear"):
        raise SmelError(f"kind is {kind!r}. Choose 'g33' or 'linear'.")
    Settings(tolerance=tolerance)
    w, g, order = testable(omega, modulus, f"{SYMBOLS[kind]}*")
    if kind is _KIND_NOT_GIVEN and _looks_linear(g):
        warnings.warn(
            "These data look like the linear modulus G*, but are tested as G33*, which lets inertia pass. "
            "Pass kind='linear' for G*, or kind='g33' to confirm that they are G33*.",
            stacklevel=2,
        )
    rows, found = _first_look(Points(str(kind), w, g, standard_errors(error, w.size)[order]), tolerance)
    if drift := repeats.passes_apart(rows.points[~rows.stray], tolerance):
        return _inconsistent(rows, found, drift)
    if found.violated:
        return _inconsistent(rows, found, found.cause())
    lack = shortcoming(found.causal)
    strength = None if lack else detectable(found)
    if lack or (strength is None and kind == "g33"):  # G* has passed the stricter test as well
        return _result(Verdict.INCONCLUSIVE, reasons.inconclusive(lack or NO_STRENGTH), rows, found)
    return _consistent(rows, found, strength)


def _looks_linear(modulus: Complexes) -> bool:
    """Both parts of G* are positive until inertia sets in. In G33* one is negative at low frequencies."""
    lower = modulus[: max(modulus.size // 3, 2)]
    both_positive = np.mean((lower.real > 0) & (lower.imag > 0))
    return bool(both_positive > LIKE_LINEAR and np.mean(modulus.imag > 0) > LIKE_LINEAR)


def _first_look(points: Points, tolerance: float) -> tuple[_Rows, Examination]:
    """Examine the rows that are independent of each other, and lie near the rest."""
    copies = repeats.copies(points.omega, points.modulus)
    notes = [COPIES.format(copies.sum())] if copies.any() else []
    points = points[~copies]
    stray = strays(points.omega)
    if not points.modulus[~stray].any():
        stray[:] = False
    near, blunders = points[~stray], np.zeros_like(stray)
    first = compare(near, tolerance)
    chosen, why = repeats.distinct(first, near, tolerance)
    if why and near.modulus[chosen].any():
        blunders[~stray] = ~first.kept
        found, notes = Examination.of(near[chosen], tolerance), [*notes, why]
    else:
        found = Examination.of(near, tolerance, first)
    if found.violated and (appeal := _with_fewer_rows(found)):
        found, notes = appeal[0], [*notes, appeal[1]]
    return _Rows(points, stray, blunders, tuple(notes)), found


def _with_fewer_rows(found: Examination) -> tuple[Examination, str] | None:
    """A second look, where a violation may come only of rows that share their noise."""
    fewer = repeats.uncorrelated(found.causal, found.points, found.tolerance)
    if not fewer or not found.points.modulus[fewer[0]].any():
        return None
    again = Examination.of(found.points[fewer[0]], found.tolerance)
    # A true fault is located better with all the rows.
    return None if again.violated and len(fewer[0]) < ENOUGH_TO_LOCATE else (again, fewer[1])


def _consistent(rows: _Rows, found: Examination, strength: float | None) -> EvidenceResult:
    omega, outliers = rows.points.omega, rows.outliers(found)
    trusted = trusted_range(found, rows.whole)
    result = replace(_result(Verdict.CONSISTENT, "", rows, found), trusted=trusted, detectable=strength)
    reason = reasons.consistent(rows.points.kind, result.noise, omega[outliers], strength)
    # A single outlier at an end is named as such, and needs no more words.
    lost = result.untrusted(omega) & ~rows.stray
    if (lost & ~outliers).any() or lost.sum() > 1:
        reason = reasons.sinking(trusted, rows.whole, reason)
    return replace(result, reason=reason)


def _inconsistent(rows: _Rows, found: Examination, explained: tuple[Cause, Floats] | None) -> EvidenceResult:
    kind, (cause, cause_omega) = rows.points.kind, explained or (None, np.zeros(0))
    if cause is None:
        core = sound_core(found, None)
    else:
        spared = None if cause.spared is None else longest(cause.spared, cause_omega)
        core = sound_core(found, spared) if spared else None
    trusted = core and trusted_range(core, rows.whole)
    if core and trusted and trusted != rows.whole:
        core, trusted = within(core, trusted)
        if cause is None:
            rows = replace(rows, notes=(*rows.notes, *_each_end(found, trusted)))
        reason = reasons.bad_end(kind, trusted, rows.whole, cause)
    else:
        core, trusted, reason = None, None, reasons.throughout(kind, found.departure, found.tolerance, cause)
    return replace(
        _result(Verdict.INCONSISTENT, reason, rows, core or found),
        log_evidence=max(found.log_evidence, EVIDENCE_LIMIT),
        departure=found.departure,
        diagnosis=cause.diagnosis if cause else None,
        trusted=trusted,
    )


def _each_end(found: Examination, trusted: tuple[float, float]) -> Iterator[str]:
    """Where both ends are bad no single fault explains the sweep, but one may explain either end."""
    below, above = found.points.omega < trusted[0], found.points.omega > trusted[1]
    if not (below.any() and above.any()):
        return
    for side, limit, other_end in (("Below", trusted[0], above), ("Above", trusted[1], below)):
        alone = Examination.of(found.points[~other_end], found.tolerance)
        explained = alone.cause() if alone.violated else None
        if explained and explained[0].words and explained[0].spared is not None:
            yield f"{side} {limit:.3g} rad/s {explained[0].words}"


def _result(verdict: Verdict, reason: str, rows: _Rows, found: Examination) -> EvidenceResult:
    scatter, outliers = found.causal.scatter, rows.points[rows.outliers(found)]
    clear = scatter[scatter <= MAX_NOISE]
    noise = np.sqrt(np.mean((clear if clear.size >= scatter.size / 2 else scatter) ** 2))
    return EvidenceResult(
        verdict,
        reason,
        found.log_evidence,
        found.departure,
        float(noise),
        tuple(outliers.omega.tolist()),
        diagnosis=None,
        trusted=None,
        detectable=None,
        notes=rows.notes,
        _examination=found,
        _outlying=outliers.modulus,
    )


def _span(omega: Floats) -> tuple[float, float]:
    return float(omega[0]), float(omega[-1])
