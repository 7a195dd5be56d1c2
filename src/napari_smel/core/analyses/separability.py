"""Time-strain separability: do G31 and G33 follow from one spectrum, as they then must?

There are two checks. The modes fitted to G33 predict G31; and G* predicts G33 up to one number, the
damping parameter a. The first decides where G31 is measured, unless it sees nothing wrong while the
second plainly does.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from napari_smel.core.analyses.uncertainty import scatter_of_g31
from napari_smel.core.data.arrays import MIN_FREQUENCIES, Complexes, Floats, Mask, runs
from napari_smel.core.data.sweep import Sweep
from napari_smel.core.models.causal_fit import CausalFit
from napari_smel.core.models.regression import stack
from napari_smel.core.verdict.result import EvidenceResult, Verdict

if TYPE_CHECKING:
    from napari_smel.core.report.report import Report

AGREEMENT = 0.15  # of the measured modulus
MODEL_ERROR = 0.01  # no fit is taken to be better than this
SHORTEST_RUN = 2  # a single frequency decides nothing
PLAINLY = 0.25  # the share of frequencies at which the second check has to differ, to overrule the first
Ranges = tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class Separability:
    """Whether, and at which frequencies, a material is time-strain separable.

    Attributes
    ----------
    verdict : {"separable", "partial", "not separable", "inconclusive"}
    reason : str
        The finding in a sentence.
    ranges, timescales : tuple of (float, float)
        The separable frequencies in rad/s, and their inverses in s.
    a, a_error : float or None
        The slope of the damping function against γ², and its standard error. They need G*.

    Examples
    --------
    >>> from napari_smel import read, validate
    >>> validate(read("examples/maos.csv")[0], linear=read("examples/linear.csv")[0]).separability.verdict
    'partial'
    """

    verdict: str
    reason: str
    ranges: Ranges = ()
    a: float | None = None
    a_error: float | None = None
    timescales: Ranges = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "timescales", tuple((1 / high, 1 / low) for low, high in self.ranges))


@dataclass(frozen=True, eq=False)
class Comparison:
    """One check: a measured modulus against what it would be in a separable material.

    `modulus` is "g31" or "g33". The masks go with the points of the sweep. `predict` gives the prediction
    and its RMS error at any frequencies. For G33 that is the damping parameter `a` times what G* predicts.
    """

    modulus: str
    used: Mask
    agrees: Mask
    differs: Mask
    predict: Callable[[Floats], tuple[Complexes, Floats]]
    a: float | None = None


def predicting_modes(report: Report) -> CausalFit | None:
    """Fit G33 with separable Maxwell modes alone, without its outliers. An inconsistent G33 has no fit."""
    if not report.g33 or report.g33.verdict == Verdict.INCONSISTENT:
        return None
    return report.g33.fit.on_basis("separable")


def g31_prediction(report: Report) -> dict[str, Any]:
    """Return the G31 that the modes predict at each frequency, as it stands in the JSON."""
    assert report.predicting_modes is not None
    mean, band = report.predicting_modes.g31(report.sweep.omega)
    return {"assumes": "time-strain separability", "G31'": mean.real, "G31''": mean.imag, "error": band}


def separability_line(report: Report) -> str:
    """Say where the material is separable, with its damping parameter."""
    if not (found := report.separability):
        return ""
    damping = "" if found.a is None else f" Damping parameter a = {found.a:.3g} ± {found.a_error:.1g}."
    return found.reason + damping


def judge_separability(report: Report) -> Separability | None:
    """Run both checks, as far as the sweep has G31 and a sound G* for them."""
    sweep, g33, modes, linear = report.sweep, report.g33, report.predicting_modes, report.linear_fit
    if not g33 or (sweep.g31 is None and not report.linear):
        return None
    if g33.verdict != Verdict.CONSISTENT or not modes:
        return Separability("inconclusive", f"G33 is {g33.verdict}, so nothing is concluded from it.")
    first, second = _both_checks(sweep, g33, modes, linear)
    if not (deciding := _deciding(first, second)):
        return Separability(*_in_words((), np.empty(0)))
    agrees, differs = deciding.agrees, deciding.differs
    if first and (first.agrees | first.differs).any() and deciding is second:
        agrees, differs = first.agrees, np.where(deciding.used, differs, first.differs)
    differs = _lasting(differs)
    ranges = _ranges(sweep.omega, _lasting(agrees & ~differs), differs)
    verdict, reason = _in_words(ranges, sweep.omega[differs])
    damping = _damping(sweep, g33, linear, second, ranges) if linear and second and ranges else None
    return Separability(verdict, reason, ranges, *(damping or ()))


def deciding_comparison(report: Report) -> Comparison | None:
    """Return the check that the finding on separability rests on, if any could be made."""
    g33, modes = report.g33, report.predicting_modes
    if not g33 or not modes or g33.verdict != Verdict.CONSISTENT:
        return None
    return _deciding(*_both_checks(report.sweep, g33, modes, report.linear_fit))


def _both_checks(
    sweep: Sweep, g33: EvidenceResult, modes: CausalFit, linear: CausalFit | None
) -> tuple[Comparison | None, Comparison | None]:
    first = _against_g31(sweep, modes)
    doubtful = first.differs if first else np.zeros(sweep.omega.size, dtype=bool)
    return first, _against_linear(sweep, g33, linear, doubtful) if linear else None


def _deciding(first: Comparison | None, second: Comparison | None) -> Comparison | None:
    if not first or not second:
        return first or second
    is_undecided = not (first.agrees | first.differs).any()
    is_overruled = not _lasting(first.differs).any() and second.differs[second.used].mean() > PLAINLY
    return second if is_undecided or is_overruled else first


def _against_g31(sweep: Sweep, modes: CausalFit) -> Comparison | None:
    """The first check: where the measured G31 agrees with the modes of G33, and where it differs."""
    use = sweep.usable("g31") & modes.covers(sweep.omega)
    if use.sum() < MIN_FREQUENCIES or not sweep.moduli["g31"][use].any():
        return None
    omega, g31 = sweep.omega[use], sweep.moduli["g31"][use]
    envelope, scatter = scatter_of_g31(omega, g31)
    noise = np.fmax(scatter, _stated(sweep.g31_error, use) / envelope)
    agrees, differs = np.zeros((2, use.size), dtype=bool)
    agrees[use], differs[use] = _agreement(g31, *modes.g31(omega), envelope, noise)
    return Comparison("g31", use, agrees, differs, modes.g31)


def _against_linear(
    sweep: Sweep, g33: EvidenceResult, linear: CausalFit, doubtful: Mask
) -> Comparison | None:
    """The second check. G33 at ω follows from G* at ω, 2ω and 3ω, which must all have been measured."""
    omega, measured = sweep.omega, sweep.moduli["g33"]
    use = sweep.usable("g33") & ~g33.outlying(omega, measured)
    use &= linear.covers(omega) & linear.covers(3 * omega)
    if use.sum() <= SHORTEST_RUN:
        return None
    envelope, noise = g33.noise_at(omega[use])
    noise = np.fmax(noise, _stated(sweep.g33_error, use) / envelope)
    unit, band = linear.predict(linear.separable_g33(omega[use]))
    a = _consensus(measured[use], unit, band, envelope, noise, ~doubtful[use])
    agrees, differs = np.zeros((2, use.size), dtype=bool)
    agrees[use], differs[use] = _agreement(measured[use], a * unit, abs(a) * band, envelope, noise)

    def predict(frequencies: Floats) -> tuple[Complexes, Floats]:
        return linear.predict(a * linear.separable_g33(frequencies))

    return Comparison("g33", use, agrees, differs, predict, a)


def _ranges(omega: Floats, agrees: Mask, differs: Mask) -> Ranges:
    """A range runs on over undecided frequencies, from its first agreeing one to its last."""
    stretches = [first + np.flatnonzero(agrees[first : last + 1]) for first, last in runs(~differs)]
    return tuple((float(omega[s[0]]), float(omega[s[-1]])) for s in stretches if s.size > SHORTEST_RUN)


def _stated(error: Complexes | None, use: Mask) -> Floats:
    """The size of the sweep's standard errors. They know of scatter that a smooth curve hides."""
    return np.zeros(np.count_nonzero(use)) if error is None else np.abs(error[use])


