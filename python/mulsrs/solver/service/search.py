"""The search for the optimal service: price the limits by an LP, change the network where that pays, and repeat."""

import threading
from collections.abc import Iterator, Mapping
from dataclasses import replace
from enum import Enum, auto

import numpy as np

from mulsrs.case import Case, Value
from mulsrs.errors import InfeasibleError
from mulsrs.plans import Interrupted, PlanData, PlanSource
from mulsrs.solver.budget import Budget, Progress
from mulsrs.solver.feedback import admit_feasible, ranked_service
from mulsrs.solver.finishing import finish, finishing_seconds, priced
from mulsrs.solver.instance import (
    Instance,
    Selection,
    Solution,
)
from mulsrs.solver.location import locate
from mulsrs.solver.options import Options
from mulsrs.solver.screening import screen
from mulsrs.solver.service.choice import Choice, Chooser
from mulsrs.solver.service.exact import solve_service
from mulsrs.solver.service.goal import Goal, Offer, Prices
from mulsrs.solver.service.moves import Market, move_terminals, with_neighbours

# Rounds of changes: fewer where the pairs are many, and no more after so many in a row that gain nothing.
_MOST_ROUNDS, _LEAST_ROUNDS, _PAIR_ROUNDS, _PATIENCE = 24, 4, 100_000, 8
_STEP_EFFORT = 0.1
# Whole pairs that miss the relief by less than this share are chosen again, for a higher aim.
_NEAR_MISS = 0.02
# Cases with up to so many eligible pairs × stations also go to HiGHS, for so many nodes.
_SMALL, _SMALL_NODES = 300, 2000


class _Change(Enum):
    TERMINALS = auto()
    TERMINALS_AND_STATIONS = auto()
    STATIONS = auto()
    HUB = auto()

    @classmethod
    def drawn(cls, random: np.random.Generator) -> "_Change":
        return list(cls)[random.choice(len(cls), p=[0.45, 0.25, 0.15, 0.15])]


