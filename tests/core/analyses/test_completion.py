import numpy as np
import pytest

from napari_smel import SmelError, complete

from completion import compare, main, trial
from helpers import close

W = np.logspace(-2, 2, 41)
S = 1j * W
MAXWELL = 1e3 * S / (1 + S)
COROTATIONAL = 1e3 * S**3 / ((1 + S) * (1 + 2 * S) * (1 + 3 * S))
MIDDLE = slice(12, -12)


@pytest.mark.parametrize(("kind", "truth"), [("linear", MAXWELL), ("g33", COROTATIONAL)])
@pytest.mark.parametrize(
    ("given", "known", "other"), [("storage", np.real, np.imag), ("loss", np.imag, np.real)]
)
def test_closed_forms(kind, truth, given, known, other):
    result = complete(W, kind=kind, **{given: known(truth)})
    miss, error = np.abs(other(result.modulus - truth)), other(result.error)
    assert np.array_equal(known(result.modulus), known(truth))
    assert (miss / np.abs(truth))[MIDDLE].max() < 0.03
    assert (miss < 2 * error).all()
    assert not result.too_wide[20]
    assert (error / np.abs(truth))[[0, -1]].max() > 3 * (error / np.abs(truth))[20]


def test_order_and_units_do_not_matter():
    first, second = (
        complete(W, loss=COROTATIONAL.imag),
        complete(W[::-1], loss=COROTATIONAL.imag[::-1] * 1e-5),
    )
    close(second.modulus[::-1] * 1e5, first.modulus, 1e-4)
    close(second.error[::-1] * 1e5, first.error, 1e-3)


def test_the_loss_part_of_a_weak_gel_says_little_and_the_band_shows_it():
    gel = 5e3 * S**0.06
    result = complete(W, loss=gel.imag, kind="linear")
    assert result.too_wide.all()
    assert (np.abs(result.modulus - gel) < 2 * result.error.real).all()


@pytest.mark.parametrize("slope", [0.15, 0.25, 0.4])
def test_the_slow_modes_of_a_power_law_are_added_to_the_storage_part(slope):
    omega = np.logspace(-1, 2, 16)
    gel = 200 * (1j * omega) ** slope
    error, covered, *_ = compare(omega, gel, gel, "linear", "loss")
    assert np.median(error) < 0.1
    assert covered.all()


@pytest.mark.parametrize("given", ["storage", "loss"])
def test_the_band_covers_a_smooth_master_curve_with_a_small_systematic_error(given):
    omega = np.logspace(-3, 5, 120)
    melt = sum(tau**-0.4 * 1j * omega * tau / (1 + 1j * omega * tau) for tau in np.logspace(-6, 1, 15))
    measured = 1.03 * melt.real + 1j * melt.imag
    _, covered, band, *_ = compare(omega, measured, measured, "linear", given)
    assert covered.mean() >= 0.95
    assert np.median(band) < 0.06


def test_a_part_that_no_spectrum_fits_is_completed_by_the_causal_functions():
    falling = 2e3 - MAXWELL
    result = complete(W, storage=falling.real, kind="linear")
    assert result.modulus.imag[20] == pytest.approx(-500, rel=0.05)


def test_the_drawn_spectra_depend_on_neither_order_nor_units():
    first = complete(W, loss=MAXWELL.imag, kind="linear")
    second = complete(W[::-1] * 10, loss=MAXWELL.imag[::-1] * 1e-5, kind="linear")
    close(second.modulus[::-1] * 1e5, first.modulus, 1e-3)
    close(second.error[::-1] * 1e5, first.error, 1e-2)


def test_the_benchmark_reads_sweeps_and_skips_those_named(tmp_path, monkeypatch, capsys):
    rows = [
        f"{name},{omega},{g.real},{g.imag}"
        for name, modulus in (("sound", MAXWELL), ("faulty", MAXWELL.real + 5j * MAXWELL.imag))
        for omega, g in zip(W, modulus, strict=True)
    ]
    path = tmp_path / "sweeps.csv"
    path.write_text("\n".join(["sample,omega (rad/s),G' (Pa),G'' (Pa)", *rows]))
    monkeypatch.setattr("sys.argv", ["completion.py", "--measured", str(path), "--skip", "faulty"])
    main()
    _, *lines = capsys.readouterr().out.splitlines()
    assert [line.split()[7] for line in lines] == ["100.0%", "100.0%"]


@pytest.mark.parametrize("kind", ["g33", "linear"])
def test_accuracy_on_a_small_corpus(kind):
    rng = np.random.default_rng(7)
    error, covered, *_ = np.hstack([trial(rng, kind, given)[1] for given in ("storage", "loss") * 30])
    assert np.median(error) <= 0.04
    assert covered.mean() >= 0.85


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({}, "either storage= or loss="),
        ({"storage": W, "loss": W}, "either storage= or loss="),
        ({"loss": W, "kind": "g31"}, "Choose 'g33' or 'linear'"),
        ({"loss": MAXWELL}, "loss cannot be used .*complex"),
        ({"storage": W[1:]}, "storage has 40 values for 41 frequencies"),
        ({"storage": np.where(W == 1, np.nan, W)}, "G33′ is NaN at 1 rad/s"),
        ({"loss": 0 * W, "kind": "linear"}, "G″ is zero at every frequency"),
    ],
)
def test_wrong_calls(arguments, words):
    with pytest.raises(SmelError, match=words):
        complete(W, **arguments)
