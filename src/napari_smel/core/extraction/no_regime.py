"""Why a frequency has no MAOS regime, and what to measure next. Only what is above the noise counts."""

import numpy as np

from napari_smel.core.data.arrays import Mask
from napari_smel.core.extraction.amplitudes import MIN_AMPLITUDES, MIN_SPAN, Amplitudes, Slope, enough
from napari_smel.core.extraction.linear import is_linear_before_a_gap, linear_count
from napari_smel.core.extraction.waveform import ABOVE_NOISE
from napari_smel.core.extraction.window import SLOPE_TOLERANCE

FLAT = 0.3  # a slope of I₃/I₁ below this is no growth
FADED = 0.3  # what falls to this share as the amplitude grows belongs to the instrument
MOSTLY = 0.5  # of the runs
SLOPE_SPAN = 10  # the factor in amplitude over which a slope is measured, if there is no window

TOO_FEW = f"it has too few amplitudes; measure more, at least {MIN_AMPLITUDES} over a factor of 2"
MAY_ASSUME = (
    f"{TOO_FEW}, or pair a linear sweep that covers it (--linear), "
    "or take G3/γ₀² unverified with --assume-maos"
)
NOISE = "the third harmonic is lost in the noise; measure at larger amplitudes, or over more cycles"
NOT_STEADY = "the cycles do not close, so the response is not steady; wait for more cycles before recording"
NO_PHASE = (
    "only the size of the third harmonic is known, which gives Q₀; "
    "G33 and a verdict need its phase, so export that too"
)
NARROW = f"the chosen window has fewer than {MIN_AMPLITUDES} usable amplitudes; widen it"


def needs_linear(omega: float) -> str:
    """Ask for the linear sweep that is needed to correct for the strain's own third harmonic."""
    return (
        "the strain is distorted by a third harmonic of its own, as in a stress-controlled test, and "
        "the correction needs G* at three times the frequency; "
        f"add a linear sweep that reaches {3 * omega:.3g} rad/s"
    )


def above_noise(data: Amplitudes) -> Mask:
    """Mark the runs whose third harmonic exceeds both their noise and the roughness between runs."""
    return np.abs(data.g3) > ABOVE_NOISE * data.floor3()


def first_slope(data: Amplitudes) -> Slope:
    """Fit the slope of I₃/I₁ over its first decade above the noise, before it saturates."""
    resolved = above_noise(data)
    gamma = data.gamma[resolved]
    if gamma.size < MIN_AMPLITUDES:
        return Slope()
    last = max(SLOPE_SPAN * gamma[0], gamma[MIN_AMPLITUDES - 1])
    return data.slope(resolved & (data.gamma <= last), data.floor3())


def without_regime(data: Amplitudes) -> str:
    """Say why these runs show no regime, and what to measure next."""
    gamma, count, slope = data.gamma, linear_count(data), first_slope(data)
    if _is_unsteady(data):
        return NOT_STEADY
    if _is_floor(data, count):
        return NOISE
    if is_linear_before_a_gap(data):
        return (
            "the amplitudes step from the linear range to beyond third order; "
            f"measure more amplitudes between {gamma[count - 1]:.2g} and {gamma[count]:.2g}"
        )
    if count < gamma.size and gamma[count - 1] < MIN_SPAN * gamma[0]:
        found = f" (I₃/I₁ has a slope of {slope.size:.1f})" if np.isfinite(slope.size) else ""
        return (
            f"the response is beyond third order from the start{found}; "
            f"measure at smaller amplitudes, below {gamma[0]:.2g}"
        )
    found = (
        f"I₃/I₁ does not grow as γ₀² with a steady phase (its slope is {slope.size:.1f} ± {slope.error:.1f})"
    )
    resolved = gamma[above_noise(data)]
    starts_linear = resolved.size > 0 and resolved[0] <= gamma[count - 1]
    if starts_linear and FLAT < slope.size < 2 - SLOPE_TOLERANCE - slope.error:
        return (
            f"{found}, as in a hysteretic or yielding solid, which may have no MAOS regime at all; "
            "look for one at smaller amplitudes, over more cycles"
        )
    if count < gamma.size:
        return (
            f"the sample yields or softens near a strain of {gamma[count]:.2g}, before I₃/I₁ shows a slope "
            "of 2; measure at more and smaller amplitudes below that, over more cycles"
        )
    if not enough(resolved) or np.isnan(slope.size):
        return NOISE
    return f"{found}; measure more amplitudes near the end of the linear range, over more cycles"


def _is_unsteady(data: Amplitudes) -> bool:
    """Whether transients spoil the runs.

    A transient grows with the amplitude. A drift of the torque's zero does not, and counts as a noise floor.
    """
    if data.steady.all() or (data.steady.mean() > MOSTLY and enough(data.gamma[data.steady])):
        return False
    leak = data.error1[~data.steady]
    return not (leak[-1] < FADED * leak[0] and linear_count(data) == data.gamma.size)


def _is_floor(data: Amplitudes, count: int) -> bool:
    """Whether the third harmonic is noise, or a spurious torque that does not grow with the amplitude."""
    resolved = above_noise(data)
    slope = data.slope(resolved, data.floor3()).size
    if count == data.gamma.size:
        return not resolved[-MIN_AMPLITUDES:].any() or slope < FLAT
    # On a floor the first harmonic is wrong at small amplitudes, and it settles as the third fades.
    ratio = np.abs(data.g3) / np.maximum(np.abs(data.g1), 1e-300)
    fades = ratio[-1] < FADED * np.median(ratio[:MIN_AMPLITUDES])
    return bool(fades and ratio[:MIN_AMPLITUDES].max() > FADED * ratio.max())
