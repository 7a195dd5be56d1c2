"""The numbers that people report from G*: the moduli at a frequency, the crossover and η₀.

Each comes from trusted points alone. One that those points do not reach is None, and is never extrapolated.
"""

from __future__ import annotations

from numbers import Real
from typing import TYPE_CHECKING

import numpy as np
from scipy.interpolate import PchipInterpolator

from napari_smel.core.data.arrays import Complexes, Floats, Mask
from napari_smel.core.data.sweep import Sweep
from napari_smel.core.errors import SmelError
from napari_smel.core.models.causal_fit import ROUNDING, CausalFit
from napari_smel.core.verdict.result import EvidenceResult
from napari_smel.core.wording import short

if TYPE_CHECKING:
    from napari_smel.core.report.report import Report

WIDEST_GAP = 10.5  # the ratio of two neighbouring frequencies, beyond which nothing is read between them
SIGNIFICANT = 3  # standard errors
TERMINAL_SPAN = 3  # the terminal regime is judged from the lowest frequency to this multiple of it
MOST_ELASTIC = 0.3  # G′/G″ at the lowest frequency of a terminal regime
LEAST_GROWTH = (
    TERMINAL_SPAN**0.25
)  # of G′/G″ in each half of that span, for G′ ∝ ω^1.5; in the limit, G′ ∝ ω²
UNRESOLVED = 0.03  # the largest G′/G″ that may count as lost in the noise
MOST_SHORTFALL = 0.05  # the share of η₀ by which |η*| may yet rise below the lowest frequency


def trusted_points(sweep: Sweep, key: str, result: EvidenceResult | None) -> Mask:
    """Return the points of one modulus that are in use, inside the trusted range, and no outliers."""
    if not result or not result.trusted:
        return np.zeros_like(sweep.excluded)
    set_aside = result.untrusted(sweep.omega) | result.outlying(sweep.omega, sweep.moduli[key])
    return sweep.usable(key) & ~set_aside


def checked_frequency(omega: object) -> float:
    """Return a frequency at which to give the moduli, or raise the error that says what is wrong with it."""
    if isinstance(omega, bool) or not isinstance(omega, Real) or not 0 < float(omega) < np.inf:
        raise SmelError(f"The frequency for G′ and G″ is {omega!r}. Give one positive number, in rad/s.")
    return float(omega)


def moduli_at(report: Report, omega: float) -> complex | None:
    """Interpolate G* between the trusted points. At a measured frequency, this is the measured value."""
    omega = checked_frequency(omega)
    known, modulus = _trusted_linear(report)
    if not known.size:
        return None
    nearest = int(np.argmin(np.abs(np.log(known / omega))))
    if not _is_between_neighbours(known, omega):
        return complex(modulus[nearest]) if abs(omega / known[nearest] - 1) < ROUNDING else None
    return complex(_interpolated(known, modulus.real, omega), _interpolated(known, modulus.imag, omega))


def moduli_record(report: Report | None, omega: float) -> dict[str, float | None]:
    """Return G′, G″ and tan δ at a frequency, under their names in tables and in the JSON."""
    modulus = moduli_at(report, omega) if report else None
    return {
        "at_omega": omega,
        "storage": None if modulus is None else modulus.real,
        "loss": None if modulus is None else modulus.imag,
        "tan_delta": modulus.imag / modulus.real if modulus is not None and modulus.real > 0 else None,
    }


def crossover(report: Report) -> tuple[float, float] | None:
    """Return the lowest frequency at which G′ and G″ cross, and their value there.

    The crossing is read from the causal fit of the trusted points, which averages their noise. The two
    moduli must differ significantly on both sides of it, or else a critical gel would cross by chance.
    """
    known, measured = _trusted_linear(report)
    if not known.size or not report.linear:
        return None
    fit = report.linear.fit
    modulus, band = fit(known)
    difference = modulus.real - modulus.imag
    is_clear = np.abs(difference) > SIGNIFICANT * band
    clear = np.flatnonzero(is_clear & (difference * (measured.real - measured.imag) > 0))
    changes = np.flatnonzero(np.diff(np.sign(difference[clear])))
    if not changes.size:
        return None
    omega = _crossing(fit, known[clear[changes[0]]], known[clear[changes[0] + 1]])
    if not _is_between_neighbours(known, omega):
        return None
    return omega, float(fit(np.array([omega]))[0][0].real)


