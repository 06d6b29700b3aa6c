"""A tighter bound where the hubs are given and the railway's capacities bind.

There the gap comes from whole clients that do not fit a line or hub exactly, which no duals can
show. So HiGHS is asked whether any design is cheaper than a target between the bound and the plan.
That program is small: it needs only the arcs that the Lagrangian leaves possible below the target,
and a few Benders cuts in place of the routing.
"""

from dataclasses import dataclass

import numpy as np

from mulsrs import _core
from mulsrs.model import Flags, Floats, Ints, Program, Term
from mulsrs.solver.budget import Budget
from mulsrs.solver.location.engine import LocationEngine
from mulsrs.solver.mip import solve_program

# It tries to close this share of a gap that is more than so much of the cost.
_SHARE_OF_GAP = 0.35
_WORTHWHILE_GAP = 0.002
MAX_ARCS = 600
_MAX_CUTS = 20
_NODES = 400
# The LP's solution lies on the limits that it knows, and those only nearly; so a little less than
# all of it is routed.
_ROUTED_SHARE = 0.999


def tightened_bound(engine: LocationEngine, found: _core.SearchResult, budget: Budget) -> float:
    """A bound of at least that of a search which found a feasible design."""
    bound = found.bound
    gap = found.cost - bound
    target = bound + _SHARE_OF_GAP * gap
    is_possible = np.array(found.arc_bounds) < target
    is_worthwhile = gap > _WORTHWHILE_GAP * found.cost and 0 < is_possible.sum() <= MAX_ARCS
    if engine.problem.hubs.is_free.any() or not is_worthwhile:
        return bound
    master = _Master(engine, is_possible, target)
    master.generate_cuts(budget)
    return max(bound, min(master.bound(budget), target))


@dataclass(frozen=True)
class _Cut:
    """What the chosen arcs pay, less the refund, is at most the cost of routing or at most 0."""

    paid: Floats
    refund: float
    is_feasibility_cut: bool

    def repeats(self, other: "_Cut") -> bool:
        return bool(np.allclose(self.paid, other.paid) and np.isclose(self.refund, other.refund))


class _Master:
    """The master problem, for designs that cost at most the target."""

    def __init__(self, engine: LocationEngine, is_possible: Flags, target: float) -> None:
        self._problem = engine.problem
        self._demand = engine.data.demand
        self._target = target
        self._arcs = engine.data.arcs.among(is_possible)
        self._parcels = engine.feeds.parcels[self._arcs.client]
        self._money = target / len(self._demand)
        """The program's unit of cost."""
        self._cuts: list[_Cut] = []

    def generate_cuts(self, budget: Budget) -> None:
        while len(self._cuts) < _MAX_CUTS:
            program, assign = self._program(is_integer=False)
            solved = solve_program(program, budget)
            if solved.values is None:
                return
            cut = self._cut_at(_ROUTED_SHARE * np.maximum(solved.values[assign], 0))
            if any(cut.repeats(known) for known in self._cuts):
                return
            self._cuts.append(cut)

    def bound(self, budget: Budget) -> float:
        program, _ = self._program(is_integer=True)
        return solve_program(program, budget, nodes=_NODES, proof_only=True).bound * self._money

    def _cut_at(self, share: Floats) -> _Cut:
        """The cut that comes from routing these shares of the arcs."""
        railway = self._problem.railway
        hubs = self._problem.hubs.must_open
        arrivals = np.zeros((railway.layout.stations, self._parcels.shape[1]))
        np.add.at(arrivals, self._arcs.site, self._parcels * share[:, None])
        flows = railway.route(hubs, arrivals)
        tolls = flows.tolls
        is_overloaded = bool(flows.overload and tolls.any())
        if is_overloaded:
            tolls = flows.significant_tolls / tolls.max() * self._target / self._demand.sum()
            prices = railway.least_tolls(hubs, tolls)
        else:
            prices = railway.prices(hubs, tolls)
        paid = (self._parcels * np.nan_to_num(prices, posinf=0.0)[self._arcs.site]).sum(axis=1)
        refund = float(tolls[tolls > 0] @ railway.layout.capacity[tolls > 0])
        return _Cut(paid, refund, is_overloaded)

    def _program(self, is_integer: bool) -> tuple[Program, Ints]:
        """The program, and its columns that assign the arcs."""
        arcs = self._arcs
        stations = self._problem.stations
        hub_cost = self._problem.hubs.forced_cost
        arc_cost = arcs.price * self._demand[arcs.client] / self._money
        station_cost = stations.fixed_cost / self._money

        program = Program()
        assign = program.columns("feed", [len(arcs)], arc_cost, integer=is_integer)
        station = program.columns(
            "open_station",
            [len(station_cost)],
            station_cost,
            stations.must_open,
            stations.may_open,
            is_integer,
        )
        railway = program.columns("railway", [], 1.0, lower=hub_cost / self._money, upper=np.inf)
        program.equations("one_station", [len(self._demand)], [(arcs.client, assign, 1.0)], total=1)
        program.at_most("feed_needs_station", [len(arcs)], assign, station[arcs.site])

        unit = self._demand.mean()
        room = np.minimum(self._problem.station_capacity, self._demand.sum()) / unit
        load = (arcs.site, assign, self._demand[arcs.client] / unit)
        once_open = (np.arange(len(room)), station, -room)
        program.rows("station_capacity", [len(room)], [load, once_open], upper=0)
        for cut in self._cuts:
            weight = 0.0 if cut.is_feasibility_cut else 1.0
            paid = (0, assign, cut.paid / self._money)
            refund = (cut.refund - weight * hub_cost) / self._money
            program.rows("cut", [], [paid, (0, railway, -weight)], upper=refund)
        if is_integer:
            cost: list[Term] = [
                (0, assign, arc_cost),
                (0, station, station_cost),
                (0, railway, 1.0),
            ]
            program.rows("target", [], cost, upper=self._target / self._money)
        return program, assign
