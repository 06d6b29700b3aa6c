"""The MILP's trains and their limits, which count room."""

import numpy as np

from mulsrs.model.arrays import Ints
from mulsrs.model.door_to_door.milp.branches import NO_BRANCH
from mulsrs.model.door_to_door.milp.frame import MilpFrame, distinct
from mulsrs.model.door_to_door.milp.journeys import JourneyColumns
from mulsrs.model.program import Axis, Term, zipped


def add_trains(frame: MilpFrame, journeys: JourneyColumns, access_runs: Ints) -> None:
    """Room, in the rides' unit: on board, at a call, and in a station's lifts."""
    problem, labels, program = frame.problem, frame.labels, frame.program
    if not problem.has_clock:
        return
    stops = problem.stops
    stop, site, is_loading, moved = _add_handling(frame, journeys)
    is_used = program.columns(
        "train", [labels.train], problem.train_cost, problem.train_cost == 0, integer=True
    )
    on_board = program.columns("on_board", [labels.stop], upper=np.inf)
    each = np.arange(len(stops))
    onward = each[1:][stops.train[1:] == stops.train[:-1]]
    terms: list[Term] = [
        (each, on_board, -1),
        (onward, on_board[onward - 1], 1),
        (stop, moved, 2 * is_loading - 1),
    ]
    program.equations("balance", [labels.stop], terms)
    room, room_moved = stops.room / journeys.unit, stops.room_moved / journeys.unit
    frame.limit("room", [labels.stop], [each], on_board, room, is_used[stops.train])
    frame.limit("call", [labels.stop], [stop], moved, room_moved[stop], is_used[stops.train[stop]])

    station = stops.station[stop]
    hour = (stops.minute[stop] // 60 % 24).astype(np.int64)
    hours = Axis.of(range(24))
    lifted = problem.stations.room_per_hour[station] / journeys.unit
    frame.limit("lifts", [labels.station, hours], [station, hour], moved, lifted)
    is_open = np.append(access_runs, frame.open[len(problem.entries) :])[site]
    frame.limit("tie_lifts", [labels.site, hours], [site, hour], moved, lifted, is_open)
    most = np.minimum(room_moved[stop], room[stop - 1 + is_loading])
    axes = [labels.site, labels.stop, Axis.of(["off", "on"])]
    frame.limit("tie_call", axes, [site, stop, is_loading], moved, most, is_open)


def _add_handling(frame: MilpFrame, journeys: JourneyColumns) -> tuple[Ints, Ints, Ints, Ints]:
    """What each site loads and unloads at each call: stop, site, is_loading, and the column."""
    problem, rides = frame.problem, journeys.rides
    kinds, stops = problem.kinds, problem.stops
    is_first = journeys.of_branches("parent")[journeys.branch] == NO_BRANCH
    hub = kinds.hubs.start + journeys.hub_at
    loader = np.where(
        is_first, journeys.of_branches("entry")[journeys.branch], hub[stops.station[rides.board]]
    )
    end = stops.station[rides.alight]
    is_exit = journeys.of_branches("is_exit")[journeys.branch]
    unloader = np.where(is_exit, kinds.stations.start + end, hub[end])
    keys = [
        np.append(rides.board, rides.alight),
        np.append(loader, unloader),
        np.repeat([1, 0], len(rides)),
    ]
    (stop, site, is_loading), _, group = distinct(keys)
    axis = zipped(
        frame.labels.site[site], frame.labels.stop[stop], Axis.of(["off", "on"])[is_loading]
    )
    moved = frame.program.columns("moved", [axis], upper=np.inf)
    terms = [(np.arange(len(stop)), moved, -1), (group, np.tile(journeys.ride, 2), 1)]
    frame.program.equations("handling", [axis], terms)
    return stop, site, is_loading, moved
