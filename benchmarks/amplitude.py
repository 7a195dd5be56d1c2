"""How often too large an amplitude is caught, and how good the planned amplitudes are.

Run it with `python benchmarks/amplitude.py [SEED]`. The fluids are solved at finite amplitude, and measured
with 0.3% noise in G1*, 1.5% in G3*, and 1% in a linear sweep from a loading that differs by about 5%.
"""

import sys
from collections import defaultdict

import numpy as np
from numpy.random import Generator

from napari_smel import Sweep, plan
from napari_smel.core.analyses.plan import plan_from
from napari_smel.core.data.arrays import Complexes, Floats
from napari_smel.core.extraction.moduli import Extraction
from napari_smel.core.extraction.waveform import Run
from napari_smel.core.report.validate import judge
from napari_smel.core.settings import Settings

from balance import Fluid, random_fluid

FLUIDS = 24
OMEGA = np.geomspace(0.1, 20, 16)
PROTOCOLS = ("constant strain", "constant stress", "stepped")
WORST_BIAS = {"sound": (0.01, 0.028), "biased": (0.25, 0.9)}  # aimed at by the law for small amplitudes


def noisy(rng: Generator, values: Complexes, level: float) -> Complexes:
    return values * (1 + level * (rng.normal(size=values.size) + 1j * rng.normal(size=values.size)))


def true_bias(fluid: Fluid, omega: Floats, strain: Floats, g33: Complexes) -> Floats:
    return np.abs(fluid.harmonics(omega, strain)[1] / strain**2 / g33 - 1)


def shape_of(protocol: str, fluid: Fluid) -> Floats:
    """The amplitudes of a protocol, up to a factor. The steps hold the stress roughly, in three stages."""
    compliance = 1 / np.abs(fluid.linear(OMEGA))
    if protocol == "stepped":
        return np.concatenate([np.full(one.size, np.median(one)) for one in np.array_split(compliance, 3)])
    return compliance if protocol == "constant stress" else np.ones(OMEGA.size)


def amplitude_sweep(rng: Generator, fluid: Fluid, growth: Floats) -> Extraction:
    """Ten amplitudes at one frequency, up to a bias of about 50%."""
    index = rng.integers(4, 12)
    strain = np.sqrt(0.6 / growth[index]) * np.geomspace(0.08, 1, 10)
    first, third = fluid.harmonics(np.full(10, OMEGA[index]), strain)
    rows = zip(strain, noisy(rng, first, 0.003), noisy(rng, third, 0.015), strict=True)
    return Extraction.of([Run(OMEGA[index], *row) for row in rows])


def main(seed: int) -> None:
    rng = np.random.default_rng(seed)
    verdicts, plans, logs = defaultdict(list), defaultdict(list), defaultdict(list)
    for _ in range(FLUIDS):
        fluid = random_fluid(rng)
        g33, probe = fluid.g33(OMEGA), 0.03 * np.hypot(1, 1 / (OMEGA * fluid.tau.max()))
        growth = true_bias(fluid, OMEGA, probe, g33) / probe**2
        wide = np.geomspace(0.05, 60, 25)
        linear = Sweep(wide, linear=noisy(rng, fluid.linear(wide), 0.01) * np.exp(0.05 * rng.normal()))
        for protocol in PROTOCOLS:
            shape = shape_of(protocol, fluid)
            for aim in WORST_BIAS.values():
                strain = shape * np.sqrt(rng.uniform(*aim) / np.max(growth * shape**2))
                first, third = fluid.harmonics(OMEGA, strain)
                bias = np.abs(third / strain**2 / g33 - 1)
                sweep = Sweep(
                    OMEGA,
                    g33=noisy(rng, third / strain**2, 0.015),
                    linear=noisy(rng, first, 0.003),
                    strain=strain,
                )
                kind = "under 3%" if bias.max() < 0.03 else "over 20%" if np.sum(bias > 0.2) > 1 else ""
                for route, paired in (("own columns", None), ("with a linear sweep", linear)):
                    report = judge(sweep, Settings(), paired)
                    found = (report.verdict == "inconsistent", report.evidence.diagnosis == "amplitude")
                    verdicts[kind, route, protocol].append(found)
                    verdicts[kind, route, "all"].append(found)
                    near = (report.g33_bias > 0.05) & (report.g33_bias < 0.2)
                    logs[route] += np.log(bias[near] / report.g33_bias[near]).tolist()
                    if kind == "over 20%":
                        planned = plan(sweep, linear=paired).strain
                        plans[f"a frequency sweep, {route}"] += true_bias(fluid, OMEGA, planned, g33).tolist()
        carried = plan_from(amplitude_sweep(rng, fluid, growth), linear)
        planned = np.interp(np.log(OMEGA), np.log(carried.omega), carried.strain)
        plans["one amplitude sweep, with a linear sweep"] += true_bias(fluid, OMEGA, planned, g33).tolist()

    for (kind, route, protocol), found in sorted(verdicts.items()):
        if kind:
            flagged, named = np.sum(found, axis=0)
            print(f"{kind} off, {route}, {protocol}: {flagged} of {len(found)} flagged, {named} as amplitude")
    for route, values in logs.items():
        print(f"ln(true/estimated) near the limit, {route}: {np.mean(values):.2f} ± {np.std(values):.2f}")
    for pilot, values in plans.items():
        within = np.mean(np.array(values) < 0.1)
        print(f"Planned from {pilot}: {within:.0%} within 10%, median bias {np.median(values):.1%}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 0)
