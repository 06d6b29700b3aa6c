"""Door to door in stages: one roadmap by road and one with the metro. What either builds stays."""

import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from mulsrs.case import Case
from mulsrs.errors import MulsrsError
from mulsrs.model import Facilities, Flags, Floats, flags_at
from mulsrs.model.door_to_door import (
    DoorToDoorProblem,
    DoorToDoorSolution,
    build_door_to_door,
    design_from,
    design_with,
    restrict,
    sites_of,
)
from mulsrs.plans.door_to_door import DoorToDoorData, price_design
from mulsrs.solver.budget import Budget, Progress
from mulsrs.solver.door_to_door.methods import Found, Reach, by_search
from mulsrs.solver.door_to_door.pipeline import finish_designs, reserve_seconds
from mulsrs.solver.options import Options
from mulsrs.solver.staging.catalogue import Buildable
from mulsrs.solver.staging.combination import Combination, Staging
from mulsrs.solver.staging.pace import OutOfTimeError, Pacing
from mulsrs.solver.staging.pipeline import Policy, StagedPlans, checked_limits

# That of a plan is 1.
_LESSER_EFFORT = 0.3
# Beside its search alone: in turn, at once, back from the last stage, again, and as built.
_LESSER_STEPS = 5
_STEPS_FOR_A_BUDGET = 12
_CUTS_TRIED = 4
# After the search, each stage is priced for the roadmap and for both simple policies.
_PLANS_A_STAGE = 3


@dataclass(frozen=True, eq=False)
class _StageDesign:
    solution: DoorToDoorSolution
    needs: Flags
    parcels: Floats
    """By site."""
    earnings: float


def plan_door_to_door_stages(
    cases: Mapping[str, Case],
    weights: Sequence[float],
    capital_limits: Sequence[float] | None,
    options: Options,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
) -> StagedPlans:
    """As `plan_stages`. The limits are on the operator's capital, so not on the terminals'."""
    reserve = _PLANS_A_STAGE * sum(map(reserve_seconds, cases.values()))
    budget = options.budget(progress, reserve, cancel)
    with budget.catching_ctrl_c():
        problems = [build_door_to_door(case, options.objective) for case in cases.values()]
        limits = checked_limits(_buildable(problems[0]), capital_limits, list(cases.values()))
        steps = 2 * _LESSER_STEPS + (_STEPS_FOR_A_BUDGET if capital_limits else 0)
        pacing = Pacing(budget, len(cases) * (2 + steps * _LESSER_EFFORT))
        known = [[_priced(DoorToDoorSolution.all_direct(problem))] for problem in problems]

        def search(
            problems: Sequence[DoorToDoorProblem], limits: Floats, way: str
        ) -> _DesignSearch:
            combination = Combination[_StageDesign](
                _buildable(problems[0]), np.array(weights), limits
            )
            return _DesignSearch(
                problems, combination, known, pacing, [f"{y} {way}" for y in cases]
            )

        no_limits = np.full(len(cases), np.inf)
        road = search([*map(restrict.to_road, problems)], no_limits, "by road")
        metro = search(problems, limits, "with the metro")
        road.run()
        metro.run()
        return _staged_plans(road, metro, options, budget)


def _staged_plans(
    road: "_DesignSearch", metro: "_DesignSearch", options: Options, budget: Budget
) -> StagedPlans:
    by_road = road.best()
    best = metro.best()
    if not any(one.solution.by_feeder for one in best.services):
        best = Staging(by_road.services, by_road.built | metro.combination.catalogue.forced)
    # An interruption is the roadmap's, and must not stop the pricing of its plans.
    finishing = replace(budget, interruption=threading.Event())

    def plans(staging: Staging[_StageDesign]) -> tuple[DoorToDoorData, ...]:
        both = zip(road.found(by_road), metro.found(staging), strict=True)
        return tuple(finish_designs(*designs, options, finishing, ()) for designs in both)

    def policy(staging: Staging[_StageDesign] | None) -> Policy | None:
        if staging is None:
            return None
        return Policy(plans(staging), metro.combination.keeps_budget(staging))

    chosen = plans(best)
    most_gains = [most for plan in chosen if (most := plan.gain_range[1]) is not None]
    has_bound = len(most_gains) == len(chosen)
    return StagedPlans(
        plans=chosen,
        bound=float(metro.combination.weights @ most_gains) if has_bound else None,
        stage_by_stage=policy(metro.stage_by_stage),
        at_once=policy(metro.at_once),
        is_interrupted=budget.interruption.is_set(),
    )


