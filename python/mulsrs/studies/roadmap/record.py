"""A roadmap as data."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import polars as pl

from mulsrs.case import Case
from mulsrs.plans import AnyPlan
from mulsrs.studies.roadmap.appraisal import Appraisal, appraise, present_value, yearly_table
from mulsrs.studies.roadmap.building import building_table, stage_table
from mulsrs.studies.roadmap.horizon import Horizon
from mulsrs.studies.roadmap.kinds import RoadmapKind, roadmap_kind

STAGE_BY_STAGE = "stage_by_stage"
AT_ONCE = "at_once"
POLICY_NAMES = {
    STAGE_BY_STAGE: "Each stage without looking ahead",
    AT_ONCE: "The last stage's network at once",
}


@dataclass(frozen=True, kw_only=True)
class SimplePolicy:
    """What a simpler way of planning the stages is worth."""

    npv: float
    social_npv: float
    keeps_budget: bool

    def value(self, objective: str) -> float:
        return self.social_npv if objective == "social" else self.npv


@dataclass(frozen=True, eq=False, kw_only=True)
class RoadmapData:
    horizon: Horizon
    plans: tuple[AnyPlan, ...]
    objective: str
    bound: float | None
    """No roadmap has a greater value of the objective."""
    policies: Mapping[str, SimplePolicy]
    """It lacks those that the run did not reach."""
    is_interrupted: bool

    @property
    def case(self) -> Case:
        """With the first stage's demand."""
        return self.plans[0].case

    @property
    def kind(self) -> RoadmapKind:
        return roadmap_kind(self.plans[0].scenario)

    @property
    def builds_the_scheme(self) -> bool:
        """More than a carrier's terminals."""
        return self.building["kind"].is_in(self.kind.funded).any()

    @property
    def baseline_cost(self) -> float:
        """The present value of the dearest stage's cost without the metro: a scale for rounding."""
        days = sum(self.horizon.discounted_days(self.case))
        return days * max(self.kind.day_of(plan).baseline_cost for plan in self.plans)

    @property
    def value(self) -> float:
        """Of the objective."""
        return present_value(self.horizon, self.plans, self.objective)

    @cached_property
    def stages(self) -> pl.DataFrame:
        return stage_table(self.horizon, self.plans)

    @cached_property
    def building(self) -> pl.DataFrame:
        return building_table(self.horizon, self.plans)

    @cached_property
    def yearly(self) -> pl.DataFrame:
        return yearly_table(self.horizon, self.case, self.stages)

    @cached_property
    def appraisal(self) -> Appraisal:
        return appraise(self.horizon, self.plans, self.yearly)
