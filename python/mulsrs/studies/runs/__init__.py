"""Making many runs, here or on a cluster, so that none is lost and none is made twice."""

from mulsrs.studies.runs.fingerprint import (
    case_digest,
    decisions_digest,
    designs_digest,
    digest,
    trains_digest,
)
from mulsrs.studies.runs.job import Job, Outcome, Task, portable
from mulsrs.studies.runs.store import holds_study, plan_name, stored_identity
from mulsrs.studies.runs.workforce import Outcomes, Workforce, check_count, conduct, remarks

__all__ = [
    "Job",
    "Outcome",
    "Outcomes",
    "Task",
    "Workforce",
    "case_digest",
    "check_count",
    "conduct",
    "decisions_digest",
    "designs_digest",
    "digest",
    "holds_study",
    "plan_name",
    "portable",
    "remarks",
    "stored_identity",
    "trains_digest",
]
