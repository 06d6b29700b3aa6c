"""A frontier, from its arguments to its files."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import polars as pl

from mulsrs.case import Case
from mulsrs.errors import InputError
from mulsrs.files import results_folder
from mulsrs.plans import PlanData, check_folder, save_tables, write_csv
from mulsrs.report import check_format, write_figures
from mulsrs.report.kit import Page
from mulsrs.solver import Options, Progress
from mulsrs.studies.frontier import words
from mulsrs.studies.frontier.page import frontier_page
from mulsrs.studies.frontier.table import folder_name, frontier_table
from mulsrs.studies.frontier.tracer import Tracer
from mulsrs.studies.opening import Findings
from mulsrs.words import counted, paragraphs

MAX_POINTS = 99


@dataclass(frozen=True, eq=False)
class FrontierStudy:
    plans: tuple[PlanData, ...]
    ranked: PlanData
    objective: str
    is_interrupted: bool

    @cached_property
    def points(self) -> pl.DataFrame:
        return frontier_table(self.plans, self.objective)

    @property
    def title(self) -> str:
        points = counted(len(self.plans), "point")
        return f"{self.ranked.case.name}, {self.ranked.scenario} scenario, {points}"

    def summary(self) -> str:
        title = f"{self.title}. All figures are per day."
        table = words.text_table(self.points, self.objective)
        return "\n\n".join([title, table, paragraphs(self._findings())])

    def page(self) -> Page:
        return frontier_page(self.title, self._findings(), self.points, self.ranked, self.objective)

    def save(self, folder: Path, figures: str) -> list[str]:
        """Returns notes on what could not be drawn."""
        check_format(figures)
        plans = {folder_name(point): plan for point, plan in enumerate(self.plans, 1)}
        plans["ranked"] = self.ranked
        for place in (folder, *(folder / name for name in plans)):
            check_folder(place, self.ranked.case)
        page = self.page()
        with results_folder(folder) as stage:
            for name, plan in plans.items():
                # As a run of its own, so that a report that was drawn there goes with the old plan.
                with results_folder(stage / name) as plan_stage:
                    save_tables(plan, plan_stage)
            write_csv(self.points, stage / "frontier.csv")
            page.write(stage / "report.html")
            return write_figures(page, stage / "figures", figures)

    def _findings(self) -> Findings:
        return list(words.findings(self.plans, self.ranked, self.objective, self.is_interrupted))


def run_frontier(
    case: Case, options: Options, points: int, progress: Progress | None
) -> FrontierStudy:
    """After Ctrl-C it has the points found by then. With none, the KeyboardInterrupt goes on."""
    if isinstance(points, bool) or points not in range(2, MAX_POINTS + 1):
        raise InputError(f"points is {points!r}. Give a whole number from 2 to {MAX_POINTS}.")
    tracer = Tracer(case, options, int(points), progress)
    is_interrupted = False
    try:
        tracer.trace()
    except KeyboardInterrupt:
        if not tracer.points():
            raise
        is_interrupted = True
    return FrontierStudy(tuple(tracer.points()), tracer.ranked, options.objective, is_interrupted)
