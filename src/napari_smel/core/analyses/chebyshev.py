"""G31* and G33* as the intrinsic Chebyshev coefficients, and the frequencies at which those change sign.

With the strain γ₀ sin ωt, [e1] = G31′, [v1] = G31″/ω, [e3] = −G33′ and [v3] = G33″/ω.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from napari_smel.core.analyses import uncertainty
from napari_smel.core.data.arrays import MIN_FREQUENCIES, Complexes, Floats, Mask
from napari_smel.core.data.sweep import Sweep
from napari_smel.core.wording import short

if TYPE_CHECKING:
    from napari_smel.core.report.report import Report

CLEAR = 2.5  # standard errors from zero, at which a point shows its sign
LEAST_PART = 0.01  # of the modulus: no phase is known well enough to give a smaller part a sign
LEAST_POINTS = 2  # that have to show a sign in a row


@dataclass(frozen=True, eq=False)
class Coefficient:
    """One coefficient and its standard error at each point, with its changes of sign in rad/s."""

    symbol: str
    unit: str
    values: Floats
    error: Floats
    sign_changes: tuple[float, ...]


def chebyshev_coefficients(report: Report) -> dict[str, Coefficient] | None:
    """Return those of "e1", "v1", "e3" and "v3" that the sweep has the moduli for."""
    sweep = report.sweep
    found: dict[str, Coefficient] = {}
    if sweep.usable("g31").any():
        trusted = sweep.usable("g31") & ~report.evidence.untrusted(sweep.omega)
        found |= _pair(1, sweep.omega, sweep.moduli["g31"], _errors_of_g31(sweep), trusted)
    if report.g33:
        error = uncertainty.errors_of_parts(sweep, "g33", report.g33)
        trusted = uncertainty.trusted_points(sweep, "g33", report.g33)
        found |= _pair(3, sweep.omega, -sweep.moduli["g33"].conj(), error, trusted)
    return found or None


def chebyshev_line(report: Report) -> str:
    """Say where each coefficient changes sign. The text is empty if none is shown to."""
    clauses = [
        f"{found.symbol} at {' and '.join(short(omega) for omega in found.sign_changes)} rad/s"
        for found in (report.chebyshev or {}).values()
        if found.sign_changes
    ]
    return f"Changes of sign: {'; '.join(clauses)}." if clauses else ""


def chebyshev_record(report: Report) -> dict[str, Any]:
    """Return the coefficients as they stand in the JSON."""
    keys = ("unit", "values", "error", "sign_changes")
    return {name: {key: getattr(one, key) for key in keys} for name, one in (report.chebyshev or {}).items()}


def _errors_of_g31(sweep: Sweep) -> Complexes:
    use, g31, noise = sweep.usable("g31"), sweep.moduli["g31"], np.full(sweep.omega.size, np.nan)
    if np.unique(sweep.omega[use]).size >= MIN_FREQUENCIES and g31[use].any():
        envelope, scatter = uncertainty.scatter_of_g31(sweep.omega[use], g31[use])
        noise[use] = envelope * scatter
    return uncertainty.with_stated(sweep, "g31", uncertainty.share_of_noise(g31, noise))


def _pair(
    harmonic: int, omega: Floats, modulus: Complexes, error: Complexes, trusted: Mask
) -> dict[str, Coefficient]:
    """Return the elastic coefficient, which is the real part of `modulus`, and the viscous one."""
    found, use = {}, trusted & (modulus != 0)
    size = np.abs(modulus[use])
    for letter, unit, part, divisor in (("e", "Pa", np.real, 1.0), ("v", "Pa·s", np.imag, omega)):
        name, values, errors = f"{letter}{harmonic}", part(modulus), part(error)
        changes = _sign_changes(omega[use], values[use] / size, errors[use] / size)
        errors = np.where(np.isnan(values), np.nan, errors)
        found[name] = Coefficient(f"[{name}]", unit, values / divisor, errors / divisor, changes)
    return found


def _sign_changes(omega: Floats, share: Floats, error: Floats) -> tuple[float, ...]:
    """Find the zeros of a part, given as its share of the modulus, between stretches of a clear sign."""
    clear = np.flatnonzero(np.abs(share) > np.maximum(CLEAR * error, LEAST_PART))
    stretches = np.split(clear, 1 + np.flatnonzero(np.diff(np.sign(share[clear]))))
    lasting = [stretch for stretch in stretches if stretch.size >= LEAST_POINTS]
    return tuple(
        _zero(omega[below[-1] : above[0] + 1], share[below[-1] : above[0] + 1])
        for below, above in pairwise(lasting)
        if share[below[-1]] * share[above[0]] < 0
    )


def _zero(omega: Floats, share: Floats) -> float:
    """Return where a straight line against log ω, fitted to the points around a zero, crosses it."""
    x = np.log(omega)
    covariance = np.mean((x - x.mean()) * share)
    shift = share.mean() * x.var() / covariance if covariance else 0.0
    return float(np.exp(np.clip(x.mean() - shift, x[0], x[-1])).clip(omega[0], omega[-1]))
