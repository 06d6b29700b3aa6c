"""Sites of one's own, on the town whose figures are worked out by hand."""

import pytest

import mulsrs
from tests.plans import by_hand
from tests.plans.by_hand import TOWN


@pytest.fixture(scope="module")
def town():
    return mulsrs.load(TOWN)


@pytest.fixture(scope="module")
def best(town):
    return mulsrs.plan(town, threads=1)


def test_a_design_costs_what_the_hand_calculation_says(town, best):
    plan = mulsrs.evaluate(town, stations=best.stations, hubs="h")
    assert plan.cost.total == pytest.approx(by_hand.networked()["cost"]["total"])


def test_an_idle_station_is_paid_for_and_shows_in_the_gap(town):
    plan = mulsrs.evaluate(town, stations=["a2", "b1", "a3"], hubs=["h"])
    assert set(plan.stations["station"]) == {"a2", "a3", "b1"}
    assert plan.cost.total == pytest.approx(459 + 10)
    assert plan.lower_bound <= 459


def test_pairs_that_the_sites_cannot_hold_stay_on_the_road(town):
    plan = mulsrs.evaluate(town, stations=["a2"], overrides={"stations.capacity": 200})
    assert 0 < plan.metrics.parcels_served <= 200
    assert "capacity of station a2" in plan.run.shed_by


def test_the_pairs_of_a_plan_are_never_shed(town, best):
    with pytest.raises(mulsrs.InfeasibleError, match="station a2"):
        mulsrs.evaluate(town, stations=["a2"], from_plan=best, overrides={"stations.capacity": 200})


def test_every_unknown_id_is_named(town):
    with pytest.raises(mulsrs.InputError) as error:
        mulsrs.evaluate(town, stations=["a2", "nowhere"], hubs=["b1"])
    unknown, no_hub = map(str, error.value.faults)
    assert "nowhere" in unknown
    assert "cannot be a hub" in no_hub


def test_numbers_are_not_taken_for_ids(town):
    with pytest.raises(mulsrs.InputError, match="as text"):
        mulsrs.evaluate(town, stations=[1, 2])


def test_every_broken_rule_is_named(town):
    with pytest.raises(mulsrs.InfeasibleError) as error:
        mulsrs.evaluate(town, stations=["h"], hubs=["h"], scenario="independent")
    assert "h cannot be both" in str(error.value)
    assert "hub h must stay closed" in str(error.value)
