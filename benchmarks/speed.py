"""The time and memory of both tests, of reading, and of extraction, each beside its yardstick."""

import tempfile
import time
import tracemalloc
import warnings
from pathlib import Path

import numpy as np
from sklearn.linear_model import LassoCV
from threadpoolctl import threadpool_limits

from napari_smel import evidence_test, extract, read, smel_test
from napari_smel.core.models.kernels import k33
from napari_smel.core.models.materials import giesekus

from artefacts import ARTEFACTS
from corpus import FAULTS, add_noise, fractional_maxwell


def best_times(*calls, repeats=9, clock=time.perf_counter):
    """The shortest time of each call. They take turns, so that a busy machine slows all alike."""
    times = np.empty((repeats, len(calls)))
    for i, j in np.ndindex(times.shape):
        start = clock()
        calls[j]()
        times[i, j] = clock() - start
    return times.min(axis=0)


def peak_megabytes(call):
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def sweep(points, noise):
    omega = np.logspace(-1, 1, points)
    scatter = np.random.default_rng(0).normal(0, noise, (2, points))
    return omega, giesekus(omega).g33 * (1 + scatter[0] + 1j * scatter[1])


def plain_recipe(omega, g33):
    kernel = k33(np.outer(omega, np.geomspace(0.1 / omega[-1], 10 / omega[0], 40)))
    data = np.concatenate([g33.real, g33.imag])
    weights = np.abs(data) ** -0.5
    x, y = np.vstack([kernel.real, kernel.imag]) * weights[:, None], data * weights
    with warnings.catch_warnings(action="ignore"):
        return LassoCV(cv=3, fit_intercept=False).fit(x, y).score(x, y)


def tests():
    for noise in (0, 0.02):
        data = sweep(25, noise)
        plain, smel = best_times(
            lambda: plain_recipe(*data), lambda: smel_test(*data), clock=time.process_time
        )
        (evidence,) = best_times(lambda: evidence_test(*data), clock=time.process_time)
        print(
            f"25 points, {noise:.0%} noise: LassoCV {plain * 1e3:.0f} ms; smel_test {smel / plain:.2f} times "
            f"that (limit 0.85); evidence_test {evidence * 1e3:.1f} ms, {plain / evidence:.0f} times faster"
        )
    linear_faults(plain)
    few, many = sweep(250, 0.02), sweep(2500, 0.02)
    for test in (evidence_test, smel_test):
        small, large = best_times(lambda: test(*few), lambda: test(*many), repeats=3)
        memory = peak_megabytes(lambda: test(*many))
        print(f"{test.__name__}, 250 to 2,500 points: {large / small:.1f} times the time, {memory:.0f} MB")


def linear_faults(recipe):
    """G* on 25 points with 2% noise: sound, and with each fault and artefact."""
    rng, omega = np.random.default_rng(0), np.logspace(-1, 2, 25)
    sound = add_noise(rng, fractional_maxwell(rng, omega), 0.02)
    faults = {"sound": lambda *_: sound} | {name: fault for name, (_, fault) in FAULTS.items()} | ARTEFACTS
    moduli = {name: fault(rng, omega, sound) for name, fault in faults.items()}
    times = {
        name: best_times(lambda: evidence_test(omega, g, kind="linear"))[0] for name, g in moduli.items()
    }
    slowest = max(times, key=times.get)
    print(
        f"G*, over LassoCV's time: sound {times['sound'] / recipe:.2f}, with a fault "
        f"{np.median(list(times.values())) / recipe:.2f}, at most {times[slowest] / recipe:.2f} ({slowest})"
    )


def write_samples(path, samples):
    """Sweeps of 100 points, told apart by a column of names."""
    omega, g33 = sweep(100, 0)
    rows = [f"s{i},{w},{g.real},{g.imag}" for i in range(samples) for w, g in zip(omega, g33, strict=True)]
    path.write_text("\n".join(["sample,omega,G33',G33''", *rows]))
    return path


def write_plain(path):
    """Two sweeps, since one may have only 10,000 points."""
    omega, g33 = sweep(10_000, 0)
    rows = np.vstack([np.c_[np.full(omega.size, degrees), omega, g33.real, g33.imag] for degrees in (20, 30)])
    np.savetxt(path, rows, "%.10g", ",", header="temperature,omega,G33',G33''", comments="")
    return path


