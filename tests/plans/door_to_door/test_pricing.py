"""The hamlet's figures, against a calculation by hand."""

from dataclasses import asdict

import pytest

import mulsrs
from tests.plans.door_to_door import hamlet


@pytest.fixture(scope="module")
def plan():
    return hamlet.plan(bound=440, road_bound=380)


def test_each_part_costs_what_it_does_by_hand(plan):
    assert asdict(plan.cost) == pytest.approx(
        {
            "direct": 20 * 2.16,
            "truck": 51,  # 30 parcels still take a whole trip
            "access": 1.5 * 12,
            "feeder": 2 * 10.5,
            "last_mile": 160 * 1.135,
            "terminals": 40 + 160 * 0.1 + 5 + 20 * 0.2,
            "entries": 10 + 150 * 0.02,
            "stations": 20 + 1 + 150 * 0.04,
            "hubs": 8 + 150 * 0.06,
            "rail": 150 * 6.5 * 0.004,
            "trains": 4 * 2,
            "total": 448.7,
        }
    )
    assert plan.by_road.cost.total == pytest.approx(2 * 51 + 200 * 1.135 + 40 + 200 * 0.1)
    assert plan.today.cost.total == pytest.approx(200 * 2.16)
    assert mulsrs.check_plan(plan.case, plan) == []


def test_the_vehicles_drive_what_they_do_by_hand(plan):
    driven = {name: (one["km"], one["hours"]) for name, one in asdict(plan.vehicles).items()}
    assert driven == {
        "direct": pytest.approx((15.6, 1.38)),
        "truck": pytest.approx((15 + 3, 0.7 + 0.4)),
        "feeder": pytest.approx((18, 1.2)),
        "last_mile": pytest.approx((216, 16)),
    }
    assert plan.external_cost == pytest.approx(15.6 * 0.5 + 18 * 3)
    assert plan.co2_tonnes == pytest.approx((15.6 * 200 + 18 * 500 + 18 * 50 + 975 * 0.2) / 1e6)


def test_a_tunnel_is_rail_and_needs_no_truck():
    plan = hamlet.plan({"depots.access": "tunnel"})
    assert (plan.cost.access, plan.cost.rail) == pytest.approx((0, 150 * 7.5 * 0.004))
    assert mulsrs.check_plan(plan.case, plan) == []


def test_the_gain_lies_between_what_the_two_bounds_allow():
    plan = hamlet.plan(hamlet.DEAR_TRUCKS | {"direct.cost_per_km": 3}, bound=650, road_bound=680)
    assert (plan.today.cost.total, plan.by_road.cost.total) == pytest.approx((744, 689))
    assert plan.gain == pytest.approx(689 - 659.9)
    assert plan.gain_range == pytest.approx((680 - 659.9, 689 - 650))
    assert plan.gap == pytest.approx((9 + 9.9) / (744 - 659.9))


def test_the_social_gain_counts_external_costs_and_the_tariff_does_not(plan):
    social = hamlet.plan(objective="social")
    assert social.gain == pytest.approx(389 + 90 - 448.7 - 61.8)
    assert social.tariff == plan.tariff


def test_there_is_no_gap_without_a_bound_or_without_a_saving(plan):
    assert plan.saving_on_today < 0
    assert plan.gap is None
    one_bound = hamlet.plan(road_bound=380)
    assert one_bound.gain_range == (pytest.approx(380 - 448.7), None)
    assert one_bound.gap is None


def test_a_plan_that_loses_needs_its_loss_as_a_subsidy(plan):
    assert asdict(plan.tariff) == pytest.approx(
        {
            "least": 68.9 / 150,
            "most": 9.2 / 150,
            "least_per_cage": 68.9 / 3,
            "most_per_cage": 9.2 / 3,
            "subsidy": 59.7 / 150,
            "subsidy_a_day": 59.7,
        }
    )


@pytest.mark.parametrize("tariff", [0, 0.3, 2])
def test_the_two_sides_results_add_up_to_the_gain(plan, tariff):
    assert plan.accounts.operator_result(tariff) == pytest.approx(150 * tariff - 68.9)
    assert plan.accounts.carrier_result(tariff) == pytest.approx(-59.7 - (150 * tariff - 68.9))


def test_the_flows_name_each_way(plan):
    assert plan.flows.drop("depot", "customer").rows() == [
        ("08:00", 80, "metro", "A", "X", "T", 0),
        ("08:00", 20, "metro", "A", "X", "K", 0),
        ("11:00:15", 50, "metro", "A", "X", "T", 1),
        ("11:00:15", 30, "truck", None, None, "T", None),
    ]
    assert plan.pairs.rows() == [("D", "C", 200, 20, 30, 150)]
    assert plan.terminals["terminal", "by_truck", "by_metro"].rows() == [
        ("T", 30, 130),
        ("K", 0, 20),
    ]


def test_each_train_carries_whole_cages(plan):
    assert plan.trains["train", "parcels", "cages", "peak_share"].rows() == [
        ("a1", 100, 2, 1),
        ("a2", 50, 1, 0.5),
        ("b1", 100, 2, 1),
        ("b2", 50, 1, 0.5),
    ]
    assert plan.loading_lists.filter(consignment=1)["time", "station", "action"].rows() == [
        ("11:20", "A", "load"),
        ("11:30", "H", "unload"),
        ("11:45", "H", "load"),
        ("11:55", "X", "unload"),
    ]
    assert plan.consignments["leaves", "arrives", "stops"].row(0) == ("08:20", "08:55", [*"AHX"])
