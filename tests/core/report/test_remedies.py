from dataclasses import replace

import numpy as np
import pytest

from napari_smel import Sweep, read, validate
from napari_smel.core.report.remedies import remedies
from napari_smel.core.report.sentences import offers_excluding_outliers, offers_interleaving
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


@pytest.mark.parametrize("is_paired", [False, True])
def test_a_phase_relative_to_the_first_harmonic_is_named_and_repaired(is_paired):
    sweep = Sweep(OMEGA, g33=G33 * np.exp(-3j * np.angle(G)), linear=None if is_paired else G)
    report = judge(sweep, Settings(), Sweep(OMEGA, linear=G) if is_paired else None)
    assert (report.verdict, report.g33.diagnosis, report.g33.trusted) == ("inconsistent", "phase", None)
    assert "as δ₃ − 3δ₁" in report.reason
    (remedy,) = remedies(report)
    close(remedy.sweep.g33, G33, 0.03 if is_paired else 1e-9)


@pytest.mark.parametrize("g33", [-G33.conj(), G33 * np.exp(0.3j), 2 * G33.real + 1j * G33.imag])
def test_other_faults_are_not_put_down_to_the_phase_convention(g33):
    report = judge(Sweep(OMEGA, g33=g33, linear=G), Settings())
    assert (report.verdict, "3δ₁" in report.reason) == ("inconsistent", False)


def test_only_what_raises_r2_is_advised():
    spiked = np.arange(OMEGA.size) == 12
    report = validate(Sweep(OMEGA, g33=G33 * np.where(spiked, -4, 1)))
    assert (offers_excluding_outliers(report), offers_interleaving(report)) == (True, False)
    r2 = validate(replace(report.sweep, excluded=spiked)).smel.r2
    assert f"R² rises to {r2:.3f} without the outlier at 1 rad/s" in repr(report)
    assert validate(FLUID, threshold=1).smel_remedy is None
