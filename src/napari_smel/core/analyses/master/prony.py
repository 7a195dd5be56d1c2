"""A short Prony series for a master curve, as finite-element programs take it."""

from dataclasses import dataclass
from numbers import Integral

import numpy as np
from scipy.optimize import least_squares

from napari_smel.core.analyses.master.isotherms import own_size
from napari_smel.core.data.arrays import Complexes, Floats, decades
from napari_smel.core.errors import SmelError
from napari_smel.core.models.kernels import maxwell
from napari_smel.core.models.regression import stack
from napari_smel.core.models.spectrum import Spectrum, non_negative_fit

MOST_MODES = 100
MOST_POINTS = 400  # more add time, but nothing to so few modes


@dataclass(frozen=True, eq=False)
class Prony(Spectrum):
    """A `Spectrum` with few modes and no viscosity. `misfit` is its RMS miss of each part, as a fraction."""

    misfit: float


def fit_prony(omega: Floats, modulus: Complexes, modes: int | None) -> Prony:
    """Fit the strengths and the times of `modes` Maxwell modes, or of one a decade, and a plateau."""
    if modes is None:
        modes = min(int(decades(omega)) + 2, MOST_MODES)
    if isinstance(modes, bool) or not isinstance(modes, Integral) or not 1 <= int(modes) <= MOST_MODES:
        raise SmelError(f"The number of modes is {modes!r}. Give a whole number from 1 to {MOST_MODES}.")
    some = np.unique(np.linspace(0, omega.size - 1, MOST_POINTS).astype(int))
    w, size = omega[some], own_size(modulus[some])
    y = stack(modulus[some]) / size

    def residual(logs: Floats) -> Floats:
        ln_tau, strengths = logs[:modes], np.exp(logs[modes:])
        return stack(strengths[0] + maxwell(np.outer(w, np.exp(ln_tau))) @ strengths[1:]) / size - y

    def jacobian(logs: Floats) -> Floats:
        s, strengths = 1j * np.outer(w, np.exp(logs[:modes])), np.exp(logs[modes:])
        columns = [
            s / (1 + s) ** 2 * strengths[1:],
            np.full(w.size, strengths[0]),
            s / (1 + s) * strengths[1:],
        ]
        return stack(np.column_stack(columns)) / size[:, None]

    # Evenly spaced times give the start. A mode that this leaves out starts weak, so that it can move.
    edges = np.linspace(-np.log(w[-1]) - 1, -np.log(w[0]) + 1, modes + 1)
    ln_tau = (edges[1:] + edges[:-1]) / 2
    design = stack(np.column_stack([np.ones(w.size), maxwell(np.outer(w, np.exp(ln_tau)))])) / size[:, None]
    unit = 1 / np.abs(design).max(axis=0)
    strengths = np.log(np.maximum(non_negative_fit(design, y)[0], 0.01 * unit))
    lower = np.concatenate([np.full(modes, edges[0] - 5), np.log(unit) - 25])
    upper = np.concatenate([np.full(modes, edges[-1] + 5), strengths + 25])
    start = np.concatenate([ln_tau, strengths])
    logs = least_squares(residual, start, jacobian, (lower, upper), ftol=1e-4, max_nfev=100).x
    order, (plateau, *g) = np.argsort(logs[:modes]), np.exp(logs[modes:])
    plateau = plateau if plateau > 1e-3 * unit[0] else 0.0
    series = Spectrum(np.exp(logs[:modes])[order], np.array(g)[order], float(plateau), 0.0)
    misfit = np.sqrt(np.mean((stack(series.modulus(omega) - modulus) / own_size(modulus)) ** 2))
    return Prony(series.tau, series.g, series.plateau, 0.0, float(misfit))
