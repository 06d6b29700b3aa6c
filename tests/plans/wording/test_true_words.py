"""The summary and the report claim no more than the plan does."""

from dataclasses import replace
from pathlib import Path

import pytest

import mulsrs
from mulsrs.plans import Run, summary_data
from mulsrs.report.opening import carried, outcome, scheme_stats
from tests.plans.wording.test_summary import repriced, words
from tests.solver.towns import corridor, random_town

CASES = Path(__file__).parents[2] / "solver/cases"


@pytest.fixture(scope="module")
def never_boards():
    """1,000 parcels ride from a to b, where the one train stops for 60. 1,000 leave at a."""
    return mulsrs.plan(mulsrs.load(CASES / "never-boards"), threads=1)


def test_parcels_that_board_no_train_are_counted_apart(never_boards):
    summary = words(never_boards)
    assert "carries 1,000 of 2,000 parcels (50.0%). They ride 21.0 km" in summary
    assert "Another 1,000 board no train" in summary
    assert "1,000 parcels a day, 50.0% of all demand. Another 1,000" in carried(never_boards)


def test_the_verdict_says_that_the_stops_cannot_carry_the_plan(never_boards):
    said = (
        "The trains cannot carry this plan: at 1,000 parcels a train and 60 a stop, they take at "
        "most 60 of the 1,000"
    )
    assert f"Verdict {said}" in words(never_boards)
    assert outcome(never_boards).startswith(said)
    assert summary_data(never_boards)["verdict"]["most_parcels_on_trains"] == 60
    day = mulsrs.schedule(never_boards)  # with one route through the stop, it has no choice
    assert never_boards.verdict.saving_on_trains == pytest.approx(day.verdict.saving)


@pytest.mark.parametrize(("customer", "most"), [("C", 7 * 10), ("D", None)])
def test_a_regular_train_has_time_enough_only_at_its_ends(customer, most):
    trains = {"trains.capacity": 500, "trains.parcels_per_stop": 10, "trains.hours": "06:00-07:00"}
    plan = mulsrs.plan(corridor(**{customer: 1000}).case(), overrides=trains, threads=1)
    assert plan.verdict.most_parcels_on_trains == most
    assert ("With all on board it would beat" in words(plan)) == (most is not None)


@pytest.mark.parametrize("shape", ["ring", "branch", "shared track", "triangle"])
def test_no_schedule_carries_more_than_the_verdict_allows(shape):
    trains = {"trains.capacity": 500, "trains.parcels_per_stop": 2, "trains.hours": "06:00-07:00"}
    plan = mulsrs.plan(random_town(3, shape, customers=8).case(), overrides=trains, threads=1)
    most = plan.verdict.most_parcels_on_trains or plan.metrics.parcels_served
    loads = mulsrs.schedule(plan).loads.drop_nulls("trains")
    assert loads["parcels"].sum() <= most + 1e-6


def test_the_gap_stated_last_is_the_services_also_as_a_share_of_the_saving(networked):
    # It costs 460 and saves 191, and the bound allows 9 more.
    plan = repriced(networked, {}, lower_bound=459, service_bound=451, run=Run(service="optimal"))
    summary = words(plan)
    assert summary.endswith("the gap is 1.96% of the system cost, and 4.71% of this plan's saving.")
    assert summary.count("the gap is") == 1
    assert summary_data(plan)["verdict"]["gap_of_saving"] == pytest.approx(9 / 191)
    assert scheme_stats(plan)[-1].note == "4.71% of the saving"
    assert "of this plan's saving" not in words(replace(plan, service_bound=460))


def test_customers_larger_than_a_terminal_get_no_gap_of_0_unless_proven():
    case = mulsrs.load(CASES / "big-customers")
    plan = mulsrs.plan(case, service="optimal", max_terminals=4, threads=1)
    assert "the gap is 0.00%" not in words(plan)


def test_pairs_that_the_user_left_out_of_locate_met_no_limit():
    case = corridor(A=10, B=10, C=10).case()
    plan = mulsrs.locate(case, case.demand.filter(customer="C"))
    assert "Parcels that stay on the road: 20 not chosen." in words(plan)
    assert plan.binding_limits.is_empty()


def test_a_line_is_not_full_once_it_has_room_for_what_it_refused():
    case = corridor(A=10, B=20, C=30).case().with_overrides({"lines.intake": 55})
    pairs = mulsrs.screen(case).pairs
    assert mulsrs.locate(case, pairs).binding_limits["id"].to_list() == ["1"]
    fewer = pairs.with_columns(served=pairs["customer"] == "C")
    assert mulsrs.locate(case, fewer).binding_limits.is_empty()
