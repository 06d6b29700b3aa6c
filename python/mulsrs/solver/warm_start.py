"""`--start`: what is still of use in an earlier plan, whose case may have been edited since."""

from dataclasses import replace

from mulsrs.errors import InputError
from mulsrs.model import Problem
from mulsrs.plans import PlanSource, document_in
from mulsrs.solver.solution import Solution, solution_from


def read_start(problem: Problem, start: PlanSource | None) -> Solution | None:
    """The start, as far as the case still has its places. Its overrides are not applied.

    It need not be feasible: a served pair may lack a terminal, and a client a station.
    """
    if start is None:
        return None
    decisions = document_in(start).decisions
    if decisions.scenario != problem.scenario:
        raise InputError(
            f"The plan to start from is {decisions.scenario}, and this run is {problem.scenario}. "
            f"Add --scenario {decisions.scenario}, or drop --start."
        )
    return replace(solution_from(problem, decisions), is_feasible=False, is_searched=True)
