"""Holds a plan against every rule and prices it anew.

It is plain loops over plain records. It shares no logic with the search or with a plan's own
pricing, not even their distances or prices, so a mistake there shows here.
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
    plan = document.decisions
    # Nothing can be added up for places and tracks that do not exist.
    if unknown := list(unknown_names(world, plan)):
        return _each_once(unknown)
    ledger = Ledger(world, plan)
    broken = [fault for rule in RULES for fault in rule(world, plan, ledger)]
    return _each_once([*broken, *wrong_figures(world, document, ledger)])


def _each_once(sentences: list[str]) -> list[str]:
    return list(dict.fromkeys(sentences))
