"""One stage's demand, and the services that have been found for it."""

import math
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from mulsrs.case import Case
from mulsrs.model import (
    Flags,
    Floats,
    Problem,
    Ways,
    build_problem,
    flags_at,
    has_ways,
    rebuilt,
    restrict,
)
from mulsrs.plans import Interrupted, PlanData, minimised_cost
from mulsrs.solver.bounds import checked_bound
from mulsrs.solver.budget import Budget
from mulsrs.solver.completion import finish, priced
from mulsrs.solver.options import Options
from mulsrs.solver.screening import restrict_to_reach, screen
from mulsrs.solver.service import (
    CandidatePricer,
    Relaxed,
    evidence_of_search,
    name_binding_limits,
    needs_default_limit,
    ranked_solution,
    search_service,
)
from mulsrs.solver.solution import Solution
from mulsrs.solver.staging.catalogue import Catalogue, Terms

# A plan without a limit shows that the limit binds if it saves this share of the all-road cost.
_SIGNIFICANT = 1e-7


@dataclass(frozen=True, eq=False)
class Service:
    """A solution that keeps every rule on any network that has what it `needs`."""

    solution: Solution
    needs: Flags
    earnings: float
    """What it saves a day by the objective, before its depots, stations and hubs are paid for."""
    relaxed: tuple[Relaxed, ...] = ()
    """Cheaper plans that break some limits."""


