"""A run of the optimal service, from the screened pairs to the plan and its bound."""

import math
import threading
from collections.abc import Mapping
from dataclasses import replace

from mulsrs.case import Case, Value
from mulsrs.errors import InfeasibleError
from mulsrs.plans import Interrupted, PlanData, PlanSource
from mulsrs.solver.bounds import checked_bound
from mulsrs.solver.budget import Budget, Progress
from mulsrs.solver.finishing import finish, finishing_seconds, priced
from mulsrs.solver.instance import Instance, Selection, Solution
from mulsrs.solver.options import Options
from mulsrs.solver.screening import screen
from mulsrs.solver.service.binding import (
    Evidence,
    evidence_of_search,
    evidence_of_trials,
    name_binding_limits,
)
from mulsrs.solver.service.candidates import Appraiser, Candidate
from mulsrs.solver.service.data import ServiceData
from mulsrs.solver.service.problem import can_distribute, service_problem
from mulsrs.solver.service.search import Relaxed, search, try_briefly
from mulsrs.solver.service.terminal_limit import needs_default_limit, ranked_solution
from mulsrs.solver.starting import read_start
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
    instance: Instance,
    screened: Selection,
    options: Options,
    budget: Budget,
    start: Solution | None,
) -> PlanData:
    """The cheapest plan found within the options' limits. It is no dearer than a valid `start`."""
    run = _Run(instance, screened, options, budget, start)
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
        instance = Instance(case.with_overrides(overrides or {}), options.scenario)
        first = read_start(instance, start)
        run = _Run(instance, screen(instance), replace(options, min_relief=0.0), budget, first)
        most = run.search_most_relief(budget.part(_FIRST_SEARCH_TIME), first)
        run.options = replace(run.options, min_relief=_rounded_down(most.relief))
        run.search_cheapest(budget.part(_SEARCH_TIME), most.solution)
        return run.plan(budget)


