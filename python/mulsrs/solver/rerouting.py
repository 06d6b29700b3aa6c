"""What a built network still carries after a failure or a surge."""

from dataclasses import replace

from mulsrs.case import Case
from mulsrs.model import Flags, Ints, flags_at
from mulsrs.plans import PlanData, connected_depots, decisions_of
from mulsrs.solver.budget import Budget
from mulsrs.solver.cover import CoverProblem, coverable
from mulsrs.solver.feedback import admit_feasible, reinsert
from mulsrs.solver.finishing import finish
from mulsrs.solver.instance import (
    ADMITTED,
    Instance,
    Limits,
    Reason,
    Selection,
    Solution,
    Terminals,
    solution_from,
)
from mulsrs.solver.location import locate
from mulsrs.solver.options import Options

# With the sites given, only the assignment is left to search.
_EFFORT = 0.1


def reroute(case: Case, plan: PlanData, *, seed: int = 1, threads: int = 1) -> PlanData:
    """Carries a plan's pairs over its own sites, on its case as failed or surged.

    All that the plan built is still paid for, even if it is left idle.
    """
    options = Options(scenario=plan.scenario, keep="stations", seed=seed, threads=threads)
    budget = options.budget().part(effort=_EFFORT)
    decisions = decisions_of(plan)
    instance = Instance(case, plan.scenario).with_only(
        decisions.stations, decisions.hubs, connected_depots(decisions)
    )
    selection = Selection.from_frame(case, decisions.pairs)
    built = solution_from(instance, decisions)

    ranking = _within_intakes_and_terminals(instance, selection, built)
    served = flags_at(ranking, len(built.served))
    terminals = _reshared(instance, built.terminals, served, budget)
    solution = locate(instance, served, terminals, budget, start=built)
    if not solution.is_feasible:
        solution = _shed(instance, selection, solution, ranking, budget)

    selection.reason[built.served & ~solution.served] = Reason.CAPACITY
    terminals = solution.terminals.serving(instance.by_customer(solution.served), keep_idle=True)
    # Nobody reads the bound of a failure's plan, so a spent budget gives it the first and weakest.
    spent = replace(budget, deadline=0.0)
    return finish(instance, selection, replace(solution, terminals=terminals), options, spent)


def _within_intakes_and_terminals(
    instance: Instance, selection: Selection, built: Solution
) -> Ints:
    """The pairs that still fit in those, in order of rank. The selection learns what sheds any."""
    ranking = selection.ranked(built.served)
    intakes = Limits.of_intake(instance)
    blockers = intakes.admit(ranking)
    admitted, limits = coverable(instance, ranking[blockers == ADMITTED], built.terminals.sites)
    selection.shed_by = intakes.named(blockers) | limits
    return admitted


def _reshared(instance: Instance, terminals: Terminals, served: Flags, budget: Budget) -> Terminals:
    """The same terminals, with new shares only if the old ones overfill one."""
    if instance.fits_terminals(served, terminals):
        return terminals
    problem = CoverProblem(instance, instance.by_customer(served))
    return replace(problem.terminals(terminals.sites.tolist(), budget), sites=terminals.sites)


def _shed(
    instance: Instance, selection: Selection, overloaded: Solution, ranking: Ints, budget: Budget
) -> Solution:
    admission = admit_feasible(instance, overloaded, ranking, budget)
    shed = ranking[~admission.pairs[ranking]]
    solution = reinsert(instance, replace(overloaded, served=admission.pairs), shed, budget)
    if not solution.served[ranking].all():
        selection.shed_by |= admission.limits
    return locate(instance, solution.served, solution.terminals, budget, start=solution)
