"""Sweeps, reports, master curves and studies in a notebook."""

import os
from dataclasses import replace

import nbformat
import numpy as np
import pytest
from matplotlib.figure import Figure
from nbclient import NotebookClient

from napari_smel import SmelError, Study, Sweep, master_curve, read, validate

from helpers import ROOT

EXAMPLES = ROOT / "examples"
OMEGA = np.geomspace(0.1, 100, 25)
MAXWELL = 100j * OMEGA / (1 + 1j * OMEGA)
SWEEP = Sweep(OMEGA, linear=MAXWELL, name="<i>melt</i>", notes=["<script>"], labels={"<u>": "a & b"})


@pytest.fixture(scope="module")
def master():
    return master_curve(read(EXAMPLES / "isotherms.csv"), reference=25)


def test_the_example_notebook_runs_and_shows_its_figures(tmp_path, monkeypatch):
    for variable in ("TMPDIR", "IPYTHONDIR", "JUPYTER_RUNTIME_DIR"):
        monkeypatch.setenv(variable, os.fspath(tmp_path))
    notebook = nbformat.read(EXAMPLES / "tour.ipynb", as_version=4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs for cell in code)
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": EXAMPLES}}).execute()
    for cell in code[:-1]:
        (output,) = cell.outputs
        assert ("image/png" if ".plot(" in cell.source else "text/html") in output.data
    assert "day.html" in code[-1].outputs[0].data["text/plain"]


def test_displays_escape_users_text(master):
    study = Study()
    study.add(SWEEP)
    for shown in (SWEEP, validate(SWEEP), study, replace(master, sweep=SWEEP)):
        html = shown._repr_html_()
        assert "&lt;i&gt;melt&lt;/i&gt;" in html
        assert not any(tag in html for tag in ("<i>", "<script>", "<u>"))


def test_a_sweep_without_a_plot_still_displays():
    assert "25 points from 0.1 to 100 rad/s" in Sweep(OMEGA, g31=MAXWELL)._repr_html_()


def test_a_sweep_plots_on_given_axes_and_gives_its_points():
    ax = Figure().subplots()
    assert SWEEP.plot(ax) is ax
    assert ax.lines[0].get_ydata() == pytest.approx(MAXWELL.real)
    frame = replace(SWEEP, excluded=OMEGA > 90).to_frame()
    assert frame["G''"].to_numpy() == pytest.approx(MAXWELL.imag)
    assert frame.omega[frame.excluded].tolist() == [100]


def test_the_frame_of_a_report_has_the_fit_and_the_residuals():
    spoilt = np.where(np.arange(25) == 12, MAXWELL + 0.3 * np.abs(MAXWELL), MAXWELL)
    frame = validate(Sweep(OMEGA, linear=spoilt, excluded=OMEGA > 90)).to_frame()
    assert frame["G' fit"][:-1].to_numpy() == pytest.approx(MAXWELL.real[:-1], rel=0.01)
    assert frame["G' residual"][12] == pytest.approx(0.3, abs=0.03)
    assert np.isnan(frame["G' fit"][24])
    assert (frame.index[frame.outlier].tolist(), frame.index[~frame.trusted].tolist()) == ([12], [12, 24])


def test_the_frame_of_a_master_curve_says_where_each_point_came_from(master):
    frame = master.to_frame()
    coldest = min(read(EXAMPLES / "isotherms.csv"), key=lambda sweep: sweep.temperature)
    rows = frame[frame.temperature == coldest.temperature]
    assert (rows.omega / 10**rows.log_a).to_numpy() == pytest.approx(coldest.omega)
    assert (rows["G'"] * rows.b).to_numpy() == pytest.approx(coldest.linear.real)


def test_what_is_saved_opens_again(tmp_path, master):
    for shown, sweep in ((SWEEP, SWEEP), (validate(SWEEP), SWEEP), (master, master.sweep)):
        path = tmp_path / f"{type(shown).__name__}{'.json' if hasattr(shown, 'to_dict') else '.csv'}"
        shown.save(path)
        shown.save(str(path))
        (again,) = read(path)
        assert (again.name, again.linear.tolist()) == (sweep.name, sweep.linear.tolist())


def test_saving_replaces_no_measurement(tmp_path, master):
    (path := tmp_path / "run.csv").write_text("omega,G',G''")
    for shown in (SWEEP, validate(SWEEP), master):
        with pytest.raises(SmelError, match=r"run\.csv exists.*not replaced"):
            shown.save(path)
    assert path.read_text() == "omega,G',G''"


def test_a_study_names_its_overlays():
    study = Study.open(EXAMPLES / "linear.csv")
    assert study.plot("van-gurp-palmen").axes[0].get_xlabel() == "|G*| (Pa)"
    with pytest.raises(SmelError, match="Choose one of moduli, tan-delta, van-gurp-palmen"):
        study.plot("fit")
