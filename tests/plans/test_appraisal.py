from dataclasses import replace

import pytest

from mulsrs.case import load
from mulsrs.errors import MulsrsError
from mulsrs.plans import Run, build_plan, decisions_of, verdict_of
from tests.plans.by_hand import FULL_PRICES, town_with


def repriced(plan, overrides):
    return build_plan(plan.case.with_overrides(overrides), decisions_of(plan))


def test_the_verdict_equals_the_hand_calculation(networked):
    verdict = verdict_of(repriced(networked, FULL_PRICES))
    assert verdict.saving == pytest.approx(520.8 - 563.3)
    assert verdict.saving_per_parcel == pytest.approx(-42.5 / 350)
    assert verdict.social_saving == pytest.approx(109.75 - 42.5)
    assert verdict.metro_per_parcel["handling"] == pytest.approx(0.17)
    assert verdict.metro_per_parcel["total"] == pytest.approx(562.5 / 350)
    assert verdict.road_per_parcel == pytest.approx(0.08 * 6500 / 350)
    assert verdict.break_even_price == pytest.approx((562.5 - 56) / (6500 - 700))


@pytest.mark.parametrize("scenario", ["networked", "independent"])
@pytest.mark.parametrize("prices", [{}, FULL_PRICES], ids=["default", "full"])
def test_at_the_break_even_the_system_cost_equals_the_all_road_cost(request, scenario, prices):
    plan = repriced(request.getfixturevalue(scenario), prices)
    verdict = verdict_of(plan)
    vehicle = plan.case.settings.direct
    cost_per_km = verdict.break_even_price * verdict.direct_load / (1 + vehicle.empty_return)
    at_the_price = {"direct.cost_per_km": cost_per_km}
    at_the_load = {
        "direct.cost_per_km": verdict.direct_cost_per_km,
        "direct.parcels_per_vehicle": verdict.break_even_load,
    }
    assert verdict.break_even_cost_per_km == pytest.approx(cost_per_km)
    assert abs(verdict.saving) > 1
    for overrides in (at_the_price, at_the_load):
        metrics = repriced(plan, overrides).metrics
        assert metrics.system_cost == pytest.approx(metrics.all_road_cost, rel=1e-12)


def test_no_price_breaks_even_if_the_access_is_longer_than_the_trips(tmp_path, networked):
    case = load(town_with(tmp_path, roads="from,to,km\nD,a0,30\n"))
    plan = build_plan(case.with_overrides({"depots.access": "road"}), decisions_of(networked))
    verdict = verdict_of(plan)
    assert verdict.vehicle_km_saved == pytest.approx((6500 - 350 * 30 - 400) / 150)
    assert (verdict.break_even_price, verdict.break_even_load) == (None, None)


def test_only_prices_that_the_user_left_alone_are_called_defaults(networked):
    defaults = verdict_of(networked).default_prices
    assert defaults["costs.rail_per_parcel_km"] == 0.04
    assert "stations.fixed_cost" not in defaults


def test_the_service_bound_caps_the_saving_that_the_run_aimed_at(networked):
    plan = replace(repriced(networked, FULL_PRICES), service_bound=450)
    assert verdict_of(plan).most_saving == pytest.approx(520.8 - 450)
    social = replace(plan, run=Run(objective="social"), service_bound=563.3 - 109.75)
    assert verdict_of(social).most_saving == pytest.approx(67.25)
    assert (verdict_of(plan).is_proven_best, verdict_of(social).is_proven_best) == (False, True)
    with pytest.raises(MulsrsError, match="is false"):
        verdict_of(replace(social, service_bound=460))
