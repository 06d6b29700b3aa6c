"""Whether everything that a plan names exists in the case."""

from collections import Counter
from collections.abc import Container, Iterable, Iterator
from itertools import pairwise

from mulsrs.plans.checker.world import World
from mulsrs.plans.decisions import Decisions, Route


def route_name(number: int, route: Route) -> str:
    return f"route {number} (depot {route.depot} to station {route.station})"


def unknown_names(world: World, plan: Decisions) -> Iterator[str]:
    yield from _pairs_are_the_demand(world, plan)
    yield from _known("depots", plan.depots or (), "depot", world.depots)
    yield from _known("stations", plan.stations, "station", world.stations)
    yield from _known("hubs", plan.hubs, "interchange", world.hubs)
    yield from _known("terminals", plan.terminals["site"], "customer", world.customers)
    yield from _known("terminals", plan.terminals["station"], "station", world.stations)
    yield from _known("terminals", plan.shares["customer"], "customer", world.customers)
    yield from _known("shares", plan.shares["site"], "terminal", set(plan.terminals["site"]))
    yield from _known("deliveries", plan.deliveries["customer"], "customer", world.customers)
    yield from _known("deliveries", plan.deliveries["line"], "line", world.lines)
    yield from _known("deliveries", plan.deliveries["station"], "station", world.stations)
    yield from _known("routes", (route.depot for route in plan.routes), "depot", world.depots)
    yield from _known("routes", (route.station for route in plan.routes), "station", world.stations)
    for number, route in enumerate(plan.routes, 1):
        yield from (
            f"{route_name(number, route)} {fault}" for fault in _leaves_the_network(world, route)
        )


def _known(table: str, names: Iterable[str], kind: str, known: Container[str]) -> Iterator[str]:
    yield from (f"{table}: there is no {kind} {name}" for name in names if name not in known)


def _pairs_are_the_demand(world: World, plan: Decisions) -> Iterator[str]:
    listed = Counter(plan.pairs.select("depot", "customer").iter_rows())
    for (depot, customer), times in listed.items():
        if (depot, customer) not in world.demand:
            yield f"pair {depot} to {customer} has no demand in the case"
        elif times > 1:
            yield f"pair {depot} to {customer} is listed {times} times"
    for depot, customer in world.demand:
        if (depot, customer) not in listed:
            yield f"pair {depot} to {customer} is missing"


def _leaves_the_network(world: World, route: Route) -> Iterator[str]:
    for leg in route.legs:
        if (leg.line, leg.stops[0]) not in world.stops:
            yield f"boards line {leg.line} at {leg.stops[0]}, where that line does not stop"
        for start, end in pairwise(leg.stops):
            if (leg.line, start, end) not in world.tracks:
                yield f"goes from {start} to {end} on line {leg.line}, which has no such link"
    for leg in route.legs[1:]:
        if leg.stops[0] not in world.hubs:
            yield f"changes line at {leg.stops[0]}, which is no interchange"
