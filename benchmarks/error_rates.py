"""Error rates of the evidence test and of the published R² rule, on synthetic or measured sweeps.

The constants of the evidence test were chosen on seed 1. The default seed is another.
"""

import argparse
from collections import defaultdict
from collections.abc import Callable, Iterable

import numpy as np
from joblib import Parallel, delayed

from napari_smel import EvidenceResult, Sweep, evidence_test, read, smel_test, validate

from artefacts import artefacts_of
from corpus import FAULTS, Case, artefact_cases, cases, plain_cases, with_artefact, with_fault
from handling import HANDLINGS
from instrument import Measured, beyond_linear, gels

PARTS = ("sound", "clerical", "artefacts", "detectable", "handling", "simulated")
RELABELLINGS = ("sign", "swap", "viscosity", "gain", "phase")
CLERICAL_CAUSES = (*RELABELLINGS, "step")
BAD, GOOD, ENOUGH_KEPT = 0.25, 0.05, 0.8  # how far off a bad and a good point are; the good ones to keep


def verdicts(kind: str, case: Case, with_smel: bool = False) -> dict:
    result = evidence_test(case.omega, case.modulus, kind=kind)
    caught, cause = result.verdict == "inconsistent", FAULTS[case.fault][0] if case.fault else None
    return {
        "inconsistent": caught,
        "consistent": result.verdict == "consistent",
        "right cause": result.diagnosis == cause if caught and cause in RELABELLINGS else None,
        "no range": result.trusted is None if caught and cause else None,
        "SMEL rejects": not smel_test(case.omega, case.modulus).passed if with_smel else None,
    }


def artefact(kind: str, case: Case) -> dict:
    result = evidence_test(case.omega, case.modulus, kind=kind)
    return {
        "inconsistent": result.verdict == "inconsistent",
        "consistent": result.verdict == "consistent",
        "range right": is_range_right(result, case),
        "inertia named": result.diagnosis == "inertia" if "inertia" in case.fault else None,
        "drift named": result.diagnosis == "drift" if "sample" in case.fault else None,
        "clerical cause": result.diagnosis in CLERICAL_CAUSES,
    }


def is_range_right(result: EvidenceResult, case: Case) -> bool:
    off = np.abs(case.modulus / case.sound - 1)
    kept = ~result.untrusted(case.omega) if result.trusted else np.zeros(off.size, dtype=bool)
    return not (off[kept] > BAD).any() and kept[off < GOOD].sum() >= ENOUGH_KEPT * (off < GOOD).sum()


def strength(kind: str, case: Case, seed: int) -> dict:
    """Whether factors of 2 and 0.4 times `detectable`, in the logarithm, are caught."""
    rng, g = np.random.default_rng(seed), case.modulus
    least = evidence_test(case.omega, g, kind=kind).detectable
    row = {"stated": least is not None, "2× caught": None, "0.4× caught": None}
    for times in (2, 0.4) if least else ():
        factor = (1 + least) ** (times * rng.choice([-1, 1]))
        faulty = g.real * factor + 1j * g.imag if rng.random() < 0.5 else g.real + 1j * g.imag * factor
        row[f"{times}× caught"] = evidence_test(case.omega, faulty, kind=kind).verdict == "inconsistent"
    return row


def handled(kind: str, case: Case) -> dict:
    verdict = evidence_test(case.omega, case.modulus, kind=kind).verdict
    return {"inconsistent": verdict == "inconsistent", "consistent": verdict == "consistent"}


def simulated(measured: Measured, with_columns: bool) -> dict:
    """A point is good if it and all below it have G′ within 8% and G″ within 15% of the truth."""
    omega, g, truth = measured.sweep.omega, measured.sweep.linear, measured.truth
    result = validate(measured.sweep if with_columns else Sweep(omega, linear=g)).linear
    kept = ~result.untrusted(omega) & bool(result.trusted)
    good = np.logical_and.accumulate(
        (abs(g.real / truth.real - 1) < 0.08) & (abs(g.imag / truth.imag - 1) < 0.15)
    )
    is_gel = measured.fault == "inertia"
    return {
        "inconsistent": result.verdict == "inconsistent",
        "cause first": result.diagnosis == measured.fault,
        "cause named": result.diagnosis == measured.fault or "linear range" in result.reason,
        "has a range": bool(result.trusted) if is_gel else None,
        "keeps collapse": (kept & (g.imag < 0.7 * np.maximum.accumulate(g.imag))).any() if is_gel else None,
        "loses over 3": np.sum(good & ~kept) > 3 if is_gel else None,
    }


