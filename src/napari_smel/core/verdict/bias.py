"""Adding the evidence for too large an amplitude to the test of G33.

At a constant stress the higher orders are nearly causal, so no row of the table can see them. Their
estimated share is independent evidence, whose odds are combined with the table's.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import log_ndtr

from napari_smel.core.data.arrays import Floats, Mask, runs
from napari_smel.core.errors import SmelError
from napari_smel.core.verdict.hypotheses import Diagnosis
from napari_smel.core.verdict.result import EvidenceResult, Verdict
from napari_smel.core.verdict.trusted import FEWEST_POINTS
from napari_smel.core.wording import frequencies, percent

LIMIT_IN_TOLERANCES = 2.5
LOG_SCATTER = 0.75  # the standard deviation of ln(true bias / estimate), for estimates near the limit
_LOOKS_ALIKE = (Diagnosis.PHASE, Diagnosis.DRIFT, Diagnosis.GAIN, Diagnosis.STEP, None)
NOT_CHECKED = (
    "The strain amplitude was not checked: that needs the amplitude and the first harmonic at each point."
)
MAY_BE_AMPLITUDE = (
    "Too large a strain amplitude would look the same, so repeat a few points at a smaller one."
)


@dataclass(frozen=True, eq=False)
class HigherOrders:
    """The estimated `share` of higher orders at the tested points, which is NaN where it is not needed.

    `is_compared` says whether a linear sweep took part at every point. `describe` gives, for some of the
    points, the words for where they lie and the sentence on which amplitudes to use.
    """

    omega: Floats
    share: Floats
    is_compared: bool
    describe: Callable[[Mask], tuple[str, str]]


def bias_limit(tolerance: float) -> float:
    """Return the share of higher orders above which a point is not trusted: 10% by default."""
    return LIMIT_IN_TOLERANCES * tolerance


def with_unknown_amplitudes(result: EvidenceResult) -> EvidenceResult:
    """Say what a test of G33 leaves open if nothing is known of the amplitudes."""
    if result.verdict == Verdict.CONSISTENT:
        return _adding(result, NOT_CHECKED)
    if result.verdict == Verdict.INCONSISTENT and result.diagnosis in _LOOKS_ALIKE:
        return _adding(result, MAY_BE_AMPLITUDE)
    return result


def with_higher_orders(
    table: EvidenceResult, found: HigherOrders, tolerance: float, test: Callable[[Mask], EvidenceResult]
) -> EvidenceResult:
    """Combine the result of the `table` with the estimated bias. `test` weighs some of the points again."""
    share, limit = np.nan_to_num(found.share), bias_limit(tolerance)
    size = float(np.sort(share)[-2])  # no verdict rests on one point
    z = np.log(max(size, 1e-6) / limit) / LOG_SCATTER
    log_odds = _either(table.log_evidence, float(log_ndtr(z) - log_ndtr(-z)))
    result = replace(table, log_evidence=log_odds)
    if table.verdict != Verdict.INCONSISTENT:
        if log_odds > 0 and size > tolerance:
            return _too_large(replace(result, departure=size), found, share >= min(size, limit), test)
        result = replace(result, departure=size) if log_odds > 0 else result
        return _passed(result, found, share > limit)
    if table.diagnosis not in _LOOKS_ALIKE:  # such as a wrong column, which must be put right first
        return _adding(result, _finding(found, share > limit)) if size > limit else result
    if size > limit:
        return _too_large(replace(result, departure=max(size, table.departure)), found, share > limit, test)
    if size > tolerance:  # the estimate is rough, and the departure from Kramers-Kronig bears it out
        advice = found.describe(share > tolerance)[1]
        opening = f"The strain amplitude seems too large. {advice} If that changes nothing, this holds:"
        return replace(result, diagnosis=Diagnosis.AMPLITUDE, reason=f"{opening} {table.reason}")
    return result if found.is_compared else _adding(result, MAY_BE_AMPLITUDE)


def _either(one: float, other: float) -> float:
    """Return the log odds that at least one of two independent faults is there."""
    return float(np.logaddexp.reduce([one, other, one + other]))


def _adding(result: EvidenceResult, sentence: str) -> EvidenceResult:
    return replace(result, reason=f"{result.reason} {sentence}")


def _finding(found: HigherOrders, spoiled: Mask) -> str:
    where, advice = found.describe(spoiled)
    least, most = (percent(value) for value in (found.share[spoiled].min(), found.share[spoiled].max()))
    size = most if least == most else f"{least} to {most}"
    return (
        f"The strain amplitude is too large {where}: an estimated {size} of G33 is of higher order. {advice}"
    )


def _longest(points: Mask) -> Mask:
    first, last = max(runs(points), key=lambda run: run[1] - run[0], default=(0, -1))
    return np.isin(np.arange(points.size), range(first, last + 1))


def _too_large(
    result: EvidenceResult, found: HigherOrders, spoiled: Mask, test: Callable[[Mask], EvidenceResult]
) -> EvidenceResult:
    """Blame the amplitude. The longest stretch of other points is trusted, as far as it passes by itself."""
    reason, kept = _finding(found, spoiled), _longest(~spoiled)
    result = replace(
        result,
        verdict=Verdict.INCONSISTENT,
        reason=reason,
        diagnosis=Diagnosis.AMPLITUDE,
        trusted=None,
        detectable=None,
    )
    try:
        rest = test(kept) if kept.sum() >= FEWEST_POINTS else None
    except SmelError:  # too few different frequencies are left
        rest = None
    if rest is None:
        return result
    if not rest.has_sound_fit:
        return _adding(result, f"The other points fail too. {rest.reason}")
    trusted = rest.trusted or (float(found.omega[kept][0]), float(found.omega[kept][-1]))
    return replace(
        rest,
        verdict=result.verdict,
        reason=f"Trust {frequencies(*trusted)}. {reason}",
        log_evidence=result.log_evidence,
        departure=result.departure,
        diagnosis=result.diagnosis,
        trusted=trusted,
        detectable=None,
    )


def _passed(result: EvidenceResult, found: HigherOrders, spoiled: Mask) -> EvidenceResult:
    """State the bias of a sweep that is not inconsistent. A single point may still be over the limit."""
    if spoiled.any():
        kept = found.omega[_longest(~spoiled & ~result.untrusted(found.omega))]
        trusted = (float(kept[0]), float(kept[-1])) if result.trusted and kept.size else None
        return _adding(replace(result, trusted=trusted), _finding(found, spoiled))
    if result.verdict != Verdict.CONSISTENT:
        return result
    most = percent(float(np.nanmax(found.share)))
    if found.is_compared:
        return _adding(result, f"The amplitude is small enough: higher orders are {most} of G33 at most.")
    return _adding(
        result,
        f"I₃/I₁ puts higher orders at {most} of G33 at most, which can be far too low. "
        "To check the amplitude, pair a linear sweep that covers these frequencies.",
    )
