"""Rows of different sweeps are never merged, and those of one sweep never parted."""

import numpy as np
import pytest

from napari_smel import SmelError, read

from helpers import close, lines, said

OMEGA = np.logspace(-1, 1, 11)
HEADER = "omega (rad/s),G' (Pa),G'' (Pa)"


def maxwell(omega=OMEGA, modulus=1000.0, tau=1.0):
    return modulus * 1j * omega * tau / (1 + 1j * omega * tau)


def noisy(values, noise, random):
    return values * (1 + noise * (random.normal(size=values.size) + 1j * random.normal(size=values.size)))


def rows(factor=1.0, *labels, omega=OMEGA):
    return lines(omega, factor * maxwell(omega), *labels)


def assert_sweeps(sweeps, factors):
    """`factors` has each sweep's name, and its modulus over that of the plain fluid."""
    assert [sweep.name for sweep in sweeps] == list(factors)
    for sweep, factor in zip(sweeps, factors.values(), strict=True):
        close(sweep.linear, factor * maxwell())


@pytest.mark.parametrize("order", ["as measured", "sorted", "shuffled"])
def test_two_label_columns(write, order):
    factors = {"gel A, rep, 1": 1, "gel A, rep, 2": 1.01, "gel B, rep, 1": 2, "gel B, rep, 2": 2.02}
    text = [row for name, factor in factors.items() for row in rows(factor, name[:5], name[-1])]
    if order == "sorted":
        text.sort(key=lambda row: float(row.partition(",")[0]))
    if order == "shuffled":
        np.random.default_rng(0).shuffle(text)
    assert_sweeps(sorted(read(write(f"{HEADER},Condition,rep", *text)), key=lambda s: s.name), factors)


def test_a_label_that_explains_only_some_restarts(write):
    text = [*rows(1, "A"), *rows(1.1, "A"), *rows(2, "B")]
    assert_sweeps(read(write(f"{HEADER},Condition", *text)), {"A (1)": 1, "A (2)": 1.1, "B": 2})


@pytest.mark.parametrize(("heading", "words"), [("", (5, 10)), ("Mean", (5, 10)), ("Gap", (1.0231, 1.0447))])
def test_a_number_that_happens_to_differ_is_no_name(write, heading, words):
    text = [*rows(1, words[0]), *rows(2, words[1])]
    assert_sweeps(read(write(f"{HEADER},{heading}", *text)), {"data (1)": 1, "data (2)": 2})


def test_a_status_tells_nothing_apart(write):
    text = [*rows(1, ["low"] * 4 + ["ok"] * 7), *rows(2, ["low"] * 7 + ["ok"] * 4)]
    assert_sweeps(read(write(f"{HEADER},Status", *text)), {"data (1)": 1, "data (2)": 2})


@pytest.mark.parametrize(
    "text",
    [[*rows(), *rows(2)], [*rows(), *rows(2)[::-1]], np.column_stack([rows(), rows(2)]).ravel()],
    ids=["again", "back", "sorted"],
)
def test_unlabelled_sweeps(write, text):
    assert_sweeps(read(write(HEADER, *text)), {"data (1)": 1, "data (2)": 2})


@pytest.mark.parametrize(
    "text",
    [
        [*rows(), *rows()],
        [*rows(), *rows(np.linspace(1.5, 1, 11))[::-1]],
        [*rows()[5:], *rows()[:5]],
        [*rows()[:5], *lines(np.array([1e4]), 500, 500), *rows()[6:]],
    ],
    ids=["pasted twice", "up and down", "two halves", "mistyped"],
)
def test_one_sweep_out_of_order(write, text):
    assert [sweep.omega.size for sweep in read(write(HEADER, *text))] == [len(text)]


@pytest.mark.parametrize("seed", range(5))
def test_shuffled_repeats_are_merged_only_if_their_scatter_is_noise(write, seed):
    random = np.random.default_rng(seed)
    omega, order = np.tile(OMEGA, 12), random.permutation(132)
    (sweep,) = read(write(HEADER, *lines(omega[order], noisy(maxwell(omega), 0.1, random)[order])))
    assert sweep.omega.size == 132
    samples = noisy(maxwell(omega) * np.repeat(random.uniform(1, 3, 12), 11), 0.01, random)
    with pytest.raises(SmelError, match=r"far more than their noise.*sample column"):
        read(write(HEADER, *lines(omega[order], samples[order])))


@pytest.mark.parametrize("heading", ["", ",T (°C)", ",aT"])
def test_a_master_curve_stays_whole(write, heading):
    text = []
    for i, shift in enumerate([1, 0.13, 7.7, 41]):
        text += rows(1 + 0.02 * i, *([20 * i] if heading else []), omega=OMEGA * shift)
    assert [sweep.omega.size for sweep in read(write(HEADER + heading, *text))] == [44]


def test_shifted_windows_of_different_samples_are_no_master_curve(write):
    text = [row for i in range(3) for row in rows(2**i, omega=OMEGA * 3**i)]
    assert [sweep.omega.size for sweep in read(write(HEADER, *text))] == [11] * 3


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ([HEADER, "0,0,0", "0,0,0", *rows()], "lines 2, 3, where the frequency is 0"),
        ([HEADER, *rows(), "", "x,G',G''", *rows()], "no column that is known as the frequency"),
        ([f"{HEADER},sample", *rows(1, "A"), "-1.50,1,1,B", *rows(2, "B")], "line 13 is -1.50, but must"),
    ],
)
def test_a_bad_part_costs_only_itself(write, text, words):
    (sweep,) = read(write(*text))
    close(sweep.linear, maxwell())
    assert words in sweep.passed_over[0]
    assert words in said(sweep)


def test_much_that_is_passed_over_takes_one_line(write):
    short = [row for i in range(30) for row in rows(1, f"trial {i}")[:3]]
    (sweep,) = read(write(f"{HEADER},sample", *rows(1, "A"), *short))
    (note,) = sweep.notes
    assert "and 29 more" in note
    assert (len(note) < 200, len(sweep.passed_over)) == (True, 30)


@pytest.mark.parametrize(
    "above",
    [
        [
            "Name:,,{}",
            "Interval:,,1",
            "Operator:,,me",
            "Device:,,x",
            "Profile:",
            ",,omega = 0.1 ... 10 rad/s",
        ],
        ["Test:,{}", "", "Result:,Frequency sweep 1", ""],
    ],
)
def test_blocks_are_named_after_their_sample(write, above):
    first, second = ([line.format(name) for line in above] for name in ("gel A", "gel B"))
    sweeps = read(write(*first, HEADER, *rows(), "", *second, HEADER, *rows(2)))
    assert_sweeps(sweeps, {"gel A": 1, "gel B": 2})


def test_labels_part_interleaved_frequencies(write):
    text = np.column_stack([rows(1, "A"), rows(2, "B", omega=1.2 * OMEGA)]).ravel()
    first, second = read(write(f"{HEADER},Condition", *text))
    assert (first.name, second.name) == ("A", "B")
    close(second.linear, 2 * maxwell(1.2 * OMEGA))


def test_shuffled_samples_are_not_merged_because_rows_are_missing(write):
    text = [row for factor in np.linspace(1, 3, 12) for row in rows(factor)]
    with pytest.raises(SmelError, match="far more than their noise"):
        read(write(HEADER, *np.random.default_rng(0).permutation(text)[:124]))