def table(title: str, work: Iterable[Case], judge: Callable[[int, Case], dict], *by: str) -> None:
    work = list(work)
    rows = Parallel(-1)(delayed(judge)(index, case) for index, case in enumerate(work))
    columns = [column for column in rows[0] if any(row[column] is not None for row in rows)]
    for attribute in by:
        groups = defaultdict(list)
        for case, row in zip(work, rows, strict=True):
            groups[getattr(case, attribute)].append(row)
        print(f"\n{title:<34}{'sweeps':>7}" + "".join(f"{column:>16}" for column in columns))
        named = sorted(groups.items()) if None not in groups else []
        for name, group in [*named, ("all", rows)]:
            values = ([row[column] for row in group if row[column] is not None] for column in columns)
            rates = "".join(f"{np.mean(value):>16.2%}" if value else f"{'':>16}" for value in values)
            print(f"  {name:<32}{len(group):>7}{rates}")


def synthetic(kind: str, part: str, options: argparse.Namespace) -> None:
    title, seed, count = f"{kind}, {part}", options.seed, options.sweeps
    if part in ("sound", "clerical"):
        smel, faulty = kind == "g33" and not options.no_smel, part == "clerical"
        by = ("material", "fault") if faulty else ("material",)
        table(title, cases(kind, seed, count, faulty=faulty), lambda _, c: verdicts(kind, c, smel), *by)
    elif part == "artefacts":
        table(title, artefact_cases(kind, seed, count), lambda _, c: artefact(kind, c), "fault")
    elif part == "detectable":
        table(title, plain_cases(kind, seed, count // 4), lambda i, c: strength(kind, c, i), "fault")
    elif part == "simulated":
        work = [*gels(seed, count // 10), *beyond_linear(seed, count // 20)] if kind == "linear" else []
        for words, known in (("with strain", True), ("moduli alone", False)) if work else ():
            table(f"simulated, {words}", work, lambda _, one: simulated(one, known), "fault")
    else:
        work = [
            Case(case.material, name, *handling(np.random.default_rng([seed, i]), case.omega, case.modulus))
            for name, handling in HANDLINGS.items()
            for i, case in enumerate(plain_cases(kind, seed, count // 8))
        ]
        table(title, work, lambda _, c: handled(kind, c), "fault")


def measured(options: argparse.Namespace) -> None:
    sweeps = [sweep for path in options.measured for sweep in read(path) if sweep.name not in options.skip]
    sound = [Case(s.name, None, s.omega[s.usable("linear")], s.linear[s.usable("linear")]) for s in sweeps]
    rng = np.random.default_rng(options.seed)
    table("measured, sound", sound, lambda _, c: verdicts("linear", c), "fault")
    work = [with_fault(rng, case, name) for case in sound for name in FAULTS]
    table("measured, clerical", work, lambda _, c: verdicts("linear", c), "fault")
    work = [with_artefact(rng, case, name) for case in sound for name in artefacts_of("linear")]
    table("measured, artefacts", work, lambda _, c: artefact("linear", c), "fault")
    table("measured, detectable", sound, lambda i, c: strength("linear", c, i), "fault")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=2026)
    parser.add_argument(
        "--sweeps", type=int, default=2000, help="sound ones, and as many of each kind of fault"
    )
    parser.add_argument("--no-smel", action="store_true", help="leave out the published test, which is slow")
    parser.add_argument("--kind", nargs="+", choices=("g33", "linear"), default=("g33", "linear"))
    parser.add_argument("--part", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--measured", nargs="+", metavar="FILE", help="add the faults to these sweeps of G*")
    parser.add_argument(
        "--skip", nargs="+", metavar="NAME", default=(), help="measured sweeps that are unsound"
    )
    options = parser.parse_args()
    if options.measured:
        measured(options)
        return
    for kind in options.kind:
        for part in options.part:
            synthetic(kind, part, options)


if __name__ == "__main__":
    main()
