"""A roadmap, from its arguments to its files."""

import threading
from collections.abc import Iterable
from pathlib import Path

from mulsrs.case import DEMAND_FACTOR, Case
from mulsrs.errors import Fault, InputError
from mulsrs.files import results_folder, write_bytes, write_text
from mulsrs.plans import check_folder, write_csv
from mulsrs.report import check_format, write_figures
from mulsrs.solver import Options, Progress
from mulsrs.studies.folders import write_plan
from mulsrs.studies.roadmap.appraisal import present_value
from mulsrs.studies.roadmap.horizon import Horizon
from mulsrs.studies.roadmap.kinds import roadmap_kind
from mulsrs.studies.roadmap.page import roadmap_page
from mulsrs.studies.roadmap.record import AT_ONCE, STAGE_BY_STAGE, RoadmapData, SimplePolicy
from mulsrs.studies.roadmap.storage import FILE, roadmap_json
from mulsrs.studies.roadmap.workbook import roadmap_workbook


def run_roadmap(
    case: Case,
    horizon: Horizon,
    options: Options,
    progress: Progress | None,
    cancel: threading.Event | None,
) -> RoadmapData:
    """After Ctrl-C or `cancel` it is the best found by then, and says so."""
    cases = {
        str(year): case.with_overrides({DEMAND_FACTOR: f"x{horizon.demand_factor(year)!r}"})
        for year in horizon.years
    }
    weights = horizon.discounted_days(case)
    plan_stages = roadmap_kind(options.scenario).plan_stages
    found = plan_stages(cases, weights, horizon.budgets, options, progress, cancel)
    policies = {
        name: SimplePolicy(
            npv=present_value(horizon, policy.plans, "system"),
            social_npv=present_value(horizon, policy.plans, "social"),
            keeps_budget=policy.keeps_budget,
        )
        for name, policy in ((STAGE_BY_STAGE, found.stage_by_stage), (AT_ONCE, found.at_once))
        if policy
    }
    # The search has checked its bound. This takes off the rounding of another order of summing.
    value = present_value(horizon, found.plans, options.objective)
    return RoadmapData(
        horizon=horizon,
        plans=found.plans,
        objective=options.objective,
        bound=None if found.bound is None else max(found.bound, value),
        policies=policies,
        is_interrupted=found.is_interrupted,
    )


def check_folders(folder: Path, case: Case, years: Iterable[int]) -> None:
    for place in (folder, *(folder / str(year) for year in years)):
        check_folder(place, case)
    if case.source and case.source.resolve() == (folder / "roadmap.xlsx").resolve():
        problem = "is the case, and the roadmap's workbook would replace it"
        remedy = "Choose another folder for the results."
        raise InputError(Fault(problem, remedy, str(case.source)))


def save_roadmap(roadmap: RoadmapData, folder: Path, figures: str) -> list[str]:
    """Returns notes on what could not be drawn."""
    check_format(figures)
    check_folders(folder, roadmap.case, roadmap.horizon.years)
    page = roadmap_page(roadmap)
    with results_folder(folder) as draft:
        for year, plan in zip(roadmap.horizon.years, roadmap.plans, strict=True):
            write_plan(plan, draft / str(year))
        write_text(draft / FILE, roadmap_json(roadmap))
        write_bytes(draft / "roadmap.xlsx", roadmap_workbook(roadmap))
        write_csv(roadmap.building, draft / "building.csv")
        write_csv(roadmap.yearly, draft / "yearly.csv")
        page.write(draft / "report.html")
        return write_figures(page, draft / "figures", figures)
