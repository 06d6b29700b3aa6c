import pytest

from mulsrs.case import load
from tests.case.samples import FROZEN


@pytest.fixture(scope="session")
def frozen():
    return load(FROZEN / "folder")
