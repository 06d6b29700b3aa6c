"""The location engine on plain arrays."""

from itertools import product
from math import inf, nan

import numpy as np
import pytest

import mulsrs

GOOD = {
    "costs": [[1, 2, 3], [3, 2, 1]],
    "demands": [1, 1, 1],
    "capacities": [2, 2],
    "fixed_costs": [5, 5],
}


def random_instance(seed, sites=4, clients=6):
    """Some have clients of no demand, forbidden arcs, free sites, or barely enough capacity."""
    dice = np.random.default_rng(seed)
    costs = np.where(
        dice.random((sites, clients)) < seed % 3 * 0.15, inf, dice.uniform(0, 50, (sites, clients))
    )
    demands = dice.integers(1, 20, clients) * (dice.random(clients) >= seed % 2 * 0.3)
    capacities = np.ceil(
        dice.dirichlet(np.full(sites, 3)) * demands.sum() * dice.choice([1, 1.2, 2, 4])
    )
    return costs, demands, capacities, dice.uniform(0, 60, sites) * (seed % 5 > 0)


def costs_of(assignments, costs, demands, capacities, fixed_costs):
    """Infinite for those that overload a site."""
    uses = np.asarray(assignments)[:, None, :] == np.arange(len(capacities))[:, None]
    total = np.where(uses, costs, 0).sum(axis=(1, 2)) + uses.any(axis=2) @ fixed_costs
    return np.where((uses @ demands <= capacities).all(axis=1), total, inf)


@pytest.mark.parametrize("seed", range(60))
def test_the_engine_agrees_with_brute_force(seed):
    instance = random_instance(seed)
    optimum = costs_of(list(product(range(4), repeat=6)), *instance).min()
    if optimum == inf:
        with pytest.raises(mulsrs.InfeasibleError):
            mulsrs.solve_location(*instance, threads=1)
        return
    found = mulsrs.solve_location(*instance, threads=1)
    assert found.cost == pytest.approx(optimum)
    assert costs_of([found.assignment], *instance)[0] == pytest.approx(optimum)
    assert found.bound <= optimum + 1e-9


@pytest.mark.parametrize("scale", [1e-9, 1e9])
@pytest.mark.parametrize("scaled", [("costs", "fixed_costs"), ("demands", "capacities")])
def test_the_units_do_not_matter(scaled, scale):
    instance = dict(zip(GOOD, random_instance(6), strict=True))
    other = instance | {name: instance[name] * scale for name in scaled}
    assert (
        mulsrs.solve_location(**other).assignment.tolist()
        == mulsrs.solve_location(**instance).assignment.tolist()
    )


def test_a_seed_gives_the_same_solution_at_any_thread_count():
    costs, demands, _, fixed_costs = random_instance(3, sites=12, clients=50)
    instance = costs, demands, np.full(12, demands.sum() // 7), fixed_costs + 100
    one, three = (mulsrs.solve_location(*instance, seed=5, threads=count) for count in (1, 3))
    assert (one.assignment.tolist(), one.cost, one.bound) == (
        three.assignment.tolist(),
        three.cost,
        three.bound,
    )


def test_clients_of_no_demand_still_need_an_open_site_even_one_of_no_capacity():
    found = mulsrs.solve_location([[1, 9], [4, 1]], [0, 0], [0, 0], [5, 6])
    assert (found.assignment.tolist(), found.cost) == ([1, 1], 11)


def test_a_capacity_may_be_infinite():
    assert (
        mulsrs.solve_location(**GOOD | {"capacities": [inf, inf], "fixed_costs": [5, 4]}).cost == 10
    )


def test_no_clients_cost_nothing():
    found = mulsrs.solve_location(np.empty((2, 0)), [], [1, 1], [5, 5])
    assert (found.assignment.tolist(), found.cost, found.bound) == ([], 0, 0)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"costs": [[1, 2, 3], [3, nan, 1]]}, r"costs\[1, 1\] is NaN"),
        ({"demands": [1, 1, nan]}, r"demands\[2\] is NaN"),
        ({"capacities": [None, 2]}, r"capacities\[0\] is NaN"),
        ({"costs": [[1, 2, -inf], [3, 2, 1]]}, r"costs\[0, 2\] is negative"),
        ({"demands": [1, -1, 1]}, r"demands\[1\] is negative"),
        ({"fixed_costs": [5, -5]}, r"fixed_costs\[1\] is negative"),
        ({"fixed_costs": [inf, 5]}, r"fixed_costs\[0\] is infinite"),
        ({"costs": [[1, 3], [2, 2], [3, 1]]}, "a row for each site and a column for each client"),
        ({"fixed_costs": [5]}, "1 fixed_costs"),
        ({"costs": [1, 2, 3]}, r"costs has shape \(3,\)"),
        ({"capacities": 2}, r"capacities has shape \(\)"),
        ({"costs": [[1, 2, 3], [3, 2]]}, "rows of equal length"),
        ({"demands": ["a", "b", "c"]}, "no text"),
        ({"costs": np.full((2, 3), 1e308)}, "Scale them down"),
        ({"time_limit": -1}, "time_limit is -1"),
    ],
)
def test_bad_input_is_explained(change, message):
    with pytest.raises(mulsrs.InputError, match=message):
        mulsrs.solve_location(**GOOD | change)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"demands": [1, 3, 0]}, "client 1 .* demand of 3"),
        ({"costs": [[1, 2, inf], [3, 2, inf]]}, "client 2"),
        ({"demands": [2, 2, 1]}, "total demand, 5, exceeds the total capacity, 4"),
        ({"demands": [2, 2, 2], "capacities": [3, 3]}, "overloads them by 1"),
        ({"costs": np.empty((0, 3)), "capacities": [], "fixed_costs": []}, "No site"),
    ],
)
def test_an_infeasible_problem_is_explained(change, message):
    with pytest.raises(mulsrs.InfeasibleError, match=message):
        mulsrs.solve_location(**GOOD | change)
