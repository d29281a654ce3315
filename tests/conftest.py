import gc
import os
from pathlib import Path

import pytest
from hypothesis import settings

from ficcmodel.parameters import load_parameters

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")

gc.set_threshold(100_000)  # as the command line does: the libraries' many objects are never garbage

ROOT = Path(__file__).resolve().parent.parent
SMALL_DEMO = 10
"""Portfolios in each division. The first ten trigger every charge."""


def pytest_collection_modifyitems(items):
    """Start the whole pack first, so that the other tests run beside it."""
    items.sort(key=lambda item: item.path.name != "test_notebooks.py")


@pytest.fixture(scope="session", autouse=True)
def full_size():
    """Make the default demo a small one for every test, and give the number of portfolios that it really has."""
    from ficcmodel.demo.settings import settings as demo_settings

    members = demo_settings("members")
    shipped, members["size"] = members["size"], dict.fromkeys(members["size"], SMALL_DEMO)
    yield shipped
    members["size"] = shipped


@pytest.fixture(scope="session")
def shared_data():
    """The folder of real market data, which is not part of the repository."""
    folder = Path(os.environ.get("FICCMODEL_TEST_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("real market data is absent: put it in ../shared/data or set FICCMODEL_TEST_DATA")
    return folder


@pytest.fixture(scope="session")
def parameters():
    return load_parameters()


@pytest.fixture(scope="session")
def real_market(shared_data):
    from ficcmodel.inputs.loading import load_market

    return load_market(shared_data / "market")


@pytest.fixture(scope="session")
def synthetic_market():
    from ficcmodel.demo import synthetic_market

    return synthetic_market()
