"""Putting a plan on trains: from its lots and the day's trains to a checked schedule."""

from collections.abc import Mapping

from mulsrs import _core
from mulsrs.case import SETTINGS, Case, Value
from mulsrs.errors import Fault, InputError, MulsrsError
from mulsrs.plans import PlanData, decisions_of
from mulsrs.scheduling.checker import broken_rules
from mulsrs.scheduling.data import ScheduleData, ScheduleRun, document_of
from mulsrs.scheduling.day import day_of
from mulsrs.scheduling.lots import lots_of
from mulsrs.scheduling.movements import gains_of, movements_of
from mulsrs.scheduling.regular import regular_trains
from mulsrs.scheduling.trains import listed_trains
from mulsrs.solver import Budget

_SPEEDS = ("screening.rail_kmh", "screening.road_kmh")
DAY_SETTINGS = (*(key for key in SETTINGS if key.startswith("trains.")), *_SPEEDS)
"""Those that a schedule may override."""
_FAULTS_SHOWN = 3


def make_schedule(
    plan: PlanData, overrides: Mapping[str, Value], budget: Budget, time_limit: float | None
) -> ScheduleData:
    """The best schedule that the budget finds. It has passed the checker."""
    case = plan.case.with_overrides(overrides)
    own_overrides = _own_overrides(plan.case, case)
    decisions = decisions_of(plan)
    with budget.stage("trains"):
        if case.trains is None:
            trains = regular_trains(case, decisions.routes)
        else:
            trains = listed_trains(case.trains)
        lots = lots_of(case, decisions)
        day = day_of(case, decisions.routes, trains, lots)
    with budget.stage("loading") as stage:
        found = _core.load_trains(day, stage, budget.seed)

    schedule = ScheduleData(
        plan=plan,
        case=case,
        overrides=own_overrides,
        run=ScheduleRun(_core.VERSION, budget.seed, time_limit, budget.interruption.is_set()),
        search_seconds=budget.seconds["loading"],
        gains=gains_of(found, day, case),
        _on_time_bound=found.on_time_bound,
        _offered=tuple(trains),
        _movements=movements_of(found, day, trains, lots),
    )
    if broken := broken_rules(case, decisions, document_of(schedule)):
        faults = " ".join(broken[:_FAULTS_SHOWN])
        raise MulsrsError(f"The schedule found is not valid, which is a bug in mulsrs. {faults}")
    return schedule


def _own_overrides(planned: Case, scheduled: Case) -> dict[str, Value]:
    """The overrides that the schedule adds, as plain values, which replace the plan's."""
    changed = [
        key for key, value in scheduled.overrides.items() if planned.overrides.get(key) != value
    ]
    if foreign := [key for key in changed if key not in DAY_SETTINGS]:
        problem = f"{', '.join(foreign)} would change the plan, not its schedule"
        remedy = f"Plan again with that. A schedule takes trains.*, {' and '.join(_SPEEDS)}."
        raise InputError(Fault(problem, remedy))
    return {key: SETTINGS[key].get(scheduled.settings) for key in changed}
