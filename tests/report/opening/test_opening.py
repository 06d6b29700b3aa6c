"""The first screen, against the town's figures worked out by hand.

The networked plan carries 350 of 360 parcels for 459 a day. By road they would drive 6,500
parcel-km, for 650; with the metro, vans drive 400.
"""

from dataclasses import replace

import pytest

import mulsrs
from mulsrs.plans import Run, build_plan, decisions_of
from mulsrs.report import plan_html
from mulsrs.report.kit import Notes
from mulsrs.report.opening import (
    carried,
    default_prices,
    gap_stat,
    limits_box,
    opening,
    outcome,
    verdict_stats,
)
from mulsrs.report.pages import comparison_page, plan_page
from tests.report.reading import repriced, text_of
from tests.report.test_odd_cases import TABLES

OPTIMAL = Run(service="optimal")


def stats(plan):
    return {stat.key: stat.value for stat in verdict_stats(plan)}


def test_the_outcome_says_what_the_plan_saves_or_loses(networked):
    assert "saves 191 EUR a day (29.3%) against" in outcome(networked)
    dear = repriced(networked, {"hubs.fixed_cost": 1005})
    assert "loses 809 EUR a day (124.3%) against" in outcome(dear)


def test_the_parcels_and_the_relief_are_given(networked):
    assert carried(networked) == (
        "The metro would carry 350 parcels a day, 97.2% of all demand, "
        "and take 6,100 parcel-km off the road."
    )


def test_the_verdict_shows_what_it_rests_on(networked):
    rail_parcel_km = 150 * 22 + 200 * 20
    assert stats(networked) == pytest.approx(
        {
            "verdict.saving": 191,
            "verdict.saving_per_parcel": 191 / 350,
            "verdict.break_even_price": 459 / 6500,
            "verdict.break_even_load": 150 * 650 / 459,
            "metrics.parcels_served": 350,
            "metrics.vehicle_km_saved": 6100 / 150,
            "metrics.co2_tonnes_saved": (6100 / 150 * 250 - rail_parcel_km * 0.1) / 1e6,
            "metrics.external_cost_saved": 0,
        }
    )


def test_driving_that_the_scheme_adds_is_shown_as_negative(networked):
    settings = {"direct.parcels_per_vehicle": 6500, "last_mile.external_cost_per_km": 3}
    text = text_of(plan_page(repriced(networked, settings)))
    assert "Vehicle-km saved −1.67 a day The scheme adds driving" in text
    assert "External cost saved −1 EUR a day" in text


def test_a_price_of_the_users_is_not_called_a_default(networked):
    assert "costs.road_per_parcel_km 0.1" in default_prices(networked).items[0]
    own = repriced(networked, {"costs.road_per_parcel_km": 0.2})
    assert "costs.road_per_parcel_km" not in " ".join(default_prices(own).items)


def test_building_nothing_is_called_cheapest_only_once_it_is_proven(empty):
    unproven = replace(empty, run=OPTIMAL)
    assert "none was found" in text_of(plan_page(unproven))
    assert "is cheapest" not in text_of(plan_page(unproven))
    proven = replace(unproven, service_bound=empty.metrics.all_road_cost)
    assert "Building nothing is cheapest" in outcome(proven)


def test_the_service_bound_gives_a_range_of_savings(networked):
    bounded = replace(networked, run=OPTIMAL, service_bound=networked.metrics.system_cost - 59)
    assert "saves between 191 and 250 EUR a day" in opening(bounded)[4].text


def test_the_headline_gap_of_an_optimal_service_is_that_of_its_choice_of_pairs(networked):
    stage_3_proven = replace(networked, lower_bound=networked.cost.total)
    assert gap_stat(stage_3_proven).value == 0
    bounded = replace(stage_3_proven, run=OPTIMAL, service_bound=460 - 23)
    assert gap_stat(bounded).value == pytest.approx(0.05)


def test_no_limit_is_said_not_to_bind(networked):
    assert "No limit binds" not in text_of(plan_page(networked))
    helping = replace(networked, run=Run(binding=("intake of line A",), max_terminals=2))
    assert limits_box(helping).items == [
        "Relaxing these would help: intake of line A.",
        "The run allowed no more than 2 terminals, and the plan has that many.",
    ]


def test_full_sites_and_lines_are_named(networked):
    tight = repriced(networked, {"hubs.capacity": 200, "lines.intake": 350})
    assert limits_box(tight).items == [
        "The intake from the depots is reached on Line A.",
        "The hub at h is at capacity.",
    ]


def test_a_full_link_is_named_by_its_stops(networked):
    tight = replace(networked.case, links=networked.case.links.with_columns(capacity=350.0))
    plan = build_plan(tight, decisions_of(networked))
    assert limits_box(plan).items == ["The track of Line A from a0 to h is at capacity."]


def test_an_interrupted_run_is_flagged(networked):
    assert "interrupted" not in text_of(plan_page(networked))
    interrupted = replace(networked, run=Run(interrupted=True))
    assert "The run was interrupted" in text_of(plan_page(interrupted))


def test_every_page_has_the_cases_warnings_before_its_sections():
    stations = {"id": ["a", "b", "lost"], "x_km": [0, 10, 5], "y_km": [0, 0, 1]}
    plan = mulsrs.plan(mulsrs.Case.from_frames(**TABLES | {"stations": stations}), threads=1)
    for page in (plan_page(plan), comparison_page([plan, other_scenario(plan)])):
        first = next(block for block in page.sections[0].blocks if isinstance(block, Notes))
        assert any("is on no line" in item for item in first.items)
    assert "below the map" in plan_page(plan).sections[0].blocks[1].text
    assert "is on no line" in plan_html(plan)


def other_scenario(plan):
    return mulsrs.plan(plan.case, scenario="independent", threads=1)


def test_small_units_do_not_read_as_nothing():
    demand = TABLES["demand"] | {"parcels": [0.25]}
    prices = {"costs.road_per_parcel_km": 1e-4, "costs.rail_per_parcel_km": 1e-5}
    settings = prices | {"stations.fixed_cost": 0}
    case = mulsrs.Case.from_frames(**TABLES | {"demand": demand}, settings=settings)
    text = text_of(plan_page(mulsrs.plan(case, threads=1)))
    assert "Parcels carried 0.25 a day Of 0.25;" in text
    # 15 km by rail and 1 km by van, against 16 km by road.
    assert "0.00025 by metro, 0.0016 by road" in text
    assert "Customer Demand parcels a day Carried parcels a day Share carried c 0.25 0.25" in text


def test_a_comparison_opens_with_which_plan_does_better(networked, independent):
    assert (
        "The networked plan is the cheaper, by 3 EUR a day for the whole system. "
        "It also takes more off the road, by 2,800 parcel-km a day."
    ) in text_of(comparison_page([networked, independent]))
