"""The WLF and Arrhenius laws, fitted to shift factors with correlated errors."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy.constants import R
from scipy.optimize import minimize_scalar

from napari_smel.core.data.arrays import Floats
from napari_smel.core.data.sweep import ABSOLUTE_ZERO

LEAST_ERROR = 0.005  # decades, for each shift by itself: no thermometer is exact
CLOSE_ENOUGH = 0.02  # the RMS miss in decades with which a law fits, however small the errors


@dataclass(frozen=True)
class WLF:
    """The law log₁₀ aT = −c1 (T − reference)/(c2 + T − reference) of Williams, Landel and Ferry.

    `c2` is in K and `reference` in °C. `misfit` is the RMS miss of the shifts in decades. Calling it with
    temperatures in °C gives log₁₀ aT.
    """

    c1: float
    c2: float
    c1_error: float
    c2_error: float
    reference: float
    misfit: float
    fits: bool

    def __call__(self, temperature: ArrayLike) -> Floats:
        rise = np.asarray(temperature, dtype=float) - self.reference
        return -self.c1 * rise / (self.c2 + rise)


@dataclass(frozen=True)
class Arrhenius:
    """The law ln aT = (energy/R)(1/T − 1/reference), with the activation `energy` in kJ/mol.

    The other attributes, and calling it, are as for `WLF`.
    """

    energy: float
    energy_error: float
    reference: float
    misfit: float
    fits: bool

    def __call__(self, temperature: ArrayLike) -> Floats:
        return self.energy * _per_energy(np.asarray(temperature, dtype=float), self.reference)


def _per_energy(temperature: Floats, reference: float) -> Floats:
    return 1000 / (R * np.log(10)) * (1 / (temperature - ABSOLUTE_ZERO) - 1 / (reference - ABSOLUTE_ZERO))


@dataclass
class ShiftData:
    """Known values of log₁₀ aT with their covariance. A law may miss them all by a common offset."""

    temperature: Floats
    log_a: Floats
    covariance: Floats
    reference: float
    _whiten: Floats = field(init=False)

    def __post_init__(self) -> None:
        total = self.covariance + LEAST_ERROR**2 * np.eye(self.log_a.size)
        self._whiten = np.linalg.inv(np.linalg.cholesky(total))

    def arrhenius(self) -> Arrhenius | None:
        """Fit the Arrhenius law, which needs two temperatures."""
        if self._count < 2:
            return None
        shape = _per_energy(self.temperature, self.reference)
        energy, residual, chi2 = self._fit(shape)
        (error,) = self._errors([shape], chi2)
        return Arrhenius(energy, error, self.reference, *self._quality(residual, chi2, 1))

    def wlf(self) -> WLF | None:
        """Fit the WLF law, which needs four temperatures to be put to a test."""
        if self._count < 4:
            return None
        rise = self.temperature - self.reference
        coldest = max(-rise.min(), 0)  # the pole of the law lies below every temperature

        def chi2_at(ln_gap: float) -> float:
            return self._fit(-rise / (coldest + np.exp(ln_gap) + rise))[2]

        c2 = float(coldest + np.exp(minimize_scalar(chi2_at, bounds=(1, 9), method="bounded").x))
        shape = -rise / (c2 + rise)
        c1, residual, chi2 = self._fit(shape)
        c1_error, c2_error = self._errors([shape, -c1 * shape / (c2 + rise)], chi2)
        return WLF(c1, c2, c1_error, c2_error, self.reference, *self._quality(residual, chi2, 2))

    @property
    def _count(self) -> int:
        return np.unique(np.round(self.temperature)).size

    def _design(self, columns: list[Floats]) -> Floats:
        return np.column_stack([*columns, np.ones(self.log_a.size)])

    def _fit(self, shape: Floats) -> tuple[float, Floats, float]:
        design = self._design([shape])
        found = np.linalg.lstsq(self._whiten @ design, self._whiten @ self.log_a)[0]
        residual = self.log_a - design @ found
        return float(found[0]), residual, float(np.sum((self._whiten @ residual) ** 2))

    def _errors(self, derivatives: list[Floats], chi2: float) -> list[float]:
        """A law that fits badly gets errors that are as much larger."""
        excess = max(chi2 / max(self.log_a.size - len(derivatives) - 1, 1), 1)
        inverse = np.linalg.pinv(self._whiten @ self._design(derivatives))
        return (np.linalg.norm(inverse[:-1], axis=1) * np.sqrt(excess)).tolist()

    def _quality(self, residual: Floats, chi2: float, parameters: int) -> tuple[float, bool]:
        misfit, freedom = float(np.std(residual)), max(self.log_a.size - parameters - 1, 1)
        return misfit, bool(misfit < CLOSE_ENOUGH or chi2 < freedom + 3 * np.sqrt(2 * freedom))


def laws_in_words(wlf: WLF | None, arrhenius: Arrhenius | None) -> str:
    """Say which law describes the shifts. The simpler one comes first if it does."""
    if not arrhenius:
        return "Too few shifts are known to fit the WLF or the Arrhenius law."
    energy = f"an activation energy of {arrhenius.energy:.4g} ± {arrhenius.energy_error:.2g} kJ/mol"
    if not wlf:
        miss = "" if arrhenius.fits else f", but misses the shifts by {arrhenius.misfit:.2g} decades"
        return f"The Arrhenius law gives {energy}{miss}. It takes four known shifts to tell it from WLF."
    constants = f"C1 = {wlf.c1:.3g} ± {wlf.c1_error:.2g} and C2 = {wlf.c2:.4g} ± {wlf.c2_error:.2g} K"
    if arrhenius.fits and not (
        wlf.fits and wlf.c2 + 4 * wlf.c2_error < 0.8 * (wlf.reference - ABSOLUTE_ZERO)
    ):
        return f"The Arrhenius law describes the shifts, with {energy}. The WLF law is not needed."
    if wlf.fits:
        return (
            f"The WLF law describes the shifts, with {constants}. "
            f"The Arrhenius law misses them by {arrhenius.misfit:.2g} decades."
        )
    return (
        f"Neither law describes the shifts: WLF misses them by {wlf.misfit:.2g} decades, with {constants}, "
        f"and Arrhenius by {arrhenius.misfit:.2g}."
    )
