"""A tighter bound where the hubs are given and the railway's capacities bind.

There the gap comes from whole clients that do not fit a line or hub exactly, which no prices can show. So HiGHS is
asked whether any design is cheaper than a target between the bound and the plan. That model is small: it needs only
the arcs that the relaxation leaves possible below the target, and a few planes beneath the cost of routing.
"""

import numpy as np

from mulsrs import _core
from mulsrs.solver.arrays import Floats, Ints
from mulsrs.solver.budget import Budget
from mulsrs.solver.city import City
from mulsrs.solver.clients import Clients
from mulsrs.solver.milp import Model, Term

# It tries to close this share of a gap that is more than so much of the cost.
_SHARE, _WORTHWHILE = 0.35, 0.002
_MOST_ARCS, _MOST_PLANES, _NODES = 600, 20, 400


def tightened(
    city: City, clients: Clients, found: _core.Found, bound: float, budget: Budget
) -> float:
    """A bound of at least `bound`, for a design that fits."""
    target = bound + _SHARE * (found.cost - bound)
    arcs = np.flatnonzero(np.array(found.floors) < target)
    has_free_hubs = (city.hubs.may_open & ~city.hubs.must_open).any()
    if (
        has_free_hubs
        or found.cost - bound <= _WORTHWHILE * found.cost
        or not 0 < len(arcs) <= _MOST_ARCS
    ):
        return bound
    core = _Core(city, clients, arcs, target)
    while len(core.planes) < _MOST_PLANES:
        model, assign = core.model(whole=False)
        solved = model.solve(budget)
        # A little less than the solution, which lies on the limits that the LP knows, and those only nearly.
        if solved.values is None or not core.learn(0.999 * np.maximum(solved.values[assign], 0)):
            break
    proven = (
        core.model(whole=True)[0].solve(budget, nodes=_NODES, proof_only=True).bound * core.money
    )
    return max(bound, min(proven, target))


class _Core:
    def __init__(self, city: City, clients: Clients, arcs: Ints, target: float) -> None:
        self.city, self.demand, self.target = city, clients.data.demand, target
        self.site, self.client = clients.data.arcs.site[arcs], clients.data.arcs.client[arcs]
        self.parcels = clients.parcels[self.client]
        self.cost = clients.data.arcs.price[arcs] * self.demand[self.client]
        self.money = target / len(self.demand)
        """The model's unit of cost."""
        self.planes: list[tuple[Floats, float, float]] = []
        """Each: what the arcs pay, less a refund, is at most the cost of routing times 1 or, for a limit, times 0."""

    def learn(self, share: Floats) -> bool:
        """Routes these shares of the arcs, and adds the plane that this gives, if it is new."""
        metro, hubs = self.city.metro, self.city.hubs.must_open
        arrivals = np.zeros((metro.layout.stations, self.parcels.shape[1]))
        np.add.at(arrivals, self.site, self.parcels * share[:, None])
        flows = metro.route(hubs, arrivals)
        tolls = flows.tolls
        if flows.overload and tolls.any():
            tolls = (
                (tolls > 0.01 * tolls.max()) * tolls / tolls.max() * self.target / self.demand.sum()
            )
        is_limit = tolls is not flows.tolls
        prices = metro.least_tolls(hubs, tolls) if is_limit else metro.prices(hubs, tolls)
        paid = (self.parcels * np.nan_to_num(prices, posinf=0.0)[self.site]).sum(axis=1)
        refund = float(tolls[tolls > 0] @ metro.layout.capacity[tolls > 0])
        if any(
            np.allclose(paid, plane[0]) and np.isclose(refund, plane[1]) for plane in self.planes
        ):
            return False
        self.planes.append((paid, refund, 0.0 if is_limit else 1.0))
        return True

    def model(self, whole: bool) -> tuple[Model, Ints]:
        city, model, stations = self.city, Model(), self.city.stations
        hub_cost = float(city.hubs.fixed_cost @ city.hubs.must_open)
        assign = model.columns(self.cost / self.money, integer=whole)
        station = model.columns(
            stations.fixed_cost / self.money, stations.must_open, stations.may_open, integer=whole
        )
        rail = model.columns([1.0], hub_cost / self.money, np.inf)
        model.rows([(self.client, assign, 1.0)], len(self.demand), 1, 1)
        model.at_most(assign, station[self.site])
        size, room = self.demand[self.client], np.minimum(city.station_capacity, self.demand.sum())
        unit = self.demand.mean()
        model.rows(
            [(self.site, assign, size / unit), (np.arange(len(room)), station, -room / unit)],
            len(room),
            upper=0,
        )
        for paid, refund, weight in self.planes:
            model.rows(
                [(0, assign, paid / self.money), (0, rail, -weight)],
                1,
                upper=(refund - weight * hub_cost) / self.money,
            )
        if whole:
            costs: list[Term] = [
                (0, assign, self.cost / self.money),
                (0, station, stations.fixed_cost / self.money),
                (0, rail, 1.0),
            ]
            model.rows(costs, 1, upper=self.target / self.money)
        return model, assign
