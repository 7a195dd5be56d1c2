"""The layouts of public files, imitated with synthetic numbers. Each names its repository on GitHub."""

import numpy as np
import pytest

from napari_smel import SmelError, read

from helpers import FLUID, OMEGA, close, lines, said

G, HERTZ, POINT = 1000 * FLUID.linear, OMEGA / (2 * np.pi), np.arange(1, 26)
DELTA, ETA, TAN = np.angle(G, deg=True), abs(G) / OMEGA, G.imag / G.real
DRIFT = np.random.default_rng(0).normal(0, 0.02, 25).round(3)  # of a temperature


def assert_sweeps(path, expected, omega=OMEGA):
    """`expected` gives G* by name."""
    sweeps = read(path)
    assert [sweep.name for sweep in sweeps] == list(expected)
    for sweep, modulus in zip(sweeps, expected.values(), strict=True):
        assert sweep.g33 is None
        close(sweep.omega, omega)
        close(sweep.linear, modulus)
    return sweeps


def test_rheoplus_with_one_series(write):
    """ivan-pi/rheology_lab"""
    head = [
        "Data Series Information,,,,,,",
        "Name:,,,gum 0.4% 1,,,",
        ",,,,,,",
        "Meas. Pts.,Angular Frequency,Storage Modulus,Loss Modulus,Damping Factor,Deflection Angle,Status",
        ",[rad/s],[Pa],[Pa],[1],[mrad],[]",
    ]
    (sweep,) = read(write(*head, *lines(POINT, OMEGA[::-1], G[::-1], TAN[::-1], 0.3, "DSO")))
    close(sweep.omega, OMEGA)
    close(sweep.linear, G)
    assert sweep.name == "data"


def test_rheoplus_intervals_saved_by_excel(write):
    """jennybennett/rheology: Excel has made #NAME? of a setting that starts with a minus."""

    def interval(number, omega, modulus, strain):
        return [
            ",,,,,,,",
            f"Interval:,,,{number}.00,,,,",
            "Number of Data Points:,,,25.00,,,,",
            "Measuring Profile:,,,,,,,",
            "#NAME?,,,Amplitude gamma = 2 %,,,,",
            ",,,,,,,",
            "Meas. Pts.,Time,Storage Modulus,Loss Modulus,Strain,Angular Frequency,Viscosity,Status",
            ",[s],[Pa],[Pa],[%],[rad/s],[Pa·s],[]",
            *lines(POINT * 1.0, 5 * POINT + 200 * number, modulus, strain, omega, "******", '"MV-,WMa"'),
        ]

    steady = G[9] * (1 + DRIFT)
    text = interval(1, 20, steady, 2)[6:] + interval(2, OMEGA, G, 2) + interval(3, 20, steady, 10 * OMEGA)
    assert_sweeps(write(*text), {"data": G})


def test_rheoplus_settings_give_each_interval_its_strain(write):
    def interval(number, setting):
        return [
            "",
            f"Interval:\t\t\t{number}",
            f"Measuring Profile:\t\t\tAmplitude {setting}",
            "",
            "Meas. Pts.\tAngular Frequency\tStorage Modulus\tLoss Modulus",
            "\t[rad/s]\t[Pa]\t[Pa]",
            *lines(POINT, OMEGA, number * G, sep="\t"),
        ]

    settings = ["gamma = 1 %", "gamma = 0,5 %", "tau = 2 Pa", "gamma = 0.1 ... 10 % log"]
    text = [line for number, setting in enumerate(settings, 1) for line in interval(number, setting)]
    first, second, *others = read(write(*text))
    assert first.strain.tolist() == [0.01] * 25
    assert second.strain.tolist() == [0.005] * 25
    assert "The strain amplitude, 0.5%, is the set value above the table, not a measured one." in second.notes
    assert [sweep.strain for sweep in others] == [None, None]


