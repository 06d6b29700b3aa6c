"""What a built network still carries after a failure or a surge."""

from dataclasses import replace

import numpy as np

from mulsrs.case import Case
from mulsrs.plans import PlanData, decisions_of
from mulsrs.solver.admission import ADMITTED, Limits
from mulsrs.solver.arrays import Flags
from mulsrs.solver.budget import Budget
from mulsrs.solver.carrying import carry, squeeze_in
from mulsrs.solver.city import City
from mulsrs.solver.cover import Cover, Terminals, coverable
from mulsrs.solver.draft import Draft
from mulsrs.solver.finishing import finish
from mulsrs.solver.location import locate
from mulsrs.solver.options import Options
from mulsrs.solver.screening import Selection

# With the sites given, only the assignment is left to search.
_EFFORT = 0.1


def reroute(case: Case, plan: PlanData, *, seed: int = 1, threads: int = 1) -> PlanData:
    """Reassigns and reroutes a plan's pairs over its stations, hubs and terminals, on its case as failed or surged."""
    options = Options(scenario=plan.scenario, keep="stations", seed=seed, threads=threads)
    budget, decisions = options.budget().part(effort=_EFFORT), decisions_of(plan)
    city = City(case, plan.scenario).with_only(decisions.stations, decisions.hubs)
    selection, built = (
        Selection.from_frame(city, decisions.pairs),
        Draft.from_decisions(city, decisions),
    )
    ranking = selection.ranked(built.served)
    intakes, terminals = Limits.of_intake(city), built.terminals
    blockers = intakes.admit(ranking)
    admitted, selection.shed_by = ranking[blockers == ADMITTED], intakes.named(blockers)
    if city.networked:
        admitted, limits = coverable(city, admitted, terminals.sites)
        selection.shed_by |= limits
    served = np.bincount(admitted, minlength=len(built.served)) > 0
    draft = locate(city, served, _reshared(city, terminals, served, budget), budget, start=built)
    if not draft.fits:
        carried = carry(city, draft, admitted, budget)
        draft = squeeze_in(
            city, replace(draft, served=carried.pairs), admitted[~carried.pairs[admitted]], budget
        )
        draft = locate(city, draft.served, draft.terminals, budget, start=draft)
        selection.shed_by |= carried.limits if (served & ~draft.served).any() else set()
    selection.reason[built.served & ~draft.served] = "capacity"
    draft = replace(
        draft, terminals=draft.terminals.serving(city.by_customer(draft.served), keep_idle=True)
    )
    # A spent budget: nobody reads the bound of a failure's plan, so it gets the first and weakest.
    return finish(city, selection, draft, options, replace(budget, deadline=0.0))


def _reshared(city: City, terminals: Terminals, served: Flags, budget: Budget) -> Terminals:
    """The same terminals, with new shares only if the old ones overfill one."""
    if terminals.can_hold(city, served):
        return terminals
    reshared = Cover(city, city.by_customer(served)).terminals(terminals.sites.tolist(), budget)
    return replace(reshared, sites=terminals.sites)
