"""The MILP's rides, the *stock* that they fill at each station, and the ways that draw on it."""

from collections.abc import Iterator

import numpy as np

from mulsrs.model.arrays import Flags, Floats, Ints, totals
from mulsrs.model.door_to_door.milp.branches import NO_BRANCH, BranchTree
from mulsrs.model.door_to_door.milp.frame import MilpFrame, distinct
from mulsrs.model.door_to_door.milp.ways import WayColumns
from mulsrs.model.door_to_door.problem import SAME_MINUTE
from mulsrs.model.door_to_door.solution import NO_PARCELS, Rides, TrainLoad
from mulsrs.model.program import Axis, Term, zipped


class JourneyColumns:
    """A *bundle* is the rides of one branch that reach its station within one period.

    `ride` has a column for each of `rides`, and `carried` one for each bundle.
    """

    def __init__(self, frame: MilpFrame, ways: WayColumns) -> None:
        self._frame, self._ways = frame, ways
        self._add_rides()
        self._add_stock()

    def _add_rides(self) -> None:
        """A ride counts cages or, without them, parcels. They may wait at a hub."""
        problem, program = self._frame.problem, self._frame.program
        delivery, feeder = self._ways.metro_ways
        place = problem.lots.depot[problem.deliveries.lot[delivery]], problem.feeders.origin[feeder]
        shape = len(problem.ready_min), len(problem.stations)
        self._deadlines = problem.deliveries.latest_min[delivery] - problem.feeders.minutes[feeder]
        least_price, latest_min = np.full(shape, np.inf), np.full(shape, -np.inf)
        np.minimum.at(least_price, place, problem.deliveries.price[delivery])
        np.maximum.at(latest_min, place, self._deadlines)

        tree = BranchTree(problem, least_price, latest_min)
        self.branches = tree.branches
        self.branch, self.rides = tree.rides()
        rides = self.rides
        stops = self._frame.labels.stop
        axis = zipped(Axis.of(self.branch), stops[rides.board], Axis.of(rides.day))
        self.ride = program.columns(
            "ride", [axis], upper=np.inf, integer=problem.cage_parcels is not None
        )

        parent = self.of_branches("parent")[self.branch]
        to_hub = np.flatnonzero(self.of_branches("is_exit")[self.branch] == 0)
        from_hub = np.flatnonzero(parent != NO_BRANCH)
        comes, goes, follows = _periods(
            (self.branch[to_hub], rides.arrives_min[to_hub] + problem.transfer_min),
            (parent[from_hub], rides.leaves_min[from_hub]),
        )
        count = len(follows)
        later = np.flatnonzero(follows)
        waits = program.columns("wait", [Axis.of(later)], upper=np.inf)
        moves = [(comes, self.ride[to_hub], 1), (goes, self.ride[from_hub], -1)]
        program.equations("change", [count], [*moves, (later, waits, 1), (later - 1, waits, -1)])

    def _add_stock(self) -> None:
        """By period and wave. What came earlier, or would take a later wave, may stand in."""
        problem, program = self._frame.problem, self._frame.program
        delivery, feeder = self._ways.metro_ways
        lots = problem.lots[problem.deliveries.lot[delivery]]
        exits = np.flatnonzero(self.of_branches("is_exit")[self.branch])
        branch = self.branch[exits]
        depot = problem.entries.depot[self.of_branches("entry")[branch]]
        station = problem.stops.station[self.rides.alight[exits]]
        stations = len(problem.stations)
        comes, goes, follows = _periods(
            (depot * stations + station, self.rides.arrives_min[exits]),
            (lots.depot * stations + problem.feeders.origin[feeder], self._deadlines),
        )

        bundles, first, bundle = distinct([branch, comes])
        self._exits, self._bundle_of_exit, self.bundle_branch = exits, bundle, branch[first]
        prices = np.array([one.price for one in self.branches])[self.bundle_branch]
        axis = zipped(*map(Axis.of, bundles))
        self.carried = program.columns("carried", [axis], prices, upper=np.inf)
        packed = [
            (np.arange(len(first)), self.carried, 1),
            (bundle, self.ride[exits], -self.unit),
        ]
        program.rows("packed", [axis], packed, -np.inf if problem.cage_parcels else 0, 0)

        waves = max(map(len, problem.ready_min), default=1)
        row = np.arange(len(follows) * waves).reshape(-1, waves)
        later = np.flatnonzero(follows)
        kept = program.columns("kept", [Axis.of(later), waves], upper=np.inf)
        lent = program.columns("lent", [len(follows), waves - 1], upper=np.inf)
        terms: list[Term] = [
            (row[comes[first], self.of_branches("wave")[self.bundle_branch]], self.carried, 1),
            (row[goes, lots.wave], self._ways.by_metro, -1),
            *((row[later], kept, 1), (row[later - 1], kept, -1)),
            *((row[:, :-1], lent, 1), (row[:, 1:], lent, -1)),
        ]
        program.equations("stock", [len(follows), waves], terms)

    def of_branches(self, field: str) -> Ints:
        return np.array([getattr(branch, field) for branch in self.branches], np.int64)

    @property
    def unit(self) -> float:
        return self._frame.problem.cage_parcels or 1.0

    @property
    def hub_at(self) -> Ints:
        """By station; 0 where there is none."""
        hubs = self._frame.problem.hubs
        return totals(
            hubs.station, np.arange(len(hubs), dtype=float), len(self._frame.problem.stations)
        ).astype(np.int64)

    def loads(self, values: Floats) -> Iterator[TrainLoad]:
        """Each bundle's parcels fill its rides one after another."""
        left = values[self.ride].round() if self._frame.problem.cage_parcels else values[self.ride]
        carried = values[self.carried]
        for ride, bundle in zip(self._exits.tolist(), self._bundle_of_exit, strict=True):
            branch = self.branches[self.branch[ride]]
            for rides, room in self._rides_up_to(ride, left[ride], left):
                parcels = min(room * self.unit, carried[bundle])
                carried[bundle] -= parcels
                yield TrainLoad(
                    branch.entry, branch.wave, self.rides.arrives_min[ride], parcels, rides
                )

    def _rides_up_to(self, ride: int, room: float, left: Floats) -> Iterator[tuple[Rides, float]]:
        """Traces room back from a ride, over the last trains that were in time for it."""
        if room <= NO_PARCELS:
            return
        rides = self.rides
        own = (int(rides.day[ride]), int(rides.board[ride]), int(rides.alight[ride]))
        parent = self.branches[self.branch[ride]].parent
        if parent == NO_BRANCH:
            yield (own,), room
            return
        before = np.arange(*np.searchsorted(self.branch, [parent, parent + 1]))
        latest_min = rides.leaves_min[ride] - self._frame.problem.transfer_min + SAME_MINUTE
        before = before[rides.arrives_min[before] <= latest_min]
        for earlier in before[np.argsort(-rides.arrives_min[before], kind="stable")]:
            taken = min(room, left[earlier])
            left[earlier] -= taken
            room -= taken
            for so_far, part in self._rides_up_to(earlier, taken, left):
                yield (*so_far, own), part


def _periods(comes: tuple[Ints, Floats], goes: tuple[Ints, Floats]) -> tuple[Ints, Ints, Flags]:
    """Cuts the time at each place into periods, within which all comes before any goes.

    Both have places and minutes. Returns their periods, and which follow another at their place.
    """
    place = np.append(comes[0], goes[0])
    minute = np.append(comes[1], goes[1] + SAME_MINUTE)
    is_going = np.arange(len(place)) >= len(comes[0])
    order = np.lexsort((is_going, minute, place))
    is_same_place = np.diff(place[order], prepend=-1) == 0
    is_first = ~is_same_place | (np.diff(is_going[order].astype(int), prepend=0) < 0)
    period = np.empty_like(order)
    period[order] = np.cumsum(is_first) - 1
    return period[~is_going], period[is_going], is_same_place[is_first]
