"""What the report says, against the town's figures worked out by hand."""

import shlex
from dataclasses import replace

import pytest

import mulsrs
from mulsrs.plans import Run, build_plan, decisions_of
from mulsrs.report import volumes
from mulsrs.report.answer import binding_limits, headline, verdict
from mulsrs.report.kit import Figure
from mulsrs.report.pages import CHART_NAMES, comparison_page, plan_page
from mulsrs.report.profiles import walk
from mulsrs.report.provenance import command


def charts(plan):
    return [
        block.name
        for section in plan_page(plan).sections
        for block in section.blocks
        if isinstance(block, Figure)
    ]


def test_the_headline_gives_the_parcels_and_the_relief(networked):
    assert headline(networked) == (
        "The metro would carry 350 parcels a day, 97.2% of all demand, and take 6,100 parcel-km off the road."
    )


def test_the_verdict_says_whether_the_metro_is_cheaper_or_dearer(networked):
    assert "191 EUR a day (29.3%) less than" in verdict(networked)
    dear = build_plan(
        networked.case.with_overrides({"hubs.fixed_cost": 1005}), decisions_of(networked)
    )
    assert "809 EUR a day (124.3%) more than" in verdict(dear)


def test_full_sites_and_lines_are_named(networked):
    tight = networked.case.with_overrides({"hubs.capacity": 200, "lines.intake": 350})
    assert binding_limits(networked) == []
    assert binding_limits(build_plan(tight, decisions_of(networked))) == [
        "No more can be loaded from the depots onto Line A.",
        "The hub at h is full.",
    ]


def test_a_full_link_is_named_by_its_stops(networked):
    tight = replace(networked.case, links=networked.case.links.with_columns(capacity=350.0))
    assert binding_limits(build_plan(tight, decisions_of(networked))) == [
        "The track of Line A from a0 to h is full."
    ]


def test_an_empty_plan_says_so_and_draws_no_empty_charts(empty):
    assert (
        "the metro carries nothing: all 360 parcels a day stay on the road"
        in plan_page(empty).html()
    )
    assert charts(empty) == [
        "system-cost",
        "road-traffic",
        "screening-by-depot",
        "screening-by-line",
        "closeness",
    ]


def test_a_planned_city_has_every_chart(nanjing):
    assert charts(nanjing) == CHART_NAMES


def test_traffic_before_and_after_is_split_by_terminal(networked):
    assert volumes.traffic(networked, "site").rows() == [
        ("c1", 100 * 23 + 50 * 24, 150 * 1 + 50 * 1, 150 * 22),
        ("c2", 200 * 15, 200 * 1, 200 * 20),
    ]


def test_traffic_in_the_independent_scenario_is_split_by_station(independent):
    assert volumes.traffic(independent, "station").rows() == [("a2", 3500, 100 * 1 + 50 * 2, 3300)]


@pytest.mark.parametrize("by", ["site", "station"])
def test_split_traffic_adds_up_to_the_metrics(nanjing, by):
    metrics, sums = nanjing.metrics, volumes.traffic(nanjing, by).drop(by).sum().row(0)
    before = metrics.road_relief_parcel_km + metrics.road_parcel_km
    assert sums == pytest.approx((before, metrics.road_parcel_km, metrics.rail_parcel_km))


def test_the_screening_table_counts_what_a_line_admitted(independent):
    row = (
        volumes.screening(independent, "line")
        .select("line", "parcels", "served", "customers", "share")
        .row(0)
    )
    assert row == ("A", 360, 150, 2, pytest.approx(150 / 360))


def test_transfers_are_counted_by_hub_and_direction(networked):
    assert volumes.transfers(networked).rows() == [("h", "A", "B", 200)]


def test_a_line_is_walked_from_one_end_whatever_the_order_of_its_links():
    assert walk([("b", "c"), ("b", "a"), ("d", "c")]) == [("a", "b"), ("b", "c"), ("c", "d")]


def test_a_ring_with_a_branch_is_walked_over_each_link_once():
    links = [("a", "b"), ("b", "c"), ("c", "a"), ("b", "x"), ("c", "y")]
    assert sorted(map(sorted, walk(links))) == sorted(map(sorted, links))


def test_the_command_repeats_the_run_and_hides_the_path(networked):
    run = Run(version="1.0", method="icsa", service="ranked", seed=0)
    plan = replace(
        networked, run=run, case=networked.case.with_overrides({"stations.fixed_cost": "x1.2"})
    )
    expected = "mulsrs plan town --scenario networked --method icsa --service ranked --seed 0"
    assert shlex.split(command(plan)) == [*expected.split(), "--set", "stations.fixed_cost=x1.2"]
    assert str(networked.case.source.parent) not in plan_page(plan).html()


def test_an_interrupted_run_is_flagged(networked):
    assert "interrupted" not in plan_page(networked).html()
    assert (
        "The run was interrupted" in plan_page(replace(networked, run=Run(interrupted=True))).html()
    )


def test_a_comparison_opens_with_which_scenario_does_better(networked, independent):
    assert comparison_page([networked, independent]).sections[0].blocks[0].text == (
        "The networked scenario is the cheaper, by 3 EUR a day for the whole system. "
        "It also takes more off the road, by 2,800 parcel-km a day."
    )


@pytest.mark.parametrize("name", ["nanjing-networked", "nanjing-independent", "city-s-networked"])
def test_plans_from_other_programs_are_drawn_without_a_history(data, name):
    plan = mulsrs.load_plan(
        mulsrs.load(data / "cases" / name.rsplit("-", 1)[0]), data / f"cases/plans/{name}.json"
    )
    html = plan_page(plan).html()
    assert f">{plan.cost.total:,.0f}</data>" in html
    assert "does not record the version" in html
    assert "figure-convergence" not in html
