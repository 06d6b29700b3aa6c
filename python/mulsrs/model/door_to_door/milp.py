"""The door-to-door MILP. `docs/reference/door-to-door.md` states it.

A *way* takes a lot's parcels by one shuttle to one terminal. Those from a station draw on the
depot's *stock* there, which trains fill. Rows named `tie_...` follow from the others once sites
are open or closed, and make the relaxation strong.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from mulsrs.model.arrays import Flags, Floats, Ints, rows_of_groups, totals
from mulsrs.model.door_to_door.branches import NO_BRANCH, BranchTree
from mulsrs.model.door_to_door.labels import Labels
from mulsrs.model.door_to_door.problem import SAME_MINUTE, DoorToDoorProblem, ShuttleTable
from mulsrs.model.door_to_door.solution import NO_PARCELS, DoorToDoorSolution, Rides, TrainLoad
from mulsrs.model.program import Axis, Program, Term, zipped


class DoorToDoorMilp:
    def __init__(self, problem: DoorToDoorProblem) -> None:
        self._problem = problem
        self._labels = Labels(problem)
        self.program = Program()
        self.program.constant = problem.constant
        self._add_sites()
        self._add_ways()
        self._add_rides()
        self._add_stock()
        self._add_rail_limits()
        self._add_trains()

    def start_at(self, sites: Flags) -> tuple[Ints, Flags]:
        """Columns and values from which a solver can complete a design."""
        limits = self._problem.sites
        return self._open, (sites & limits.may_open) | limits.must_open

    def solution(self, values: Floats) -> DoorToDoorSolution:
        def flows(
            delivery: Ints, shuttle: Ints, way: Ints, runs: Ints
        ) -> list[tuple[int, int, float]]:
            rows = np.flatnonzero((values[way] > NO_PARCELS) & (values[runs[shuttle]] > 0.5))
            return [(int(delivery[row]), int(shuttle[row]), values[way[row]]) for row in rows]

        return DoorToDoorSolution(
            problem=self._problem,
            cost=float(self.program.matrix().cost @ values),
            by_truck=flows(*self._truck_ways, self._by_truck, self._truck_runs),
            by_feeder=flows(*self._metro_ways, self._by_metro, self._feeder_runs),
            loads=list(self._loads(values)),
        )

    def _add_sites(self) -> None:
        problem, labels = self._problem, self._labels
        names = ("open_entry", "open_station", "open_hub", "open_terminal")
        axes = (labels.entry, labels.station, labels.hub, labels.terminal)
        self._open = np.concatenate(
            [
                problem.sites.among(kind).add_to(self.program, name, axis)
                for kind, name, axis in zip(problem.kinds, names, axes, strict=True)
            ]
        )
        entries = self._open[problem.kinds.entries]
        self.program.rows(
            "one_entry", [labels.depot], [(problem.entries.depot, entries, 1)], upper=1
        )

    def _add_shuttles(
        self, name: str, axis: Axis, shuttles: ShuttleTable, ends: Ints, carried: tuple[Ints, Ints]
    ) -> Ints:
        """Returns the columns that say which run. `carried` has shuttles and columns of parcels."""
        program = self.program
        each = np.arange(len(shuttles))
        runs = program.columns(f"{name}_runs", [axis], shuttles.trip_cost, integer=True)
        more = program.columns(f"{name}_more_trips", [axis], shuttles.trip_cost, upper=np.inf)
        trips = [(each, runs, -shuttles.load), (each, more, -shuttles.load)]
        program.rows(f"{name}_load", [axis], [(*carried, 1), *trips], upper=0)
        program.at_most(f"{name}_end", [axis], runs, ends)
        return runs

    def _add_ways(self) -> None:
        problem, labels, program = self._problem, self._labels, self.program
        deliveries, feeders = problem.deliveries, problem.feeders
        size = problem.delivery_parcels
        terminals = self._open[problem.kinds.terminals]
        stations = self._open[problem.kinds.stations]

        trucked, truck = self._truck_ways = problem.ways_by_truck()
        axis = labels.delivery[trucked]
        self._by_truck = program.columns(
            "by_truck", [axis], deliveries.price[trucked], upper=size[trucked]
        )
        ends = terminals[problem.trucks.end]
        self._truck_runs = self._add_shuttles(
            "truck", labels.truck, problem.trucks, ends, (truck, self._by_truck)
        )
        self._limit(
            "truck_way",
            [labels.delivery],
            [trucked],
            self._by_truck,
            size[trucked],
            self._truck_runs[truck],
        )

        feeder, fed = rows_of_groups(deliveries.terminal, feeders.end)
        self._metro_ways = fed, feeder
        station = feeders.origin[feeder]
        axes = [labels.delivery, labels.station]
        axis = zipped(labels.delivery[fed], labels.station[station])
        self._by_metro = program.columns("by_metro", [axis], deliveries.price[fed], upper=size[fed])
        ends = terminals[feeders.end]
        self._feeder_runs = self._add_shuttles(
            "feeder", labels.feeder, feeders, ends, (feeder, self._by_metro)
        )
        program.at_most(
            "feeder_station", [labels.feeder], self._feeder_runs, stations[feeders.origin]
        )
        self._limit(
            "feeder_way", axes, [fed, station], self._by_metro, size[fed], self._feeder_runs[feeder]
        )
        self._add_delivery_limits(
            np.append(trucked, fed), np.append(self._by_truck, self._by_metro)
        )

        lot = deliveries.lot[fed]
        most = problem.lots.parcels[lot]
        self._limit(
            "tie_station",
            [labels.lot, labels.station],
            [lot, station],
            self._by_metro,
            most,
            stations[station],
        )
        capacity = np.minimum(problem.stations.capacity, problem.supply.sum())[station]
        self._limit(
            "station", [labels.station], [station], self._by_metro, capacity, stations[station]
        )
        if problem.min_parcels:
            program.rows("min_parcels", [], [(0, self._by_metro, 1)], lower=problem.min_parcels)

    def _add_delivery_limits(self, delivery: Ints, way: Ints) -> None:
        problem, labels = self._problem, self._labels
        lot = problem.deliveries.lot[delivery]
        terminal = problem.deliveries.terminal[delivery]
        is_open = self._open[problem.kinds.terminals][terminal]
        self._limit("lot", [labels.lot], [lot], way, problem.lots.parcels[lot])
        fetched = problem.terminals.is_lockers[terminal]
        self._limit(
            "pickup", [labels.lot], [lot[fetched]], way[fetched], problem.lots.pickup[lot[fetched]]
        )
        capacity = np.minimum(problem.terminals.capacity, problem.supply.sum())[terminal]
        self._limit("terminal", [labels.terminal], [terminal], way, capacity, is_open)
        self._limit(
            "tie_terminal",
            [labels.delivery],
            [delivery],
            way,
            problem.delivery_parcels[delivery],
            is_open,
        )

    def _add_rides(self) -> None:
        """A ride counts cages or, without them, parcels. They may wait at a hub."""
        problem, program = self._problem, self.program
        delivery, feeder = self._metro_ways
        place = problem.lots.depot[problem.deliveries.lot[delivery]], problem.feeders.origin[feeder]
        shape = len(problem.ready_min), len(problem.stations)
        self._deadlines = problem.deliveries.latest_min[delivery] - problem.feeders.minutes[feeder]
        least_price, latest_min = np.full(shape, np.inf), np.full(shape, -np.inf)
        np.minimum.at(least_price, place, problem.deliveries.price[delivery])
        np.maximum.at(latest_min, place, self._deadlines)

        tree = BranchTree(problem, least_price, latest_min)
        self._branches = tree.branches
        self._branch, self._rides = tree.rides()
        rides = self._rides
        stops = self._labels.stop
        axis = zipped(Axis.of(self._branch), stops[rides.board], Axis.of(rides.day))
        self._ride = program.columns(
            "ride", [axis], upper=np.inf, integer=problem.cage_parcels is not None
        )

        parent = self._of_branches("parent")[self._branch]
        to_hub = np.flatnonzero(self._of_branches("is_exit")[self._branch] == 0)
        from_hub = np.flatnonzero(parent != NO_BRANCH)
        comes, goes, follows = _periods(
            (self._branch[to_hub], rides.arrives_min[to_hub] + problem.transfer_min),
            (parent[from_hub], rides.leaves_min[from_hub]),
        )
        count = len(follows)
        later = np.flatnonzero(follows)
        waits = program.columns("wait", [Axis.of(later)], upper=np.inf)
        moves = [(comes, self._ride[to_hub], 1), (goes, self._ride[from_hub], -1)]
        program.equations("change", [count], [*moves, (later, waits, 1), (later - 1, waits, -1)])

    def _add_stock(self) -> None:
        """By period and wave. What came earlier, or would take a later wave, may stand in."""
        problem, program = self._problem, self.program
        delivery, feeder = self._metro_ways
        lots = problem.lots[problem.deliveries.lot[delivery]]
        exits = np.flatnonzero(self._of_branches("is_exit")[self._branch])
        branch = self._branch[exits]
        depot = problem.entries.depot[self._of_branches("entry")[branch]]
        station = problem.stops.station[self._rides.alight[exits]]
        stations = len(problem.stations)
        comes, goes, follows = _periods(
            (depot * stations + station, self._rides.arrives_min[exits]),
            (lots.depot * stations + problem.feeders.origin[feeder], self._deadlines),
        )

        bundles, first, bundle = _groups([branch, comes])
        self._exits, self._bundle_of_exit, self._bundle_branch = exits, bundle, branch[first]
        prices = np.array([one.price for one in self._branches])[self._bundle_branch]
        axis = zipped(*map(Axis.of, bundles))
        self._carried = program.columns("carried", [axis], prices, upper=np.inf)
        packed = [
            (np.arange(len(first)), self._carried, 1),
            (bundle, self._ride[exits], -self._unit),
        ]
        program.rows("packed", [axis], packed, -np.inf if problem.cage_parcels else 0, 0)

        waves = max(map(len, problem.ready_min), default=1)
        row = np.arange(len(follows) * waves).reshape(-1, waves)
        later = np.flatnonzero(follows)
        kept = program.columns("kept", [Axis.of(later), waves], upper=np.inf)
        lent = program.columns("lent", [len(follows), waves - 1], upper=np.inf)
        terms: list[Term] = [
            (row[comes[first], self._of_branches("wave")[self._bundle_branch]], self._carried, 1),
            (row[goes, lots.wave], self._by_metro, -1),
            *((row[later], kept, 1), (row[later - 1], kept, -1)),
            *((row[:, :-1], lent, 1), (row[:, 1:], lent, -1)),
        ]
        program.equations("stock", [len(follows), waves], terms)

    def _add_rail_limits(self) -> None:
        """Those that count parcels, not room."""
        problem, labels = self._problem, self._labels
        branches = [self._branches[branch] for branch in self._bundle_branch]
        entry = self._of_branches("entry")[self._bundle_branch]
        entries = self._open[problem.kinds.entries]
        self._access_runs = self._add_shuttles(
            "access", labels.entry, problem.access, entries, (entry, self._carried)
        )
        line = problem.entries.line[entry]
        self._limit("intake", [labels.line], [line], self._carried, problem.lines.intake[line])
        bundle, line = _flattened([[leg.line for leg in one.stretches] for one in branches])
        self._limit(
            "line", [labels.line], [line], self._carried[bundle], problem.lines.capacity[line]
        )
        bundle, track = _flattened(
            [[t for leg in one.stretches for t in leg.tracks] for one in branches]
        )
        self._limit(
            "link", [labels.track], [track], self._carried[bundle], problem.tracks.capacity[track]
        )
        bundle, station = _flattened([[leg.end for leg in one.stretches[:-1]] for one in branches])
        hub = self._hub_at[station]
        is_open = self._open[problem.kinds.hubs][hub]
        self._limit(
            "hub", [labels.hub], [hub], self._carried[bundle], problem.hubs.capacity[hub], is_open
        )

        depot = problem.entries.depot[entry]
        station = np.array([one.stretches[-1].end for one in branches], np.int64)
        most = self._most_through()[depot, station]
        axes = [labels.entry, labels.station]
        self._limit(
            "via_entry", axes, [entry, station], self._carried, most, self._access_runs[entry]
        )
        axes = [labels.hub, labels.depot, labels.station]
        (bundle, hub), once, _ = _groups([bundle, hub])
        keys = [hub, depot[bundle], station[bundle]]
        self._limit("via_hub", axes, keys, self._carried[bundle], most[bundle], is_open[once])
        self._tie_lots_to_entries()

    def _most_through(self) -> Floats:
        """Depot × station: the most parcels that could leave the metro there."""
        problem = self._problem
        delivery, feeder = self._metro_ways
        (lot, station), _, _ = _groups(
            [problem.deliveries.lot[delivery], problem.feeders.origin[feeder]]
        )
        most = np.zeros((len(problem.ready_min), len(problem.stations)))
        np.add.at(most, (problem.lots.depot[lot], station), problem.lots.parcels[lot])
        return np.minimum(most, problem.stations.capacity)

    def _tie_lots_to_entries(self) -> None:
        problem = self._problem
        order = np.argsort(problem.entries.depot, kind="stable")
        lot, place = rows_of_groups(problem.entries.depot[order], problem.lots.depot)
        terms: list[Term] = [
            (problem.deliveries.lot[self._metro_ways[0]], self._by_metro, 1),
            (lot, self._access_runs[order[place]], -problem.lots.parcels[lot]),
        ]
        self.program.rows("tie_entry", [self._labels.lot], terms, upper=0)

    def _add_trains(self) -> None:
        """Room, in the rides' unit: on board, at a call, and in a station's lifts."""
        problem, labels, program = self._problem, self._labels, self.program
        if not problem.has_clock:
            return
        stops = problem.stops
        stop, site, is_loading, moved = self._add_handling()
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
        room, room_moved = stops.room / self._unit, stops.room_moved / self._unit
        self._limit("room", [labels.stop], [each], on_board, room, is_used[stops.train])
        self._limit(
            "call", [labels.stop], [stop], moved, room_moved[stop], is_used[stops.train[stop]]
        )

        station = stops.station[stop]
        hour = (stops.minute[stop] // 60 % 24).astype(np.int64)
        hours = Axis.of(range(24))
        lifted = problem.stations.room_per_hour[station] / self._unit
        self._limit("lifts", [labels.station, hours], [station, hour], moved, lifted)
        is_open = np.append(self._access_runs, self._open[len(problem.entries) :])[site]
        self._limit("tie_lifts", [labels.site, hours], [site, hour], moved, lifted, is_open)
        most = np.minimum(room_moved[stop], room[stop - 1 + is_loading])
        axes = [labels.site, labels.stop, Axis.of(["off", "on"])]
        self._limit("tie_call", axes, [site, stop, is_loading], moved, most, is_open)

    def _add_handling(self) -> tuple[Ints, Ints, Ints, Ints]:
        """What each site loads and unloads at each call: stop, site, is_loading, and the column."""
        problem, rides = self._problem, self._rides
        kinds, stops = problem.kinds, problem.stops
        is_first = self._of_branches("parent")[self._branch] == NO_BRANCH
        hub = kinds.hubs.start + self._hub_at
        loader = np.where(
            is_first, self._of_branches("entry")[self._branch], hub[stops.station[rides.board]]
        )
        end = stops.station[rides.alight]
        is_exit = self._of_branches("is_exit")[self._branch]
        unloader = np.where(is_exit, kinds.stations.start + end, hub[end])
        keys = [
            np.append(rides.board, rides.alight),
            np.append(loader, unloader),
            np.repeat([1, 0], len(rides)),
        ]
        (stop, site, is_loading), _, group = _groups(keys)
        axis = zipped(
            self._labels.site[site], self._labels.stop[stop], Axis.of(["off", "on"])[is_loading]
        )
        moved = self.program.columns("moved", [axis], upper=np.inf)
        terms = [(np.arange(len(stop)), moved, -1), (group, np.tile(self._ride, 2), 1)]
        self.program.equations("handling", [axis], terms)
        return stop, site, is_loading, moved

    def _limit(
        self,
        name: str,
        axes: list[Axis],
        keys: list[Ints],
        columns: Ints,
        most: Floats,
        switch: Ints | None = None,
    ) -> None:
        """Columns with the same keys add up to at most `most`, times any switch."""
        finite = np.flatnonzero(np.isfinite(most))
        groups, first, group = _groups([key[finite] for key in keys])
        first = finite[first]
        axis = zipped(*(axis[rows] for axis, rows in zip(axes, groups, strict=True)))
        terms: list[Term] = [(group, columns[finite], 1)]
        upper: ArrayLike = most[first]
        if switch is not None:
            terms.append((np.arange(len(first)), switch[first], -most[first]))
            upper = 0
        self.program.rows(name, [axis], terms, upper=upper)

    def _of_branches(self, field: str) -> Ints:
        return np.array([getattr(branch, field) for branch in self._branches], np.int64)

    @property
    def _unit(self) -> float:
        return self._problem.cage_parcels or 1.0

    @property
    def _hub_at(self) -> Ints:
        """By station; 0 where there is none."""
        hubs = self._problem.hubs
        return totals(
            hubs.station, np.arange(len(hubs), dtype=float), len(self._problem.stations)
        ).astype(np.int64)

    def _loads(self, values: Floats) -> Iterator[TrainLoad]:
        """Each bundle's parcels fill its rides one after another."""
        left = values[self._ride].round() if self._problem.cage_parcels else values[self._ride]
        carried = values[self._carried]
        for ride, bundle in zip(self._exits.tolist(), self._bundle_of_exit, strict=True):
            branch = self._branches[self._branch[ride]]
            for rides, room in self._rides_up_to(ride, left[ride], left):
                parcels = min(room * self._unit, carried[bundle])
                carried[bundle] -= parcels
                yield TrainLoad(
                    branch.entry, branch.wave, self._rides.arrives_min[ride], parcels, rides
                )

    def _rides_up_to(self, ride: int, room: float, left: Floats) -> Iterator[tuple[Rides, float]]:
        """Traces room back from a ride, over the last trains that were in time for it."""
        if room <= NO_PARCELS:
            return
        rides = self._rides
        own = (int(rides.day[ride]), int(rides.board[ride]), int(rides.alight[ride]))
        parent = self._branches[self._branch[ride]].parent
        if parent == NO_BRANCH:
            yield (own,), room
            return
        before = np.arange(*np.searchsorted(self._branch, [parent, parent + 1]))
        latest_min = rides.leaves_min[ride] - self._problem.transfer_min + SAME_MINUTE
        before = before[rides.arrives_min[before] <= latest_min]
        for earlier in before[np.argsort(-rides.arrives_min[before], kind="stable")]:
            taken = min(room, left[earlier])
            left[earlier] -= taken
            room -= taken
            for so_far, part in self._rides_up_to(earlier, taken, left):
                yield (*so_far, own), part


def _groups(keys: list[Ints]) -> tuple[list[Ints], Ints, Ints]:
    """The distinct rows of some keys, where each is first, and which of them each row is."""
    code = np.ravel_multi_index(keys, [key.max(initial=0) + 1 for key in keys])
    _, first, group = np.unique(code, return_index=True, return_inverse=True)
    return [key[first] for key in keys], first, group


def _flattened(lists: list[list[int]]) -> tuple[Ints, Ints]:
    """The list of each item, and the item."""
    items = np.array([item for one in lists for item in one], np.int64)
    return np.repeat(np.arange(len(lists)), [len(one) for one in lists]), items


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