def zero_shear_viscosity(report: Report) -> float | None:
    """Return |η*| = |G*|/ω of the causal fit at the lowest trusted frequency, if it has levelled off there.

    In the terminal regime G′/G″ falls toward low frequencies, and what |η*| has yet to gain falls at least
    as fast. So the change in |η*| over the lowest frequencies bounds the rise that lies beyond them.
    """
    known, _ = _trusted_linear(report)
    if not known.size or not report.linear or known[-1] < TERMINAL_SPAN * known[0]:
        return None
    omega = known[0] * np.geomspace(1, TERMINAL_SPAN, 3)
    modulus, band = report.linear.fit(omega)
    if not (modulus.imag > 0).all() or known[1] > WIDEST_GAP * known[0]:
        return None
    viscosity, elastic = np.abs(modulus) / omega, modulus.real / modulus.imag
    thinning = abs(1 - viscosity[-1] / viscosity[0])
    if abs(elastic[0]) < min(SIGNIFICANT * band[0] / modulus[0].imag, UNRESOLVED):
        is_level = thinning < MOST_SHORTFALL
    else:
        is_terminal = 0 < elastic[0] < MOST_ELASTIC and (elastic[1:] > LEAST_GROWTH * elastic[:-1]).all()
        is_level = is_terminal and thinning / (elastic[-1] / elastic[0] - 1) < MOST_SHORTFALL
    return float(viscosity[0]) if is_level else None


def moduli_line(report: Report, omega: float) -> str:
    """Describe G′, G″ and tan δ at a frequency."""
    found, place = moduli_record(report, omega), f"At {short(omega, 4)} rad/s"
    if found["storage"] is None or found["loss"] is None:
        return f"{place} there are no trusted G′ and G″."
    ratio = "" if found["tan_delta"] is None else f", tan δ = {short(found['tan_delta'])}"
    return f"{place}: G′ = {short(found['storage'])} Pa, G″ = {short(found['loss'])} Pa{ratio}."


def crossover_line(report: Report) -> str:
    """Describe the crossover."""
    if not report.crossover:
        return ""
    return f"Crossover: G′ = G″ = {short(report.crossover[1])} Pa at {short(report.crossover[0])} rad/s."


def viscosity_line(report: Report) -> str:
    """Describe the zero-shear viscosity."""
    viscosity = report.zero_shear_viscosity
    return f"Zero-shear viscosity: {short(viscosity)} Pa·s." if viscosity else ""


def _trusted_linear(report: Report) -> tuple[Floats, Complexes]:
    """Return the trusted frequencies, each once, and the mean of G* at each."""
    sweep = report.paired or report.sweep
    points = trusted_points(sweep, "linear", report.linear)
    omega, index, counts = np.unique(sweep.omega[points], return_inverse=True, return_counts=True)
    total = np.zeros(omega.size, dtype=complex)
    if sweep.linear is not None:
        np.add.at(total, index, sweep.linear[points])
    return omega, total / counts


def _is_between_neighbours(known: Floats, omega: float) -> bool:
    above = int(np.searchsorted(known, omega))
    return 0 < above < known.size and bool(known[above] < WIDEST_GAP * known[above - 1])


def _interpolated(known: Floats, part: Floats, omega: float) -> float:
    """Interpolate on log-log axes without overshoot. Beside a value that is not positive, use a line."""
    above = int(np.searchsorted(known, omega))
    if min(part[above - 1], part[above]) <= 0:
        return float(np.interp(np.log(omega), np.log(known), part))
    x, first = np.unique(np.log(known[part > 0]), return_index=True)
    return float(np.exp(PchipInterpolator(x, np.log(part[part > 0][first]))(np.log(omega))))


def _crossing(fit: CausalFit, low: float, high: float) -> float:
    """Return where the fitted G′ and G″ first cross between two frequencies, to a few parts in 10⁵."""
    omega = np.geomspace(low, high, 65)
    modulus = fit(omega)[0]
    difference = (modulus.real - modulus.imag) / np.abs(modulus)
    before = int(np.flatnonzero(np.diff(np.sign(difference)))[0])
    share = difference[before] / (difference[before] - difference[before + 1])
    return float(omega[before] * (omega[before + 1] / omega[before]) ** share)
