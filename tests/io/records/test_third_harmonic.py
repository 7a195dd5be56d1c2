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
