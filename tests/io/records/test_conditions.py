"""How a sweep was measured: its temperature and labels, and the strain, stress, time and raw phase."""

import numpy as np
import pytest

from napari_smel import extract, read
from napari_smel.io.saved.sweep import save

from helpers import FLUID, OMEGA, close, harmonics, lines, said, waveform

G = 1000 * FLUID.linear
MODULI = "omega (rad/s),G' (Pa),G'' (Pa)"
RISING = np.linspace(1, 3, OMEGA.size)
ROWS = lines(OMEGA, G)


def with_columns(write, names, *columns, **options):
    (sweep,) = read(write(f"{MODULI},{names}", *lines(OMEGA, G, *columns)), **options)
    close(sweep.linear, G)
    return sweep


@pytest.mark.parametrize(
    ("name", "key", "factor"),
    [
        ("Oscillation strain (%)", "strain", 0.01),
        ("strain amplitude (-)", "strain", 1),
        ("Shear Strain [1]", "strain", 1),
        ("ɣ in %", "strain", 0.01),
        ("γ₀ / %", "strain", 0.01),
        ("% strain", "strain", 0.01),
        ("strain_pct", "strain", 0.01),
        ("Complex shear strain(%)", "strain", 0.01),
        ("Déformation de Cisaillement [%]", "strain", 0.01),
        ("Oscillation stress (MPa)", "stress", 1e6),
        ("osc. stress (Pa)", "stress", 1),
        ("Complex shear stress(Pa)", "stress", 1),
        ("stress amplitude (kPa)", "stress", 1e3),
        ("Tau en Pa", "stress", 1),
        ("σ₀ (dyn/cm²)", "stress", 0.1),
        ("Step time (s)", "time", 1),
        ("t in min", "time", 60),
        ("Time (h)", "time", 3600),
        ("Raw phase (°)", "raw_phase", 1),
        ("raw phase angle [rad]", "raw_phase", 180 / np.pi),
    ],
)
def test_names_and_units(write, name, key, factor):
    sweep = with_columns(write, name, RISING)
    close(getattr(sweep, key), factor * RISING)
    assert set(sweep.columns()) == {"omega", "G'", "G''", key}
    assert sweep.notes == ()


@pytest.mark.parametrize(
    "name",
    [
        "Torque (µN·m)",
        "T (mN·m)",
        "Phase angle (°)",
        "Raw phase (normal force) (°)",
        "Average Time (s)",
        "Meas. Pt. Duration (s)",
        "Period time (s)",
        "T (s)",
        "tau (s)",
        "Normal stress (Pa)",
        "Strain rate (1/s)",
        "ɣ̇ in 1/s",
        "1/temperature (1/K)",
        "strain 1",
    ],
)
def test_other_quantities_are_not_mistaken(write, name):
    sweep = with_columns(write, name, RISING)
    assert set(sweep.columns()) == {"omega", "G'", "G''"}
    assert (sweep.temperature, sweep.notes) == (None, ())


@pytest.mark.parametrize(
    ("name", "value"),
    [("Temperature (°C)", 25), ("T in K", 298.15), ("Temp [°F]", 77), ("T (F)", 77), ("temp_degC", 25)],
)
def test_the_temperature_is_the_median_reading(write, name, value):
    readings = value + np.linspace(-0.2, 0.2, 25)
    sweep = with_columns(write, name, readings)
    assert (sweep.temperature, sweep.notes) == (pytest.approx(25), ())


def test_values_follow_their_points_when_the_frequency_falls(write):
    (sweep,) = read(write(f"{MODULI},time (s)", *lines(OMEGA[::-1], G[::-1], RISING)))
    close(sweep.time, RISING[::-1])


def test_amplitudes_and_the_running_clock_are_preferred(write):
    names = "Step time (s),Stress (Pa),Strain (%),Run time (s),Oscillation stress (Pa),Oscillation strain (%)"
    sweep = with_columns(write, names, *(k * RISING for k in range(1, 7)))
    close([sweep.time, sweep.stress, sweep.strain], np.outer([4, 5, 0.06], RISING))
    sweep = with_columns(write, "Time (action)(s),Time (sequence)(s)", RISING, 100 + RISING)
    close(sweep.time, 100 + RISING)


