"""What a design truly costs, and whether the figures and the bound that it states can be so."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from mulsrs.plans.checker.tolerance import exceeds, figure
from mulsrs.plans.checker.world import Record
from mulsrs.plans.door_to_door.checker.city import City, Trip
from mulsrs.plans.door_to_door.checker.tally import Key, Sums, Tally
from mulsrs.plans.door_to_door.design import Design

Figures = Mapping[str, float]

_VEHICLE_OF_PART = {
    "direct": "direct",
    "truck": "truck",
    "access": "truck",
    "feeder": "feeder",
    "last_mile": "last_mile",
}


class _Driven(NamedTuple):
    part: str
    trip: Trip
    times: float


def true_figures(city: City, design: Design, tally: Tally) -> Figures:
    """By their place in the file, as in `vehicles.truck.km`."""
    km: dict[str, float] = defaultdict(float)
    hours: dict[str, float] = defaultdict(float)
    for part, trip, times in (*_rounds(city, tally), *_shuttles(city, tally)):
        km[part] += times * trip.km
        hours[part] += times * trip.hours

    figures: dict[str, float] = defaultdict(float)
    cost = {}
    for part, name in _VEHICLE_OF_PART.items():
        vehicle = getattr(city.settings, name)
        cost[part] = km[part] * vehicle.cost_per_km + hours[part] * vehicle.cost_per_hour
        figures["external_cost"] += km[part] * vehicle.external_cost_per_km
        figures[f"vehicles.{name}.km"] += km[part]
        figures[f"vehicles.{name}.hours"] += hours[part]
    cost |= _cost_of_sites(city, design, tally) | _cost_of_the_railway(city, tally)
    cost["total"] = sum(cost.values())
    figures["parcels.by_truck"] = sum(tally.on_truck.values())
    figures["parcels.by_metro"] = sum(tally.at_entry.values())
    figures["parcels.direct"] = sum(city.demand.values()) - sum(tally.at_terminal.values())
    return {f"cost.{part}": value for part, value in cost.items()} | figures


def wrong_figures(stated: Figures, true: Figures) -> Iterator[str]:
    """A figure that is left out is taken to be 0."""
    for name, value in true.items():
        if not math.isclose(stated.get(name, 0.0), value, rel_tol=1e-5, abs_tol=0.01):
            claim = f"stated as {figure(stated[name])}" if name in stated else "missing"
            yield f"{name} is {claim}, but comes to {figure(value)}"


def false_bound(bound: float | None, true: Figures, objective: str) -> Iterator[str]:
    """The design is itself one of those that its bound speaks of."""
    own = true["cost.total"] + (true["external_cost"] if objective == "social" else 0.0)
    if bound is not None and exceeds(bound, own):
        yield f"bound is {figure(bound)}, above the design's own {objective} cost of {figure(own)}"


def _rounds(city: City, tally: Tally) -> Iterator[_Driven]:
    left = dict(city.demand)
    for (terminal, depot, customer), parcels in tally.of_way.items():
        left[depot, customer] -= parcels
        if city.terminals[terminal]["kind"] == "rounds":
            yield _Driven("last_mile", city.round(terminal, depot, customer), parcels)
    for (depot, customer), parcels in left.items():
        yield _Driven("direct", city.round(None, depot, customer), parcels)


def _shuttles(city: City, tally: Tally) -> Iterator[_Driven]:
    shuttles = [
        *(("truck", city.truck(*way), parcels) for way, parcels in tally.on_truck.items()),
        *(("access", city.access(entry), parcels) for entry, parcels in tally.at_entry.items()),
        *(("feeder", city.feeder(*way), parcels) for way, parcels in tally.on_feeder.items()),
    ]
    for part, trip, parcels in shuttles:
        if trip is not None:
            load = getattr(city.settings, _VEHICLE_OF_PART[part]).parcels_per_vehicle
            yield _Driven(part, trip, max(parcels, load) / load)


def _cost_of_sites(city: City, design: Design, tally: Tally) -> dict[str, float]:
    def cost(
        sites: dict[Key, Record], opened: Iterable[Key], handled: Sums[Key], price: str
    ) -> float:
        standing = sum(city.cost_a_day(sites[site]) for site in opened)
        return float(standing + sum(sites[site][price] * n for site, n in handled.items()))

    return {
        "terminals": cost(city.terminals, design.terminals, tally.at_terminal, "handling_cost"),
        "entries": cost(city.entries, design.entries, tally.at_entry, "handling_cost"),
        "stations": cost(city.stations, design.stations, tally.at_station, "handling_cost"),
        "hubs": cost(city.hubs, design.hubs, tally.at_hub, "transfer_cost"),
    }


def _cost_of_the_railway(city: City, tally: Tally) -> dict[str, float]:
    on_lines = sum(one.parcels * one.km for one in tally.carried.values())
    in_tunnels = sum(parcels * city.tunnel_km(entry) for entry, parcels in tally.at_entry.items())
    trains = {train for train, _ in tally.on_board}
    return {
        "rail": (on_lines + in_tunnels) * city.settings.costs.rail_per_parcel_km,
        "trains": len(trains) * city.settings.trains.fixed_cost,
    }
