"""The JSON export of TRIOS, laid out as the files of rheopy/rheofit are, with synthetic numbers."""

import json

import numpy as np
import pytest

from napari_smel import SmelError, read
from napari_smel.io.read_paths import find_files

from helpers import FLUID, OMEGA, close, said

G = FLUID.linear


def oscillation(omega, modulus, strain):
    """TRIOS also records the steady strain and stress, which are noise here."""
    omega, modulus, strain = np.broadcast_arrays(omega, modulus, strain)
    noise = np.random.default_rng(0).normal(0, 1e-4, (2, omega.size))
    return {
        "Raw phase_°": np.full(omega.size, 99.0),
        "G*/sin(delta)_kPa": abs(modulus) ** 2 / modulus.imag / 1e3,
        "Loss modulus_MPa": modulus.imag / 1e6,
        "Velocity_rad/s": noise[0],
        "Angular frequency_rad/s": omega,
        "Oscillation strain (cmd)_%": strain,
        "Oscillation strain_%": strain,
        "Stress_Pa": noise[1],
        "Strain_%": noise[0],
        "Modulus_Pa": noise[1] / noise[0],
        "Step time_s": np.cumsum(6 + 7 / omega),
        "Tan(delta)": modulus.imag / modulus.real,
        "Storage modulus_MPa": modulus.real / 1e6,
        "Storage compliance_1/MPa": (1e6 / modulus).real,
        "Complex modulus_MPa": abs(modulus) / 1e6,
        "Phase angle_°": np.angle(modulus, deg=True),
        "Temperature_°C": 25 + noise[0],
        "Frequency_Hz": omega / (2 * np.pi),
    }


def export(steps):
    columns, rows = {"Results Step Id": {"DisplayName": "Results Step Id", "ValueType": "Uuid"}}, []
    for number, step in enumerate(steps.values()):
        for key in step:
            name, _, unit = key.partition("_")
            columns[key] = {"DisplayName": name, "ValueType": "Number"}
            columns[key] |= {"Unit": {"Name": unit}} if unit else {}
        for values in zip(*step.values(), strict=True):
            point = dict(zip(step, map(float, values), strict=True))
            rows.append({"Results Step Id": f"id-{number}", **dict(sorted(point.items()))})
    names = [{"Id": f"id-{number}", "Name": name} for number, name in enumerate(steps)]
    return {
        "Schema": {"Url": "https://software.tainstruments.com/schemas/TRIOSJSONExportSchema"},
        "Sample": {"Name": "gel A"},
        "Results": {"Processed": {"ResultsSteps": names, "ColumnHeaders": columns, "Rows": rows}},
    }


@pytest.fixture
def save(write):
    def save(record, name="run.json", encoding="utf-8"):
        return write(json.dumps(record, indent=2), name=name, encoding=encoding)

    return save


SWEEP = {"Frequency sweep - 1": oscillation(OMEGA, G, 0.5)}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_sweep_among_other_steps_is_named_after_the_sample(save, encoding):
    steps = {
        "Amplitude sweep - 1": oscillation(1.0, G[12], OMEGA),
        "Flow sweep - 2": {"Shear rate_1/s": OMEGA, "Stress_Pa": 2 * OMEGA, "Strain_%": OMEGA.cumsum()},
        "Frequency sweep - 3": oscillation(OMEGA[::-1], G[::-1], 0.5),
    }
    (sweep,) = read(save(export(steps), encoding=encoding))
    close(sweep.omega, OMEGA)
    close(sweep.linear, G)
    assert sweep.name == "gel A"
    assert "passed over" in said(sweep).lower()


def test_several_sweeps_are_named_after_their_steps(save):
    first, second = read(save(export(SWEEP | {"Frequency sweep - 2": oscillation(OMEGA, 2 * G, 0.5)})))
    assert "Frequency sweep - 1" in first.name
    assert "Frequency sweep - 2" in second.name
    close(second.linear, 2 * G)


def test_the_order_of_the_keys_does_not_matter(write):
    (sweep,) = read(write(json.dumps(export(SWEEP), sort_keys=True), name="run.json"))
    close(sweep.linear, G)


def test_a_point_without_moduli_is_left_out_with_a_note(save):
    record = export(SWEEP)
    point = record["Results"]["Processed"]["Rows"][3]
    point["Storage modulus_MPa"] = None
    del point["Loss modulus_MPa"]
    (sweep,) = read(save(record))
    close(sweep.linear, np.delete(G, 3))
    assert "“Frequency sweep - 1”, row 5" in said(sweep)


@pytest.mark.parametrize("results", [None, {}, {"Original": {}}, {"Processed": {"ColumnHeaders": [1]}}])
def test_an_export_without_results_is_refused(save, results):
    with pytest.raises(SmelError, match=r"run\.json: it has no table of processed results"):
        read(save(export(SWEEP) | {"Results": results}))


def test_an_export_that_is_cut_short_is_refused(write):
    text = json.dumps(export(SWEEP), indent=2).splitlines()
    with pytest.raises(SmelError, match="cut short in line 201"):
        read(write(*text[:200], name="run.json"))


def test_a_folder_gives_its_exports_and_no_other_json(save, tmp_path):
    path = save(export(SWEEP))
    save({"format": 1, "name": "TRIOSJSONExportSchema"}, name="report.json")
    listing = find_files([tmp_path])
    assert listing.files == [path]
    assert "report.json" in listing.notes()[0]
