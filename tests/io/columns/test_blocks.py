"""Blocks side by side keep their own frequencies and labels, and only measured sweeps are read."""

import numpy as np
import pytest

from napari_smel import SmelError, read

from helpers import close

OMEGA = np.geomspace(0.1, 100, 10)
MAXWELL = 1j * OMEGA / (1 + 1j * OMEGA)
VALUES = {
    "w": OMEGA,
    "other": 3 * OMEGA,
    "swept": np.geomspace(1, 80, 10),
    "n": np.arange(1, 11),
    "negative": -MAXWELL.real,
    **{f"p{k}": k * MAXWELL.real for k in (1, 2, 3)},
    **{f"pp{k}": k * MAXWELL.imag for k in (1, 2, 3)},
}
PAIRS, GROUPED = "w,p1,pp1,p2,pp2,p3,pp3", "w,p1,p2,p3,pp1,pp2,pp3"


def rows(template):
    """A line for each frequency, with numbers for the names in VALUES."""
    cells = template.split(",")
    return [",".join(str(VALUES[c][i]) if c in VALUES else c for c in cells) for i in range(OMEGA.size)]


def assert_is_first(sweep):
    close(sweep.omega, OMEGA)
    close(sweep.linear, MAXWELL)


@pytest.mark.parametrize(
    ("header", "template", "note"),
    [
        (["w,G',G'',,strain,G',G''"], "w,p1,pp1,,swept,p2,pp2", "columns 6-7 below line 1 are an amplitude"),
        (["time,G',G'',w,G',G''"], "swept,p2,pp2,w,p1,pp1", "are a time sweep"),
        (["G',G'',w,temperature,G',G''"], "p1,pp1,w,swept,p2,pp2", "are a temperature sweep"),
        (["w,G',G'',,G',G'',strain"], "w,p1,pp1,,p2,pp2,swept", "are an amplitude sweep"),
        (["w,G',G'',w*tau,G',G''"], "w,p1,pp1,other,p2,pp2", "beside “w*tau”"),
        (["Fit,,,,Data,,", "w,G',G'',,w,G',G''"], "other,p2,pp2,,w,p1,pp1", "are a fit or a model"),
        (["w,G' (Pa),G'' (Pa),G' (fit),G'' (fit)"], "w,p1,pp1,p2,pp2", "are a fit or a model"),
        (["w,G',G'',G' Maxwell,G'' Maxwell"], "w,p1,pp1,p2,pp2", "are a fit or a model"),
        ([",,,Residuals^2,", "w,G',G'',G',G''"], "w,p1,pp1,p2,pp2", "are calculated"),
        ([",,,Mean,", "w,G',G'',G',G''"], "w,p1,pp1,p2,pp2", "are a mean of other columns"),
        (["w,G',G'',,w,G' data,G'' data"], "w,p1,pp1,,w,p1,pp1", "are a copy"),
        ([",,,,Data,,", "w,G',G'',,w,G' data,G'' data"], "w,p1,pp1,,w,p1,pp1", "(“data”) below line 2"),
        (["w,G' mean,G' SD,G'' mean,G'' SD"], "w,p1,p2,pp1,pp2", "“G' mean” is read as G′"),
        (["w,E',E''"], "w,p1,pp1", "tensile, E′ and E″"),
        (["w,Tensile storage modulus,Tensile loss modulus"], "w,p1,pp1", "are not converted"),
    ],
)
def test_only_the_measured_sweep_is_read(write, header, template, note):
    (sweep,) = read(write(*header, *rows(template)))
    assert_is_first(sweep)
    assert note in " ".join(sweep.notes)


def test_a_master_curve_beside_its_measurement_keeps_its_own_frequencies(write):
    measured, shifted = read(write("w,G',G'',w*aT,G',G''", *rows("w,p1,pp1,other,p2,pp2")))
    assert_is_first(measured)
    close(shifted.omega, VALUES["other"])


