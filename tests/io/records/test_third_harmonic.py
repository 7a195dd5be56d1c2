"""The ways in which a table may state the third harmonic."""

import numpy as np
import pytest

from napari_smel import SmelError, read
from napari_smel.core.models.materials import giesekus
from napari_smel.io.read_file import read_contents

from helpers import FLUID, OMEGA, close, harmonics, lines

W, GAMMA, G1, G3 = harmonics(giesekus(np.geomspace(0.3, 3, 5)))
RATIO, PHASE = np.abs(G3 / G1), np.angle(G3)
MEASURES = "G'M,G'L,eta'M,eta'L"


def stress(angle):
    """Over γ₀, for a strain of γ₀ sin(angle)."""
    return (G1 * np.exp(1j * angle) + G3 * np.exp(3j * angle)).imag


def slope(angle, step=1e-4):
    return (stress(angle + step) - stress(angle - step)) / (2 * step)


# By their definitions: tangents at zero, and secants at the largest strain and rate.
LISSAJOUS = [slope(0), stress(np.pi / 2), -slope(np.pi / 2) / W, stress(0) / W]
FORMS = {
    "G1',G1'',I3/I1,delta3 (deg)": [G1, RATIO, np.degrees(PHASE)],
    "G',G'',I₃/I₁ (%),φ3 (rad)": [G1, 100 * RATIO, PHASE],
    "G',G'',I3/I1,phase (rad)": [G1, RATIO, PHASE],
    "|G*|,delta (rad),I3/I1,delta3 (rad)": [abs(G1), np.angle(G1), RATIO, PHASE],
    "|G*|,delta1 (rad),I3/I1,delta3 (rad)": [abs(G1), np.angle(G1), RATIO, PHASE],
    "G1',G1'',e3/e1 (%),v3/v1 (%)": [G1, -100 * G3.real / G1.real, 100 * G3.imag / G1.imag],
    f"G',G'',{MEASURES}": [G1, *LISSAJOUS],
    MEASURES: LISSAJOUS,
}


def table(write, names, columns):
    return write(f"omega (rad/s),strain amplitude (1),{names}", *lines(W, GAMMA, *columns))


@pytest.mark.parametrize("names", FORMS)
def test_every_form_gives_the_same_runs(write, names):
    path = table(write, names, FORMS[names])
    runs = read_contents(path).runs[""]
    close([run.g1 for run in runs], G1, 1e-6)
    close([run.g3 for run in runs], G3, 1e-4)
    assert all(run.has_phase for run in runs)
    with pytest.raises(SmelError, match="smel extract"):
        read(path)


def test_the_convention_of_the_phase_is_stated(write):
    contents = read_contents(table(write, "G',G'',I3/I1 (1),phi3 (rad)", [G1, RATIO, PHASE]))
    assert "σ₃ sin(3ωt + δ₃), for a strain γ₀ sin ωt" in " ".join(contents.run_notes)


@pytest.mark.parametrize(
    ("names", "columns"),
    [
        ("G',G'',I3/I1", [G1, RATIO]),
        ("G',G'',delta (rad),I3/I1", [G1, np.angle(G1), RATIO]),
        ("|G*|,delta (rad),I3/I1", [abs(G1), np.angle(G1), RATIO]),
        ("G1',G1'',|G3*|", [G1, abs(G3)]),
    ],
)
def test_without_its_phase_only_the_size_is_known(write, names, columns):
    runs = read_contents(table(write, names, columns)).runs[""]
    close([run.g3 for run in runs], abs(G3))
    assert not any(run.has_phase for run in runs)


@pytest.mark.parametrize(
    ("names", "columns", "words"),
    [
        ("G',G'',e3/e1", [G1, RATIO], "lack v3/v1"),
        ("G',G'',G'M,G'L", [G1, G1], "lack η′M and η′L"),
        ("|G*|,I3/I1,delta3", [abs(G1), RATIO, PHASE], "lack G1′"),
        ("G',G'',I3/I1", [G1, 20 * np.log10(RATIO)], "negative in line 2"),
    ],
)
def test_what_is_lacking_is_named(write, names, columns, words):
    with pytest.raises(SmelError, match=words):
        read_contents(table(write, names, columns))


