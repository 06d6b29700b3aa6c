"""Door to door, whose plans are two designs and the gain between them."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeVar

from mulsrs.case import counts_door_to_door
from mulsrs.plans.door_to_door import (
    LEFT_OUT,
    SCENARIO,
    DoorToDoorData,
    PricedDesign,
    plan_json,
    wording,
)
from mulsrs.report.door_to_door import design_map, designs_chart
from mulsrs.report.door_to_door.caveats import case_caveats
from mulsrs.report.door_to_door.places import candidate_points
from mulsrs.report.kit import Block, Notes, Paragraph, Stat
from mulsrs.report.opening import case_warnings
from mulsrs.report.wording import a_day
from mulsrs.solver import checked_bound
from mulsrs.words import amount, money
from mulsrs.workbench.families.family import Family, SitesInUse, Try

D = TypeVar("D", bound=PricedDesign)

_money = partial(money, "")
_FIGURES: dict[str, tuple[str, Callable[[float], str]]] = {
    "gain": ("Gain over the design by road", _money),
    "least_gain": ("Proven least gain", _money),
    "most_gain": ("Proven most gain", _money),
    "total_by_road": ("Cost by road", _money),
    "total_today": ("Cost with every parcel direct", _money),
    "parcels_by_metro": ("Parcels by metro", amount),
    "parcels_by_truck": ("Parcels by truck to a terminal", amount),
    "parcels_direct": ("Parcels direct", amount),
    "least_tariff": ("Least tariff a parcel for the operator", _money),
    "most_tariff": ("Most tariff a parcel for the carrier", _money),
    "vehicle_km_saved": ("Vehicle-km saved on the design by road", amount),
    "co2_tonnes_saved": ("CO2 saved on it, tonnes", amount),
    "entries": ("Entries", amount),
    "stations": ("Freight stations", amount),
    "hubs": ("Hubs", amount),
    "terminals": ("Terminals, with lockers", amount),
    "trains": ("Trains in use", amount),
    "cages": ("Cages", amount),
}


def _better_of(earlier: DoorToDoorData, later: DoorToDoorData) -> DoorToDoorData:
    """Each design is the better of its kind, so the gain may well fall."""
    by_road = _cheaper(earlier.by_road, later.by_road)
    return replace(_cheaper(earlier, later), by_road=by_road)


def _cheaper(earlier: D, later: D) -> D:
    """With the higher of their bounds."""
    best = min(later, earlier, key=lambda design: round(design.objective_value, 6))
    bounds = [design.bound for design in (earlier, later) if design.bound is not None]
    return replace(best, bound=checked_bound(max(bounds), best.objective_value) if bounds else None)


def _headlines(plan: DoorToDoorData) -> list[Stat]:
    def daily(label: str, key: str) -> Stat:
        value = getattr(plan.metrics, key)
        return Stat(label, value and round(value, 2), a_day(plan.case), key=key)

    return [
        daily("Gain", "gain"),
        Stat("By metro", round(plan.parcels.by_metro, 1), "parcels a day", key="parcels.by_metro"),
        daily("Proven at least", "least_gain"),
        daily("Proven at most", "most_gain"),
    ]


def _details(plan: DoorToDoorData) -> list[Block | None]:
    texts = [
        f"A day costs {wording.cost_sentence(plan)}",
        f"{wording.parcels_sentence(plan)} {wording.built_sentence(plan)}",
        wording.tariff_sentences(plan),
        wording.limits_sentence(plan),
        *case_caveats(plan.case),
    ]
    return [
        *(Paragraph(text) for text in texts if text),
        case_warnings(plan.case, plan.scenario),
        Notes("The model leaves out", LEFT_OUT),
    ]


def _sites(plan: DoorToDoorData) -> SitesInUse:
    return {
        "entry": set(plan.entries["station"]),
        "station": set(plan.stations["station"]),
        "hub": set(plan.hubs["station"]),
        "terminal": set(plan.terminals["terminal"]),
    }


def _figures(plans: Sequence[DoorToDoorData]) -> list[tuple[str, ...]]:
    rows = []
    for key, (label, as_text) in _FIGURES.items():
        values = [getattr(plan.metrics, key) for plan in plans]
        rows.append((label, *("–" if one is None else as_text(round(one, 4)) for one in values)))
    return rows


DOOR_TO_DOOR = Family[DoorToDoorData](
    scenarios=(SCENARIO,),
    case_format=2,
    options=("objective", "min_parcels"),
    reads=counts_door_to_door,
    has_candidates=True,
    has_one_role_a_station=False,
    studies=("brief", "frontier", "stress", "roadmap"),
    tries=(
        Try(0.8, {"proves": False, "explains": False}),
        Try(6.0, {"explains": False}),
        Try(None),
    ),
    better_of=_better_of,
    options_of=lambda plan: {"objective": plan.objective, "min_parcels": plan.run.min_parcels},
    plan_json=plan_json,
    outcome=wording.verdict_sentences,
    headlines=_headlines,
    details=_details,
    proof=wording.proof_sentences,
    draw=lambda plan, beside: design_map(plan),
    sites=_sites,
    terminal_points=candidate_points,
    sums=lambda plan: {
        "Gain": plan.gain,
        "Cost with the metro": plan.cost.total,
        "Cost by road": plan.by_road.cost.total,
    },
    parcels=lambda plan: {"Parcels by metro": plan.parcels.by_metro},
    figures=_figures,
    chart=designs_chart,
)
