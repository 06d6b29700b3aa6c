import re

import numpy as np
import pytest

from mulsrs.case import load
from mulsrs.errors import InputError
from mulsrs.studies.runs import Outcome
from mulsrs.studies.sweep.distributions import distribution
from mulsrs.studies.sweep.experiment import experiment
from mulsrs.studies.sweep.futures import Future
from mulsrs.studies.sweep.influence import influence_table
from mulsrs.studies.sweep.neighbours import nearest_leaders
from mulsrs.studies.sweep.tables import runs_table
from tests.plans.by_hand import town_with


def designed(case, **given):
    return experiment(
        case, **{"overrides": {}, "vary": {}, "samples": None, "draw": {}, "seed": 1} | given
    )


@pytest.mark.parametrize(
    ("text", "quantiles"),
    [
        ("uniform:2,5", [2.03, 2.6, 3.5, 4.97]),
        ("triangular(1, 2, 5)", [1.2, 1.89443, 2.55051, 4.65359]),
        ("triangular:1,1,4", [1.01504, 1.31672, 1.87868, 3.7]),
        ("normal:1,2", [0.0390912, 0.732651, 1.79374, 5.92334]),
        ("lognormal:3,0.5", [0.937478, 1.96954, 3, 9.60022]),
        ("uniform:2,2", [2] * 4),
        ("triangular:2,2,2", [2] * 4),
        ("lognormal:3,0", [3] * 4),
    ],
)
def test_draws_are_those_of_the_closed_forms_that_stored_sweeps_used(text, quantiles):
    assert distribution("key", text).at(np.array([0.01, 0.2, 0.5, 0.99])) == quantiles


def test_runs_are_every_combination_times_the_same_draws(town):
    vary = {"hubs.capacity": "1e2, 200", "stations.fixed_cost": ["x1.50", 7]}
    futures = designed(town, vary=vary, samples=2, draw={"hubs.status": "choice:open,closed"})
    rows = [tuple(futures.future(run).values.values()) for run in range(1, len(futures) + 1)]
    statuses = [rows[0][2], rows[1][2]]
    assert sorted(statuses) == ["closed", "open"]
    assert rows == [
        (hub, cost, status) for hub in (100, 200) for cost in ("x1.5", 7) for status in statuses
    ]


def test_draws_cover_every_slice_and_depend_on_the_seed_and_their_own_key_alone(town):
    draw = {"hubs.capacity": "uniform:0,20"}
    drawn = designed(town, samples=20, draw=draw).drawn["hubs.capacity"]
    assert sorted(map(int, drawn)) == list(range(20))
    both = designed(town, samples=20, draw={"lines.intake": "uniform:0,20"} | draw).drawn
    assert both["hubs.capacity"] == drawn != both["lines.intake"]
    assert designed(town, samples=20, draw=draw, seed=2).drawn["hubs.capacity"] != drawn


def test_the_default_draws_leave_alone_what_is_set_or_varied(town):
    drawn = designed(
        town, samples=3, overrides={"hubs.fixed_cost": 1}, vary={"demand.factor": [1, 2]}
    ).drawn
    assert "stations.fixed_cost" in drawn
    assert not {"hubs.fixed_cost", "demand.factor"} & drawn.keys()


