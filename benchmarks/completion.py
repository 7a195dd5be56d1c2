"""How near the part that `complete` computes is to the truth, on synthetic or measured sweeps."""

import argparse
from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from napari_smel import complete, read

from corpus import add_noise, exact

ENDS = 0.15  # the share of the points at either end
HEADINGS = ("error", "at ends", "covered", "band", "too wide", "at ends")


def compare(omega: np.ndarray, data: np.ndarray, truth: np.ndarray, kind: str, given: str) -> np.ndarray:
    """Complete the `given` part of the data, and compare the other part with the truth.

    Each column is a point. The rows are its error, whether two standard errors cover that, their size,
    whether they are too wide, and whether the point is at an end. Sizes are shares of the true modulus.
    """
    known, other = (np.real, np.imag) if given == "storage" else (np.imag, np.real)
    result = complete(omega, kind=kind, **{given: known(data)})
    miss, band = np.abs(other(result.modulus - truth)), 2 * other(result.error)
    place = np.argsort(np.argsort(omega)) / (omega.size - 1)
    at_an_end = np.abs(place - 0.5) > 0.5 - ENDS
    return np.array([miss / np.abs(truth), miss <= band, band / np.abs(truth), result.too_wide, at_an_end])


def trial(rng: np.random.Generator, kind: str, given: str) -> tuple[str, np.ndarray]:
    """Draw a synthetic sweep with 1% noise, and return its material and its comparison."""
    material, omega, truth = exact(rng, kind)
    return material, compare(omega, add_noise(rng, truth, 0.01), truth, kind, given)


def line(name: str, points: np.ndarray) -> str:
    error, covered, band, wide, end = points
    return (
        f"{name:<32}{np.median(error):>10.1%}{np.median(error[end == 1]):>10.1%}{covered.mean():>10.1%}"
        f"{np.median(band):>10.1%}{wide.mean():>10.0%}{wide[end == 1].mean():>10.0%}"
    )


def report(title: str, trials: Iterable[tuple[str, np.ndarray]], *, by_material: bool) -> None:
    groups = defaultdict(list)
    for material, points in trials:
        groups[material].append(points)
    print(line(title, np.hstack([points for group in groups.values() for points in group])))
    for material in sorted(groups) if by_material else ():
        print(line(f"  {material}", np.hstack(groups[material])))


def synthetic(options: argparse.Namespace) -> None:
    for kind in ("g33", "linear"):
        for given in ("storage", "loss"):
            rng = np.random.default_rng(options.seed)
            trials = (trial(rng, kind, given) for _ in range(options.sweeps))
            report(f"{kind}, from the {given} part", trials, by_material=options.by_material)


def measured(options: argparse.Namespace) -> None:
    sweeps = [sweep for path in options.measured for sweep in read(path) if sweep.name not in options.skip]
    for given in ("storage", "loss"):
        trials = []
        for sweep in sweeps:
            use = sweep.usable("linear")
            omega, modulus = sweep.omega[use], sweep.linear[use]
            trials.append((sweep.name, compare(omega, modulus, modulus, "linear", given)))
        report(f"measured, from the {given} part", trials, by_material=options.by_material)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=2026)
    parser.add_argument("--sweeps", type=int, default=300)
    parser.add_argument("--by-material", action="store_true", help="add a row for each material or sweep")
    parser.add_argument("--measured", nargs="+", metavar="FILE", help="use these sweeps of G* instead")
    parser.add_argument(
        "--skip", nargs="+", metavar="NAME", default=(), help="measured sweeps that are unsound"
    )
    options = parser.parse_args()
    print(" " * 32 + "".join(f"{heading:>10}" for heading in HEADINGS))
    if options.measured:
        measured(options)
    else:
        synthetic(options)


if __name__ == "__main__":
    main()
