"""Whether the cost and the metrics that a plan states are its true ones."""

import math
from collections.abc import Iterator

from mulsrs.plans.checker.ledger import Ledger
from mulsrs.plans.checker.rules import differs, exceeds, figure
from mulsrs.plans.checker.world import World
from mulsrs.plans.decisions import Decisions
from mulsrs.plans.document import Document


def wrong_figures(world: World, document: Document, ledger: Ledger) -> Iterator[str]:
    cost = _cost(world, document.decisions, ledger)
    for part, true in cost.items():
        if part not in document.cost or differs(document.cost[part], true):
            yield _misstated(f"cost.{part}", document.cost.get(part), true)
    for name, true in _metrics(world, document.decisions, ledger, cost["total"]).items():
        if name not in document.metrics or not math.isclose(
            document.metrics[name], true, rel_tol=1e-5, abs_tol=1e-6
        ):
            yield _misstated(f"metrics.{name}", document.metrics.get(name), true)
    if document.lower_bound is not None and exceeds(document.lower_bound, cost["total"]):
        yield f"lower_bound is {figure(document.lower_bound)}, above the plan's own cost of {figure(cost['total'])}"


def _misstated(name: str, stated: float | None, true: float) -> str:
    return f"{name} is {'missing' if stated is None else f'stated as {figure(stated)}'}, but comes to {figure(true)}"


def _rail_parcel_km(world: World, ledger: Ledger) -> float:
    in_tunnels = sum(
        parcels * world.straight_km(("depots", depot), ("stations", world.depots[depot]["station"]))
        for (depot, _), parcels in ledger.arriving.items()
    )
    on_tracks: float = sum(
        parcels * world.tracks[track]["km"] for track, parcels in ledger.on_track.items()
    )
    return in_tunnels + on_tracks


def _cost(world: World, plan: Decisions, ledger: Ledger) -> dict[str, float]:
    prices, reach_km = world.settings.costs, world.settings.stations.reach_km
    near = sum(trip.parcels * trip.km for trip in ledger.feeders if trip.km <= reach_km)
    far = sum(trip.parcels * trip.km for trip in ledger.feeders if trip.km > reach_km)
    cost = {
        "stations": sum(world.stations[station]["fixed_cost"] for station in set(plan.stations)),
        "hubs": sum(world.hubs[hub]["fixed_cost"] for hub in set(plan.hubs)),
        "terminals": world.settings.terminals.fixed_cost * len(ledger.feeders),
        "rail": prices.rail_per_parcel_km * _rail_parcel_km(world, ledger),
        "transfer": sum(
            parcels * world.hubs[hub]["transfer_cost"] for hub, parcels in ledger.changing.items()
        ),
        "feeder": prices.road_per_parcel_km * (near + prices.far_factor * far),
        "last_mile": prices.road_per_parcel_km
        * sum(trip.parcels * trip.km for trip in ledger.last_miles),
    }
    return cost | {"total": sum(cost.values())}


def _metrics(world: World, plan: Decisions, ledger: Ledger, total_cost: float) -> dict[str, float]:
    replaced = left_on_road = 0.0
    for (depot, customer), parcels in world.demand.items():
        parcel_km = parcels * world.road_km(("depots", depot), ("customers", customer))
        if depot in ledger.served.get(customer, ()):
            replaced += parcel_km
        else:
            left_on_road += parcel_km
    served = sum(sum(by_depot.values()) for by_depot in ledger.served.values())
    transferred = sum(route.parcels for route in plan.routes if len(route.legs) > 1)
    rail = _rail_parcel_km(world, ledger)
    road = sum(trip.parcels * trip.km for trip in (*ledger.feeders, *ledger.last_miles))
    road_price = world.settings.costs.road_per_parcel_km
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
        "system_cost": total_cost + road_price * left_on_road,
        "all_road_cost": road_price * (replaced + left_on_road),
    }
