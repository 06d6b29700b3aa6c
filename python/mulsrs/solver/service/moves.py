"""Changes of the network that pay at given prices, where every pair may also stay on the road."""

from dataclasses import replace

import numpy as np

from mulsrs import _core
from mulsrs.case import road_km
from mulsrs.solver.arrays import Flags, Floats, Ints, least_in_each, totals
from mulsrs.solver.budget import Budget
from mulsrs.solver.instance import (
    UNFED,
    Arcs,
    Instance,
    LocationData,
    Sites,
    Solution,
    Terminals,
)
from mulsrs.solver.service.goal import Goal, Prices

_MARKET_WORK, _MOST_MARKET_WORK = 40_000, 1_000_000_000
# No route: dear enough never to be chosen, and finite so that it can be weighted by zero.
_NO_WAY = 1e9


def move_terminals(
    city: Instance, goal: Goal, draft: Solution, prices: Prices, budget: Budget, new_stations: float
) -> Solution:
    """Sites and shares for the most saving. A closed station may feed one for `new_stations` of its fixed cost."""
    count, depots, km_price = (
        city.case.customers.height,
        city.case.depots.height,
        prices.km_price(city),
    )
    everyone, near = np.arange(count), city.neighbours
    cell = city.customer * depots + city.depot

    def by_cell(values: Floats) -> Floats:
        return totals(cell, values, count * depots).reshape(count, depots)

    fares = np.minimum(prices.fares(city, draft.hubs), _NO_WAY) + prices.station[:, None]
    van = city.valuing_relief(prices.relief).client_prices(everyone)
    van[city.railway.layout.hub_station[draft.hubs]] = np.inf
    van += (
        new_stations
        * city.stations.fixed_cost
        / city.terminal_capacity
        * ~draft.open_stations(city)
    )[:, None]
    likely = by_cell(city.parcels * np.where(draft.served, 1.0, 0.1 * goal.eligible))
    around = np.column_stack(
        [totals(near.site, likely[near.client, depot], count) for depot in range(depots)]
    )
    feeder = (
        van + fares @ (around / np.maximum(around.sum(axis=1, keepdims=True), 1e-300)).T
    ).argmin(axis=0)
    gate = np.minimum(van[feeder, everyone], _NO_WAY)[:, None] + fares[feeder]

    saving = km_price * by_cell(city.direct_km) - gate
    is_new = ~np.isin(city.customer, city.customer[draft.served])
    wanted = goal.eligible & (draft.served | is_new & (saving.ravel()[cell] > 0))
    parcels = by_cell(city.parcels * wanted)
    customers = np.flatnonzero(parcels.any(axis=1))
    if not len(customers):
        return draft
    on = np.isin(near.client, customers)
    site, customer, demand = near.site[on], near.client[on], parcels.sum(axis=1)
    unit = gate[site] + km_price * (near.price[on, None] - by_cell(city.direct_km)[customer])
    price = (parcels[customer] * np.minimum(unit, 0)).sum(axis=1) / demand[customer]
    site, client = (
        np.append(site, [count] * len(customers)),
        np.append(np.searchsorted(customers, customer), np.arange(len(customers))),
    )
    price = np.append(price, np.full(len(customers), -1e-9 * km_price))
    arcs = Arcs(site, client, price - price[least_in_each(client, price)][client])

    old = draft.terminals
    load = totals(old.site, city.by_customer(draft.served)[old.customer] * old.share, count)
    start = np.sort(old.sites[np.argsort(-load[old.sites], kind="stable")][: goal.max_terminals])
    work = int(budget.effort * min(_MARKET_WORK * len(site), _MOST_MARKET_WORK))
    market = _core.Cover(arcs, count + 1, demand[customers], city.terminal_capacity)
    fixed_cost = city.case.settings.terminals.fixed_cost
    flow = market.market(
        budget, [*start.tolist(), count], goal.max_terminals, fixed_cost, work, budget.seed
    )
    used = (flow > 1e-9 * demand[customers][client]) & (site < count)
    terminals = _reaching_all(city, site[used], customers[client[used]], flow[used])
    feeds = np.where(
        np.isin(everyone, terminals.sites) & np.isfinite(van[feeder, everyone]), feeder, UNFED
    )
    return Solution(
        wanted & np.isin(city.customer, customers[client[used]]), terminals, feeds, draft.hubs
    )


def with_neighbours(city: Instance, draft: Solution) -> Solution:
    """The draft with a share for each customer that one of its terminals could reach."""
    terminals = draft.terminals
    return replace(
        draft, terminals=_reaching_all(city, terminals.site, terminals.customer, terminals.share)
    )


def _reaching_all(city: Instance, site: Ints, customer: Ints, amount: Floats) -> Terminals:
    """Terminals with these amounts as shares; any other customer in their reach goes to the nearest."""
    near, sites = city.neighbours, np.unique(site)
    spare = np.flatnonzero(np.isin(near.site, sites) & ~np.isin(near.client, customer))
    spare = spare[least_in_each(near.client[spare], near.price[spare])]
    share = amount / totals(customer, amount, city.case.customers.height)[customer]
    return Terminals(
        sites,
        np.append(site, near.site[spare]),
        np.append(customer, near.client[spare]),
        np.append(share, np.ones(len(spare))),
    )


