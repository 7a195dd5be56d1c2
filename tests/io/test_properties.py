"""Seeded property-based tests of the reader and the saved format."""

import csv
import io
from contextlib import suppress

import numpy as np
from hypothesis import assume, given
from hypothesis import strategies as st

from napari_smel import SmelError, Sweep, extract, read
from napari_smel.io.saved.sweep import save

from helpers import FLUID, HEADER, ROWS, close, harmonics, lines, waveform

NAMES = [
    ("G{}'", "G{}''"),
    ("G{}'", 'G{}"'),
    ("G{}’", "G{}”"),
    ("g{}_real", "g{}_imag"),
    ("G′{}", "G″{}"),
    ("G{}p", "G{}pp"),
]
values = st.floats(1e-9, 1e9) | st.floats(-1e9, -1e-9)


@st.composite
def sweeps(draw):
    count = draw(st.sampled_from([5, 6, 12, 150]))
    rng = np.random.default_rng(draw(st.integers(0, 999)))
    keys = draw(st.sampled_from([["g33"], ["linear"], ["g33", "g31"], ["g33", "g31", "linear"]]))
    moduli = {key: draw(values) * (rng.normal(size=count) + 1j * rng.normal(size=count)) for key in keys}
    return Sweep(draw(st.floats(1e-4, 1e3)) * np.geomspace(1, 300, count), **moduli)


@given(sweeps(), st.data())
def test_any_dialect_reads_back_equal(tmp_path_factory, sweep, data):
    def pick(*options):
        return data.draw(st.sampled_from(options))

    delimiter, mark, encoding = (
        pick(*",;\t| "),
        pick(".", ","),
        pick("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"),
    )
    spelling, digits = pick(*NAMES), pick("{!r}", "{:.12e}", "{:.12G}")
    unit, factor = pick(("Pa", 1), ("kPa", 1e3), ("MPa", 1e6))
    columns = [pick(("omega", "rad/s", sweep.omega), ("Frequency", "Hz", sweep.omega / 2 / np.pi))]
    for key, modulus in sweep.moduli.items():
        columns += [
            (name.format(key[1:] * (key != "linear")), unit, part(modulus) / factor)
            for name, part in zip(spelling, (np.real, np.imag), strict=True)
        ]
    names, units, numbers = zip(*data.draw(st.permutations(columns)), strict=True)
    frame = pick("{} ({})", "{}[{}]", "{}_{}", None)
    rows = [[frame.format(*pair) for pair in zip(names, units, strict=True)]] if frame else [names, units]
    rows += [
        [digits.format(x).replace(".", mark) for x in row]
        for row in np.transpose(numbers).tolist()[:: pick(1, -1)]
    ]
    rows = pick([], [["A title"], []], [["# a comment"]]) + rows + pick([], [[], ["The end"]])
    buffer, end = io.StringIO(), pick("\n", "\r\n", "\r")
    if delimiter == " ":
        buffer.write(end.join(map("   ".join, rows)))
    else:
        csv.writer(
            buffer, delimiter=delimiter, lineterminator=end, quoting=pick(csv.QUOTE_MINIMAL, csv.QUOTE_ALL)
        ).writerows(rows)
    assume(encoding != "cp1252" or "′" not in spelling[0])
    path = tmp_path_factory.getbasetemp() / "dialect.txt"
    path.write_bytes(buffer.getvalue().encode(encoding))
    (back,) = read(path)
    assert back.columns().keys() == sweep.columns().keys()
    close(list(back.columns().values()), list(sweep.columns().values()))


@given(sweeps(), st.text(), st.lists(st.text(), max_size=3))
def test_a_saved_sweep_reopens_whole(tmp_path_factory, sweep, name, notes):
    assume(all(text.replace("\n", "").isprintable() for text in (name, *notes)))
    saved = Sweep.from_columns(sweep.columns(), name=name, notes=notes, excluded=sweep.omega > sweep.omega[2])
    save(saved, path := tmp_path_factory.getbasetemp() / "any.maos.csv")
    (back,) = read(path)
    assert (back.name, back.notes, back.excluded.tolist()) == (name, saved.notes, saved.excluded.tolist())
    np.testing.assert_equal(back.columns(), saved.columns())


SEEDS = [
    [HEADER, *ROWS[:8]],
    ["sample;T;f (Hz);|G*|;delta", *lines("A", 20, FLUID.omega[:7], FLUID.linear[:7], sep=";")],
    ["# napari-smel sweep format 1", "# name,a", f"{HEADER},excluded", *lines(ROWS[:6], 0)],
    ["time strain stress", *lines(*np.round(waveform(1, 1, 1 + 1j, 0.1, cycles=2, samples=40), 3), sep=" ")],
    ["omega,gamma0,G',G'',e3,v3", *lines(*harmonics(FLUID))[:10]],
]
SCRAPS = [
    *b'",;\t\n\r #-.e0%\0\xff',
    b"1e999",
    b"1e-320",
    b"1e90",
    b"nan",
    b"\n\n",
    b"G33'",
    b"omega",
    b"sample",
    b"(",
    b",,",
]


@st.composite
def damaged(draw):
    data = bytearray("\n".join(draw(st.sampled_from(SEEDS))).encode())
    for _ in range(draw(st.integers(1, 6))):
        at, scrap = draw(st.integers(0, len(data))), draw(st.sampled_from(SCRAPS))
        data[at : at + draw(st.sampled_from([0, 1, 5, 20, 400]))] = (
            [scrap] if isinstance(scrap, int) else scrap
        )
    return bytes(data)


@given(st.binary() | st.binary().map(b"PK\3\4".__add__) | st.text().map(str.encode) | damaged() | damaged())
def test_any_bytes_give_sweeps_or_our_own_error(tmp_path_factory, data):
    path = tmp_path_factory.getbasetemp() / "any.csv"
    path.write_bytes(data)
    with suppress(SmelError):
        assert all(isinstance(sweep, Sweep) for sweep in read(path))
    with suppress(SmelError):
        assert extract(path).g33 is not None
