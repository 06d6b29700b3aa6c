"""A problem as a MILP. `docs/reference/model.md` states each block in a formula.

`ServiceMilp` is the whole of it. Where the pairs and terminals are given, its columns for those are
constants, and `FeedMilp` is what is left.
"""

import numpy as np

from mulsrs.model.arrays import Floats, Ints, rows_of_groups, totals
from mulsrs.model.problem import Problem
from mulsrs.model.program import Axis, Program, Term, zipped
from mulsrs.model.rail_flows import Arrivals, add_rail_flows
from mulsrs.model.ways import Feeds, Siting, Ways


class _Milp:
    """Each `feed` joins a station to what it feeds. `station` and `hub` open those."""

    feed: Ints

    def __init__(self, problem: Problem, program: Program) -> None:
        self.problem = problem
        self.program = program

    def _add_network(
        self, feed_axis: Axis, feed_station: Ints, arrivals: Arrivals, supply: Floats
    ) -> None:
        """The stations, the hubs and the rides. `supply` is the most that each depot sends."""
        program = self.program
        problem = self.problem
        railway = problem.railway
        self.station = problem.stations.add_to(program, "open_station", railway.station_axis)
        self.hub = problem.hubs.add_to(program, "open_hub", railway.hub_axis)
        each_hub = np.arange(len(self.hub))
        station_at_hub = self.station[railway.layout.hub_station]
        roles = [(each_hub, self.hub, 1.0), (each_hub, station_at_hub, 1.0)]
        program.rows("one_role", [railway.hub_axis], roles, upper=1)

        unit = supply.max()
        room = np.minimum(problem.station_capacity, supply.sum()) / unit
        load = (arrivals.station, arrivals.column, arrivals.parcels / unit)
        once_open = (np.arange(len(room)), self.station, -room)
        program.rows("station_capacity", [railway.station_axis], [load, once_open], upper=0)
        add_rail_flows(program, railway, self.hub, arrivals, supply)
        program.at_most("feed_needs_station", [feed_axis], self.feed, self.station[feed_station])


class FeedMilp(_Milp):
    """Stage 3. With its constant, its objective is `cost.total`."""

    def __init__(self, feeds: Feeds) -> None:
        super().__init__(feeds.problem, Program())
        program = self.program
        program.constant = self.problem.sunk_cost
        self.arcs = arcs = feeds.arcs
        clients = self.problem.distribution.axis[feeds.keys]
        axis = zipped(clients[arcs.client], self.problem.railway.station_axis[arcs.site])
        cost = arcs.price * feeds.demand[arcs.client]
        self.feed = program.columns("feed", [axis], cost, integer=True)
        program.equations("one_station", [clients], [(arcs.client, self.feed, 1.0)], total=1)

        parcels = feeds.parcels[arcs.client]
        arc, depot = np.nonzero(parcels)
        arrivals = Arrivals(self.feed[arc], depot, arcs.site[arc], parcels[arc, depot])
        self._add_network(axis, arcs.site, arrivals, feeds.parcels.sum(axis=0))


