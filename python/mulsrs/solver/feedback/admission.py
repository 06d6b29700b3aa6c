"""Which pairs of a ranking a given network can carry.

A pair is admitted if it fits together with all that are admitted before it. The railway's limits
are not linear in the pairs, since parcels can be rerouted. So each routing that overloads gives a
cut that every valid plan obeys (a metric inequality: Iri 1971), and the ranking is gone through
again.
"""

from dataclasses import dataclass

import numpy as np

from mulsrs.model import UNFED, Flags, Floats, Ints, Problem, Routing, flags_at, totals
from mulsrs.solver.budget import Budget
from mulsrs.solver.solution import ADMITTED, Limits, Solution

_MAX_ROUTINGS = 40
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Admission:
    pairs: Flags
    beyond_intake: Flags
    """The pairs of the ranking for which their line's intake had no room."""
    unreachable: Flags
    """Those that share a client with depots that no one station is connected to."""
    limits: set[str]
    """What kept the other pairs out."""


def admit_feasible(
    problem: Problem,
    solution: Solution,
    ranking: Ints,
    budget: Budget,
    terminal_capacity: float | None = None,
) -> Admission:
    """Goes down the ranking over a solution's terminals, stations and hubs.

    `terminal_capacity` stands in for the case's.
    """
    if terminal_capacity is None:
        terminal_capacity = problem.terminal_rules.capacity
    network = _Network(problem, solution, ranking, terminal_capacity)
    for routings in range(_MAX_ROUTINGS + 1):
        blockers = network.limits.admit(ranking)
        flows = network.route(ranking[blockers == ADMITTED])
        if not flows.overload:
            break
        if routings == _MAX_ROUTINGS or budget.is_spent:
            network.ration(flows)
            blockers = network.limits.admit(ranking)
            break
        network.add_cuts(flows)

    pair_count = len(problem.pairs)
    is_admitted = blockers == ADMITTED
    is_beyond_intake = ~is_admitted & (blockers < len(problem.intake))
    return Admission(
        pairs=flags_at(ranking[is_admitted], pair_count),
        beyond_intake=flags_at(ranking[is_beyond_intake], pair_count),
        unreachable=flags_at(ranking[blockers == network.unreachable_limit], pair_count),
        limits=network.limits.named(blockers[~is_beyond_intake]),
    )


