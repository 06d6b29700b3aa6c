import pytest

import mulsrs


@pytest.fixture(params=["networked", "independent"])
def scenario(request):
    return request.param


@pytest.fixture(scope="session")
def nanjing():
    return mulsrs.load("nanjing")


@pytest.fixture
def search_alone(monkeypatch):
    """Turns off HiGHS, which finishes small cases, so that they take the path of large ones."""

    def refuse(*_, **__):
        raise AssertionError("HiGHS was called")

    monkeypatch.setattr("mulsrs.solver.cover.placement.SMALL_ARCS", 0)
    monkeypatch.setattr("mulsrs.solver.location.search.SMALL_ARCS", 0)
    monkeypatch.setattr("mulsrs.solver.location.rail_bound.MAX_ARCS", 0)
    monkeypatch.setattr("mulsrs.highs.HighsRun", refuse)
