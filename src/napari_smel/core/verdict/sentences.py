"""The cause of a fault, and the sentences that go with a verdict."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from napari_smel.core.data.arrays import Floats
from napari_smel.core.data.sweep import parts
from napari_smel.core.verdict.faults import FAR_BEYOND_LINEAR, TYPICAL_LINEAR_LIMIT, felt_strain, log_slope
from napari_smel.core.verdict.hypotheses import (
    AMPLITUDE,
    GAIN,
    INERTIA,
    NOISE_FLOOR,
    WRONG_SHIFTS,
    Diagnosis,
    Reach,
)
from napari_smel.core.verdict.inertia import inertia_of
from napari_smel.core.verdict.points import Points
from napari_smel.core.verdict.trusted import Cut, Trimmed
from napari_smel.core.verdict.weighing import Outcome, Weighing
from napari_smel.core.wording import frequencies, percent, short

CLOSE_CALL = 3.0  # a second cause within this log odds of the first is named too
MILD_FACTOR = 0.75  # no mistake of units gives a factor between this and 1, but too large a strain does
HEAVY = 0.5  # the inertia, over the modulus, from which it is named for a ruined top
WEAK = 1.0  # a test that could not have detected this error in one part, a factor of 2, is weak
# A master curve joins many runs, so the faults of a single run cannot be read off its ends.
_IN_MASTER_CURVES = (Diagnosis.SHIFT, Diagnosis.SIGN, Diagnosis.SWAP, Diagnosis.VISCOSITY, Diagnosis.NEGATIVE)
_NOT_ONE_CURVE = "the isotherms of this master curve do not form one causal curve"
_LIKE_AMPLITUDE = (None, Diagnosis.GAIN, Diagnosis.PHASE, Diagnosis.DRIFT)


@dataclass(frozen=True)
class Cause:
    """What went wrong as a clause, and what to do about it in whole sentences."""

    diagnosis: Diagnosis | None
    finding: str
    remedy: str
    is_named: bool = True

    def after(self, opening: str) -> str:
        """Return the sentences, where the first starts with these words."""
        return f"{opening} {self.finding}. {self.remedy}".strip()


def _cause(weighing: Weighing, outcomes: list[Outcome]) -> Cause:
    """Describe the most probable of some outcomes, and any other cause that does about as well."""
    (log_odds, best), *others = weighing.ranking(outcomes)
    row, fields = best.hypothesis, _fields(best)
    is_clerical = row.diagnosis in _IN_MASTER_CURVES or (row is GAIN and not 0.5 < fields["factor"] < 2)
    if weighing.points.is_master_curve and row.reach is not Reach.NONE and not is_clerical:
        return Cause(WRONG_SHIFTS.diagnosis, _NOT_ONE_CURVE, WRONG_SHIFTS.remedy)
    close = [one.hypothesis for odds, one in others if odds > log_odds - CLOSE_CALL]
    # How a real material softens is only roughly known, so no fit rules out either of these for the other.
    felt = _felt_strain(best)
    if row is AMPLITUDE and felt is None:
        close.insert(0, GAIN)
    elif row is GAIN and weighing.points.kind == "linear" and 0.3 < fields["factor"] < 1:
        is_softening = fields["factor"] > MILD_FACTOR if felt is None else felt > TYPICAL_LINEAR_LIMIT
        row, close = (AMPLITUDE, [GAIN]) if is_softening else (GAIN, [AMPLITUDE])
    elif row.diagnosis in _LIKE_AMPLITUDE and (felt or 0) > FAR_BEYOND_LINEAR:
        row, close = AMPLITUDE, [row]
    close = [] if weighing.points.is_master_curve else close
    second = next((one for one in close if one.names_a_cause and one.diagnosis != row.diagnosis), None)
    also = f" ({second.name} would look the same)" if second else ""
    return Cause(
        row.diagnosis, row.finding.format(**fields) + also, row.remedy.format(**fields), row.names_a_cause
    )


def _felt_strain(outcome: Outcome) -> float | None:
    """Return the largest strain that the structure felt at the spoiled points of G*, if it is known."""
    points = outcome.data.points
    if points.kind != "linear" or (strain := points.condition("strain")) is None:
        return None
    return float(felt_strain(points, strain)[outcome.spoiled].max(initial=0))


def _cause_at_end(cuts: list[Cut], whole: Points, limit: float) -> Cause:
    """Describe why the points beyond `limit` were cut, given all the cuts at that end.

    The outermost points are often ruined beyond recognition, so a later cut may be the one to name it.
    """
    causes = [
        _cause(cut.weighing, [one for one in cut.outcomes if one.spoiled.any()] or cut.outcomes)
        for cut in cuts
    ]
    cause = next((one for one in causes if one.is_named), causes[0])
    if not (
        cuts[0].top
        and whole.kind == "linear"
        and not whole.is_master_curve
        and (inertia := inertia_of(whole))
    ):
        return cause
    ratios = inertia * whole.omega**2 / whole.envelope
    heavy = np.flatnonzero((whole.omega >= limit) & (ratios > HEAVY))
    if not heavy.size or heavy[0] == len(whole) - 1:
        return cause
    omega, ratio = whole.omega[heavy[0]], ratios[heavy[0]]
    times = f"over {int(ratio)} times" if ratio >= 2 else f"over {np.floor(10 * ratio) / 10:.0%} of"
    finding = f"the instrument's inertia is {times} the sample's response"
    if omega > limit:
        finding = f"{cause.finding}, and above {short(omega)} rad/s {finding}"
    return Cause(INERTIA.diagnosis, finding, INERTIA.remedy)


def about_the_range(whole: Weighing, found: Trimmed) -> tuple[str, Diagnosis | None]:
    """State the trusted range and what is wrong beyond it. The text is empty if nothing was cut.

    The diagnosis is that of the end that was cut first, which is the worse one, if it has a name.
    """
    assert found.trusted is not None
    causes = {top: _beyond(found.trusted[top], top, found.cuts, whole.points) for top in (False, True)}
    sentences = [cause.after(_side(top, found.trusted[top])) for top, cause in causes.items() if cause]
    named = (cause.diagnosis for cut in found.cuts if (cause := causes[cut.top]) and cause.diagnosis)
    return " ".join([f"Trust {frequencies(*found.trusted)}.", *sentences] if sentences else []), next(
        named, None
    )


def _beyond(limit: float, top: bool, cuts: list[Cut], whole: Points) -> Cause | None:
    """Say why an end is not trusted. A single outlier there is named as such, and needs no more words."""
    if own := [cut for cut in cuts if cut.top == top]:
        return _cause_at_end(own, whole, limit)
    is_cut = limit != whole.omega[-1 if top else 0]
    return Cause(None, NOISE_FLOOR.finding, NOISE_FLOOR.remedy) if is_cut else None


def _side(top: bool, limit: float) -> str:
    return f"{'Above' if top else 'Below'} {short(limit)} rad/s"


def without_range(whole: Weighing, found: Trimmed) -> tuple[str, Diagnosis | None]:
    """Describe a sweep of which nothing can be used as it is, and give the diagnosis.

    If a ruined end hid a fault in all the other points, both are described.
    """
    if not found.cuts or whole.best.hypothesis.reach is Reach.ALL:
        cause, both = _cause(whole, whole.plausible), " and ".join(parts(whole.points.kind))
        return cause.after(
            f"{both} depart from Kramers-Kronig by {percent(whole.departure)}:"
        ), cause.diagnosis
    top = found.cuts[0].top
    limit = found.last.points.omega[-1 if top else 0]
    end = _cause_at_end([cut for cut in found.cuts if cut.top == top], whole.points, limit)
    rest = _cause(found.last, found.last.plausible)
    text = f"No range can be trusted. {end.after(_side(top, limit))} {rest.after('At the other frequencies')}"
    return text, end.diagnosis or rest.diagnosis


def consistent(kind: str, noise: float, outliers: Floats, detectable: float | None, ends: str) -> str:
    """Say what agrees and how strong the test was. `ends` describes the trusted range, if ends were cut."""
    storage, loss = parts(kind)
    apart = f", apart from {_outliers(outliers)}" if outliers.size else ""
    agreement = f"{storage} and {loss} agree with Kramers-Kronig, with {percent(noise)} noise{apart}."
    if detectable is None or detectable > WEAK:
        factor = "even a factor of 10" if detectable is None else f"a factor of under {1 + detectable:g}"
        sentences = [
            f"This test is weak: {factor} on {storage} or {loss} could have gone unseen.",
            ends,
            agreement,
        ]
    else:
        strength = f"An error of {detectable:.0%} in {storage} or {loss} would have been detected."
        sentences = [ends, agreement, strength]
    return " ".join(filter(None, sentences))


def _outliers(omega: Floats) -> str:
    if omega.size > 3:
        return f"{omega.size} outliers"
    places = ", ".join(f"{value:.4g}" for value in omega)
    return f"{'an outlier' if omega.size == 1 else 'outliers'} at {places} rad/s"


def _fields(outcome: Outcome) -> dict[str, Any]:
    """Return the words and numbers that the findings and remedies of the table can use."""
    points, fit = outcome.data.points, outcome.fit
    storage, loss = parts(points.kind)
    ratio = (np.abs(fit.curve) + 1e-100) / (np.abs(fit.sound) + 1e-100)
    cut = int(np.abs(np.diff(np.log(ratio))).argmax())
    below, above = (short(omega) for omega in points.omega[cut : cut + 2])
    strain = points.condition("strain")
    return {
        "storage": storage,
        "loss": loss,
        "viscosity": "[v3]" if points.kind == "g33" else "η′",
        "factor": np.exp(fit.fault.size),
        "degrees": np.degrees(fit.fault.size),
        "milliseconds": 1000 * abs(fit.fault.size) / points.omega[-1],
        "jump": f"{ratio[cut + 1] / ratio[cut]:.3g} between {below} and {above} rad/s",
        "inertia": _inertia(outcome),
        "strain": "" if strain is None else f" of up to {short(100 * strain.max(), 4)}%",
        "change": _change(points, ratio),
        "misfit": _misfit(outcome),
        "shifts": _shifts(outcome) if outcome.hypothesis is WRONG_SHIFTS else "",
    }


def _shifts(outcome: Outcome) -> str:
    """Name the segments of a master curve that are furthest out of place, and by what factor."""
    points, slope = outcome.data.points, log_slope(outcome.data)
    change, found = outcome.fit.faulty - outcome.fit.sound, []
    for members in points.segments:
        size = float(np.sqrt(np.mean(np.abs(change[members]) ** 2)))
        ln_a = np.vdot(slope[members], change[members]).real / (np.sum(np.abs(slope[members]) ** 2) + 1e-9)
        low, high = points.omega[members][[0, -1]]
        words = (
            f"the segment from {frequencies(low, high)} should move {'up' if ln_a > 0 else 'down'} in "
            f"frequency by a factor of {np.exp(min(abs(ln_a), 9)):.3g}"
        )
        found.append((size, words))
    worst = max(found)[0]
    named = [
        words
        for size, words in sorted(found, reverse=True)
        if size > max(worst / 2.5, min(0.75 * outcome.data.tolerance, 0.9 * worst))
    ]
    more = f"; and {len(named) - 3} more segments are out of place" if len(named) > 3 else ""
    return f"in this master curve, {'; '.join(named[:3])}{more}"


def _inertia(outcome: Outcome) -> str:
    """Say what the inertia does to the part that it moves most, for that part's size."""
    change, sound = np.sum(outcome.fit.systematic - outcome.fit.sound), outcome.fit.sound[-1]
    if change.imag < 0 and -change.imag * sound.real > abs(change.real) * max(sound.imag, sound.real / 10):
        return "instrument inertia lowers G″"
    return (
        "instrument inertia lowers G′" if change.real < 0 else "over-corrected instrument inertia raises G′"
    )


