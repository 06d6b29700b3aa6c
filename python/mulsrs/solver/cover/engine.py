"""The capacitated cover problem, with divisible demand."""

import numpy as np

from mulsrs import _core
from mulsrs.model import Arcs, Floats, Ints, Problem, Terminals, totals
from mulsrs.solver.budget import Budget

# A flow under this share of its customer's demand is rounding.
_ROUNDING = 1e-12
# Below so many arcs, the work of a search falls with the square of their number.
_FEW_ARCS = 1000


class CoverEngine:
    """Its clients are the customers that have volume. Its arcs' prices are km."""

    def __init__(self, problem: Problem, volume: Floats) -> None:
        self.volume = volume
        self.site_count = len(volume)
        self.customers = np.flatnonzero(volume)
        self.demand = volume[self.customers]
        self.capacity = min(problem.terminal_capacity, volume.sum())
        near = problem.terminal_rules.neighbours.among(
            volume[problem.terminal_rules.neighbours.client] > 0
        )
        self.arcs = Arcs(near.site, np.searchsorted(self.customers, near.client), near.price)
        self.core = _core.CoverProblem(self.arcs, self.site_count, self.demand, self.capacity)

    def work(self, budget: Budget, per_arc: int, most: int) -> int:
        """How much a search of this problem may do, in the core's units of about a nanosecond."""
        arc_count = len(self.arcs)
        return int(budget.effort * min(per_arc * arc_count * min(1, arc_count / _FEW_ARCS), most))

    def is_covered_by(self, sites: Ints) -> bool:
        reached = np.unique(self.arcs.client[np.isin(self.arcs.site, sites)])
        return len(reached) == len(self.customers) and not self.core.bottleneck(sites.tolist())

    def terminals(self, sites: list[int], budget: Budget, work: int = 0) -> Terminals:
        """The shares of least last mile, after `work` of moving the sites."""
        parcels = self.core.shorten(budget, sites, work, budget.seed)
        is_used = parcels > _ROUNDING * self.demand[self.arcs.client]
        used = self.arcs.among(is_used)
        covered = totals(used.client, parcels[is_used], len(self.demand))
        return Terminals(
            sites=np.unique(used.site),
            site=used.site,
            customer=self.customers[used.client],
            share=parcels[is_used] / covered[used.client],
        )
