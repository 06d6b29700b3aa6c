"""The figures that a sweep keeps of each plan."""

from dataclasses import asdict, fields
from typing import Any

from mulsrs.plans import (
    Cost,
    PlanData,
    build_plan,
    connected_depots,
    decisions_of,
    door_to_door,
    verdict_of,
)
from mulsrs.studies.sites import SITE_KINDS, open_sites

COST_PARTS = {part.name: f"cost_{part.name}" for part in fields(Cost) if part.name != "total"}
"""The column of each part of the cost."""
DOOR_TO_DOOR_PARTS = {part: f"cost_{part}" for part in door_to_door.COST_PARTS}

_ROAD_PRICE = "costs.road_per_parcel_km"
_ROUNDING = 1e-12


def figures_of(plan: PlanData) -> dict[str, Any]:
    return {
        "total": plan.cost.total,
        **asdict(plan.metrics),
        "saving": _saving(plan),
        "social_saving": _saving(plan) + plan.metrics.external_cost_saved,
        "break_even_rail_price": _break_even_rail_price(plan),
        "break_even_road_price": _break_even_road_price(plan),
        "break_even_direct_price": verdict_of(plan).break_even_price,
        "lower_bound": plan.lower_bound,
        "service_bound": plan.service_bound,
        "parcels": float(plan.pairs["parcels"].sum()),
        "stations": plan.stations.height,
        "hubs": plan.hubs.height,
        "terminals": plan.terminals.height,
        "depots": len(connected_depots(decisions_of(plan))),
        **{column: getattr(plan.cost, part) for part, column in COST_PARTS.items()},
        "at_station": dict(plan.stations.select("station", "parcels").iter_rows()),
        "at_hub": dict(plan.hubs.select("station", "parcels").iter_rows()),
    }


def door_to_door_figures(plan: door_to_door.DoorToDoorData) -> dict[str, Any]:
    metrics = asdict(plan.metrics)
    saved = plan.by_road.cost.total - plan.cost.total
    metrics["social_gain"] = saved + plan.metrics.external_cost_saved
    for gain in ("gain", "least_gain", "most_gain", "social_gain"):
        if metrics[gain] and abs(metrics[gain]) <= door_to_door.rounding_of(plan):
            metrics[gain] = 0.0  # so that a tie is no win
    sites = open_sites(plan)
    return {
        "total": plan.cost.total,
        **metrics,
        "lower_bound": plan.bound,
        "parcels": plan.parcels.total,
        **{column: getattr(plan.cost, part) for part, column in DOOR_TO_DOOR_PARTS.items()},
        **{
            f"at_{kind}": {site.id: site.parcels for site in sites if site.kind == kind}
            for kind in SITE_KINDS
        },
    }


def _saving(plan: PlanData) -> float:
    return plan.metrics.all_road_cost - plan.metrics.system_cost


def _break_even_rail_price(plan: PlanData) -> float | None:
    """The price below which this very plan beats all-road. None if no price would do."""
    left_for_rail = _saving(plan) + plan.cost.rail
    if plan.metrics.rail_parcel_km > 0 and left_for_rail >= 0:
        return left_for_rail / plan.metrics.rail_parcel_km
    return None


def _break_even_road_price(plan: PlanData) -> float | None:
    """The price above which this very plan beats all-road. None if a higher one does not help.

    It is the price of each leg whose vehicle has no cost of its own. The saving is linear in it.
    """

    def saving_at(price: float) -> float:
        case = plan.case.with_overrides({_ROAD_PRICE: price})
        return _saving(build_plan(case, decisions_of(plan)))

    at_no_price = saving_at(0)
    slope = saving_at(1) - at_no_price
    if slope <= _ROUNDING * plan.metrics.all_road_cost:
        return None
    return max(0.0, -at_no_price / slope)
