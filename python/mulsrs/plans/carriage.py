"""What of a plan's parcels its trains carry: how many can, and what that saves.

The planner holds each link to the room on its trains, but knows nothing of how long they stop.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import polars as pl

from mulsrs.case import Case, regular_starts
from mulsrs.plans.decisions import Route
from mulsrs.plans.flows import parcel_km, rides_of, sum_by
from mulsrs.plans.metrics import ratio
from mulsrs.plans.plan import ROUNDING_SHARE, PlanData, decisions_of
from mulsrs.plans.pricing import price

Gate = tuple[str, str, str, str]
"""What parcels do (board, ride or alight), and the line and the ends of the link that they use."""

# Of a route's gates.
_FIRST = slice(1)
_LAST = slice(-1, None)
_ALL = slice(None)


def boards(route: Route) -> bool:
    """A route that leaves the metro at the station where it enters needs no train."""
    return any(len(leg.stops) > 1 for leg in route.legs)


def parcels_not_boarding(plan: PlanData) -> float:
    return math.fsum(route.parcels for route in decisions_of(plan).routes if not boards(route))


def most_parcels_on_trains(plan: PlanData) -> float | None:
    """No schedule puts more on trains. None unless that is fewer than the plan does.

    What exceeds a gate is lost. A parcel boards first once, and alights last once, so the losses
    at either kind of gate add up.
    """
    if plan.case.settings.trains.capacity is None:
        return None
    routes = [route for route in decisions_of(plan).routes if boards(route)]
    gates = [list(_gates_of(route)) for route in routes]
    parcels = [route.parcels for route in routes]
    room = _room_of(plan.case)

    def excesses(part: slice) -> list[float]:
        loads = _loads([passed[part] for passed in gates], parcels)
        return [max(load - room.get(gate, 0.0), 0.0) for gate, load in loads.items()]

    lost = max(sum(excesses(_FIRST)), sum(excesses(_LAST)), *excesses(_ALL))
    return sum(parcels) - lost if lost > ROUNDING_SHARE * sum(parcels) else None


def saving_on_trains(plan: PlanData) -> float:
    """An estimate: what is saved if the routes through a full gate all lose a like share."""
    routes = decisions_of(plan).routes
    gates = [list(_gates_of(route)) for route in routes]
    parcels = [route.parcels for route in routes]
    room = _room_of(plan.case)
    for part in (_FIRST, _ALL):  # those that cannot board crowd no later gate
        loads = _loads([passed[part] for passed in gates], parcels)
        fitting = {gate: ratio(room.get(gate, 0.0), load) for gate, load in loads.items()}
        parcels = [
            sent * min([1.0, *(fitting[gate] for gate in passed[part])])
            for sent, passed in zip(parcels, gates, strict=True)
        ]
    ends = ["depot", "station"]
    planned = pl.col("parcels").sum().over(ends)
    shares = plan.routes.select(
        *ends, route=pl.int_range(pl.len()), share=(pl.Series(parcels) / planned).fill_nan(0)
    )
    carried = plan.flows.join(shares, ends, maintain_order="left_right")
    saving, _ = savings_of(plan, carried.with_columns(pl.col("parcels") * pl.col("share")))
    return saving


def savings_of(plan: PlanData, loads: pl.DataFrame) -> tuple[float, float]:
    """The money and the external cost that are saved if only some of the plan's parcels ride.

    `loads` has their depot, customer, terminal, route and parcels. Every site is paid for.
    """
    case = plan.case
    prices = plan._prices
    flow = ["depot", "customer", "terminal"]
    legs = loads.select(*flow, "route", "parcels").join(
        plan.flows.drop("parcels"), flow, nulls_equal=True, maintain_order="left"
    )
    planned = decisions_of(plan)
    carried = sum_by(legs["route"].to_numpy(), legs["parcels"].to_numpy(), len(planned.routes))
    routes = tuple(
        replace(route, parcels=parcels)
        for route, parcels in zip(planned.routes, carried.tolist(), strict=True)
    )
    decisions = replace(planned, routes=routes)
    cost = price(case, prices, decisions, legs, rides_of(case, prices, decisions))

    replaced_km = parcel_km(legs, "direct_km")
    external_cost_saved = (
        prices.direct.external_cost * (replaced_km - parcel_km(legs, "access_km"))
        - prices.feeder.external_cost * parcel_km(legs, "feeder_km")
        - prices.last_mile.external_cost * parcel_km(legs, "last_mile_km")
    )
    return prices.direct.money * replaced_km - cost.total, external_cost_saved


def _loads(gates: list[list[Gate]], parcels: list[float]) -> dict[Gate, float]:
    """Given each route's gates and parcels."""
    loads: defaultdict[Gate, float] = defaultdict(float)
    for passed, sent in zip(gates, parcels, strict=True):
        for gate in passed:
            loads[gate] += sent
    return loads


def _room_of(case: Case) -> dict[Gate, float]:
    return _room_of_regular(case) if case.trains is None else _room_of_listed(case)


def _gates_of(route: Route) -> Iterator[Gate]:
    for leg in route.legs:
        if links := list(pairwise(leg.stops)):
            yield ("board", leg.line, *links[0])
            yield from (("ride", leg.line, *link) for link in links)
            yield ("alight", leg.line, *links[-1])


def _room_of_listed(case: Case) -> dict[Gate, float]:
    """A train has all the time that it needs at its first stop and its last."""
    assert case.trains is not None
    capacity, per_stop = _train_sizes(case)
    room: defaultdict[Gate, float] = defaultdict(float)
    trains = case.trains.group_by("train", "line", maintain_order=True).agg("station", "calls")
    for _, line, stations, calls in trains.iter_rows():
        handled = [capacity, *(per_stop * call for call in calls[1:-1]), capacity]
        for stop, link in enumerate(pairwise(stations)):
            room["board", line, *link] += handled[stop]
            room["ride", line, *link] += capacity
            room["alight", line, *link] += handled[stop + 1]
    return room


def _room_of_regular(case: Case) -> dict[Gate, float]:
    """Its trains may start and end at a terminus, at a junction, or anywhere on a ring."""
    capacity, per_stop = _train_sizes(case)
    trains = len(regular_starts(case))
    links = case.links.select("line", "from", "to").rows()
    passed = _between_ends(links)
    room = {}
    for line, *ends in links:
        for start, end in (ends, ends[::-1]):
            room["ride", line, start, end] = trains * capacity
            for action, station in (("board", start), ("alight", end)):
                handled = per_stop if (line, station) in passed else capacity
                room[action, line, start, end] = trains * handled
    return room


def _between_ends(links: list[tuple[str, str, str]]) -> set[tuple[str, str]]:
    """Each line and station with two links, from which a terminus or a junction is reached."""
    neighbours = defaultdict(list)
    for line, start, end in links:
        neighbours[line, start].append((line, end))
        neighbours[line, end].append((line, start))
    ends = {platform for platform, near in neighbours.items() if len(near) != 2}
    reached = set(ends)
    frontier = ends
    while frontier:
        frontier = {near for platform in frontier for near in neighbours[platform]} - reached
        reached |= frontier
    return reached - ends


def _train_sizes(case: Case) -> tuple[float, float]:
    """The parcels that a train holds, and that it handles at a stop on its way."""
    trains = case.settings.trains
    assert trains.capacity is not None
    return trains.capacity, min(trains.parcels_per_stop, trains.capacity)
