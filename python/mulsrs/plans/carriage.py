"""What of a plan's parcels its trains carry: those that board one, and the most that can.

The planner holds each link to the room on its trains, but knows nothing of how long they stop.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from mulsrs.case import Case, regular_starts
from mulsrs.plans.decisions import Route
from mulsrs.plans.plan import ROUNDING_SHARE, PlanData, decisions_of

Gate = tuple[str, str, str, str]
"""What parcels do (board, ride or alight), and the line and the ends of the link that they use."""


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
    loads: defaultdict[Gate, float] = defaultdict(float)
    first: defaultdict[Gate, float] = defaultdict(float)
    last: defaultdict[Gate, float] = defaultdict(float)
    for route in filter(boards, decisions_of(plan).routes):
        gates = list(_gates_of(route))
        first[gates[0]] += route.parcels
        last[gates[-1]] += route.parcels
        for gate in set(gates):
            loads[gate] += route.parcels

    room = _room_of_regular(plan.case) if plan.case.trains is None else _room_of_listed(plan.case)

    def excesses(parcels: dict[Gate, float]) -> list[float]:
        return [max(load - room.get(gate, 0.0), 0.0) for gate, load in parcels.items()]

    lost = max(sum(excesses(first)), sum(excesses(last)), *excesses(loads))
    planned = sum(first.values())
    return planned - lost if lost > ROUNDING_SHARE * planned else None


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
