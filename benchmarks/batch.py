"""smel check on folders of synthetic sweeps: the gain from a second job, and the memory. For Linux."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from napari_smel.core.models.materials import giesekus


def write_files(folder, count):
    folder.mkdir()
    omega, rng = np.logspace(-1, 1, 25), np.random.default_rng(0)
    for i in range(count):
        g33 = giesekus(omega, alpha=rng.uniform(0.1, 0.4)).g33 * rng.normal(1, 0.02, omega.size)
        np.savetxt(
            folder / f"{i}.csv", np.c_[omega, g33.real, g33.imag], delimiter=",", header="omega,G33',G33''"
        )
    return folder


def check(folder, jobs):
    """The seconds taken, and the peak memory in MB of the largest process."""
    command = [
        Path(sys.executable).with_name("smel"),
        "check",
        folder,
        "--out",
        f"{folder}-out",
        f"--jobs={jobs}",
    ]
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    assert os.waitstatus_to_exitcode(status) in (0, 1)
    return time.perf_counter() - start, usage.ru_maxrss / 1e3


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        hundred = write_files(Path(scratch, "100"), 100)
        (one, memory), (two, _) = np.min([[check(hundred, 1), check(hundred, 2)] for _ in range(2)], axis=0)
        print(f"100 files: {one:.1f} s with one job, {two:.1f} s with two, {one / two:.2f} times faster")
        more = check(write_files(Path(scratch, "1000"), 1000), 1)[1]
        print(f"Peak memory with one job: {memory:.0f} MB for 100 files, {more:.0f} MB for 1,000")
