"""Stage 3 against brute force."""

from itertools import product

import pytest

import mulsrs
from tests.solver.brute import Brute
from tests.solver.reading import served, shares, sites
from tests.solver.towns import SHAPES, TWISTS, corridor, random_town, town_of

# Every shape meets a third of the twists, and every twist a third of the shapes.
MIXES = [
    (shape, twist)
    for (i, shape), (j, twist) in product(enumerate(SHAPES), enumerate(TWISTS))
    if (i + j) % 3 == 0
]


@pytest.mark.usefixtures("search_alone")
@pytest.mark.parametrize(("shape", "twist"), MIXES)
def test_the_search_alone_finds_the_optimum_and_its_bound_is_true(shape, twist, scenario):
    town = random_town(1, shape, twist)
    plan = mulsrs.plan(town.case(), scenario=scenario, threads=1)
    optimum = Brute(town, scenario).least_total(served(plan), shares(plan))
    assert plan.cost.total == pytest.approx(optimum)
    assert plan.lower_bound <= optimum + 1e-6


@pytest.mark.parametrize("method", ["auto", "exact"])
@pytest.mark.parametrize(("shape", "twist"), MIXES[::4])
def test_with_highs_a_tiny_case_ends_proven(shape, twist, method, scenario):
    town = random_town(1, shape, twist)
    plan = mulsrs.plan(town.case(), scenario=scenario, method=method, threads=1)
    optimum = Brute(town, scenario).least_total(served(plan), shares(plan))
    assert plan.cost.total == pytest.approx(optimum)
    assert plan.lower_bound == pytest.approx(optimum)


@pytest.mark.parametrize(("shape", "twist"), MIXES[::10])
def test_the_papers_icsa_gives_a_valid_plan_and_a_true_bound(shape, twist, scenario):
    town = random_town(2, shape, twist)
    case = town.case()
    plan = mulsrs.plan(case, scenario=scenario, method="icsa", threads=1)
    optimum = Brute(town, scenario).least_total(served(plan), shares(plan))
    assert mulsrs.check_plan(case, plan) == []
    assert plan.lower_bound - 1e-6 <= optimum <= plan.cost.total + 1e-6


@pytest.mark.parametrize("shape", ["ring", "shared track", "triangle"])
@pytest.mark.parametrize("twist", ["link capacities", "hub capacities", "line capacities"])
def test_routes_are_the_cheapest_that_fit_even_with_no_time_to_search(shape, twist):
    town = random_town(3, shape, twist, customers=6, depots=3)
    for hub in town.hubs.values():
        hub["status"] = "open"
    plan = mulsrs.plan(town.case(), time_limit=0, threads=1)
    arrivals = plan.routes["depot", "station", "parcels"].group_by("depot", "station").sum().rows()
    cheapest = (
        Brute(town, "networked").railway(tuple(town.hubs)).cost({(d, s): q for d, s, q in arrivals})
    )
    assert plan.cost.rail + plan.cost.transfer == pytest.approx(cheapest)


def test_planner_and_brute_force_agree_with_a_hand_calculation():
    town = corridor(D=1000)
    plan = mulsrs.plan(town.case())
    by_hand = 10 + 10 + 1000 * (40 * 0.04 + 0.1 + 1 * 0.1)  # station, hub; rail, transfer, feeder
    assert sites(plan) == ({"d"}, {"b"})
    assert plan.cost.total == pytest.approx(by_hand)
    assert Brute(town, "networked").least_total([("D", "D")], [("D", "D", 1)]) == pytest.approx(
        by_hand
    )


@pytest.mark.parametrize("method", ["auto", "icsa", "exact"])
def test_parcels_go_the_long_way_round_a_ring_only_once_the_short_way_is_full(method, scenario):
    stations = {"a": (0, 0), "b": (30, 0), "c": (30, 40)}
    town = town_of(
        stations, {"1": ["abca"]}, {"D": (-5, 0, "1", "a")}, {"B": (30, 0)}, {("D", "B"): 100}
    )
    town.links[0]["capacity"] = 70.0
    town.stations["a"]["status"] = "closed"
    plan = mulsrs.plan(town.case(), scenario=scenario, method=method, threads=1)
    assert {
        "".join(stops): parcels for stops, parcels in plan.routes["stops", "parcels"].rows()
    } == pytest.approx({"ab": 70, "acb": 30})


def test_a_parcel_boards_a_split_line_twice_to_cross_its_gap():
    stations = {"a": (10, 0), "b": (20, 0), "c": (30, 0), "d": (40, 0)}
    town = town_of(
        stations,
        {"1": ["ab", "cd"], "2": ["bc"]},
        {"D": (0, 0, "1", "a")},
        {"X": (40, 0)},
        {("D", "X"): 100},
    )
    plan = mulsrs.plan(town.case())
    assert plan.routes["lines"].to_list() == [["1", "2", "1"]]
    assert dict(plan.line_loads["line", "boardings"].rows()) == pytest.approx({"1": 200, "2": 100})


@pytest.mark.parametrize("method", ["auto", "icsa", "exact"])
@pytest.mark.parametrize("lack", ["no eligible pair", "no pair"])
def test_with_nothing_to_carry_only_the_forced_sites_are_paid_for(lack, method, scenario):
    town = corridor(A=100 if lack == "no eligible pair" else 0)
    town.settings["screening.min_road_km"] = 50
    town.stations["d"].update(status="open", fixed_cost=7.0)
    town.hubs["b"].update(status="open", fixed_cost=20.0)
    plan = mulsrs.plan(town.case(), scenario=scenario, method=method)
    assert served(plan) == []
    assert plan.cost.total == plan.lower_bound == {"networked": 27, "independent": 7}[scenario]
