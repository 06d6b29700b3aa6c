"""How the workbench plans and shows each scenario. Nothing else in it asks which one it is."""

from typing import Any

from mulsrs.case import Case
from mulsrs.workbench.families.door_to_door import DOOR_TO_DOOR
from mulsrs.workbench.families.family import AnyPlan, Family, SitesInUse, Try
from mulsrs.workbench.families.paper import PAPER

FAMILIES: dict[str, Family[Any]] = {
    scenario: family for family in (PAPER, DOOR_TO_DOOR) for scenario in family.scenarios
}
"""By scenario."""

__all__ = ["FAMILIES", "AnyPlan", "Family", "SitesInUse", "Try", "families_for"]


def families_for(case: Case) -> dict[str, Family[Any]]:
    """Of the scenarios that the case's format has."""
    return {name: family for name, family in FAMILIES.items() if family.case_format <= case.format}