def test_frequencies_between_two_other_abscissas_serve_neither(write):
    path = write("strain,G',G'',w,time,G',G''", *rows("swept,p1,pp1,w,swept,p2,pp2"))
    with pytest.raises(SmelError, match="are an amplitude sweep"):
        read(path)


def test_an_amplitude_block_lends_no_modulus_to_its_neighbour(write):
    (sweep,) = read(write("w,G33',G33'',,strain,G',G''", *rows("w,p1,pp1,,swept,p2,pp2")))
    assert list(sweep.moduli) == ["g33"]


@pytest.mark.parametrize(
    ("header", "template", "names"),
    [
        ([",Rep 1,,Rep 2,,Rep 3,", "w" + ",Storage Modulus,Loss Modulus" * 3], PAIRS, "Rep 1|Rep 2|Rep 3"),
        ([",G1,,G2,,G3,", "w" + ",Storage Modulus,Loss Modulus" * 3], PAIRS, "G1|G2|G3"),
        (["w,G'1,G''1,G'2,G''2,G'3,G''3"], PAIRS, "1|2|3"),
        (["w,G' R1,G'' R1,G' 3 wt%,G'' 3 wt%,Rep 3 G',Rep 3 G''"], PAIRS, "R1|3 wt%|Rep 3"),
        (["w,G',,,G'',,", ",A,B,C,A,B,C"], GROUPED, "A|B|C"),
        (["w,G',,,G'',,", ",1,2,3,1,2,3"], GROUPED, "1|2|3"),
        (["w,G' A,w,G'' A,w,G' B,w,G'' B"], "w,p1,w,pp1,w,p2,w,pp2", "A|B"),
        ([",,A,,,B,", "w,,G',G'',,G',G''"], "w,,p1,pp1,,p2,pp2", "A|B"),
        (["A,,,,B", "w,time,G',G'',w,time,G',G''"], "w,swept,p1,pp1,w,swept,p2,pp2", "A|B"),
        (["A,,,,,B", "w,G',G'',----,,w,G',G'',----"], "w,p1,pp1,,,w,p2,pp2,", "A|B"),
        ([",P10,,P11,", "w,Gp,Gpp,Gp,Gpp"], "w,p1,pp1,p2,pp2", "P10|P11"),
        (["w,Gp P1,Gpp P1,Gp P3,Gpp P3"], "w,p1,pp1,p2,pp2", "P1|P3"),
        ([",,,,A,,,,B,,", "strain,G',G'',,w,G',G'',,w,G',G''"], "swept,p3,pp3,,w,p1,pp1,,w,p2,pp2", "A|B"),
        (["A,,,B,,,Mean,", "w,G',G'',w,G',G'',G',G''"], "w,p1,pp1,w,p2,pp2,p3,pp3", "A|B"),
        ([",,,,,Mean,,,Gap,1", "w,G' A,G'' A,G' B,G'' B,G',G''"], PAIRS, "A|B"),
        (
            [",A,,,B,,,Mean,", "w,G',G'',stress,G',G'',stress,G',G''"],
            "w,p1,pp1,swept,p2,pp2,swept,p3,pp3",
            "A|B",
        ),
    ],
)
def test_a_label_names_a_sweep_and_changes_nothing_else(write, header, template, names):
    sweeps = read(write(*header, *rows(template)))
    assert "|".join(sweep.name for sweep in sweeps) == names
    for factor, sweep in enumerate(sweeps, 1):
        close(sweep.omega, OMEGA)
        close(sweep.linear, factor * MAXWELL)


def test_a_frequency_with_a_label_still_serves_its_block(write):
    _, second = read(write("w,G',G'',w B,G',G''", *rows("w,p1,pp1,other,p2,pp2")))
    close(second.omega, 3 * OMEGA)


