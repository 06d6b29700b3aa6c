"""A run of the optimal service, from the screened pairs to the plan and its bound."""

import math
import threading
from collections.abc import Mapping
from dataclasses import replace

from mulsrs.case import Case, Value
from mulsrs.errors import InfeasibleError
from mulsrs.model import Problem, Ways, build_problem, has_ways, rebuilt, restrict
from mulsrs.plans import Interrupted, PlanData, PlanSource
from mulsrs.solver.bounds import checked_bound
from mulsrs.solver.budget import Budget, Progress
from mulsrs.solver.completion import finish, finishing_seconds, priced
from mulsrs.solver.options import Options
from mulsrs.solver.screening import screen
from mulsrs.solver.service.binding_limits import (
    LimitEvidence,
    evidence_of_search,
    evidence_of_trials,
    name_binding_limits,
)
from mulsrs.solver.service.candidates import Candidate, CandidatePricer
from mulsrs.solver.service.search import Relaxed, search, try_briefly
from mulsrs.solver.service.terminal_limit import needs_default_limit, ranked_solution
from mulsrs.solver.solution import Selection, Solution
from mulsrs.solver.warm_start import read_start
from mulsrs.words import amount

# Shares of the time that is left. What the last search leaves is for the plan's `lower_bound`.
_RANKED_TIME = 0.25
_SEARCH_TIME = 0.85
_FIRST_SEARCH_TIME = 0.6
# The effort of the `lower_bound`, which says little beside the `service_bound`.
_LOWER_BOUND_EFFORT = 0.3
# In a search for the most relief, a parcel-km is worth so many times what carrying it may cost.
_RELIEF_WEIGHT = 1000
# A plan without a limit shows that the limit binds if it saves this share of the all-road cost.
_SIGNIFICANT = 1e-7
# Up to so many eligible pairs, the case is planned again without its limits, to see which bind.
_TRIED_PAIRS = 100
_TRIALS_TIME = 0.5


def plan_optimal_service(
    problem: Problem,
    screened: Selection,
    options: Options,
    budget: Budget,
    start: Solution | None,
) -> PlanData:
    """The cheapest plan found within the options' limits. It is no dearer than a valid `start`."""
    run = _Run(problem, screened, options, budget, start)
    floor = options.min_relief
    run.search_cheapest(budget.part(_SEARCH_TIME if floor is None else _FIRST_SEARCH_TIME), start)
    if floor is not None and run.cheapest() is None:
        most = run.search_most_relief(budget.part(_FIRST_SEARCH_TIME), start)
        if not most.has_relief(floor):
            raise Interrupted if budget.interruption.is_set() else run.out_of_reach(floor, most)
        run.search_cheapest(budget.part(_SEARCH_TIME), most.solution)
    return run.plan(budget)


def most_relief(
    case: Case,
    options: Options,
    *,
    overrides: Mapping[str, Value] | None = None,
    start: PlanSource | None = None,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
) -> PlanData:
    """The cheapest plan found for the most road relief found, which becomes its `min_relief`."""
    budget = options.budget(progress, finishing_seconds(case.demand.height), cancel)
    with budget.catching_ctrl_c():
        problem = build_problem(case.with_overrides(overrides or {}), options.scenario)
        first = read_start(problem, start)
        run = _Run(problem, screen(problem), replace(options, min_relief=0.0), budget, first)
        most = run.search_most_relief(budget.part(_FIRST_SEARCH_TIME), first)
        run.options = replace(run.options, min_relief=_rounded_down(most.relief))
        run.search_cheapest(budget.part(_SEARCH_TIME), most.solution)
        return run.plan(budget)


