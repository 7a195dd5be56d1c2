"""What was measured in each run of an extraction, as a table and in words. No regime is needed."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from napari_smel.core.data.arrays import MIN_FREQUENCIES, Floats
from napari_smel.core.extraction.moduli import Extraction
from napari_smel.core.extraction.no_regime import MAY_ASSUME
from napari_smel.core.extraction.regime import Regime
from napari_smel.core.extraction.waveform import ABOVE_NOISE


def run_table(extraction: Extraction) -> dict[str, NDArray]:
    """Return a row for each run, by rising frequency and then amplitude. An unknown value is NaN."""
    rows = [_row(regime, index) for regime in extraction.regimes for index in range(len(regime.runs))]
    return {key: np.array([row[key] for row in rows]) for key in rows[0]}


def q0_points(extraction: Extraction) -> tuple[Floats, Floats, Floats]:
    """Return the frequencies, Q₀ and its standard error. Unlike G33, Q₀ needs no phase."""
    omega, q0, error = np.array([(r.omega, r.q0, r.q0_error) for r in extraction.regimes]).T
    return omega, q0, error


def why_no_verdict(extraction: Extraction) -> str:
    """Say why G33 cannot be tested, and what to measure next. The text is empty if it can be tested."""
    count = sum(not regime.problem for regime in extraction.regimes)
    if count >= MIN_FREQUENCIES:
        return ""
    if count:
        some = "one frequency" if count == 1 else f"{count} frequencies"
        lack = f"There is a MAOS regime at {some}, and a verdict on G33 needs {MIN_FREQUENCIES}."
    elif any(np.isfinite(regime.q0) for regime in extraction.regimes):
        return (
            "I₃/I₁ alone gives Q₀ in the MAOS regime, but no G33. A verdict needs the phase: export it too."
        )
    else:
        lack = "The runs show no MAOS regime at any frequency."
    return f"{lack} {extraction.advice()}".strip()


def could_assume_maos(extraction: Extraction) -> bool:
    """Whether some frequency has too few amplitudes to show a regime, or to rule one out."""
    return any(regime.problem == MAY_ASSUME for regime in extraction.regimes)


def slope_in_words(regime: Regime) -> str:
    """State the measured slope of I₃/I₁, if there is one."""
    if not np.isfinite(regime.slope):
        return ""
    return f"I₃/I₁ has a slope of {regime.slope:.2f} ± {regime.slope_error:.2f}; MAOS has 2."


def regime_in_words(regime: Regime) -> str:
    """Say whether a frequency gave a G33, or why not, and state the slope of I₃/I₁."""
    if regime.problem:
        finding = f"No G33 at {regime.omega:.4g} rad/s: {regime.problem}."
    else:
        finding = f"At {regime.omega:.4g} rad/s the MAOS regime is {_standing(regime)}."
    return f"{finding} {slope_in_words(regime)}".strip()


def run_in_words(regime: Regime, index: int) -> str:
    """Say whether one run was used, and what was cut from it."""
    run = regime.runs[index]
    if run.problem:
        fate = f"is set aside: {run.problem}"
    else:
        fate = "is in the window" if regime.used[index] else "is not used for G33"
    words = [f"The run at γ₀ = {run.amplitude:.4g} {fate}."]
    if run.cycles_dropped:
        words.append(f"Its first {run.cycles_dropped:.2g} cycles are cut as start-up.")
    if run.distortion:
        words.append(f"Its strain has an I₃/I₁ of {run.distortion:.2g}.")
    return " ".join(words)


def _row(regime: Regime, index: int) -> dict[str, Any]:
    """Describe one run. G₃ is corrected to a sinusoidal strain, so that the table can be extracted again."""
    run = regime.runs[index]
    third = regime.third[index] if run.distortion else run.g3
    g3 = third if run.has_phase else complex(np.nan, np.nan)
    first = abs(run.g1) or np.nan
    return {
        "omega": run.omega,
        "strain_amplitude": run.amplitude,
        "G1'": run.g1.real,
        "G1''": run.g1.imag,
        "G3'": g3.real,
        "G3''": g3.imag,
        "I3/I1": abs(third) / first,
        "Q": abs(third) / first / run.amplitude**2,
        "e3": -g3.real,
        "v3": g3.imag / run.omega,
        "noise_floor": ABOVE_NOISE * regime.noise[index] / first,
        "distortion": float(run.distortion),
        "uncorrected": abs(run.g3) / first,
        "in_window": bool(regime.used[index]),
        "slope": regime.slope,
        "set_aside": run.problem,
        "regime": _standing(regime),
    }


def _standing(regime: Regime) -> str:
    if regime.problem:
        return regime.problem
    if np.isfinite(regime.bias):
        return (
            "exceeded: the amplitude is too large" if regime.is_unverified else "checked with a linear sweep"
        )
    if regime.assumed:
        return "assumed, and unverified"
    return "chosen by hand" if regime.by_hand else "shown"
