"""Writing a schedule and its tables, and checking a stored one."""

import os
from dataclasses import replace
from pathlib import Path

from mulsrs.case import Case
from mulsrs.errors import InputError
from mulsrs.files import write_text
from mulsrs.plans import PlanSource, check_plan, document_in, write_csv
from mulsrs.scheduling.checker import broken_rules
from mulsrs.scheduling.data import ScheduleData, document_of
from mulsrs.scheduling.document import (
    FILE_NAME,
    ScheduleDocument,
    read_schedule,
    schedule_file,
    schedule_json,
)

TABLES = (
    "loads",
    "train_loads",
    "train_stops",
    "loading_lists",
    "waiting",
    "arrivals",
    "door_to_door",
    "causes",
    "gains",
)


def save_tables(schedule: ScheduleData, folder: Path) -> None:
    """Writes `schedule.json` and the CSV tables."""
    write_text(folder / FILE_NAME, schedule_json(document_of(schedule)))
    for name in TABLES:
        write_csv(getattr(schedule, name), folder / f"{name}.csv")


def check_schedule(case: Case, plan: PlanSource, schedule: ScheduleData | str | Path) -> list[str]:
    """The rules that a schedule, or a saved one, breaks; none if it is valid.

    If the plan itself is not valid, these are the rules that the plan breaks.
    """
    planned = document_in(plan)
    stated, name = _stated(schedule)
    if broken := check_plan(case, plan):
        return broken
    pending = {key: value for key, value in planned.overrides.items() if key not in case.overrides}
    try:
        scheduled = case.with_overrides(pending | dict(stated.overrides))
    except InputError as error:
        place = f"{name}, overrides"
        raise InputError(replace(fault, file=place) for fault in error.faults) from None
    return broken_rules(scheduled, planned.decisions, stated)


def _stated(schedule: ScheduleData | str | Path) -> tuple[ScheduleDocument, str]:
    """What a schedule states, and what an error calls it."""
    if isinstance(schedule, ScheduleData):
        return document_of(schedule), "the schedule"
    if not isinstance(schedule, str | os.PathLike):
        kind = type(schedule).__name__
        raise InputError(f"Expected a Schedule or the path of one, not a {kind}.")
    return read_schedule(schedule), str(schedule_file(schedule))
