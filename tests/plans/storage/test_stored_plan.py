import pytest

from mulsrs.api.plan import load_plan
from mulsrs.case import load
from mulsrs.errors import InputError
from mulsrs.plans import (
    check_plan,
    read_kept,
)
from tests.plans import by_hand
from tests.plans.by_hand import FROZEN, saved, town_with


def test_a_plans_overrides_are_not_applied_twice(town):
    plan = load_plan(town, FROZEN / "networked.json")
    assert check_plan(plan.case, plan) == []
    with pytest.raises(InputError, match="already overrides that differently"):
        check_plan(town.with_overrides({"stations.fixed_cost": "x2"}), plan)


def test_an_invalid_plan_is_not_loaded(town, tmp_path):
    with pytest.raises(
        InputError, match="not a valid plan for this case: station b1 handles freight"
    ):
        load_plan(town, saved(by_hand.networked() | {"stations": ["a2"]}, tmp_path))


def test_a_kept_plan_may_be_out_of_date_and_a_new_override_replaces_its_own(tmp_path):
    case = load(town_with(tmp_path, demand="depot,customer,parcels\nD,c3,70\nD,c1,100\n"))
    planned, kept = read_kept(
        case, FROZEN / "networked.json", "stations", {"stations.fixed_cost": "x2"}
    )
    assert (planned.settings.stations.fixed_cost, planned.settings.hubs.capacity) == (20, 300)
    assert (kept.stations, kept.pairs["customer"].to_list()) == (("a2", "b1"), ["c3", "c1"])
    with pytest.raises(InputError, match="the case has no pair D to c2"):
        read_kept(case, FROZEN / "networked.json", "pairs")


@pytest.mark.parametrize("function", [check_plan, load_plan])
def test_an_argument_of_the_wrong_kind_is_named(town, function):
    with pytest.raises(InputError, match="Expected a Case, not a str"):
        function("nanjing", FROZEN / "networked.json")
    with pytest.raises(InputError, match="Expected a Plan or the path of one, not a dict"):
        function(town, by_hand.networked())
