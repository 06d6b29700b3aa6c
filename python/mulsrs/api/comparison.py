"""The public `compare`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from mulsrs.api.interruption import handing_over_the_best_so_far
from mulsrs.api.plan import Plan, as_plan
from mulsrs.api.plan_files import save_plan, warn_of
from mulsrs.case import Case
from mulsrs.files import results_folder, user_path
from mulsrs.plans import SCENARIOS, PlanData, check_folder, write_csv
from mulsrs.report import write_comparison
from mulsrs.results import Illustrated
from mulsrs.solver import Options, Progress
from mulsrs.studies.compare import comparison_summary, comparison_table, plan_scenarios


@dataclass(frozen=True)
class Comparison(Illustrated):
    """The two scenarios' plans for one case. Made by `mulsrs.compare`."""

    networked: Plan
    independent: Plan

    @property
    def table(self) -> pl.DataFrame:
        """One row for each figure: figure, networked, independent."""
        return comparison_table([self.networked, self.independent])

    def summary(self) -> str:
        """The table, and which of the two plans costs less."""
        return comparison_summary([self.networked, self.independent])

    def save(self, folder: str | Path, *, figures: str = "svg") -> None:
        """Writes `comparison.csv`, `report.html`, and each plan in a folder of its scenario."""
        warn_of(save_comparison([self.networked, self.independent], user_path(folder), figures))


def compare(
    case: Case,
    *,
    method: str = "auto",
    service: str = "ranked",
    objective: str = "system",
    min_relief: float | None = None,
    max_terminals: int | None = None,
    overrides: Mapping[str, float | int | str] | None = None,
    seed: int = 1,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> Comparison:
    """Plans both scenarios, with the options of `mulsrs.plan`. `time_limit` is for both in all."""
    options = Options(
        method=method,
        service=service,
        objective=objective,
        min_relief=min_relief,
        max_terminals=max_terminals,
        seed=seed,
        threads=threads,
        time_limit=time_limit,
    )
    with handing_over_the_best_so_far():
        return Comparison(*map(as_plan, plan_scenarios(case, options, overrides, progress)))


def check_comparison_folder(folder: Path, case: Case) -> None:
    for place in (folder, *(folder / scenario for scenario in SCENARIOS)):
        check_folder(place, case)


def save_comparison(plans: Sequence[PlanData], folder: Path, figures: str) -> list[str]:
    """Writes the plans and, if both are there, their comparison. Returns notes on the exports."""
    check_comparison_folder(folder, plans[0].case)
    notes = []
    with results_folder(folder) as stage:
        for plan in plans:
            notes += save_plan(plan, stage / plan.scenario, figures)
        if len(plans) == len(SCENARIOS):
            write_csv(comparison_table(plans), stage / "comparison.csv")
            write_comparison(plans, stage)
    return list(dict.fromkeys(notes))