@pytest.mark.parametrize(("ratio", "count"), [(0.001, OMEGA.size), ("", 0)])
def test_a_frequency_sweep_with_a_ratio_beside_it_stays_a_sweep(write, ratio, count):
    contents = read_contents(write("omega,strain (%),G',G'',I3/I1", *lines(OMEGA, 5, FLUID.linear, ratio)))
    close(contents.sweeps[0].linear, FLUID.linear)
    assert len(contents.runs.get("", [])) == count


@pytest.mark.parametrize(
    "names",
    [
        "Storage Modulus for Minimum Strain,Storage Modulus for Large Strain,"
        "Loss Modulus at Minimum Strain,Loss Modulus at Large Strain",
        "Speichermodul für kleinste Deformation,Speichermodul für große Deformation,"
        "Verlustmodul bei kleinster Deformation,Verlustmodul bei großer Deformation",
        "G'M,G'L,G''M,G''L",
    ],
)
def test_large_strain_moduli_give_the_third_harmonic_and_say_how_roughly(write, names):
    header = ",".join(f"{name} [Pa]" for name in ["G'", "G''", *names.split(",")])
    g_m, g_l, eta_m, eta_l = LISSAJOUS
    rows = lines(W, GAMMA, G1, g_m, g_l, W * eta_m, W * eta_l)
    contents = read_contents(write(f"omega (rad/s),strain (1),{header}", *rows))
    close([run.g3 for run in contents.runs[""]], G3, 1e-3)
    assert any("only about 45%" in note for note in contents.run_notes)


def test_harmonics_without_a_frequency_take_it_from_the_complex_viscosity(write):
    header = "strain (1),G' (kPa),G'' (kPa),G3' (Pa),G3'' (Pa),Complex Viscosity [mPa·s]"
    contents = read_contents(write(header, *lines(GAMMA, G1 / 1e3, G3, 1e3 * np.abs(G1) / W)))
    close([run.omega for run in contents.runs[""]], W, 1e-5)
    assert "“Complex Viscosity [mPa·s]”: 0.3 to 3 rad/s." in contents.run_notes[0]


@pytest.mark.parametrize("name", ["Complex Viscosity", "COMPLEX VISCOSITY [MPA·S]"])
def test_a_complex_viscosity_without_a_clear_unit_gives_no_frequency(write, name):
    header = f"strain (1),G' (Pa),G'' (Pa),G3' (Pa),G3'' (Pa),{name}"
    with pytest.raises(SmelError, match="have no frequency"):
        read(write(header, *lines(GAMMA, G1, G3, np.abs(G1) / W)))


def test_waveforms_without_times_or_a_frequency_take_it_from_the_complex_viscosity(write):
    g1, turn = 800 + 200j, np.exp(2j * np.pi * np.arange(128) / 128)
    rows = [
        "Scherdeformation [1],Schubspannung [Pa],"
        "Speichermodul [Pa],Verlustmodul [Pa],Komplexe Viskosität [mPa·s]"
    ]
    for amplitude in (0.01, 0.02):
        first, *rest = lines(amplitude * turn.imag, (g1 * amplitude * turn).imag)
        rows += [f"{first},800,200,82462", *(f"{row},,," for row in rest)]
    contents = read_contents(write(*rows))
    close([(run.omega, run.g1) for run in contents.runs[""]], [(10, g1)] * 2, 1e-4)
    assert "ω = |G*|/|η*|" in contents.run_notes[0]


def test_a_row_of_dashes_below_the_names_reverses_no_sign(write):
    header = "omega [rad/s],strain [%],G' [Pa],G'' [Pa],G3' [Pa],G3'' [Pa]"
    runs = read_contents(write(header, "-,%,-,-,-,-", *lines(W, 100 * GAMMA, G1, G3))).runs[""]
    close([run.g1 for run in runs], G1, 1e-5)
    close([run.g3 for run in runs], G3, 1e-5)
