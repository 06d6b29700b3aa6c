"""Shedding and refilling when the admitted pairs do not fit.

Customers at one place rank by their parcels, so in these corridors the smaller ranks lower.
"""

import math

import polars as pl
import pytest

import mulsrs
from mulsrs import _core
from tests.solver.brute import Brute
from tests.solver.reading import reasons, served
from tests.solver.towns import SHAPES, at, corridor, random_town, town_of

LIMITS = {
    "hub b": lambda town: town.hubs["b"],
    "line 2": lambda town: town.lines["2"],
    "link 2:c/d": lambda town: town.links[2],
    "station d": lambda town: town.stations["d"],
}


def only_to_d(**parcels):
    """A corridor in which each customer has a terminal of its own, fed from d."""
    town = corridor(**parcels)
    for name in "abc":
        town.stations[name]["status"] = "closed"
    for step, customer in enumerate(town.customers.values()):
        customer["y_km"] += 1e-6 * step
    town.settings["terminals.radius_km"] = 0
    return town


@pytest.mark.parametrize("method", ["auto", "icsa", "exact"])
@pytest.mark.parametrize("limit", LIMITS)
def test_the_lowest_pair_is_shed_and_the_plan_names_the_limit(limit, method):
    town = only_to_d(Dx=50, Dy=40, Dz=30)
    LIMITS[limit](town)["capacity"] = 100.0
    plan = mulsrs.plan(town.case(), method=method, threads=1)
    assert reasons(plan) == {"Dx": None, "Dy": None, "Dz": "capacity"}
    assert plan.run.shed_by == (f"capacity of {limit}",)
    assert f"capacity of {limit}" in plan.summary()
    assert method in plan.run.methods_run


def test_the_papers_icsa_gets_no_help_from_the_tuned_search_when_pairs_are_shed(monkeypatch):
    town = only_to_d(Dx=50, Dy=40, Dz=30)
    town.hubs["b"]["capacity"] = 100.0
    monkeypatch.delattr(_core.LocationProblem, "search")
    plan = mulsrs.plan(town.case(), method="icsa", threads=1)
    assert reasons(plan) == {"Dx": None, "Dy": None, "Dz": "capacity"}
    assert plan.run.methods_run == ("icsa",)


def two_lines_that_never_meet():
    """Depot L is on a line through a and b, and M on one through p and q, 2 km further north."""
    return town_of(
        {"a": (0, 0), "b": (20, 0), "p": (0, 2), "q": (20, 2)},
        {"L": ["ab"], "M": ["pq"]},
        {"L": (-1, 0, "L", "a"), "M": (-1, 2, "M", "p")},
        {"X": (20, 1)},
        {("L", "X"): 1000, ("M", "X"): 900},
    )


@pytest.mark.parametrize("method", ["auto", "icsa", "exact"])
def test_a_depot_that_is_cut_off_from_its_customers_station_is_unreachable(method):
    plan = mulsrs.plan(two_lines_that_never_meet().case(), method=method, threads=1)
    assert plan.pairs["depot", "reason"].rows() == [("L", None), ("M", "unreachable")]
    assert plan.run.shed_by == ()


def test_neighbours_on_lines_that_never_meet_get_a_terminal_each():
    town = two_lines_that_never_meet()
    town.customers["Y"] = at(20.5, 1)
    town.demand = {("L", "X"): 1000, ("M", "Y"): 900}
    plan = mulsrs.plan(town.case(), threads=1)
    assert dict(plan.terminals["site", "station"].rows()) == {"X": "b", "Y": "q"}


@pytest.mark.parametrize("limit", LIMITS)
def test_a_low_pair_stays_if_it_fits_once_a_higher_one_is_shed(limit):
    town = only_to_d(Dx=60, Dy=50, Dz=40)
    LIMITS[limit](town)["capacity"] = 100.0
    assert reasons(mulsrs.plan(town.case())) == {"Dx": None, "Dy": "capacity", "Dz": None}


