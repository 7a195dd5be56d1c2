"""What a master curve says of faulty series, of given shifts, and of bad input."""

from dataclasses import replace

import numpy as np
import pytest
from isotherms import NAMES, TEMPERATURES, WINDOW, isotherms, melt, wlf
from numpy.testing import assert_allclose

from napari_smel import SmelError, Sweep, master_curve
from napari_smel.core.analyses.master.isotherms import find_series

OFF = np.log10(1.3)
SOUND = isotherms()


def changed(index, **changes):
    return [replace(sweep, **changes) if k == index else sweep for k, sweep in enumerate(SOUND)]


@pytest.mark.parametrize(
    ("index", "changes", "words"),
    [
        (2, {"linear": SOUND[2].linear * (1j * WINDOW / 3) ** 0.07}, "The shape of “30 C”"),
        (4, {"linear": SOUND[4].linear.real + 1.5j * SOUND[4].linear.imag}, "“60 C”"),
        (4, {"linear": SOUND[4].linear * 1.3}, "bT of “60 C” (60 °C) jumps by a factor of 1.3"),
        (2, {"temperature": 38}, "Check its temperature"),
        (6, {"temperature": 9}, "Check its temperature"),
    ],
)
def test_the_odd_isotherm_is_named(index, changes, words):
    master = master_curve(changed(index, **changes), reference=45)
    assert (master.verdict, master.suspects) == ("inconsistent", (NAMES[index],))
    assert words in master.reason
    assert_allclose(np.delete(master.log_a - wlf(), index), 0, atol=0.05)


def test_a_reloaded_sample():
    sweeps = isotherms(b=[1, 1, 1, 1, 1.25, 1.25, 1.25])
    master = master_curve(sweeps)
    assert (master.verdict, master.suspects) == ("inconsistent", NAMES[4:])
    assert "between 45 and 60 °C, as after reloading" in master.reason
    assert "bT is held at 1" in master_curve(sweeps, fix_b=True).notes[0]


def test_a_second_process_with_its_own_shifts():
    sweeps = [
        replace(sweep, linear=sweep.linear + 1e4 / (1 + (1j * WINDOW * 10 ** (shift / 2) / 10) ** -0.8))
        for sweep, shift in zip(SOUND, wlf(), strict=True)
    ]
    master = master_curve(sweeps)
    assert master.verdict == "inconsistent"
    assert master.reason.startswith("The material changes with temperature")


def test_a_b_that_temperature_cannot_explain():
    master = master_curve(isotherms(b=np.linspace(1.25, 0.8, 7)))
    assert master.verdict == "inconsistent"
    assert "which density and temperature cannot explain" in master.reason


def test_a_material_that_slows_down_when_heated():
    master = master_curve(isotherms(log_a=-wlf() / 4))
    assert master.verdict == "inconsistent"
    assert "more slowly when warm" in master.reason


@pytest.mark.parametrize("wrong", [[], [1], [3], [1, 4], [1, 3, 5], [2, 3], [4, 5, 6]])
def test_given_shifts_are_kept_and_the_wrong_ones_named(wrong):
    log_a = wlf()
    log_a[wrong] += OFF
    master = master_curve(SOUND[::-1], log_a=log_a[::-1])
    assert master.verdict == ("inconsistent" if wrong else "consistent")
    assert master.suspects[::-1] == tuple(NAMES[k] for k in wrong)
    assert master.reference == 45
    assert_allclose(master.log_a[::-1], log_a, atol=1e-12)
    assert ("times too large: log aT should change by -0.1" in master.reason) == bool(wrong)


def test_given_shifts_and_the_reference_temperature_agree():
    assert master_curve(SOUND, log_a=wlf(reference=22)).reference == pytest.approx(22, abs=0.11)
    master = master_curve(SOUND, log_a=wlf(), reference=15)
    assert_allclose(master.log_a, wlf(reference=15), atol=1e-9)
    assert "changed by -1.500" in master.notes[0]


def test_natural_logarithms_get_one_sentence():
    master = master_curve(SOUND, log_a=wlf() * np.log(10))
    assert master.reason.count("The given aT") == 1
    assert "Check that the values are log₁₀ aT" in master.reason


@pytest.mark.parametrize("error", [0, OFF])
def test_shifted_segments_are_tested_where_they_lie(error):
    log_a = wlf(reference=15) + error * (TEMPERATURES == 30)
    segments = [replace(one, omega=WINDOW * 10**shift) for one, shift in zip(SOUND, log_a, strict=True)]
    master = master_curve(segments)
    assert master.suspects == (("30 C",) if error else ())
    assert master.verdict == ("inconsistent" if error else "consistent")
    assert_allclose(master.log_a, 0)
    assert master.sweep.temperature is None
    assert master_curve(segments, reference=15).sweep.temperature == 15


@pytest.mark.parametrize(
    ("sweeps", "options", "words"),
    [
        ([], {}, "takes a list of sweeps"),
        ("melt.csv", {}, "takes a list of sweeps"),
        (SOUND[:1], {}, "only one isotherm, at 0 °C"),
        (changed(1, temperature=None), {}, "15 C has no temperature"),
        (
            [replace(one, labels={"sample": "AB"[k % 2]}) for k, one in enumerate(SOUND)],
            {},
            "several materials: “A” and “B”",
        ),
        (changed(1, temperature=30), {}, "15 C and 30 C are both at 30 °C, but differ by"),
        (changed(1, linear=None, g33=melt(WINDOW)), {}, "15 C has no G′ and G″"),
        (SOUND, {"reference": 298}, "within the measured range of 0 to 90 °C"),
        (SOUND, {"reference": np.nan}, "within the measured range"),
        (SOUND, {"log_a": [1, 0]}, "one finite number for each of the 7 sweeps"),
        (SOUND, {"log_a": [np.nan] * 7}, "one finite number"),
    ],
)
def test_bad_input(sweeps, options, words):
    with pytest.raises(SmelError, match=words):
        master_curve(sweeps, **options)


@pytest.mark.parametrize("modes", [0, 2.5, 101])
def test_a_bad_number_of_modes(modes):
    with pytest.raises(SmelError, match="whole number from 1 to 100"):
        master_curve(SOUND[:2]).prony(modes)


@pytest.mark.parametrize("seed", range(12))
def test_garbage_never_passes(seed):
    rng = np.random.default_rng(seed)
    size = int(rng.integers(1, 14))

    def garbage():
        noise = rng.normal(size=size) + 1j * rng.normal(size=size)
        return [
            noise,
            10 ** rng.uniform(-8, 12, size) * (1 + 1j),
            np.ones(size) + 0j,
            -np.abs(noise) * (1 + 1j),
        ][seed % 4]

    sweeps = [Sweep(10 ** rng.uniform(-3, 3, size), linear=garbage(), temperature=t) for t in (-90, 5, 300)]
    master = master_curve(sweeps)
    assert master.verdict != "consistent"
    assert np.isfinite([*master.log_a, *master.b, master.prony(3).misfit]).all()


def test_files_without_a_label_join_those_of_the_same_name():
    sweeps = [replace(one, source=f"melt {one.temperature:g}C.csv") for one in SOUND]
    assert find_series(sweeps) == {"melt": list(range(7))}
    sweeps[5:] = [replace(one, labels={"sample": "PS"}) for one in sweeps[5:]]
    assert find_series(sweeps) == {"PS": list(range(7))}
