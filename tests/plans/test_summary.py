from dataclasses import replace

import polars as pl
import pytest

from mulsrs.api.plan import as_plan
from mulsrs.plans import Decisions, Run, build_plan, decisions_of


def words(plan):
    return " ".join(plan.summary().split())


def test_the_summary_says_what_is_carried_what_it_costs_and_what_leaves_the_road(networked):
    summary = words(networked)
    assert "carries 350 of 360 parcels (97.2%) to 3 of 4 customers" in summary
    assert "10 too near to gain" in summary
    assert "2 freight stations, 1 hub and 2 terminals" in summary
    assert "459 EUR, or 1.31 EUR a parcel" in summary
    assert "6,100 parcel-km leave the road" in summary
    assert "This beats sending everything by road" in summary
    assert "--service" not in summary


def test_the_summary_says_what_the_gap_and_the_covers_bound_are_for(networked):
    summary = words(replace(networked, run=Run(terminals_bound=1)))
    assert (
        "No plan with these pairs and terminals costs less than 450 EUR: the gap is 1.96%"
        in summary
    )
    assert summary.endswith("These customers need at least 1 terminal.")
    assert "the cover is minimal" in words(replace(networked, run=Run(terminals_bound=2)))


def test_the_summary_gives_notes_limits_and_overrides(town, networked):
    case = replace(town, notes=("Demand is an estimate.",)).with_overrides({"hubs.capacity": 200})
    summary = words(
        as_plan(build_plan(case, decisions_of(networked), run=Run(shed_by=("capacity of line B",))))
    )
    for expected in (
        "Demand is an estimate.",
        "hubs.capacity=200",
        "the capacity of hub h",
        "capacity of line B",
    ):
        assert expected in summary


@pytest.mark.parametrize(("service", "advised"), [("ranked", True), ("optimal", False)])
def test_only_a_dear_ranked_plan_points_to_optimal_service(town, networked, service, advised):
    dear = town.with_overrides({"hubs.fixed_cost": 305})
    summary = words(as_plan(build_plan(dear, decisions_of(networked), run=Run(service=service))))
    assert "does not beat sending everything by road" in summary
    assert "760 EUR: 109 EUR (16.7%) more" in summary
    assert ("--service optimal" in summary) == advised


@pytest.mark.parametrize(("service", "claimed"), [("optimal", True), ("ranked", False)])
def test_only_an_empty_optimal_plan_says_that_building_nothing_is_cheapest(
    town, networked, service, claimed
):
    pairs = decisions_of(networked).pairs.with_columns(served=False, reason=pl.lit("not_worth_it"))
    summary = words(
        as_plan(build_plan(town, Decisions("networked", pairs), run=Run(service=service)))
    )
    assert "every parcel goes by road, for 651 EUR" in summary
    assert ("Building nothing is cheapest" in summary) == claimed