def test_reptate_sweep_with_more_names_than_columns(write):
    """jorge-ramirez-upm/RepTate: tabs between the names, but spaces between the numbers."""
    head = [
        "T=20;Mw=50;chem=PB;",
        "Freq\tG'\tG\"\tTemp\tStrain\tPhaseAngle\tEta*\tPhaseAngle\tTemp\ttan_delta\tNormalStress",
        "rad/s\tPa\tPa\t°C\t%\t°\tPa-s\t°\t°C\t \tPa",
    ]
    rows = lines("", OMEGA, G, 20 + DRIFT, 1 + DRIFT, DELTA, ETA, DELTA, sep="      ")[::-1]
    assert_sweeps(write(*head, *rows, name="melt.osc"), {"melt": G})


@pytest.mark.parametrize("rest", [(), (150 + 20 * (POINT % 3) + DRIFT, 0)])
def test_reptate_master_curve(write, rest):
    """jorge-ramirez-upm/RepTate: with and without the temperature of each point."""
    path = write("T=150;Mw=80;", *lines(OMEGA, G, *rest, sep=" "), name="melt.tts")
    assert_sweeps(path, {"melt": G})


def test_pyvisco_sets_of_tensile_moduli(write):
    """NREL/pyvisco: the temperature drifts within each set."""
    rows = [row for k in (1, 2) for row in lines(HERTZ, k * G / 1e6, -20 * k + DRIFT, k - 1)]
    first, second = read(write("f,E_stor,E_loss,T,Set", "Hz, MPa, MPa, C, -", *rows))
    close(first.omega, OMEGA)
    close(first.linear, G)
    close(second.linear, 2 * G)
    assert "tensile" in said(first)
    assert first.name != second.name


def test_temperatures_above_pairs_of_moduli(write):
    """imewei/rheojax: the numbers in the first row are labels."""
    path = write(",15,,25,,35,", "w,Gp,Gpp,Gp,Gpp,Gp,Gpp", *lines(OMEGA, G, 2 * G, 3 * G), *[",,,,,,"] * 9)
    assert_sweeps(path, {"15": G, "25": 2 * G, "35": 3 * G})


def test_trios_with_a_step_column(write):
    """imewei/rheojax: the row of units is shorter than that of the names."""
    head = ["Sample name\tgel A", "Number of points\t25"]
    head += ["Variables\tAngular Frequency\tStorage Modulus\tLoss Modulus\tStep", "\trad/s\tkPa\tkPa"]
    (sweep,) = read(write(*head, *lines("Data point", OMEGA, G / 1e3, 1, sep="\t")))
    close(sweep.linear, G)
    assert sweep.name == "data"


def test_names_that_start_a_column_later_than_the_numbers(write):
    """imewei/rheojax: "Interval data:" stands before the names, and nothing before the numbers."""
    head = [
        "Interval data:\tAngular Frequency\tG'\tG''\t|G*|\tη*\tδ",
        "\t[rad/s]\t[Pa]\t[Pa]\t[Pa]\t[Pa·s]\t[°]",
    ]
    assert_sweeps(write(*head, *lines(OMEGA, G, abs(G), ETA, DELTA, sep="\t")), {"data": G})


def test_a_caption_above_a_column_of_its_own_moves_no_name(write):
    """The last name has no cells here, so the names are again one more than the numbers."""
    for first in ("", POINT):
        assert_sweeps(write("Data:,omega,G',G'',Status", *lines(first, OMEGA, G)), {"data": G})


def test_tidy_table(write):
    """rheopy/rheodata"""
    assert_sweeps(write("sample_id,omega_rad/s,Gp_Pa,Gpp_Pa", *lines("gel_a", OMEGA, G)), {"gel_a": G})


def test_a_name_typed_with_other_spaces_is_the_same_sample(write):
    names = np.array(["gel\u00a0A", "gel  A", *["gel A"] * 23])
    assert_sweeps(write("sample,omega,G',G''", *lines(names, OMEGA, G)), {"gel A": G})


