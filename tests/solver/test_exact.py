"""The MILP by itself, since on tiny cases the search leaves it nothing to improve."""

import math
from itertools import cycle

import numpy as np
import pytest

from mulsrs.solver import milp
from mulsrs.solver.budget import Budget
from mulsrs.solver.city import City
from mulsrs.solver.clients import Clients
from mulsrs.solver.cover import Terminals
from mulsrs.solver.exact import solve_exactly
from mulsrs.solver.screening import screen
from tests.solver.brute import Brute
from tests.solver.towns import SHAPES, random_town


def proven_and_optimum(town, scenario):
    """For the admitted pairs, whether they fit or not, with a terminal at each of their customers."""
    city = City(town.case(), scenario)
    admitted = screen(city).served
    terminals = (
        Terminals.none().reaching(np.unique(city.customer[admitted]))
        if city.networked
        else Terminals.none()
    )
    clients = Clients(city, admitted, terminals)
    pairs = city.case.demand.filter(admitted)["depot", "customer"].rows()
    optimum = Brute(town, scenario).least_total(pairs, terminals.frame(city).rows())
    return solve_exactly(city, clients, Budget(), None)[1] + clients.sunk_cost, optimum


@pytest.mark.parametrize(
    ("shape", "twist"),
    list(zip(SHAPES, cycle(["hub capacities", "link capacities", "one transfer"]))),
)
def test_the_milp_proves_the_optimum_or_that_nothing_fits(shape, twist):
    proven, optimum = proven_and_optimum(random_town(8, shape, twist), "networked")
    assert proven == pytest.approx(optimum)


@pytest.mark.parametrize("shape", list(SHAPES)[1::2])
def test_the_milp_proves_the_optimum_without_terminals(shape):
    proven, optimum = proven_and_optimum(random_town(8, shape, "station capacities"), "independent")
    assert proven == pytest.approx(optimum)


def test_a_process_of_its_own_proves_the_same(monkeypatch):
    monkeypatch.setattr(milp, "_SMALL", 0)
    proven, optimum = proven_and_optimum(random_town(8, "triangle"), "networked")
    assert proven == pytest.approx(optimum)
    assert proven < math.inf


def test_a_process_that_is_interrupted_at_its_start_proves_nothing(monkeypatch):
    monkeypatch.setattr(milp, "_SMALL", 0)
    model, budget = milp.Model(), Budget(progress=lambda *_: budget.interruption.set())
    model.rows([(0, model.columns([1.0, 2.0], integer=True), 1.0)], 1, lower=1)
    assert model.solve(budget) == milp.Solved(None, -math.inf)
