import pytest

import mulsrs


@pytest.fixture(params=["networked", "independent"])
def scenario(request):
    return request.param


@pytest.fixture(scope="session")
def nanjing():
    return mulsrs.load("nanjing")