@pytest.mark.parametrize("limit", LIMITS)
def test_a_limit_of_zero_gives_the_empty_plan(limit):
    town = only_to_d(Dx=50, Dy=40)
    LIMITS[limit](town)["capacity"] = 0.0
    plan = mulsrs.plan(town.case())
    assert reasons(plan) == {"Dx": "capacity", "Dy": "capacity"}
    assert plan.cost.total == 0
    assert any(limit.split()[0] in name for name in plan.run.shed_by)


def test_a_full_terminal_sheds_the_lowest_of_the_pairs_that_share_it():
    town = corridor(Dx=120, Dy=70, Dz=30)
    town.settings["terminals.capacity"] = 70
    plan = mulsrs.plan(town.case())
    assert reasons(plan) == {"Dx": None, "Dy": None, "Dz": "capacity"}
    assert plan.run.shed_by == ("capacity of terminals",)


def with_a_full_link_and_a_way_around():
    """The pairs for d meet a link of 100. Those for a, which rank lowest, do not load it."""
    town = corridor(Dx=90, Dy=80, Ax=20, Ay=10)
    town.hubs = {}
    town.lines = {"1": town.lines["1"]}
    for link in town.links:
        link["line"] = "1"
    town.links[2]["capacity"] = 100.0
    return town


def test_a_lower_pair_that_does_not_load_what_is_full_is_not_shed():
    plan = mulsrs.plan(with_a_full_link_and_a_way_around().case(), scenario="independent")
    assert plan.pairs.sort("closeness", descending=True)["customer"].to_list() == [
        "Dx",
        "Dy",
        "Ax",
        "Ay",
    ]
    assert reasons(plan) == {"Dx": None, "Dy": "capacity", "Ax": None, "Ay": None}


def test_freed_intake_goes_to_the_next_pairs_that_the_network_can_carry():
    town = with_a_full_link_and_a_way_around()
    town.lines["1"]["intake"] = 170.0
    assert reasons(mulsrs.screen(town.case(), scenario="independent"))["Ax"] == "intake"
    plan = mulsrs.plan(town.case(), scenario="independent")
    assert reasons(plan) == {"Dx": None, "Dy": "capacity", "Ax": None, "Ay": None}


def test_a_pair_admitted_by_the_refill_gets_a_terminal():
    town = corridor(Dx=90, Dy=80, C=20)
    town.lines["1"]["intake"] = 170.0
    town.lines["2"]["capacity"] = 115.0
    town.stations["a"]["status"] = town.stations["b"]["status"] = "closed"
    assert reasons(mulsrs.screen(town.case()))["C"] == "intake"
    plan = mulsrs.plan(town.case())
    assert reasons(plan) == {"Dx": None, "Dy": "capacity", "C": None}
    assert "C" in plan.terminals["site"]


@pytest.mark.parametrize(
    ("seed", "shape", "twist"),
    [
        (0, "split line", "many limits"),
        (3, "ring", "station capacities"),
        (3, "chain", "station capacities"),
        (4, "triangle", "station capacities"),
        (4, "ring", "link capacities"),
        (4, "branch", "link capacities"),
    ],
)
def test_no_shed_pair_would_have_fitted_beside_the_served_ones(seed, shape, twist):
    town = random_town(seed, shape, twist)
    plan = mulsrs.plan(town.case(), scenario="independent", threads=1)
    brute = Brute(town, "independent")
    shed = plan.pairs.filter(pl.col("reason") == "capacity")["depot", "customer"].rows()
    assert bool(plan.run.shed_by) == bool(shed)
    assert [pair for pair in shed if brute.least_total([*served(plan), pair]) < math.inf] == []


@pytest.mark.parametrize("shape", list(SHAPES)[1::2])
@pytest.mark.parametrize("time_limit", [0, None])
def test_a_town_of_many_tight_limits_always_gets_a_valid_plan(shape, time_limit):
    case = random_town(5, shape, "many limits", customers=12, depots=3).case()
    for scenario in ("networked", "independent"):
        plan = mulsrs.plan(case, scenario=scenario, time_limit=time_limit, threads=1)
        assert mulsrs.check_plan(case, plan) == []
        assert bool(plan.run.shed_by) == ("capacity" in plan.pairs["reason"])