def test_a_steady_stress_is_no_amplitude(write):
    sweep = with_columns(write, "Stress (Pa),Strain (%),Oscillation strain (%)", RISING, RISING, 1)
    assert (sweep.stress, sweep.notes) == (None, ())
    sweep = with_columns(write, "Stress (Pa)", RISING - 2)
    assert sweep.stress is None
    assert "often negative" in said(sweep)


def test_bad_cells_cost_only_themselves(write):
    strain, degrees = ["1"] * 25, ["25"] * 25
    strain[:5], degrees[7] = ["error", "-1", "", "2%", "1e999"], "-999"
    sweep = with_columns(write, "strain (%),T (°C)", np.array(strain), np.array(degrees))
    close(sweep.strain[:6], [np.nan, np.nan, np.nan, 0.02, np.nan, 0.01])
    assert sweep.temperature == 25
    assert "“strain (%)” holds no usable strain in lines 2, 3, 6." in said(sweep)
    assert "“T (°C)” holds no usable temperature in line 9." in said(sweep)


def test_codes_for_no_temperature_split_no_sweep(write):
    degrees = np.repeat([20.0, 30.0], 25)
    degrees[[0, 5, 6, 7, 8, 9, 30]] = -999
    sweeps = read(write(f"{MODULI},T (°C)", *lines(np.tile(OMEGA, 2), np.r_[G, 2 * G], degrees)))
    assert [(sweep.name, sweep.temperature, sweep.omega.size) for sweep in sweeps] == [
        ("20 °C", 20, 25),
        ("30 °C", 30, 25),
    ]


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("stress (psi)", 3, "The unit of “stress (psi)” is not known"),
        ("Temperature (°R)", 500, "The unit of “Temperature (°R)” is not known"),
        ("strain", 1, "“strain” states no unit, so the column is not used"),
        ("Temperature", 298, "“Temperature” states no unit, so the column is not used"),
        ("time (s)", "noon", "“time (s)” holds no usable time in lines 2-26"),
    ],
)
def test_a_column_that_cannot_be_used_gives_a_note(write, name, value, words):
    sweep = with_columns(write, name, value)
    assert (set(sweep.columns()), sweep.temperature) == ({"omega", "G'", "G''"}, None)
    assert words in said(sweep)


def test_assumed_units_are_noted(write):
    sweep = with_columns(write, "T,t", 25, RISING)
    assert (sweep.temperature, sweep.time[0]) == (25, 1)
    assert "“T” states no unit; °C is assumed. “t” states no unit; s is assumed." in said(sweep)
    (sweep,) = read(write("omega,gamma0,G33',G33''", *lines(OMEGA, 0.3, FLUID.g33)))
    close(sweep.strain, 0.3)
    assert "a fraction, not %, is assumed" in said(sweep)


def test_assigned_columns_take_the_units_of_the_file(write):
    given = "omega,G',G'',temperature,stress amplitude,raw phase (rad),-"
    names = "Ofen [K],Last (kPa),Winkel,strain (%),time (s)"
    sweep = with_columns(write, names, 300.15, RISING, 1, 1, RISING, columns=given)
    assert (sweep.temperature, sweep.strain, sweep.time) == (pytest.approx(27), None, None)
    close(sweep.stress, 1e3 * RISING)
    close(sweep.raw_phase, 180 / np.pi)


@pytest.mark.parametrize(
    ("names", "columns"),
    [
        (f"{MODULI},T (°C),{MODULI},T (°C)", (OMEGA, G, 20, OMEGA, 2 * G, 30)),
        (f"T (°C),{MODULI},T (°C),{MODULI}", (20, OMEGA, G, 30, OMEGA, 2 * G)),
        (f"{MODULI},T (°C),{MODULI},T (K)", (OMEGA, G, 20, OMEGA, 2 * G, 303.15)),
        (f"T (°C),{MODULI},,{MODULI},Temp (K)", (20, OMEGA, G, "", OMEGA, 2 * G, 303.15)),
        ("omega,G' A,G'' A,G' B,G'' B,T B (°C),T A (°C)", (OMEGA, G, 2 * G, 30, 20)),
        ("omega,G' 20°C,G'' 20°C,G' 30°C,G'' 30°C", (OMEGA, G, 2 * G)),
    ],
)
def test_blocks_side_by_side_keep_their_own_columns(write, names, columns):
    close([sweep.temperature for sweep in read(write(names, *lines(*columns)))], [20, 30])


