"""What a built network still carries after a failure or a surge."""

from dataclasses import replace

from mulsrs.case import Case
from mulsrs.model import (
    Flags,
    Ints,
    Problem,
    Terminals,
    build_problem,
    flags_at,
    restrict,
)
from mulsrs.plans import PlanData, connected_depots, decisions_of
from mulsrs.solver.budget import Budget
from mulsrs.solver.completion import finish_at_once
from mulsrs.solver.cover import CoverEngine, coverable
from mulsrs.solver.feedback import admit_feasible, reinsert
from mulsrs.solver.location import probe
from mulsrs.solver.options import Options
from mulsrs.solver.solution import ADMITTED, Limits, Reason, Selection, Solution, solution_from

# With the sites given, only the assignment is left to search.
_EFFORT = 0.1


def reroute(case: Case, plan: PlanData, *, seed: int = 1, threads: int = 1) -> PlanData:
    """Carries a plan's pairs over its own sites, on its case as failed or surged.

    All that the plan built is still paid for, even if it is left idle.
    """
    options = Options(scenario=plan.scenario, keep="stations", seed=seed, threads=threads)
    budget = options.budget().part(effort=_EFFORT)
    decisions = decisions_of(plan)
    problem = restrict.to_built(
        build_problem(case, plan.scenario),
        decisions.stations,
        decisions.hubs,
        connected_depots(decisions),
    )
    selection = Selection.from_frame(case, decisions.pairs)
    built = solution_from(problem, decisions)

    ranking = _within_intakes_and_terminals(problem, selection, built)
    served = flags_at(ranking, len(built.served))
    terminals = _reshared(problem, built.terminals, served, budget)
    solution = probe(restrict.to_pairs(problem, served, terminals), budget, start=built)
    if not solution.is_feasible:
        solution = _shed(problem, selection, solution, ranking, budget)

    selection.reason[built.served & ~solution.served] = Reason.CAPACITY
    terminals = solution.terminals.serving(problem.by_customer(solution.served), keep_idle=True)
    solution = replace(solution, terminals=terminals)
    return finish_at_once(problem, selection, solution, options, budget)


def _within_intakes_and_terminals(problem: Problem, selection: Selection, built: Solution) -> Ints:
    """The pairs that still fit in those, in order of rank. The selection learns what sheds any."""
    ranking = selection.ranked(built.served)
    intakes = Limits.of_intake(problem)
    blockers = intakes.admit(ranking)
    admitted, limits = coverable(problem, ranking[blockers == ADMITTED], built.terminals.sites)
    selection.shed_by = intakes.named(blockers) | limits
    return admitted


def _reshared(problem: Problem, terminals: Terminals, served: Flags, budget: Budget) -> Terminals:
    """The same terminals, with new shares only if the old ones overfill one."""
    if problem.fits_terminals(served, terminals):
        return terminals
    engine = CoverEngine(problem, problem.by_customer(served))
    return replace(engine.terminals(terminals.sites.tolist(), budget), sites=terminals.sites)


def _shed(
    problem: Problem, selection: Selection, overloaded: Solution, ranking: Ints, budget: Budget
) -> Solution:
    admission = admit_feasible(problem, overloaded, ranking, budget)
    shed = ranking[~admission.pairs[ranking]]
    solution = reinsert(problem, replace(overloaded, served=admission.pairs), shed, budget)
    if not solution.served[ranking].all():
        selection.shed_by |= admission.limits
    return probe(
        restrict.to_pairs(problem, solution.served, solution.terminals), budget, start=solution
    )
