import pytest

from mulsrs.case import load
from tests.case.samples import FORMAT_2, FROZEN


@pytest.fixture(scope="session")
def frozen():
    return load(FROZEN / "folder")


@pytest.fixture(scope="session")
def town():
    """The frozen case of format 2."""
    return load(FORMAT_2 / "folder")
