"""From files of harmonics and waveforms to moduli."""

import numpy as np
import pytest

from napari_smel import SmelError, extract, read
from napari_smel.core.models.materials import giesekus
from napari_smel.io.read_file import read_contents

from helpers import close, harmonics, lines, said, waveform

EXACT = giesekus(np.geomspace(0.3, 3, 5))
W, GAMMA, G1, G3 = TABLE = harmonics(EXACT)
NAMES = "omega (rad/s),strain amplitude (1),G1' (Pa),G1'' (Pa),G3' (Pa),G3'' (Pa)"
WAVES = [waveform(*run) for run in zip(*TABLE, strict=True)]
WAVE = "time (s),strain (1),stress (Pa)"


def rheocompass(timed):
    """One cycle with its end repeated; the settings and moduli only on its first row."""
    text = [
        "Interval data:\tPoint No.\tPeriod Time\tFrequency\tShear Strain\t"
        "Storage Modulus\tLoss Modulus\tShear Strain\tShear Stress"
    ]
    text += ["\t\tWaveform\t\t\t\t\tWaveform\tWaveform", "\t\t[s]\t[Hz]\t[1]\t[Pa]\t[Pa]\t[%]\t[Pa]"]
    for i, (w, gamma, g1, g3) in enumerate(zip(*TABLE, strict=True)):
        time, strain, stress = waveform(w, gamma, g1, g3, cycles=1, samples=129, phase=0)
        point, *stated = ([value] + [""] * 128 for value in (i + 1, w / 2 / np.pi, gamma, g1.real, g1.imag))
        text += lines("", point, time if timed else "", *stated, 100 * strain, stress, sep="\t")
    return text


FILES = {
    "harmonics": [NAMES, *lines(*TABLE)],
    "chebyshev": [
        "f (Hz),strain (%),Storage modulus,Loss modulus,e3,v3",
        *lines(W / 2 / np.pi, 100 * GAMMA, G1, -G3.real, G3.imag / W),
    ],
    "frequency in titles": [
        line
        for w in EXACT.omega
        for line in (f"ω = {w} rad/s", NAMES.split(",", 1)[1], *lines(*(c[w == W] for c in TABLE[1:])))
    ],
    "frequency on first rows": [NAMES, *lines(np.where(GAMMA == 0.1, W.astype(str), ""), *TABLE[1:])],
    "blocks": [line for wave in WAVES for line in (WAVE, *lines(*wave), "")],
    "time restarts": [WAVE, *(line for wave in WAVES for line in lines(*wave))],
    "run column": [
        f"run,{WAVE}",
        *(line for i, (t, x, y) in enumerate(WAVES) for line in lines(i, t + 100 * i, x, y)),
    ],
    "side by side": [",".join([WAVE] * len(WAVES)), *lines(*(signal for wave in WAVES for signal in wave))],
    "rheocompass": rheocompass(timed=True),
    "rheocompass without time": rheocompass(timed=False),
}


@pytest.mark.parametrize("layout", FILES)
def test_layouts(write, layout):
    path = write(*FILES[layout])
    sweep = extract(path)
    close(sweep.omega, EXACT.omega, 1e-5)
    for key, modulus in EXACT.moduli.items():
        close(sweep.moduli[key], modulus, 2e-3)
    close([sweep.strain_min, sweep.strain_max], [[0.1] * 5, [0.8] * 5], 1e-5)
    with pytest.raises(SmelError, match="smel extract"):
        read(path)


@pytest.mark.parametrize("header", [["t (s)\tγ (%)\tσ (kPa)"], []], ids=["named", "bare"])
def test_a_waveform_in_each_file(write, header):
    scale = (100, 1e-3) if header else (1, 1)
    files = [
        write(*header, *lines(t, x * scale[0], y * scale[1], sep="\t"), name=f"gel/{i}.txt")
        for i, (t, x, y) in enumerate(WAVES)
    ]
    for sweep in (extract(files), extract(*files), extract(files[0].parent)):
        close(sweep.g33, EXACT.g33, 2e-3)
        assert sweep.name == "gel"


def test_gaps_in_a_waveform(write):
    rows = lines(*WAVES[0])
    contents = read_contents(write(WAVE, rows[0], "", *rows[1:150], "3,NaN,1", *rows[150:]))
    (run,) = contents.runs[""]
    close(run.g3, G3[0], 1e-3)
    assert "line 153" in contents.run_notes[0]


def test_samples_are_not_mixed(write):
    path = write(f"sample,{NAMES}", *lines("A", *TABLE), *lines("B", W, GAMMA, 2 * G1, 2 * G3))
    with pytest.raises(SmelError, match="“A”, “B”"):
        extract(path)
    close(extract(path, sample="B").g33, 2 * EXACT.g33, 1e-3)


def test_a_frequency_without_a_regime_is_left_out(write):
    sweep = extract(write(NAMES, *lines(*TABLE)[3:]))
    close(sweep.omega, EXACT.omega[1:])
    assert "0.3 rad/s is left out: it has too few amplitudes" in said(sweep)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (["omega,level,e3,v3", *lines(W, np.arange(25), G3)], "Name the strain amplitude"),
        (["omega,gamma0,G3',G3''", *lines(W, GAMMA, G3)], "lack G1′"),
        ([NAMES, *lines(W, -GAMMA, G1, G3)], "line 2 is not positive"),
        ([WAVE, *lines(W.cumsum(), W.cumsum(), 1)], "does not oscillate"),
        ([WAVE, *lines(*WAVES[0])[::-1]], "time does not rise"),
        ([WAVE, *lines(*WAVES[0])], "no MAOS regime"),
        (["omega,G33',G33''", *lines(EXACT.omega, EXACT.g33)], "holds moduli"),
    ],
)
def test_errors(write, text, words):
    with pytest.raises(SmelError, match=words):
        extract(write(*text))
