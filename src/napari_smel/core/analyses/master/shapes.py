"""Whether the isotherms have the shape of one causal curve, and if not, which of them do."""

from collections.abc import Sequence

import numpy as np

from napari_smel.core.analyses.master.checks import (
    KNOWN,
    SIGNIFICANT,
    Finding,
    called,
    degrees,
    difference_errors,
)
from napari_smel.core.analyses.master.isotherms import Isotherm, own_size
from napari_smel.core.analyses.master.shifts import Superposition, superpose
from napari_smel.core.data.arrays import Floats, runs
from napari_smel.core.models.regression import stack

MISFIT = 0.02  # the RMS miss of the curve that is allowed beyond noise; sound melts reach half of it
WIDESPREAD = 0.011  # the same, for many isotherms or for the series as a whole


def misfits(fit: Superposition) -> Floats:
    """Return the RMS by which each isotherm misses the curve, beyond its miss of a spectrum of its own.

    It is 0 where noise could account for it, both in that isotherm and in the whole series.
    """
    excess, level, modes, size = _sums_of_squares(fit)
    level = np.maximum(level, max(np.median(level), 0.7))
    by_chance = level * (modes + SIGNIFICANT * np.sqrt(2 * modes) + 10 + 2 * np.log(modes.size))
    is_real = (excess > by_chance) | _misses_throughout(fit)
    return is_real * np.sqrt(np.maximum(excess - level * modes, 0) / size)


def _sums_of_squares(fit: Superposition) -> Floats:
    """Return four rows, with a column for each isotherm, in units of its noise.

    They are how much χ² is larger on the common curve than on a spectrum of its own, the χ² per degree of
    freedom and the active modes of that spectrum, and the sum of squares of the moduli.
    """
    columns = []
    for one, curve in zip(fit.isotherms, fit.curves, strict=True):
        own, modes = one.own_residual
        rows = np.array([stack(one.modulus - curve), own, own_size(one.modulus)]) / one.deviation
        on_common, on_own, size = rows**2
        excess = np.sort(on_common - on_own)
        excess[-1] = excess[-2]  # its own spectrum can follow one stray value at an end, which is no shape
        columns.append((excess.sum(), on_own.sum() / max(own.size - modes, 1), modes, size.sum()))
    return np.transpose(columns)


def _misses_throughout(fit: Superposition) -> bool:
    """Whether the series as a whole misses the curve, which shows less misfit than any one isotherm can."""
    excess, level, modes, size = _sums_of_squares(fit)
    noise = max(level.mean(), 0.7)
    beyond = excess.sum() - noise * modes.sum()
    # Without their worst values, sound series lie about two standard deviations low.
    by_chance = (SIGNIFICANT - 2) * noise * np.sqrt(2 * modes.sum())
    return bool(beyond > max(by_chance, WIDESPREAD**2 * size.sum()))


def _excess(fit: Superposition) -> Floats:
    """Return each isotherm's misfit over what is allowed. That is less if many isotherms miss the curve."""
    misfit = misfits(fit)
    are_many = np.sum(misfit > WIDESPREAD) > max(misfit.size / 4, 2) or _misses_throughout(fit)
    return misfit / (WIDESPREAD if are_many else MISFIT)


def largest_agreeing(whole: Superposition, *, fix_b: bool) -> tuple[Superposition, list[Finding]]:
    """Return the fit of the isotherms that share one curve, and what is wrong with the others.

    One isotherm is blamed if the rest agree without it. Otherwise the material changes with temperature,
    no fit is better than `whole`, and the longest range of temperatures that superposes is named.
    """
    if _excess(whole).max() <= 1:
        return whole, []
    size = misfits(whole).max()
    if found := _without_the_odd_one(whole, fix_b=fix_b):
        rest, odd = found
        sentence = (
            f"The shape of {called([odd])} differs from that of the others, by about {size:.1%}. "
            "Measure it again, or leave it out."
        )
        return rest, [Finding([odd], sentence)]
    sentence = f"The material changes with temperature: the isotherms differ in shape, by up to {size:.1%}."
    if not (kept := _longest_agreeing(whole, fix_b=fix_b)):
        missing = np.flatnonzero(_excess(whole) > 1).tolist()
        return whole, [Finding([whole.isotherms[k] for k in missing], sentence)]
    low, high = (degrees(kept[end].temperature) for end in (0, -1))
    others = [one for one in whole.isotherms if one not in kept]
    return whole, [Finding(others, f"{sentence} Those from {low} to {high} °C superpose.")]


def _among(whole: Superposition, kept: Sequence[int], *, fix_b: bool) -> Superposition:
    return superpose([whole.isotherms[k] for k in kept], fix_b=fix_b, start=whole.ln_a[list(kept)])


def _without_the_odd_one(whole: Superposition, *, fix_b: bool) -> tuple[Superposition, Isotherm] | None:
    """Return the fit of all isotherms but one, and that one, if the rest agree without it."""
    excess, everyone = _excess(whole), range(len(whole.isotherms))
    if len(everyone) < 3:
        return None
    # A precise isotherm can pull the curve onto itself, so that its neighbours miss it instead.
    second, worst = np.argsort(excess)[-2:].tolist()
    candidates = {second, *everyone[max(worst - 1, 0) : worst + 2]}
    trials = {k: _among(whole, [j for j in everyone if j != k], fix_b=fix_b) for k in candidates}
    odd = min(trials, key=lambda k: (np.linalg.norm(misfits(trials[k])), -excess[k]))
    rest = trials[odd]
    agree = misfits(rest).max() <= min(0.6 * misfits(whole).max(), MISFIT) and _excess(rest).max() <= 1
    return (rest, whole.isotherms[odd]) if agree else None


def _longest_agreeing(whole: Superposition, *, fix_b: bool) -> list[Isotherm]:
    """Return the longest run of three or more neighbours that superpose, if there is one."""
    kept, excess = range(len(whole.isotherms)), _excess(whole)
    count = len(kept)
    links = difference_errors(whole.covariance[:count, :count]) < KNOWN * np.log(10)
    is_fixed = np.append(links, False) | np.insert(links, 0, False)  # flat isotherms fit anywhere
    while excess.max() > 1:
        first, last = max(
            runs((excess <= 1) & is_fixed[list(kept)]), key=lambda run: run[1] - run[0], default=(0, 0)
        )
        if len(kept := kept[first : last + 1]) < 3:
            return []
        excess = _excess(_among(whole, kept, fix_b=fix_b))
    return [whole.isotherms[k] for k in kept]
