"""A plan for each of many futures: how sure is the answer?"""

from mulsrs.studies.sweep.study import SweepStudy, run_sweep

__all__ = ["SweepStudy", "run_sweep"]
