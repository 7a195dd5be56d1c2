"""Constitutive models whose G33* follows from the relaxation spectrum and one more parameter."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from napari_smel.core.data.arrays import Complexes, Floats
from napari_smel.core.models.kernels import giesekus33, k33, ptt33


@dataclass(frozen=True)
class Model:
    """One model. The G33* of a mode is a polynomial in the parameter p: p × terms[0] + p² × terms[1] + …"""

    name: str
    label: str
    symbol: str
    terms: Callable[[Floats], tuple[Complexes, ...]]  # of z = ωτ
    bounds: tuple[float, float]


MODELS = (
    Model("separable", "separable", "a", lambda z: (-k33(z) / 4,), (-np.inf, np.inf)),
    Model("giesekus", "Giesekus", "α", giesekus33, (0, 1)),
    Model("ptt", "Phan-Thien-Tanner", "ε", lambda z: (ptt33(z),), (0, np.inf)),
)
