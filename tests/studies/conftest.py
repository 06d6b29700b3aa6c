import pytest

from mulsrs.case import load
from tests.plans.by_hand import TOWN


@pytest.fixture(scope="session")
def town():
    return load(TOWN)
