"""Every public name has examples in its docstring, and they give what they show."""

import doctest
from importlib.metadata import version

import pytest

import napari_smel

from helpers import ROOT


@pytest.mark.parametrize("name", napari_smel.__all__)
def test_the_examples_of_a_public_name(name, monkeypatch):
    monkeypatch.chdir(ROOT)
    runner = doctest.DocTestRunner()
    for examples in doctest.DocTestFinder().find(getattr(napari_smel, name), name, globs={}):
        runner.run(examples)
    assert (runner.failures, runner.tries > 0) == (0, True)


def test_the_version_is_that_of_the_distribution():
    assert napari_smel.__version__ == version("napari-smel")
