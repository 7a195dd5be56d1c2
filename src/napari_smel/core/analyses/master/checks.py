"""The checks of fitted shifts: a jump in bT, an aT off the trend of the others, and a wrong given aT."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from napari_smel.core.analyses.master.isotherms import Isotherm
from napari_smel.core.analyses.master.laws import ShiftData
from napari_smel.core.analyses.master.shifts import B_TREND, Superposition
from napari_smel.core.data.arrays import Floats
from napari_smel.core.data.sweep import ABSOLUTE_ZERO

KNOWN = 0.15  # the standard error in decades against a neighbour, up to which the data fix a shift
SIGNIFICANT = 4.0  # standard errors
B_JUMP = 0.1  # in ln bT between neighbours, beyond the trend
B_SLOPES = (-0.5, 1.5)  # the values of d ln bT / d ln T that density and entropic elasticity can explain
B_RANGE = 0.15  # in ln bT from one end of the series to the other, beyond that
OFF_TREND = 0.12  # decades
WRONG_SHIFT = 0.055  # decades, or 13%
MOST_NAMED = 4  # wrong shifts that each get a sentence


class Finding(NamedTuple):
    """The isotherms that do not belong, and a sentence that says why."""

    isotherms: Sequence[Isotherm]
    sentence: str


def called(isotherms: Sequence[Isotherm]) -> str:
    """Return the words for one isotherm, or for the temperatures of several."""
    if len(isotherms) == 1:
        name, temperature = isotherms[0].sweep.name, degrees(isotherms[0].temperature)
        return f"“{name}” ({temperature} °C)" if name else f"the isotherm at {temperature} °C"
    if len(isotherms) <= 4:
        *first, last = (degrees(one.temperature) for one in isotherms)
        return f"the isotherms at {', '.join(first)} and {last} °C"
    low, high = (degrees(isotherms[end].temperature) for end in (0, -1))
    return f"{len(isotherms)} isotherms from {low} to {high} °C"


def degrees(temperature: float) -> str:
    """Return a temperature to a tenth of a degree."""
    return f"{round(temperature, 1) + 0:g}"


def vertical_findings(fit: Superposition) -> Iterator[Finding]:
    """Find a bT that jumps, as after reloading, or that changes more than temperature alone can make it."""
    count, isotherms = len(fit.isotherms), fit.isotherms
    ln_t = np.log([one.temperature - ABSOLUTE_ZERO for one in isotherms])
    slope = np.median(np.diff(fit.ln_b) / np.maximum(np.diff(ln_t), 1e-3))
    trend = float(np.clip(slope, *B_SLOPES)) if count > 2 else B_TREND[0]
    excess = fit.ln_b - trend * ln_t
    errors = difference_errors(fit.covariance[count:, count:])
    jumps = np.diff(excess)
    large = np.flatnonzero(np.abs(jumps) > np.maximum(B_JUMP, SIGNIFICANT / 2 * errors)).tolist()
    (overall_error,) = difference_errors(fit.covariance[np.ix_([count, -1], [count, -1])])
    drifts = abs(np.median(jumps)) * jumps.size > max(B_RANGE, SIGNIFICANT / 2 * overall_error)
    if len(large) > 2 or (drifts and not large):
        sentence = (
            "The material changes with temperature: bT varies by a factor of "
            f"{np.exp(np.ptp(fit.ln_b)):.3g}, which density and temperature cannot explain."
        )
        far = np.flatnonzero(np.abs(excess - np.median(excess)) > B_RANGE / 3).tolist()
        yield Finding([isotherms[k] for k in far], sentence)
    else:
        yield from _jumps(isotherms, jumps, large)


def _jumps(isotherms: Sequence[Isotherm], jumps: Floats, large: list[int]) -> Iterator[Finding]:
    """Blame one isotherm for a jump in ln bT that returns or is at an end, and else the shorter side."""
    count = len(isotherms)
    while large:
        k = large.pop(0)
        advice = "as after reloading or a change of the gap. Check that measurement."
        returns = [j for j in (k + 1, k - 1) if 0 <= j < count - 1 and -jumps[j] / jumps[k] > 0.6]
        if returns or k in (0, count - 2):
            odd = max(k, returns[0]) if returns else k + (k > 0)
            large = [j for j in large if j not in returns]
            factor = np.exp(jumps[k] if odd > k else -jumps[k])
            yield Finding(
                [isotherms[odd]],
                f"The vertical shift bT of {called([isotherms[odd]])} jumps by a factor of {factor:.3g}, "
                f"{advice}",
            )
        else:
            low, high = (degrees(one.temperature) for one in isotherms[k : k + 2])
            side = isotherms[: k + 1] if k + 1 < count / 2 else isotherms[k + 1 :]
            yield Finding(
                side,
                f"The vertical shift bT jumps by a factor of {np.exp(jumps[k]):.3g} between {low} and "
                f"{high} °C, {advice}",
            )


def difference_errors(covariance: Floats) -> Floats:
    """Return the standard error of the difference between each two neighbours."""
    return np.sqrt(
        np.maximum(covariance.diagonal()[1:] + covariance.diagonal()[:-1] - 2 * covariance.diagonal(1), 0)
    )


def off_the_trend(fit: Superposition, known: Sequence[int]) -> Iterator[Finding]:
    """Find the one shift, among those `known`, without which the others lie on a far smoother curve."""
    if len(known) < 5:
        return
    x = np.array([1000 / (fit.isotherms[k].temperature - ABSOLUTE_ZERO) for k in known])
    y, covariance = fit.ln_a[list(known)] / np.log(10), fit.covariance[np.ix_(known, known)] / np.log(10) ** 2
    temperature = np.array([fit.isotherms[k].temperature for k in known])
    if (law := ShiftData(temperature, y, covariance, temperature[0]).wlf()) and law.fits:
        return  # near the glass transition, this law bends more than a parabola can follow

    def contrast(index: int, without: int) -> Floats:
        """Return the weights that give a shift less the parabola through its nearest neighbours."""
        near = [j for j in np.argsort(np.abs(x - x[index])) if j not in (index, without)][:4]
        weights = np.zeros(x.size)
        weights[near], weights[index] = -np.linalg.pinv(np.vander(x[near] - x[index], 3))[-1], 1
        return weights

    def roughness(without: int) -> float:
        contrasts = [contrast(j, without) for j in range(x.size) if j != without and abs(j - worst) <= 6]
        return float(np.sqrt(np.mean([(one @ y / np.linalg.norm(one)) ** 2 for one in contrasts])))

    contrasts = [contrast(index, -1) for index in range(x.size)]
    worst = int(np.argmax([abs(one @ y) / np.linalg.norm(one) for one in contrasts]))
    odd = min(range(max(worst - 2, 0), min(worst + 3, x.size)), key=roughness)
    weights = contrasts[odd]
    miss, error = weights @ y, np.sqrt(max(weights @ covariance @ weights, 0))
    scale = np.linalg.norm(weights)
    if abs(miss) > max(
        OFF_TREND * scale / 1.4, SIGNIFICANT * error, 2 * SIGNIFICANT * roughness(odd) * scale
    ):
        one = fit.isotherms[known[odd]]
        yield Finding(
            [one],
            f"The shift of {called([one])} is {abs(miss):.2g} decades off the trend of the others. Check "
            "its temperature.",
        )


def rising_shifts(fit: Superposition, known: Sequence[int]) -> Iterator[Finding]:
    """Find an aT that rises with temperature all along. Heat alone makes no material slower."""
    if len(known) < 2:
        return
    ends = [known[0], known[-1]]
    steps, (error,) = np.diff(fit.ln_a[list(known)]), difference_errors(fit.covariance[np.ix_(ends, ends)])
    if steps.sum() > max(OFF_TREND * np.log(10), SIGNIFICANT * error) and np.median(steps) > 0:
        yield Finding(
            [fit.isotherms[k] for k in known],
            f"The material changes with temperature: it relaxes {np.exp(steps.sum()):.3g} times more slowly "
            "when warm, which heat alone cannot explain. Check the temperatures too.",
        )


def wrong_shifts(fit: Superposition, given: Floats) -> Iterator[Finding]:
    """Compare given values of ln aT with the fitted ones. The most that agree are taken to be right."""
    count, least = len(fit.isotherms), WRONG_SHIFT * np.log(10)
    offsets = _offsets(given - fit.ln_a, np.linalg.inv(fit.covariance[:count, :count]).astype(float))
    agree = np.abs(offsets[:, None] - offsets) < least / 2
    offsets -= np.median(offsets[agree[agree.sum(axis=1).argmax()]])
    groups = np.split(np.arange(count), np.flatnonzero(np.abs(np.diff(offsets)) > least / 2) + 1)
    wrong = [group for group in groups if abs(offsets[group].mean()) > least]
    if len(wrong) > MOST_NAMED:
        odd = [fit.isotherms[k] for k in np.concatenate(wrong)]
        yield Finding(
            odd,
            f"The given aT of {called(odd)} is off by up to {np.abs(offsets).max() / np.log(10):.2g} "
            "decades. Check that the values are log₁₀ aT, in the order of the sweeps, or have them fitted.",
        )
        return
    for group in wrong:
        odd, size = [fit.isotherms[k] for k in group], offsets[group].mean()
        yield Finding(
            odd,
            f"The given aT of {called(odd)} is {np.exp(abs(size)):.3g} times too "
            f"{'large' if size > 0 else 'small'}: log aT should change by {-size / np.log(10):+.2f}.",
        )


def _offsets(gap: Floats, precision: Floats) -> Floats:
    """Explain `gap` by a common offset and few others, each on one isotherm or on all up to some isotherm."""
    patterns = np.vstack([np.eye(gap.size), np.tri(gap.size)[1:-2]])
    design = np.ones((gap.size, 1))
    for _ in range(gap.size - 1):
        weighted = precision @ design
        left = patterns @ (precision - weighted @ np.linalg.solve(design.T @ weighted, weighted.T))
        information = np.maximum(np.sum(left * patterns, axis=1), 1e-9)
        sizes = np.abs(left @ gap) / information
        scores = sizes * np.sqrt(information) * (sizes > WRONG_SHIFT * np.log(10)) * (information > 1e-3)
        if scores.max() < SIGNIFICANT - 0.5:
            break
        design = np.column_stack([design, patterns[scores.argmax()]])
    return design @ np.linalg.solve(design.T @ precision @ design, design.T @ precision @ gap)
