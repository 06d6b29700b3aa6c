"""The search for a roadmap: it collects services for each stage, and combines the best."""

import logging

import numpy as np

from mulsrs.model import Flags
from mulsrs.solver.budget import Budget
from mulsrs.solver.service import SMALL_SIZE
from mulsrs.solver.staging.catalogue import Terms
from mulsrs.solver.staging.combination import Staging
from mulsrs.solver.staging.pace import OutOfTimeError, Pacing
from mulsrs.solver.staging.stage import Service
from mulsrs.solver.staging.stage_links import Linking

# The efforts of the steps. That of an optimal plan is 1.
_LIMIT_EFFORT = 0.2
_FREE_EFFORT = 1.0
_WITHIN_NETWORK_EFFORT = 0.15
_REVISING_EFFORT = 0.3
_WHOLE_EFFORT = 2.0
# Up to so many pairs × stations × stages, HiGHS gets the whole problem.
WHOLE_SIZE = 3 * SMALL_SIZE
# A roadmap is proven if its gap is at most this share of what the stages could earn.
_PROVEN_GAP = 1e-7

_log = logging.getLogger("mulsrs.solver")


class RoadmapSearch:
    """After `run`, a policy is None only if the search was stopped before it was done."""

    def __init__(self, linking: Linking, labels: list[str], budget: Budget) -> None:
        self._linking = linking
        self._stages = linking.stages
        self._catalogue = linking.catalogue
        self._labels = labels
        self._last = len(self._stages) - 1
        self._has_budget = bool(np.isfinite(linking.capital_limits).any())
        # What each stage may spend beyond the sites that the case forces open.
        self._limits = linking.capital_limits.copy()
        self._limits[0] = max(0, self._limits[0] - self._catalogue.capital @ self._catalogue.forced)
        self._pacing = Pacing(budget, self._planned_effort())
        self._alone: dict[int, Service] = {}
        self._whole_bound = np.inf

        self.best = Staging.as_needed([stage.nothing for stage in self._stages])
        self.stage_by_stage: Staging[Service] | None = None
        self.at_once: Staging[Service] | None = None
        self.most_savings = np.full(len(self._stages), np.inf)
        """By stage: a bound on its saving a day, with all the capital up to then."""

    @property
    def bound(self) -> float:
        """No roadmap has a greater value."""
        if not np.isfinite(self.most_savings).all():
            return self._whole_bound
        return min(float(self._linking.weights @ self.most_savings), self._whole_bound)

    def run(self) -> None:
        try:
            self._search()
        except OutOfTimeError:
            self._share_services()
        self._combine("the last searches")

    def _search(self) -> None:
        self._plan_alone(0)
        self.stage_by_stage = self._stage_by_stage()
        self._combine("stage by stage")
        for number in range(self._last, 0, -1):
            self._plan_alone(number)
        self.at_once = self._at_once()
        self._combine("each stage alone")
        if self._is_small() and not self._is_proven():
            with self._pacing.step("all stages together", _WHOLE_EFFORT) as budget:
                self._whole_bound = self._linking.solve_whole(self.best, budget)
            self._combine("HiGHS")
        for anchor in self._anchors():
            if not self._is_proven():
                self._build_towards(anchor)
                self._combine(f"building towards {self._labels[anchor]}")
        for number in range(self._last, -1, -1):
            if self._last and not self._is_proven():
                self._revise(number)
                self._combine(f"revising {self._labels[number]}")

    def _anchors(self) -> list[int]:
        """The stages whose own best networks are tried as goals: the last, and a middle one."""
        return sorted({self._last, self._last // 2} - {0}, reverse=True)

    def _planned_effort(self) -> float:
        count = len(self._stages)
        effort = count * (_LIMIT_EFFORT + _WITHIN_NETWORK_EFFORT + _REVISING_EFFORT)
        effort += (2 * count - 1) * _FREE_EFFORT
        for anchor in self._anchors():
            passes = 2 if self._has_budget else 1
            effort += passes * anchor * _WITHIN_NETWORK_EFFORT
            effort += (count - anchor) * _REVISING_EFFORT
        return effort + (_WHOLE_EFFORT if self._is_small() else 0.0)

    def _is_small(self) -> bool:
        problem = self._stages[0].problem
        size = len(problem.pairs) * problem.stations.may_open.sum() * len(self._stages)
        return bool(size <= WHOLE_SIZE)

    def _is_proven(self) -> bool:
        earnings = [max(one.earnings for one in stage.services) for stage in self._stages]
        scale = float(self._linking.weights @ earnings)
        return self.bound - self._linking.value(self.best) <= _PROVEN_GAP * scale

    def _check_time(self) -> None:
        if self._pacing.budget.is_spent:
            raise OutOfTimeError

    def _limit_terminals(self, number: int) -> None:
        self._check_time()
        with self._pacing.step(f"{self._labels[number]}: terminals", _LIMIT_EFFORT) as budget:
            self._stages[number].limit_terminals(budget)

    def _plan_alone(self, number: int) -> None:
        """As if there were no other stage, with all the capital up to then. That gives a bound."""
        if number == 0:
            self._limit_terminals(0)
        self._check_time()
        terms = self._free_terms(self._catalogue.forced, self._limits[: number + 1].sum())
        start = self.best.services[number]
        with self._pacing.step(f"{self._labels[number]}: alone", _FREE_EFFORT) as budget:
            self._alone[number], least_cost = self._stages[number].solve(terms, budget, start)
        self.most_savings[number] = -least_cost

    def _stage_by_stage(self) -> Staging[Service]:
        """Each stage takes what is best for itself, on top of what stands."""
        services = [self._alone[0]]
        for number in range(1, len(self._stages)):
            self._limit_terminals(number)
            terms = self._free_terms(Staging.as_needed(services).built[-1], self._limits[number])
            services.append(self._solve(number, terms, "in turn", _FREE_EFFORT, services[-1]))
        return self._finished(Staging.as_needed(services))

    def _at_once(self) -> Staging[Service]:
        """The network that is best for the last stage stands from the first."""
        goal = self._alone[self._last]
        terms = Terms(must=goal.needs, may=goal.needs)
        services = [
            self._solve(number, terms, "all at once", _WITHIN_NETWORK_EFFORT, goal)
            for number in range(len(self._stages))
        ]
        return self._finished(Staging(services, np.tile(goal.needs, (len(services), 1))))

    def _finished(self, policy: Staging[Service]) -> Staging[Service]:
        """A policy whose last search was cut short would be no fair comparison."""
        if self._pacing.budget.interruption.is_set():
            raise OutOfTimeError
        return policy

    def _build_towards(self, anchor: int) -> None:
        """Earlier stages choose from the anchor's own best network, and later ones add to it."""
        goal = self._alone[anchor]
        purpose = f"towards {self._labels[anchor]}"
        later = goal
        for number in range(anchor - 1, -1, -1):
            terms = Terms(self._catalogue.forced, later.needs, self._limits[: number + 1].sum())
            later = self._solve(number, terms, purpose, _WITHIN_NETWORK_EFFORT, later)

        # That pass may leave a later stage more to build than its budget allows. This one cannot.
        built = self._catalogue.forced if self._has_budget else goal.needs
        for number in range(0 if self._has_budget else anchor, len(self._stages)):
            if number < anchor:
                terms = Terms(built, goal.needs, self._limits[number])
                effort = _WITHIN_NETWORK_EFFORT
            else:
                terms = self._free_terms(built, self._limits[number])
                effort = _REVISING_EFFORT
            built = built | self._solve(number, terms, purpose, effort, goal).needs

    def _revise(self, number: int) -> None:
        """Plans one stage of the best roadmap again, on top of the stage before.

        A site that later stages lack is charged what it would cost them to keep.
        """
        catalogue = self._catalogue
        weights = self._linking.weights
        built = self.best.built
        before = built[number - 1] if number else catalogue.forced
        idle_days = weights[number + 1 :] @ ~built[number + 1 :]
        terms = Terms(
            must=before,
            may=catalogue.compatible_with(built[-1] if number < self._last else before),
            capital_limit=self._limits[number],
            surcharge=catalogue.per_day * idle_days / weights[number],
        )
        self._solve(number, terms, "looking ahead", _REVISING_EFFORT, self.best.services[number])

    def _free_terms(self, built: Flags, capital_limit: float) -> Terms:
        return Terms(built, self._catalogue.compatible_with(built), capital_limit)

    def _solve(
        self, number: int, terms: Terms, purpose: str, effort: float, start: Service
    ) -> Service:
        stage = self._stages[number]
        if known := stage.known_answer(terms):
            self._pacing.skip(effort)
            return known
        self._check_time()
        with self._pacing.step(f"{self._labels[number]}: {purpose}", effort) as budget:
            service, _ = stage.solve(terms, budget.part(effort=effort), start)
        return service

    def _share_services(self) -> None:
        """Offers each stage the best service of the one before, since it may have none yet."""
        per_day = self._catalogue.per_day
        for before, stage in zip(self._stages, self._stages[1:], strict=False):
            best = max(before.services, key=lambda one: one.earnings - per_day @ one.needs)
            stage.take_over(best, Budget())

    def _combine(self, after: str) -> None:
        linking = self._linking
        found = [linking.combine(), self.stage_by_stage, self.at_once, self.best]
        valid = [staging for staging in found if staging and linking.keeps_budget(staging)]
        self.best = max(valid, key=linking.value)
        _log.debug("The roadmap's value is %.9g after %s", linking.value(self.best), after)
