"""Whether one causal curve describes all isotherms, and if not, which of them does not belong and why."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from napari_smel.core.analyses.master.isotherms import Isotherm, own_size
from napari_smel.core.analyses.master.shifts import Superposition, superpose
from napari_smel.core.data.arrays import Floats, runs
from napari_smel.core.data.sweep import ABSOLUTE_ZERO
from napari_smel.core.models.regression import stack

MISFIT = (
    0.02  # the RMS by which an isotherm may miss the curve beyond its noise; sound melts reach half of it
)
SIGNIFICANT = 4.0  # standard errors
B_JUMP = 0.1  # in ln bT between neighbours, beyond the trend
B_RANGE = 0.5  # in ln bT over the series, beyond what a change of temperature alone can do
OFF_TREND = 0.12  # decades
WRONG_SHIFT = 0.055  # decades, or 13%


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


def misfits(fit: Superposition) -> Floats:
    """Return the RMS by which each isotherm misses the curve, beyond its miss of a spectrum of its own.

    It is 0 where noise could account for it.
    """
    found = np.zeros(len(fit.isotherms))
    for index, (one, curve) in enumerate(zip(fit.isotherms, fit.curves, strict=True)):
        residual, (own, modes) = stack(one.modulus - curve) / one.deviation, one.own_residual
        own = own / one.deviation
        excess = residual @ residual - own @ own
        level = max(float(own @ own) / max(own.size - modes, 1), 0.7)
        if excess > level * (modes + SIGNIFICANT * np.sqrt(2 * modes) + 8 + 2 * np.log(found.size)):
            found[index] = np.sqrt(
                (excess - level * modes) / np.sum((own_size(one.modulus) / one.deviation) ** 2)
            )
    return found


def _excess(fit: Superposition) -> Floats:
    """Return each isotherm's misfit over what is allowed. That is less if many isotherms miss the curve."""
    misfit = misfits(fit)
    return misfit / (MISFIT * (0.6 if np.sum(misfit > 0.6 * MISFIT) > max(misfit.size / 4, 2) else 1))


def largest_agreeing(whole: Superposition, *, fix_b: bool) -> tuple[Superposition, list[Finding]]:
    """Return the fit of the isotherms that share one curve, and what is wrong with the others.

    One isotherm is blamed if the rest agree without it. Otherwise the material changes with temperature,
    no fit is better than `whole`, and the longest range of temperatures that superposes is named.
    """
    excess, isotherms = _excess(whole), whole.isotherms
    if excess.max() <= 1:
        return whole, []

    def among(kept: Sequence[int]) -> Superposition:
        return superpose([isotherms[k] for k in kept], fix_b=fix_b, start=whole.ln_a[list(kept)])

    # A precise isotherm can pull the curve onto itself, so that its neighbours miss it instead.
    everyone, worst, size = range(len(isotherms)), int(excess.argmax()), misfits(whole).max()
    candidates = (
        {int(np.argsort(excess)[-2]), *everyone[max(worst - 1, 0) : worst + 2]}
        if len(everyone) > 2
        else set()
    )
    trials = {k: among([j for j in everyone if j != k]) for k in candidates}
    if trials:
        odd = min(trials, key=lambda k: (np.linalg.norm(misfits(trials[k])), -excess[k]))
        if misfits(trials[odd]).max() <= min(0.6 * size, MISFIT) and _excess(trials[odd]).max() <= 1:
            sentence = (
                f"The shape of {called([isotherms[odd]])} differs from that of the others, by about "
                f"{size:.1%}. "
                "Measure it again, or leave it out."
            )
            return trials[odd], [Finding([isotherms[odd]], sentence)]
    sentence = f"The material changes with temperature: the isotherms differ in shape, by up to {size:.1%}."
    kept, left = everyone, excess
    while left.max() > 1:
        first, last = max(runs(left <= 1), key=lambda run: run[1] - run[0], default=(0, 0))
        if len(kept := kept[first : last + 1]) < 3:
            return whole, [Finding([isotherms[k] for k in everyone if excess[k] > 1], sentence)]
        left = _excess(among(kept))
    low, high = (degrees(isotherms[kept[end]].temperature) for end in (0, -1))
    others = [isotherms[k] for k in everyone if k not in kept]
    return whole, [Finding(others, f"{sentence} Those from {low} to {high} °C superpose.")]


def vertical_findings(fit: Superposition) -> Iterator[Finding]:
    """Find a bT that jumps, as after reloading, or that changes more than temperature alone can make it."""
    count, isotherms = len(fit.isotherms), fit.isotherms
    ln_t = np.log([one.temperature - ABSOLUTE_ZERO for one in isotherms])
    trend = (
        np.clip(np.median(np.diff(fit.ln_b) / np.maximum(np.diff(ln_t), 1e-3)), -1, 1.5) if count > 2 else 0.4
    )
    excess = fit.ln_b - trend * ln_t
    errors = difference_errors(fit.covariance[count:, count:])
    jumps = np.diff(excess)
    large = np.flatnonzero(np.abs(jumps) > np.maximum(B_JUMP, SIGNIFICANT / 2 * errors)).tolist()
    if len(large) > 2 or (not large and np.ptp(excess) > B_RANGE):
        sentence = (
            "The material changes with temperature: bT varies by a factor of "
            f"{np.exp(np.ptp(fit.ln_b)):.3g}, which density and temperature cannot explain."
        )
        yield Finding(
            [
                one
                for one, size in zip(isotherms, excess - np.median(excess), strict=True)
                if abs(size) > B_JUMP
            ],
            sentence,
        )
        return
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


def wrong_shifts(fit: Superposition, given: Floats) -> Iterator[Finding]:
    """Compare given values of ln aT with the fitted ones. One may be off, or all from some isotherm on."""
    count, isotherms = len(fit.isotherms), fit.isotherms
    precision, gap = np.linalg.inv(fit.covariance[:count, :count]), given - fit.ln_a
    patterns = np.vstack([np.eye(count), np.tri(count)[1:-2]])
    chosen: list[Floats] = [np.ones(count)]
    for _ in range(count - 1):
        design = np.column_stack(chosen)
        left = precision - precision @ design @ np.linalg.solve(
            design.T @ precision @ design, design.T @ precision
        )
        information = np.maximum(np.einsum("ij,jk,ik->i", patterns, left, patterns), 1e-9)
        sizes = patterns @ left @ gap / information
        scores = (
            np.abs(sizes)
            * np.sqrt(information)
            * (np.abs(sizes) > WRONG_SHIFT * np.log(10))
            * (information > 1e-3)
        )
        if scores.max() < SIGNIFICANT - 0.5:
            break
        chosen.append(patterns[scores.argmax()])
    design = np.column_stack(chosen)
    sizes = np.linalg.solve(design.T @ precision @ design, design.T @ precision @ gap)
    for pattern, size in zip(chosen[1:], sizes[1:], strict=True):
        members = np.flatnonzero(pattern).tolist()
        if abs(size) < WRONG_SHIFT * np.log(10):
            continue
        if len(members) > count / 2:
            members, size = np.flatnonzero(pattern == 0).tolist(), -size
        odd = [isotherms[k] for k in members]
        yield Finding(
            odd,
            f"The given aT of {called(odd)} is {np.exp(abs(size)):.3g} times too "
            f"{'large' if size > 0 else 'small'}: log aT should change by {-size / np.log(10):+.2f}.",
        )
