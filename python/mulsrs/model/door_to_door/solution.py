"""A door-to-door solution in row numbers, and the same in a plan's ids."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from itertools import compress
from typing import NamedTuple

import numpy as np
import polars as pl

from mulsrs.errors import MulsrsError
from mulsrs.model.arrays import Flags
from mulsrs.model.door_to_door.problem import SAME_MINUTE, DoorToDoorProblem, ShuttleTable
from mulsrs.plans import Leg
from mulsrs.plans.door_to_door import FLOWS, Consignment, Design, Entry, Ride

NO_PARCELS = 1e-6
# What a solver's tolerances may leave of a flow that no train brings. It goes direct.
_UNMATCHED_PARCELS = 1e-2
_DECIMALS = 9

Rides = tuple[tuple[int, int, int], ...]
"""For each leg: its day, and the rows of the stops at which it boards and alights."""


class TrainLoad(NamedTuple):
    """Parcels of one entry that ride together. Any wave up to `wave` may join them."""

    entry: int
    wave: int
    arrives_min: float
    parcels: float
    rides: Rides


@dataclass(frozen=True, kw_only=True)
class DoorToDoorSolution:
    """At each station, a depot's loads can bring its flows by feeder in time."""

    problem: DoorToDoorProblem
    cost: float
    """Without the problem's constant."""
    by_truck: list[tuple[int, int, float]]
    """The delivery, the truck and the parcels."""
    by_feeder: list[tuple[int, int, float]]
    loads: list[TrainLoad]

    @classmethod
    def all_direct(cls, problem: DoorToDoorProblem) -> "DoorToDoorSolution":
        cost = problem.sites.forced_cost
        return cls(problem=problem, cost=cost, by_truck=[], by_feeder=[], loads=[])

    @property
    def parcels_by_metro(self) -> float:
        return sum(parcels for _, _, parcels in self.by_feeder)


def design_from(solution: DoorToDoorSolution) -> Design:
    """Open is what is used, and what must be."""
    problem = solution.problem
    case = problem.case
    numbers: dict[tuple[int, Rides], int] = {}
    flows: dict[tuple[int, int | None], float] = defaultdict(float)
    for delivery, _, parcels in solution.by_truck:
        flows[delivery, None] += parcels
    for delivery, load, parcels in _shares_of_loads(solution):
        flows[delivery, numbers.setdefault((load.entry, load.rides), len(numbers))] += parcels
    consignments = [_consignment(problem, entry, rides) for entry, rides in numbers]

    deliveries = problem.deliveries[np.array([delivery for delivery, _ in flows], np.int64)]
    lots = problem.lots[deliveries.lot]
    columns = [
        case.depots["id"].gather(lots.depot),
        case.customers["id"].gather(lots.customer),
        problem.lot_ready_min[deliveries.lot],
        case.terminals["id"].gather(deliveries.terminal),
        np.round(list(flows.values()), _DECIMALS),
        [number for _, number in flows],
    ]
    table = pl.DataFrame(dict(zip(FLOWS, columns, strict=True)), FLOWS)
    used = Design(
        entries=tuple(one.entry for one in consignments),
        stations=tuple(one.station for one in consignments),
        hubs=tuple(hub for one in consignments for hub in one.hubs),
        terminals=tuple(table["terminal"]),
    )
    return replace(
        design_with(problem, sites_of(problem, used) | problem.sites.must_open),
        consignments=tuple(consignments),
        flows=table[np.argsort(deliveries.lot, kind="stable")],
    )


def design_with(problem: DoorToDoorProblem, is_open: Flags) -> Design:
    """These sites, with nothing through them."""
    case = problem.case
    entries, stations, hubs, terminals = (is_open[kind] for kind in problem.kinds)
    return Design(
        entries=tuple(compress(_entries(problem), entries)),
        stations=tuple(case.stations["id"].filter(stations)),
        hubs=tuple(case.hubs["station"].filter(hubs)),
        terminals=tuple(case.terminals["id"].filter(terminals)),
    )


def sites_of(problem: DoorToDoorProblem, design: Design) -> Flags:
    """By site: whether a design opens it. What the case does not have is passed over."""
    case = problem.case
    return np.concatenate(
        [
            np.array([entry in design.entries for entry in _entries(problem)], bool),
            case.stations["id"].is_in(design.stations).to_numpy(),
            case.hubs["station"].is_in(design.hubs).to_numpy(),
            case.terminals["id"].is_in(design.terminals).to_numpy(),
        ]
    )


def shuttles_of(problem: DoorToDoorProblem, design: Design) -> tuple[Flags, Flags]:
    """By truck, and by feeder: whether a design runs it."""
    case = problem.case
    ways = design.flows.select("depot", "consignment", "terminal").unique().rows()
    trucks = {(depot, terminal) for depot, ridden, terminal in ways if ridden is None}
    exits = {index: one.station for index, one in enumerate(design.consignments)}
    feeders = {(exits.get(ridden), terminal) for _, ridden, terminal in ways}

    def among(used: Collection[object], shuttles: ShuttleTable, origins: pl.DataFrame) -> Flags:
        ends = origins["id"].gather(shuttles.origin), case.terminals["id"].gather(shuttles.end)
        return np.array([pair in used for pair in zip(*ends, strict=True)], bool)

    return among(trucks, problem.trucks, case.depots), among(
        feeders, problem.feeders, case.stations
    )


def _entries(problem: DoorToDoorProblem) -> list[Entry]:
    return [Entry(*row) for row in problem.case.entries.select("depot", "station", "line").rows()]


def _shares_of_loads(solution: DoorToDoorSolution) -> Iterator[tuple[int, TrainLoad, float]]:
    """The latest waves choose first, and take the last trains that are in time for them."""
    problem = solution.problem
    lots, deliveries, feeders = problem.lots, problem.deliveries, problem.feeders
    loads = sorted(solution.loads, key=lambda load: -load.arrives_min)
    left = [load.parcels for load in loads]
    arriving = defaultdict(list)
    for index, load in enumerate(loads):
        station = problem.stops.station[load.rides[-1][2]]
        arriving[problem.entries.depot[load.entry], station].append(index)

    latest_first = sorted(solution.by_feeder, key=lambda flow: -lots.wave[deliveries.lot[flow[0]]])
    for delivery, feeder, parcels in latest_first:
        lot = deliveries.lot[delivery]
        latest_min = deliveries.latest_min[delivery] - feeders.minutes[feeder] + SAME_MINUTE
        for index in arriving[lots.depot[lot], feeders.origin[feeder]]:
            load = loads[index]
            taken = min(parcels, left[index])
            if (
                taken > NO_PARCELS
                and load.wave >= lots.wave[lot]
                and load.arrives_min <= latest_min
            ):
                yield delivery, load, taken
                left[index] -= taken
                parcels -= taken
        if parcels > _UNMATCHED_PARCELS:
            raise MulsrsError(f"No train brings {parcels:g} parcels. This is a bug in mulsrs.")


def _consignment(problem: DoorToDoorProblem, entry: int, rides: Rides) -> Consignment:
    case, stops = problem.case, problem.stops
    legs, on_trains = [], []
    for day, board, alight in rides:
        stations = case.stations["id"].gather(stops.station[board : alight + 1])
        legs.append(Leg(case.lines["id"][int(stops.line[board])], tuple(stations)))
        if case.trains is not None:
            first = int(stops.starts[stops.train[board]])
            on_trains.append(Ride(case.trains["train"][board], day, board - first, alight - first))
    depot = case.depots["id"][int(problem.entries.depot[entry])]
    return Consignment(depot, tuple(legs), tuple(on_trains))
