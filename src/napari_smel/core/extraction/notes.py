"""The notes on an extraction: what was assumed, corrected or left out, and what to measure next."""

import re
from collections import Counter

import numpy as np

from napari_smel.core.extraction.regime import Regime
from napari_smel.core.extraction.waveform import ABOVE_NOISE, Run

PHASE_ERROR = 0.035  # of |G₁*|, or 2°: a part that is less negative than this is within a rheometer's error
WORTH_A_NOTE = 0.01  # of G₃: a smaller correction goes unmentioned
_NUMBER = re.compile(r"-?\d[\d.e+-]*")

Regimes = tuple[Regime, ...]


def about_frequencies(regimes: Regimes) -> list[str]:
    """List each frequency that is left out, with the reason, and each window that was set by hand."""
    return [
        f"{regime.omega:.4g} rad/s is left out: {regime.problem}."
        if regime.problem
        else f"At {regime.omega:.4g} rad/s the window of amplitudes was chosen by hand."
        for regime in regimes
        if regime.problem or regime.by_hand
    ]


def about_runs(regimes: Regimes) -> list[str]:
    """List what was assumed, corrected or set aside, and any sign that no passive material can have."""
    runs = [run for regime in regimes for run in regime.runs]
    notes = (
        _unverified(regimes),
        _checked(regimes),
        _negative_loss(runs),
        _negative_storage(runs),
        _corrected(regimes),
        _uncorrected(regimes),
        _set_aside(runs),
    )
    return [note for note in notes if note]


def next_step(regimes: Regimes) -> str:
    """State the commonest reason for a missing regime, with its advice."""
    lacking = [regime for regime in regimes if regime.problem]
    if not lacking:
        if any(regime.is_unverified for regime in regimes):
            return "To verify the regime, measure at least 3 amplitudes over a factor of 2 at each frequency."
        return ""
    kinds = [_NUMBER.sub("", regime.problem) for regime in lacking]
    commonest, count = Counter(kinds).most_common(1)[0]
    example = [regime for regime, kind in zip(lacking, kinds, strict=True) if kind == commonest][-1]
    others = f" and {count - 1} more of the {len(regimes)} frequencies" if count > 1 else ""
    return f"At {example.omega:.4g} rad/s{others}, {example.problem.replace('it has', 'there are')}."


def _unverified(regimes: Regimes) -> str:
    if not (count := sum(regime.is_unverified and np.isnan(regime.bias) for regime in regimes)):
        return ""
    return (
        f"Unverified: at {count} of the {len(regimes)} frequencies G33 is G3/γ₀², from too few amplitudes "
        "to show a MAOS regime. Higher orders are in the value and not in its error."
    )


def _checked(regimes: Regimes) -> str:
    if not (count := sum(np.isfinite(regime.bias) for regime in regimes)):
        return ""
    return (
        f"At {count} of the {len(regimes)} frequencies G33 is G3/γ₀², and its share of higher orders is "
        "estimated with a linear sweep. That share is in the value and not in its error."
    )


def _is_negative(part: float, run: Run) -> bool:
    return part < -PHASE_ERROR * abs(run.g1) - ABOVE_NOISE * np.nan_to_num(run.g1_error)


def _negative_loss(runs: list[Run]) -> str:
    negative = [run for run in runs if _is_negative(run.g1.imag, run)]
    reversed_runs = [run for run in runs if run.g1.imag < 0 and run.g1.real < 0]
    if len(reversed_runs) > len(runs) / 2:
        return (
            f"Warning: G″ is negative in {len(reversed_runs)} of the {len(runs)} runs, and so is G′. "
            "The stress or the strain has the wrong sign, so every sign is reversed, also in G31 and G33. "
            "Negate one of the two."
        )
    if not negative:
        return ""
    return (
        f"Warning: G″ is negative in {len(negative)} of the {len(runs)} runs, which no passive material "
        "allows. Check the signs and the order of the strain and stress columns, and that the torque is "
        "above its floor."
    )


def _negative_storage(runs: list[Run]) -> str:
    beyond = [run for run in runs if _is_negative(run.g1.real, run) and run.g1.imag > 0]
    if not beyond:
        return ""
    worst = max(beyond, key=lambda run: np.angle(run.g1))
    return (
        f"G1′ is negative in {len(beyond)} of the {len(runs)} runs: the stress leads the strain by up to "
        f"{np.degrees(np.angle(worst.g1)):.0f}°, at {worst.omega:.4g} rad/s and a strain of "
        f"{worst.amplitude:.2g}. Inertia can do this once a sample is thin or broken. The instrument's "
        "software may show a G′ of about 0 and a phase of 90° there instead."
    )


def _corrected(regimes: Regimes) -> str:
    tops = [(regime, regime.fitted[-1]) for regime in regimes if not regime.problem]
    shares = [abs(r.third[i] - r.runs[i].g3) / abs(r.third[i]) for r, i in tops if r.third[i]]
    if max(shares, default=0) < WORTH_A_NOTE:
        return ""
    return (
        "G33 is corrected for the strain's own third harmonic, with G* at three times the frequency. "
        f"The correction is up to {max(shares):.0%} of G33; under stress control it is all of it."
    )


def _uncorrected(regimes: Regimes) -> str:
    pairs = (pair for regime in regimes for pair in zip(regime.runs, regime.third, strict=True))
    if not (count := sum(bool(run.distortion) and third == run.g3 for run, third in pairs)):
        return ""
    return f"Runs beyond the linear range are not corrected for the strain's own third harmonic: {count}."


def _set_aside(runs: list[Run]) -> str:
    problems = Counter(run.problem for run in runs if run.problem)
    return " ".join(
        f"Set aside: {count} of the {len(runs)} runs, each because {problem}."
        for problem, count in problems.items()
    )
