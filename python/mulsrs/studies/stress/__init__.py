"""A plan under each single failure and surge: what breaks it?"""

from mulsrs.studies.stress.study import StressStudy, run_stress

__all__ = ["StressStudy", "run_stress"]
