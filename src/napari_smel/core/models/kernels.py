"""The response of one relaxation mode of unit strength, as a function of z = ωτ.

Strain is γ₀ sin ωt. The separable kernels are those of Shanbhag and Joshi (arXiv:2203.09983), in rational
form: the paper's differences of Maxwell kernels lose their digits at small z. The others come from
expanding the constitutive equation to third order in the strain.
"""

from napari_smel.core.data.arrays import Complexes, Floats


def maxwell(z: Floats) -> Complexes:
    """The linear kernel k = k′ + ik″."""
    s = 1j * z
    return s / (1 + s)


def k33(z: Floats) -> Complexes:
    """The third-harmonic kernel 3k(z) − 3k(2z) + k(3z)."""
    z2 = z * z
    common = 6 * z * z2 / ((1 + z2) * (1 + 4 * z2) * (1 + 9 * z2))
    return common * (6 * z * (z2 - 1) + 1j * (11 * z2 - 1))


def k31(z: Floats) -> Complexes:
    """The first-harmonic kernel −3[4k′(z) − k′(2z)] − 3i[2k″(z) − k″(2z)]."""
    z2 = z * z
    return -18 * z * z2 * (2 * z + 1j) / ((1 + z2) * (1 + 4 * z2))


def ptt33(z: Floats) -> Complexes:
    """G33* of a Phan-Thien-Tanner mode without slip, per unit of ε."""
    s = 1j * z
    return s**3 / (2 * (1 + s) ** 2 * (1 + 2 * s) * (1 + 3 * s))


def giesekus33(z: Floats) -> tuple[Complexes, Complexes]:
    """The terms A and B in the G33* of a Giesekus mode, which is αA + α²B."""
    s = 1j * z
    common = s**3 / (4 * (1 + s) ** 2 * (1 + 2 * s) * (1 + 3 * s))
    return 3 * common, -2 * common / (1 + s)
