"""Extraction from time-integrated waveforms: its errors, their coverage, and its refusals.

Name any of clean, distorted, short, scatter and refusals to run only those.
"""

import sys
from dataclasses import replace

import numpy as np

from napari_smel.core.extraction.moduli import Extraction
from napari_smel.core.extraction.waveform import Run, reduce_waveform
from napari_smel.core.models import materials

import simulate

OMEGA = np.logspace(-0.6, 0.6, 9)
MODELS = {
    "Giesekus": (simulate.giesekus, materials.giesekus(OMEGA)),
    "corotational Maxwell": (simulate.corotational, materials.maxwell_spectrum(OMEGA)),
}


def extracted(waveforms, noise, seed, *, scatter=0.0, linear=None):
    """The sweep, once each stress has an offset, and noise of `noise` times its own amplitude.

    `scatter` is that of a factor on each run's stress.
    """
    rng, runs = np.random.default_rng(seed), []
    for time, strain, stress in waveforms:
        size = np.ptp(stress[time.size // 2 :]) / 2
        noisy = stress + size * rng.normal(0.1, noise, time.size)
        runs.append(reduce_waveform(time, strain, noisy * rng.normal(1, scatter) if scatter else noisy))
    return Extraction.of(runs, linear=linear).sweep(keep_gaps=True)


def misses(sweeps, exact, key):
    """The error over |G*| of every point, and whether two standard errors cover each of its parts."""
    miss = np.array([sweep.moduli[key] for sweep in sweeps]) - exact.moduli[key]
    error = np.array([getattr(sweep, f"{key}_error").real for sweep in sweeps])
    return np.abs(miss / exact.moduli[key]), np.abs([miss.real, miss.imag]) < 2 * error


def show(title, sweeps, exact):
    kept = np.isfinite([sweep.g33 for sweep in sweeps])
    print(f"{title}: {1 - kept.mean():.1%} left out")
    for key in ("g33", "g31", "linear") if kept.any() else ():
        size, covered = misses(sweeps, exact, key)
        print(
            f"  {key}: median error {np.median(size[kept]):.2%}, largest {size[kept].max():.1%}, "
            f"covered {covered[:, kept].mean():.1%}"
        )


def settings(exact, count=7):
    """Frequency, amplitude, the I₃/I₁ that they give, and |G*|. The amplitudes span a decade."""
    for omega, g33, linear in zip(exact.omega, exact.g33, exact.linear, strict=True):
        for share in np.logspace(-1, 0, count):
            yield omega, share * np.sqrt(0.01 * abs(linear / g33)), 0.01 * share**2, abs(linear)


def late_cycles(omega, cycles=3):
    period = 2 * np.pi / omega
    return period * (np.ceil(15 / period) + np.arange(128 * cycles) / 128)


def with_distortion(model, exact):
    """The strain's I₃/I₁ is 8% of that of the stress."""
    for omega, amplitude, ratio, _ in settings(exact):
        time = late_cycles(omega)
        yield time, *simulate.distorted(model, omega, amplitude, 0.08 * ratio * np.exp(1j * omega), time)


def under_stress_control(model, exact):
    for omega, amplitude, _, modulus in settings(exact):
        time = late_cycles(omega)
        yield time, *simulate.stress_controlled(model, omega, 0.8 * amplitude * modulus, time)


def clean():
    for name, (model, exact) in MODELS.items():
        waveforms = list(simulate.experiment(model, exact))
        for noise in (1e-4, 1e-3):
            show(
                f"{name}, noise {noise:.2%}", [extracted(waveforms, noise, seed) for seed in range(50)], exact
            )


def distorted():
    model, exact = MODELS["Giesekus"]
    paired = materials.giesekus(np.logspace(-1, 1.5, 18))
    for title, protocol in (("8% distortion", with_distortion), ("Stress control", under_stress_control)):
        waveforms = list(protocol(model, exact))
        for words, linear in (("", None), (", with a paired sweep", paired)):
            show(
                title + words, [extracted(waveforms, 1e-4, seed, linear=linear) for seed in range(20)], exact
            )


def short():
    model, exact = MODELS["Giesekus"]
    for cycles in (1.05, 2.1, 3.2, 5.3):
        waveforms = list(simulate.experiment(model, exact, cycles=cycles, samples=int(128 * cycles)))
        show(f"{cycles} cycles from rest", [extracted(waveforms, 1e-4, seed) for seed in range(20)], exact)


def scattered_table(runs, seed, third=0.03):
    """A table of harmonics with 1% scatter between runs, and more in the third harmonic."""
    rng, noisy = np.random.default_rng(seed), []
    for run in runs:
        factor = rng.normal(1, 0.01)
        g3 = run.g3 * factor * (1 + complex(*rng.normal(0, third, 2)))
        noisy.append(replace(run, g1=run.g1 * factor, g3=g3))
    return Extraction.of(noisy).sweep(keep_gaps=True)


def scatter():
    model, exact = MODELS["Giesekus"]
    waveforms = list(simulate.experiment(model, exact))
    show(
        "Waveforms, 1% scatter", [extracted(waveforms, 1e-4, seed, scatter=0.01) for seed in range(20)], exact
    )
    for count in (4, 7):
        runs = [Run(w, a, *simulate.steady_harmonics(model, w, a)) for w, a, *_ in settings(exact, count)]
        sweeps = [scattered_table(runs, seed) for seed in range(20)]
        show(f"Tables of {count} amplitudes, 1% scatter", sweeps, exact)


def solid(rng, law):
    """The third cycle of an amplitude sweep that starts well below a strain of 1 and ends beyond it."""
    amplitudes = np.geomspace(10 ** rng.uniform(-2.5, -1), 10 ** rng.uniform(0.3, 1), rng.integers(7, 16))
    time = np.arange(3 * 128) * 2 * np.pi / 128
    strain = np.outer(amplitudes, np.sin(time))
    stress = law(strain) + rng.uniform(0.02, 0.2) * np.outer(amplitudes, np.cos(time))
    stress += rng.normal(0, 10 ** rng.uniform(-4, -2.3), stress.shape) * stress.max(axis=1, keepdims=True)
    return [(time[-128:], x[-128:], y[-128:]) for x, y in zip(strain, stress, strict=True)]


def hysteretic(rng):
    limits = -np.log(np.linspace(0, 1, 2002)[1:-1]) * rng.uniform(0.5, 2)
    return solid(rng, lambda strain: simulate.sliders(strain, limits))


def yielding(rng):
    return solid(rng, lambda strain: simulate.elastoplastic(strain, rng.uniform(0.3, 1), rng.uniform(1, 30)))


def newtonian(rng):
    """A torque floor of noise and drift, which hides the whole stress at the smallest amplitudes."""
    time, floor = np.arange(128) * 2 * np.pi / 128, 10 ** rng.uniform(-3, 0)
    drift = rng.choice([0, 1]) * rng.normal(0, floor) * time
    return [
        (time, amplitude * np.sin(time), amplitude * np.cos(time) + drift + rng.normal(0, floor, time.size))
        for amplitude in np.geomspace(1e-3, 1, rng.integers(7, 16))
    ]


def not_steady(rng):
    """The first cycle from rest, of a fluid that takes longer than a cycle's sixth to relax."""
    omega, noise = 10 ** rng.uniform(0.2, 1.2), 10 ** rng.uniform(-4, -3)
    time, waveforms = np.arange(128) * 2 * np.pi / omega / 128, []
    for amplitude in np.geomspace(0.1, 1, rng.integers(5, 9)):
        stress = simulate.stress(simulate.giesekus, omega, amplitude, time)
        waveforms.append(
            (time, amplitude * np.sin(omega * time), stress + rng.normal(0, noise * amplitude, 128))
        )
    return waveforms


RIGHT_ADVICE = {
    hysteretic: "smaller amplitudes",
    yielding: "smaller amplitudes",
    newtonian: "larger amplitudes",
    not_steady: "not steady",
}


def problems(kind, count):
    """What is said of `count` amplitude sweeps of a kind; nothing where one gives a G33."""
    sweeps = (kind(np.random.default_rng(seed)) for seed in range(count))
    return [Extraction.of([reduce_waveform(*one) for one in sweep]).regimes[0].problem for sweep in sweeps]


def refusals():
    for kind, words in RIGHT_ADVICE.items():
        said = problems(kind, 50)
        right = sum(words in problem for problem in said)
        print(f"{kind.__name__}: {said.count('')} of 50 give a G33, and {right} get the advice '{words}'")


if __name__ == "__main__":
    for part in (clean, distorted, short, scatter, refusals):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
