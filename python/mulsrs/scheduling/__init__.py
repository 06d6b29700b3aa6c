"""The operating day: which of a plan's parcels ride which train."""

from mulsrs.scheduling.data import ScheduleData, offered_trains
from mulsrs.scheduling.document import read_schedule
from mulsrs.scheduling.regular import regular_trains
from mulsrs.scheduling.search import DAY_SETTINGS, make_schedule
from mulsrs.scheduling.storage import check_schedule, save_tables
from mulsrs.scheduling.trains import Train, train_capacity
from mulsrs.scheduling.wording import (
    CAUSES,
    by_cause,
    describe_change,
    duration,
    findings,
    headline,
    short_time,
    success,
    summarise,
    summary_data,
)

__all__ = [
    "CAUSES",
    "DAY_SETTINGS",
    "ScheduleData",
    "Train",
    "by_cause",
    "check_schedule",
    "describe_change",
    "duration",
    "findings",
    "headline",
    "make_schedule",
    "offered_trains",
    "read_schedule",
    "regular_trains",
    "save_tables",
    "short_time",
    "success",
    "summarise",
    "summary_data",
    "train_capacity",
]
