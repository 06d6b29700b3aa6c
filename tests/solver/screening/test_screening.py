"""Stage 1."""

import json
import math

import numpy as np
import polars as pl
import pytest

import mulsrs
from tests.solver.reading import reasons
from tests.solver.towns import corridor, town_of


def by_the_formulas(indicators, efficacy=0.9):
    """Entropy weights and closeness, a number at a time, from each indicator's values."""
    scaled = [
        [efficacy * (x - min(xs)) / (max(xs) - min(xs)) + 1 - efficacy for x in xs]
        for xs in indicators
    ]
    spare = [
        1 + sum(w / sum(ws) * math.log(w / sum(ws)) for w in ws) / math.log(len(ws))
        for ws in scaled
    ]
    weights = [value / sum(spare) for value in spare]
    points = [
        [weight * w for weight, w in zip(weights, row, strict=True)]
        for row in zip(*scaled, strict=True)
    ]
    worst = [weight * (1 - efficacy) for weight in weights]
    return weights, [
        math.dist(p, worst) / (math.dist(p, worst) + math.dist(p, weights)) for p in points
    ]


def test_weights_and_closeness_follow_from_indicators_worked_out_by_hand():
    case = mulsrs.Case.from_frames(
        stations={"id": ["a", "b", "c"], "x_km": [2, 9, 16], "y_km": [0, 0, 0]},
        links={"line": ["1", "1"], "from": ["a", "b"], "to": ["b", "c"], "km": [8, 11]},
        depots={"id": ["D"], "x_km": [0], "y_km": [0], "line": ["1"], "station": ["a"]},
        customers={
            "id": [*"XYZN"],
            "x_km": [10, 18, 4, 1],
            "y_km": [0, 0, 0, 0],
            "congestion": [1, 2, 1.5, 1],
        },
        demand={
            "depot": ["D"] * 4,
            "customer": [*"XYZN"],
            "parcels": [100, 50, 400, 9],
            "profit": [2, 1, 3, 1],
            "window_h": [4, None, 8, 12],  # the longest window is of a pair that is not eligible
        },
    )
    singularity = [10 * 100**0.3, 18 * 50**0.3, 4 * 400**0.3]
    accessibility = [
        60 * (9 / 30 - 10 / 35) / 10,
        60 * (16 * 2 / 30 - 21 / 35) / 18,
        60 * (2 * 1.5 / 30 - 2 / 35) / 4,
    ]
    weights, closeness = by_the_formulas([singularity, accessibility, [200, 50, 1200 * 0.5**0.75]])
    screening = mulsrs.screen(case)
    assert screening.weights == pytest.approx(weights)
    assert screening.pairs["closeness"].to_list() == pytest.approx([*closeness, None])


def test_an_indicator_that_is_the_same_for_all_weighs_nothing():
    assert mulsrs.screen(corridor(A=50, C=50, D=50).case()).weights[2] == 0


def test_a_single_pair_has_closeness_one():
    assert mulsrs.screen(corridor(D=5).case()).pairs["closeness", "served"].rows() == [(1, True)]


def test_equal_pairs_are_admitted_in_order_of_id():
    town = corridor(Dz=50, Dx=50, Dy=50)
    town.lines["1"]["intake"] = 100.0
    screening = mulsrs.screen(town.case())
    assert screening.pairs["closeness"].to_list() == [1, 1, 1]
    assert reasons(screening) == {"Dx": None, "Dy": None, "Dz": "intake"}


@pytest.mark.parametrize("limit", ["intake", "capacity"])
def test_admission_passes_over_a_pair_that_does_not_fit_and_goes_on(limit):
    town = corridor(Dw=60, Dx=50, Dy=40, Dz=1)
    town.lines["1"][limit] = 100.0
    assert reasons(mulsrs.screen(town.case())) == {
        "Dw": None,
        "Dx": "intake",
        "Dy": None,
        "Dz": "intake",
    }


def test_a_pair_is_too_near_if_short_or_if_its_exit_is_no_nearer_than_its_depot(scenario):
    customers = {"short": (2.9, 0), "just long enough": (3, 0), "as far": (2, 9), "behind": (-9, 0)}
    demand = {("D", name): 10 for name in customers}
    town = town_of(
        {"a": (4, 0), "b": (20, 0)}, {"1": ["ab"]}, {"D": (0, 0, "1", "a")}, customers, demand
    )
    expected = dict.fromkeys(customers, "too_near") | {"just long enough": None}
    assert reasons(mulsrs.screen(town.case(), scenario=scenario)) == expected


def test_without_terminals_a_pair_needs_a_station_of_its_own_line_within_reach():
    town = corridor(B=10, C=10)
    town.settings["stations.reach_km"] = 1
    assert reasons(mulsrs.screen(town.case(), scenario="independent")) == {
        "B": None,
        "C": "unreachable",
    }


@pytest.mark.parametrize(
    ("hub", "transfers", "reason"),
    [
        ("candidate", 1, None),
        ("open", 1, None),
        ("closed", 1, "unreachable"),
        ("candidate", 0, "unreachable"),
    ],
)
def test_an_exit_on_another_line_needs_a_hub_and_a_transfer(hub, transfers, reason):
    town = corridor(D=10)
    town.stations["a"]["status"] = town.stations["b"]["status"] = "closed"
    town.hubs["b"]["status"] = hub
    town.settings["hubs.max_transfers"] = transfers
    assert reasons(mulsrs.screen(town.case())) == {"D": reason}


def test_an_open_hub_is_an_exit_only_in_the_independent_scenario(scenario):
    town = corridor(B=10)
    for name in "acd":
        town.stations[name]["status"] = "closed"
    town.hubs["b"]["status"] = "open"
    expected = {"networked": "unreachable", "independent": None}[scenario]
    assert reasons(mulsrs.screen(town.case(), scenario=scenario)) == {"B": expected}


def test_nanjing_has_the_stated_weights(nanjing):
    assert mulsrs.screen(nanjing).weights == pytest.approx([0.38482, 0.05877, 0.55642], abs=5e-6)


def test_nanjing_admits_the_stated_customers_and_parcels(nanjing, scenario):
    admitted = nanjing.demand.filter(mulsrs.screen(nanjing, scenario=scenario).pairs["served"])
    expected = {"networked": (282, 3_224_526), "independent": (285, 2_503_341)}[scenario]
    assert (admitted["customer"].n_unique(), admitted["parcels"].sum()) == expected


@pytest.mark.parametrize(
    "name", ["nanjing-networked", "nanjing-independent", "city-s-networked", "city-m-networked"]
)
def test_screening_agrees_with_the_reference_plans_pair_by_pair(data, name):
    city, _, scenario = name.rpartition("-")
    stated = json.loads((data / "cases" / "plans" / f"{name}.json").read_text(encoding="utf-8"))[
        "pairs"
    ]
    reference = pl.DataFrame(stated, infer_schema_length=None).sort("depot", "customer")
    ours = mulsrs.screen(mulsrs.load(data / "cases" / city), scenario=scenario).pairs.sort(
        "depot", "customer"
    )
    exact = ["depot", "customer", "served", "reason"]
    assert ours[exact].rows() == reference[exact].rows()
    np.testing.assert_allclose(ours["closeness"], reference["closeness"], rtol=0, atol=1e-6)
