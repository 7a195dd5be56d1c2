"""The relaxation spectrum of a material at rest.

G* = Gₑ + iωη + Σ gⱼ iωτⱼ/(1 + iωτⱼ), with nothing negative.
"""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import nnls

from napari_smel.core.data.arrays import Complexes, Floats, outer
from napari_smel.core.models.kernels import maxwell
from napari_smel.core.verdict.bases import relaxation_times
from napari_smel.core.verdict.regression import stack

MODES_PER_DECADE = 5
REACH = 1.5  # decades past the window; slower and faster modes look like the plateau and the viscosity


@dataclass(frozen=True, eq=False)
class Spectrum:
    """A relaxation spectrum that describes G*.

    Many spectra fit equally well, so a single mode has no meaning of its own.

    Attributes
    ----------
    tau, g : ndarray
        The relaxation times in s, and the strengths in Pa, of the Maxwell modes.
    plateau : float
        The modulus in Pa of all that relaxes too slowly to be seen.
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


class PassiveBasis:
    """A spring, a dashpot and Maxwell modes at some frequencies, ready for any number of fits."""

    def __init__(self, omega: Floats) -> None:
        self.tau = relaxation_times(omega, REACH, MODES_PER_DECADE)
        self.columns = np.column_stack([np.ones(omega.size), 1j * omega, maxwell(np.outer(omega, self.tau))])

    def fit(self, modulus: Complexes, deviation: Floats) -> Complexes:
        """The fitted curve. `deviation` is that of each stacked row."""
        return self.columns @ non_negative_fit(stack(self.columns), stack(modulus), deviation)

    def spectrum(self, modulus: Complexes, deviation: Floats) -> Spectrum:
        """The fitted spectrum, with its active modes alone."""
        plateau, viscosity, *modes = non_negative_fit(stack(self.columns), stack(modulus), deviation)
        g = np.array(modes)
        return Spectrum(self.tau[g > 0], g[g > 0], float(plateau), float(viscosity))


def non_negative_fit(design: Floats, y: Floats, deviation: Floats) -> Floats:
    """The least-squares weights, none negative. A row of infinite deviation is left out."""
    design, y = design / deviation[:, None], y / deviation
    norms = np.maximum(np.sqrt(np.einsum("ij,ij->j", design, design)), 1e-300)
    return nnls(design / norms, y, maxiter=50 * design.shape[1])[0] / norms
