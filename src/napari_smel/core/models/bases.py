"""The causal functions that a sweep may be a sum of."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from napari_smel.core.data.arrays import Complexes, Floats, decades
from napari_smel.core.models.kernels import k33, maxwell

MODES_PER_DECADE = 4
POWERS = np.arange(-1, 5.25, 0.25)
DAMPING = 0.6  # of the resonances, as a fraction of critical damping


def relaxation_times(omega: Floats, reach: float, per_decade: int) -> Floats:
    """An even grid of τ that runs `reach` decades past the window of sorted frequencies."""
    count = int(per_decade * (decades(omega) + 2 * reach) + 1.37)  # no tie at round windows
    return np.geomspace(10**-reach / omega[-1], 10**reach / omega[0], count)


def _poles(z: Floats) -> Complexes:
    """Fluids that are not separable (Giesekus, PTT) have repeated poles, which K alone imitates badly."""
    pole = 1 / (1 + 1j * z)
    once = k33(z) * pole
    return np.hstack([once, once * pole])


def _resonances(z: Floats) -> Complexes:
    """Causal, yet no sum of relaxations: a structure that rings."""
    ring = 1 / (1 + 2j * DAMPING * z - z * z)
    return np.hstack([ring, 1j * z * ring, k33(z / 3) * ring, k33(z / 3) * 1j * z * ring])


def _powers(z: Floats) -> Complexes:
    """Power laws of iω: critical gels, plateaus and the terminal regime."""
    return z[:, :1] ** POWERS * 1j**POWERS


def _spring_and_dashpot(z: Floats) -> Complexes:
    return (1j * z[:, :1]) ** np.arange(2)


@dataclass(frozen=True)
class Basis:
    """Families of causal functions of z = ωτ, each with the prior size of its weights."""

    reach: float  # the decades by which τ runs past the measured window
    families: tuple[tuple[Callable[[Floats], Complexes], float], ...]


BASES = {
    "g33": Basis(1.0, ((k33, 1), (_poles, 0.5))),
    "linear": Basis(1.5, ((maxwell, 1), (_spring_and_dashpot, 1))),
    "separable": Basis(1.5, ((k33, 1),)),
    "plain g33": Basis(2.0, ((k33, 0.1), (_poles, 0.05), (_powers, 1))),
    "intricate g33": Basis(1.5, ((k33, 1), (_poles, 1), (_resonances, 0.5))),
    "plain linear": Basis(2.0, ((maxwell, 0.1), (_spring_and_dashpot, 1), (_powers, 0.5))),
}


class Functions(NamedTuple):
    """One of BASES at some frequencies, by column, with the prior size of each column."""

    tau: Floats
    columns: Complexes
    sizes: Floats

    @classmethod
    def of(cls, name: str, omega: Floats, tau: Floats | None = None) -> Self:
        """Evaluate a basis. Its relaxation times suit the frequencies, unless `tau` gives others."""
        tau = relaxation_times(omega, BASES[name].reach, MODES_PER_DECADE) if tau is None else tau
        blocks = [(family(np.outer(omega, tau)), size) for family, size in BASES[name].families]
        sizes = np.concatenate([np.full(block.shape[1], size) for block, size in blocks])
        return cls(tau, np.hstack([block for block, _ in blocks]), sizes)
