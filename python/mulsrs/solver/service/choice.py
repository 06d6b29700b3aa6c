"""The best pairs for a given network: an LP over pairs and routes, and its rounding."""

from dataclasses import dataclass, replace

import numpy as np

from mulsrs.case import road_km
from mulsrs.solver.arrays import Flags, Floats, Ints, totals
from mulsrs.solver.budget import Budget
from mulsrs.solver.feedback import admit_feasible
from mulsrs.solver.instance import (
    UNFED,
    Instance,
    Solution,
)
from mulsrs.solver.mip import Model, Solved, Term
from mulsrs.solver.service.goal import Goal, Prices, dearest_relief

_MOST_SOLVES = 8
# The rounding leaves the pairs nearest to breaking even, so many, to a MILP of so many nodes.
_FREE_PAIRS, _NODES = 100, 60
# The models aim this share above the relief, which their tolerances cannot undo.
_MARGIN = 1e-7


@dataclass(frozen=True)
class Choice:
    """A network, how much of each pair it best serves, and the prices that say so."""

    draft: Solution
    share: Floats
    prices: Prices
    value: float
    """The system cost less that of all-road, with missing relief at its price."""
    margin: Floats
    """What serving each pair costs more than it saves, at those prices."""
    routes: "Routes"


Routes = dict[tuple[int, tuple[int, ...]], float]
"""Each route's cost, by its consignment (station × depots + depot) and its limited resources."""