class Service:
    """A city's optimal service, for any level of relief. It starts from the ranked plan, so it is never worse."""

    def __init__(
        self, city: Instance, screened: Selection, options: Options, budget: Budget
    ) -> None:
        self.city, self._screened, self._method = city, screened, options.method
        self.eligible = np.asarray(screened.served | (screened.reason == "intake"))
        self.ranked_selection = replace(screened, reason=screened.reason.copy(), shed_by=set())
        self.ranked = self.offer(ranked_service(city, self.ranked_selection, options, budget))
        self.max_terminals = options.max_terminals
        if (
            self.max_terminals is None
            and city.scenario.has_terminals
            and not city.case.settings.terminals.fixed_cost
        ):
            self.max_terminals = len(self.ranked.draft.terminals.sites)

    def goal(self, min_relief: float) -> Goal:
        sites = self.city.case.customers.height
        return Goal(
            self.eligible,
            min_relief,
            sites if self.max_terminals is None else min(self.max_terminals, sites),
        )

    def selection(self, draft: Solution) -> Selection:
        reason = np.where(
            draft.served, "", np.where(self.eligible, "not_worth_it", self._screened.reason)
        )
        return replace(self._screened, reason=reason.astype(object))

    def offer(self, draft: Solution) -> Offer:
        metrics = priced(self.city, self.selection(draft), draft).metrics
        return Offer(draft, metrics.system_cost, metrics.road_relief_parcel_km)

    def best(self, goal: Goal, budget: Budget, *known: Offer) -> Offer:
        """The cheapest offer found with enough relief or, failing that, the one with most. It starts from `known`."""
        offers = [*known, self.ranked, self.offer(Solution.empty(self.city))]
        if self.eligible.any() and (
            not self.city.scenario.has_terminals
            or (goal.max_terminals and self.city.terminal_capacity)
        ):
            with budget.stage("service") as part:
                offers += self._searched(goal, offers[0].draft, part)
                offers += self._solved(goal, offers, part)
        return min(offers, key=lambda offer: offer.standing(goal))

    def _searched(self, goal: Goal, start: Solution, budget: Budget) -> list[Offer]:
        city, rounds_budget = self.city, budget.part(0.7)
        rounds = int(
            budget.effort
            * np.clip(_PAIR_ROUNDS // self.eligible.sum(), _LEAST_ROUNDS, _MOST_ROUNDS)
        )
        free = Prices(
            0.0,
            0 * city.intake,
            np.zeros(len(city.railway.layout.capacity)),
            0 * city.station_capacity,
        )
        choice = self._choose(goal, start, free, rounds_budget)
        if choice is None:
            return []
        prices, random, idle = choice.prices, np.random.default_rng(budget.seed), 0
        best = choice if len(start.terminals.sites) <= goal.max_terminals else None
        for done in range(max(rounds, 1)):
            step = replace(
                rounds_budget.part(effort=_STEP_EFFORT),
                seed=int(random.integers(2**62)),
                progress=None,
            )
            if idle == _PATIENCE or step.is_spent or not budget.report(done / max(rounds, 1)):
                break
            idle += 1
            for found in self._changes(goal, best or choice, prices, step, random, best is None):
                prices = prices.toward(found.prices, 0.3)
                if best is None or found.value < best.value:
                    idle *= best is not None and found.value > best.value - 1e-5 * abs(best.value)
                    best = found
            prices = prices.toward((best or choice).prices, 0.5)
        return self._rounded(goal, best, budget) if best else []

    def _changes(
        self,
        goal: Goal,
        choice: Choice,
        prices: Prices,
        budget: Budget,
        random: np.random.Generator,
        must_shrink: bool,
    ) -> Iterator[Choice]:
        """One round: new terminals, stations or a hub at these prices; then stage 3 for the pairs that they draw."""
        city, draft = self.city, choice.draft
        change = _Change.TERMINALS if must_shrink else _Change.drawn(random)
        if change is _Change.HUB:
            draft = Market(city, goal, draft, prices).move_hub(int(random.geometric(0.5)) - 1)
            if draft is choice.draft:
                change = _Change.TERMINALS
        if city.scenario.has_terminals and change in (
            _Change.TERMINALS,
            _Change.TERMINALS_AND_STATIONS,
        ):
            in_full = replace(budget, effort=budget.effort / _STEP_EFFORT)
            draft = move_terminals(
                city, goal, draft, prices, in_full, new_stations=random.uniform(0.1, 0.8)
            )
        if not city.scenario.has_terminals or change in (
            _Change.STATIONS,
            _Change.TERMINALS_AND_STATIONS,
        ):
            draft = Market(city, goal, draft, prices).move_stations(budget)
        if found := self._choose(goal, draft, prices, budget):
            yield found
            located = self._located(
                found.draft.serving(city, found.share > 0.999),
                prices.toward(found.prices, 0.5),
                budget,
            )
            if again := self._choose(goal, located, found.prices, budget):
                yield again

    def _located(self, draft: Solution, prices: Prices, budget: Budget) -> Solution:
        return locate(
            self.city.valuing_relief(prices.relief),
            draft.served,
            draft.terminals,
            budget,
            start=draft,
        )

    def _choose(self, goal: Goal, draft: Solution, prices: Prices, budget: Budget) -> Choice | None:
        if budget.is_spent:
            return None
        city = self.city
        draft = with_neighbours(city, draft) if city.scenario.has_terminals else draft
        return Chooser(city, goal, Market(city, goal, draft, prices).fed(draft)).choose(
            budget, prices
        )

    def _rounded(self, goal: Goal, choice: Choice, budget: Budget) -> list[Offer]:
        """The choice in whole pairs, and those pairs after a longer stage 3, which may trade away spare relief."""
        whole = self.offer(Chooser(self.city, goal, choice.draft).round(choice, budget.part(0.6)))
        if 0 < (missing := goal.min_relief - whole.relief) < _NEAR_MISS * goal.min_relief:
            higher = Chooser(
                self.city, replace(goal, min_relief=goal.min_relief + 2 * missing), choice.draft
            )
            if again := higher.choose(budget.part(0.3), choice.prices):
                whole = min(
                    whole,
                    self.offer(higher.round(again, budget.part(0.6))),
                    key=lambda o: o.standing(goal),
                )
        return [whole, self.offer(self._located(whole.draft, choice.prices, budget.part(0.5, 0.5)))]

    def _solved(self, goal: Goal, offers: list[Offer], budget: Budget) -> list[Offer]:
        city, is_exact = self.city, self._method == "exact"
        if not is_exact and self.eligible.sum() * city.stations.may_open.sum() > _SMALL:
            return []
        nodes = None if is_exact else _SMALL_NODES
        draft = solve_service(city, goal, budget, nodes)
        if draft is None and all(offer.relief < goal.min_relief for offer in offers):
            draft = solve_service(city, goal, budget, nodes, for_relief=True)
        if draft is None:
            return []
        return [
            self.offer(
                draft.serving(
                    city, admit_feasible(city, draft, np.flatnonzero(draft.served), budget).pairs
                )
            )
        ]


def plan_optimal_service(
    city: Instance, screened: Selection, options: Options, budget: Budget, start: Solution | None
) -> tuple[Selection, Solution, Options]:
    """The best draft, its pairs, and the options with the limit on terminals filled in."""
    service = Service(city, screened, options, budget.part(0.3))
    goal = service.goal(options.min_relief or 0.0)
    best = service.best(goal, budget.part(0.92))
    if best.relief < goal.min_relief:
        if budget.interruption.is_set():
            raise Interrupted
        is_limited = city.scenario.has_terminals and service.max_terminals is not None
        limit = f" with at most {service.max_terminals} terminals" if is_limited else ""
        raise InfeasibleError(
            f"A road relief of {goal.min_relief:,.0f} parcel-km a day was not reached. The most that was{limit} is "
            f"{np.floor(best.relief):,.0f}. Lower --min-relief, or raise a limit."
        )
    draft = replace(best.draft, bound=None, history=())
    return service.selection(draft), draft, replace(options, max_terminals=service.max_terminals)


def most_relief(
    case: Case,
    options: Options,
    *,
    overrides: Mapping[str, Value] | None = None,
    start: PlanSource | None = None,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
) -> PlanData:
    """The plan of most road relief that is found within the options' limit on terminals."""
    budget = options.budget(progress, finishing_seconds(case.demand.height), cancel)
    with budget.catching_ctrl_c():
        city = Instance(case.with_overrides(overrides or {}), options.scenario)
        service = Service(city, screen(city), options, budget.part(0.3))
        everything = float(city.parcels[service.eligible] @ city.direct_km[service.eligible])
        best = service.best(service.goal(everything), budget.part(0.92))
        draft = replace(best.draft, bound=None, history=())
        options = replace(options, max_terminals=service.max_terminals)
        return finish(city, service.selection(draft), draft, options, budget)
