import pytest


@pytest.fixture
def search_alone(monkeypatch):
    """Leaves HiGHS only the choice among the services found, as in a large case."""
    monkeypatch.setattr("mulsrs.solver.staging.search.WHOLE_SIZE", 0)
    monkeypatch.setattr("mulsrs.solver.service.search.SMALL_SIZE", 0)
    monkeypatch.setattr("mulsrs.solver.service.search.POLISHED_PAIRS", 0)
