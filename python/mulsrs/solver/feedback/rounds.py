"""The rounds of shedding pairs, refilling the intake, and running stages 2 and 3 again."""

from dataclasses import replace

import numpy as np

from mulsrs.model import Flags, Ints, Problem, restrict
from mulsrs.solver.budget import Budget
from mulsrs.solver.cover import coverable, place_terminals
from mulsrs.solver.feedback.admission import Admission, admit_feasible
from mulsrs.solver.feedback.reinsertion import reinsert
from mulsrs.solver.location import place_stations, probe
from mulsrs.solver.solution import Reason, Selection, Solution

# Each round admits fewer pairs than the one before. After so many, only those that fit the
# network as it stands.
_MAX_ROUNDS = 6
# Rounds only find out what fits, so they get this share of the effort. The last search gets all.
_ROUND_EFFORT = 0.15
# Shares of the time that is left.
_ROUND_TIME = 0.3
_REINSERTION_TIME = 0.3


def shed_uncoverable(problem: Problem, selection: Selection, ranking: Ints | None = None) -> None:
    """Sheds the served pairs that no terminals could hold, from the end of the ranking."""
    if ranking is None:
        ranking = selection.ranking
    offered = ranking[selection.served[ranking]]
    admitted, limits = coverable(problem, offered)
    selection.reason[np.setdiff1d(offered, admitted)] = Reason.CAPACITY
    selection.shed_by |= limits


def shed_and_refill(
    problem: Problem, selection: Selection, solution: Solution, budget: Budget, method: str
) -> Solution:
    """A feasible solution, from stage 3's first. It revises the selection to match."""
    if solution.is_feasible and not selection.shed_by:
        return solution
    offered = selection.offered | selection.has_reason(Reason.CAPACITY)
    trial_method = "auto" if method == "exact" else method
    solution = _run_rounds(problem, selection, solution, budget, trial_method)

    with budget.part(_REINSERTION_TIME).stage("feedback") as stage:
        shed = selection.ranked(offered & ~selection.offered)
        solution = reinsert(problem, solution, shed, stage, trial_method)
        selection.reason[solution.served] = Reason.SERVED
    if not selection.has_reason(Reason.CAPACITY).any():
        selection.shed_by.clear()

    solution = solution.serving(problem, selection.served)
    solution = _with_fewer_terminals(problem, solution, budget, trial_method)
    return place_stations(
        restrict.to_pairs(problem, solution.served, solution.terminals), budget, method, solution
    )


def _run_rounds(
    problem: Problem, selection: Selection, solution: Solution, budget: Budget, method: str
) -> Solution:
    for round_number in range(_MAX_ROUNDS + 1):
        with budget.stage("feedback") as stage:
            if not solution.is_feasible:
                _shed(problem, selection, solution, stage)
            solution = solution.serving(problem, selection.served)
            is_last_round = round_number == _MAX_ROUNDS or budget.is_spent
            refusal = _refill(problem, selection, solution, stage, is_last_round)
        has_new_pairs = (selection.served & ~solution.served).any()
        if is_last_round or not has_new_pairs:
            break
        trial = budget.part(_ROUND_TIME, _ROUND_EFFORT)
        solution = _stages_2_and_3(problem, selection.served, trial, method, solution)
    _mark_shed(selection, selection.has_reason(Reason.INTAKE) & ~refusal.beyond_intake, refusal)
    return solution.serving(problem, selection.served)


def _stages_2_and_3(
    problem: Problem, served: Flags, budget: Budget, method: str, start: Solution | None = None
) -> Solution:
    terminals = place_terminals(problem, served, budget, method, start)
    with budget.stage("location") as stage:
        return probe(restrict.to_pairs(problem, served, terminals), stage, method, start)


def _shed(problem: Problem, selection: Selection, solution: Solution, budget: Budget) -> None:
    admission = admit_feasible(problem, solution, selection.ranked(selection.served), budget)
    _mark_shed(selection, selection.served, admission)


def _mark_shed(selection: Selection, tried: Flags, admission: Admission) -> None:
    """Gives a reason to those of the pairs tried that were not admitted."""
    shed = tried & ~admission.pairs
    selection.reason[shed] = Reason.CAPACITY
    selection.reason[shed & admission.unreachable] = Reason.UNREACHABLE
    selection.shed_by |= admission.limits


def _refill(
    problem: Problem, selection: Selection, solution: Solution, budget: Budget, is_last: bool
) -> Admission:
    """Offers the free intake to the pairs that wait."""
    waiting = selection.has_reason(Reason.INTAKE)
    ranking = np.concatenate([selection.ranked(selection.served), selection.ranked(waiting)])
    if is_last:
        admission = admit_feasible(problem, solution, ranking, budget)
    else:
        # The cover will be made again. So its capacity is no limit, and any customer may be in it.
        customers = problem.pairs.customer[ranking]
        terminals = problem.reaching(solution.terminals, customers)
        widened = replace(solution, terminals=terminals)
        admission = admit_feasible(problem, widened, ranking, budget, terminal_capacity=np.inf)
    _mark_shed(selection, selection.served, admission)
    selection.reason[waiting & admission.pairs] = Reason.SERVED
    shed_uncoverable(problem, selection, ranking)
    return admission


def _with_fewer_terminals(
    problem: Problem, solution: Solution, budget: Budget, method: str
) -> Solution:
    """The solution on a new cover, if that is smaller and feasible too."""
    if not problem.terminal_rules.are_needed or budget.is_spent:
        return solution
    trial = budget.part(_ROUND_TIME, _ROUND_EFFORT)
    fresh = _stages_2_and_3(problem, solution.served, trial, method, solution)
    if fresh.is_feasible and len(fresh.terminals.sites) < len(solution.terminals.sites):
        return fresh
    return replace(solution, terminals=replace(solution.terminals, bound=fresh.terminals.bound))
