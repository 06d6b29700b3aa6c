"""The unit of money changes neither a plan nor what is proven of it."""

from dataclasses import replace
from pathlib import Path

import pytest

import mulsrs
from mulsrs.case.settings import Stations
from tests.solver.service.running import objective_of, optimal
from tests.solver.towns import random_town

PRICES = [
    "costs.rail_per_parcel_km",
    "costs.road_per_parcel_km",
    "hubs.transfer_cost",
    "hubs.fixed_cost",
    "stations.fixed_cost",
    "terminals.fixed_cost",
]


def test_a_case_in_tiny_units_gets_a_plan_and_a_true_bound():
    case = mulsrs.load(Path(__file__).parent / "cases/bound-tiny-units")
    plan = optimal(case, scenario="independent", objective="social")
    sites = [f"{site}.capital_cost" for site in ("depots", "stations", "hubs")]
    handling = ["depots.fixed_cost", "depots.handling_cost", "stations.handling_cost"]
    # No route changes line, and the prices that are too high to scale are not used.
    usable = case.with_overrides({"hubs.transfer_cost": 0})
    usable = replace(usable, settings=replace(usable.settings, stations=Stations(1, reach_km=1)))
    in_large_units = optimal(priced_in(usable, 1e9, *sites, *handling), scenario="independent")
    assert objective_of(plan) * 1e9 == pytest.approx(objective_of(in_large_units), rel=1e-6)
    assert plan.service_bound * 1e9 == pytest.approx(in_large_units.service_bound, rel=1e-5)


def priced_in(case, factor, *more):
    return case.with_overrides(dict.fromkeys([*PRICES, *more], f"x{factor}"))


@pytest.mark.parametrize("factor", [1e-12, 1e7])
@pytest.mark.parametrize("service", ["ranked", "optimal"])
def test_highs_proves_the_same_optimum_in_any_unit(factor, service):
    case = random_town(2, "triangle", "station capacities", customers=6).case()
    options = {"service": service, "method": "exact", "threads": 1}
    plain = mulsrs.plan(case, **options)
    scaled = mulsrs.plan(priced_in(case, factor), **options)
    assert plain.metrics.parcels_served
    assert scaled.metrics.system_cost / factor == pytest.approx(plain.metrics.system_cost)
    assert scaled.lower_bound / factor == pytest.approx(plain.lower_bound, rel=1e-4)
