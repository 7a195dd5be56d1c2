import pytest

from napari_smel import Sweep, read
from napari_smel.core.report.remedies import remedies
from napari_smel.core.report.validate import judge
from napari_smel.core.settings import Settings

from helpers import FLUID, OMEGA, close, lines

G33, G = FLUID.g33, FLUID.linear


def offered(sweep):
    return remedies(judge(sweep, Settings()))


@pytest.mark.parametrize(
    ("key", "faulty", "label"),
    [
        ("g33", -G33.conj(), "Read as [e3]"),
        ("g33", 1j * G33.conj(), "Swap the columns"),
        ("g33", G33.real + 1j * G33.imag / OMEGA, "Read as [v3]"),
        ("g33", -G33.real + 1j * G33.imag / OMEGA, "Read as [e3] and [v3]"),
        ("linear", -G, "Reverse the sign"),
        ("linear", -G.conj(), "Negate G′"),
        ("linear", G.conj(), "Negate G″"),
        ("linear", 1j * G.conj(), "Swap the columns"),
        ("linear", G.real + 1j * G.imag / OMEGA, "Read as η′"),
    ],
)
def test_a_remedy_gives_back_the_material(key, faulty, label):
    sweep = Sweep(OMEGA, name="gel", **{key: faulty})
    (remedy,) = offered(sweep)
    assert (remedy.label, remedy.sweep.name) == (label, "gel (repaired)")
    close(remedy.sweep.moduli[key], FLUID.moduli[key])
    close(sweep.moduli[key], faulty)
    assert remedy.sweep.notes[0].startswith("A repaired copy of “gel”: ")


def test_errors_move_with_their_columns():
    error = abs(G33) * (0.001 + 0.002j)
    (remedy,) = offered(Sweep(OMEGA, g33=1j * G33.conj(), g33_error=error))
    close(remedy.sweep.g33_error, abs(G33) * (0.002 + 0.001j))


def test_bare_positive_columns_may_be_the_linear_modulus(write):
    remedy = offered(read(write(*lines(OMEGA, G, sep=" "), name="bare.dat"))[0])[0]
    report = judge(remedy.sweep, Settings())
    assert (remedy.label, report.headline, report.g33) == ("These are G′ and G″", "consistent", None)
    close(remedy.sweep.linear, G)


@pytest.mark.parametrize("g33", [G33, 2 * G33.real + 1j * G33.imag])
def test_nothing_is_offered_that_would_make_up_data(g33):
    assert offered(Sweep(OMEGA, g33=g33)) == []
