import numpy as np
import pytest

from napari_smel import SmelError, complete

from completion import trial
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
