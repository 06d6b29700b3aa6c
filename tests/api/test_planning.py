import threading

import pytest

import mulsrs
from tests.plans.by_hand import FULL_PRICES, TOWN


@pytest.fixture(scope="module")
def town():
    return mulsrs.load(TOWN)


def test_a_cancelled_run_hands_over_a_plan_that_can_be_saved(town, tmp_path):
    cancel = threading.Event()

    def cancel_in_the_last_stage(stage, _):
        if stage == "location":
            cancel.set()

    with pytest.raises(mulsrs.Interrupted) as stop:
        mulsrs.plan(town, progress=cancel_in_the_last_stage, cancel=cancel)
    stop.value.plan.save(tmp_path)
    assert mulsrs.load_plan(town, tmp_path).run.interrupted


def test_a_start_must_be_of_the_same_scenario(town):
    independent = mulsrs.plan(town, scenario="independent")
    with pytest.raises(mulsrs.InputError, match="The plan to start from is independent"):
        mulsrs.plan(town, start=independent)


def test_the_social_objective_carries_parcels_that_the_system_cost_would_not(town):
    """At a rail price of 0.08 the metro cannot beat the truck, but trucks cost others dearly."""
    prices = FULL_PRICES | {"costs.rail_per_parcel_km": 0.08, "direct.external_cost_per_km": 10}
    system = mulsrs.plan(town, service="optimal", overrides=prices)
    social = mulsrs.plan(town, service="optimal", overrides=prices, objective="social")
    assert (system.metrics.parcels_served, social.metrics.parcels_served) == (0, 350)
    assert social.verdict.saving < 0 < social.verdict.social_saving
