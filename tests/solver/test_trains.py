"""Plans that fit their trains."""

import numpy as np
import polars as pl
import pytest

import mulsrs
from mulsrs.model import FeedMilp, Feeds, Terminals, build_problem, restrict
from mulsrs.solver import Budget
from mulsrs.solver.location.exact import solve_feeds
from tests.solver.reading import reasons
from tests.solver.towns import corridor


def test_a_link_carries_no_more_than_a_days_regular_trains():
    town = corridor(Bx=50, By=40, Bz=30)
    # Trains leave at 10:00, 10:30 and 11:00, with room for 96 parcels in all.
    town.settings |= {"trains.capacity": 32, "trains.every_min": 30, "trains.hours": "10:00-11:00"}
    plan = mulsrs.plan(town.case(), scenario="independent")
    assert reasons(plan) == {"Bx": None, "By": None, "Bz": "capacity"}
    assert plan.run.shed_by == ("room on the trains of link 1:a/b",)


def test_each_direction_has_its_own_trains():
    def served_with(stops):
        case = mulsrs.Case.from_frames(
            stations={"id": ["a", "b"], "x_km": [0, 20], "y_km": [0, 0]},
            links={"line": ["1"], "from": ["b"], "to": ["a"]},
            depots={"id": ["D"], "x_km": [-1], "y_km": [0], "station": ["a"]},
            customers={"id": ["X"], "x_km": [20], "y_km": [1]},
            demand={"depot": ["D"], "customer": ["X"], "parcels": [100]},
            trains=pl.DataFrame(
                {"train": "T", "line": "1", "station": stops, "time": ["10:00", "10:40"]}
            ),
            settings={"trains.capacity": 100},
        )
        return mulsrs.plan(case, scenario="independent").metrics.parcels_served

    assert served_with(["a", "b"]) == 100
    assert served_with(["b", "a"]) == 0


def with_an_express(depot_station="a"):
    """Line 1's one train passes b without calling. Line 2 runs north from b, and calls at both."""
    return mulsrs.Case.from_frames(
        stations={"id": [*"abcn"], "x_km": [0, 20, 22, 20], "y_km": [0, 0, 0, 30]},
        links={"line": ["1", "1", "2"], "from": [*"abb"], "to": [*"bcn"]},
        depots={"id": ["D"], "x_km": [-1], "y_km": [0], "line": ["1"], "station": [depot_station]},
        customers={"id": ["B", "N"], "x_km": [20, 20], "y_km": [0, 30]},
        demand={"depot": ["D", "D"], "customer": ["B", "N"], "parcels": [50_000, 50_000]},
        trains={
            "train": [*"EEELL"],
            "line": [*"11122"],
            "station": [*"abcbn"],
            "time": ["10:00", "10:30", "10:35", "11:00", "11:50"],
            "calls": [True, False, True, True, True],
        },
        settings={"trains.capacity": 100_000},
    )


@pytest.mark.parametrize("method", ["auto", "icsa", "exact"])
def test_parcels_ride_through_a_station_at_which_no_train_calls(method, scenario):
    plan = mulsrs.plan(with_an_express(), scenario=scenario, method=method, threads=1)
    assert plan.routes["stops"].to_list() == [["a", "b", "c"]]


def test_the_milp_knows_where_no_train_calls():
    problem = build_problem(with_an_express(), "networked")
    terminals = Terminals.none().reaching(np.arange(2))
    problem = restrict.to_pairs(problem, np.ones(2, bool), terminals)
    design, _ = solve_feeds(FeedMilp(Feeds(problem)), Budget())
    assert design.feeds.tolist() == [2, 2]  # c, though b and n are at the customers' doors


def test_a_depot_at_whose_station_no_train_calls_reaches_nothing(scenario):
    plan = mulsrs.plan(with_an_express(depot_station="b"), scenario=scenario)
    assert reasons(plan) == {"B": "unreachable", "N": "unreachable"}
