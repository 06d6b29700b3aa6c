"""One stage's demand, and the services that have been found for it."""

import math
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from mulsrs.case import Case
from mulsrs.model import Flags, Floats, flags_at
from mulsrs.plans import Interrupted, PlanData, minimised_cost
from mulsrs.solver.bounds import checked_bound
from mulsrs.solver.budget import Budget
from mulsrs.solver.finishing import finish, priced
from mulsrs.solver.instance import Instance, Solution
from mulsrs.solver.options import Options
from mulsrs.solver.screening import restrict_to_reach, screen
from mulsrs.solver.service import (
    Appraiser,
    Capital,
    Relaxed,
    ServiceProblem,
    can_distribute,
    evidence_of_search,
    name_binding_limits,
    needs_default_limit,
    ranked_solution,
    search_service,
    service_problem,
)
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
        self.instance = Instance(case, options.scenario)
        self.catalogue = Catalogue(self.instance)
        self.options = options
        self._repriced = self.instance.with_objective(options.objective)
        self._screened = screen(self.instance)
        self._appraiser = Appraiser(self.instance, self._screened, options.objective)
        self._all_road_cost = float(
            self.instance.prices.direct.money * (self.instance.parcels @ self.instance.direct_km)
        )
        self._answers: list[tuple[Terms, Service]] = []
        self.services = [self._service(Solution.empty(self.instance))]

    @property
    def nothing(self) -> Service:
        return self.services[0]

    def limit_terminals(self, budget: Budget) -> None:
        """To the number in this demand's ranked plan, where an optimal service does so."""
        if needs_default_limit(self.instance, self.options):
            ranked = ranked_solution(self.instance, self._screened, self.options, budget)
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
        problem = self.problem(terms)
        if problem is None:
            return self.nothing, float(self._site_costs(terms) @ terms.must)
        first = start.solution if start and start.solution.served.any() else None
        result = search_service(problem, problem.data, budget, self.options.method, first)
        found = [self.add(solution, problem.instance, budget) for solution in result.solutions]

        def cost_of(service: Service) -> float:
            return float(self._site_costs(terms) @ (service.needs | terms.must)) - service.earnings

        best = min(
            [*found, *self.services], key=lambda one: (self._breaks(one, terms), cost_of(one))
        )
        if best in found:
            to_beat = cost_of(best) - _SIGNIFICANT * self._all_road_cost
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

    def problem(self, terms: Terms) -> ServiceProblem | None:
        """None if the terms let no parcel through."""
        catalogue = self.catalogue
        instance = catalogue.restrict(self._repriced, terms)
        may = catalogue.within_reach(terms)
        may_connect, may_station, _ = catalogue.split(may)
        limit = self.options.max_terminals
        if not (may_station.any() and can_distribute(instance, limit)):
            return None
        selection = self._screened.copy()
        restrict_to_reach(instance, selection)
        eligible = selection.offered & may_connect[instance.depot]
        if not eligible.any():
            return None

        problem = service_problem(instance, eligible, limit)
        depot_cost, _, _ = catalogue.split(self._site_costs(terms))
        problem.data = replace(problem.data, depot_cost=depot_cost)
        is_optional = may & ~terms.must
        if not catalogue.is_affordable(is_optional, terms.capital_limit):
            shares = np.minimum(catalogue.capital * is_optional / terms.capital_limit, 1.0)
            problem.data = replace(problem.data, capital=Capital(*catalogue.split(shares)))
        return problem

    def add(self, solution: Solution, instance: Instance, budget: Budget) -> Service:
        """Keeps as much of a solution as fits the instance that it was found for."""
        appraiser = replace(self._appraiser, instance=instance)
        service = self._service(appraiser.fitted(solution, budget))
        self.services.append(service)
        return service

    def take_over(self, service: Service, budget: Budget) -> None:
        """Keeps as much of another stage's service as fits this demand, without a search."""
        limit = self.options.max_terminals
        if limit is None or len(service.solution.terminals.sites) <= limit:
            self.add(service.solution, self.instance, budget)

    def _service(self, solution: Solution) -> Service:
        instance = self.instance
        plan = priced(instance, self._appraiser.selection(solution), solution)
        hubs_in_use = plan.hubs.filter(pl.col("parcels") > 0)["station"]
        needs = np.concatenate(
            [
                flags_at(instance.depot[solution.served], instance.case.depots.height),
                solution.open_stations(instance),
                instance.case.hubs["station"].is_in(hubs_in_use.implode()).to_numpy(),
            ]
        )
        site_costs = plan.cost.depots + plan.cost.stations + plan.cost.hubs
        cost = minimised_cost(plan, self.options.objective)
        earnings = plan.metrics.all_road_cost - cost + site_costs
        unbounded = replace(solution, bound=None, history=())
        return Service(unbounded, needs | self.catalogue.forced, earnings)

    def _on_network(self, service: Service, built: Flags) -> tuple[Instance, Solution]:
        instance = self.catalogue.restrict(self.instance, Terms(must=built, may=built))
        return instance, replace(service.solution, hubs=instance.hubs.must_open)

    def priced(self, service: Service, built: Flags) -> PlanData:
        """A plan that pays for all that is built, idle or not. It is not checked."""
        instance, solution = self._on_network(service, built)
        return priced(instance, self._appraiser.selection(solution), solution)

    def plan(self, service: Service, built: Flags, most_saving: float, budget: Budget) -> PlanData:
        """The checked plan. `most_saving` must hold for every plan of this demand."""
        instance, solution = self._on_network(service, built)
        selection = self._appraiser.selection(solution)
        evidence = [evidence_of_search(instance, relaxed) for relaxed in service.relaxed]
        binding = name_binding_limits(evidence, selection)
        try:
            plan = finish(instance, selection, solution, self.options, budget, binding=binding)
        except Interrupted as stop:
            plan = stop.plan
        if not math.isfinite(most_saving):
            return plan
        bound = plan.metrics.all_road_cost - most_saving
        cost = minimised_cost(plan, self.options.objective)
        return replace(plan, service_bound=checked_bound(bound, cost))