def _buildable(problem: DoorToDoorProblem) -> Buildable:
    case, sites, depots = problem.case, problem.sites, problem.entries.depot
    capital = [table["capital_cost"] for table in (case.entries, case.stations, case.hubs)]
    return Buildable(
        capital=np.concatenate([*capital, np.zeros(len(problem.terminals))]),
        per_day=sites.fixed_cost,
        forced=sites.must_open,
        allowed=sites.may_open,
        rivals=(depots, np.arange(len(depots))),
    )


def _standing(solution: DoorToDoorSolution, built: Flags) -> DoorToDoorSolution:
    """With these sites open, beside those that it uses."""
    sites = replace(solution.problem.sites, must_open=built)
    return replace(solution, problem=replace(solution.problem, sites=sites))


def _priced(solution: DoorToDoorSolution) -> _StageDesign:
    problem = solution.problem
    design = design_from(_standing(solution, np.zeros(len(problem.sites), bool)))
    priced = price_design(problem.case, design, problem.objective)
    needs = sites_of(problem, design)
    parcels = np.zeros(len(needs))
    tables = (priced.entries, priced.stations, priced.hubs, priced.terminals)
    parcels[needs] = np.concatenate([table["parcels"] for table in tables])
    earnings = problem.constant - priced.objective_value + problem.sites.fixed_cost @ needs
    return _StageDesign(solution, needs, parcels, float(earnings))


