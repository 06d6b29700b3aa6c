"""The case: its tables and settings, and how they are read and checked."""

from mulsrs.case.loading import load
from mulsrs.case.model import Case

__all__ = ["Case", "load"]