class _Run:
    """The candidates so far, and what is known beyond them."""

    def __init__(
        self,
        instance: Instance,
        screened: Selection,
        options: Options,
        budget: Budget,
        start: Solution | None,
    ) -> None:
        self.options = options
        self._instance = instance
        self._screened = screened
        self._appraiser = Appraiser(instance, screened, options.objective)
        self._empty = self._appraiser.candidate(Solution.empty(instance))
        self._candidates = [self._empty]
        self._bound = -math.inf
        self._relaxed: list[Relaxed] = []

        has_floor = options.min_relief is not None
        if needs_default_limit(instance, options) or (has_floor and start is None):
            ranked = ranked_solution(instance, screened, options, budget.part(_RANKED_TIME))
            if needs_default_limit(instance, options):
                self.options = replace(options, max_terminals=len(ranked.terminals.sites))
            self._add(ranked)
        if start is not None:
            fitted = self._appraiser.fitted(start, budget)
            # An edit of the case can break what fitting does not look at, such as a radius.
            if self._appraiser.is_valid(fitted):
                self._add(fitted)

        limit = self.options.max_terminals
        self._problem = None
        if screened.offered.any() and can_distribute(instance, limit):
            repriced = instance.with_objective(options.objective)
            self._problem = service_problem(repriced, screened.offered, limit)
        # The search counts against the road, and without the depots that are connected anyway.
        forced_cost = instance.stations.forced_cost + instance.hubs.forced_cost
        self._offset = self._empty.objective - forced_cost

    def _add(self, solution: Solution) -> None:
        limit = self.options.max_terminals
        if limit is None or len(solution.terminals.sites) <= limit:
            self._candidates.append(self._appraiser.candidate(solution))

    def cheapest(self) -> Candidate | None:
        """Among those with enough relief."""
        floor = self.options.min_relief
        allowed = (candidate for candidate in self._candidates if candidate.has_relief(floor))
        return min(allowed, key=lambda candidate: candidate.objective, default=None)

    def search_cheapest(self, budget: Budget, start: Solution | None) -> None:
        floor = self.options.min_relief
        if self._problem is None:
            self._bound = self._empty.objective if self._empty.has_relief(floor) else math.inf
            return
        data = replace(self._problem.data, min_relief=-math.inf if floor is None else floor)
        bound, self._relaxed = self._search(data, budget, start)
        self._bound = max(self._bound, self._offset + bound)

    def search_most_relief(self, budget: Budget, start: Solution | None) -> Candidate:
        if self._problem is not None:
            data = self._problem.data
            self._search(data.valuing_relief(self._relief_price(data)), budget, start)
        return max(self._candidates, key=lambda candidate: candidate.relief)

    def _search(
        self, data: ServiceData, budget: Budget, start: Solution | None
    ) -> tuple[float, list[Relaxed]]:
        assert self._problem is not None
        with budget.stage("service") as stage:
            result = search(self._problem, data, stage, self.options.method, start)
            for solution in result.solutions:
                self._add(self._appraiser.fitted(solution, stage))
        return result.bound, result.relaxed

    def _relief_price(self, data: ServiceData) -> float:
        prices = self._instance.prices
        sites = data.stations.fixed_cost.sum() + data.hubs.fixed_cost.sum()
        built = sites + data.depot_cost.sum() + data.terminal_cost * data.max_terminals
        parcel_km = data.pairs.parcels @ abs(data.pairs.road.km)
        per_km = prices.direct.price + prices.feeder.price + prices.last_mile.price + prices.rail
        return _RELIEF_WEIGHT * float(per_km + built / max(parcel_km, 1e-9)) or 1.0

    def out_of_reach(self, floor: float, most: Candidate) -> InfeasibleError:
        verdict = "cannot be reached" if self._bound == math.inf else "was not reached"
        limit = self.options.max_terminals
        is_limited = self._instance.scenario.has_terminals and limit is not None
        within = f" with at most {limit} terminals" if is_limited else ""
        return InfeasibleError(
            f"A road relief of {amount(floor)} parcel-km a day {verdict}{within}. The most that "
            f"was found is {amount(_rounded_down(most.relief))}. "
            "Lower --min-relief, or raise a limit."
        )

    def _evidence(self, best: Candidate, budget: Budget) -> list[Evidence]:
        """Of plans that are cheaper than the best, and break some limits."""
        instance = self._instance
        to_beat = best.objective - _SIGNIFICANT * abs(self._empty.objective)
        if not 0 < self._screened.offered.sum() <= _TRIED_PAIRS or budget.is_spent:
            cheaper = (one for one in self._relaxed if one.cost + self._offset < to_beat)
            return [evidence_of_search(instance, relaxed) for relaxed in cheaper]

        def trial(case: Case, max_terminals: int | None) -> PlanData | None:
            lifted = Instance(case, instance.scenario).with_sites(
                instance.stations, instance.hubs, instance.must_connect
            )
            if not can_distribute(lifted, max_terminals):
                return None
            repriced = lifted.with_objective(self.options.objective)
            problem = service_problem(repriced, self._screened.offered, max_terminals)
            floor = self.options.min_relief
            data = replace(problem.data, min_relief=-math.inf if floor is None else floor)
            appraiser = replace(self._appraiser, instance=lifted)
            for solution in try_briefly(problem, data, budget, best.solution):
                found = appraiser.candidate(appraiser.fitted(solution, budget))
                if found.objective < to_beat and found.has_relief(floor):
                    return priced(lifted, appraiser.selection(found.solution), found.solution)
            return None

        limit = self.options.max_terminals if instance.scenario.has_terminals else None
        with budget.stage("limits"):
            return list(evidence_of_trials(instance, limit, trial))

    def plan(self, budget: Budget) -> PlanData:
        best = self.cheapest()
        assert best is not None
        selection = self._appraiser.selection(best.solution)
        binding = name_binding_limits(self._evidence(best, budget.part(_TRIALS_TIME)), selection)
        return finish(
            self._instance,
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
