"""The MILPs that tie the stages of an optimal service together."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mulsrs.model import Program, ServiceMilp
from mulsrs.solver.budget import Budget
from mulsrs.solver.mip import solve_program
from mulsrs.solver.service import solution_in
from mulsrs.solver.staging.catalogue import Catalogue, Terms
from mulsrs.solver.staging.combination import MAX_NODES, Combination, Staging
from mulsrs.solver.staging.stage import Service, Stage


@dataclass(frozen=True, eq=False)
class Linking(Combination[Service]):
    catalogue: Catalogue
    stages: Sequence[Stage]

    def combine(self) -> Staging[Service] | None:
        return self.best_of([stage.services for stage in self.stages])

    def solve_whole(self, start: Staging[Service], budget: Budget) -> float:
        """Adds the best plans that HiGHS finds to the stages, and returns a bound on the value."""
        terms = Terms(must=self.catalogue.forced, may=self.catalogue.allowed)
        shares = self.weights / self.weights.sum()
        program = Program()
        parts = []
        for stage, share in zip(self.stages, shares, strict=True):
            ways = stage.ways(terms)
            if ways is None:
                return np.inf
            with program.weighted(share):
                parts.append(ServiceMilp(ways, program=program))
        built = np.array([part.built for part in parts])
        self._link(program, built)

        # The program connects every depot that costs nothing.
        depot_cost, _, _ = self.catalogue.split(self.catalogue.per_day)
        first = start.built.copy()
        first[:, np.flatnonzero(depot_cost == 0)] = True
        solved = solve_program(program, budget, (built.ravel(), first.ravel()), MAX_NODES)
        if solved.values is not None:
            for stage, part in zip(self.stages, parts, strict=True):
                stage.add(solution_in(part, solved), part.problem, budget)
        return float(-solved.bound * self.weights.sum())