class Chooser:
    def __init__(self, city: Instance, goal: Goal, draft: Solution) -> None:
        """The draft's own pairs do not count: any eligible pair that its terminals and stations reach may be served."""
        case, parts = city.case, city.consignments(np.flatnonzero(goal.eligible), draft.terminals)
        station = draft.feeds[parts.key]
        has_way = (station != UNFED) & np.isfinite(
            city.railway.prices(draft.hubs)[station, city.depot[parts.pair]]
        )
        self.pairs = np.setdiff1d(parts.pair, parts.pair[~has_way])
        self.city, self.goal, self.draft = city, goal, draft
        self.parts = parts = city.consignments(self.pairs, draft.terminals)
        self.index, self.station = np.searchsorted(self.pairs, parts.pair), draft.feeds[parts.key]
        self.consignment = self.station * case.depots.height + city.depot[parts.pair]

        place = city.distribution.place_of(parts.key)
        van_km = road_km(case, "stations", self.station, "customers", place)
        last_km = road_km(case, "customers", place, "customers", city.customer[parts.pair])
        spared_km = city.direct_km[parts.pair] - last_km
        unit_cost = city.road_price(van_km) - case.settings.costs.road_per_parcel_km * spared_km
        self.cost = totals(self.index, parts.parcels * unit_cost, len(self.pairs))
        self.relief = totals(self.index, parts.parcels * (spared_km - van_km), len(self.pairs))
        self.unit = float(city.parcels.mean())

    def choose(self, budget: Budget, guess: Prices | None = None) -> Choice | None:
        """None if no pair can be served, or time is up."""
        city, routes, choice = self.city, Routes(), None
        if not len(self.pairs):
            return None
        self._add_routes(routes, np.zeros(len(city.railway.layout.capacity)))
        if guess:
            self._add_routes(routes, guess.tolls)
        for _ in range(_MOST_SOLVES):
            model, served, rows = self._model(routes)
            solved = model.solve(budget)
            if solved.values is None or solved.duals is None:
                break
            choice = self._choice(solved, served, rows, routes)
            if not self._add_routes(routes, choice.prices.tolls):
                break
        return choice

    def round(self, choice: Choice, budget: Budget) -> Solution:
        """Whole pairs that fit, as near to the choice's value as a short MILP finds."""
        share = choice.share[self.pairs]
        doubt = np.where(np.abs(share - 0.5) < 0.4999, -1, np.abs(choice.margin[self.pairs]))
        is_free = np.zeros(len(share), bool)
        is_free[np.argsort(doubt, kind="stable")[: max(_FREE_PAIRS, (doubt < 0).sum())]] = True
        whole = np.round(share)
        model, served, _ = self._model(
            choice.routes, (np.where(is_free, 0, whole), np.where(is_free, 1, whole))
        )
        solved = model.solve(budget, nodes=_NODES, gap=1e-4)
        share = share if solved.values is None else solved.values[served]
        order = np.argsort(-share, kind="stable")
        carried = admit_feasible(
            self.city, self.draft, self.pairs[order[share[order] > 0.01]], budget
        )
        return self.draft.serving(self.city, carried.pairs)

    def _add_routes(self, routes: Routes, tolls: Floats) -> bool:
        """Adds the cheapest routes under these tolls, and says whether any is new."""
        metro, count, depots = self.city.railway, len(routes), self.city.case.depots.height
        is_limited, toll = np.isfinite(metro.layout.capacity).tolist(), tolls.tolist()
        for depot, station, price, used in metro.network.cheapest(
            self.draft.hubs, tolls, np.unique(self.station).tolist()
        ):
            key = (
                station * depots + depot,
                tuple(resource for resource in used if is_limited[resource]),
            )
            routes.setdefault(key, price - sum(toll[resource] for resource in key[1]))
        return len(routes) > count

    def _model(
        self, routes: Routes, bounds: tuple[Floats, Floats] | None = None
    ) -> tuple[Model, Ints, dict[str, Ints]]:
        """Volumes, and so costs, are in units of the mean pair. With `bounds` on the pairs, they are whole,
        and even the last few parcel-km of relief are worth any pair."""
        city, parts, model, unit = self.city, self.parts, Model(), self.unit
        lower, upper = bounds or (0, 1)
        served = model.columns(self.cost / unit, lower, upper, integer=bounds is not None)
        flow = model.columns(list(routes.values()), upper=np.inf)
        missing = model.columns([dearest_relief(city) * (1000 if bounds else 1)], upper=np.inf)
        due, parcels = served[self.index], parts.parcels / unit
        ends, end = np.unique(
            np.concatenate([self.consignment, [key[0] for key in routes]]), return_inverse=True
        )
        balance = model.rows(
            [(end[: len(due)], due, -parcels), (end[len(due) :], flow, 1.0)], len(ends), 0, 0
        )

        def limit(row: Ints, column: Ints, amount: Floats | float, room: Floats) -> Ints:
            return model.rows([(row, column, amount)], len(room), upper=room / unit)

        used = np.array([resource for key in routes for resource in key[1]], np.int64)
        terminal_room = np.full(
            city.case.customers.height,
            city.case.settings.terminals.capacity if city.scenario.has_terminals else np.inf,
        )
        relief: list[Term] = [(0, served, -self.relief / unit), (0, missing, -1.0)]
        rows = {
            "balance": balance[end[: len(due)]],
            "tolls": limit(
                used,
                np.repeat(flow, [len(key[1]) for key in routes]),
                1.0,
                city.railway.layout.capacity,
            ),
            "intake": limit(city.line[parts.pair], due, parcels, city.intake),
            "station": limit(self.station, due, parcels, city.station_capacity),
            "terminal": limit(city.distribution.place_of(parts.key), due, parcels, terminal_room),
            "relief": model.rows(relief, 1, upper=-self.goal.min_relief * (1 + _MARGIN) / unit),
        }
        return model, served, rows

    def _choice(
        self, solved: Solved, served: Ints, rows: dict[str, Ints], routes: Routes
    ) -> Choice:
        assert solved.values is not None
        assert solved.duals is not None
        city, parts = self.city, self.parts
        price = {name: np.maximum(-solved.duals[numbers], 0) for name, numbers in rows.items()}
        prices = Prices(
            float(price["relief"][0]), price["intake"], price["tolls"], price["station"]
        )
        rent = (
            price["station"][self.station]
            + price["terminal"][city.distribution.place_of(parts.key)]
        )
        unit_price = solved.duals[rows["balance"]] + price["intake"][city.line[parts.pair]] + rent
        share, margin = np.zeros(len(city.parcels)), np.full(len(city.parcels), np.inf)
        share[self.pairs] = solved.values[served]
        margin[self.pairs] = (
            self.cost
            - prices.relief * self.relief
            + totals(self.index, parts.parcels * unit_price, len(self.pairs))
        )
        draft = replace(self.draft, served=share > 0.5)
        return Choice(
            draft,
            share,
            prices,
            solved.bound * self.unit + self._fixed_cost(share > 1e-6),
            margin,
            dict(routes),
        )

    def _fixed_cost(self, served: Flags) -> float:
        city, in_use = self.city, self.draft.serving(self.city, served)
        sites = (
            city.stations.fixed_cost @ in_use.open_stations(city)
            + city.hubs.fixed_cost @ in_use.hubs
        )
        return float(sites) + city.case.settings.terminals.fixed_cost * len(in_use.terminals.sites)
