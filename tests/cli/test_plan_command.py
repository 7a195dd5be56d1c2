import finite_amplitude as fluid
import numpy as np
import pytest
from typer.testing import CliRunner

from napari_smel import plan
from napari_smel.cli.app import app
from napari_smel.io.saved.sweep import save

from helpers import close


def smel(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)))


@pytest.fixture
def linear(tmp_path):
    save(fluid.linear(), tmp_path / "linear.csv")
    return tmp_path / "linear.csv"


@pytest.mark.parametrize("command", ["check", "extract"])
@pytest.mark.parametrize(("strain", "status"), [(fluid.SMALL, 0), (fluid.LARGE, 1)])
def test_lone_amplitudes_are_checked_with_a_linear_sweep(write, linear, command, strain, status):
    result = smel(command, write(*fluid.table(strain)), "--linear", linear)
    assert (result.exit_code, "amplitude is too large" in result.output) == (status, bool(status))
    assert "(unverified)" not in result.output


def test_a_plan_is_printed_and_saved_but_replaces_no_data(write, linear, tmp_path):
    pilot, output = write(*fluid.table(fluid.LARGE)), tmp_path / "plan.csv"
    for _ in range(2):
        assert "strain amplitude (%)" in smel("plan", pilot, "--linear", linear, "-o", output).stdout
    table = np.loadtxt(output, delimiter=",", skiprows=1)
    close(table[:, 2] / 100, plan(pilot, linear=fluid.linear()).strain, 0.01)
    refused = smel("plan", pilot, "-o", linear)
    assert (refused.exit_code, "is not replaced" in refused.output) == (2, True)