class _Network:
    """A solution's limits on the pairs of a ranking.

    A *commodity* is the parcels of one depot for one station: station × depots + depot.
    """

    def __init__(
        self, problem: Problem, solution: Solution, ranking: Ints, terminal_capacity: float
    ) -> None:
        self._problem = problem
        self._railway = problem.railway
        self._hubs = solution.hubs
        self._parts = problem.parts(ranking, solution.terminals)
        self._cut_alone: set[int] = set()

        keys = self._parts.key
        station = solution.feeding(problem, np.unique(keys)).feeds[keys]
        self._is_fed = station != UNFED
        self._station = np.maximum(station, 0)
        self._depot_count = problem.case.depots.height
        self._commodity_count = problem.case.stations.height * self._depot_count
        self._commodity = self._station * self._depot_count + problem.pairs.depot[self._parts.pair]

        self.limits = Limits.of_intake(problem)
        has_route = self._has_route()
        self.unreachable_limit = self._bar_unreachable(has_route)
        self._bar_stranded(ranking, has_route)
        self._limit_stations()
        self._limit_terminals(terminal_capacity)

    def _has_route(self) -> Flags:
        price = self._railway.prices(self._hubs).ravel()[self._commodity]
        return np.asarray(self._is_fed & np.isfinite(price))

    def _bar_unreachable(self, has_route: Flags) -> int:
        """Keeps out the pairs without a route whose client no design could serve in full.

        That happens where the network is in parts: nothing is full, so no limit is named.
        """
        problem = self._problem
        parts = self._parts
        all_keys, client = np.unique(parts.key, return_inverse=True)
        troubled = np.unique(client[~has_route])
        keys = all_keys[troubled]
        sends = problem.by_depot(parts, client, len(all_keys))[troubled] > 0
        is_cut_off = np.isinf(self._railway.prices(problem.hubs.may_open))
        misses_a_depot = is_cut_off @ sends.T
        can_serve = np.isfinite(problem.client_prices(keys)) & ~misses_a_depot
        is_divided = np.isin(parts.key, keys[~can_serve.any(axis=0)])
        pairs = np.unique(parts.pair[is_divided & ~has_route])
        return self.limits.add_one(pairs, problem.pairs.parcels[pairs], 0.0, ())

    def _bar_stranded(self, ranking: Ints, has_route: Flags) -> None:
        """Keeps out the pairs that have no client, or no route to one of their clients."""
        pair = self._parts.pair
        routed = np.setdiff1d(pair, pair[~has_route])
        stranded = np.setdiff1d(ranking, routed)
        names = self._why_stranded(np.isin(pair, stranded) & self._is_fed, has_route)
        self.limits.add_one(stranded, self._problem.pairs.parcels[stranded], 0.0, names)

    def _why_stranded(self, is_stranded: Flags, has_route: Flags) -> tuple[str, ...]:
        """A search closes a hub beyond which all is full. So this names what would be overloaded
        if the stranded parts were routed too, over all hubs."""
        if is_stranded.any():
            flows = self._route(self._problem.hubs.may_open, is_stranded | has_route)
            if flows.overload and flows.tolls.any():
                return self._railway.limit_names(flows.significant_tolls > 0)
        return ("reach of the open stations and hubs",)

    def _limit_stations(self) -> None:
        ids = self._problem.case.stations["id"]
        names: list[tuple[str, ...]] = [(f"capacity of station {station}",) for station in ids]
        self._limit(self._station, self._problem.station_capacity, names)

    def _limit_terminals(self, capacity: float) -> None:
        room = np.full(self._problem.distribution.key_count, capacity, float)
        self._limit(self._parts.key, room, [("capacity of terminals",)] * len(room))

    def _limit(self, group: Ints, room: Floats, names: list[tuple[str, ...]]) -> None:
        """Limits the parcels in each group of parts."""
        self.limits.add(self._parts.pair, group, self._parts.parcels, room, names)

    def route(self, pairs: Ints) -> Routing:
        is_sent = flags_at(pairs, len(self._problem.pairs))[self._parts.pair]
        return self._route(self._hubs, is_sent)

    def _route(self, hubs: Flags, is_sent: Flags) -> Routing:
        sent = self._parts.parcels * is_sent
        return self._railway.route(hubs, totals(self._commodity, sent, self._commodity_count))

    def add_cuts(self, flows: Routing) -> None:
        """One cut for all the overloaded resources together, and one for each by itself."""
        highest = flows.tolls.max()
        self._add_cut(flows.significant_tolls / highest)
        overloaded = np.flatnonzero(flows.tolls >= highest * (1 - _ROUNDING)).tolist()
        for resource in sorted(set(overloaded) - self._cut_alone):
            self._cut_alone.add(resource)
            self._add_cut(flags_at(np.array([resource]), len(flows.tolls)).astype(float))

    def _add_cut(self, tolls: Floats) -> None:
        """Under any tolls, the least that the parcels must pay is at most what capacity earns."""
        least_toll = np.nan_to_num(self._railway.least_tolls(self._hubs, tolls), posinf=0.0)
        paid = self._parts.parcels * least_toll.ravel()[self._commodity]
        is_tolled = tolls != 0
        earned = tolls[is_tolled] @ self._railway.layout.capacity[is_tolled]
        names = self._railway.limit_names(is_tolled)
        self.limits.add_one(self._parts.pair, paid, float(earned), names)

    def ration(self, flows: Routing) -> None:
        """Holds each commodity to what it keeps if all paths on a full resource are cut alike."""
        layout = self._railway.layout
        uses = [self._railway.resources_of(path) for path in flows.paths]
        load = np.zeros(len(layout.capacity))
        for path, used in zip(flows.paths, uses, strict=True):
            np.add.at(load, used, path.parcels)
        kept = np.minimum(1, (1 - _ROUNDING) * layout.capacity / np.where(load > 0, load, 1))
        quota = np.zeros((layout.stations, self._depot_count))
        for path, used in zip(flows.paths, uses, strict=True):
            station = layout.platform_station[path.platforms[-1]]
            quota[station, path.entry] += path.parcels * kept[used].min()
        names = self._railway.limit_names(kept < 1)
        self._limit(self._commodity, quota.ravel(), [names] * self._commodity_count)
