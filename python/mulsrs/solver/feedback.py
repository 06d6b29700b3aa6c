"""Stages 2 and 3 for the admitted pairs, shedding and refilling until they fit."""

from dataclasses import replace

import numpy as np

from mulsrs.solver.arrays import Flags, Ints
from mulsrs.solver.budget import Budget
from mulsrs.solver.carrying import carry, squeeze_in
from mulsrs.solver.city import City
from mulsrs.solver.cover import Terminals, coverable, place_terminals
from mulsrs.solver.draft import Draft
from mulsrs.solver.location import locate
from mulsrs.solver.screening import Selection

# Each round admits fewer pairs than the one before. After this many, only those that fit the network as it stands.
_MOST_ROUNDS = 6
# Later rounds only find out what fits, so they get this share of the effort. The last search gets all of it.
_ROUND_EFFORT = 0.15


def design(
    city: City, served: Flags, budget: Budget, method: str, start: Draft | None = None
) -> Draft:
    """Stages 2 and 3, once."""
    terminals = Terminals.none()
    if city.networked:
        with budget.part(0.4).stage("cover") as part:
            terminals = place_terminals(
                city, served, part, start.terminals.sites if start else None, method == "exact"
            )
    with budget.stage("location") as part:
        return locate(city, served, terminals, part, method, start)


def plan_with_feedback(city: City, selection: Selection, budget: Budget, method: str) -> Draft:
    """A draft that fits. It revises the selection to the pairs that the draft serves."""
    _shed_uncoverable(city, selection, selection.ranking)
    draft = design(city, selection.served, budget, method)
    if draft.fits and not selection.shed_by:
        return draft
    for rounds in range(_MOST_ROUNDS + 1):
        with budget.stage("feedback") as part:
            if not draft.fits:
                carried = carry(city, draft, selection.ranked(selection.served), part)
                selection.reason[selection.served & ~carried.pairs] = "capacity"
                selection.shed_by |= carried.limits
            draft = draft.serving(city, selection.served)
            is_last = rounds == _MOST_ROUNDS or budget.spent
            refused = _refill(city, selection, draft, part, within_terminals=is_last)
        if is_last or not (selection.served & ~draft.served).any():
            break
        draft = design(
            city,
            selection.served,
            budget.part(0.3, _ROUND_EFFORT),
            "auto" if method == "exact" else method,
            draft,
        )
    selection.reason[refused] = "capacity"
    with budget.part(0.3).stage("feedback") as part:
        shed = selection.ranked(np.asarray(selection.reason == "capacity"))
        draft = squeeze_in(city, draft.serving(city, selection.served), shed, part)
        selection.reason[draft.served] = ""
    if "capacity" not in selection.reason:
        selection.shed_by.clear()
    return _polish(city, draft.serving(city, selection.served), budget, method)


def _shed_uncoverable(city: City, selection: Selection, ranking: Ints) -> None:
    if city.networked:
        offered = ranking[selection.served[ranking]]
        admitted, limits = coverable(city, offered)
        selection.reason[np.setdiff1d(offered, admitted)] = "capacity"
        selection.shed_by |= limits


def _refill(
    city: City, selection: Selection, draft: Draft, budget: Budget, within_terminals: bool
) -> Flags:
    """Offers the free intake to the pairs that wait for it, and returns those that only the network keeps out.

    Unless `within_terminals`, the cover will be made again: so its capacity is no limit here, and a customer
    outside it is tried with a terminal of its own.
    """
    waiting = np.asarray(selection.reason == "intake")
    ranking = np.concatenate([selection.ranked(selection.served), selection.ranked(waiting)])
    if city.networked and not within_terminals:
        draft = replace(draft, terminals=draft.terminals.reaching(city.customer[ranking]))
    carried = carry(city, draft, ranking, budget, None if within_terminals else np.inf)
    selection.reason[selection.served & ~carried.pairs] = "capacity"
    selection.reason[waiting & carried.pairs] = ""
    selection.shed_by |= carried.limits
    _shed_uncoverable(city, selection, ranking)
    return np.asarray(waiting & ~carried.pairs & ~carried.beyond_intake)


def _polish(city: City, draft: Draft, budget: Budget, method: str) -> Draft:
    """The full search for pairs that are known to fit, on a new cover if that is smaller and fits too."""
    if city.networked and not budget.spent:
        fresh = design(city, draft.served, budget.part(0.3, _ROUND_EFFORT), "auto", draft)
        is_better = fresh.fits and len(fresh.terminals.sites) < len(draft.terminals.sites)
        draft = (
            fresh
            if is_better
            else replace(draft, terminals=replace(draft.terminals, bound=fresh.terminals.bound))
        )
    with budget.stage("location") as part:
        return locate(city, draft.served, draft.terminals, part, method, draft)
