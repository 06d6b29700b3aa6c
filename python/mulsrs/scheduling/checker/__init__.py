"""Holds a schedule against every rule of the operating day, and counts its parcels anew.

It is plain loops over plain records, in minutes. It shares no logic with the search, the lots, the
regular service or the tables, so a mistake there shows here.
"""

from mulsrs.case import Case
from mulsrs.plans import CheckerWorld, Decisions
from mulsrs.scheduling.checker.journeys import Journeys
from mulsrs.scheduling.checker.timetable import timetable_faults
from mulsrs.scheduling.document import ScheduleDocument


def broken_rules(case: Case, decisions: Decisions, schedule: ScheduleDocument) -> list[str]:
    """One sentence for each broken rule.

    The plan is valid, and `case` has its overrides and the schedule's applied.
    """
    capacity = case.settings.trains.capacity
    if capacity is None:
        return ["trains.capacity is not set, so no train may carry parcels."]
    world = CheckerWorld(case)
    journeys = Journeys(case, world, decisions, schedule, capacity)
    return list(
        dict.fromkeys([*timetable_faults(case, world, schedule.trains), *journeys.faults()])
    )
