"""Why a frequency has no MAOS regime, and what to measure next. Only what is above the noise counts."""

import numpy as np

from napari_smel.core.arrays import Mask
from napari_smel.core.extraction.amplitudes import ABOVE_NOISE, MIN_AMPLITUDES, Amplitudes, Slope, enough
from napari_smel.core.extraction.linear import LINEAR, linear_count
from napari_smel.core.extraction.window import SLOPE_TOLERANCE

FLAT = 0.3  # a slope of I₃/I₁ below this is no growth
FALLING = -0.5  # a constant spurious torque gives a slope of −1

TOO_FEW = f"it has too few amplitudes; measure more, at least {MIN_AMPLITUDES} over a factor of 2"
MAY_ASSUME = f"{TOO_FEW}, or take G3/γ₀² unverified with --assume-maos"
NOISE = "the third harmonic is lost in the noise; measure at larger amplitudes, or over more cycles"
NOT_STEADY = "the cycles do not close, so the response is not steady; wait for more cycles before recording"
NO_PHASE = (
    "only the size of the third harmonic is known, which gives Q₀; "
    "G33 and a verdict need its phase, so export that too"
)
NARROW = f"the chosen window has fewer than {MIN_AMPLITUDES} usable amplitudes; widen it"


def needs_linear(omega: float) -> str:
    """For a strain whose third harmonic cannot be allowed for."""
    return (
        "the strain is distorted by a third harmonic of its own, as in a stress-controlled test, and the "
        f"correction needs G* at three times the frequency; add a linear sweep that reaches {3 * omega:.3g} rad/s"
    )


def above_noise(data: Amplitudes) -> Mask:
    """The runs whose third harmonic stands above their noise, and above the roughness between runs."""
    return np.abs(data.g3) > ABOVE_NOISE * data.floor3()


def without_regime(data: Amplitudes, slope: Slope) -> str:
    """The finding and the advice, from the `slope` over all runs above the noise."""
    gamma, audible, count = data.gamma, above_noise(data), linear_count(data)
    if data.steady.mean() <= 0.5 or not enough(gamma[data.steady]):
        return NOT_STEADY
    if _is_floor(data, audible, slope, count):
        return NOISE
    if count < gamma.size and not enough(gamma[:count]):
        found = (
            f" (I₃/I₁ has a slope of {slope.size:.1f}, not 2)"
            if abs(slope.size - 2) > SLOPE_TOLERANCE
            else ""
        )
        return (
            f"the response is beyond third order from the start{found}; "
            f"measure at smaller amplitudes, below {gamma[1]:.2g}"
        )
    if count < gamma.size and not enough(gamma[:count][audible[:count]]):
        return (
            f"the sample yields or softens near a strain of {gamma[count]:.2g}, before I₃/I₁ shows a slope of 2; "
            "measure more amplitudes below that, over more cycles"
        )
    if not enough(gamma[audible]):
        return NOISE
    return _wrong_law(data, audible, count)


def _is_floor(data: Amplitudes, audible: Mask, slope: Slope, count: int) -> bool:
    """Whether the third harmonic is noise, or a spurious torque that does not grow with the amplitude."""
    if not audible[-MIN_AMPLITUDES:].any():
        return True
    settles = abs(data.g1[-1] - data.g1[-2]) < LINEAR * abs(data.g1[-1])
    return slope.size < FALLING or (slope.size < FLAT and settles and count == data.gamma.size)


def _wrong_law(data: Amplitudes, audible: Mask, count: int) -> str:
    """For a third harmonic that is above the noise while the first is still linear."""
    slope = data.slope(audible & (np.arange(audible.size) < count), data.floor3())
    found = (
        f"I₃/I₁ does not grow as γ₀² with a steady phase (its slope is {slope.size:.1f} ± {slope.error:.1f})"
    )
    if slope.size < FLAT:
        return f"{found}; measure more amplitudes near the end of the linear range, over more cycles"
    if slope.size + slope.error < 2 - SLOPE_TOLERANCE:
        return (
            f"{found}, as in a hysteretic solid, which may have no MAOS regime at all; "
            "look for one at smaller amplitudes, over more cycles"
        )
    if slope.size - slope.error > 2 + SLOPE_TOLERANCE:
        return f"{found}, as when a sample yields; measure more amplitudes below that, over more cycles"
    if count == audible.size:
        return f"{found}; measure at larger amplitudes, or over more cycles"
    return f"{found}; measure more amplitudes below {data.gamma[count]:.2g}, over more cycles"
