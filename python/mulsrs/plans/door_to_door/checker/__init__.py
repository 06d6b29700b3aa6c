"""Holds a door-to-door plan against every rule, and prices and times it anew.

It is plain loops over plain records. It shares no logic with the search or with a plan's own
pricing, not even their distances, rounds or deadlines, so a mistake there shows here.
"""

from collections.abc import Iterator

from mulsrs.case import Case, require_door_to_door
from mulsrs.plans.door_to_door.checker.city import City
from mulsrs.plans.door_to_door.checker.figures import false_bound, true_figures, wrong_figures
from mulsrs.plans.door_to_door.checker.names import unknown_names
from mulsrs.plans.door_to_door.checker.rules import METRO_RULES, ROAD_RULES, Rule
from mulsrs.plans.door_to_door.checker.tally import Tally
from mulsrs.plans.door_to_door.document import DoorToDoorDocument, StatedDesign


def broken_rules(case: Case, document: DoorToDoorDocument) -> list[str]:
    """One sentence for each broken rule. `case` has the plan's overrides applied."""
    require_door_to_door(case)
    city = City(case)
    designs = [
        ("", document.with_metro, (*ROAD_RULES, *METRO_RULES), document.run.min_parcels),
        ("by_road: ", document.by_road, ROAD_RULES, None),
        ("today: ", document.today, (), None),
    ]
    faults = (
        prefix + fault
        for prefix, stated, rules, min_parcels in designs
        for fault in _faults(city, stated, rules, document.objective, min_parcels)
    )
    return list(dict.fromkeys(faults))


def _faults(
    city: City,
    stated: StatedDesign,
    rules: tuple[Rule, ...],
    objective: str,
    min_parcels: float | None,
) -> Iterator[str]:
    # Nothing can be added up for places, tracks and trains that do not exist.
    if unknown := list(unknown_names(city, stated.design)):
        yield from unknown
        return
    tally = Tally(city, stated.design, min_parcels or 0.0)
    for rule in rules:
        yield from rule(city, stated.design, tally)
    true = true_figures(city, stated.design, tally)
    yield from wrong_figures(stated.figures, true)
    yield from false_bound(stated.bound, true, objective)
