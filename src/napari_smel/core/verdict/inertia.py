"""The instrument's inertia, measured from the columns beside the moduli.

The motor drives both the sample and its own mass, so the torque sees G* − Iω². That can name the cause
of a ruined top. It makes no verdict, because a well-corrected instrument copes with much inertia.
"""

import numpy as np

from napari_smel.core.data.arrays import Floats
from napari_smel.core.verdict.points import Points

CLEAR_ANGLE = 5.0  # the degrees between the raw and the corrected phase from which a point shows inertia
AGREEMENT = 0.15  # the typical log misfit up to which stress over strain counts as |G* − Iω²|


def inertia_of(points: Points) -> float | None:
    """Return I in Pa·s², from the raw phase or from stress over strain, or None if neither shows it."""
    g, squares = points.modulus, points.omega**2
    if (raw := points.condition("raw_phase")) is not None:
        clear = (raw - np.degrees(np.angle(g)) > CLEAR_ANGLE) & (raw > 0) & (raw < 180) & (g.imag > 0)
        if clear.any():
            return float(np.median((g.real - g.imag / np.tan(np.radians(raw)))[clear] / squares[clear]))
    stress, strain = points.condition("stress"), points.condition("strain")
    if stress is None or strain is None or (stress <= 0).any() or (strain <= 0).any():
        return None
    return _from_applied_stress(points, stress / strain)


def _from_applied_stress(points: Points, ratio: Floats) -> float | None:
    """Each point allows two values of I. The one that suits all points best is taken, if it beats I = 0.

    Some instruments give the stress in the sample instead. Then the ratio is |G*|, and I = 0 fits.
    """
    g, squares = points.modulus, points.omega**2
    root = np.sqrt(np.maximum(ratio**2 - g.imag**2, 0))
    trials = np.concatenate([[0], (g.real + root) / squares, (g.real - root) / squares]).clip(min=0)
    misfit = np.abs(np.log(np.abs(g - np.outer(trials, squares)) / ratio + 1e-9))
    best = int(np.minimum(misfit, 1).mean(axis=1).argmin())
    shows = misfit[0] > 2 * AGREEMENT
    return (
        float(trials[best])
        if shows.any()
        and np.median(misfit[best][shows]) < 2 * AGREEMENT
        and np.median(misfit[best]) < AGREEMENT
        else None
    )
