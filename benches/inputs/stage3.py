"""Stage 3 on the pairs and terminals of a reference plan: the problem that every solver gets."""

from dataclasses import dataclass, replace

import numpy as np

import mulsrs
from benches.inputs.cities import Cities
from benches.results import per_cent_above
from mulsrs.model import UNFED, Problem, build_problem, restrict
from mulsrs.plans import build_plan, decisions_of
from mulsrs.solver.location.engine import LocationEngine
from mulsrs.solver.solution import Solution, decisions_from, solution_from


@dataclass(frozen=True)
class Stage3:
    name: str
    reference: mulsrs.Plan
    solution: Solution
    problem: Problem
    engine: LocationEngine

    @classmethod
    def read(cls, cities: Cities, name: str) -> "Stage3":
        """`name` is a reference plan's, such as city-s-networked."""
        place, kind = name.rsplit("-", 1)
        reference = mulsrs.load_plan(mulsrs.load(cities.case(place)), cities.plan(place, kind))
        problem = build_problem(reference.case, reference.scenario)
        solution = solution_from(problem, decisions_of(reference))
        problem = restrict.to_pairs(problem, solution.served, solution.terminals)
        return cls(name, reference, solution, problem, LocationEngine(problem))

    def locate(self, **options) -> mulsrs.Plan:
        """By the public call, which knows nothing of the reference's stations."""
        plan = self.reference
        return mulsrs.locate(plan.case, plan.pairs, plan.shares, scenario=plan.scenario, **options)

    def total(self, hubs, assignment) -> float:
        """The total cost of a design, which must pass the checker."""
        feeds = np.full_like(self.solution.feeds, UNFED)
        feeds[self.engine.feeds.keys] = assignment
        solution = replace(self.solution, feeds=feeds, hubs=np.array(hubs, bool))
        pairs = decisions_of(self.reference).pairs
        case = self.reference.case
        plan = build_plan(case, decisions_from(self.problem, solution, pairs))
        assert mulsrs.check_plan(case, plan) == []
        return plan.cost.total

    def gap(self, total: float) -> float:
        """In per cent above the reference plan."""
        return per_cent_above(total, self.reference.cost.total)
