"""Every way from an entry to a station, as a tree, with every train that could run each leg.

A *branch* is a route so far, for one wave. It ends at a hub, where other branches go on, or at a
station. So the rides are as many as the routes times the trains, not as the choices of trains.
"""

from collections import defaultdict
from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np

from mulsrs.errors import InputError
from mulsrs.model.arrays import Floats, Ints
from mulsrs.model.door_to_door.problem import DAY_MIN, SAME_MINUTE, ArrayTable, DoorToDoorProblem

# Each takes about 2 kB of memory in HiGHS.
MAX_RIDES = 3_000_000
NO_BRANCH = -1


@dataclass(frozen=True)
class RideTable(ArrayTable):
    """`board` and `alight` are rows of the stops."""

    day: Ints
    board: Ints
    alight: Ints
    leaves_min: Floats
    arrives_min: Floats


class Stretch(NamedTuple):
    """The tracks of a leg, and the stops at which trains start and end it."""

    line: int
    end: int
    tracks: tuple[int, ...]
    price: float
    board: Ints
    alight: Ints


class Branch(NamedTuple):
    entry: int
    wave: int
    """The last that is in time for its first ride."""
    parent: int
    stretches: tuple[Stretch, ...]
    price: float
    """Of a parcel, from the depot to its end, with its handling there."""
    is_exit: bool
    rides: RideTable


class BranchTree:
    """`least_price` and `latest_min` are those of the ways on from each depot × station."""

    def __init__(self, problem: DoorToDoorProblem, least_price: Floats, latest_min: Floats) -> None:
        self._problem = problem
        self._least_price = least_price
        self._latest_min = latest_min
        self._stretches = _stretches_from(problem)
        may_change = problem.sites.may_open[problem.kinds.hubs]
        hubs = problem.hubs[may_change]
        self._transfer_price = dict(zip(hubs.station.tolist(), hubs.price.tolist(), strict=True))
        self._ride_count = 0
        self.branches: list[Branch] = []
        for entry in np.flatnonzero(problem.sites.may_open[problem.kinds.entries]).tolist():
            self._grow_from(entry)

    def rides(self) -> tuple[Ints, RideTable]:
        """Those of all branches in turn, and the branch of each."""
        none = self._rides_on(np.empty(0, np.int64), np.empty(0, np.int64), 0.0, 0.0)
        tables = [none, *(branch.rides for branch in self.branches)]
        columns = ([getattr(table, field.name) for table in tables] for field in fields(RideTable))
        counts = [len(branch.rides) for branch in self.branches]
        return np.repeat(np.arange(len(counts)), counts), RideTable(*map(np.concatenate, columns))

    def _grow_from(self, entry: int) -> None:
        problem = self._problem
        entries = problem.entries
        on_platform = np.add(problem.ready_min[entries.depot[entry]], problem.access.minutes[entry])
        next_on_platform = np.append(on_platform[1:], np.inf)
        for stretch in self._stretches[int(entries.station[entry])]:
            if stretch.line == entries.line[entry]:
                for wave, minute in enumerate(on_platform):
                    rides = self._rides_on(stretch.board, stretch.alight, minute, on_platform[-1])
                    rides = rides[rides.leaves_min < next_on_platform[wave] - SAME_MINUTE]
                    price = entries.price[entry] + stretch.price
                    self._end(Branch(entry, wave, NO_BRANCH, (stretch,), price, False, rides))

    def _end(self, begun: Branch) -> None:
        """Adds the branch that leaves the metro where this one arrives, and that which changes."""
        problem = self._problem
        depot = problem.entries.depot[begun.entry]
        station = begun.stretches[-1].end
        price = begun.price + problem.stations.price[station]
        if station != problem.entries.station[begun.entry]:
            exit_ = begun._replace(price=price, is_exit=True)
            self._add(exit_, self._least_price[depot, station], self._latest_min[depot, station])
        if station in self._transfer_price and len(begun.stretches) <= problem.max_transfers:
            change = begun._replace(price=begun.price + self._transfer_price[station])
            if self._add(change, self._least_price[depot].min(), self._latest_min[depot].max()):
                self._go_on(len(self.branches) - 1)

    def _add(self, branch: Branch, onward_price: float, latest_min: float) -> bool:
        rides = branch.rides[branch.rides.arrives_min <= latest_min + SAME_MINUTE]
        may_pay = branch.price + onward_price < 0 or self._problem.min_parcels > 0
        if not (len(rides) and may_pay):
            return False
        self._ride_count += len(rides)
        if self._ride_count > MAX_RIDES:
            raise InputError(
                f"The MILP would have over {MAX_RIDES:,} rides on trains, which is the limit. "
                "Use --method auto, list fewer trains, or add --from PLAN --keep stations."
            )
        self.branches.append(branch._replace(rides=rides))
        return True

    def _go_on(self, parent: int) -> None:
        before = self.branches[parent]
        last = before.stretches[-1]
        ready = before.rides.arrives_min + self._problem.transfer_min
        for stretch in self._stretches[last.end]:
            if stretch.line != last.line:
                begun = before._replace(
                    parent=parent,
                    stretches=(*before.stretches, stretch),
                    price=before.price + stretch.price,
                    rides=self._rides_on(stretch.board, stretch.alight, ready.min(), ready.max()),
                )
                self._end(begun)
        if len(self.branches) == parent + 1:
            self.branches.pop()

    def _rides_on(self, board: Ints, alight: Ints, first_min: float, last_min: float) -> RideTable:
        """For parcels that are on the platform between two times."""
        minute = self._problem.stops.minute
        leaves, takes = minute[board], minute[alight] - minute[board]
        if not self._problem.has_clock:
            leaves = np.full(len(board), first_min)
            return RideTable(np.zeros_like(board), board, alight, leaves, leaves + takes)[:1]
        # Tomorrow's train has today's room, so it serves only those who could miss today's.
        run = np.append(np.arange(len(board)), np.flatnonzero(leaves < last_min - SAME_MINUTE))
        day = (np.arange(len(run)) >= len(board)).astype(np.int64)
        leaves = leaves[run] + DAY_MIN * day
        rides = RideTable(day, board[run], alight[run], leaves, leaves + takes[run])
        return rides[leaves >= first_min - SAME_MINUTE]


def _stretches_from(problem: DoorToDoorProblem) -> dict[int, list[Stretch]]:
    """By the station at which they start."""
    stops = problem.stops
    patterns = defaultdict(list)
    for first, end in zip(stops.starts, stops.starts[1:], strict=False):
        tracks = tuple(stops.track[first : end - 1].tolist())
        patterns[tracks, tuple(np.flatnonzero(stops.calls[first:end]).tolist())].append(first)
    runs: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for (tracks, calls), firsts in patterns.items():
        for place, board in enumerate(calls):
            for alight in calls[place + 1 :]:
                runs[tracks[board:alight]] += [first + board for first in firsts]
    stretches = defaultdict(list)
    for tracks, boards in runs.items():
        rows = np.array(boards, np.int64)
        line, end = stops.line[rows[0]], stops.station[rows[0] + len(tracks)]
        price = problem.tracks.price[list(tracks)].sum()
        stretch = Stretch(int(line), int(end), tracks, price, rows, rows + len(tracks))
        stretches[int(stops.station[rows[0]])].append(stretch)
    return stretches
