"""What a plan achieves, from its flows."""

from dataclasses import dataclass

import numpy as np

from mulsrs.case import Case, Prices, plane_km, rows_of
from mulsrs.plans.area import union_area
from mulsrs.plans.decisions import Decisions
from mulsrs.plans.flows import RailFlows, RoadFlows, rows_named
from mulsrs.plans.pricing import Cost
from mulsrs.plans.scenario import Scenario

_GRAMS_PER_TONNE = 1e6


@dataclass(frozen=True, kw_only=True)
class Metrics:
    """What a plan achieves a day. `system_cost` compares plans that serve different pairs."""

    parcels_served: float
    customers_served: int
    rail_parcel_km: float
    road_parcel_km: float
    road_relief_parcel_km: float
    mitigation_rate: float
    underground_share: float
    transfer_rate: float
    mean_rail_km: float
    system_cost: float
    all_road_cost: float
    service_area_km2: float
    vehicle_km_saved: float
    """It can be negative, as can the next two: vans may drive more than the truck they replace."""
    co2_tonnes_saved: float
    external_cost_saved: float


def ratio(part: float, whole: float) -> float:
    return part / whole if whole else 0.0


def measure(
    case: Case, prices: Prices, decisions: Decisions, road: RoadFlows, rail: RailFlows, cost: Cost
) -> Metrics:
    parcels = float(road.replaced.parcels.sum())
    replaced = road.replaced.parcel_km
    by_road = road.access.parcel_km + road.feeder.parcel_km + road.last_mile.parcel_km
    by_rail = rail.parcel_km
    transferred = float(rail.parcels[rail.transfers > 0].sum())

    parcel_km_saved = [
        (prices.direct, replaced - road.access.parcel_km),
        (prices.feeder, -road.feeder.parcel_km),
        (prices.last_mile, -road.last_mile.parcel_km),
    ]
    road_co2_g_saved = sum(leg.co2_g * saved for leg, saved in parcel_km_saved)

    return Metrics(
        parcels_served=parcels,
        customers_served=int(np.count_nonzero(road.by_customer)),
        rail_parcel_km=by_rail,
        road_parcel_km=by_road,
        road_relief_parcel_km=replaced - by_road,
        mitigation_rate=ratio(replaced - by_road, replaced),
        underground_share=ratio(by_rail, by_rail + by_road),
        transfer_rate=ratio(transferred, parcels),
        mean_rail_km=ratio(by_rail, parcels),
        system_cost=cost.total + prices.direct.money * road.unserved.parcel_km,
        all_road_cost=prices.direct.money * road.direct.parcel_km,
        service_area_km2=_service_area_km2(case, decisions),
        vehicle_km_saved=sum(leg.vehicle_km * saved for leg, saved in parcel_km_saved),
        co2_tonnes_saved=(road_co2_g_saved - prices.rail_co2_g * by_rail) / _GRAMS_PER_TONNE,
        external_cost_saved=sum(leg.external_cost * saved for leg, saved in parcel_km_saved),
    )


def _service_area_km2(case: Case, decisions: Decisions) -> float:
    """The land within road reach of a terminal or, where there are none, of an open station."""
    if Scenario(decisions.scenario).has_terminals:
        sites = rows_of(decisions.terminals["site"], case.customers["id"])
        centres = plane_km(case, "customers")[sites]
        reach_km = case.settings.terminals.radius_km
    else:
        stations = rows_named(decisions.stations, case.stations["id"])
        centres = plane_km(case, "stations")[stations]
        reach_km = case.settings.stations.reach_km
    return union_area(centres, reach_km / case.settings.costs.detour)
