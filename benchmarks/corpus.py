"""Seeded synthetic sweeps, sound and faulty, for measuring error rates.

A material is a function of a random generator and z = ωτ. Its G33 comes from a third-order
expansion of the constitutive equation, so it is causal by construction.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from napari_smel.core.data.arrays import Complexes, Floats
from napari_smel.core.models import materials
from napari_smel.core.models.kernels import k33, maxwell

from artefacts import ARTEFACTS, artefacts_of

Material = Callable[[Generator, Floats], Complexes]


def giesekus(rng: Generator, z: Floats) -> Complexes:
    return materials.giesekus(z, alpha=rng.uniform(0.02, 0.5)).moduli["g33"]


def ptt(rng: Generator, z: Floats) -> Complexes:
    s = 1j * z
    return s**3 / ((1 + s) ** 2 * (1 + 2 * s) * (1 + 3 * s))


def corotational(rng: Generator, z: Floats) -> Complexes:
    return k33(z)


def single_mode(rng: Generator, z: Floats) -> Complexes:
    return maxwell(z)


def multimode(mode: Material) -> Material:
    def material(rng: Generator, z: Floats) -> Complexes:
        taus = 10 ** rng.uniform(-2, 2, rng.integers(2, 7))
        slope = rng.uniform(0, 0.8)
        return np.sum([tau**-slope * rng.lognormal(0, 0.5) * mode(rng, z * tau) for tau in taus], axis=0)

    return material


def power_law(rng: Generator, z: Floats) -> Complexes:
    return (1j * z) ** rng.uniform(0.1, 0.85)


def fractional_maxwell(rng: Generator, z: Floats) -> Complexes:
    high, low = rng.uniform(0.6, 1), rng.uniform(0, 0.4)
    return (1j * z) ** high / (1 + (1j * z) ** (high - low))


def reptation(rng: Generator, z: Floats) -> Complexes:
    odd = np.arange(1, 40, 2)
    return maxwell(np.outer(z, odd**-2.0)) @ odd**-2.0


def rouse(rng: Generator, z: Floats) -> Complexes:
    return maxwell(np.outer(z, np.arange(1, 200) ** -2.0)).sum(axis=1)


def gel(rng: Generator, z: Floats) -> Complexes:
    return 1 + (1j * z) ** rng.uniform(0.3, 0.8)


def zener(rng: Generator, z: Floats) -> Complexes:
    return 10 ** rng.uniform(-1.5, -0.3) + maxwell(z)


def solution(rng: Generator, z: Floats) -> Complexes:
    return maxwell(z) + 1j * z * 10 ** rng.uniform(-2.5, -0.7)


def separable(linear: Material) -> Material:
    def material(rng: Generator, z: Floats) -> Complexes:
        seed = rng.integers(2**32)  # the same material at ω, 2ω and 3ω
        return materials.separable(z, lambda w: linear(np.random.default_rng(seed), w), -0.1).moduli["g33"]

    return material


def thixotropic(rng: Generator, z: Floats) -> Complexes:
    """A Maxwell fluid whose structure is broken by the squared rate, and recovers at its own pace."""
    s = 1j * z
    return s**3 / ((1 + s) * (1 + 2 * s * 10 ** rng.uniform(-1, 1)) * (1 + 3 * s))


def white_metzner(rng: Generator, z: Floats) -> Complexes:
    """A Maxwell fluid whose relaxation time depends on the shear rate."""
    s = 1j * z
    return s**3 / ((1 + s) * (1 + 3 * s))


def stiffening_network(rng: Generator, z: Floats) -> Complexes:
    """A Maxwell fluid whose modulus grows with the stretch of its strands."""
    s = 1j * z
    return s**3 / ((1 + s) ** 2 * (1 + 2 * s))


def cubic_spring(rng: Generator, z: Floats) -> Complexes:
    """A nonlinear spring beside a Giesekus mode."""
    return giesekus(rng, z) + rng.choice([-1, 1]) * 10 ** rng.uniform(-3.5, -2)


def opposed_modes(rng: Generator, z: Floats) -> Complexes:
    """One softening and one stiffening mode, which partly cancel."""
    return k33(z) - rng.uniform(0.2, 2) * k33(z * 10 ** rng.uniform(-1.2, 1.2))


def eyring(rng: Generator, z: Floats) -> Complexes:
    """A Maxwell fluid whose dashpot thins with the stress."""
    s = 1j * z
    return s**3 / ((1 + s) ** 3 * (1 + 3 * s))


MATERIALS: dict[str, dict[str, Material]] = {
    "g33": {
        "Giesekus": giesekus,
        "multi-mode Giesekus": multimode(giesekus),
        "PTT": ptt,
        "multi-mode PTT": multimode(ptt),
        "corotational": corotational,
        "separable spectrum": multimode(corotational),
        "power law": separable(power_law),
        "fractional Maxwell": separable(fractional_maxwell),
        "reptation": separable(reptation),
        "Rouse": separable(rouse),
        "thixotropic": thixotropic,
        "White-Metzner": white_metzner,
        "stiffening network": stiffening_network,
        "cubic spring": cubic_spring,
        "opposed modes": opposed_modes,
        "Eyring": eyring,
    },
    "linear": {
        "Maxwell": single_mode,
        "Maxwell spectrum": multimode(single_mode),
        "power law": power_law,
        "fractional Maxwell": fractional_maxwell,
        "reptation": reptation,
        "Rouse": rouse,
        "gel": gel,
        "Zener solid": zener,
        "solution": solution,
    },
}


def scale_part(rng: Generator, g: Complexes, factor: float) -> Complexes:
    return g.real * factor + 1j * g.imag if rng.random() < 0.5 else g.real + 1j * g.imag * factor


def position(omega: Floats) -> Floats:
    return np.log(omega / omega[0]) / np.log(omega[-1] / omega[0])


# name: (the diagnosis that is right, the fault)
FAULTS: dict[str, tuple[str, Callable[[Generator, Floats, Complexes], Complexes]]] = {
    "one part ×1.4": ("gain", lambda rng, w, g: scale_part(rng, g, 1.4 ** rng.choice([-1.0, 1]))),
    "one part ×2": ("gain", lambda rng, w, g: scale_part(rng, g, 2 ** rng.choice([-1.0, 1]))),
    "one part negated": ("sign", lambda rng, w, g: scale_part(rng, g, -1)),
    "parts swapped": ("swap", lambda rng, w, g: g.imag + 1j * g.real),
    "viscosity for loss": ("viscosity", lambda rng, w, g: g.real + 1j * g.imag / w),
    "20° phase error": ("phase", lambda rng, w, g: g * np.exp(1j * np.radians(rng.choice([-20, 20])))),
    "×1.5 step": ("step", lambda rng, w, g: g * np.where(w > np.median(w), 1.5 ** rng.choice([-1.0, 1]), 1)),
    "×2 drift": ("drift", lambda rng, w, g: g * 2 ** (rng.choice([-1, 1]) * position(w))),
}


@dataclass(frozen=True)
class Case:
    material: str
    fault: str | None
    omega: Floats
    modulus: Complexes
    sound: Complexes | None = None  # the same sweep without an artefact


def grid(rng: Generator) -> Floats:
    """10 to 50 values of ωτ over 1.5 to 4 decades; one grid in three is uneven."""
    count, width = rng.integers(10, 51), rng.uniform(1.5, 4)
    x = np.linspace(-0.5, 0.5, count)
    if rng.random() < 1 / 6:
        x[1:-1] += rng.uniform(-0.5, 0.5, count - 2) / (count - 1)
    elif rng.random() < 1 / 5:
        x[1:-1] = np.sort(rng.uniform(-0.5, 0.5, count - 2))
    return 10 ** (width * x + rng.uniform(-0.7, 0.7))


def add_noise(rng: Generator, g: Complexes, level: float) -> Complexes:
    """Noise on each part in proportion to that part, or to |G*|."""
    e = level * rng.normal(size=(2, g.size))
    if rng.random() < 0.5:
        return g.real * (1 + e[0]) + 1j * g.imag * (1 + e[1])
    return g + np.abs(g) * (e[0] + 1j * e[1])


def blemish(rng: Generator, omega: Floats) -> Complexes:
    """A smooth error of 1% to 2% RMS: real, as in any precise measurement, but harmless."""
    angle = 2 * np.pi * np.outer(np.log10(omega), rng.uniform(0, 0.8, 4)) + rng.uniform(0, 2 * np.pi, 4)
    error = np.sin(angle) @ (rng.normal(size=4) + 1j * rng.normal(size=4))
    return error * rng.uniform(0.01, 0.02) / np.sqrt(np.mean(np.abs(error) ** 2))


def exact(rng: Generator, kind: str) -> tuple[str, Floats, Complexes]:
    """The name of a material, frequencies, and its modulus there."""
    material, z = str(rng.choice(list(MATERIALS[kind]))), grid(rng)
    return (
        material,
        z * 10 ** rng.uniform(-1, 1),
        MATERIALS[kind][material](rng, z) * 10 ** rng.uniform(-2, 5),
    )


def plain_cases(kind: str, seed: int, count: int) -> Iterator[Case]:
    """Sound sweeps with up to 5% noise and nothing else."""
    rng = np.random.default_rng([seed, 2])
    for _ in range(count):
        material, omega, g = exact(rng, kind)
        yield Case(material, None, omega, add_noise(rng, g, rng.choice([0, 0.01, 0.02, 0.05])))


def with_artefact(rng: Generator, case: Case, name: str) -> Case:
    return Case(case.material, name, case.omega, ARTEFACTS[name](rng, case.omega, case.modulus), case.modulus)


def with_fault(rng: Generator, case: Case, name: str) -> Case:
    return Case(case.material, name, case.omega, FAULTS[name][1](rng, case.omega, case.modulus))


def artefact_cases(kind: str, seed: int, count: int) -> Iterator[Case]:
    rng = np.random.default_rng([seed, 3])
    for case in plain_cases(kind, seed, count):
        yield with_artefact(rng, case, str(rng.choice(artefacts_of(kind))))


def cases(kind: str, seed: int, count: int, *, faulty: bool) -> Iterator[Case]:
    """Sound sweeps have up to 10% noise, some also a floor, an outlier or a blemish; faulty ones 5%."""
    rng = np.random.default_rng([seed, faulty])
    for _ in range(count):
        material, omega, g = exact(rng, kind)
        fault = str(rng.choice(list(FAULTS))) if faulty else None
        g = add_noise(rng, g, rng.choice([0, 0.01, 0.02, 0.05] if faulty else [0, 0.01, 0.02, 0.05, 0.1]))
        if fault:
            g = FAULTS[fault][1](rng, omega, g)
        elif (extra := rng.random()) < 0.15:
            floor = np.abs(g).max() * 10 ** rng.uniform(-4, -2)
            g = g + floor * (rng.normal(size=g.size) + 1j * rng.normal(size=g.size))
        elif extra < 0.3:
            g[rng.integers(g.size)] *= rng.choice([-1, 0.1, 0.5, 1.5, 2, 3, 10, 1j])
        elif extra < 0.4:
            g = g * (1 + blemish(rng, omega))
        yield Case(material, fault, omega, g)