class _Run:
    """The candidates so far, and what is known beyond them."""

    def __init__(
        self,
        problem: Problem,
        screened: Selection,
        options: Options,
        budget: Budget,
        start: Solution | None,
    ) -> None:
        self.options = options
        self._problem = problem
        self._screened = screened
        self._pricer = CandidatePricer(problem, screened, options.objective)
        self._empty = self._pricer.candidate(Solution.empty(problem))
        self._candidates = [self._empty]
        self._bound = -math.inf
        self._relaxed: list[Relaxed] = []

        has_floor = options.min_relief is not None
        if needs_default_limit(problem, options) or (has_floor and start is None):
            ranked = ranked_solution(problem, screened, options, budget.part(_RANKED_TIME))
            if needs_default_limit(problem, options):
                self.options = replace(options, max_terminals=len(ranked.terminals.sites))
            self._add(ranked)
        if start is not None:
            fitted = self._pricer.fitted(start, budget)
            # An edit of the case can break what fitting does not look at, such as a radius.
            if self._pricer.is_valid(fitted):
                self._add(fitted)

        self._eligible = self._eligible_in(problem.case, self.options.max_terminals)
        # The search counts against the road, and without the depots that are connected anyway.
        forced_cost = problem.stations.forced_cost + problem.hubs.forced_cost
        self._offset = self._empty.objective - forced_cost

    def _eligible_in(self, case: Case, max_terminals: int | None) -> Problem:
        problem = rebuilt(self._problem, case, self.options.objective)
        return restrict.to_eligible(problem, self._screened.offered, max_terminals)

    def _add(self, solution: Solution) -> None:
        limit = self.options.max_terminals
        if limit is None or len(solution.terminals.sites) <= limit:
            self._candidates.append(self._pricer.candidate(solution))

    def cheapest(self) -> Candidate | None:
        """Among those with enough relief."""
        floor = self.options.min_relief
        allowed = (candidate for candidate in self._candidates if candidate.has_relief(floor))
        return min(allowed, key=lambda candidate: candidate.objective, default=None)

    def search_cheapest(self, budget: Budget, start: Solution | None) -> None:
        floor = self.options.min_relief
        if not has_ways(self._eligible):
            self._bound = self._empty.objective if self._empty.has_relief(floor) else math.inf
            return
        ways = Ways.of(restrict.to_relief(self._eligible, floor))
        bound, self._relaxed = self._search(ways, budget, start)
        self._bound = max(self._bound, self._offset + bound)

    def search_most_relief(self, budget: Budget, start: Solution | None) -> Candidate:
        if has_ways(self._eligible):
            ways = Ways.of(self._eligible)
            self._search(ways.valuing_relief(self._relief_price(ways)), budget, start)
        return max(self._candidates, key=lambda candidate: candidate.relief)

    def _search(
        self, ways: Ways, budget: Budget, start: Solution | None
    ) -> tuple[float, list[Relaxed]]:
        with budget.stage("service") as stage:
            result = search(ways, stage, self.options.method, start)
            for solution in result.solutions:
                self._add(self._pricer.fitted(solution, stage))
        return result.bound, result.relaxed

    def _relief_price(self, ways: Ways) -> float:
        problem = self._problem
        sites = problem.stations.fixed_cost.sum() + problem.hubs.fixed_cost.sum()
        terminals = problem.terminal_rules.fixed_cost * ways.max_terminals
        built = sites + ways.depot_cost.sum() + terminals
        parcel_km = ways.pairs.parcels @ abs(ways.pairs.road.km)
        return _RELIEF_WEIGHT * float(problem.price_scale + built / max(parcel_km, 1e-9)) or 1.0

    def out_of_reach(self, floor: float, most: Candidate) -> InfeasibleError:
        verdict = "cannot be reached" if self._bound == math.inf else "was not reached"
        limit = self._eligible.max_terminals
        within = "" if limit is None else f" with at most {limit} terminals"
        return InfeasibleError(
            f"A road relief of {amount(floor)} parcel-km a day {verdict}{within}. The most that "
            f"was found is {amount(_rounded_down(most.relief))}. "
            "Lower --min-relief, or raise a limit."
        )

    def _evidence(self, best: Candidate, budget: Budget) -> list[LimitEvidence]:
        """Of plans that are cheaper than the best, and break some limits."""
        problem = self._problem
        to_beat = best.objective - _SIGNIFICANT * abs(self._empty.objective)
        if not 0 < self._screened.offered.sum() <= _TRIED_PAIRS or budget.is_spent:
            cheaper = (one for one in self._relaxed if one.cost + self._offset < to_beat)
            return [evidence_of_search(problem, relaxed) for relaxed in cheaper]

        def trial(case: Case, max_terminals: int | None) -> PlanData | None:
            lifted = rebuilt(self._problem, case)
            eligible = self._eligible_in(case, max_terminals)
            if not has_ways(eligible):
                return None
            floor = self.options.min_relief
            pricer = replace(self._pricer, problem=lifted)
            ways = Ways.of(restrict.to_relief(eligible, floor))
            for solution in try_briefly(ways, budget, best.solution):
                found = pricer.candidate(pricer.fitted(solution, budget))
                if found.objective < to_beat and found.has_relief(floor):
                    return priced(lifted, pricer.selection(found.solution), found.solution)
            return None

        with budget.stage("limits"):
            return list(evidence_of_trials(problem, self._eligible.max_terminals, trial))

    def plan(self, budget: Budget) -> PlanData:
        best = self.cheapest()
        assert best is not None
        selection = self._pricer.selection(best.solution)
        binding = name_binding_limits(self._evidence(best, budget.part(_TRIALS_TIME)), selection)
        return finish(
            self._problem,
            selection,
            best.solution,
            self.options,
            budget.part(effort=_LOWER_BOUND_EFFORT),
            service_bound=checked_bound(self._bound, best.objective),
            binding=binding,
        )


def _rounded_down(relief: float) -> float:
    """To a whole number or, if it is small, to three digits."""
    if relief <= 0:
        return 0.0
    step = min(1.0, 10.0 ** (math.floor(math.log10(relief)) - 2))
    return math.floor(relief / step) * step
