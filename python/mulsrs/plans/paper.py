"""The metrics that the paper defines otherwise.

It counts no road beyond the terminals, and its rates are plain means over paths. A path leads from
a depot to a terminal or, in the independent scenario, to a customer.
"""

import numpy as np
import polars as pl

from mulsrs.case import Floats, road_km, rows_of
from mulsrs.plans.plan import PlanData


def paper_metrics(plan: PlanData) -> dict[str, float]:
    paths = _paths(plan)
    depot = rows_of(paths["depot"], plan.case.depots["id"])
    end = rows_of(paths["end"], plan.case.customers["id"])
    direct_km = road_km(plan.case, "depots", depot, "customers", end)
    van_km = paths["road_km"].to_numpy()
    rail_km = paths["rail_km"].to_numpy()
    return {
        "paper_road_parcel_km": float((paths["parcels"].to_numpy() * van_km).sum()),
        "paper_mitigation_rate": _mean_ratio(direct_km - van_km, direct_km),
        "paper_underground_share": _mean_ratio(rail_km, rail_km + van_km),
    }


def _mean_ratio(parts: Floats, wholes: Floats) -> float:
    counts = wholes > 0
    return float(np.mean(parts[counts] / wholes[counts])) if counts.any() else 0.0


def _paths(plan: PlanData) -> pl.DataFrame:
    """depot, end, station, parcels, road_km, and the mean rail_km from depot to station."""
    served = plan.pairs.filter("served").select("depot", "customer", "parcels")
    if plan.scenario.has_terminals:
        paths = (
            served.join(plan.shares.select("customer", "share", end="site"), "customer")
            .group_by("depot", "end")
            .agg(parcels=pl.col("parcels").dot("share"))
            .join(plan.terminals.select("station", end="site", road_km="feeder_km"), "end")
        )
    else:
        deliveries = plan.deliveries.select("customer", "line", "station", road_km="km")
        paths = (
            served.join(plan.case.depots.select("line", depot="id"), "depot")
            .join(deliveries, ["customer", "line"])
            .rename({"customer": "end"})
        )
    has_parcels = pl.col("parcels") > 0
    rides = (
        plan.routes.filter(has_parcels)
        .group_by("depot", "station")
        .agg(rail_km=pl.col("km").dot("parcels") / pl.col("parcels").sum())
    )
    return paths.filter(has_parcels).join(rides, ["depot", "station"]).sort("depot", "end")
