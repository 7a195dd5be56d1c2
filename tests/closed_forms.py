"""A synthetic separable fluid whose moduli owe nothing to the package's own kernels.

It has one Maxwell mode and the damping function 1 + aγ². G31 and G33 follow from G* at ω, 2ω and 3ω
(Shanbhag and Joshi, arXiv:2203.09983).
"""

import numpy as np

MODULUS, TAU, A = 200.0, 0.7, -0.25
OMEGA = np.logspace(-1, 1, 21)


def linear(omega):
    z = np.asarray(omega) * TAU
    return MODULUS * (z**2 + 1j * z) / (1 + z**2)


def g33(omega):
    return -A / 4 * (3 * linear(omega) - 3 * linear(2 * omega) + linear(3 * omega))


def g31(omega):
    return 3 * A / 4 * (4 * linear(omega).real + 2j * linear(omega).imag - linear(2 * omega))


def q0(omega):
    return np.abs(g33(omega) / linear(omega))


def g33_of_modes(omega, tau, g):
    """The paper's sum over modes of g [3k(z) − 3k(2z) + k(3z)]."""
    z = np.outer(omega, tau)
    return (3 * _maxwell(z) - 3 * _maxwell(2 * z) + _maxwell(3 * z)) @ g


def g31_of_modes(omega, tau, g):
    """The paper's sum over modes of −3g [4k′(z) + 2ik″(z) − k(2z)]."""
    z = np.outer(omega, tau)
    return -3 * (4 * _maxwell(z).real + 2j * _maxwell(z).imag - _maxwell(2 * z)) @ g


def _maxwell(z):
    return 1j * z / (1 + 1j * z)
