"""The result of the evidence test."""

from dataclasses import dataclass, field
from enum import StrEnum

import numpy as np

from napari_smel.core.data.arrays import Complexes, Floats, Mask
from napari_smel.core.verdict.causal import CausalFit
from napari_smel.core.verdict.causes import Diagnosis
from napari_smel.core.verdict.examination import Examination
from napari_smel.core.verdict.spectrum import Spectrum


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
        The log odds of a fault against none.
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
    _examination: Examination = field(repr=False)  # of the trusted range, where only an end is bad
    _outlying: Complexes = field(repr=False)

    @property
    def fit(self) -> CausalFit:
        """The causal curve behind the verdict. Where an end is bad, it is fitted to the rest."""
        return self._examination.causal.fit

    @property
    def has_sound_fit(self) -> bool:
        """Whether nothing speaks against `fit`, within the frequencies that it covers."""
        return self.verdict != Verdict.INCONSISTENT or self.trusted is not None

    def spectrum(self) -> Spectrum | None:
        """The relaxation spectrum of a G* that has a sound fit."""
        passive = self._examination.passive
        return passive.spectrum() if passive and self.has_sound_fit else None

    def fine_grid(self) -> Floats:
        """Frequencies for a smooth curve over the points that were fitted."""
        omega = self.fit.problem.omega
        return np.geomspace(omega[0], omega[-1], 200)

    def noise_at(self, omega: Floats) -> tuple[Floats, Floats]:
        """The smoothed |G*| in Pa, and the complex noise as a fraction of it."""
        problem = self.fit.problem
        envelope = np.exp(np.interp(np.log(omega), np.log(problem.omega), np.log(problem.envelope)))
        return envelope, self._examination.noise_at(omega)

    def outlying(self, omega: Floats, modulus: Complexes) -> Mask:
        """Which points were set aside. Of two points at one frequency, only one need be."""
        return np.isin(omega, self.outliers) & np.isin(modulus, self._outlying)

    def untrusted(self, omega: Floats) -> Mask:
        """Which frequencies lie outside the trusted range. Without one there is nothing to cut: none."""
        low, high = self.trusted or (0, np.inf)
        return (omega < low) | (omega > high)
