"""The package as users get it: built, installed outside the checkout, and found by napari."""

import os
import shutil
import subprocess
import sys

import pytest

from helpers import ROOT

# The real `smel view`, which closes its window once the dock has a result.
VIEW = """
import sys, napari, napari_smel
from qtpy.QtCore import QTimer
from napari_smel.cli.app import app
assert napari_smel.__file__.startswith(sys.argv[1])
application = napari.qt.get_qapp()

def look():
    viewer = napari.current_viewer()
    docks = list(viewer.window.dock_widgets.values()) if viewer else []
    if docks and "modes" in docks[0].verdict.smel.text():
        print(ascii(docks[0].verdict.smel.text()), viewer.open_sample("napari-smel", "power_law")[0].name)
        timer.stop()
        viewer.close()
        application.exit()

timer = QTimer()
timer.timeout.connect(look)
timer.start(200)
app(["view", "missing.csv", "--sample", "giesekus"])
"""


def run(*command, **options):
    done = subprocess.run(
        [str(word) for word in command], capture_output=True, text=True, timeout=300, **options
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    copy = tmp_path_factory.mktemp("source")
    shutil.copytree(ROOT / "src", copy / "src", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "napari.yaml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, copy)
    return copy


def from_wheel(source, folder):
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, source)  # by way of the sdist
    run(sys.executable, "-m", "twine", "check", "--strict", *folder.iterdir())
    return next(folder.glob("*.whl"))


def from_git(source, _):
    identity = ("-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false")
    for command in (("init",), ("add", "."), (*identity, "commit", "-m", "Test")):
        run("git", *command, cwd=source)
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize("package", [from_wheel, from_git])
def test_installed_elsewhere(source, tmp_path, package):
    site = tmp_path / "site"
    options = ("--no-deps", "--no-index", "--no-build-isolation", "--target", site)
    run(sys.executable, "-m", "pip", "install", *options, package(source, tmp_path / "dist"))
    outside = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(site)}}
    assert (site / "napari_smel_manifest" / "napari.yaml").is_file()
    report = "import napari_smel, sys; napari_smel.Study.open(sys.argv[1]).to_html('day.html')"
    run(sys.executable, "-c", report, ROOT / "examples" / "linear.csv", **outside)
    assert "@media print" in (tmp_path / "day.html").read_text(encoding="utf-8")  # the templates were shipped
    assert "valid!" in run(
        sys.executable, "-c", "from npe2.cli import main; main()", "validate", "napari-smel", **outside
    )
    printed = run(sys.executable, "-c", VIEW, site, **outside)
    assert "18 of 40 modes" in printed
    assert "power_law (synthetic)" in printed
