"""The checker's own pricing and metrics, straight from the case's settings and cells."""

import math
from collections.abc import Iterable

from mulsrs.plans.checker.ledger import Ledger, RoadTrip
from mulsrs.plans.checker.world import Record, World
from mulsrs.plans.decisions import Decisions


def true_cost(world: World, plan: Decisions, ledger: Ledger) -> dict[str, float]:
    settings = world.settings
    reach_km = settings.stations.reach_km
    near = _parcel_km(trip for trip in ledger.feeders if trip.km <= reach_km)
    far = _parcel_km(trip for trip in ledger.feeders if trip.km > reach_km)
    transfers = ledger.changing.items()
    cost = {
        "depots": sum(_a_day(world, world.depots[depot]) for depot in sorted(ledger.connected)),
        "stations": sum(_a_day(world, world.stations[site]) for site in set(plan.stations)),
        "hubs": sum(_a_day(world, world.hubs[site]) for site in set(plan.hubs)),
        "terminals": settings.terminals.fixed_cost * len(ledger.feeders),
        "access": _price(world, "direct") * _parcel_km(ledger.accesses),
        "rail": settings.costs.rail_per_parcel_km * _rail_parcel_km(world, ledger),
        "transfer": sum(parcels * world.hubs[hub]["transfer_cost"] for hub, parcels in transfers),
        "handling": _handling(world, ledger),
        "feeder": _price(world, "feeder") * (near + settings.costs.far_factor * far),
        "last_mile": _price(world, "last_mile") * _parcel_km(ledger.last_miles),
    }
    return cost | {"total": sum(cost.values())}


def true_metrics(
    world: World, plan: Decisions, ledger: Ledger, total_cost: float
) -> dict[str, float]:
    replaced = 0.0
    left_on_road = 0.0
    for (depot, customer), parcels in world.demand.items():
        parcel_km = parcels * world.road_km(("depots", depot), ("customers", customer))
        if depot in ledger.served.get(customer, ()):
            replaced += parcel_km
        else:
            left_on_road += parcel_km
    served = sum(ledger.sent.values())
    transferred = sum(route.parcels for route in plan.routes if len(route.legs) > 1)
    rail = _rail_parcel_km(world, ledger)
    road = _parcel_km([*ledger.accesses, *ledger.feeders, *ledger.last_miles])
    return {
        "parcels_served": served,
        "customers_served": len(ledger.served),
        "rail_parcel_km": rail,
        "road_parcel_km": road,
        "road_relief_parcel_km": replaced - road,
        "mitigation_rate": 1 - road / replaced if replaced else 0.0,
        "underground_share": rail / (rail + road) if rail + road else 0.0,
        "transfer_rate": transferred / served if served else 0.0,
        "mean_rail_km": rail / served if served else 0.0,
        "system_cost": total_cost + _price(world, "direct") * left_on_road,
        "all_road_cost": _price(world, "direct") * (replaced + left_on_road),
        **_traffic_saved(world, ledger, replaced, rail),
    }


def _traffic_saved(
    world: World, ledger: Ledger, replaced_parcel_km: float, rail_parcel_km: float
) -> dict[str, float]:
    parcel_km_saved = [
        ("direct", replaced_parcel_km),
        ("direct", -_parcel_km(ledger.accesses)),
        ("feeder", -_parcel_km(ledger.feeders)),
        ("last_mile", -_parcel_km(ledger.last_miles)),
    ]
    vehicle_km = 0.0
    external_cost = 0.0
    co2_g = -rail_parcel_km * world.settings.costs.rail_co2_g_per_parcel_km
    for leg, parcel_km in parcel_km_saved:
        vehicle = getattr(world.settings, leg)
        km = _vehicle_km(world, leg, parcel_km)
        vehicle_km += km
        co2_g += km * vehicle.co2_g_per_km
        external_cost += km * vehicle.external_cost_per_km
    return {
        "vehicle_km_saved": vehicle_km,
        "co2_tonnes_saved": co2_g / 1_000_000,
        "external_cost_saved": external_cost,
    }


def _parcel_km(trips: Iterable[RoadTrip]) -> float:
    return sum(trip.parcels * trip.km for trip in trips)


def _vehicle_km(world: World, leg: str, parcel_km: float) -> float:
    vehicle = getattr(world.settings, leg)
    loaded_km: float = parcel_km / vehicle.parcels_per_vehicle
    empty_km: float = loaded_km * vehicle.empty_return
    return loaded_km + empty_km


def _price(world: World, leg: str) -> float:
    """Of one parcel-km."""
    cost_per_km: float | None = getattr(world.settings, leg).cost_per_km
    if cost_per_km is None:
        return world.settings.costs.road_per_parcel_km
    return cost_per_km * _vehicle_km(world, leg, parcel_km=1)


def _a_day(world: World, site: Record) -> float:
    """The capital is repaid in equal sums, whose present value it equals."""
    finance = world.settings.finance
    present_value_of_one_a_year: float = finance.life_years
    if finance.discount_rate:
        lost_by_waiting = -math.expm1(-finance.life_years * math.log1p(finance.discount_rate))
        present_value_of_one_a_year = lost_by_waiting / finance.discount_rate
    a_year = site["capital_cost"] / present_value_of_one_a_year
    return float(site["fixed_cost"] + a_year / finance.days_per_year)


def _handling(world: World, ledger: Ledger) -> float:
    cost = 0.0
    for (depot, station), parcels in ledger.due.items():
        cost += parcels * world.depots[depot]["handling_cost"]
        cost += parcels * world.stations[station]["handling_cost"]
    for trip in ledger.feeders:
        cost += trip.parcels * world.settings.terminals.handling_cost
    return cost


def _rail_parcel_km(world: World, ledger: Ledger) -> float:
    parcel_km = 0.0
    for (depot, _), parcels in ledger.arriving.items():
        if world.depots[depot]["access"] == "tunnel":
            parcel_km += parcels * world.straight_km(("depots", depot), world.entry_of(depot))
    for track, parcels in ledger.on_track.items():
        parcel_km += parcels * world.tracks[track]["km"]
    return parcel_km
