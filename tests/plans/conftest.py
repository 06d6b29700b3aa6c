import pytest

from mulsrs.api.plan import load_plan
from mulsrs.case import load
from tests.plans import by_hand


@pytest.fixture(scope="session")
def town():
    return load(by_hand.TOWN)


@pytest.fixture(scope="session")
def networked(town, tmp_path_factory):
    return load_plan(town, by_hand.saved(by_hand.networked(), tmp_path_factory.mktemp("networked")))


@pytest.fixture(scope="session")
def independent(town, tmp_path_factory):
    return load_plan(
        town, by_hand.saved(by_hand.independent(), tmp_path_factory.mktemp("independent"))
    )
