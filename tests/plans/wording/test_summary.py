from dataclasses import replace

import polars as pl
import pytest

from mulsrs.plans import Decisions, Run, build_plan, comparison_rows, decisions_of, summarise
from tests.plans.by_hand import FULL_PRICES


def words(plan):
    return " ".join(summarise(plan).split())


def repriced(plan, overrides, **stated):
    return build_plan(plan.case.with_overrides(overrides), decisions_of(plan), **stated)


@pytest.fixture
def empty(town, networked):
    pairs = decisions_of(networked).pairs.with_columns(served=False, reason=pl.lit("not_worth_it"))
    return build_plan(town, Decisions("networked", pairs))


@pytest.mark.parametrize(
    "expected",
    [
        "carries 350 of 360 parcels (97.2%) to 3 of 4 customers",
        "10 too near to gain",
        "2 freight stations, 1 hub and 2 terminals",
        "459 EUR, or 1.31 EUR a parcel",
        "6,100 parcel-km leave the road",
        "This beats sending everything by road",
        "None is full",
        "No plan with these pairs and terminals costs less than 450 EUR: the gap is 1.96%",
        "Still at our default, so put in your own: costs.rail_per_parcel_km=0.04",
    ],
)
def test_the_summary_says_what_is_carried_and_what_it_costs(networked, expected):
    assert expected in words(networked)


@pytest.mark.parametrize(
    "expected",
    [
        "563 EUR: 42.50 EUR (8.2%) more",
        "By metro 1.61 EUR: rail 0.754, transfer 0.286, handling 0.17, access 0.16,",
        "By road 1.49 EUR",
        "Each parcel carried loses 0.121 EUR",
        "External cost falls by 110 EUR; counting that, the plan saves 67.25 EUR",
        "would pay if the direct vehicle cost more than 0.0873 EUR a parcel-km; here it costs 0.08",
        "At its 4.00 EUR a km, that is a load under 91.6 parcels; here it is 100",
    ],
)
def test_the_verdict_shows_what_it_rests_on(networked, expected):
    assert expected in words(repriced(networked, FULL_PRICES))


def test_traffic_that_grows_is_stated_as_plainly(networked):
    # A truck's 6.5 km give way to the vans' 40.
    vehicles = {"direct.parcels_per_vehicle": 1000, "feeder.external_cost_per_km": 1}
    vehicles |= {"feeder.parcels_per_vehicle": 10, "last_mile.parcels_per_vehicle": 10}
    summary = words(repriced(networked, vehicles))
    assert "Vehicle-km rise by 33.5. CO2, with the trains', rises by 0.0091" in summary
    assert "External cost rises by 35.00 EUR" in summary


def test_the_summary_says_what_the_covers_bound_proves(networked):
    summary = words(replace(networked, run=Run(terminals_bound=1)))
    assert summary.endswith("These customers need at least 1 terminal.")
    assert "the cover is minimal" in words(replace(networked, run=Run(terminals_bound=2)))


def test_the_summary_gives_notes_limits_and_overrides(town, networked):
    case = replace(town, notes=("Demand is an estimate.",)).with_overrides({"hubs.capacity": 200})
    run = Run(shed_by=("capacity of line B",))
    summary = words(build_plan(case, decisions_of(networked), run=run))
    assert "Demand is an estimate." in summary
    assert "hubs.capacity=200" in summary
    assert "the capacity of hub h" in summary
    assert "shed because of: capacity of line B" in summary


@pytest.mark.parametrize(
    ("run", "expected"),
    [
        (Run(binding=("intake of line A",)), "Relaxing these would help: intake of line A."),
        (Run(shed_by=tuple("abcdefghi")), "because of: a; b; c; d; e; f; and 3 more."),
        (Run(max_terminals=2), "These are reached: the limit of 2 terminals"),
    ],
)
def test_a_limit_can_bind_though_nothing_is_full(networked, run, expected):
    summary = words(replace(networked, run=run))
    assert expected in summary
    assert "None is full" not in summary


@pytest.mark.parametrize(
    ("parcels_a_train", "expected"),
    [
        (50, "link A:a0/h. Each link is limited to what its trains can carry in a day, at 50"),
        (49, "On 1 link, the plan has more than its trains can carry in a day, at 49"),
    ],
)
def test_the_summary_says_whether_the_plan_fits_its_trains(networked, parcels_a_train, expected):
    seven_trains = {"trains.hours": "06:00-07:00", "trains.capacity": parcels_a_train}
    assert expected in words(repriced(networked, seven_trains))