def test_a_rule_keeps_the_units_with_their_names(write):
    (sweep,) = read(write("w,G',G''", "----,----,----", "rad/s,kPa,kPa", *rows("w,p1,pp1")))
    close(sweep.linear, 1000 * MAXWELL)


def test_settings_in_the_margins_cost_no_row(write):
    first, second, *rest = rows(",,,w,p1,pp1")
    (sweep,) = read(write(",,,w,G',G''", f"Gap:{first}", f"{second},,Plate,25", *rest))
    assert_is_first(sweep)
    (sweep,) = read(write(",,,w,G',G''", first, f"{second},,Plate,25", *rest))
    assert_is_first(sweep)


@pytest.mark.parametrize("name", ["master.tts", "single.OSC"])
@pytest.mark.parametrize("header", [[], ["Freq\tG'\tG\"\tTemp\tStrain\tTorque", "rad/s\tPa\tPa\t°C\t%\tN-m"]])
def test_reptate_starts_with_the_linear_moduli(write, name, header):
    numbers = [row.replace(",", "   ") for row in rows("w,p1,pp1,swept,0")]
    (sweep,) = read(write("T=25;Mw=100;", *header, *numbers, name=name))
    assert_is_first(sweep)


@pytest.mark.parametrize(
    ("header", "template", "names"),
    [
        ("no,x,y,z,q", "n,w,p1,pp1,25", "-,omega,G',G'',-"),
        ("x,y,z", "w,negative,pp1", "omega,G33',G33''"),
        ("x,G',G''", "w,p1,pp1", "omega,G',G''"),
        ("id,x,y,z", "A:,w,p1,pp1", "-,omega,G',G''"),
    ],
)
def test_the_hint_fits_the_file_and_rescues_it(write, header, template, names):
    path = write(header, *rows(template))
    with pytest.raises(SmelError) as error:
        read(path)
    assert f'"{names}"' in str(error.value)
    (sweep,) = read(path, columns=names)
    close(next(iter(sweep.moduli.values())).imag, MAXWELL.imag)


def test_three_bare_positive_columns_are_doubtful(write):
    (sweep,) = read(write(*rows("w,p1,pp1")))
    close(sweep.g33, MAXWELL)
    assert sweep.notes[0].startswith("Doubtful columns:")


@pytest.mark.parametrize(
    ("header", "template"),
    [
        ([",,,Predicted,", "w,G',G'',G',G''"], "w,p1,pp1,p2,pp2"),
        (["w,G',G'',G',G''", ",,,Residuals,"], "w,p1,pp1,p2,pp2"),
        ([",,,,Model,,", "w,G',G'',,w,G',G''"], "w,p1,pp1,,other,p2,pp2"),
        ([",,,,Maxwell fit,", "w,G',G'',,tau,weight"], "w,p1,pp1,,other,swept"),
    ],
)
def test_a_fit_beside_the_data_does_not_make_the_data_a_fit(write, header, template):
    below = ["", "Gel B", "w,G',G''", *rows("w,p3,pp3")]
    first, second = read(write("Gel A", *header, *rows(template), *below))
    assert_is_first(first)
    assert (first.name, second.name) == ("Gel A", "Gel B")


def test_labelled_data_under_a_fit_do_not_take_its_title(write):
    fit = ["Maxwell fit", "w,G',G''", *rows("w,p3,pp3")]
    first, second = read(write(*fit, "", ",A,,B,", "w,G',G'',G',G''", *rows("w,p1,pp1,p2,pp2")))
    assert_is_first(first)
    assert (first.name, second.name) == ("A", "B")


def beside(*blocks):
    """The lines of blocks that touch. Each block is a list of lines, of which the last has its full width."""
    height = max(map(len, blocks))
    blanks = ["," * block[-1].count(",") for block in blocks]
    padded = [block + [blank] * (height - len(block)) for block, blank in zip(blocks, blanks, strict=True)]
    return [",".join(parts) for parts in zip(*padded, strict=True)]


