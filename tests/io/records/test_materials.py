"""Different materials stay apart, while replicates and pieces of one measurement are pooled."""

import numpy as np
import openpyxl
import pytest

from napari_smel import SmelError, extract
from napari_smel.core.models.materials import giesekus
from napari_smel.io.read_paths import find_files, read_runs
from napari_smel.io.records.samples import pool

from helpers import close, harmonics, lines, said, waveform

EXACT = giesekus(np.array([0.3, 0.6, 1.2, 2.4, 4.8]))
W, GAMMA, G1, G3 = harmonics(EXACT)
NAMES = "omega (rad/s),strain amplitude (1),G1' (Pa),G1'' (Pa),G3' (Pa),G3'' (Pa)"
ALL = np.full(W.size, True)


def rows(factor=1.0, which=ALL, third=1.0):
    return lines(W[which], GAMMA[which], factor * G1[which], third * factor * G3[which])


def samples(path):
    """The factor on G1* of each run, by sample."""
    files, _ = read_runs(find_files([path]), None)
    found = {}
    for one in pool(files, one_material=True):
        runs = [run for contents in one.files for run in contents.runs[one.sample]]
        nearest = [np.argmin(abs(W - run.omega) + abs(GAMMA - run.amplitude)) for run in runs]
        found[one.sample] = [round(abs(run.g1 / G1[i]), 2) for run, i in zip(runs, nearest, strict=True)]
    return found


@pytest.mark.parametrize(
    ("pattern", "names"),
    [
        ("{name}_{w}.csv", ["gelA", "gelB"]),
        ("2031-04-02 w={w} {name} cone.csv", ["soft", "stiff gel"]),
        ("{name}w{w}.csv", ["gel1", "gel2"]),
        ("PEO_{name}_{w}rads.csv", ["2wt", "2.5wt"]),
        ("{name}/{w}.csv", ["old batch", "new batch"]),
    ],
)
def test_files_are_named_by_the_part_that_differs(write, tmp_path, pattern, names):
    for name, factor in zip(names, (1, 1.08), strict=True):
        for w in EXACT.omega:
            write(NAMES, *rows(factor, w == W), name=pattern.format(name=name, w=w))
    assert samples(tmp_path) == {names[0]: [1] * 25, names[1]: [1.08] * 25}
    with pytest.raises(SmelError, match="Choose one with --sample"):
        extract(tmp_path)
    sweep = extract(tmp_path, sample=names[1])
    close(sweep.g33, 1.08 * EXACT.g33, 1e-3)
    assert "pooled from the files" in said(sweep)


def test_sheets_are_named_and_replicates_among_them_are_pooled(tmp_path):
    book = openpyxl.Workbook()
    for name, factor in {"gel 1": 1, "gel 2": 1.15, "gel 3": 1.02}.items():
        sheet = book.create_sheet(name)
        for line in (NAMES, *rows(factor)):
            sheet.append(line.split(","))
    book.save(path := tmp_path / "gels.xlsx")
    assert samples(path) == {"gel 1, gel 3": [1] * 25 + [1.02] * 25, "gel 2": [1.15] * 25}
    assert "pooled from the sheets “gel 1”, “gel 3”." in said(extract(path, sample="gel 1, gel 3"))


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (["soft", NAMES, *rows(), "", "stiff", NAMES, *rows(1.2)], ["soft", "stiff"]),
        ([f"run,{NAMES}", *lines("a", rows()), *lines("b", rows(1.2))], ["a", "b"]),
        ([NAMES, *rows(), *rows(1.2)], ["data (1)", "data (2)"]),
        (
            [NAMES, *(line for f in (1, 1.2) for w in EXACT.omega for line in (*rows(f, w == W), ""))],
            ["data (1)", "data (2)"],
        ),
        (
            [NAMES, *(line for w in EXACT.omega for f in (1, 1.2) for line in (*rows(f, w == W), ""))],
            ["data (1)", "data (2)"],
        ),
    ],
    ids=["titles", "column", "rows", "blocks", "blocks in turn"],
)
def test_blocks_of_one_file(write, text, names):
    assert samples(write(*text)) == {names[0]: [1] * 25, names[1]: [1.2] * 25}


@pytest.mark.parametrize(("factor", "sizes"), [(1.0, [50]), (1.1, [25, 25])])
@pytest.mark.parametrize("seed", range(3))
def test_a_waveform_in_each_file_with_scatter(write, tmp_path, factor, sizes, seed):
    random = np.random.default_rng(seed)
    for name, scale in (("A", 1), ("B", factor)):
        for w, gamma, g1, g3 in zip(W, GAMMA, G1, G3, strict=True):
            own = scale * random.normal(1, 0.02)
            wave = waveform(w, gamma, own * g1, own * g3, samples=60)
            write("time,strain,stress", *lines(*wave), name=f"{name}_{w}_{gamma}.csv")
    assert [len(found) for found in samples(tmp_path).values()] == sizes


def test_the_third_harmonic_alone_tells_materials_apart(write, tmp_path):
    write(NAMES, *rows(), name="gel_a.csv")
    write(NAMES, *rows(third=1.5), name="gel_b.csv")
    assert list(samples(tmp_path)) == ["a", "b"]


@pytest.mark.parametrize(
    ("names", "factor", "count"),
    [
        (NAMES, 1, 1),
        (NAMES, 30, 2),
        (NAMES.replace("omega", "w"), 1, 1),
        (NAMES.replace("omega", "w"), 0.5, 2),
    ],
)
def test_pieces_have_to_join_up_and_more_closely_if_their_columns_differ(
    write, tmp_path, names, factor, count
):
    write(NAMES, *rows(1, W < 1), name="low.csv")
    write(names, *rows(factor, W > 1), name="high.csv")
    assert len(samples(tmp_path)) == count
