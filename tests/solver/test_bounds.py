"""A false bound is an error, and never a gap of 0."""

from types import SimpleNamespace

import pytest

import mulsrs
from mulsrs import _core
from mulsrs.solver.bounds import checked_bound
from tests.solver.towns import corridor

FALSE_BOUND = "lower bound, .* is above the cost"


@pytest.fixture
def inflated(monkeypatch):
    """Makes every bound of the core a thousandth too high."""
    real = _core.LocationProblem

    class Inflating:
        def __init__(self, *arguments):
            self._problem = real(*arguments)

        def __getattr__(self, name):
            return getattr(self._problem, name)

        def search(self, *arguments):
            found = self._problem.search(*arguments)
            fields = {name: getattr(found, name) for name in dir(found) if name[0] != "_"}
            return SimpleNamespace(**fields | {"bound": 1.001 * found.bound})

        def bound(self, *arguments):
            bound, tolls = self._problem.bound(*arguments)
            return 1.001 * bound, tolls

    monkeypatch.setattr(_core, "LocationProblem", Inflating)


@pytest.mark.usefixtures("inflated")
@pytest.mark.parametrize("method", ["auto", "icsa", "exact"])
def test_a_plan_with_a_false_bound_is_refused(method):
    with pytest.raises(mulsrs.MulsrsError, match=FALSE_BOUND):
        mulsrs.plan(corridor(A=1000).case(), method=method, threads=1)


@pytest.mark.usefixtures("inflated")
def test_a_location_with_a_false_bound_is_refused():
    with pytest.raises(mulsrs.MulsrsError, match=FALSE_BOUND):
        mulsrs.solve_location([[1, 2]], [1, 1], [2], [5])


def test_only_rounding_is_taken_off_a_bound():
    assert checked_bound(99.0, 100.0) == 99
    assert checked_bound(100.000001, 100.0) == 100
    with pytest.raises(mulsrs.MulsrsError, match=FALSE_BOUND):
        checked_bound(float("nan"), 100.0)