class _DesignSearch:
    """It adds designs to those that are `known` for each stage, and combines the best.

    A policy is None only if the search was stopped before it was done.
    """

    def __init__(
        self,
        problems: Sequence[DoorToDoorProblem],
        combination: Combination[_StageDesign],
        known: list[list[_StageDesign]],
        pacing: Pacing,
        labels: list[str],
    ) -> None:
        self._problems = problems
        self._known = known
        self._pacing = pacing
        self._labels = labels
        self._sites = combination.catalogue
        self._stages = range(len(problems))
        self._bounds = np.full(len(problems), -np.inf)
        # What each stage may spend beyond the sites that the case forces open.
        self._limits = combination.capital_limits.copy()
        self._limits[0] = max(0, self._limits[0] - self._sites.capital @ self._sites.forced)
        self.combination = combination
        self.stage_by_stage: Staging[_StageDesign] | None = None
        self.at_once: Staging[_StageDesign] | None = None

    def run(self) -> None:
        with suppress(OutOfTimeError):
            alone = [self._alone(stage) for stage in self._stages]
            self.stage_by_stage = self._in_turn(self._sites.allowed, "in turn", alone)
            self.at_once = self._at_once(alone[-1])
            if len(alone) > 1:
                self._towards(alone[-1])
                self._revise()
                self._use_what_stands()

    def best(self) -> Staging[_StageDesign]:
        is_barred = ~self._sites.allowed
        known = [[one for one in pool if not one.needs[is_barred].any()] for pool in self._known]
        best = self.combination.best_of(known)
        if best is None:
            raise MulsrsError(
                "No choice of the stages' designs was found. This is a bug in mulsrs."
            )
        return replace(best, built=best.built | self._sites.forced)

    def found(self, staging: Staging[_StageDesign]) -> list[Found]:
        """Each stage's design, with the bound on that stage alone."""
        stages = zip(staging.services, staging.built, self._bounds.tolist(), strict=True)
        return [Found(_standing(one.solution, built), bound) for one, built, bound in stages]

    def _alone(self, stage: int) -> _StageDesign:
        starts = [self._known[stage][-1].needs, self._known[max(stage - 1, 0)][-1].needs]
        found = self._search(stage, self._problems[stage], starts, "alone", proves=True)
        self._bounds[stage] = found.bound
        return self._known[stage][-1]

    def _in_turn(
        self, may: Flags, label: str, starts: Sequence[_StageDesign]
    ) -> Staging[_StageDesign]:
        """Each stage takes what is best for itself of `may`, on top of what stands."""
        built = self._sites.forced
        designs, standing = [], []
        for stage, start in enumerate(starts):
            designs.append(self._afforded(stage, built, may, self._limits[stage], label, start))
            standing.append(built := built | designs[-1].needs)
        return Staging(designs, np.array(standing))

    def _at_once(self, goal: _StageDesign) -> Staging[_StageDesign]:
        built = goal.needs | self._sites.forced
        designs = [
            self._within(stage, built, built, "at once", goal) for stage in self._stages[:-1]
        ]
        return Staging([*designs, goal], np.tile(built, (len(self._stages), 1)))

    def _towards(self, goal: _StageDesign) -> None:
        """From the last stage back, each keeps within the next, and within the budgets so far."""
        forced = self._sites.forced
        designs: list[_StageDesign] = []
        for stage in reversed(self._stages):
            may = goal.needs if designs else self._sites.allowed
            goal = self._afforded(stage, forced, may, self._limits[: stage + 1].sum(), "back", goal)
            designs.insert(0, goal)
        if np.isfinite(self._limits).any():
            self._in_turn(designs[-1].needs, "forward", designs)

    def _revise(self) -> None:
        """Each stage again, with what stands before it, and within what the next one has."""
        best = self.best()
        before = [self._sites.forced, *best.built[:-1]]
        after = [*best.built[1:], self._sites.allowed]
        for stage, design in enumerate(best.services):
            self._afforded(stage, before[stage], after[stage], self._limits[stage], "again", design)

    def _use_what_stands(self) -> None:
        """A site that is built early is paid for, and so may be worth using."""
        best = self.best()
        is_free = self._sites.capital == 0
        for stage, design in enumerate(best.services):
            if (best.built[stage] & ~design.needs).any():
                self._within(stage, best.built[stage], is_free, "as built", design)

    def _afforded(
        self, stage: int, must: Flags, may: Flags, limit: float, label: str, start: _StageDesign
    ) -> _StageDesign:
        """The best design found that adds no more capital than the limit."""
        capital = self._sites.capital
        design = self._within(stage, must, may & (capital <= limit), label, start)
        if self._sites.is_affordable(design.needs & ~must, limit):
            return design
        is_free = may & (capital == 0)
        while not self._sites.is_affordable(design.needs & ~must, limit):
            # With the rest open even at a loss, since a later stage may want them built early.
            smaller = [
                self._within(stage, must | rest, is_free, label, design)
                for rest in self._cuts(design, must, limit)
            ]
            design = max(
                smaller, key=lambda one: one.earnings - self._sites.per_day @ (one.needs | must)
            )
        return self._within(stage, must, design.needs | is_free, label, design)

    def _cuts(self, design: _StageDesign, must: Flags, limit: float) -> Iterator[Flags]:
        """Its new sites that take capital, less some with few parcels for it.

        They go one at a time or, if that is too slow, half of the excess at once.
        """
        capital = self._sites.capital
        is_new = design.needs & ~must & (capital > 0)
        new = np.flatnonzero(is_new)
        worst = new[np.argsort(design.parcels[new] / capital[new], kind="stable")]
        count = 1 + np.searchsorted(capital[worst].cumsum(), (capital[new].sum() - limit) / 2)
        for cut in [worst[:count]] if count > 1 else worst[:_CUTS_TRIED, None]:
            yield is_new & ~flags_at(cut, len(is_new))

    def _within(
        self, stage: int, must: Flags, may: Flags, label: str, start: _StageDesign
    ) -> _StageDesign:
        """A depot whose entry stands may use no other."""
        depot, entry = self._sites.rivals
        may = may & self._sites.allowed
        may[entry[np.isin(depot, depot[must[entry]])]] = False
        may |= must
        problem = replace(self._problems[stage], sites=Facilities(self._sites.per_day, may, must))
        self._search(stage, problem, [start.needs], label, proves=False)
        return self._known[stage][-1]

    def _search(
        self, stage: int, problem: DoorToDoorProblem, starts: list[Flags], label: str, proves: bool
    ) -> Found:
        if self._pacing.budget.is_spent:
            raise OutOfTimeError
        starts = [start & problem.sites.may_open | problem.sites.must_open for start in starts]
        effort = 1.0 if proves else _LESSER_EFFORT
        with self._pacing.step(f"{self._labels[stage]}: {label}", effort) as budget:
            designs = [design_with(problem, start) for start in starts]
            reach: Reach = "proven" if proves else "local"
            found = by_search(problem, budget.part(effort=effort), designs, reach)
        self._known[stage].append(_priced(found.solution))
        return found
