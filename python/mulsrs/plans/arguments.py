"""Checking what a caller passes."""

from mulsrs.case import Case
from mulsrs.errors import Fault, InputError
from mulsrs.tables import refuse_forked


def checked_case(case: object) -> Case:
    """The argument, if it is a Case. Every public function that takes one asks here first.

    It also refuses to go on in a forked process, where polars would hang.
    """
    if not isinstance(case, Case):
        problem = f"Expected a Case, not a {type(case).__name__}"
        raise InputError(Fault(problem, "Get one from mulsrs.load(...)."))
    refuse_forked()
    return case


def scenario_of(case: object, asked: str | None) -> str:
    """The scenario that is asked for, or else the case's own."""
    return checked_case(case).scenario if asked is None else asked
