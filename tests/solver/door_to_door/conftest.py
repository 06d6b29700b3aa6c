import pytest

import mulsrs
from tests.plans.door_to_door import hamlet
from tests.plans.door_to_door.conftest import second_opinion  # noqa: F401


@pytest.fixture(scope="session")
def hamlet_case():
    return mulsrs.load(hamlet.CASE)


@pytest.fixture(params=["auto", "exact"])
def method(request):
    return request.param
