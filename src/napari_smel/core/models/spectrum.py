"""The relaxation spectrum of a material at rest.

G* = Gₑ + iωη + Σ gⱼ iωτⱼ/(1 + iωτⱼ), with nothing negative.
"""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import nnls

from napari_smel.core.data.arrays import Complexes, Floats, outer
from napari_smel.core.models.bases import relaxation_times
from napari_smel.core.models.kernels import maxwell
from napari_smel.core.models.regression import stack

MODES_PER_DECADE = 5
REACH = 1.5  # decades past the window; slower and faster modes look like the plateau and the viscosity
STILL_TO_RELAX = 0.3  # the share of G′ at the lowest frequency, under which the rest is a plateau
LEAST_SLOPE = 0.04  # of G″, at which a flat or rising one is taken to fall in the end


@dataclass(frozen=True, eq=False)
class Spectrum:
    """A relaxation spectrum that describes G*.

    Many spectra fit equally well, so a single mode has no meaning of its own.

    Attributes
    ----------
    tau, g : ndarray
        The relaxation times in s, and the strengths in Pa, of the Maxwell modes.
    plateau : float
        The equilibrium modulus in Pa, where G′ levels off toward low frequencies. It is 0 otherwise,
        and what relaxes too slowly to be seen is then one slow mode.
    viscosity : float
        The viscosity in Pa·s of all that relaxes too fast to be seen.

    Examples
    --------
    >>> from napari_smel import read, validate
    >>> (sweep,) = read("examples/linear.csv")
    >>> fitted = validate(sweep).spectrum.modulus(sweep.omega)
    >>> bool(abs(fitted / sweep.linear - 1).max() < 0.05)
    True
    """

    tau: Floats = field(repr=False)
    g: Floats = field(repr=False)
    plateau: float
    viscosity: float

    def modulus(self, omega: ArrayLike) -> Complexes:
        """G* at any frequencies."""
        modes = maxwell(outer(omega, self.tau)) @ self.g
        return self.plateau + 1j * self.viscosity * np.asarray(omega, dtype=float) + modes


def spectrum_columns(omega: Floats, per_decade: int = MODES_PER_DECADE) -> tuple[Floats, Complexes]:
    """Return relaxation times for sorted frequencies, and by column a spring, a dashpot and those modes."""
    tau = relaxation_times(omega, REACH, per_decade)
    return tau, np.column_stack([np.ones(omega.size), 1j * omega, maxwell(np.outer(omega, tau))])


def fit_spectrum(omega: Floats, modulus: Complexes, deviation: Floats) -> Spectrum:
    """Fit a spectrum to G* at sorted frequencies. `deviation` is that of each stacked row, in Pa."""
    tau, columns = spectrum_columns(omega)
    weights = non_negative_fit(stack(columns) / deviation[:, None], stack(modulus) / deviation)[0]
    plateau, viscosity, g = float(weights[0]), float(weights[1]), weights[2:]
    if plateau and not _shows_plateau(omega, columns @ weights):
        # A mode that is too slow to relax within the window fits as well, and claims no solid.
        tau, g, plateau = np.append(tau, 100 * tau[-1]), np.append(g, plateau), 0.0
    return Spectrum(tau[g > 0], g[g > 0], plateau, viscosity)


def _shows_plateau(omega: Floats, fitted: Complexes) -> bool:
    """Whether little of G′ is left to relax at the lowest frequency.

    If G″ goes on falling as ωⁿ, then 2G″/πn of G′ still relaxes. That is all of it in a power law.
    """
    inner = min(int(np.searchsorted(omega, 3 * omega[0])), omega.size - 1)
    slope = np.log((fitted.imag[inner] + 1e-300) / (fitted.imag[0] + 1e-300)) / np.log(
        omega[inner] / omega[0]
    )
    return bool(2 * fitted.imag[0] / (np.pi * max(slope, LEAST_SLOPE)) < STILL_TO_RELAX * fitted.real[0])


def non_negative_fit(design: Floats, y: Floats) -> tuple[Floats, float]:
    """Return the least-squares weights, none of them negative, and the sum of the squared residuals."""
    norms = np.sqrt(np.einsum("ij,ij->j", design, design)) + 1e-300
    weights, distance = nnls(design / norms, y, maxiter=50 * design.shape[1])
    return weights / norms, float(distance**2)
