"""A plan's cost and metrics, from its flows."""

from dataclasses import dataclass

import numpy as np

from mulsrs.case import Case, Floats, plane_km, rows_of
from mulsrs.plans.area import union_area
from mulsrs.plans.decisions import Decisions
from mulsrs.plans.flows import RailFlows, RoadFlows, rows_named


@dataclass(frozen=True, kw_only=True)
class Cost:
    """What the metro scheme costs a day, in the case's currency. Pairs left on the road are not in it."""

    stations: float
    hubs: float
    terminals: float
    rail: float
    transfer: float
    feeder: float
    last_mile: float
    total: float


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


def ratio(part: float, whole: float) -> float:
    return part / whole if whole else 0.0


def feeder_costs(case: Case, road: RoadFlows) -> Floats:
    """By terminal. A leg beyond the station's reach is dearer over its whole length."""
    prices, feeder = case.settings.costs, road.feeder
    factor = np.where(feeder.km > case.settings.stations.reach_km, prices.far_factor, 1.0)
    return feeder.parcels * feeder.km * factor * prices.road_per_parcel_km


def price(case: Case, decisions: Decisions, road: RoadFlows, rail: RailFlows) -> Cost:
    stations, hubs = (
        rows_named(decisions.stations, case.stations["id"]),
        rows_named(decisions.hubs, case.hubs["station"]),
    )
    parts = {
        "stations": float(case.stations["fixed_cost"].to_numpy()[stations].sum()),
        "hubs": float(case.hubs["fixed_cost"].to_numpy()[hubs].sum()),
        "terminals": float(decisions.terminals.height * case.settings.terminals.fixed_cost),
        "rail": float((rail.parcels * rail.km).sum()) * case.settings.costs.rail_per_parcel_km,
        "transfer": float((rail.at_hub * case.hubs["transfer_cost"].to_numpy()).sum()),
        "feeder": float(feeder_costs(case, road).sum()),
        "last_mile": road.last_mile.parcel_km * case.settings.costs.road_per_parcel_km,
    }
    return Cost(**parts, total=sum(parts.values()))


def measure(
    case: Case, decisions: Decisions, road: RoadFlows, rail: RailFlows, cost: Cost
) -> Metrics:
    road_price = case.settings.costs.road_per_parcel_km
    direct = road.direct.parcels * road.direct.km
    replaced = float(direct[road.served].sum())
    parcels = float(road.direct.parcels[road.served].sum())
    by_road = road.feeder.parcel_km + road.last_mile.parcel_km
    by_rail = float((rail.parcels * rail.km).sum())
    return Metrics(
        parcels_served=parcels,
        customers_served=int(np.count_nonzero(road.by_customer)),
        rail_parcel_km=by_rail,
        road_parcel_km=by_road,
        road_relief_parcel_km=replaced - by_road,
        mitigation_rate=ratio(replaced - by_road, replaced),
        underground_share=ratio(by_rail, by_rail + by_road),
        transfer_rate=ratio(float(rail.parcels[rail.transfers > 0].sum()), parcels),
        mean_rail_km=ratio(by_rail, parcels),
        system_cost=cost.total + road_price * float(direct[~road.served].sum()),
        all_road_cost=road_price * float(direct.sum()),
        service_area_km2=_service_area(case, decisions),
    )


def _service_area(case: Case, decisions: Decisions) -> float:
    """The land within road reach of a terminal or, in the independent scenario, of an open station."""
    settings = case.settings
    if decisions.scenario == "networked":
        centres = plane_km(case, "customers")[
            rows_of(decisions.terminals["site"], case.customers["id"])
        ]
        return union_area(centres, settings.terminals.radius_km / settings.costs.detour)
    centres = plane_km(case, "stations")[rows_named(decisions.stations, case.stations["id"])]
    return union_area(centres, settings.stations.reach_km / settings.costs.detour)
