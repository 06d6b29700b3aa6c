"""A run over several stages, from their cases to their plans and a bound."""

import math
import threading
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from mulsrs.case import Case
from mulsrs.errors import Fault, InfeasibleError, InputError
from mulsrs.model import Floats
from mulsrs.plans import AnyPlan, PlanData
from mulsrs.solver.bounds import checked_bound
from mulsrs.solver.budget import Progress
from mulsrs.solver.completion import finishing_seconds
from mulsrs.solver.options import Options
from mulsrs.solver.staging.catalogue import Buildable
from mulsrs.solver.staging.combination import Staging
from mulsrs.solver.staging.search import RoadmapSearch
from mulsrs.solver.staging.stage import Service, Stage
from mulsrs.solver.staging.stage_links import Linking
from mulsrs.words import money

# The share of the time for the search. The rest is for the plans' `lower_bound`.
_SEARCH_TIME = 0.9
_LOWER_BOUND_EFFORT = 0.1
# After the search, each stage is priced for the roadmap and for both simple policies.
_PLANS_A_STAGE = 3


@dataclass(frozen=True)
class Policy:
    """A simple way to plan the stages, to compare with."""

    plans: tuple[AnyPlan, ...]
    keeps_budget: bool


@dataclass(frozen=True)
class StagedPlans:
    """What is None was not reached before the run was stopped."""

    plans: tuple[AnyPlan, ...]
    bound: float | None
    """No roadmap has a greater weighted sum of savings, by the objective."""
    stage_by_stage: Policy | None
    at_once: Policy | None
    is_interrupted: bool


def plan_stages(
    cases: Mapping[str, Case],
    weights: Sequence[float],
    capital_limits: Sequence[float] | None,
    options: Options,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
) -> StagedPlans:
    """The plans with the greatest weighted sum of savings that was found.

    `cases` are by the stages' names, and differ only in their demand.
    """
    pairs = sum(case.demand.height for case in cases.values())
    budget = options.budget(progress, _PLANS_A_STAGE * finishing_seconds(pairs), cancel)
    with budget.catching_ctrl_c():
        stages = [Stage(case, options) for case in cases.values()]
        limits = checked_limits(stages[0].catalogue, capital_limits, list(cases.values()))
        linking = Linking(stages[0].catalogue, np.array(weights), limits, stages)
        search = RoadmapSearch(linking, list(cases), budget.part(_SEARCH_TIME))
        search.run()

        plans = []
        for number, stage in enumerate(stages):
            # A bound that rests on the budget is false for a plan that is read on its own.
            most_saving = search.most_savings[number] if capital_limits is None else np.inf
            finishing = replace(
                budget.part(1 / (len(stages) - number), _LOWER_BOUND_EFFORT),
                progress=None,
                seconds=defaultdict(float),
            )
            service = search.best.services[number]
            built = search.best.built[number]
            plans.append(stage.plan(service, built, float(most_saving), finishing))
        return StagedPlans(
            plans=tuple(plans),
            bound=_checked(search.bound, linking, search.best, plans),
            stage_by_stage=_policy(linking, search.stage_by_stage),
            at_once=_policy(linking, search.at_once),
            is_interrupted=budget.interruption.is_set(),
        )


def checked_limits(
    catalogue: Buildable, capital_limits: Sequence[float] | None, cases: Sequence[Case]
) -> Floats:
    """One for each stage's case, and infinite if none is given."""
    if capital_limits is None:
        return np.full(len(cases), np.inf)
    _check_budget(catalogue, capital_limits[0], cases[0].currency)
    return np.array(capital_limits, float)


def _check_budget(catalogue: Buildable, first_limit: float, currency: str) -> None:
    if not catalogue.capital[catalogue.allowed].any():
        problem = "a budget limits capital, and nothing that can be built has a capital cost"
        remedy = (
            "Set depots.capital_cost, stations.capital_cost or hubs.capital_cost, or drop --budget."
        )
        raise InputError(Fault(problem, remedy))
    if not catalogue.is_affordable(catalogue.forced, first_limit):
        needed = money(currency, float(catalogue.capital @ catalogue.forced))
        raise InfeasibleError(
            f"The sites with the status open take {needed} of capital, and the first stage's "
            f"budget is {money(currency, first_limit)}. Raise it, or give the sites that already "
            "stand a capital_cost of 0."
        )


def _checked(
    bound: float, linking: Linking, best: Staging[Service], plans: list[PlanData]
) -> float | None:
    """Compared as costs, since the rounding of a saving is that of the costs behind it."""
    if bound == math.inf:
        return None
    by_road = float(linking.weights @ [plan.metrics.all_road_cost for plan in plans])
    value = linking.value(best)
    checked_bound(by_road - bound, by_road - value)
    return max(bound, value)


def _policy(linking: Linking, staging: Staging[Service] | None) -> Policy | None:
    if staging is None:
        return None
    plans = map(Stage.priced, linking.stages, staging.services, staging.built)
    return Policy(tuple(plans), linking.keeps_budget(staging))
