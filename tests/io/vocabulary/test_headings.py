from math import pi

import pytest

from napari_smel.io.vocabulary.heading import heading

SPELLINGS = {
    ("intensity", "ratio"): [
        "I3/I1",
        "I₃/I₁ (%)",
        "I_{3/1}",
        "I3/1 [-]",
        "I3_I1",
        "I3 / I1",
        "σ3/σ1",
        "|G3*|/|G1*|",
        "Relative third harmonic intensity (%)",
    ],
    ("intensity", "phase"): ["Phase I3/I1 (deg)"],
    ("chebyshev ratio", "e"): ["e3/e1", "e₃/e₁ (%)", "e3_over_e1"],
    ("chebyshev ratio", "v"): ["v3/v1 (-)", "ν₃/ν₁"],
    ("lissajous", "G'M"): ["G'_M", "G′M (kPa)", "GM' (Pa)", "Minimum strain modulus"],
    ("lissajous", "G'L"): ["$G'_L$ [Pa]", "Large-strain modulus G'L (Pa)"],
    ("lissajous", "eta'M"): ["η′M (Pa·s)", "eta'_M", "Minimum rate viscosity (mPa s)"],
    ("lissajous", "eta'L"): ["eta'L (Pa.s)", "etaL_prime"],
    ("g33", "storage"): [
        "G33'",
        "G′₃₃",
        "G33’ [kPa]",
        r"$G_{33}^{\prime}(\omega)$",
        "g33_real",
        "Re(G33*)",
        "G33p_Pa",
        "G33 storage",
        "G'<sub>33</sub>",
        r"G\-(33)´",
    ],
    ("g33", "loss"): [
        "G33''",
        'G33"',
        "G″₃₃",
        "G33”",
        "G33’’",
        "G33´´",
        r"$G^{\prime\prime}_{33}$",
        "g33_imag",
        "G33pp",
        "G_33_double_prime",
        "Im G33",
        "loss_modulus_33",
        "G33' '",
    ],
    ("g31", "loss"): ["G31''", "G″₃₁ / Pa", "g31_im"],
    ("g3", "storage"): ["G3'", "G'_3", "Storage modulus 3rd harmonic"],
    ("g1", "loss"): ["G1''"],
    ("linear", "storage"): [
        "G'",
        "Gp",
        "Storage modulus",
        "G' in Pa",
        "Module de Stockage",
        "Module élastique",
        "Módulo elástico (Pa)",
        "Modulo conservativo",
        "Modulo elastico",
        "G_stor",
        "储能模量 G' (Pa)",
        "貯蔵弾性率 G′ [Pa]",
        "Shear modulus (elastic component)(Pa)",
    ],
    ("linear", "loss"): [
        'G" in Pa',
        "Gpp",
        "Loss Modulus [MPa]",
        "Verlustmodul",
        "Módulo viscoso",
        "Modulo dissipativo",
        "Gsecond",
        "G_double_dash",
        "损耗模量",
    ],
    ("linear", "size"): ["Komplexer Schubmodul", "Módulo complejo", "复数模量", "複素弾性率"],
    ("linear", "phase"): ["Phasenverschiebungswinkel [°]", "Ángulo de fase (grados)", "相位角"],
    ("frequency", ""): ["Frecuencia (Hz)", "Frequência", "Frequenza", "频率/Hz", "周波数"],
    ("temperature", ""): ["T en °C", "Temperatura", "温度 (℃)"],
    ("g33", "size"): ["|G33*| (Pa)", "abs(G33)"],
    ("g33", "phase"): ["δ₃₃ (°)", "delta33 (rad)"],
    ("g33", "e"): ["[e3]", "[e₃] (kPa)"],
    ("g31", "v"): ["[v1] (Pa·s)"],
    ("g33", "loss error"): ["G33'' error (Pa)", "G33pp_std"],
    ("omega", ""): ["ω", "ω / rad s⁻¹", "omega_rad_s", "Angular frequency, ω (rad/s)", r"$\omega$"],
    ("", ""): [
        "|G33'|",
        "log G'",
        "G33' fit",
        "G5'",
        "G'_5",
        "G'_M error",
        "G'/G0",
        "G33' x 1000",
        "Storage compliance (1/Pa)",
        "Loss factor",
        "Factor de pérdida",
        "损耗因子",
        "損失正接",
        "Tan(delta)",
        "G*/sin(delta)",
        "Raw phase",
        "G2",
    ],
}


@pytest.mark.parametrize(
    ("text", "meaning"), [(text, key) for key, texts in SPELLINGS.items() for text in texts]
)
def test_spellings(text, meaning):
    assert (heading(text).quantity, heading(text).part) == meaning


@pytest.mark.parametrize(
    ("text", "factor"),
    [
        ("f (kHz)", 2e3 * pi),
        ("freq_mHz", 2e-3 * pi),
        ("FrequencyHz", 2 * pi),
        ("G' (mPa)", 1e-3),
        ("G' (MPa)", 1e6),
        ("G'/kPa", 1e3),
        ("G' [dyn/cm²]", 0.1),
        ("G' (dyn cm⁻²)", 0.1),
        ("G' (N/mm²)", 1e6),
        ("G' (kN m^-2)", 1e3),
        ("f (cycles/s)", 2 * pi),
        ("G' en kPa", 1e3),
        ("[v3] (mPa s)", 1e-3),
        ("γ₀ (%)", 0.01),
        ("Strain(-)", 1),
        ("G' (mpa)", None),
        ("G' (hPa)", None),
        ("G' (10^3 Pa)", None),
        ("G'' (Pa.s)", None),
    ],
)
def test_units(text, factor):
    assert heading(text).unit
    assert heading(text).factor == factor


@pytest.mark.parametrize(
    ("text", "quantity", "part", "factor"),
    [
        ("aT*ω (rad/s)", "omega", "", 1),
        ("a_T f [Hz]", "f", "", 2 * pi),
        (r"$\omega a_T$", "omega", "", None),
        ("bT·G' (kPa)", "linear", "storage", 1e3),
        ("G''/bT [Pa]", "linear", "loss", 1),
    ],
)
def test_the_columns_of_a_master_curve(text, quantity, part, factor):
    found = heading(text)
    assert (found.quantity, found.part, found.factor, found.label) == (quantity, part, factor, "shifted")


@pytest.mark.parametrize("text", ["aT", "bT", "log aT", "a_T (-)"])
def test_a_shift_factor_is_no_frequency(text):
    assert heading(text).quantity not in ("omega", "frequency", "f", "linear")
