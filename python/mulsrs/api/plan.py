"""The public Plan."""

from dataclasses import dataclass, fields
from pathlib import Path
from typing import overload

from mulsrs.api.door_to_door import DoorToDoorPlan
from mulsrs.api.plan_files import save_plan, warn_of
from mulsrs.case import Case
from mulsrs.plans import PlanData, Verdict, load_any_plan, summarise, verdict_of
from mulsrs.plans.door_to_door import DoorToDoorData
from mulsrs.results import Illustrated
from mulsrs.words import amount


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Plan(PlanData, Illustrated):
    """Which parcels the metro carries, how, and at what cost.

    Made by `mulsrs.plan` or `mulsrs.load_plan`. `case` is the case as planned, with its overrides
    applied. No plan with these pairs and these terminals has a `cost.total` below `lower_bound`.
    Volumes and costs are per day.
    """

    @property
    def verdict(self) -> Verdict:
        """Whether the plan pays, and what that rests on: savings, break-even, default prices."""
        return verdict_of(self)

    def summary(self, *, verbose: bool = True) -> str:
        """The plan in plain words; without `verbose`, what fits one screen."""
        return summarise(self, verbose)

    def save(self, folder: str | Path, *, figures: str = "svg") -> None:
        """Writes `plan.json`, the tables as CSV, `report.html` and its exports.

        `figures` is svg, png or pdf. The folder's earlier results are replaced. It warns of what
        it has to leave out, such as letters that no installed font has.
        """
        warn_of(save_plan(self, folder, figures))

    def __repr__(self) -> str:
        carried = (
            f"{amount(self.metrics.parcels_served)} parcels for {amount(self.cost.total)} a day"
        )
        return f"<Plan of {self.case.name!r}, {self.scenario}: {carried}>"


@overload
def as_plan(data: PlanData) -> Plan: ...
@overload
def as_plan(data: DoorToDoorData) -> DoorToDoorPlan: ...
def as_plan(data: PlanData | DoorToDoorData) -> Plan | DoorToDoorPlan:
    """The plan's data, with the means to save and draw it."""
    kind = Plan if isinstance(data, PlanData) else DoorToDoorPlan
    return kind(**{field.name: getattr(data, field.name) for field in fields(data)})


def load_plan(case: Case, path: str | Path) -> Plan | DoorToDoorPlan:
    """Reads `plan.json`, or the folder that holds it, and applies its overrides.

    It refuses an invalid plan.
    """
    return as_plan(load_any_plan(case, path))
