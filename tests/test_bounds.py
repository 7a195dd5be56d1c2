import tomllib

from helpers import ROOT


def test_every_lower_bound_is_among_the_lowest_versions():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    bounds = dict(
        line.partition(",")[0].split(">=")
        for line in project["dependencies"] + project["optional-dependencies"]["qt"]
    )
    lines = (ROOT / "scripts" / "lowest.txt").read_text().splitlines()
    pins = dict(line.split("==") for line in lines if not line.startswith("#"))
    assert {name: pins.get(name) for name in bounds} == {
        name: bound if bound.count(".") == 2 else f"{bound}.0" for name, bound in bounds.items()
    }