def test_replicates_share_a_column_but_blocks_do_not(write):
    sweeps = read(write("omega,T (°C),G' A,G'' A,G' B,G'' B", *lines(OMEGA, 20, G, 2 * G)))
    assert [(one.temperature, one.labels) for one in sweeps] == [(20, {"label": "A"}), (20, {"label": "B"})]
    sweeps = read(write(f"{MODULI},T (°C),{MODULI}", *lines(OMEGA, G, 20, OMEGA, 2 * G)))
    assert [sweep.temperature for sweep in sweeps] == [20, None]


@pytest.mark.parametrize("gap", [(), ("",)])
def test_the_strain_of_an_amplitude_sweep_beside_is_not_taken(write, gap):
    names = ",".join([*gap, "strain (%)", "G' (Pa)", "G'' (Pa)"])
    assert with_columns(write, names, *gap, 10 * OMEGA, G[3] / RISING).strain is None


def test_a_master_curve_has_no_temperature(write):
    path = write(f"{MODULI},T (°C)", *lines(OMEGA, G, 10 * RISING), name="melt_25C.csv")
    assert read(path)[0].temperature is None


@pytest.mark.parametrize(
    ("text", "celsius"),
    [
        ("Frequency sweep (150.0 °C)", 150),
        ("gel at −5.5 ℃", -5.5),
        ("T=-35;Mw=94.9;", -35),
        ("C1=8.7;CTg=14.65;T=280;", 280),
        ("Temperature: 298.15 K\nOperator: A", 25),
        ("Temperature (°C),37\nFrequency sweep", 37),
        ("# T = 77 °F", 25),
        ("Temperature tolerance 1.0 °C", None),
        ("Tg = 100 °C", None),
        ("cured at 80 °C", None),
        ("cured at 80 °C and measured at 25 °C", 25),
        ("from 20 °C to 80 °C", None),
        ("20-80 °C", None),
        ("heating 2 °C/min", None),
    ],
)
def test_a_temperature_above_the_table(write, text, celsius):
    (sweep,) = read(write(text, MODULI, *ROWS))
    assert (sweep.temperature, sweep.notes) == (pytest.approx(celsius), ())


@pytest.mark.parametrize("header", [[MODULI], []])
def test_each_block_has_the_temperature_above_it(write, header):
    first = ["Temperature: 20 °C", "first", MODULI, *ROWS, ""]
    second = ["Temperature: 30 °C", "second", *header, *lines(OMEGA, 2 * G), ""]
    sweeps = read(write(*first, *second, "third", *header, *lines(OMEGA, 3 * G)))
    assert [sweep.temperature for sweep in sweeps] == [20, 30, None]
    assert [sweep.labels["title"] for sweep in sweeps] == ["first", "second", "third"]


@pytest.mark.parametrize(
    ("name", "celsius"),
    [
        ("hydrogel_70C", 70),
        ("PI88K-09_FS_-40C_PP-10", -40),
        ("PI88K-09_FS_0C_PP-10", 0),
        ("gel-40C", 40),
        ("gel 37.5 degC", 37.5),
        ("melt_T180C_2", 180),
        ("oil_m20C", -20),
        ("gel_37p5C", 37.5),
        ("gel_298K", 24.85),
        ("PEO_300K", None),
        ("St_CL_28", None),
        ("10_0St_iC_CL", None),
        ("kC_28_C", None),
        ("sample 3C", None),
        ("A12C", None),
        ("gel_20C_80C", None),
        ("gel_20-80C", None),
        ("oil_50cSt", None),
    ],
)
def test_a_temperature_in_the_name_of_the_file_gets_a_note(write, name, celsius):
    (sweep,) = read(write(MODULI, *ROWS, name=f"{name}.csv"))
    assert sweep.temperature == pytest.approx(celsius)
    assert ("is taken from the name of the file" in said(sweep)) == (celsius is not None)


