"""The studies that can be run from a variant, each in a process of its own."""

from mulsrs.workbench.studies.kinds import STUDIES
from mulsrs.workbench.studies.study_run import StudyRun, report_of

__all__ = ["STUDIES", "StudyRun", "report_of"]
