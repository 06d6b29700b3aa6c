"""A plan for each of many futures: how sure is the answer?"""

from mulsrs.studies.sweep.study import SweepStudy, run_sweep
from mulsrs.studies.sweep.words import idle_sentence

__all__ = ["SweepStudy", "idle_sentence", "run_sweep"]
