"""The public Plan."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass, fields
from pathlib import Path

from mulsrs import plans
from mulsrs.case import Case
from mulsrs.files import results_folder
from mulsrs.plans import PlanData, Verdict, check_folder, save_tables, summarise, verdict_of
from mulsrs.report import NO_GEOJSON, plan_html, write_report
from mulsrs.words import amount


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Plan(PlanData):
    """Which parcels the metro carries, how, and at what cost.

    Made by `mulsrs.plan` or `mulsrs.load_plan`. `case` is the case as planned, with its overrides
    applied. No plan with these pairs and these terminals has a `cost.total` below `lower_bound`.
    Volumes and costs are per day.
    """

    @property
    def verdict(self) -> Verdict:
        """Whether the plan pays, and what that rests on: savings, break-even, default prices."""
        return verdict_of(self)

    def summary(self) -> str:
        """The plan in plain words."""
        return summarise(self)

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

    def _repr_html_(self) -> str:
        return plan_html(self)


def as_plan(data: PlanData) -> Plan:
    """The plan's data, with the means to save and draw it."""
    return Plan(**{field.name: getattr(data, field.name) for field in fields(data)})


def save_plan(
    plan: PlanData, folder: str | Path, figures: str, keep: Iterable[str] = ()
) -> list[str]:
    """Writes a plan's results. Returns notes on what could not be exported.

    `keep` has patterns for earlier results that are to stay.
    """
    check_folder(folder, plan.case)
    with results_folder(folder, keep) as stage:
        save_tables(plan, stage)
        return write_report(plan, stage, figures=figures)


def warn_of(notes: Iterable[str]) -> None:
    """Passes a report's notes on to whoever called the `save` method that calls this."""
    for note in notes:
        if note != NO_GEOJSON:  # as a case without longitudes must expect
            warnings.warn(note, stacklevel=3)


def load_plan(case: Case, path: str | Path) -> Plan:
    """Reads `plan.json`, or the folder that holds it, and applies its overrides.

    It refuses an invalid plan.
    """
    return as_plan(plans.load_plan(case, path))