def test_a_label_in_line_with_its_neighbours_names_costs_no_block(write):
    left = ["A,,", "w,G',G''", *rows("w,p1,pp1")]
    right = [",,,", "B,,,", "Point,w,G',G''", *rows("n,other,p2,pp2")]
    first, second = read(write(*beside(left, right)))
    assert_is_first(first)
    close(second.omega, 3 * OMEGA)
    assert (first.name, second.name) == ("A", "B")


@pytest.mark.parametrize(
    "start",
    [["temperature,G',G''", *rows("swept,p3,pp3")[:6]], ["time,G',G''", *rows("swept,p3,pp3")]],
)
def test_the_lengths_of_blocks_tell_that_frequencies_follow_their_moduli(write, start):
    one, two = ["G',G'',w", *rows("p1,pp1,w")], ["G',G'',w", *rows("p2,pp2,other")[:8]]
    end = ["strain,G',G''", *rows("swept,p3,pp3")[:7]]
    first, second = read(write(*beside(start, one, two, end)))
    assert_is_first(first)
    close(second.omega, 3 * OMEGA[:8])
    close(second.linear, 2 * MAXWELL[:8])


def test_a_clock_after_the_frequencies_does_not_hand_them_to_another_test(write):
    other, sweep = ["strain,G',G''", *rows("swept,p3,pp3")[:7]], ["w,time,G',G''", *rows("w,swept,p1,pp1")]
    (found,) = read(write(*beside(other, sweep)))
    assert_is_first(found)


@pytest.mark.parametrize(
    ("header", "template"),
    [
        ("w,G',G'',strain,G',G'',strain,G',G''", "w,p1,pp1,swept,p2,pp2,swept,p3,pp3"),
        ("w,G',G'',tan δ,strain,G',G'',w,strain,G' fit,G'' fit", "w,p1,pp1,1,swept,p2,pp2,w,0.5,p3,pp3"),
        (
            "w,G',G'',a,b,c,d,strain,G',G'',w,G' fit,G'' fit,e,strain",
            "w,p1,pp1,1,1,1,1,swept,p2,pp2,w,p3,pp3,1,1",
        ),
    ],
)
def test_an_abscissa_is_no_result_for_coming_again_further_right(write, header, template):
    (sweep,) = read(write(header, *rows(template)))
    assert_is_first(sweep)


def test_frequencies_that_could_serve_either_side_are_refused(write):
    header = "time,G',G'',G',G'',w,G',G'',w,strain,G',G''"
    lines = [header, *rows("swept,p3,pp3,p1,pp1,w,p2,pp2,other,swept,p3,pp3")]
    words = "in line 1, the frequencies may belong to the moduli on either side. Put an empty column between"
    with pytest.raises(SmelError, match=words):
        read(write(*lines))
    (sweep,) = read(write(*lines, "", "w,G',G''", *rows("w,p1,pp1")))
    assert words in sweep.passed_over[0]
    (sweep,) = read(write(*lines), columns="-,-,-,G',G'',omega")
    assert_is_first(sweep)


def test_a_clock_after_every_frequency_leaves_only_the_first_block_in_doubt(write):
    header = "strain,G',G'',w,time,G',G'',w,time,G',G''"
    (last,) = read(write(header, *rows("swept,p3,pp3,other,swept,p2,pp2,w,swept,p1,pp1")))
    assert_is_first(last)
    assert "columns 6-7" in last.passed_over[1]


def test_a_neighbours_unit_of_one_letter_is_no_name(write):
    sweep = [",,", "G',G'',w", "kPa,kPa,rad/s", *rows("p1,pp1,w")]
    other = ["time,G',G''", "s,Pa,Pa", *rows("swept,p2,pp2")]
    (found,) = read(write(*beside(sweep, other)))
    close(found.omega, OMEGA)
    close(found.linear, 1000 * MAXWELL)
