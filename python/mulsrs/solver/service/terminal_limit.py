"""The limit on terminals, whose default is the ranked plan's number."""

from mulsrs.model import Problem, restrict
from mulsrs.solver.budget import Budget
from mulsrs.solver.cover import place_terminals
from mulsrs.solver.feedback import shed_and_refill, shed_uncoverable
from mulsrs.solver.location import place_stations, probe
from mulsrs.solver.options import Options
from mulsrs.solver.solution import Selection, Solution

# The effort of the search that only asks whether the ranked pairs fit.
_PROBE_EFFORT = 0.03


def needs_default_limit(problem: Problem, options: Options) -> bool:
    """Free terminals would multiply, so they get a limit even if the user gives none."""
    rules = problem.terminal_rules
    return rules.are_needed and not rules.fixed_cost and options.max_terminals is None


def ranked_solution(
    problem: Problem, screened: Selection, options: Options, budget: Budget
) -> Solution:
    """The ranked plan. Without a floor on relief only its number of terminals matters, so its
    stations may be dearer ones."""
    selection = screened.copy()
    shed_uncoverable(problem, selection)
    served = selection.served
    terminals = place_terminals(problem, served, budget, options.method)
    if options.min_relief is None and not selection.shed_by:
        with budget.part(effort=_PROBE_EFFORT).stage("location") as stage:
            found = probe(restrict.to_pairs(problem, served, terminals), stage)
        if found.is_feasible:
            return found
    solution = place_stations(restrict.to_pairs(problem, served, terminals), budget, options.method)
    return shed_and_refill(problem, selection, solution, budget, options.method)
