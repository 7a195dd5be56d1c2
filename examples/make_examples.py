"""Write the synthetic files of this folder. None of them is a measurement."""

from pathlib import Path

import numpy as np

from napari_smel.core.models.materials import giesekus

HERE = Path(__file__).parent
RNG = np.random.default_rng(1)
MAOS = "omega (rad/s),G33' (Pa),G33'' (Pa)"


def write(name, about, header, *columns):
    table = [
        part
        for column in columns
        for part in ((column.real, column.imag) if np.iscomplexobj(column) else (column,))
    ]
    np.savetxt(
        HERE / name, np.transpose(table), "%.6g", ",", header=f"# Synthetic: {about}\n{header}", comments=""
    )


def fluid(omega):
    return giesekus(np.asarray(omega), alpha=0.3, tau=0.5, modulus=200)


def noisy(modulus, level):
    return modulus * (1 + level * (RNG.normal(size=modulus.size) + 1j * RNG.normal(size=modulus.size)))


omega = np.geomspace(0.2, 20, 25)
g33 = noisy(fluid(omega).g33, 0.02)
spiked = g33 * np.where(np.arange(omega.size) == 17, 1.8, 1)
header = f"{MAOS},G31' (Pa),G31'' (Pa)"
write(
    "maos.csv",
    "a Giesekus fluid with noise and one outlier",
    header,
    omega,
    spiked,
    noisy(fluid(omega).g31, 0.02),
)
write("wrong_sign.csv", "the same fluid with [e3] in place of G33'", MAOS, omega, -g33.conj())

hertz = np.geomspace(0.01, 20, 21)
header = "Frequency (Hz),Storage modulus (Pa),Loss modulus (Pa)"
write(
    "linear.csv",
    "the linear moduli of the same fluid",
    header,
    hertz,
    noisy(fluid(2 * np.pi * hertz).linear, 0.005),
)

omega, gamma = (
    grid.ravel() for grid in np.meshgrid(np.geomspace(0.5, 10, 10), np.geomspace(0.05, 0.8, 8), indexing="ij")
)
exact = fluid(omega)
floor = 1e-3 / gamma * (RNG.normal(size=(2, gamma.size)) + 1j * RNG.normal(size=(2, gamma.size)))
first, third = exact.linear + exact.g31 * gamma**2 + floor[0], exact.g33 * gamma**2 + floor[1]
header = "omega (rad/s),strain amplitude (%),G1' (Pa),G1'' (Pa),G3' (Pa),G3'' (Pa)"
write(
    "harmonics.csv",
    "the same fluid to third order with stress noise",
    header,
    omega,
    100 * gamma,
    first,
    third,
)

omega = np.geomspace(0.1, 300, 29)
header = "omega (rad/s),G' (Pa),G'' (Pa)"
measured = noisy(fluid(omega).linear + 0.5j * omega, 0.005) - 0.004 * omega**2
write(
    "inertia.csv",
    "the same fluid in a solvent, with the instrument's inertia left in",
    header,
    omega,
    measured,
)

omega, celsius = (grid.ravel() for grid in np.meshgrid(np.geomspace(0.1, 100, 16), [-20, -5, 10, 25, 45, 70]))
s = 1j * omega * 10 ** (-6 * (celsius - 25) / (140 + celsius - 25))
melt = 2e5 * (s**0.95 / (1 + s**0.85) + (s / 1e4) ** 0.65) * (celsius + 273.15) / 298.15
write(
    "isotherms.csv",
    "an entangled melt at six temperatures, shifted by the WLF law with C1 = 6 and C2 = 140 K at 25 C",
    "Temperature (C),omega (rad/s),G' (Pa),G'' (Pa)",
    celsius,
    omega,
    noisy(melt, 0.005),
)
