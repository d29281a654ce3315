"""Every module that the first release's notebooks import, and every name that they take from one, is there."""

import warnings
from pathlib import Path
from types import ModuleType

import pytest

from tests.released.notebook_names import names_taken

NOTEBOOKS = sorted((Path(__file__).parent / "first" / "notebooks").glob("*.ipynb"))


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_released_notebook_finds_its_names(path):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        found = names_taken(path).values()
    assert found
    assert not any(isinstance(value, ModuleType) for value in found), "a new module hides a released function"