def _agreement(
    measured: Complexes, predicted: Complexes, band: Floats, envelope: Floats, noise: Floats | float
) -> tuple[Mask, Mask]:
    """Where a prediction agrees, and where it clearly does not. Elsewhere it is too vague to say."""
    miss, band = np.abs(measured - predicted) / envelope, band / envelope
    agrees = (miss < np.hypot(AGREEMENT, 2 * noise)) & (band < AGREEMENT) & (noise < 2 * AGREEMENT)
    return agrees, miss > np.hypot(AGREEMENT, 2 * np.hypot(noise, band))


def _consensus(
    g33: Complexes, unit: Complexes, band: Floats, envelope: Floats, noise: Floats, among: Mask
) -> float:
    """The damping parameter that suits the most frequencies, unmoved by those that are not separable."""
    candidates = np.quantile((g33 / unit).real, np.linspace(0, 1, 101), method="nearest")[:, None]
    spread = np.hypot(envelope * np.hypot(noise, AGREEMENT / 2), candidates * band)
    votes = np.exp(-(np.abs((g33 - candidates * unit) / spread) ** 2)) * (envelope / spread)
    return float(candidates[(votes @ np.where(among, 1, 0.01)).argmax(), 0])


def _damping(
    sweep: Sweep, g33: EvidenceResult, linear: CausalFit, check: Comparison, ranges: Ranges
) -> tuple[float, float] | None:
    """a and its error by generalised least squares, allowing for the correlated uncertainty of G*."""
    use = np.any([(sweep.omega >= low) & (sweep.omega <= high) for low, high in ranges], axis=0)
    use &= check.used & ~check.differs
    if not use.any():
        return None
    envelope, noise = g33.noise_at(sweep.omega[use])
    error, a = envelope * np.hypot(noise, MODEL_ERROR), check.a or 0.0
    columns, measured = linear.separable_g33(sweep.omega[use]), sweep.moduli["g33"][use]
    mean, root = linear.posterior
    scaled = columns * (np.sqrt(2) / error[:, None])
    y, unit = stack(measured * np.sqrt(2) / error), stack(scaled @ mean)
    u, spread, _ = np.linalg.svd(stack(scaled @ root), full_matrices=False)
    for _ in range(3):
        weighted = unit - u @ ((1 - 1 / (1 + (a * spread) ** 2)) * (u.T @ unit))
        a = float(weighted @ y / (weighted @ unit))
    return a, float((weighted @ unit) ** -0.5)


def _lasting(mask: Mask) -> Mask:
    kept = np.zeros_like(mask)
    for first, last in runs(mask):
        kept[first : last + 1] = last - first + 1 >= SHORTEST_RUN
    return kept


def _in_words(ranges: Ranges, differing: Floats) -> tuple[str, str]:
    where = " and ".join(
        f"from {low:.3g} to {high:.3g} rad/s (timescales of {1 / high:.3g} to {1 / low:.3g} s)"
        for low, high in ranges
    )
    if ranges and differing.size:
        return "partial", f"Time-strain separable only {where}."
    if ranges:
        return "separable", f"Time-strain separable {where}, and nowhere shown not to be."
    if differing.size:
        where = f"between {differing[0]:.3g} and {differing[-1]:.3g} rad/s"
        return "not separable", f"Not time-strain separable {where}, and nowhere shown to be."
    return "inconclusive", "Separability is undecided: too few frequencies can be compared closely enough."
