"""Which of the plans found are points of the frontier, and what is proven of each."""

from collections.abc import Sequence
from dataclasses import replace

from mulsrs.plans import PlanData
from mulsrs.solver import checked_bound
from mulsrs.studies.objectives import minimised_cost

_ROUNDING = 1e-9


def relief_of(plan: PlanData) -> float:
    return plan.metrics.road_relief_parcel_km


def undominated(found: Sequence[PlanData], objective: str) -> list[PlanData]:
    """In order of relief, without any plan that another matches in both relief and cost.

    A plan takes over the levels of those that it displaces.
    """

    def cost(plan: PlanData) -> float:
        return minimised_cost(plan, objective)

    kept: list[PlanData] = []
    levels: list[float] = []
    for plan in sorted(found, key=lambda plan: (-relief_of(plan), cost(plan))):
        if not kept or cost(plan) < cost(kept[-1]) - _ROUNDING * abs(cost(kept[-1])):
            kept.append(plan)
            levels.append(_level(plan))
        else:
            levels[-1] = min(levels[-1], _level(plan))
    points = [
        replace(
            plan,
            run=replace(plan.run, min_relief=level),
            service_bound=_bound_at(level, found, cost(plan)),
        )
        for plan, level in zip(kept, levels, strict=True)
    ]
    return points[::-1]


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
