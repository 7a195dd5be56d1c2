"""How often the right constitutive model is chosen, and how often two standard errors cover its parameter.

The synthetic fluids are solved by harmonic balance. Each part of G33* and G* gets noise, of 3% of that part
or of 3% of the whole modulus.
Run: python benchmarks/models.py [fluids for each row]
"""

import sys
from dataclasses import replace
from time import perf_counter

import numpy as np

from napari_smel import Sweep
from napari_smel.core.report.validate import judge
from napari_smel.core.settings import Settings

from balance import random_fluid

NOISE = 0.03
OMEGA, WIDER = np.logspace(-1, 1, 17), np.logspace(-1.5, 2, 29)


def on_each_part(rng, modulus):
    storage, loss = rng.normal(1, NOISE, (2, modulus.size))
    return modulus.real * storage + 1j * modulus.imag * loss


def on_the_modulus(rng, modulus):
    real, imaginary = rng.normal(0, NOISE, (2, modulus.size))
    return modulus * (1 + real + 1j * imaginary)


def broad_fluid(rng):
    """A fluid with 12 modes over 3 decades, which no fit can tell from a continuous spectrum."""
    tau = 10 ** rng.uniform(0, 1) * np.logspace(-3, 0, 12)
    return replace(random_fluid(rng), tau=tau, g=100 * tau ** -rng.uniform(0.1, 0.6))


def trial(rng, fluid, noisy, is_paired):
    """Return what happened to one fluid, in the order of the printed columns."""
    g33 = noisy(rng, fluid.g33(OMEGA))
    if is_paired:
        report = judge(
            Sweep(OMEGA, g33=g33), Settings(), Sweep(WIDER, linear=noisy(rng, fluid.linear(WIDER)))
        )
    else:
        report = judge(Sweep(OMEGA, g33=g33, linear=noisy(rng, fluid.linear(OMEGA))), Settings())
    start = perf_counter()
    models = report.models
    seconds = perf_counter() - start
    if not models:
        return False, False, False, False, np.nan, np.nan
    (right,) = (fit for fit in models if fit.name == fluid.model)
    is_covered = abs(right.value - fluid.value) <= 2 * right.error
    another_fits = any(fit.fits for fit in models if fit is not right)
    return models[0] is right, is_covered, right.fits, another_fits, abs(right.error / fluid.value), seconds


ROWS = (
    ("1 to 3", random_fluid, on_each_part, False),
    ("1 to 3", random_fluid, on_each_part, True),
    ("1 to 3", random_fluid, on_the_modulus, False),
    ("1 to 3", random_fluid, on_the_modulus, True),
    ("12", broad_fluid, on_each_part, True),
)


def main(count):
    print("| Modes | G* | Noise | Right model first | Covered | It fits | Another fits too | Error | Time |")
    print("|---" * 9 + "|")
    rng = np.random.default_rng(1)
    for modes, fluid, noisy, is_paired in ROWS:
        results = np.array([trial(rng, fluid(rng), noisy, is_paired) for _ in range(count)], dtype=float)
        error, seconds = np.nanmedian(results[:, 4:], axis=0)
        cells = [modes, "paired" if is_paired else "own", noisy.__name__.replace("_", " ")]
        cells += [f"{share:.0%}" for share in results[:, :4].mean(axis=0)]
        print("|", " | ".join([*cells, f"{error:.1%}", f"{1000 * seconds:.0f} ms"]), "|", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 100)