class ServiceMilp(_Milp):
    """Optimal service, on any design or on a given one. It may be a part of a larger `program`.

    Without its constant, its objective is counted against the road. A *part* is the share of a pair
    that goes through one site. Flows are in units of the largest pair.
    """

    def __init__(
        self, ways: Ways, design: Siting | None = None, program: Program | None = None
    ) -> None:
        super().__init__(ways.problem, program or Program())
        problem = self.problem
        self.program.constant += problem.all_road_cost + problem.depots.forced_cost
        self.ways = ways
        self._unit = float(ways.pairs.parcels.max())

        is_allowed = np.isfinite(ways.feeders.price).reshape(ways.sites, -1)
        if design:
            is_allowed &= design.feeds[:, None] == np.arange(is_allowed.shape[1])
        self._feeders = ways.feeders.at(np.flatnonzero(is_allowed))
        self.feed_site, self.feed_station = np.nonzero(is_allowed)
        usable = np.flatnonzero(np.isin(ways.last_miles.site, self.feed_site))
        self._share_client = ways.last_miles.client[usable]
        self._share_site = ways.last_miles.site[usable]
        self.part_pair, self._part_share = rows_of_groups(self._share_client, ways.pairs.client)
        self.part_site = self._share_site[self._part_share]
        self._part_legs = ways.last_miles.legs.at(usable[self._part_share])
        self._part_parcels = ways.pairs.parcels[self.part_pair]

        self._depot_axis = problem.railway.entry_axis
        self._client_axis = problem.distribution.axis[ways.keys]
        customers = Axis.of(problem.case.customers["id"])
        self._pair_axis = zipped(self._depot_axis[ways.pairs.depot], customers[ways.pairs.customer])
        self._share_axis = zipped(
            self._client_axis[self._share_client], ways.site_axis[self._share_site]
        )
        self._feed_axis = zipped(
            ways.site_axis[self.feed_site], problem.railway.station_axis[self.feed_station]
        )

        self._add_pairs()
        self._add_parts()
        self._add_feeds(is_given=design is not None)
        self._add_flows()
        if design:
            given = [(np.arange(len(self.hub)), self.hub, 1.0)]
            self.program.equations("given_hub", [problem.railway.hub_axis], given, design.hubs)
        if problem.min_relief > -np.inf:
            self._add_relief()
        if capital := problem.capital:
            shares = np.concatenate([capital.depots, capital.stations, capital.hubs])
            self.program.rows("budget", [], [(0, self.built, shares)], upper=1)

    @property
    def built(self) -> Ints:
        """The columns that connect the depots, and open the stations and the hubs."""
        return np.concatenate([self._connect, self.station, self.hub])

    def _add_pairs(self) -> None:
        program = self.program
        pairs = self.ways.pairs
        axes = [self._pair_axis]
        self.serve = program.columns("serve", axes, -pairs.parcels * pairs.road.price, integer=True)
        sent = (pairs.line, self.serve, pairs.parcels / self._unit)
        intake = self.problem.intake / self._unit
        program.rows("intake", [self.problem.railway.line_axis], [sent], upper=intake)
        cost = self.ways.depot_cost
        self._connect = program.columns(
            "connect", [self._depot_axis], cost, lower=cost == 0, integer=True
        )
        program.at_most("pair_needs_depot", axes, self.serve, self._connect[pairs.depot])

    def _add_parts(self) -> None:
        """A part is held to its client's share of its site, so all depots are shared alike."""
        program = self.program
        axes = [zipped(self._pair_axis[self.part_pair], self.ways.site_axis[self.part_site])]
        self.part = program.columns("part", axes, self._part_parcels * self._part_legs.price)
        whole = [(self.part_pair, self.part, 1.0), (np.arange(len(self.serve)), self.serve, -1.0)]
        program.equations("whole_pair", [self._pair_axis], whole)
        may_split = self.problem.terminal_rules.are_needed
        self._share = program.columns("share", [self._share_axis], integer=not may_split)
        program.at_most("part_within_share", axes, self.part, self._share[self._part_share])
        shares = (self._share_client, self._share, 1.0)
        program.rows("one_whole_share", [self._client_axis], [shares], upper=1)

    def _add_feeds(self, is_given: bool) -> None:
        program = self.program
        ways = self.ways
        cost = self.problem.terminal_rules.fixed_cost
        is_free = is_given and not cost
        self.feed = program.columns("feed", [self._feed_axis], cost, integer=not is_free)
        program.rows("one_station", [ways.site_axis], [(self.feed_site, self.feed, 1.0)], upper=1)
        program.rows("max_terminals", [], [(0, self.feed, 1.0)], upper=ways.max_terminals)
        # The capacities imply that a share needs a terminal, but this is far tighter.
        share, feed = rows_of_groups(self.feed_site, self._share_site)
        terms = [(np.arange(len(self._share)), self._share, 1.0), (share, self.feed[feed], -1.0)]
        program.rows("share_needs_feed", [self._share_axis], terms, upper=0)

    def _add_flows(self) -> None:
        program = self.program
        ways = self.ways
        pairs = ways.pairs
        depots = np.arange(self._depot_axis.size)
        price = self._feeders.price[:, None] * self._unit
        axes = [self._feed_axis, self._depot_axis]
        self._flow = program.columns("flow", axes, price, upper=np.inf)
        brought = (self.feed_site[:, None] * len(depots) + depots, self._flow, 1.0)
        due_at = self.part_site * len(depots) + pairs.depot[self.part_pair]
        due = (due_at, self.part, -self._part_parcels / self._unit)
        program.equations("terminal_balance", [ways.site_axis, self._depot_axis], [brought, due])

        in_reach = totals(self.part_site, self._part_parcels, ways.sites)
        room = np.minimum(in_reach, ways.terminal_capacity)[self.feed_site] / self._unit
        each = np.arange(len(room))
        terms: list[Term] = [(each[:, None], self._flow, 1.0), (each, self.feed, -room)]
        program.rows("terminal_capacity", [self._feed_axis], terms, upper=0)

        parcels = np.full(self._flow.shape, self._unit)
        arrivals = Arrivals(self._flow, depots, self.feed_station[:, None], parcels)
        supply = totals(pairs.depot, pairs.parcels, len(depots))
        self._add_network(self._feed_axis, self.feed_station, arrivals, supply)

    def _add_relief(self) -> None:
        pairs = self.ways.pairs
        relief: list[Term] = [
            (0, self.serve, pairs.parcels * pairs.road.km / self._unit),
            (0, self.part, -self._part_parcels * self._part_legs.km / self._unit),
            (0, self._flow, -self._feeders.km[:, None]),
        ]
        self.program.rows("min_relief", [], relief, lower=self.problem.min_relief / self._unit)
