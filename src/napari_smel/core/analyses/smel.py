"""The SMEL test, as Shanbhag and Joshi published it (arXiv:2203.09983, "SMEL Test Algorithm")."""

import threading
import warnings
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from napari_smel.core.data.arrays import Complexes, Floats, decades, outer, testable
from napari_smel.core.errors import SmelError
from napari_smel.core.models.kernels import k31, k33
from napari_smel.core.settings import Settings

MAX_MODES = 2_000
MAX_MATRIX = 4_000_000  # points × modes
_ZERO = 1e-6  # a part this far below |G33*| is a zero crossing, whose weight would be infinite
_ZERO_WEIGHT = 1e-3  # such a part is weighted as if it were this fraction of |G33*|
_WARNING_FILTERS = threading.Lock()  # catch_warnings is not safe in two threads at once


@dataclass(frozen=True, eq=False)
class SmelResult:
    """The outcome of the published SMEL test.

    Attributes
    ----------
    r2 : float
        The coefficient of determination of the weighted LASSO fit.
    passed : bool
        Whether `r2` reaches the threshold.
    alpha : float
        The strength of the LASSO penalty that cross-validation chose.
    candidate_modes : int
        The number of modes that were offered to the fit.
    tau, g : ndarray
        The relaxation times in s, and the strengths in Pa, of the active modes.

    Examples
    --------
    >>> from napari_smel import read, smel_test
    >>> (sweep,) = read("examples/maos.csv")
    >>> smel_test(sweep.omega, sweep.g33).g33([1.0, 2.0]).shape
    (2,)
    """

    r2: float
    passed: bool
    alpha: float
    candidate_modes: int
    tau: Floats = field(repr=False)
    g: Floats = field(repr=False)

    def g33(self, omega: ArrayLike) -> Complexes:
        """The fitted G33* at any frequencies."""
        return k33(outer(omega, self.tau)) @ self.g

    def g31(self, omega: ArrayLike) -> Complexes:
        """The G31* that the modes predict if the material is time-strain separable."""
        return k31(outer(omega, self.tau)) @ self.g


def smel_test(
    omega: ArrayLike,
    g33: ArrayLike,
    *,
    modes_per_decade: int = Settings.modes_per_decade,
    threshold: float = Settings.threshold,
    folds: str = Settings.folds,
) -> SmelResult:
    """Run the published SMEL test: fit G33* with a sum of Maxwell elements, using LASSO.

    Parameters
    ----------
    omega : array_like
        The angular frequencies in rad/s.
    g33 : array_like of complex
        G33* in Pa, as ``storage + 1j * loss``.
    modes_per_decade : int
        The density of the candidate modes.
    threshold : float
        The R² at which the test is passed.
    folds : {"blocks", "interleaved"}
        "blocks" cross-validates as the paper does. "interleaved" puts frequency i in fold i mod 3,
        which often describes the data better but catches fewer faults.

    Returns
    -------
    SmelResult

    References
    ----------
    S. Shanbhag and Y. M. Joshi, Kramers-Kronig Relations for Nonlinear Rheology: 2. Validation of
    Medium Amplitude Oscillatory Shear (MAOS) Measurements, arXiv:2203.09983.

    Examples
    --------
    >>> from napari_smel import read, smel_test
    >>> (sweep,) = read("examples/maos.csv")
    >>> smel_test(sweep.omega, sweep.g33).passed
    True
    """
    Settings(modes_per_decade=modes_per_decade, threshold=threshold, folds=folds)
    w, data, _ = testable(omega, g33, "G33")
    count = _mode_count(w, modes_per_decade)
    if not within_limits(w, modes_per_decade):
        raise SmelError(
            f"{count:,} modes on {w.size:,} points is over the limit of {MAX_MODES:,} modes and "
            f"{MAX_MATRIX:,} points × modes. Use fewer modes per decade."
        )
    tau = np.geomspace(0.1 / w[-1], 10 / w[0], count)
    kernel = k33(np.outer(w, tau))
    weights = _weights(w, data)
    features = np.vstack([kernel.real, kernel.imag]) * weights[:, None]
    target = np.concatenate([data.real, data.imag]) * weights

    # scikit-learn takes over a second to import, so only a running test pays for it.
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.linear_model import LassoCV
    from sklearn.model_selection import PredefinedSplit

    cv = 3 if folds == "blocks" else PredefinedSplit(np.tile(np.arange(w.size) % 3, 2))
    with _WARNING_FILTERS, warnings.catch_warnings():
        # The solver stops before it converges, and the paper's numbers depend on that.
        warnings.simplefilter("ignore", ConvergenceWarning)
        # With the Gram matrix precomputed it takes the same steps, in less time.
        model = LassoCV(cv=cv, fit_intercept=False, precompute=True).fit(features, target)
    r2 = float(model.score(features, target))
    active = model.coef_ != 0
    return SmelResult(r2, bool(r2 >= threshold), float(model.alpha_), count, tau[active], model.coef_[active])


def within_limits(omega: Floats, modes_per_decade: int) -> bool:
    """Whether the fit is small enough for `smel_test` to take on."""
    count = _mode_count(omega, modes_per_decade)
    return count <= MAX_MODES and count * omega.size <= MAX_MATRIX


def _mode_count(omega: Floats, modes_per_decade: int) -> int:
    # The small addend keeps frequencies rounded in a file from turning 2 decades into 1.
    return int(modes_per_decade) * int(decades(omega) + 2 + 5e-3)


def _weights(omega: Floats, data: Complexes) -> Floats:
    """The paper's 1/√|D|, kept finite where a part, or the whole modulus, is zero."""
    measured = data != 0
    magnitude = np.tile(np.interp(omega, omega[measured], np.abs(data[measured])), 2)
    parts = np.abs(np.concatenate([data.real, data.imag]))
    return 1 / np.sqrt(np.where(parts > _ZERO * magnitude, parts, _ZERO_WEIGHT * magnitude))
