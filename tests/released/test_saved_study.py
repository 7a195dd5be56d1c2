"""A study in format 1 opens whole. The file was saved from the synthetic examples, and must never change."""

from pathlib import Path

from napari_smel import Study

SAVED = Path(__file__).parent / "study_format_1" / "day.smel.json"


def test_format_1():
    study = Study.open(SAVED)
    inertia, maos, *isotherms, harmonics = study.entries
    assert (inertia.sweep.linear[0], inertia.opened.excluded.any()) == (0.494588 + 10.1061j, False)
    assert inertia.sweep.excluded_for[-7:] == ("", *["outside the trusted range (inertia)"] * 6)
    assert (maos.pair, maos.settings.modes_per_decade, study.omega) == (inertia, 3, 2)
    assert [study.group_of(entry) for entry in (maos, isotherms[0])] == ["fluid", "isotherms"]
    assert inertia.image.data.tolist() == [[0, 1000, 2000], [3000, 4000, 5000]]
    assert inertia.cells == {"omega (rad/s)": "A3:A31"}
    regimes = harmonics.extraction.regimes
    assert sum(len(regime.runs) for regime in regimes) == 80
    assert (regimes[0].by_hand, regimes[0].window) == (True, (0.0742997, 0.53836))
    (master,) = study.master_curves.values()
    assert (master.temperature.tolist(), master.log_a[2]) == ([-5, 10, 25, 45, 70], 0)
