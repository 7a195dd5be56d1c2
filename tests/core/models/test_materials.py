"""Kernels and materials against references that share no code with them."""

import numpy as np
import pytest
from scipy.integrate import quad

from napari_smel.core.models import materials
from napari_smel.core.models.kernels import k31, k33, maxwell

import simulate
from helpers import OMEGA, close


def principal_value(function, omega):
    """The integral of function(u) / (u² − ω²) over positive u."""
    near = quad(lambda u: function(u) / (u + omega), 1e-9, 2 * omega, weight="cauchy", wvar=omega)[0]
    return near + quad(lambda u: function(u) / (u * u - omega * omega), 2 * omega, np.inf)[0]


@pytest.mark.parametrize("omega", [0.1, 0.7, 3.0])
def test_k33_obeys_the_maos_kramers_kronig_integrals(omega):
    storage = -2 / np.pi * omega**4 * principal_value(lambda u: k33(u).imag / u**3, omega)
    loss = 2 / np.pi * omega**3 * principal_value(lambda u: k33(u).real / u**2, omega)
    close(storage + 1j * loss, k33(omega), 1e-5)


def test_the_rational_kernels_are_the_papers_differences():
    one, two, three = (maxwell(n * OMEGA) for n in (1, 2, 3))
    close(k33(OMEGA), 3 * one - 3 * two + three)
    close(k31(OMEGA), -3 * (4 * one.real - two.real) - 3j * (2 * one.imag - two.imag))
    close(k33(1e-8).imag, -6e-24)  # where the differences have no digits left


@pytest.mark.parametrize("omega", [0.3, 1.0, 3.0])
@pytest.mark.parametrize(
    ("model", "material"),
    [(simulate.giesekus, materials.giesekus), (simulate.corotational, materials.maxwell_spectrum)],
)
def test_moduli_match_time_integration(model, material, omega):
    exact, amplitude = material(np.array([omega])), 0.02
    g1, g3 = simulate.steady_harmonics(model, omega, amplitude)
    close(g1, exact.linear[0], 1e-3)
    close((g1 - exact.linear[0]) / amplitude**2, exact.g31[0], 5e-3)
    close(g3 / amplitude**2, exact.g33[0], 5e-3)


def test_the_power_law_is_the_limit_of_a_maxwell_spectrum():
    from math import gamma

    tau = np.logspace(-25, 25, 501)
    spectrum = materials.maxwell_spectrum(OMEGA, tau=tau, g=tau**-0.3 * np.log(10) / 10 / gamma(0.3), a=-0.1)
    for key, modulus in materials.power_law(OMEGA).moduli.items():
        close(modulus, spectrum.moduli[key], 1e-5)


def test_giesekus_scales_with_its_time_and_modulus():
    close(materials.giesekus(OMEGA / 5, tau=5, modulus=30).g33, 30 * materials.giesekus(OMEGA).g33)
