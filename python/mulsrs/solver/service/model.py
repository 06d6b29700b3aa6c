"""The optimal service as one MILP: whole, or on a given design.

A *part* is the share of a pair that goes through one site. It is held to its client's share of
that site, and the parts of a served pair add up to 1, so all of a client's depots are shared alike.
A *feed* is a site and a station that may feed it.
"""

import numpy as np

from mulsrs.model import (
    Arrivals,
    Flags,
    Floats,
    Ints,
    Program,
    Term,
    least_in_each,
    rows_of_groups,
    totals,
)
from mulsrs.solver.budget import Budget
from mulsrs.solver.instance import UNFED, Solution
from mulsrs.solver.location import add_network
from mulsrs.solver.mip import Solved, solve_program
from mulsrs.solver.service.data import ServiceData
from mulsrs.solver.service.problem import Design, ServiceProblem, Shares

# A part below this is HiGHS's rounding.
_NOTHING = 1e-7


class ServiceModel:
    """Its objective is counted against the road. Flows are in units of the largest pair.

    It becomes a part of `model`, if that is given.
    """

    def __init__(
        self,
        problem: ServiceProblem,
        data: ServiceData,
        design: Design | None = None,
        model: Program | None = None,
    ) -> None:
        self._problem = problem
        self._data = data
        self._model = model or Program()
        self._unit = float(data.pairs.parcels.max())
        self._depots = len(data.depot_cost)

        is_allowed = np.isfinite(data.feeders.price).reshape(data.sites, -1)
        if design:
            is_allowed &= design.feeds[:, None] == np.arange(is_allowed.shape[1])
        self._feeder = np.flatnonzero(is_allowed)
        self._feed_site, self._feed_station = np.nonzero(is_allowed)
        self._way = np.flatnonzero(np.isin(data.last_miles.site, self._feed_site))
        way_client = data.last_miles.client[self._way]
        self._part_pair, self._part_way = rows_of_groups(way_client, data.pairs.client)
        self._part_site = data.last_miles.site[self._way][self._part_way]
        self._part_parcels = data.pairs.parcels[self._part_pair]

        self._add_pairs()
        self._add_parts()
        self._add_feeds(is_given=design is not None)
        self._add_railway(design)
        if data.min_relief > -np.inf:
            self._add_relief()
        if data.capital:
            shares = (data.capital.depots, data.capital.stations, data.capital.hubs)
            spent = (0, np.concatenate(self.built), np.concatenate(shares))
            self._model.rows("budget", [], [spent], upper=1)

    @property
    def built(self) -> tuple[Ints, Ints, Ints]:
        """The columns that connect the depots, and open the stations and the hubs."""
        return self._connected, self._station, self._hub

    def _add_pairs(self) -> None:
        model = self._model
        data = self._data
        pairs = data.pairs
        self._served = model.columns(
            "serve", [len(pairs.row)], -pairs.parcels * pairs.road.price, integer=True
        )
        line = self._problem.instance.railway.entries.line[pairs.depot]
        sent = (line, self._served, pairs.parcels / self._unit)
        model.rows("intake", [len(data.intake)], [sent], upper=data.intake / self._unit)
        self._connected = model.columns(
            "connect", [self._depots], data.depot_cost, lower=data.depot_cost == 0, integer=True
        )
        model.at_most(
            "pair_needs_depot", [len(pairs.row)], self._served, self._connected[pairs.depot]
        )

    def _add_parts(self) -> None:
        model = self._model
        data = self._data
        last_mile_price = data.last_miles.legs.price[self._way][self._part_way]
        self._part = model.columns(
            "part", [len(self._part_pair)], self._part_parcels * last_mile_price
        )
        each_pair = np.arange(len(self._served))
        whole = [(self._part_pair, self._part, 1.0), (each_pair, self._served, -1.0)]
        model.equations("whole_pair", [len(each_pair)], whole)
        self._share = model.columns("share", [len(self._way)], integer=not data.may_split)
        model.at_most(
            "part_within_share", [len(self._part)], self._part, self._share[self._part_way]
        )
        model.rows(
            "shares",
            [data.clients],
            [(data.last_miles.client[self._way], self._share, 1.0)],
            upper=1,
        )

    def _add_feeds(self, is_given: bool) -> None:
        model = self._model
        data = self._data
        site = self._feed_site
        cost = np.full(len(site), data.terminal_cost)
        is_free = is_given and not data.terminal_cost
        self._feed = model.columns("feed", [len(site)], cost, integer=not is_free)
        model.rows("one_station", [data.sites], [(site, self._feed, 1.0)], upper=1)
        model.rows("max_terminals", [], [(0, self._feed, 1.0)], upper=data.max_terminals)
        # The capacities imply that a share needs a terminal, but this is far tighter.
        way, feed = rows_of_groups(site, data.last_miles.site[self._way])
        each_way = np.arange(len(self._way))
        needs_terminal = [(each_way, self._share, 1.0), (way, self._feed[feed], -1.0)]
        model.rows("share_needs_feed", [len(each_way)], needs_terminal, upper=0)

        price = data.feeders.price[self._feeder] * self._unit
        self._flow = model.columns("flow", [len(site), self._depots], price[:, None], upper=np.inf)
        brought = (site[:, None] * self._depots + np.arange(self._depots), self._flow, 1.0)
        due_at = self._part_site * self._depots + data.pairs.depot[self._part_pair]
        due = (due_at, self._part, -self._part_parcels / self._unit)
        model.equations("feed_balance", [data.sites, self._depots], [brought, due])

        in_reach = totals(self._part_site, self._part_parcels, data.sites)
        room = np.minimum(in_reach, data.terminal_capacity)[site] / self._unit
        each = np.arange(len(site))
        model.rows(
            "feed_capacity",
            [len(each)],
            [(each[:, None], self._flow, 1.0), (each, self._feed, -room)],
            upper=0,
        )

    def _add_railway(self, design: Design | None) -> None:
        model = self._model
        pairs = self._data.pairs
        parcels = np.full(self._flow.shape, self._unit)
        arrivals = Arrivals(
            self._flow, np.arange(self._depots), self._feed_station[:, None], parcels
        )
        supply = totals(pairs.depot, pairs.parcels, self._depots)
        self._station, self._hub = add_network(model, self._problem.instance, arrivals, supply)
        model.at_most(
            "feed_needs_station", [len(self._feed)], self._feed, self._station[self._feed_station]
        )
        if design:
            count = len(self._hub)
            model.equations("given_hub", [count], [(np.arange(count), self._hub, 1.0)], design.hubs)

    def _add_relief(self) -> None:
        data = self._data
        last_km = data.last_miles.legs.km[self._way][self._part_way]
        relief: list[Term] = [
            (0, self._served, data.pairs.parcels * data.pairs.road.km / self._unit),
            (0, self._part, -self._part_parcels * last_km / self._unit),
            (0, self._flow, -data.feeders.km[self._feeder][:, None]),
        ]
        self._model.rows("min_relief", [], relief, lower=data.min_relief / self._unit)

    def solve(
        self,
        budget: Budget,
        start: tuple[Design, Flags] | None,
        nodes: int | None,
        gap: float = 1e-9,
    ) -> tuple[Solution | None, float]:
        """The best solution found, if any, and the bound. `start` is a design and its pairs."""
        solved = solve_program(
            self._model, budget, self._values_of(*start) if start else None, nodes, gap
        )
        return (None if solved.values is None else self.solution(solved)), solved.bound

    def _values_of(self, design: Design, served: Flags) -> tuple[Ints, Floats]:
        columns = [self._served, self._feed, self._hub]
        is_fed = design.feeds[self._feed_site] == self._feed_station
        values = [served[self._data.pairs.row], is_fed, design.hubs]
        return np.concatenate(columns), np.concatenate(values).astype(float)

    def solution(self, solved: Solved) -> Solution:
        assert solved.values is not None
        data = self._data
        feeds = np.full(data.sites, UNFED)
        is_fed = solved.values[self._feed] > _NOTHING
        best_fed = np.flatnonzero(is_fed)[
            least_in_each(self._feed_site[is_fed], -solved.values[self._feed][is_fed])
        ]
        feeds[self._feed_site[best_fed]] = self._feed_station[best_fed]

        is_served = solved.chosen(self._served)
        amount = solved.values[self._part]
        is_used = (
            is_served[self._part_pair] & (amount > _NOTHING) & (feeds[self._part_site] != UNFED)
        )
        client = data.pairs.client[self._part_pair]
        shares = Shares(client[is_used], self._part_site[is_used], amount[is_used])
        served = np.zeros(len(self._problem.instance.parcels), bool)
        served[data.pairs.row[is_served]] = True
        return self._problem.solution(Design(solved.chosen(self._hub), feeds), served, shares)
