"""Which of the plans found are points of the frontier, and what is proven of each."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

from mulsrs.plans import PlanData, minimised_cost
from mulsrs.plans.door_to_door import DoorToDoorData
from mulsrs.solver import checked_bound

P = TypeVar("P", PlanData, DoorToDoorData)

_ROUNDING = 1e-9
_OF_A_PARCEL = 1e-3


@dataclass(frozen=True)
class Tradeoff(Generic[P]):
    """What a frontier gets more of, for a higher cost."""

    reach: Callable[[P], float]
    cost: Callable[[P, str], float]
    """By an objective."""
    level_field: str
    """Of a run's options, and of its record: the least reach that is asked for."""
    bound_field: str
    """Of a plan: no plan that meets its level costs less."""

    def level(self, plan: P) -> float:
        return getattr(plan.run, self.level_field) or 0.0

    def bound(self, plan: P) -> float | None:
        bound: float | None = getattr(plan, self.bound_field)
        return bound

    def at_level(self, plan: P, level: float, bound: float | None) -> P:
        asked: dict[str, Any] = {self.level_field: level}
        proven: dict[str, Any] = {self.bound_field: bound}
        return replace(plan, run=replace(plan.run, **asked), **proven)


RELIEF = Tradeoff[PlanData](
    lambda plan: plan.metrics.road_relief_parcel_km, minimised_cost, "min_relief", "service_bound"
)
RIDERS = Tradeoff[DoorToDoorData](
    lambda plan: math.floor(plan.parcels.by_metro + _OF_A_PARCEL),
    lambda plan, _: plan.objective_value,
    "min_parcels",
    "bound",
)


def undominated(found: Sequence[P], objective: str, tradeoff: Tradeoff[P]) -> list[P]:
    """In order of reach, without any plan that another matches in both reach and cost.

    Each level that was asked for goes to the cheapest plan that meets it.
    """

    def cost(plan: P) -> float:
        return tradeoff.cost(plan, objective)

    kept: list[P] = []
    for plan in sorted(found, key=lambda plan: (-tradeoff.reach(plan), cost(plan))):
        if not kept or cost(plan) < cost(kept[-1]) - _ROUNDING * abs(cost(kept[-1])):
            kept.append(plan)

    points = []
    levels_left = sorted(map(tradeoff.level, found))
    for plan in reversed(kept):
        reach = tradeoff.reach(plan)
        most_met = max(reach, tradeoff.level(plan))  # a run meets its level but for rounding
        met = [level for level in levels_left if level <= most_met]
        levels_left = levels_left[len(met) :]
        level = min(met, default=float(reach))
        # What is proven for one level holds for every higher one.
        lower = (tradeoff.bound(one) for one in found if tradeoff.level(one) <= level)
        bounds = [bound for bound in lower if bound is not None]
        bound = checked_bound(max(bounds), cost(plan)) if bounds else None
        points.append(tradeoff.at_level(plan, level, bound))
    return points
