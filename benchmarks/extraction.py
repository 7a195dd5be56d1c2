"""Extraction from time-integrated waveforms: its errors, and how often two standard errors cover them."""

import numpy as np

from napari_smel.core import materials
from napari_smel.core.extraction.moduli import Extraction
from napari_smel.core.extraction.waveform import reduce_waveform

import simulate

OMEGA = np.logspace(-0.6, 0.6, 9)
MODELS = {
    "Giesekus": (simulate.giesekus, materials.giesekus(OMEGA)),
    "corotational Maxwell": (simulate.corotational, materials.maxwell_spectrum(OMEGA)),
}


def extracted(waveforms, noise, seed):
    """The sweep, once each stress has an offset, and noise of `noise` times its own amplitude."""
    rng, runs = np.random.default_rng(seed), []
    for time, strain, stress in waveforms:
        size = np.ptp(stress[time.size // 2 :]) / 2
        runs.append(reduce_waveform(time, strain, stress + size * rng.normal(0.1, noise, time.size)))
    return Extraction.of(runs).sweep(keep_gaps=True)


def misses(sweeps, exact, key):
    """The error over |G*| of every point, and whether two standard errors cover each of its parts."""
    miss = np.array([sweep.moduli[key] for sweep in sweeps]) - exact.moduli[key]
    error = np.array([getattr(sweep, f"{key}_error").real for sweep in sweeps])
    return np.abs(miss / exact.moduli[key]), np.abs([miss.real, miss.imag]) < 2 * error


if __name__ == "__main__":
    for name, (model, exact) in MODELS.items():
        waveforms = list(simulate.experiment(model, exact))
        for noise in (1e-4, 1e-3):
            sweeps = [extracted(waveforms, noise, seed) for seed in range(50)]
            print(f"{name}, noise {noise:.2%}: {np.mean([np.isnan(s.g33) for s in sweeps]):.1%} left out")
            for key in ("g33", "g31", "linear"):
                size, covered = misses(sweeps, exact, key)
                print(
                    f"  {key}: median error {np.nanmedian(size):.2%}, largest {np.nanmax(size):.1%}, "
                    f"covered {covered.mean():.1%}"
                )
