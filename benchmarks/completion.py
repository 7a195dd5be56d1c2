"""How near the part that `complete` computes is to the truth, over the synthetic materials at 1% noise."""

import argparse
from collections import defaultdict

import numpy as np

from napari_smel import complete

from corpus import add_noise, exact

ENDS = 0.15  # the share of the points at either end


def trial(rng: np.random.Generator, kind: str, given: str) -> tuple[str, np.ndarray]:
    """The material, and by point: the relative error; whether it is covered, too wide, and at an end."""
    material, omega, truth = exact(rng, kind)
    known, other = (np.real, np.imag) if given == "storage" else (np.imag, np.real)
    result = complete(omega, kind=kind, **{given: known(add_noise(rng, truth, 0.01))})
    miss, place = np.abs(other(result.modulus - truth)), np.linspace(0, 1, omega.size)
    at_an_end = np.abs(place - 0.5) > 0.5 - ENDS
    return material, np.array(
        [miss / np.abs(truth), miss <= 2 * other(result.error), result.too_wide, at_an_end]
    )


def line(name: str, points: np.ndarray) -> str:
    error, covered, wide, end = points
    return (
        f"{name:<28}{np.median(error):>10.1%}{np.median(error[end == 1]):>10.1%}{covered.mean():>10.0%}"
        f"{wide.mean():>10.0%}{wide[end == 1].mean():>14.0%}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=2026)
    parser.add_argument("--sweeps", type=int, default=300)
    parser.add_argument("--by-material", action="store_true")
    options = parser.parse_args()
    print(f"{'':<28}{'error':>10}{'at ends':>10}{'covered':>10}{'too wide':>10}{'at the ends':>14}")
    for kind in ("g33", "linear"):
        for given in ("storage", "loss"):
            rng, groups = np.random.default_rng(options.seed), defaultdict(list)
            for _ in range(options.sweeps):
                material, points = trial(rng, kind, given)
                groups[material].append(points)
            print(line(f"{kind}, from the {given} part", np.hstack([p for g in groups.values() for p in g])))
            for material in sorted(groups) if options.by_material else ():
                print(line(f"  {material}", np.hstack(groups[material])))


if __name__ == "__main__":
    main()
