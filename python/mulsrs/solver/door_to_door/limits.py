"""What keeps more parcels off the metro: each limit is eased in turn, and the search run again."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mulsrs.model import totals
from mulsrs.model.door_to_door import (
    DoorToDoorProblem,
    DoorToDoorSolution,
    build_door_to_door,
    design_from,
    restrict,
)
from mulsrs.plans.door_to_door import OPERATOR_PARTS, price_design
from mulsrs.solver.budget import Budget
from mulsrs.solver.door_to_door.methods import Reach, by_search

# These searches are short, so they understate a gain rather than find one by luck.
_EFFORT = 0.04
# A limit is named if so much more is saved, as a share of the saving, and so many more ride.
_LEAST_GAIN = 0.005
_LEAST_RIDERS = 0.01
# Where nothing is saved, the gain is measured against this share of today's total.
_LEAST_SAVING = 0.02
# On a larger city each search takes a minute, so only the limits that are the fullest are eased.
_MANY_LOTS = 10_000
_TRIED_ON_MANY_LOTS = 2
_ROUNDING = 1e-6


class _Designs(NamedTuple):
    problem: DoorToDoorProblem
    with_metro: DoorToDoorSolution
    by_road: DoorToDoorSolution


class Easing(NamedTuple):
    kind: str
    words: str
    eased: Callable[[DoorToDoorProblem], DoorToDoorProblem]
    windfall: Callable[[_Designs, DoorToDoorProblem, Budget], float] = lambda *_: 0.0
    """What the eased problem saves without one more parcel on the metro."""


def limits_that_bind(
    problem: DoorToDoorProblem,
    with_metro: DoorToDoorSolution,
    by_road: DoorToDoorSolution,
    budget: Budget,
) -> tuple[tuple[str, str, float], ...]:
    """The kind, the words and the gain of each easing that was seen to gain by more riders."""
    designs = _Designs(problem, with_metro, by_road)
    easings = list(_easings(problem))
    if len(problem.lots) > _MANY_LOTS:
        held_up = _parcels_at_limits(with_metro)
        easings = sorted(easings, key=lambda one: -held_up.get(one.kind, 0.0))[:_TRIED_ON_MANY_LOTS]
    at_once = min(budget.threads, len(easings))
    quiet = replace(budget, progress=None, methods_run=set())

    may_be_poor = budget.deadline is not None or "exact" in budget.methods_run
    if may_be_poor and _is_beaten(problem, with_metro, quiet.part(1 / len(easings), _EFFORT)):
        return ()

    def gain_by(place: int) -> float | None:
        part = quiet.part(min(1.0, at_once / (len(easings) - place)), _EFFORT)
        return None if part.is_spent else _gain(easings[place], designs, part)

    found = []
    with ThreadPoolExecutor(at_once) as pool:
        for place, gain in enumerate(pool.map(gain_by, range(len(easings)))):
            budget.report((place + 1) / len(easings))
            if gain is not None:
                found.append((easings[place].kind, easings[place].words, gain))
    return tuple(found)


def _is_beaten(problem: DoorToDoorProblem, solution: DoorToDoorSolution, budget: Budget) -> bool:
    """Whether a search gains with nothing eased, so that any easing would seem to."""
    better = _searched_from(solution, problem, budget)
    return solution.cost - better.cost > _least_gain(solution)


def _searched_from(
    solution: DoorToDoorSolution, problem: DoorToDoorProblem, budget: Budget
) -> DoorToDoorSolution:
    # From a design without the metro, no single move opens all that a first parcel needs.
    reach: Reach = "local" if solution.by_feeder else "guided"
    return by_search(problem, budget, [design_from(solution)], reach).solution


def _least_gain(solution: DoorToDoorSolution) -> float:
    return _LEAST_GAIN * max(-solution.cost, _LEAST_SAVING * solution.problem.constant)


def _gain(easing: Easing, designs: _Designs, budget: Budget) -> float | None:
    """None unless it is enough to be named, and more parcels ride."""
    with_metro = designs.with_metro
    eased = easing.eased(designs.problem)
    better = _searched_from(with_metro, eased, budget.part(0.8))
    if better.parcels_by_metro <= (1 + _LEAST_RIDERS) * with_metro.parcels_by_metro:
        return None
    gain = with_metro.cost - better.cost - easing.windfall(designs, eased, budget)
    return gain if gain > _least_gain(with_metro) else None


def _parcels_at_limits(solution: DoorToDoorSolution) -> dict[str, float]:
    """By kind: the room taken on full trains, at full calls, and in full hours of the lifts."""
    problem = solution.problem
    stops, cage = problem.stops, problem.cage_parcels
    change, moved = np.zeros(len(stops)), np.zeros(len(stops))
    for load in solution.loads:
        room = cage * np.ceil(load.parcels / cage - _ROUNDING) if cage else load.parcels
        for _, board, alight in load.rides:
            change[[board, alight]] += room, -room
            moved[[board, alight]] += room
    hour = 24 * stops.station + (stops.minute // 60 % 24).astype(np.int64)
    lifted = totals(hour, moved, 24 * len(problem.stations))
    used_and_most = {
        "room": (change.clip(0), change.cumsum(), stops.room),
        "stop": (moved, moved, stops.room_moved),
        "lift": (lifted, lifted, problem.stations.room_per_hour.repeat(24)),
    }
    return {
        kind: float(counted[used >= (1 - _ROUNDING) * most].sum())
        for kind, (counted, used, most) in used_and_most.items()
    }


def _easings(problem: DoorToDoorProblem) -> Iterator[Easing]:
    """Those of the limits that the case has."""
    words = "half the operator's costs, by new parcels alone"
    yield Easing("price", words, _at_half_price, _half_the_operators_costs)
    yield Easing("deadline", "windows twice as long", _with_longer_windows, _saved_by_road)
    stops, total = problem.stops, problem.supply.sum()
    if problem.has_clock:
        yield Easing("room", "twice the room on the trains", _with_more_room)
        if (stops.room_moved < 2 * stops.room).any():
            yield Easing("stop", "twice the parcels at a stop", _with_longer_stops)
        if (problem.stations.room_per_hour < 2 * total).any():
            yield Easing("lift", "twice what the lifts move in an hour", _with_more_lifts)
    capacities = (problem.stations, problem.hubs, problem.lines, problem.tracks)
    least = min(np.min(table.capacity, initial=np.inf) for table in capacities)
    if min(least, problem.lines.intake.min()) < total:
        words = "twice the capacity of stations, hubs, lines and links"
        yield Easing("capacity", words, _with_more_capacity)


def _at_half_price(problem: DoorToDoorProblem) -> DoorToDoorProblem:
    fixed_cost = problem.sites.fixed_cost.copy()
    fixed_cost[: problem.kinds.terminals.start] /= 2
    return replace(
        problem,
        sites=replace(problem.sites, fixed_cost=fixed_cost),
        entries=replace(problem.entries, price=problem.entries.price / 2),
        stations=replace(problem.stations, price=problem.stations.price / 2),
        hubs=replace(problem.hubs, price=problem.hubs.price / 2),
        tracks=replace(problem.tracks, price=problem.tracks.price / 2),
        train_cost=problem.train_cost / 2,
    )


def _half_the_operators_costs(designs: _Designs, *_: object) -> float:
    cost = price_design(designs.problem.case, design_from(designs.with_metro)).cost
    return float(sum(getattr(cost, part) for part in OPERATOR_PARTS) / 2)


def _with_longer_windows(problem: DoorToDoorProblem) -> DoorToDoorProblem:
    case = problem.case.with_overrides({"delivery.window_h": "x2"})
    return build_door_to_door(case, problem.objective)


def _saved_by_road(designs: _Designs, eased: DoorToDoorProblem, budget: Budget) -> float:
    road = by_search(restrict.to_road(eased), budget, [design_from(designs.by_road)], "local")
    return designs.by_road.cost - road.solution.cost


def _with_more_room(problem: DoorToDoorProblem) -> DoorToDoorProblem:
    return replace(problem, stops=replace(problem.stops, room=2 * problem.stops.room))


def _with_longer_stops(problem: DoorToDoorProblem) -> DoorToDoorProblem:
    return replace(problem, stops=replace(problem.stops, room_moved=2 * problem.stops.room_moved))


def _with_more_lifts(problem: DoorToDoorProblem) -> DoorToDoorProblem:
    stations = replace(problem.stations, room_per_hour=2 * problem.stations.room_per_hour)
    return replace(problem, stations=stations)


def _with_more_capacity(problem: DoorToDoorProblem) -> DoorToDoorProblem:
    lines = problem.lines
    return replace(
        problem,
        stations=replace(problem.stations, capacity=2 * problem.stations.capacity),
        hubs=replace(problem.hubs, capacity=2 * problem.hubs.capacity),
        lines=replace(lines, intake=2 * lines.intake, capacity=2 * lines.capacity),
        tracks=replace(problem.tracks, capacity=2 * problem.tracks.capacity),
    )