def test_a_temperature_in_a_remark_gets_a_note(write):
    (sweep,) = read(write("gel A at 25 °C", "measured on Monday", MODULI, *ROWS))
    assert sweep.temperature == 25
    assert sweep.notes == ("The temperature, 25 °C, is taken from “25 °C” above the table.",)


def test_a_setting_at_the_top_holds_for_later_blocks_with_a_note(write):
    text = ["Temperature: 20 °C", "", "A", MODULI, *ROWS, "", "B", MODULI, *lines(OMEGA, 2 * G)]
    first, second = read(write(*text))
    assert (first.temperature, first.notes, second.temperature) == (20, (), 20)
    assert "is taken from “Temperature: 20 °C” above the first table" in said(second)


def test_a_master_curve_of_titled_segments_has_no_temperature(write):
    text = ["20 °C", MODULI, *ROWS[:13], "", "10 °C", *ROWS[6:19], "", "0 °C", *ROWS[12:]]
    (sweep,) = read(write(*text))
    assert (sweep.temperature, sweep.labels) == (None, {})


def test_a_column_comes_before_a_title_and_a_name(write):
    (sweep,) = read(write("at 30 °C", f"{MODULI},T (°C)", *lines(OMEGA, G, 20), name="gel_40C.csv"))
    assert (sweep.temperature, sweep.notes) == (20, ())


def test_reptate_columns_after_the_moduli(write):
    head = [
        "T=20;Mw=50;chem=PB;",
        "Freq\tG'\tG\"\tTemp\tStrain\tEta*\tTorque",
        "rad/s\tPa\tPa\t°C\t%\tPa-s\tN-m",
    ]
    (sweep,) = read(write(*head, *lines(OMEGA, G, 20.1, RISING, 5, sep="   "), name="melt.osc"))
    assert (sweep.temperature, sweep.labels) == (20.1, {"chem": "PB", "mw": "50"})
    close(sweep.strain, RISING / 100)


def test_labels_from_columns(write):
    index = np.array([f"2|{point}" for point in range(25)])
    rows = [row for k in (1, 2) for row in lines("gel A", index, k / 2, OMEGA, k * G)]
    sweeps = read(write(f"Sample name,SegIndex,Salt (mM),{MODULI}", *rows))
    assert [sweep.labels for sweep in sweeps] == [
        {"sample": "gel A", "segment": "2", "salt": f"{salt} mM"} for salt in (0.5, 1.0)
    ]


def test_a_saved_sweep_has_its_conditions_exactly(write, tmp_path):
    names = "sample,T (K),strain (%),stress (kPa),time (min),raw phase (rad)"
    gap = np.where(RISING > 2.9, np.nan, RISING / 7)
    sweep = with_columns(write, names, "gel A", 300, gap, RISING / 3, RISING / 11, RISING / 13)
    save(sweep, tmp_path / "gel_70C.maos.csv")
    (again,) = read(tmp_path / "gel_70C.maos.csv")
    np.testing.assert_equal(again.columns(), sweep.columns())
    assert (again.temperature, again.labels, again.notes) == (sweep.temperature, sweep.labels, sweep.notes)


def test_extracted_sweeps_have_a_temperature_and_labels(write):
    header = "sample,T (K),omega,strain amplitude (1),G1',G1'',G3',G3''"
    sweep = extract(write(header, *lines("gel A", 310.15, *harmonics(FLUID))))
    assert (sweep.temperature, sweep.labels) == (pytest.approx(37), {"sample": "gel A"})


def test_waveforms_take_the_temperature_from_their_names(write, tmp_path):
    for number, (omega, amplitude, g1, g3) in enumerate(zip(*harmonics(FLUID), strict=True)):
        if number < 25:
            rows = lines(*waveform(omega, amplitude, g1, g3))
            write("time (s),strain (1),stress (Pa)", *rows, name=f"runs/gel_25C_{number}.csv")
    sweep = extract(tmp_path / "runs")
    assert sweep.temperature == 25
    assert said(sweep).count("is taken from the name of the file") == 1
