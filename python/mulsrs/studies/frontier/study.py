"""A frontier, from its arguments to its files."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import polars as pl

from mulsrs.case import Case
from mulsrs.errors import InputError
from mulsrs.files import results_folder
from mulsrs.plans import AnyPlan, PlanData, check_folder, write_csv
from mulsrs.report import check_format, write_figures
from mulsrs.report.kit import Page
from mulsrs.solver import Options, Progress
from mulsrs.studies.folders import write_plan
from mulsrs.studies.frontier import words
from mulsrs.studies.frontier.page import FrontierTerms, frontier_page, relief_terms, riders_terms
from mulsrs.studies.frontier.table import folder_name, frontier_table, riders_table
from mulsrs.studies.frontier.tracer import ReliefTracer, RidersTracer, Tracer
from mulsrs.studies.opening import Findings
from mulsrs.words import counted, paragraphs

MAX_POINTS = 99


@dataclass(frozen=True, eq=False, kw_only=True)
class FrontierStudy:
    plans: tuple[AnyPlan, ...]
    ranked: PlanData | None
    points: pl.DataFrame
    text_table: str
    findings: Findings
    terms: FrontierTerms
    is_interrupted: bool

    @property
    def case(self) -> Case:
        return self.plans[0].case

    @property
    def title(self) -> str:
        points = counted(len(self.plans), "point")
        return f"{self.case.name}, {self.plans[0].scenario} scenario, {points}"

    def summary(self) -> str:
        title = f"{self.title}. All figures are per day."
        return "\n\n".join([title, self.text_table, paragraphs(self.findings)])

    def page(self) -> Page:
        return frontier_page(self.title, self.findings, self.case, self.points, self.terms)

    def save(self, folder: Path, figures: str) -> list[str]:
        """Returns notes on what could not be drawn."""
        check_format(figures)
        plans = {folder_name(point): plan for point, plan in enumerate(self.plans, 1)}
        if self.ranked:
            plans["ranked"] = self.ranked
        for place in (folder, *(folder / name for name in plans)):
            check_folder(place, self.case)
        page = self.page()
        with results_folder(folder) as stage:
            for name, plan in plans.items():
                write_plan(plan, stage / name)
            write_csv(self.points, stage / "frontier.csv")
            page.write(stage / "report.html")
            return write_figures(page, stage / "figures", figures)


def run_frontier(
    case: Case, options: Options, points: int, progress: Progress | None
) -> FrontierStudy:
    """After Ctrl-C it has the points found by then. With none, the KeyboardInterrupt goes on."""
    if isinstance(points, bool) or points not in range(2, MAX_POINTS + 1):
        raise InputError(f"points is {points!r}. Give a whole number from 2 to {MAX_POINTS}.")
    run = _over_riders if options.is_door_to_door else _over_relief
    return run(case, options, int(points), progress)


def _over_relief(
    case: Case, options: Options, count: int, progress: Progress | None
) -> FrontierStudy:
    tracer = ReliefTracer(case, options, count, progress)
    is_interrupted = _is_stopped_in(tracer)
    plans, ranked, objective = tracer.points(), tracer.ranked, options.objective
    points = frontier_table(plans, objective)
    return FrontierStudy(
        plans=tuple(plans),
        ranked=ranked,
        points=points,
        text_table=words.text_table(points, objective),
        findings=list(words.findings(plans, ranked, objective, is_interrupted)),
        terms=relief_terms(points, ranked, objective),
        is_interrupted=is_interrupted,
    )


def _over_riders(
    case: Case, options: Options, count: int, progress: Progress | None
) -> FrontierStudy:
    tracer = RidersTracer(case, options, count, progress)
    is_interrupted = _is_stopped_in(tracer)
    plans = tracer.points()
    points = riders_table(plans)
    return FrontierStudy(
        plans=tuple(plans),
        ranked=None,
        points=points,
        text_table=words.riders_text_table(points, options.objective),
        findings=list(words.riders_findings(plans, is_interrupted)),
        terms=riders_terms(plans[0]),
        is_interrupted=is_interrupted,
    )


def _is_stopped_in(tracer: Tracer[Any]) -> bool:
    """Traces the frontier, and says whether Ctrl-C cut that short."""
    try:
        tracer.trace()
    except KeyboardInterrupt:
        if not tracer.points():
            raise
        return True
    return False
