"""Vehicles, handling and capital in the ranked service."""

import pytest

import mulsrs
from mulsrs.solver import reroute
from tests.solver.brute import Brute
from tests.solver.reading import served, shares, sites
from tests.solver.towns import corridor, random_town, with_every_cost


@pytest.mark.usefixtures("search_alone")
@pytest.mark.parametrize("twist", ["plain", "link capacities", "statuses"])
@pytest.mark.parametrize("shape", ["ring", "triangle"])
def test_the_search_finds_the_optimum_with_every_cost(shape, twist, scenario):
    town = with_every_cost(random_town(4, shape, twist), seed=shape + twist)
    plan = mulsrs.plan(town.case(), scenario=scenario, threads=1)
    optimum = Brute(town, scenario).least_total(served(plan), shares(plan))
    assert plan.cost.total == pytest.approx(optimum)
    assert plan.lower_bound <= optimum + 1e-6


@pytest.mark.parametrize("method", ["auto", "icsa", "exact"])
def test_every_method_counts_every_cost_in_its_choice_and_its_bound(method, scenario):
    town = corridor(A=1000)
    town.stations["b"] |= {"x_km": 10.0, "y_km": 3.0}
    town.links[0]["km"] = 3.0
    for name, station in town.stations.items():
        station["handling_cost"] = 0.5 if name == "a" else 0.1
    town.depots["D"] |= {"access": "road", "handling_cost": 0.2, "capital_cost": 3650.0}
    town.settings |= {"finance.discount_rate": 0, "finance.life_years": 2}
    town.settings |= {"terminals.handling_cost": 0.3}
    plan = mulsrs.plan(town.case(), scenario=scenario, method=method, threads=1)

    # Station a is nearer, by 3 km of rail and 1 of road, but its handling costs 0.4 more.
    by_parcel = 0.2 + 10 * 0.1 + 3 * 0.04 + 0.1 + 2 * 0.1
    at_terminal = {"networked": 0.3, "independent": 0}[scenario]
    by_hand = 3650 / 2 / 365 + 10 + 1000 * (by_parcel + at_terminal)
    assert sites(plan) == ({"b"}, set())
    assert plan.cost.total == pytest.approx(by_hand)
    assert plan.lower_bound == pytest.approx(by_hand, rel=1e-3)


@pytest.mark.parametrize("keep", ["pairs", "terminals", "stations"])
def test_a_kept_plan_and_its_bound_count_every_cost(keep, scenario):
    earlier = mulsrs.plan(random_town(6, "triangle").case(), scenario=scenario, threads=1)
    town = with_every_cost(random_town(6, "triangle"))
    plan = mulsrs.plan(town.case(), scenario=scenario, from_plan=earlier, keep=keep, threads=1)
    optimum = Brute(town, scenario).least_total(served(plan), shares(plan))
    assert 0.95 * optimum <= plan.lower_bound <= optimum + 1e-6
    if keep != "stations":
        assert plan.cost.total == pytest.approx(optimum)


def test_a_depot_that_a_failure_leaves_idle_is_still_paid_for():
    town = corridor(D=1000)
    town.depots["D"]["fixed_cost"] = 7.0
    plan = mulsrs.plan(town.case())
    town.hubs["b"]["capacity"] = 0.0
    after = reroute(town.case(), plan)
    assert served(after) == []
    assert after.cost.depots == 7


def test_the_screening_does_not_depend_on_these_costs(scenario):
    plain = mulsrs.screen(random_town(6, "triangle").case(), scenario=scenario)
    costed = mulsrs.screen(with_every_cost(random_town(6, "triangle")).case(), scenario=scenario)
    assert costed.pairs.equals(plain.pairs)
