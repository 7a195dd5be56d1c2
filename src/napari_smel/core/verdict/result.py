"""The result of the evidence test."""

from dataclasses import dataclass, field
from enum import StrEnum

import numpy as np

from napari_smel.core.data.arrays import Complexes, Floats, Mask
from napari_smel.core.models.causal_fit import CausalFit
from napari_smel.core.models.regression import stack
from napari_smel.core.models.spectrum import Spectrum, fit_spectrum
from napari_smel.core.verdict.hypotheses import Diagnosis
from napari_smel.core.verdict.noise import SMALL_PART
from napari_smel.core.verdict.sentences import WEAK


class Verdict(StrEnum):
    """One of the three verdicts. It compares equal to its lower-case name.

    Examples
    --------
    >>> from napari_smel import Verdict
    >>> Verdict.CONSISTENT == "consistent"
    True
    """

    CONSISTENT = "consistent"
    INCONSISTENT = "inconsistent"
    INCONCLUSIVE = "inconclusive"


@dataclass(frozen=True, eq=False)
class EvidenceResult:
    """The verdict of the evidence test, and its grounds.

    Attributes
    ----------
    verdict : Verdict
    reason : str
        The grounds for the verdict, in plain words.
    log_evidence : float
        The log odds of a harmful fault against none or a harmless one.
    departure, noise : float
        The size of what was found, and the scatter of the points, as fractions of the modulus.
    outliers : tuple of float
        The frequencies in rad/s of the points that were set aside.
    diagnosis : Diagnosis or None
        The likely cause of a fault.
    trusted : (float, float) or None
        The lowest and the highest frequency that can be used, if any can.
    detectable : float or None
        The least error in one part that would have been detected: 0.15 is a factor of 1.15, either way.

    Examples
    --------
    >>> from napari_smel import evidence_test, read
    >>> (sweep,) = read("examples/inertia.csv")
    >>> result = evidence_test(sweep.omega, sweep.linear, kind="linear")
    >>> bool(result.trusted[1] < sweep.omega[-1])
    True
    """

    verdict: Verdict
    reason: str
    log_evidence: float
    departure: float
    noise: float
    outliers: tuple[float, ...]
    diagnosis: Diagnosis | None
    trusted: tuple[float, float] | None
    detectable: float | None
    notes: tuple[str, ...] = field(repr=False)
    fit: CausalFit = field(repr=False)  # of the trusted points, or of all if none can be trusted
    _scatter: Floats = field(repr=False)  # the complex noise at the points of `fit`, over the modulus
    _outlying: Complexes = field(repr=False)

    @property
    def is_weak(self) -> bool:
        """Whether the sweep passed a test that could not have shown a factor of 2 on one part."""
        return self.verdict == Verdict.CONSISTENT and (self.detectable is None or self.detectable > WEAK)

    @property
    def has_sound_fit(self) -> bool:
        """Whether nothing speaks against `fit`, within the frequencies that it covers."""
        return self.verdict != Verdict.INCONSISTENT or self.trusted is not None

    def spectrum(self) -> Spectrum | None:
        """The relaxation spectrum of a G* that has a sound fit."""
        fit = self.fit
        if fit.basis != "linear" or not self.has_sound_fit:
            return None
        own_size = np.hypot(stack(fit.modulus), SMALL_PART * np.tile(fit.envelope, 2))
        return fit_spectrum(fit.omega, fit.modulus, fit.shape * own_size)

    def fine_grid(self) -> Floats:
        """Frequencies for a smooth curve over the points that were fitted."""
        omega = self.fit.omega
        return np.geomspace(omega[0], omega[-1], 200)

    def noise_at(self, omega: Floats) -> tuple[Floats, Floats]:
        """The smoothed |G*| in Pa, and the complex noise as a fraction of it."""
        x, known = np.log(omega), np.log(self.fit.omega)
        return np.exp(np.interp(x, known, np.log(self.fit.envelope))), np.interp(x, known, self._scatter)

    def outlying(self, omega: Floats, modulus: Complexes) -> Mask:
        """Which points were set aside. Of two points at one frequency, only one need be."""
        return np.isin(omega, self.outliers) & np.isin(modulus, self._outlying)

    def untrusted(self, omega: Floats) -> Mask:
        """Which frequencies lie outside the trusted range. Without one there is nothing to cut: none."""
        low, high = self.trusted or (0, np.inf)
        return (omega < low) | (omega > high)
