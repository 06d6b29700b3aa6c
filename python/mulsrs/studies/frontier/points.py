"""Which of the plans found are points of the frontier, and what is proven of each."""

from collections.abc import Sequence
from dataclasses import replace

from mulsrs.plans import PlanData, minimised_cost
from mulsrs.solver import checked_bound

_ROUNDING = 1e-9


def relief_of(plan: PlanData) -> float:
    return plan.metrics.road_relief_parcel_km


def undominated(found: Sequence[PlanData], objective: str) -> list[PlanData]:
    """In order of relief, without any plan that another matches in both relief and cost.

    Each level that was asked for goes to the cheapest plan that meets it.
    """

    def cost(plan: PlanData) -> float:
        return minimised_cost(plan, objective)

    kept: list[PlanData] = []
    for plan in sorted(found, key=lambda plan: (-relief_of(plan), cost(plan))):
        if not kept or cost(plan) < cost(kept[-1]) - _ROUNDING * abs(cost(kept[-1])):
            kept.append(plan)

    points = []
    levels_left = sorted(map(_level, found))
    for plan in reversed(kept):
        most_met = max(relief_of(plan), _level(plan))  # a run meets its level but for rounding
        met = [level for level in levels_left if level <= most_met]
        levels_left = levels_left[len(met) :]
        level = min(met, default=relief_of(plan))
        bound = _bound_at(level, found, cost(plan))
        points.append(replace(plan, run=replace(plan.run, min_relief=level), service_bound=bound))
    return points


def _level(plan: PlanData) -> float:
    return plan.run.min_relief or 0.0


def _bound_at(level: float, found: Sequence[PlanData], cost: float) -> float | None:
    """What is proven for one level holds for every higher one."""
    bounds = [
        plan.service_bound
        for plan in found
        if plan.service_bound is not None and _level(plan) <= level
    ]
    return checked_bound(max(bounds), cost) if bounds else None
