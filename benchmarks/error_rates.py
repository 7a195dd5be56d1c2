"""Error rates of the evidence test and of the published R² rule, side by side, on synthetic sweeps.

The constants of the evidence test were chosen on seed 1. The default seed is another.
"""

import argparse
from collections import defaultdict

import numpy as np
from joblib import Parallel, delayed

from napari_smel import evidence_test, smel_test

from corpus import FAULTS, Case, cases

CAUSES = ("sign", "swap", "viscosity", "gain", "phase")


def judge(kind: str, case: Case, with_smel: bool) -> dict:
    result = evidence_test(case.omega, case.modulus, kind=kind)
    cause = FAULTS[case.fault][0] if case.fault else None
    return {
        "material": case.material,
        "fault": case.fault,
        "inconsistent": result.verdict == "inconsistent",
        "consistent": result.verdict == "consistent",
        "right cause": result.diagnosis == cause
        if result.verdict == "inconsistent" and cause in CAUSES
        else None,
        "SMEL rejects": not smel_test(case.omega, case.modulus).passed if with_smel else None,
    }


def show(title: str, rows: list[dict], by: str) -> None:
    groups = defaultdict(list)
    for row in rows:
        groups[row[by]].append(row)
    columns = ("inconsistent", "consistent", "right cause", "SMEL rejects")
    print(f"\n{title:<34}{'sweeps':>7}" + "".join(f"{column:>14}" for column in columns))
    for name, group in [*sorted(groups.items()), ("all", rows)]:
        values = ([row[column] for row in group if row[column] is not None] for column in columns)
        rates = "".join(f"{np.mean(value):>14.2%}" if value else f"{'':>14}" for value in values)
        print(f"  {name:<32}{len(group):>7}{rates}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=2026)
    parser.add_argument(
        "--sweeps", type=int, default=2000, help="sound ones, and as many faulty, of each kind"
    )
    parser.add_argument("--no-smel", action="store_true", help="leave out the published test, which is slow")
    options = parser.parse_args()
    for kind in ("g33", "linear"):
        for faulty in (False, True):
            work = cases(kind, options.seed, options.sweeps, faulty=faulty)
            rows = Parallel(-1)(delayed(judge)(kind, c, kind == "g33" and not options.no_smel) for c in work)
            for by in ("material", "fault")[: 1 + faulty]:
                show(f"{kind}, {'faulty' if faulty else 'sound'}, by {by}", rows, by)


if __name__ == "__main__":
    main()
