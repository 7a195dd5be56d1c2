"""The HTML report on synthetic linear sweeps: its size, time and memory. For Linux.

The arguments are the numbers of sweeps, by default 150 and 1500. Each runs in a process of its own.
"""

import resource
import sys
import tempfile
import time
from multiprocessing import get_context
from pathlib import Path

import numpy as np

from napari_smel import Study, Sweep


def synthetic_study(count):
    omega, rng, study = np.logspace(-1, 2, 31), np.random.default_rng(0), Study()
    for index in range(count):
        x = 1j * np.outer(omega, 10 ** rng.uniform(-2, 1, 4))
        modulus = 50 + (x / (1 + x)) @ rng.uniform(20, 200, 4)
        study.add(Sweep(omega, linear=modulus * rng.normal(1, 0.01, omega.size), name=f"gel {index}"))
    return study


def measure(count):
    study = synthetic_study(count)
    with tempfile.TemporaryDirectory() as scratch:
        path, start = Path(scratch, "report.html"), time.process_time()
        study.to_html(path)
        seconds, size = time.process_time() - start, path.stat().st_size / 1e6
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3
    print(f"{count} sweeps: {size:.1f} MB, {seconds:.0f} s of CPU with the tests, {memory:.0f} MB of memory")


if __name__ == "__main__":
    for count in map(int, sys.argv[1:] or (150, 1500)):
        process = get_context("spawn").Process(target=measure, args=(count,))
        process.start()
        process.join()
