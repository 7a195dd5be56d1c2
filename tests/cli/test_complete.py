import numpy as np
import pytest
from typer.testing import CliRunner

from napari_smel import SmelError, Sweep, complete, read, validate
from napari_smel.cli.app import app
from napari_smel.io.saved.sweep import save

from helpers import FLUID, HEADER, OMEGA, ROWS, close, lines, said


def smel(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)))


@pytest.mark.parametrize(
    ("text", "options", "key", "given"),
    [
        (["omega,G33'' (kPa)", *lines(OMEGA, FLUID.g33.imag / 1e3)], [], "g33", "loss"),
        (["omega,[e3]", *lines(OMEGA, -FLUID.g33.real)], [], "g33", "storage"),
        (["omega,G',G''", *lines(OMEGA, FLUID.linear.real, "")], [], "linear", "storage"),
        (lines(OMEGA, FLUID.linear.imag), ["--columns", "omega,G''"], "linear", "loss"),
        ([HEADER, *ROWS], ["--from", "loss"], "g33", "loss"),
    ],
)
def test_both_parts_are_written(write, tmp_path, text, options, key, given):
    result = smel("complete", write(*text), "-o", tmp_path / "both.csv", *options)
    assert result.exit_code == 0, result.output
    (sweep,) = read(tmp_path / "both.csv")
    expected = complete(
        OMEGA, kind=key, **{given: getattr(FLUID.moduli[key], "real" if given == "storage" else "imag")}
    )
    close(sweep.moduli[key], expected.modulus, 1e-5)
    close(getattr(sweep, f"{key}_error"), expected.error, 1e-4)
    assert np.median(np.abs(sweep.moduli[key] / FLUID.moduli[key] - 1)) < 0.04
    assert sweep.notes[0].startswith("Computed: ") and sweep.notes[0] in result.output
    assert ("too wide to be of use" in said(sweep)) == expected.too_wide.any()


@pytest.fixture
def both(write, tmp_path):
    smel("complete", write("omega,G''", *lines(OMEGA, FLUID.linear.imag)), "-o", tmp_path / "both.csv")
    return tmp_path / "both.csv"


@pytest.mark.parametrize("options", [[], ["--columns", "omega,G',G''"]])
def test_a_computed_part_never_gets_a_verdict(both, options):
    result = smel("check", both, *options)
    assert (result.exit_code, "a verdict would be circular" in result.output) == (2, True)


def test_nor_does_it_as_a_paired_sweep(both):
    report = validate(FLUID, linear=read(both)[0], modes_per_decade=2)
    assert (report.verdict, report.linear) == ("consistent", None)
    assert "circular" in " ".join(report.notes)


def test_a_file_with_one_part_is_told_of_it(write):
    with pytest.raises(SmelError, match=r"no column for G33′\. Add it, or compute it with smel complete"):
        read(write("omega,G33''", *lines(OMEGA, FLUID.g33.imag)))


def test_refusals(write, both, tmp_path):
    source, saved = write(HEADER, *ROWS, name="measured.csv"), tmp_path / "saved.maos.csv"
    save(Sweep(OMEGA, g33=FLUID.g33), saved)
    for arguments, words in [
        ([source, "-o", tmp_path / "new.csv"], "has both G33′ and G33″. Say which to trust"),
        ([source, "-o", source, "--from", "loss"], "is one of the input files"),
        ([source, "-o", saved, "--from", "loss"], "is no completed sweep"),
        ([both, "-o", tmp_path / "new.csv", "--from", "storage"], "no measured part"),
    ]:
        result = smel("complete", *arguments)
        assert (result.exit_code, words in result.output) == (2, True), result.output
    assert smel("complete", source, "-o", both, "--from", "loss").exit_code == 0


@pytest.mark.parametrize(("plateau", "told"), [(0, False), (2000, True)])
def test_a_plateau_that_the_band_misses_is_told_where_it_was_measured(write, tmp_path, plateau, told):
    modulus = plateau + 1000j * OMEGA / (1 + 1j * OMEGA)
    modulus += np.random.default_rng(0).normal(0, 100, OMEGA.size)
    path = write("omega,G',G''", *lines(OMEGA, modulus))
    result = smel("complete", path, "--from", "loss", "-o", tmp_path / "both.csv")
    assert result.exit_code == 0
    assert ("The measured G′ lies above the band at 25 of 25 frequencies" in result.output) == told
    assert ("Do not use" in result.output) == told
