"""The operating day as one linear program over every itinerary, on HiGHS.

It takes the product's lots and trains, and none of its search.
"""

import math
from collections import defaultdict
from dataclasses import dataclass
from time import perf_counter

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import coo_array

from mulsrs.plans import decisions_of
from mulsrs.scheduling import offered_trains
from mulsrs.scheduling.lots import lots_of

DAY_S = 86_400
SLACK_S = 6e-5


@dataclass(frozen=True)
class Optimum:
    on_time: float
    carried: float | None
    """The most that can be carried with that many on time."""
    itineraries: int
    solver_seconds: float


def solve(schedule, *, with_late=True):
    """For the plan, the trains and the settings of a schedule."""
    limits, cells, is_on_time = _program(schedule, with_late)
    if not is_on_time:
        return Optimum(0.0, 0.0, 0, 0.0)
    row_of = {key: row for row, key in enumerate(limits)}
    rows, columns = zip(*((row_of[key], column) for key, column in cells), strict=True)
    matrix = coo_array((np.ones(len(rows)), (rows, columns)), (len(limits), len(is_on_time)))
    on_time = np.array(is_on_time, dtype=float)

    started = perf_counter()
    most_on_time = -linprog(-on_time, matrix, list(limits.values())).fun
    carried = None
    if with_late:
        kept = {"A_eq": [on_time], "b_eq": [most_on_time * (1 - 1e-10)]}
        carried = -linprog(-np.ones_like(on_time), matrix, list(limits.values()), **kept).fun
    return Optimum(most_on_time, carried, len(on_time), perf_counter() - started)


def _program(schedule, with_late):
    settings = schedule.case.settings.trains
    decisions = decisions_of(schedule.plan)
    rides_on = _rides_by_leg(schedule, decisions.routes)
    limits = {}
    cells = []
    is_on_time = []
    for lot_number, lot in enumerate(lots_of(schedule.case, decisions).to_dicts()):
        deadline_s = lot["ready_s"] + 3600 * (lot["window_h"] or math.inf) - lot["onward_s"]
        for route_number, route in enumerate(decisions.routes):
            if (route.depot, route.station) != (lot["depot"], lot["station"]):
                continue
            own = [(("lot", lot_number), lot["parcels"]), (("route", route_number), route.parcels)]
            ways = [(lot["start_s"] - 60 * settings.transfer_min, own)]
            for leg in route.legs:
                ways = [(now_s + 60 * settings.transfer_min, used) for now_s, used in ways]
                if len(leg.stops) > 1:
                    ways = [
                        (arrives_s, used + uses)
                        for now_s, used in ways
                        for leaves_s, arrives_s, uses in rides_on[leg]
                        if leaves_s >= now_s - SLACK_S and (with_late or arrives_s <= deadline_s)
                    ]
            for now_s, used in ways:
                limits.update(used)
                cells += [(key, len(is_on_time)) for key, _ in used]
                is_on_time.append(now_s <= deadline_s + SLACK_S)
    return limits, cells, is_on_time


def _rides_by_leg(schedule, routes):
    """When each ride leaves and arrives, and the limits that it uses."""
    settings = schedule.case.settings.trains
    rides_on = defaultdict(list)
    for leg in {leg: None for route in routes for leg in route.legs}:
        for train in offered_trains(schedule):
            for board in range(len(train.stations)):
                alight = board + len(leg.stops) - 1
                if (train.line, train.stations[board : alight + 1]) != (leg.line, leg.stops):
                    continue
                if not (train.calls[board] and train.calls[alight]):
                    continue
                uses = [(("link", train.id, at), settings.capacity) for at in range(board, alight)]
                for at in (board, alight):
                    if 0 < at < len(train.stations) - 1 and settings.parcels_per_stop < math.inf:
                        uses.append((("stop", train.id, at), settings.parcels_per_stop))
                for midnight_s in (0, DAY_S):
                    times = (midnight_s + train.seconds[board], midnight_s + train.seconds[alight])
                    rides_on[leg].append((*times, uses))
    return rides_on
