"""The MILP by itself, since on tiny cases the search leaves it nothing to improve."""

from itertools import cycle

import numpy as np
import pytest

from mulsrs.model import FeedMilp, Feeds, Terminals, build_problem, restrict
from mulsrs.solver import Budget
from mulsrs.solver.location.exact import solve_feeds
from mulsrs.solver.screening import screen
from tests.solver.brute import Brute
from tests.solver.towns import SHAPES, random_town, with_every_cost


def proven_and_optimum(town, scenario):
    """For the admitted pairs, whether they fit or not, with a terminal at each customer."""
    case = town.case()
    problem = build_problem(case, scenario)
    admitted = screen(problem).served
    terminals = problem.reaching(Terminals.none(), np.unique(problem.pairs.customer[admitted]))
    problem = restrict.to_pairs(problem, admitted, terminals)
    _, proven = solve_feeds(FeedMilp(Feeds(problem)), Budget())
    pairs = case.demand.filter(admitted)["depot", "customer"].rows()
    optimum = Brute(town, scenario).least_total(pairs, terminals.frame(case).rows())
    return proven + problem.sunk_cost, optimum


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


def test_the_milp_counts_vehicles_handling_and_capital(scenario):
    proven, optimum = proven_and_optimum(with_every_cost(random_town(8, "triangle")), scenario)
    assert proven == pytest.approx(optimum)