def _change(points: Points, ratio: Floats) -> str:
    """Say how much the sample changed, where `ratio` is the drift at each point."""
    if points.has_two_passes and (gap := np.abs(np.diff(np.log(ratio)))[points.repeated[1:]].max()) > 0.01:
        return f"the repeats drift up to {np.expm1(gap):.0%} apart"
    if (time := points.condition("time")) is None or not np.ptp(time):
        return f"the slowest point is {abs(ratio[0] - 1):.0%} too {'stiff' if ratio[0] > 1 else 'soft'}"
    growth = ratio[time.argmax()] / ratio[time.argmin()] - 1
    duration = f"{short(np.ptp(time) / 60, 2)} minutes" if np.ptp(time) > 120 else f"{np.ptp(time):.0f} s"
    return f"it became {abs(growth):.0%} {'stiffer' if growth > 0 else 'softer'} in {duration}"


def _misfit(outcome: Outcome) -> str:
    """Say what is wrong with points that no named fault explains, by their largest change."""
    points = outcome.data.points
    if points.kind == "g33":
        return "no causal curve fits the points"
    edges = np.flatnonzero(np.diff(outcome.spoiled))
    if not edges.size:
        return "no relaxation spectrum fits the points"
    # From the last good point to the worst of the next three.
    inward = -1 if outcome.spoiled[edges[-1]] else 1
    good = edges[-1] + (inward < 0)
    bad = np.clip(good + inward * np.arange(1, 4), 0, len(points) - 1)
    values = np.array([points.modulus.real, points.modulus.imag])
    changes = outcome.effect.reshape(2, -1)[:, bad] / np.maximum(points.parts.reshape(2, -1)[:, [good]], 0.05)
    part, index = np.unravel_index(changes.argmax(), changes.shape)
    before, after = values[part, good], values[part, bad[index]]
    change = f"{'drops' if after < before else 'jumps'} from {short(before)} to {short(after)} Pa"
    return f"no relaxation spectrum fits the points: {parts('linear')[part]} {change}"
