"""Reducing a fitted spectrum to the modes that the data call for, each with a free relaxation time.

On a fine grid, noise can add modes but cannot make them negative. That widens the spectrum, which biases
any parameter that is fitted along with it. A few free modes have no such bias.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from napari_smel.core.data.arrays import Floats

Design = Callable[[Floats, float], Floats]  # from relaxation times and the parameter, a column for each mode
MODE_COST = 6.0  # the fall in χ² that a mode has to bring
NUDGE = 1e-5  # of ln τ and of the parameter, for derivatives
MOST_STEPS = 12
SETTLED = 0.05  # a fall in χ² too small for another step


class Modes(NamedTuple):
    """Modes by rising relaxation time, with the parameter and the χ² that go with them."""

    tau: Floats
    g: Floats
    value: float
    chi2: float

    @property
    def score(self) -> float:
        """χ², with the cost of the modes."""
        return self.chi2 + MODE_COST * self.tau.size


def fewest_modes(design: Design, y: Floats, tau: Floats, g: Floats, value: float) -> Modes:
    """Merge neighbouring modes, the pair that matters least first, for as long as the score improves."""
    best = Modes(tau, g, value, np.inf)
    best = best._replace(chi2=_chi2(design, y, best))
    while best.tau.size > 1:
        merged = _merged(design, best)
        # While merging costs next to nothing, the modes need no adjusting.
        trial = merged._replace(chi2=_chi2(design, y, merged))
        if trial.chi2 > best.chi2 + 1:
            best, trial = _adjusted(design, y, best), _adjusted(design, y, merged)
        if trial.score > best.score:
            break
        best = trial
    return _adjusted(design, y, best)


def _chi2(design: Design, y: Floats, modes: Modes) -> float:
    return float(np.sum((design(modes.tau, modes.value) @ modes.g - y) ** 2))


def _merged(design: Design, modes: Modes) -> Modes:
    """Replace by one mode the two neighbours for which that changes the fitted curves least."""
    shares = design(modes.tau, modes.value) * modes.g
    size, pairs = np.sum(shares**2, axis=0) ** 0.5, shares[:, :-1] + shares[:, 1:]
    x = np.log(modes.tau)
    between = np.exp((size[:-1] * x[:-1] + size[1:] * x[1:]) / (size[:-1] + size[1:]))
    columns = design(between, modes.value)
    g = np.abs(np.sum(columns * pairs, axis=0)) / np.sum(columns**2, axis=0)
    i = int(np.sum((columns * g - pairs) ** 2, axis=0).argmin())
    tau, strengths = np.delete(modes.tau, i + 1), np.delete(modes.g, i + 1)
    tau[i], strengths[i] = between[i], g[i]
    return Modes(tau, strengths, modes.value, np.inf)


def _adjusted(design: Design, y: Floats, modes: Modes) -> Modes:
    """Take Levenberg-Marquardt steps in the logarithms of τ, g and the parameter, which keep their signs."""
    modes, damping = modes._replace(chi2=_chi2(design, y, modes)), 1.0
    for _ in range(MOST_STEPS):
        tau, g, value, chi2 = modes
        shares = design(tau, value) * g
        by_tau = (design(tau * (1 + NUDGE), value) * g - shares) / NUDGE
        by_value = (design(tau, value * (1 + NUDGE)) @ g - shares.sum(axis=1)) / NUDGE
        slopes = np.column_stack([by_tau, shares, by_value])
        normal = slopes.T @ slopes + damping * np.eye(slopes.shape[1])
        factors = np.exp(np.linalg.solve(normal, slopes.T @ (y - shares.sum(axis=1))).clip(-2, 2))
        tau, g = tau * factors[: tau.size], g * factors[tau.size : -1]
        trial = Modes(np.sort(tau), g[np.argsort(tau)], float(value * factors[-1]), np.inf)
        trial = trial._replace(chi2=_chi2(design, y, trial))
        modes, damping = (trial, damping / 3) if trial.chi2 < chi2 else (modes, damping * 10)
        if abs(chi2 - trial.chi2) < SETTLED:
            break
    return modes
