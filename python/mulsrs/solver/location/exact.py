"""Stage 3 as one MILP."""

from typing import NamedTuple

import numpy as np

from mulsrs.model import Arrivals, Floats, Ints, Program, flags_at, least_in_each
from mulsrs.solver.budget import Budget
from mulsrs.solver.location.network_model import add_network
from mulsrs.solver.location.problem import LocationProblem
from mulsrs.solver.mip import solve_program


class Design(NamedTuple):
    """What stage 3 chooses, as the core takes it."""

    hubs: list[bool]
    assignment: list[int]
    """Each client's station."""


class LocationModel:
    def __init__(self, problem: LocationProblem) -> None:
        self._instance = problem.instance
        self._arcs = arcs = problem.data.arcs
        demand = problem.data.demand
        self.model = Program()
        self._assign = self.model.columns(
            "feed", [len(arcs)], arcs.price * demand[arcs.client], integer=True
        )
        self.model.equations(
            "one_station", [len(demand)], [(arcs.client, self._assign, 1.0)], total=1
        )

        parcels = problem.parcels[arcs.client]
        arc, depot = np.nonzero(parcels)
        arrivals = Arrivals(self._assign[arc], depot, arcs.site[arc], parcels[arc, depot])
        supply = problem.parcels.sum(axis=0)
        self._station, self._hub = add_network(self.model, self._instance, arrivals, supply)
        self.model.at_most(
            "feed_needs_station", [len(arcs)], self._assign, self._station[arcs.site]
        )

    def solve(
        self,
        budget: Budget,
        start: Design | None = None,
        nodes: int | None = None,
        proof_only: bool = False,
    ) -> tuple[Design | None, float]:
        """The best design that HiGHS finds, if any, and its bound. `start` must be feasible."""
        known = self._columns_of(start) if start else None
        solved = solve_program(self.model, budget, known, nodes, proof_only=proof_only)
        if solved.values is None:
            return None, solved.bound
        chosen = least_in_each(self._arcs.client, -solved.values[self._assign])
        design = Design(solved.chosen(self._hub).tolist(), self._arcs.site[chosen].tolist())
        return design, solved.bound

    def _columns_of(self, design: Design) -> tuple[Ints, Floats]:
        station_of = np.array(design.assignment)
        is_assigned = station_of[self._arcs.client] == self._arcs.site
        is_open = self._instance.stations.must_open | flags_at(station_of, len(self._station))
        columns = np.concatenate([self._assign, self._station, self._hub])
        return columns, np.concatenate([is_assigned, is_open, design.hubs]).astype(float)
