"""Kept and given sites, a start, a least number of parcels, and the options that are refused."""

import pytest

import mulsrs
from tests.solver.door_to_door.synthetic import write_case
from tests.solver.test_export import solved

BY_ROAD = 389.0
ON_THE_METRO = 87 + 200 * 1.501
ONLY_THE_METRO = {"entries": [("D", "A", "1")], "stations": ["X"], "hubs": ["H"]}


@pytest.fixture(scope="module")
def first(hamlet_case):
    return mulsrs.plan(hamlet_case)


def test_kept_sites_stay_and_are_paid_for_where_they_no_longer_pay(hamlet_case, first, method):
    dear = {"hubs.fixed_cost": 108, "terminals.fixed_cost": 140}
    plan = mulsrs.plan(hamlet_case, from_plan=first, keep="stations", overrides=dear, method=method)

    assert plan.cost.total == pytest.approx(ON_THE_METRO + 200)
    assert plan.by_road.cost.total == pytest.approx(BY_ROAD + 100)
    assert plan.bound is None


def test_on_kept_sites_parcels_and_trains_are_chosen_anew(hamlet_case, first, method):
    dear = {"trains.fixed_cost": 50}
    plan = mulsrs.plan(hamlet_case, from_plan=first, keep="stations", overrides=dear, method=method)

    assert plan.parcels.by_truck == pytest.approx(200)
    assert plan.cost.total == pytest.approx(BY_ROAD + 10 + 8 + 21)


@pytest.mark.parametrize("edit", [{"hubs.status": "closed"}, {"hubs.fixed_cost": 108}])
def test_a_start_is_left_where_an_edit_spoils_it(hamlet_case, first, method, edit):
    plan = mulsrs.plan(hamlet_case, start=first, overrides=edit, method=method)

    assert plan.hubs.is_empty()
    assert plan.cost.total == pytest.approx(BY_ROAD)


def test_a_plan_of_another_case_can_be_a_start_but_cannot_be_kept(first, tmp_path):
    case = mulsrs.load(write_case(tmp_path, 1).folder)

    assert mulsrs.plan(case, start=first).parcels.by_metro > 0
    with pytest.raises(mulsrs.InputError, match="cannot be kept: the case has no terminal T"):
        mulsrs.plan(case, from_plan=first, keep="stations")


def test_evaluate_chooses_the_kinds_of_site_that_are_not_given(hamlet_case):
    plan = mulsrs.evaluate(hamlet_case, stations=["X", "H"], hubs=["H"])

    assert plan.terminals["terminal"].to_list() == ["T"]
    assert plan.cost.total == pytest.approx(ON_THE_METRO + 21)


def test_evaluate_opens_just_the_terminals_given(hamlet_case):
    plan = mulsrs.evaluate(hamlet_case, **ONLY_THE_METRO, terminals=["K"])

    saved = 30 * (2.16 - 0.146 - 1.05 - 0.2) - 12 - 2 * 2
    assert plan.cost.total == pytest.approx(432 + 10 + 8 + 21 + 5 - saved)
    assert plan.by_road.cost.total == pytest.approx(BY_ROAD)


def test_evaluate_names_an_unknown_site_and_a_broken_status(hamlet_case):
    with pytest.raises(mulsrs.InputError, match="has no station Z"):
        mulsrs.evaluate(hamlet_case, stations=["Z"])
    with pytest.raises(mulsrs.InfeasibleError, match="hub H must stay closed"):
        mulsrs.evaluate(hamlet_case, **ONLY_THE_METRO, overrides={"hubs.status": "closed"})


def test_the_exported_file_alone_gives_the_optimum(hamlet_case, first, tmp_path):
    optimum, used = solved(mulsrs.export_model(hamlet_case, tmp_path / "free.lp"))
    assert optimum == pytest.approx(ON_THE_METRO)
    assert {"open_hub(H)", "open_terminal(T)", "train(b2)"} <= used

    kept = {"from_plan": first, "keep": "stations", "overrides": {"hubs.fixed_cost": 108}}
    optimum, _ = solved(mulsrs.export_model(hamlet_case, tmp_path / "kept.mps", **kept))
    assert optimum == pytest.approx(ON_THE_METRO + 100)


def test_min_parcels_ride_at_a_loss_and_leave_the_road_alone(hamlet_case, method):
    dear = {"costs.rail_per_parcel_km": 0.104}
    plan = mulsrs.plan(hamlet_case, min_parcels=100, overrides=dear, method=method)

    by_metro, by_truck = 39 + 2 * 2 + 12 + 100 * (0.146 + 0.65), 51
    assert plan.cost.total == pytest.approx(by_metro + by_truck + 40 + 200 * 1.235)
    assert plan.by_road.cost.total == pytest.approx(BY_ROAD)


def test_min_parcels_beyond_the_trains_room_are_refused(hamlet_case, method):
    with pytest.raises(mulsrs.InfeasibleError, match=r"121 parcels on the metro .* Lower it"):
        mulsrs.plan(hamlet_case, min_parcels=121, overrides={"trains.capacity": 70}, method=method)


def test_min_parcels_beyond_the_demand_are_refused(hamlet_case):
    with pytest.raises(mulsrs.InfeasibleError, match="the case has only 200"):
        mulsrs.plan(hamlet_case, min_parcels=201)


@pytest.mark.parametrize(
    ("options", "remedy"),
    [
        ({"method": "icsa"}, "Use --method auto or exact"),
        ({"min_relief": 5}, "Use --min-parcels"),
        ({"max_terminals": 1}, "close terminals by their status"),
        ({"keep": "pairs"}, "Use --keep stations"),
        ({"keep": "terminals"}, "Use --keep stations"),
        ({"keep": "stations"}, "Give the earlier plan"),
        ({"min_parcels": -1}, "Give a finite number from 0"),
        ({"scenario": "networked", "min_parcels": 1}, "Add --scenario door-to-door"),
    ],
)
def test_a_refused_option_says_what_to_use(hamlet_case, options, remedy):
    with pytest.raises(mulsrs.InputError, match=remedy):
        mulsrs.plan(hamlet_case, **options)