def test_rheowin_text_in_french(write):
    """tbgitoo/rheologyEvaluation, where the stress is swept instead. "Om" is the speed of rotation."""
    head = ["Thermo RheoWin  1/2/2020 / 3:04 PM", "", "Echantillon: gel A N° Echant.: 1", ""]
    head += [
        "Nr-Seg;t en s;t_seg en s;Tau en Pa;Om en 1/min;f en Hz;T en °C;Da en °;G\" en kPa;G' en kPa;Ga en %;"
    ]
    index = np.array([f"1|{point}" for point in POINT])
    rows = lines(
        index, 9 * POINT, 9 * POINT, 1, " ", HERTZ, " ", DELTA, G.imag / 1e3, G.real / 1e3, 0.1, "", sep=";"
    )
    (sweep,) = read(write(*head, *rows, name="gel.txt", encoding="cp1252"))
    close(sweep.omega, OMEGA)
    close(sweep.linear, G)


def test_nameless_columns_with_the_frequency_last_are_refused(write):
    """JuliaRheology/RHEOS.jl: G′, G″ and an evenly spaced ω."""
    omega = np.arange(1, 41) / 4
    path = write(*lines(1 + 1j * omega / (1 + 1j * omega), omega))
    with pytest.raises(SmelError, match="G',G'',omega"):
        read(path)
    (sweep,) = read(path, columns="G',G'',omega")
    close(sweep.omega, omega)


def test_rheology_advantage(write):
    """From the columns that a public script lists: the frequency comes twice."""
    head = [
        "ang. frequency\ttemperature\ttime\tosc. stress\tstrain\tdelta\tG'\tG''\tang. frequency",
        "rad/s\t°C\ts\tPa\t\tdegrees\tPa\tPa\trad/s",
    ]
    rows = lines(OMEGA, 25 + DRIFT, 9 * POINT, abs(G) / 100, 0.01, DELTA, G, OMEGA, sep="\t")
    assert_sweeps(write(*head, *rows, name="gel.txt", encoding="cp1252"), {"gel": G})


def test_trios_csv_of_a_dma(write):
    """From a public script that writes such files: a step for each temperature."""
    text = ["Instrument name,DMA", "Sample name,rubber", "Length,40.0 mm"]
    for k in (1, 2):
        text += ["[step]", f"Temperature Sweep (Multifrequency) - {k}"]
        text += ["Angular frequency,Step time,Temperature,Tan(delta),Storage modulus,Loss modulus,Frequency"]
        text += ["rad/s,s,°C,,MPa,MPa,Hz", *lines(OMEGA, 9 * POINT, 20 * k, TAN, k * G / 1e6, HERTZ), ""]
    first, second = read(write(*text))
    close(first.linear, G)
    close(second.linear, 2 * G)
    assert second.name.endswith("Temperature Sweep (Multifrequency) - 2")


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        ("Kreisfrequenz [1/s];Speichermodul [kPa];Verlustmodul [kPa];Betrag(Viskosität) [Pa·s]", "cp1252"),
        ("角周波数 (rad/s);貯蔵弾性率 (kPa);損失弾性率 (kPa);損失正接", "shift_jis"),
        ("角频率（rad/s）;储能模量（kPa）;损耗模量（kPa）;损耗因子", "gbk"),
        ("Frecuencia angular [rad/s];Módulo de almacenamiento [kPa];Módulo de pérdida [kPa];Par", "cp1252"),
        ("Frequência angular [rad/s];Módulo de armazenamento [kPa];Módulo de perda [kPa];Torque", "cp1252"),
    ],
)
@pytest.mark.parametrize("as_unicode", [True, False])
def test_other_languages(write, names, encoding, as_unicode):
    """The German and Japanese names are those of public scripts; the others are the usual terms."""
    rows = [row.replace(".", ",") for row in lines(OMEGA, G / 1e3, TAN, sep=";")]
    assert_sweeps(write(names, *rows, encoding="utf-8" if as_unicode else encoding), {"data": G})
