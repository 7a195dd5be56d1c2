"""The accuracy, error rates and speed of master curves, on synthetic series and on measured ones.

They are compared with the package `mastercurves` if it is installed (`pip install mastercurves`). It is no
dependency of napari-smel, and everything else runs without it.
"""

import argparse
import time
import warnings
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from napari_smel import Sweep, master_curve, read
from napari_smel.core.data.arrays import Floats
from napari_smel.io.read_paths import find_files

from series import SPOILINGS, Series, series, spoiled

# The peer shifts one curve at a time. tan δ is free of bT.
PEER_CURVES: dict[str, Callable] = {"tan δ": lambda g: g.imag / g.real, "G′": np.real, "G″": np.imag}


def timed(function: Callable, *arguments, **options):
    start = time.process_time()
    return function(*arguments, **options), time.process_time() - start


def peer_shifts(sweeps: list[Sweep], curve: str) -> Floats:
    """Return log₁₀ aT from `mastercurves`, for sweeps that are sorted by temperature."""
    from mastercurves import MasterCurve
    from mastercurves.transforms import Multiply

    values = [PEER_CURVES[curve](sweep.linear) for sweep in sweeps]
    x = [np.log(sweep.omega[y > 0]) for sweep, y in zip(sweeps, values, strict=True)]
    peer = MasterCurve()
    with warnings.catch_warnings(action="ignore"):
        peer.add_data(x, [np.log(y[y > 0]) for y in values], [sweep.temperature for sweep in sweeps])
        peer.add_htransform(Multiply())
        peer.superpose()
    return np.log10(peer.hparams[0])


def sound(drawn: list[Series]) -> None:
    verdicts, misses, covered = [], [], []
    for one in drawn:
        master = master_curve(one.sweeps, reference=one.reference)
        miss, fitted = master.log_a - one.log_a, master.log_a_error > 1e-6
        verdicts.append(master.verdict)
        misses.append(np.std(miss))
        covered += list((np.abs(miss) < 2 * master.log_a_error)[fitted])
    print(f"{len(drawn)} sound series: {verdicts.count('inconsistent')} rejected,", end=" ")
    print(f"{verdicts.count('inconclusive')} inconclusive")
    print(f"  RMS miss of log aT: median {np.median(misses):.4f}, worst {max(misses):.3f} decades")
    print(f"  Two standard errors cover {np.mean(covered):.1%} of {len(covered)} shifts")


def faulty(drawn: list[Series], rng: np.random.Generator) -> None:
    """Put each fault into each series, at a random isotherm."""
    counts = defaultdict(list)
    for number, one in enumerate(drawn):
        k, fault = int(rng.integers(len(one.sweeps))), SPOILINGS[number % len(SPOILINGS)]
        log_a, sweeps = one.log_a.copy(), list(one.sweeps)
        log_a[k] += rng.choice([-1, 1]) * np.log10(1.3)
        sweeps[k] = spoiled(rng, sweeps[k], fault)
        slope = np.polyfit(np.log(one.sweeps[k].omega), np.log(np.abs(one.sweeps[k].linear)), 1)[0]
        where = f"slope {'over' if slope > 0.3 else 'under'} 0.3"
        for name, master in (
            (f"one given aT 30% off, {where}", master_curve(one.sweeps, log_a=log_a)),
            (f"one isotherm spoiled: {fault}", master_curve(sweeps)),
        ):
            counts[name].append((master.verdict == "inconsistent", master.suspects == (sweeps[k].name,)))
        master = master_curve(series(rng, second_process=True).sweeps)
        counts["a second process"].append((master.verdict == "inconsistent", False))
    print(f"{'Fault':<38}{'series':>8}{'caught':>8}{'named':>8}")
    for name, rows in sorted(counts.items()):
        caught, named = np.sum(rows, axis=0)
        print(f"{name:<38}{len(rows):>8}{caught:>8}{'' if 'second' in name else named:>8}")


def beside_the_peer(drawn: list[Series]) -> None:
    rows = defaultdict(list)
    for one in drawn:
        # Copies, because the test of each isotherm is remembered, and has to be timed too.
        master, seconds = timed(master_curve, [replace(sweep) for sweep in one.sweeps])
        rows["napari-smel"].append((np.std(master.log_a - one.log_a), seconds))
        for curve in PEER_CURVES:
            log_a, seconds = timed(peer_shifts, one.sweeps, curve)
            rows[f"mastercurves on {curve}"].append((np.std(log_a - one.log_a), seconds))
    each = np.array(list(rows.values()))[1:]
    rows["mastercurves, its best for each series"] = each[each[..., 0].argmin(axis=0), range(len(drawn))]
    print(f"{f'{len(drawn)} sound series':<40}{'median miss':>12}{'worst miss':>12}{'median time':>13}")
    for name, values in rows.items():
        miss, seconds = np.transpose(values)
        print(f"{name:<40}{np.median(miss):>12.4f}{miss.max():>12.3f}{np.median(seconds):>11.2f} s")


def growth(seed: int) -> None:
    for count in (10, 30, 100):
        sweeps = series(np.random.default_rng(seed), count, noise=0.01).sweeps
        master, seconds = timed(master_curve, sweeps)
        print(f"{count:>4} isotherms: {seconds:.2f} s, {master.verdict}")


def measured(path: Path, wlf: list[float] | None, *, with_peer: bool) -> None:
    """`wlf` holds C1, C2 and the reference temperature of published shifts, if there are any."""
    sweeps = [sweep for file in find_files([path]).files for sweep in read(file)]
    master, seconds = timed(master_curve, sweeps)
    print(f"{path.name}: {master.verdict}, {master.known.sum()} of {len(sweeps)} known, {seconds:.2f} s")
    print(f"  {master.reason}")
    if not wlf:
        return
    order, rise = np.argsort(master.temperature), master.temperature - wlf[2]
    published = -wlf[0] * rise / (wlf[1] + rise)
    print(f"  RMS miss of the published shifts: {np.std(master.log_a - published):.3f} decades")
    for curve in PEER_CURVES if with_peer else ():
        log_a, seconds = timed(peer_shifts, [sweeps[k] for k in order], curve)
        print(f"  mastercurves on {curve}: {np.std(log_a - published[order]):.3f} decades, {seconds:.2f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=4)
    parser.add_argument("--sound", type=int, default=200, help="the number of sound series")
    parser.add_argument("--faulty", type=int, default=90, help="how many of them get each fault")
    parser.add_argument("--peer", type=int, default=10, help="how many of them the peer shifts too")
    parser.add_argument("--measured", type=Path, nargs="+", help="a file or a folder for each series")
    parser.add_argument(
        "--wlf", type=float, nargs=3, metavar=("C1", "C2", "T"), help="published shifts of the first of them"
    )
    options = parser.parse_args()
    if not (with_peer := bool(options.peer and find_spec("mastercurves"))):
        print("The peer is left out. To compare with it: pip install mastercurves")
    if options.measured:
        for number, path in enumerate(options.measured):
            measured(path, None if number else options.wlf, with_peer=with_peer)
        return
    drawn = [series(np.random.default_rng([options.seed, k])) for k in range(options.sound)]
    print("All series are synthetic. A miss is the RMS about the mean, in decades. Times are of one core.")
    sound(drawn)
    faulty(drawn[: options.faulty], np.random.default_rng([options.seed, options.sound]))
    if with_peer:
        beside_the_peer(drawn[: options.peer])
    growth(options.seed)


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
