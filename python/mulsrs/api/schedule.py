"""The public Schedule, and the function that makes one."""

import threading
from collections.abc import Mapping
from dataclasses import dataclass, fields
from pathlib import Path

from mulsrs.api.plan_files import warn_of
from mulsrs.errors import Fault, InputError
from mulsrs.files import results_folder
from mulsrs.plans import PLAN_FILES, Interrupted, PlanData, check_folder, refuse_door_to_door
from mulsrs.report import check_format, write_figures
from mulsrs.report.schedule import schedule_page
from mulsrs.results import Illustrated
from mulsrs.scheduling import ScheduleData, make_schedule, save_tables, summarise
from mulsrs.solver import Options, Progress
from mulsrs.words import amount, counted


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Schedule(ScheduleData, Illustrated):
    """Which of a plan's parcels ride which train. Made by `mulsrs.schedule`.

    `case` has the plan's overrides applied, and on top of them the schedule's own `overrides`.
    Times in the tables are HH:MM:SS after today's midnight, so those from 24:00 are tomorrow's.
    """

    def summary(self) -> str:
        """The schedule in plain words."""
        return summarise(self)

    def save(self, folder: str | Path, *, figures: str = "svg") -> None:
        """Writes `schedule.json`, the tables as CSV, `report.html` and its figures.

        `figures` is svg, png or pdf.
        """
        warn_of(save_schedule(self, folder, figures))

    def __repr__(self) -> str:
        on_time = amount(self.metrics.parcels_on_time)
        trains = counted(self.metrics.trains_used, "train")
        return f"<Schedule of {self.case.name!r}: {on_time} parcels on time, on {trains}>"


class ScheduleInterrupted(Interrupted):
    """Ctrl-C stopped the search. `schedule` is the best valid schedule so far."""

    def __init__(self, schedule: Schedule) -> None:
        super().__init__()
        self.schedule = schedule


def schedule(
    plan: PlanData,
    *,
    overrides: Mapping[str, float | int | str] | None = None,
    seed: int = 1,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
) -> Schedule:
    """Puts a plan's parcels on trains, and checks the result.

    The aim is the most parcels on time, then the most carried, then few trains and early arrivals.
    `overrides` may change `trains.*`, `screening.rail_kmh` and `screening.road_kmh`.

    Raises InputError for bad input. Ctrl-C, or setting `cancel`, raises Interrupted, whose
    `schedule` is the best so far.
    """
    refuse_door_to_door(plan)
    if not isinstance(plan, PlanData):
        remedy = "Get one from mulsrs.plan(case) or mulsrs.load_plan(case, path)."
        raise InputError(Fault(f"Expected a Plan, not a {type(plan).__name__}", remedy))
    options = Options(seed=seed, threads=threads, time_limit=time_limit)
    budget = options.budget(progress, cancel=cancel)
    with budget.catching_ctrl_c():
        limit = None if time_limit is None else float(time_limit)
        data = make_schedule(plan, overrides or {}, budget, limit)
    found = Schedule(**{field.name: getattr(data, field.name) for field in fields(data)})
    if budget.interruption.is_set():
        raise ScheduleInterrupted(found)
    return found


def save_schedule(schedule: ScheduleData, folder: str | Path, figures: str) -> list[str]:
    """Writes a schedule's results. Returns notes on what the figures lack."""
    check_format(figures)
    check_folder(folder, schedule.case)
    with results_folder(folder, keep=PLAN_FILES) as stage:
        save_tables(schedule, stage)
        page = schedule_page(schedule)
        page.write(stage / "report.html")
        return write_figures(page, stage / "figures", figures)
