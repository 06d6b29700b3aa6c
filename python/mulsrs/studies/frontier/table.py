"""The frontier's figures: cost, relief, and what the relief is in vehicles and CO2."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import polars as pl
import polars.selectors as cs

from mulsrs.plans import PlanData, connected_depots, decisions_of, social_cost
from mulsrs.plans.door_to_door import DoorToDoorData
from mulsrs.studies.objectives import SOCIAL


def folder_name(point: int) -> str:
    return f"point-{point:02}"


def cost_column(objective: str) -> str:
    """The column of what the points minimise."""
    return "social_cost" if objective == SOCIAL else "system_cost"


def total_column(objective: str) -> str:
    """The same door to door."""
    return "social_cost" if objective == SOCIAL else "total"


def frontier_table(plans: Sequence[PlanData], objective: str) -> pl.DataFrame:
    """One row for each plan. The marginal cost is that of the step from the row before."""
    rows = [_row(point, plan) for point, plan in enumerate(plans, 1)]
    unknowns = {"marginal_cost_per_parcel_km": pl.Float64, "service_bound": pl.Float64}
    marginal = pl.col(cost_column(objective)).diff() / pl.col("road_relief_parcel_km").diff()
    table = pl.DataFrame(rows, schema_overrides=unknowns)
    return table.with_columns(marginal_cost_per_parcel_km=marginal)


def riders_table(plans: Sequence[DoorToDoorData]) -> pl.DataFrame:
    """The same door to door."""
    rows = [_riders_row(point, plan) for point, plan in enumerate(plans, 1)]
    table = pl.DataFrame(rows).with_columns(cs.by_dtype(pl.Null).cast(pl.Float64))
    marginal = -pl.col("gain").diff() / pl.col("parcels_by_metro").diff()
    return table.with_columns(marginal_cost_per_parcel=marginal)


def _riders_row(point: int, plan: DoorToDoorData) -> dict[str, Any]:
    return {
        "point": point,
        "min_parcels": plan.run.min_parcels,
        "parcels_by_metro": plan.parcels.by_metro,
        "total": plan.cost.total,
        "gain": plan.gain,
        "marginal_cost_per_parcel": None,
        **asdict(plan.metrics),
        "plan": f"{folder_name(point)}/plan.json",
        "bound": plan.bound,
        "social_cost": plan.cost.total + plan.external_cost,
        **{f"cost_{part}": cost for part, cost in asdict(plan.cost).items() if part != "total"},
    }


def _row(point: int, plan: PlanData) -> dict[str, Any]:
    metrics = plan.metrics
    return {
        "point": point,
        "min_relief": plan.run.min_relief,
        "road_relief_parcel_km": metrics.road_relief_parcel_km,
        "system_cost": metrics.system_cost,
        "cost_over_all_road": metrics.system_cost - metrics.all_road_cost,
        "marginal_cost_per_parcel_km": None,
        "van_km_removed": metrics.vehicle_km_saved,  # the first release's name for it
        "co2_tonnes_saved": metrics.co2_tonnes_saved,
        "total": plan.cost.total,
        "all_road_cost": metrics.all_road_cost,
        "parcels_served": metrics.parcels_served,
        "rail_parcel_km": metrics.rail_parcel_km,
        "terminals": plan.terminals.height,
        "stations": plan.stations.height,
        "hubs": plan.hubs.height,
        "plan": f"{folder_name(point)}/plan.json",
        "depots": len(connected_depots(decisions_of(plan))),
        "service_bound": plan.service_bound,
        "vehicle_km_saved": metrics.vehicle_km_saved,
        "external_cost_saved": metrics.external_cost_saved,
        "social_cost": social_cost(plan),
        **{f"cost_{part}": cost for part, cost in asdict(plan.cost).items() if part != "total"},
    }
