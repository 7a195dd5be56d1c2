"""One part of a modulus from the other, with a standard error at each frequency."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from napari_smel.core.analyses.completion.causal_fit import CANDIDATES, from_causal_functions
from napari_smel.core.analyses.completion.estimate import Estimate, averaged, envelope, log_slope
from napari_smel.core.analyses.completion.spectrum_fit import from_spectra
from napari_smel.core.data.arrays import Complexes, Floats, Mask, frequencies, testable, vector
from napari_smel.core.data.sweep import SYMBOLS
from napari_smel.core.errors import SmelError

SPECTRUM_WEIGHT = 0.6  # of the non-negative spectra in G*; the causal functions have the rest
# Sound measurements of G* obey the relations only this well: as shares of the computed part, and of |G*|.
PART_ERROR, MODULUS_ERROR = 0.02, 0.01
POWER_LAWS = (-0.5, 1.3)  # the slopes at which an end may be a power law
FLATTEST, STEEPEST = 0.03, 0.87  # slopes beyond these count as these
# The standard deviation of a plateau or viscosity, as a share of the other part of that power law.
# It is smaller for G*, whose spectra already hold the modes past the window.
OPEN_SHARE = {"g33": 0.5, "linear": 0.45}
TOO_WIDE = 0.3  # of |G*|: two standard errors beyond this are of no use


@dataclass(frozen=True, eq=False)
class Completion:
    """A modulus of which one part was computed from the other. The points are in the order given.

    Attributes
    ----------
    omega : ndarray
        The angular frequencies in rad/s.
    modulus : ndarray of complex
        The known part as it was given, and the computed part.
    error : ndarray of complex
        The standard errors, as a Sweep holds them. That of the known part is its scatter about the fit.
    computed : {"storage", "loss"}
    too_wide : ndarray of bool
        The points at which the computed part is too uncertain to be of use.

    Examples
    --------
    >>> from napari_smel import complete, read
    >>> (sweep,) = read("examples/maos.csv")
    >>> complete(sweep.omega, storage=sweep.g33.real).computed
    'loss'
    """

    omega: Floats = field(repr=False)
    modulus: Complexes = field(repr=False)
    error: Complexes = field(repr=False)
    kind: str
    computed: str

    @property
    def too_wide(self) -> Mask:
        """The points at which two standard errors are over 30% of the modulus."""
        error = self.error.real if self.computed == "storage" else self.error.imag
        return 2 * error > TOO_WIDE * np.abs(self.modulus)


def complete(
    omega: ArrayLike, *, storage: ArrayLike | None = None, loss: ArrayLike | None = None, kind: str = "g33"
) -> Completion:
    """Compute the loss part of a modulus from its storage part, or the reverse.

    A constant in the storage part leaves no trace in the loss part, nor a viscosity in the storage
    part. The errors allow for such a term only as far as the slope at that end suggests one.

    Parameters
    ----------
    omega : array_like
        The angular frequencies in rad/s.
    storage, loss : array_like
        The known part in Pa. Give exactly one of them.
    kind : {"g33", "linear"}
        Whether the modulus is G33* or G*.

    Returns
    -------
    Completion

    Examples
    --------
    A Maxwell fluid has G″ = 0.5 G at ωτ = 1:

    >>> import numpy as np
    >>> from napari_smel import complete
    >>> omega = np.logspace(-2, 2, 41)
    >>> both = complete(omega, storage=omega**2 / (1 + omega**2), kind="linear")
    >>> print(f"{both.modulus[20].imag:.1f}")
    0.5
    """
    if not isinstance(kind, str) or kind not in CANDIDATES:
        raise SmelError(f"kind is {kind!r}. Choose 'g33' or 'linear'.")
    if (storage is None) == (loss is None):
        raise SmelError("complete takes one part, and computes the other. Pass either storage= or loss=.")
    name, part = ("loss", loss) if storage is None else ("storage", storage)
    given = vector(np.nan if part is None else part, name, float, frequencies(omega).size)
    w, values, order = testable(omega, given + 0j, f"{SYMBOLS[kind]}{'′' if loss is None else '″'}")
    fit = _other_part(w, values.real, name, kind)
    back = np.argsort(order)
    parts, errors = (values.real, fit.other), (fit.noise, np.sqrt(fit.variance))
    if storage is None:
        parts, errors = parts[::-1], errors[::-1]
    return Completion(
        w[back],
        (parts[0] + 1j * parts[1])[back],
        (errors[0] + 1j * errors[1])[back],
        kind,
        "storage" if storage is None else "loss",
    )


def _other_part(omega: Floats, known: Floats, given: str, kind: str) -> Estimate:
    """Estimate the other part from the `given` one, "storage" or "loss", at sorted frequencies."""
    fit = from_causal_functions(omega, known, given, kind)
    variance = (OPEN_SHARE[kind] * _open_term(omega, fit.known, given)) ** 2
    if kind == "linear":  # the modes of G33* may have either sign
        spectra = from_spectra(omega, known, given, fit)
        if spectra is not None:
            fit = averaged([spectra, fit], [SPECTRUM_WEIGHT, 1 - SPECTRUM_WEIGHT])
        variance += (PART_ERROR * fit.other) ** 2 + (MODULUS_ERROR * np.hypot(known, fit.other)) ** 2
    return fit._replace(variance=fit.variance + variance)


def _open_term(omega: Floats, known: Floats, given: str) -> Floats:
    """Return the scale of a plateau, which G″ does not show, or of a viscosity, which G′ does not show.

    It is the other part of a power law with the slope that the known part has at that end of the window.
    """
    size = envelope(omega, known)
    end = -1 if given == "storage" else 0
    (slope,) = log_slope(omega, size, omega[[end]])
    if not POWER_LAWS[0] < slope < POWER_LAWS[1]:
        return np.zeros(omega.size)
    tangent = np.tan(np.clip(abs(slope), FLATTEST, STEEPEST) * np.pi / 2)
    if given == "storage":
        return size[end] * tangent * omega / omega[end]
    return np.full(omega.size, size[end] / tangent)
