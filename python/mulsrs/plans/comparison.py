"""The figures on which two plans are compared: the paper's Table 7, and the system cost."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import NamedTuple

import numpy as np
import polars as pl

from mulsrs.case import road_km, rows_of
from mulsrs.plans.plan import PlanData

# key, label, format
_ROWS = (
    ("lines", "Lines that carry freight", ",.0f"),
    ("stations", "Freight stations", ",.0f"),
    ("hubs", "Hubs", ",.0f"),
    ("terminals", "Terminals", ",.0f"),
    ("service_area_km2", "Service area, km²", ",.1f"),
    ("customers_served", "Customers served", ",.0f"),
    ("parcels_served", "Parcels served", ",.0f"),
    ("transfer_rate", "Transfer rate", ".2%"),
    ("mean_rail_km", "Mean rail km", ",.2f"),
    ("rail_parcel_km", "Rail parcel-km", ",.0f"),
    ("road_parcel_km", "Road parcel-km", ",.0f"),
    ("paper_road_parcel_km", "Road parcel-km, as the paper defines it", ",.0f"),
    ("road_relief_parcel_km", "Road relief, parcel-km", ",.0f"),
    ("mitigation_rate", "Mitigation rate", ".2%"),
    ("paper_mitigation_rate", "Mitigation rate, as the paper defines it", ".2%"),
    ("underground_share", "Underground share", ".2%"),
    ("paper_underground_share", "Underground share, as the paper defines it", ".2%"),
    ("total", "Cost of the metro scheme", ",.0f"),
    ("system_cost", "System cost, with the parcels left on the road", ",.0f"),
    ("all_road_cost", "Cost with everything by road", ",.0f"),
    ("saving", "Saving against all-road", ",.0f"),
)


class Row(NamedTuple):
    """One figure, with a value and its text for each plan."""

    key: str
    label: str
    values: tuple[float, ...]
    texts: tuple[str, ...]


def comparison_rows(plans: Sequence[PlanData]) -> list[Row]:
    figures = [_figures(plan) for plan in plans]
    return [
        Row(
            key,
            label,
            tuple(float(of[key]) for of in figures),
            tuple(format(of[key], style) for of in figures),
        )
        for key, label, style in _ROWS
    ]


def _figures(plan: PlanData) -> dict[str, float]:
    return {
        "lines": plan.line_loads.filter(pl.col("boardings") > 0).height,
        "stations": plan.stations.height,
        "hubs": plan.hubs.height,
        "terminals": plan.terminals.height,
        "total": plan.cost.total,
        "saving": plan.metrics.all_road_cost - plan.metrics.system_cost,
        **asdict(plan.metrics),
        **paper_metrics(plan),
    }


def paper_metrics(plan: PlanData) -> dict[str, float]:
    """The paper counts no road beyond the terminals, and its rates are plain means over paths.

    A path leads from a depot to a terminal or, in the independent scenario, to a customer.
    """
    paths, case = _paths(plan), plan.case
    depot, end = (
        rows_of(paths["depot"], case.depots["id"]),
        rows_of(paths["end"], case.customers["id"]),
    )
    direct = road_km(case, "depots", depot, "customers", end)
    road, rail = paths["road_km"].to_numpy(), paths["rail_km"].to_numpy()

    def mean_ratio(part: np.ndarray, whole: np.ndarray) -> float:
        return float(np.mean(part[whole > 0] / whole[whole > 0])) if whole.any() else 0.0

    return {
        "paper_road_parcel_km": float((paths["parcels"].to_numpy() * road).sum()),
        "paper_mitigation_rate": mean_ratio(direct - road, direct),
        "paper_underground_share": mean_ratio(rail, rail + road),
    }


def _paths(plan: PlanData) -> pl.DataFrame:
    """depot, end, station, parcels, road_km, and the mean rail_km of that depot's routes to that station."""
    served = plan.pairs.filter("served").select("depot", "customer", "parcels")
    if plan.scenario == "networked":
        paths = (
            served.join(plan.shares.select("customer", "share", end="site"), "customer")
            .group_by("depot", "end")
            .agg(parcels=pl.col("parcels").dot("share"))
            .join(plan.terminals.select("station", end="site", road_km="feeder_km"), "end")
        )
    else:
        paths = (
            served.join(plan.case.depots.select("line", depot="id"), "depot")
            .join(
                plan.deliveries.select("customer", "line", "station", road_km="km"),
                ["customer", "line"],
            )
            .rename({"customer": "end"})
        )
    rides = (
        plan.routes.filter(pl.col("parcels") > 0)
        .group_by("depot", "station")
        .agg(rail_km=pl.col("km").dot("parcels") / pl.col("parcels").sum())
    )
    return (
        paths.filter(pl.col("parcels") > 0).join(rides, ["depot", "station"]).sort("depot", "end")
    )
