"""The figures that a sweep keeps of each plan."""

from dataclasses import asdict, fields
from typing import Any

from mulsrs.plans import Cost, PlanData, build_plan, connected_depots, decisions_of, verdict_of

COST_PARTS = {part.name: f"cost_{part.name}" for part in fields(Cost) if part.name != "total"}
"""The column of each part of the cost."""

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