@pytest.mark.parametrize(
    ("key", "place"), [("demand.depot_noise", "depot"), ("demand.customer_noise", "customer")]
)
def test_noise_has_the_stated_spread_and_is_one_factor_a_place(key, place):
    case = load("nanjing")
    factors = []
    for sample in range(1, 201):
        demand = Future({key: 0.3}, sample).with_noise(case, 1).demand
        by_pair = (demand["parcels"] / case.demand["parcels"]).to_numpy()
        _, first, same = np.unique(demand[place].to_numpy(), return_index=True, return_inverse=True)
        assert np.allclose(by_pair, by_pair[first][same])
        factors += by_pair[first].tolist()
    assert (np.mean(factors), np.std(factors)) == pytest.approx((1, 0.3), abs=0.03)


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({}, "nothing to sweep"),
        ({"vary": {"method": ["best"]}}, "Choose one of: auto"),
        ({"vary": {"seed": "1,-2"}}, "Give a whole number"),
        ({"samples": 2, "draw": {"seed": "uniform:0,9"}}, "choice:A,B,C"),
        ({"samples": 0}, "whole number of 1 or more"),
        ({"samples": 10**9}, "up to 100,000"),
        ({"draw": {"hubs.capacity": "uniform:1,2"}}, "need a number of samples"),
        ({"vary": {"hubs.capacty": [1]}}, "Did you mean 'hubs.capacity'?"),
        ({"vary": {"demand.growth": [1]}}, "demand.factor (1.3 is 30% growth)"),
        ({"vary": {"hubs.capacity": "1,,2"}}, "is not a number"),
        ({"vary": {"hubs.capacity": "300,000,600,000"}}, "each value once"),
        ({"vary": {"hubs.capacity": ["x-1"]}}, "0 or more"),
        ({"vary": {"direct.cost_per_km": ["x2"]}}, "cannot be scaled"),
        ({"samples": 2, "draw": {"depots.access": "uniform:0,1"}}, "choice:A,B,C"),
        ({"vary": {"demand.factor": [0]}}, "Give a number above 0"),
        ({"vary": {"hubs.capacity": [1]}, "overrides": {"hubs.capacity": 2}}, "given twice"),
        ({"samples": 2, "draw": {"hubs.capacity": "beta:1,2"}}, "Use uniform:LOW,HIGH"),
        ({"samples": 2, "draw": {"hubs.capacity": "uniform:2,1"}}, "LOW <= HIGH"),
        ({"samples": 2, "draw": {"hubs.capacity": "uniform:x1,2"}}, "each value as a factor"),
        ({"samples": 2, "draw": {"hubs.max_transfers": "uniform:0,2"}}, "choice:A,B,C"),
        ({"samples": 9, "draw": {"costs.detour": "uniform:0,2"}}, "out of range"),
    ],
)
def test_a_mistake_is_refused_before_any_run(town, given, expected):
    with pytest.raises(InputError, match=re.escape(expected)):
        designed(town, **given)


def test_the_default_draws_take_in_the_later_prices_that_a_case_has(town, tmp_path):
    depots = "id,x_km,y_km,line,station,handling_cost\nD,-2,0,A,a0,0.1\n"
    case = load(town_with(tmp_path, depots=depots)).with_overrides({"direct.cost_per_km": 9})
    added = designed(case, samples=2).drawn.keys() - designed(town, samples=2).drawn.keys()
    assert added == {"depots.handling_cost", "direct.cost_per_km"}


def test_each_run_of_a_grid_starts_from_the_leader_of_its_own_row(town):
    vary = {"hubs.capacity": [30, 10, 20], "hubs.fixed_cost": [1, 2, 3]}
    assert nearest_leaders(designed(town, vary=vary)) == {1: 2, 3: 2, 4: 5, 6: 5, 7: 8, 9: 8}


def test_neighbours_are_near_in_value_and_not_in_order(town):
    vary = {"hubs.capacity": [10, 40, 20, 30]}
    assert nearest_leaders(designed(town, vary=vary)) == {2: 3, 4: 3}


def test_influence_recovers_known_shares_of_variance(town):
    draw = {
        "hubs.capacity": "uniform:0,1",
        "lines.intake": "uniform:x0,x1",
        "hubs.fixed_cost": "uniform:0,1",
    }
    futures = designed(town, samples=400, draw=draw)
    constants = {"total": 5.0, "road_relief_parcel_km": 0.0, "external_cost_saved": 0.0}
    outcomes = {}
    for run in range(1, 401):
        hub, intake, _ = futures.future(run).values.values()
        outcomes[run] = Outcome({"saving": 2 * hub - float(intake[1:]), **constants})
    influence = influence_table(futures, runs_table(futures, outcomes))
    assert influence.select("result", "input").rows() == [("saving", key) for key in draw]
    assert influence["share"].to_list() == pytest.approx([0.8, 0.2, 0], abs=0.06)
    assert influence["correlation"][0] > 0 > influence["correlation"][1]
