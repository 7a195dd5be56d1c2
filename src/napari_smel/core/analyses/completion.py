"""One part of a modulus from the other, by the Kramers-Kronig relations.

A sum of causal functions is fitted to the known part, and the other part is read off with its
posterior band. Several bases and kinds of noise are averaged by how well they explain the data.
"""

from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import gaussian_filter1d

from napari_smel.core.data.arrays import Complexes, Floats, Mask, frequencies, testable, vector
from napari_smel.core.data.sweep import SYMBOLS
from napari_smel.core.errors import SmelError
from napari_smel.core.models.bases import BASES, MODES_PER_DECADE, relaxation_times
from napari_smel.core.models.regression import Regression

CANDIDATES = {"g33": ("g33", "plain g33"), "linear": ("linear", "plain linear")}
ROUNDS = 4  # of fitting, each with the |G*| that the last one gave
SHRINK = 3  # the most by which that |G*| may fall in a round
SMOOTHING = 0.25  # decades over which the first guess at |G*| is taken
OWN_NOISE = (0.03, 1e3)  # of |G*|: noise goes with the part down to this; with the second, with |G*| alone
TEMPER = 2.0  # likelihoods are softened by this root, since no candidate is quite right
END_DECADES = 0.5  # over which the slope at an end is taken
POWER_LAWS = (-0.5, 1.3)  # the slopes at which an end may be a power law
FLATTEST, STEEPEST = 0.03, 0.87  # slopes beyond these count as these
OPEN_SHARE = 0.5  # of what a power law would give, as the deviation of the term that is left open
GRID = 200  # points on which a curve is smoothed
LEAST_NOISE = 0.002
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


class _Fit(NamedTuple):
    log_likelihood: float
    known: Floats
    noise: Floats
    other: Floats
    variance: Floats  # of `other`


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
    name, turn, part = ("loss", 1j, loss) if storage is None else ("storage", 1, storage)
    given = vector(np.nan if part is None else part, name, float, frequencies(omega).size)
    w, values, order = testable(omega, given + 0j, f"{SYMBOLS[kind]}{'′' if loss is None else '″'}")
    fit = _other_part(w, values.real, kind, turn)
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


def _other_part(omega: Floats, known: Floats, kind: str, turn: complex) -> _Fit:
    """`turn` is 1 where the real part is known, and 1j where the imaginary part is."""
    fits = []
    for basis in CANDIDATES[kind]:
        z = np.outer(omega, relaxation_times(omega, BASES[basis].reach, MODES_PER_DECADE))
        blocks = [(family(z), size) for family, size in BASES[basis].families]
        for least in OWN_NOISE:
            size = _first_size(omega, known)
            for _ in range(ROUNDS):
                fit = _fit(blocks, known, turn, size, least)
                size = np.maximum(np.hypot(fit.known, fit.other), size / SHRINK)
            fits.append(fit)
    fit = _averaged(fits)
    return fit._replace(variance=fit.variance + _open_term(omega, fit.known, turn) ** 2)


def _open_term(omega: Floats, known: Floats, turn: complex) -> Floats:
    """The deviation of the plateau that a loss part leaves open, or the viscosity that a storage part does.

    It is large where a power law of the slope at that end would put most in the other part.
    """
    x = np.log10(omega)
    end, inward = (-1, -END_DECADES) if turn == 1 else (0, END_DECADES)
    size = _first_size(omega, known)
    slope = np.log10(np.interp(x[end] + inward, x, size) / size[end]) / inward
    if not POWER_LAWS[0] < slope < POWER_LAWS[1]:
        return np.zeros(omega.size)
    tangent = np.tan(np.clip(abs(slope), FLATTEST, STEEPEST) * np.pi / 2)
    return (
        OPEN_SHARE * size[end] * (tangent * omega / omega[-1] if turn == 1 else np.ones(omega.size) / tangent)
    )


def _smooth(omega: Floats, y: Floats, decades: float) -> Floats:
    x = np.log10(omega)
    grid = np.linspace(x[0], x[-1], GRID)
    return np.interp(
        x, grid, gaussian_filter1d(np.interp(grid, x, y), decades / (grid[1] - grid[0]), mode="nearest")
    )


def _first_size(omega: Floats, known: Floats) -> Floats:
    """The part itself, bridged where it crosses zero."""
    logs = np.log(np.abs(known[known != 0]))
    logs = np.interp(omega, omega[known != 0], logs)
    return np.exp(np.maximum(logs, _smooth(omega, logs, SMOOTHING)))


def _fit(
    blocks: list[tuple[Complexes, float]], known: Floats, turn: complex, size: Floats, least: float
) -> _Fit:
    """Each column's prior peak is its family's share of `size`, the modulus."""
    columns = np.hstack(
        [block * share / np.abs(block / size[:, None]).max(axis=0) for block, share in blocks]
    )
    seen, unseen = (columns.real, columns.imag) if turn == 1 else (columns.imag, columns.real)
    shape = np.minimum(np.hypot(known, least * size), size)
    design, y = seen / shape[:, None], known / shape
    model = Regression(design)
    level = model.level(y, LEAST_NOISE)
    weights, root = model.posterior(y, level)
    return _Fit(
        level.log_likelihood - float(np.log(shape).sum()),
        seen @ weights,
        np.sqrt(level.variance) * shape,
        unseen @ weights,
        np.sum((unseen @ root) ** 2, axis=1),
    )


def _averaged(fits: list[_Fit]) -> _Fit:
    """What the candidates disagree on adds to the variance."""
    scores = np.array([fit.log_likelihood for fit in fits])
    weights = np.exp((scores - scores.max()) / TEMPER)
    mean = partial(np.average, axis=0, weights=weights)
    known, noise = mean([fit.known for fit in fits]), mean([fit.noise for fit in fits])
    other = mean([fit.other for fit in fits])
    variance = mean([fit.variance + (fit.other - other) ** 2 for fit in fits])
    return _Fit(float(scores.max()), known, noise, other, variance)