class Stage:
    def __init__(self, case: Case, options: Options) -> None:
        self.problem = build_problem(case, options.scenario)
        self.catalogue = Catalogue(self.problem)
        self.options = options
        self._repriced = rebuilt(self.problem, case, options.objective)
        self._screened = screen(self.problem)
        self._pricer = CandidatePricer(self.problem, self._screened, options.objective)
        self._answers: list[tuple[Terms, Service]] = []
        self.services = [self._service(Solution.empty(self.problem))]

    @property
    def nothing(self) -> Service:
        return self.services[0]

    def limit_terminals(self, budget: Budget) -> None:
        """To the number in this demand's ranked plan, where an optimal service does so."""
        if needs_default_limit(self.problem, self.options):
            ranked = ranked_solution(self.problem, self._screened, self.options, budget)
            self.options = replace(self.options, max_terminals=len(ranked.terminals.sites))

    def known_answer(self, terms: Terms) -> Service | None:
        """The best service under looser terms, if it keeps these too."""
        for earlier, service in self._answers:
            built = service.needs | earlier.must
            is_within = not ((terms.must & ~built).any() or (built & ~terms.may).any())
            is_affordable = self.catalogue.is_affordable(built & ~terms.must, terms.capital_limit)
            if is_within and is_affordable and self._is_looser(earlier, terms):
                return service
        return None

    def _is_looser(self, earlier: Terms, terms: Terms) -> bool:
        more_capital = self.catalogue.capital @ (terms.must & ~earlier.must)
        return bool(
            not (earlier.must & ~terms.must).any()
            and not (terms.may & ~earlier.may).any()
            and earlier.capital_limit >= terms.capital_limit + more_capital
            and not np.any(earlier.surcharge)
            and not np.any(terms.surcharge)
        )

    def solve(
        self, terms: Terms, budget: Budget, start: Service | None = None
    ) -> tuple[Service, float]:
        """The best service found under the terms, and the core's bound on its cost."""
        ways = self.ways(terms)
        if ways is None:
            return self.nothing, float(self._site_costs(terms) @ terms.must)
        first = start.solution if start and start.solution.served.any() else None
        result = search_service(ways, budget, self.options.method, first)
        found = [self.add(solution, ways.problem, budget) for solution in result.solutions]

        def cost_of(service: Service) -> float:
            return float(self._site_costs(terms) @ (service.needs | terms.must)) - service.earnings

        best = min(
            [*found, *self.services], key=lambda one: (self._breaks(one, terms), cost_of(one))
        )
        if best in found:
            to_beat = cost_of(best) - _SIGNIFICANT * self.problem.all_road_cost
            position = self.services.index(best)
            best = replace(best, relaxed=tuple(one for one in result.relaxed if one.cost < to_beat))
            self.services[position] = best
        self._answers.append((terms, best))
        return best, result.bound

    def _site_costs(self, terms: Terms) -> Floats:
        """As the core counts them, which is without the depots that are connected anyway."""
        costs = self.catalogue.per_day + terms.surcharge
        must_connect, _, _ = self.catalogue.split(terms.must)
        costs[np.flatnonzero(must_connect)] = 0
        return costs

    def _breaks(self, service: Service, terms: Terms) -> bool:
        catalogue = self.catalogue
        if (service.needs & ~catalogue.within_reach(terms)).any():
            return True
        return not catalogue.is_affordable(service.needs & ~terms.must, terms.capital_limit)

    def ways(self, terms: Terms) -> Ways | None:
        """None if the terms let no parcel through."""
        problem = self.catalogue.restrict(self._repriced, terms)
        selection = self._screened.copy()
        restrict_to_reach(problem, selection)
        eligible = selection.offered & problem.depots.may_open[problem.pairs.depot]
        problem = restrict.to_eligible(problem, eligible, self.options.max_terminals)
        return Ways.of(problem) if has_ways(problem) else None

    def add(self, solution: Solution, problem: Problem, budget: Budget) -> Service:
        """Keeps as much of a solution as fits the problem that it was found for."""
        pricer = replace(self._pricer, problem=problem)
        service = self._service(pricer.fitted(solution, budget))
        self.services.append(service)
        return service

    def take_over(self, service: Service, budget: Budget) -> None:
        """Keeps as much of another stage's service as fits this demand, without a search."""
        limit = self.options.max_terminals
        if limit is None or len(service.solution.terminals.sites) <= limit:
            self.add(service.solution, self.problem, budget)

    def _service(self, solution: Solution) -> Service:
        problem = self.problem
        plan = priced(problem, self._pricer.selection(solution), solution)
        hubs_in_use = plan.hubs.filter(pl.col("parcels") > 0)["station"]
        needs = np.concatenate(
            [
                flags_at(problem.pairs.depot[solution.served], problem.case.depots.height),
                solution.open_stations(problem),
                problem.case.hubs["station"].is_in(hubs_in_use.implode()).to_numpy(),
            ]
        )
        site_costs = plan.cost.depots + plan.cost.stations + plan.cost.hubs
        cost = minimised_cost(plan, self.options.objective)
        earnings = plan.metrics.all_road_cost - cost + site_costs
        unbounded = replace(solution, bound=None, history=())
        return Service(unbounded, needs | self.catalogue.forced, earnings)

    def _on_network(self, service: Service, built: Flags) -> tuple[Problem, Solution]:
        problem = self.catalogue.restrict(self.problem, Terms(must=built, may=built))
        return problem, replace(service.solution, hubs=problem.hubs.must_open)

    def priced(self, service: Service, built: Flags) -> PlanData:
        """A plan that pays for all that is built, idle or not. It is not checked."""
        problem, solution = self._on_network(service, built)
        return priced(problem, self._pricer.selection(solution), solution)

    def plan(self, service: Service, built: Flags, most_saving: float, budget: Budget) -> PlanData:
        """The checked plan. `most_saving` must hold for every plan of this demand."""
        problem, solution = self._on_network(service, built)
        selection = self._pricer.selection(solution)
        evidence = [evidence_of_search(problem, relaxed) for relaxed in service.relaxed]
        binding = name_binding_limits(evidence, selection)
        try:
            plan = finish(problem, selection, solution, self.options, budget, binding=binding)
        except Interrupted as stop:
            plan = stop.plan
        if not math.isfinite(most_saving):
            return plan
        bound = plan.metrics.all_road_cost - most_saving
        cost = minimised_cost(plan, self.options.objective)
        return replace(plan, service_bound=checked_bound(bound, cost))