def reading(folder):
    few, many = write_samples(folder / "few.csv", 20), write_samples(folder / "many.csv", 200)
    short, long = best_times(lambda: read(few), lambda: read(many))
    print(f"read, 2,000 to 20,000 rows: {long / short:.1f} times the time")
    for what, path, types in (
        ("plain numbers", write_plain(folder / "plain.csv"), "f8,f8,f8,f8"),
        ("200 named samples", many, "U8,f8,f8,f8"),
    ):
        load, ours = best_times(
            lambda: np.loadtxt(path, types, delimiter=",", skiprows=1), lambda: read(path)
        )
        print(f"read, 20,000 rows of {what}: {ours * 1e3:.0f} ms, {ours / load:.1f} times numpy.loadtxt")


def write_waveforms(folder, frequencies, digits):
    rng, exact = np.random.default_rng(0), giesekus(np.logspace(-0.7, 0.7, frequencies))
    folder.mkdir()
    for i, (omega, g, g31, g33) in enumerate(
        zip(exact.omega, exact.linear, exact.g31, exact.g33, strict=True)
    ):
        for j, amplitude in enumerate(np.sqrt(0.01 * abs(g / g33)) * np.logspace(-1, 0, 10)):
            t = np.linspace(0, 8.3 * 2 * np.pi / omega, 2000)
            turn = amplitude * np.exp(1j * (omega * t + rng.uniform(0, 6)))
            stress = ((g + g31 * amplitude**2) * turn + g33 * turn**3).imag + rng.normal(0, 1e-5, t.size)
            header = "time (s),strain (1),stress (Pa)"
            np.savetxt(
                folder / f"{i}-{j}.csv", np.c_[t, turn.imag, stress], digits, ",", header=header, comments=""
            )
    return sorted(folder.iterdir())


def waveforms(folder):
    for digits in ("%.18e", "%.10g", "%.6g"):
        files = write_waveforms(folder / digits[2:], 20, digits)
        load, ours = best_times(
            lambda: [np.loadtxt(file, delimiter=",", skiprows=1) for file in files],
            lambda: extract(files),
            repeats=5,
        )
        print(
            f"200 waveforms of 2,000 samples as {digits}: {ours:.2f} s, {ours / load:.1f} times numpy.loadtxt"
        )
    more = write_waveforms(folder / "more", 80, digits)
    print(f"800 waveforms: {best_times(lambda: extract(more), repeats=2)[0] / ours:.1f} times as long as 200")


def write_harmonics(path, frequencies, amplitudes):
    """Frequencies 0.9% apart, which must not be chained into one, with 0.1% noise in the third harmonic."""
    rng, omega = np.random.default_rng(0), 1.009 ** (np.arange(frequencies) - frequencies // 2)
    strain = np.geomspace(0.03, 0.3, amplitudes)
    w, gamma = (grid.ravel() for grid in np.meshgrid(omega, strain, indexing="ij"))
    g1 = (800 + 200j) * w**0.15 * (1 - 0.4 * gamma**2)
    g3 = -(100 + 30j) * w**0.15 * gamma**2 * rng.normal(1, 1e-3, w.size)
    header = "omega (rad/s),strain amplitude (1),G1' (Pa),G1'' (Pa),G3' (Pa),G3'' (Pa)"
    np.savetxt(
        path, np.c_[w, gamma, g1.real, g1.imag, g3.real, g3.imag], "%.8g", ",", header=header, comments=""
    )
    return path


def growth(folder):
    """Four times as many runs should take about four times the time and the memory."""
    for what, sizes in (("frequencies", [(500, 5), (2000, 5)]), ("amplitudes", [(1, 500), (1, 2000)])):
        few, many = (write_harmonics(folder / f"{what}{i}.csv", *size) for i, size in enumerate(sizes))
        short, long = best_times(
            lambda: extract(few), lambda: extract(many), repeats=1, clock=time.process_time
        )
        small, large = peak_megabytes(lambda: extract(few)), peak_megabytes(lambda: extract(many))
        print(
            f"extract, 500 to 2,000 {what}: {long / short:.1f} times the time ({long:.2f} s), "
            f"{large / small:.1f} times the memory ({large:.0f} MB)"
        )


if __name__ == "__main__":
    with threadpool_limits(1), tempfile.TemporaryDirectory() as scratch:
        tests()
        reading(Path(scratch))
        waveforms(Path(scratch))
        growth(Path(scratch))
