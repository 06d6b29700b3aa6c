"""Holds a plan against every rule and prices it anew.

It is plain loops over plain records, and shares no logic with the search or with the pricing of a PlanData, not even
their distances. A mistake there therefore shows here.
"""

from mulsrs.case import Case
from mulsrs.plans.checker.figures import wrong_figures
from mulsrs.plans.checker.ledger import Ledger
from mulsrs.plans.checker.names import unknown_names
from mulsrs.plans.checker.rules import RULES
from mulsrs.plans.checker.world import World
from mulsrs.plans.document import Document


def broken_rules(case: Case, document: Document) -> list[str]:
    """One sentence for each broken rule. `case` has the plan's overrides applied."""
    world = World(case)
    # Nothing can be added up for places and tracks that do not exist.
    if unknown := list(dict.fromkeys(unknown_names(world, document.decisions))):
        return unknown
    ledger = Ledger(world, document.decisions)
    broken = [fault for rule in RULES for fault in rule(world, document.decisions, ledger)]
    return list(dict.fromkeys([*broken, *wrong_figures(world, document, ledger)]))