def test_a_pair_kept_out_by_a_capacity_shows_that_a_limit_binds(town, networked):
    decisions = decisions_of(networked)
    pairs = decisions.pairs.with_columns(pl.col("reason").replace("too_near", "capacity"))
    assert "some pairs did not fit" in words(build_plan(town, replace(decisions, pairs=pairs)))


@pytest.mark.parametrize(("service", "advised"), [("ranked", True), ("optimal", False)])
def test_only_a_dear_ranked_plan_points_to_optimal_service(networked, service, advised):
    summary = words(repriced(networked, {"hubs.fixed_cost": 305}, run=Run(service=service)))
    assert "does not beat sending everything by road" in summary
    assert "760 EUR: 109 EUR (16.7%) more" in summary
    assert ("--service optimal" in summary) == advised


@pytest.mark.parametrize(
    ("run", "bound", "opening"),
    [
        (Run(service="ranked"), None, "Nothing is built"),
        (Run(service="optimal"), None, "none was found"),
        (Run(service="optimal"), 650, "none was found"),
        (Run(service="optimal"), 651, "Building nothing is cheapest"),
        (Run(max_terminals=1), 651, "Building nothing is cheapest with at most 1 terminal"),
    ],
)
def test_building_nothing_is_called_cheapest_only_when_proven(empty, run, bound, opening):
    summary = words(replace(empty, run=run, service_bound=bound))
    assert f"{opening}: every parcel goes by road, for 651 EUR" in summary


def test_an_empty_plan_that_must_open_a_hub_does_not_pass_for_building_nothing(town, empty):
    decisions = replace(decisions_of(empty), hubs=("h",))
    summary = words(build_plan(town, decisions, service_bound=656, run=Run(service="optimal")))
    assert "5.00 EUR (0.8%) more. That is the cost of sites that are open" in summary
    assert "Building nothing" not in summary


@pytest.mark.parametrize(
    ("prices", "objective", "bound", "expected"),
    [
        ({}, "system", 451, "saves between 191 and 200 EUR a day, and this is the best found"),
        ({}, "system", 460, "saves between 191 and 191 EUR a day, so this one is optimal"),
        (FULL_PRICES, "system", 530.8, "loses between 10.00 and 42.50 EUR a day"),
        (FULL_PRICES, "system", 510.8, "between a loss of 42.50 and a saving of 10.00 EUR a day"),
        (FULL_PRICES, "social", 450.8, "between 67.25 and 70.00 EUR a day, counting external"),
    ],
)
def test_the_service_bound_brackets_the_saving(networked, prices, objective, bound, expected):
    run = Run(service="optimal", objective=objective)
    assert expected in words(repriced(networked, prices, service_bound=bound, run=run))


@pytest.mark.parametrize(("ran", "is_named"), [(("icsa",), False), (("icsa", "auto"), True)])
def test_the_summary_says_so_if_another_method_ran(networked, ran, is_named):
    summary = words(replace(networked, run=Run(method="icsa", methods_run=ran)))
    assert ("What ran was" in summary) == is_named


def test_small_units_do_not_read_as_0(town, networked):
    """Parcels are counted in thousands here, and money in millions."""
    prices = ["costs.rail_per_parcel_km", "costs.road_per_parcel_km", "hubs.transfer_cost"]
    fixed_costs = ["stations.fixed_cost", "hubs.fixed_cost", "terminals.fixed_cost"]
    overrides = dict.fromkeys(prices, "x0.001") | dict.fromkeys(fixed_costs, "x0.000001")
    case = town.with_overrides(overrides | {"demand.factor": 0.001})
    decisions = decisions_of(networked)
    routes = tuple(replace(route, parcels=route.parcels / 1000) for route in decisions.routes)
    plan = build_plan(case, replace(decisions, routes=routes))
    assert "carries 0.35 of 0.36 parcels" in words(plan)
    assert "0.000459 EUR, or 0.00131 EUR a parcel" in words(plan)
    texts = {row.key: row.texts[0] for row in comparison_rows([plan])}
    assert (texts["parcels_served"], texts["saving"]) == ("0.35", "0.000191")
