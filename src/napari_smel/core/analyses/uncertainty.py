"""Which measured points the analyses may rest on, and the standard errors of those points."""

import numpy as np

from napari_smel.core.data.arrays import Complexes, Floats, Mask
from napari_smel.core.data.sweep import Sweep
from napari_smel.core.models.causal_fit import envelope_of, smooth_curves
from napari_smel.core.models.regression import Regression, stack
from napari_smel.core.verdict.result import EvidenceResult


def trusted_points(sweep: Sweep, key: str, result: EvidenceResult) -> Mask:
    """Return the usable points of a modulus that lie in its trusted range and are no outliers."""
    if result.trusted is None:
        return np.zeros(sweep.omega.size, dtype=bool)
    doubtful = result.untrusted(sweep.omega) | result.outlying(sweep.omega, sweep.moduli[key])
    return sweep.usable(key) & ~doubtful


def scatter_of_g31(omega: Floats, modulus: Complexes) -> tuple[Floats, float]:
    """Return the envelope of G31, and its relative scatter about a smooth curve: it has no causal model."""
    envelope = envelope_of(omega, modulus)
    y = stack(modulus / envelope)
    return envelope, float(np.sqrt(2 * Regression(smooth_curves(omega)).level(y).variance))


def share_of_noise(modulus: Complexes, noise: Floats) -> Complexes:
    """Split a complex noise in Pa into the standard error of the storage part + 1j × that of the loss part.

    The noise may be the same in both parts, or go with the size of each. Each part gets the larger error.
    """
    angle = np.angle(modulus)
    storage, loss = np.maximum(np.abs([np.cos(angle), np.sin(angle)]), np.sqrt(0.5))
    return noise * (storage + 1j * loss)


def with_stated(sweep: Sweep, key: str, error: Complexes) -> Complexes:
    """Raise the errors to those that the sweep states, which know of scatter that a smooth curve hides."""
    if (stated := getattr(sweep, f"{key}_error")) is None:
        return error
    return np.fmax(error.real, stated.real) + 1j * np.fmax(error.imag, stated.imag)


def errors_of_parts(sweep: Sweep, key: str, result: EvidenceResult | None) -> Complexes:
    """Return the standard errors of G33* or G* at each point, from the noise that its test found."""
    noise = np.full(sweep.omega.size, np.nan)
    if result:
        envelope, scatter = result.noise_at(sweep.omega)
        noise = scatter * np.where(result.fit.covers(sweep.omega), envelope, np.abs(sweep.moduli[key]))
    return with_stated(sweep, key, share_of_noise(sweep.moduli[key], noise))
