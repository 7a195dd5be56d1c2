"""The evidence test, which is this project's own: is a harmful fault more probable than none?"""

import warnings
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from napari_smel.core.data.arrays import Complexes, Floats, Mask, standard_errors, strays, testable
from napari_smel.core.data.sweep import SYMBOLS
from napari_smel.core.errors import SmelError
from napari_smel.core.models.causal_fit import CausalFit
from napari_smel.core.models.regression import MIN_NOISE, stack
from napari_smel.core.settings import Settings
from napari_smel.core.verdict import repeats, sentences
from napari_smel.core.verdict.bias import with_unknown_amplitudes
from napari_smel.core.verdict.hypotheses import Diagnosis
from napari_smel.core.verdict.points import Points
from napari_smel.core.verdict.power import MAX_NOISE, detectable, shortcoming
from napari_smel.core.verdict.result import EvidenceResult, Verdict
from napari_smel.core.verdict.segments import with_segments
from napari_smel.core.verdict.trusted import Trimmed, trimmed, without_outliers
from napari_smel.core.verdict.weighing import SPOILED, Weighing

NO_STRENGTH = "no factor on one part would have shown, so widen the sweep or lower the noise"
LIKE_LINEAR = 0.6  # the share of the points that must have the signs of G*


class _Default(str):
    """A default that equals its text, but can be told from the same text passed by a caller."""


_KIND_NOT_GIVEN = _Default("g33")


def evidence_test(
    omega: ArrayLike,
    modulus: ArrayLike,
    *,
    kind: str = _KIND_NOT_GIVEN,
    tolerance: float = Settings.tolerance,
    error: ArrayLike | None = None,
) -> EvidenceResult:
    """Test G33* or G* against its Kramers-Kronig relation.

    A sweep is inconsistent where faults that are larger than `tolerance` are together more probable
    than none or a smaller one. G* must also be that of a relaxation spectrum with no negative mode.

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
    _, g, _ = testable(omega, modulus, f"{SYMBOLS[kind]}*")
    if kind is _KIND_NOT_GIVEN and _looks_linear(g):
        warnings.warn(
            "These data look like the linear modulus G*, but are tested as G33*, which lets inertia pass. "
            "Pass kind='linear' for G*, or kind='g33' to confirm that they are G33*.",
            stacklevel=2,
        )
    result = evidence_with(omega, modulus, str(kind), tolerance, error, {})
    return with_unknown_amplitudes(result) if kind == "g33" else result


def _looks_linear(modulus: Complexes) -> bool:
    """Both parts of G* are positive until inertia sets in. In G33* one is negative at low frequencies."""
    lower = modulus[: max(modulus.size // 3, 2)]
    both_positive = np.mean((lower.real > 0) & (lower.imag > 0))
    return bool(both_positive > LIKE_LINEAR and np.mean(modulus.imag > 0) > LIKE_LINEAR)


def evidence_with(
    omega: ArrayLike,
    modulus: ArrayLike,
    kind: str,
    tolerance: float,
    error: ArrayLike | None,
    conditions: Mapping[str, Floats],
) -> EvidenceResult:
    """Run `evidence_test`, using the strain, stress, time and raw phase of a sweep where it has them."""
    w, g, order = testable(omega, modulus, f"{SYMBOLS[kind]}*")
    known = {key: values[order] for key, values in conditions.items()}
    points, notes = repeats.without_copies(Points(kind, w, g, standard_errors(error, w.size)[order], known))
    far = strays(points.omega)
    near = points[~far] if points.modulus[~far].any() else points
    tested, why = repeats.distinct(with_segments(near), tolerance)
    tested = tested if tested.modulus.any() else near
    whole = without_outliers(tested, tolerance)
    if whole.log_evidence > 0 and (fewer := repeats.uncorrelated(tested, tolerance)):
        again = without_outliers(fewer[0], tolerance)
        if again.log_evidence <= 0:  # a true fault is located better with all the rows
            tested, whole, why = fewer[0], again, [*why, fewer[1]]
    found = trimmed(whole)
    shown = found.last if found.is_trusted else whole
    fit = _causal_fit(shown, is_sound=found.is_trusted)
    outliers = points[~points.among(near) | _outliers(points, tested, whole, shown, fit)]
    return EvidenceResult(
        **_conclusion(whole, found, _noise(shown), outliers.omega)._asdict(),
        log_evidence=whole.log_evidence,
        departure=whole.departure,
        noise=_noise(shown),
        outliers=tuple(outliers.omega.tolist()),
        notes=(*notes, *why),
        fit=fit,
        _scatter=shown.best.scatter,
        _outlying=outliers.modulus,
    )


class _Conclusion(NamedTuple):
    verdict: Verdict
    reason: str
    diagnosis: Diagnosis | None = None
    trusted: tuple[float, float] | None = None
    detectable: float | None = None


def _conclusion(whole: Weighing, found: Trimmed, noise: float, outliers: Floats) -> _Conclusion:
    """Make the verdict of the table. Only the evidence of the amplitudes, in bias.py, can change it."""
    kind = whole.points.kind
    if whole.log_evidence > 0 and whole.departure > whole.data.tolerance:
        describe = sentences.about_the_range if found.is_trusted else sentences.without_range
        return _Conclusion(Verdict.INCONSISTENT, *describe(whole, found), found.trusted)
    lack = shortcoming(whole)
    strength = None if lack else detectable(found.last)
    if lack or (strength is None and kind == "g33"):  # G* has at least shown that a spectrum fits it
        return _Conclusion(
            Verdict.INCONCLUSIVE, f"These data could not have shown a fault: {lack or NO_STRENGTH}."
        )
    reason = sentences.consistent(kind, noise, outliers, strength, sentences.about_the_range(whole, found)[0])
    return _Conclusion(Verdict.CONSISTENT, reason, None, found.trusted, strength)


def _noise(weighing: Weighing) -> float:
    """Return the RMS scatter, without the few points that are lost in a noise floor."""
    scatter = weighing.best.scatter
    clear = scatter[scatter <= MAX_NOISE]
    return float(np.sqrt(np.mean((clear if clear.size >= scatter.size / 2 else scatter) ** 2)))


def _causal_fit(weighing: Weighing, *, is_sound: bool) -> CausalFit:
    """The curve through faulty points is kept stiff, so that its residuals show the fault."""
    points, noise = weighing.points, weighing.data.noise
    shape = np.maximum(np.hypot(noise.floor, stack(points.error / points.envelope)), np.median(noise.scatter))
    least_noise = MIN_NOISE if is_sound else max(weighing.data.tolerance, min(weighing.departure, 1) / 2)
    return CausalFit(points.kind, points.omega, points.modulus, shape / shape.min(), least_noise)


def _outliers(points: Points, tested: Points, whole: Weighing, shown: Weighing, fit: CausalFit) -> Mask:
    """Return the points that were set aside, and any that were not tested and lie far from the fit."""
    inside, was_tested = (
        (points.omega >= fit.omega[0]) & (points.omega <= fit.omega[-1]),
        points.among(tested),
    )
    found = was_tested & (~points.among(whole.points) | (inside & ~points.among(shown.points)))
    if (untested := inside & ~was_tested).any():
        omega = points.omega[untested]
        miss = np.abs(points.modulus[untested] - fit(omega)[0]) / np.interp(omega, fit.omega, fit.envelope)
        usual = np.maximum(np.interp(omega, fit.omega, shown.best.scatter), np.median(miss))
        found[untested] = miss > np.maximum(4 * usual, SPOILED * whole.data.tolerance)
    return found
