"""What a built network still carries after a failure or a surge."""

from dataclasses import replace

import numpy as np

from mulsrs.case import Case
from mulsrs.plans import Plan, decisions_of
from mulsrs.stages.admission import ADMITTED, Limits
from mulsrs.stages.arrays import Flags, totals
from mulsrs.stages.budget import Budget
from mulsrs.stages.carrying import carry
from mulsrs.stages.city import City
from mulsrs.stages.cover import Cover, Terminals, coverable
from mulsrs.stages.draft import Draft
from mulsrs.stages.finishing import finish
from mulsrs.stages.location import locate
from mulsrs.stages.options import Options
from mulsrs.stages.screening import Selection

# With the sites given, only the assignment is left to search.
_EFFORT = 0.1


def reroute(case: Case, plan: Plan, *, seed: int = 1, threads: int = 1) -> Plan:
    """Reassigns and reroutes a plan's pairs over its stations, hubs and terminals, on its case as failed or surged."""
    options, decisions = (
        Options(scenario=plan.scenario, keep="stations", seed=seed, threads=threads),
        decisions_of(plan),
    )
    budget = options.budget().part(effort=_EFFORT)
    city = City(case, plan.scenario).with_only(decisions.stations, decisions.hubs)
    selection, built = Selection.from_frame(city, decisions.pairs), Draft.from_decisions(city, decisions)
    ranking = selection.ranked(built.served)
    admitted = ranking[Limits.of_intake(city).admit(ranking) == ADMITTED]
    terminals = built.terminals
    if city.networked:
        admitted, selection.shed_by = coverable(city, admitted, terminals.sites)
    served = np.bincount(admitted, minlength=len(built.served)) > 0
    draft = locate(city, served, _reshared(city, terminals, served, budget), budget, start=built)
    if not draft.fits:
        carried = carry(city, draft, admitted, budget)
        draft = locate(
            city, carried.pairs, draft.terminals, budget, start=draft.serving(city, carried.pairs, keep_idle=True)
        )
        selection.shed_by |= carried.limits
    selection.reason[built.served & ~draft.served] = "capacity"
    draft = replace(draft, terminals=draft.terminals.serving(city.by_customer(draft.served), keep_idle=True))
    # A spent budget: nobody reads the bound of a failure's plan, so it gets the first and weakest.
    return finish(city, selection, draft, options, replace(budget, deadline=0.0))


def _reshared(city: City, terminals: Terminals, served: Flags, budget: Budget) -> Terminals:
    """The same terminals, with new shares only if the old ones overfill one."""
    volume = city.by_customer(served)
    load = totals(terminals.site, volume[terminals.customer] * terminals.share, len(volume))
    if load.max(initial=0) <= city.terminal_capacity * (1 + 1e-9):
        return terminals
    return replace(Cover(city, volume).terminals(terminals.sites.tolist(), budget), sites=terminals.sites)
