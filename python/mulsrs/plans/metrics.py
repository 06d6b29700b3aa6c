"""What a plan achieves, from its flows."""

from dataclasses import dataclass

import polars as pl

from mulsrs.case import Case, Prices
from mulsrs.plans.area import service_area
from mulsrs.plans.decisions import Decisions
from mulsrs.plans.flows import Rides, parcel_km
from mulsrs.plans.pricing import Cost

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
    case: Case,
    prices: Prices,
    decisions: Decisions,
    pairs: pl.DataFrame,
    flows: pl.DataFrame,
    rides: Rides,
    cost: Cost,
) -> Metrics:
    served = pairs.filter("served")
    parcels = float(served["parcels"].to_numpy().sum())
    replaced = parcel_km(served, "road_km")
    access = parcel_km(flows, "access_km")
    feeder = parcel_km(flows, "feeder_km")
    last_mile = parcel_km(flows, "last_mile_km")
    by_road = access + feeder + last_mile
    by_rail = rides.parcel_km
    transferred = float(rides.parcels[rides.transfers > 0].sum())
    left_on_road = parcel_km(pairs.filter(served=False), "road_km")

    parcel_km_saved = [
        (prices.direct, replaced - access),
        (prices.feeder, -feeder),
        (prices.last_mile, -last_mile),
    ]
    road_co2_g_saved = sum(leg.co2_g * saved for leg, saved in parcel_km_saved)

    return Metrics(
        parcels_served=parcels,
        customers_served=served["customer"].n_unique(),
        rail_parcel_km=by_rail,
        road_parcel_km=by_road,
        road_relief_parcel_km=replaced - by_road,
        mitigation_rate=ratio(replaced - by_road, replaced),
        underground_share=ratio(by_rail, by_rail + by_road),
        transfer_rate=ratio(transferred, parcels),
        mean_rail_km=ratio(by_rail, parcels),
        system_cost=cost.total + prices.direct.money * left_on_road,
        all_road_cost=prices.direct.money * parcel_km(pairs, "road_km"),
        service_area_km2=service_area(case, decisions).km2(case),
        vehicle_km_saved=sum(leg.vehicle_km * saved for leg, saved in parcel_km_saved),
        co2_tonnes_saved=(road_co2_g_saved - prices.rail_co2_g * by_rail) / _GRAMS_PER_TONNE,
        external_cost_saved=sum(leg.external_cost * saved for leg, saved in parcel_km_saved),
    )