class Market:
    """The clients that a network could have, and what each would save at each station that may serve it."""

    def __init__(self, city: Instance, goal: Goal, draft: Solution, prices: Prices) -> None:
        self.city, self.draft, self.prices = city, draft, prices
        parts = city.consignments(np.flatnonzero(goal.eligible), draft.terminals)
        self.keys, client = np.unique(parts.key, return_inverse=True)
        van = city.valuing_relief(prices.relief).client_prices(self.keys)
        self.arcs = Arcs.where(np.isfinite(van), van)
        last_km = road_km(
            city.case,
            "customers",
            city.distribution.place_of(parts.key),
            "customers",
            city.customer[parts.pair],
        )
        worth = prices.km_price(city) * (city.direct_km[parts.pair] - last_km)
        is_wanted = draft.served[parts.pair] | ~np.isin(
            parts.key, parts.key[draft.served[parts.pair]]
        )
        wanted = replace(parts, parcels=parts.parcels * is_wanted)
        self.parcels = city.by_depot(wanted, client, len(self.keys))
        self.worth = city.by_depot(
            replace(parts, parcels=wanted.parcels * worth), client, len(self.keys)
        )

    def _savings(self, hubs: Flags, arcs: Arcs) -> Floats:
        """Arc × depot. A station that is a hub saves nothing."""
        fares = np.minimum(self.prices.fares(self.city, hubs), _NO_WAY)
        fares[self.city.railway.layout.hub_station[hubs]] = _NO_WAY
        return np.maximum(
            self.worth[arcs.client]
            - self.parcels[arcs.client] * (arcs.price[:, None] + fares[arcs.site]),
            0,
        )

    def move_stations(self, budget: Budget) -> Solution:
        """The location problem with one more site, the road."""
        city, arcs, hubs, count = self.city, self.arcs, self.draft.hubs, len(self.keys)
        if not len(arcs.site):
            return self.draft
        savings = self._savings(hubs, arcs)
        saving, most, demand = (
            savings.sum(axis=1),
            np.zeros(count),
            np.full(count, 1e-9 * city.parcels.mean()),
        )
        best = least_in_each(arcs.client, -saving)
        most[arcs.client[best]] = saving[best]
        demand[arcs.client[best]] += (self.parcels[arcs.client[best]] * (savings[best] > 0)).sum(
            axis=1
        )
        if city.scenario.has_terminals:
            demand = np.minimum(demand, city.terminal_capacity)
        pays, road = saving > 0, len(city.station_capacity)
        site, client = (
            np.append(arcs.site[pays], [road] * count),
            np.append(arcs.client[pays], np.arange(count)),
        )
        regret = (most[client] - np.append(saving[pays], np.zeros(count))) / demand[client]
        sites = city.stations
        sites = Sites(
            np.append(sites.fixed_cost, 0),
            np.append(sites.may_open, True),
            np.append(sites.must_open, True),
        )
        data = LocationData(
            Arcs(site, client, regret), demand, np.append(city.station_capacity, np.inf), sites
        )
        station = np.array(
            _core.Problem(data, None).search(budget, budget.seed, budget.effort, None).assignment
        )
        feeds = np.full(len(self.draft.feeds), UNFED)
        feeds[self.keys] = np.where(station < road, station, UNFED)
        return self.fed(replace(self.draft, feeds=feeds))

    def fed(self, draft: Solution) -> Solution:
        """The draft with each client that has no station on the best one that is open anyway, if any may serve it."""
        is_open = self.city.stations.must_open | np.isin(
            np.arange(len(self.city.station_capacity)), draft.feeds
        )
        arcs = self._among(
            is_open[self.arcs.site] & (draft.feeds[self.keys] == UNFED)[self.arcs.client]
        )
        best = least_in_each(
            arcs.client, 1e-9 * arcs.price - self._savings(draft.hubs, arcs).sum(axis=1)
        )
        feeds = draft.feeds.copy()
        feeds[self.keys[arcs.client[best]]] = arcs.site[best]
        return replace(draft, feeds=feeds)

    def move_hub(self, skip: int) -> Solution:
        """The draft with one hub opened or closed: the one that pays best, after skipping so many."""
        city, draft = self.city, self.draft
        arcs, in_use = (
            self._among(draft.feeds[self.keys][self.arcs.client] == self.arcs.site),
            set(draft.feeds.tolist()),
        )
        earned = (self.prices.tolls * np.nan_to_num(city.railway.layout.capacity, posinf=0))[
            city.railway.hub_resources
        ]
        trials = []
        for hub in np.flatnonzero(city.hubs.may_open & ~city.hubs.must_open):
            if city.railway.layout.hub_station[hub] not in in_use:
                hubs = draft.hubs ^ (np.arange(len(draft.hubs)) == hub)
                trials.append(
                    (
                        (city.hubs.fixed_cost - earned) @ hubs - self._savings(hubs, arcs).sum(),
                        hub,
                        hubs,
                    )
                )
        return replace(draft, hubs=sorted(trials)[skip % len(trials)][2]) if trials else draft

    def _among(self, chosen: Flags) -> Arcs:
        return Arcs(self.arcs.site[chosen], self.arcs.client[chosen], self.arcs.price[chosen])
