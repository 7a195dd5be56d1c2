"""A synthetic day of measurements."""

import numpy as np
import pytest

OMEGA = np.logspace(-2, 2, 21)


@pytest.fixture
def day(tmp_path):
    """A folder of Maxwell fluids with τ = 1 s, one of them copied, and a gel that is spoiled by inertia."""
    fluid, folder = 1j * OMEGA / (1 + 1j * OMEGA), tmp_path / "day"
    moduli = {f"fluid-{number}": g * fluid for number, g in enumerate([100, 200, 300, 300], start=1)}
    moduli["=gel"] = 100 + 20 * (1j * OMEGA) ** 0.2 - 0.03 * OMEGA**2
    moduli["swapped"] = 100j * fluid.conj()
    folder.mkdir()
    for name, modulus in moduli.items():
        table = np.column_stack([OMEGA, modulus.real, modulus.imag])
        np.savetxt(folder / f"{name}.csv", table, delimiter=",", header="omega,G',G''", comments="")
    return folder
