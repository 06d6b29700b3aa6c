"""The figures on which plans are compared: the paper's Table 7, and what they cost and save."""

from collections.abc import Callable, Sequence
from dataclasses import asdict
from functools import partial
from typing import NamedTuple

import numpy as np
import polars as pl

from mulsrs.case import Floats
from mulsrs.plans.appraisal import verdict_of
from mulsrs.plans.flows import km_to_customers, parcel_km
from mulsrs.plans.plan import PlanData
from mulsrs.words import amount, money, percent

_rate = partial(percent, decimals=2)
_cost = partial(money, "")

_ROWS: tuple[tuple[str, str, Callable[[float], str]], ...] = (
    ("lines", "Lines that carry freight", amount),
    ("stations", "Freight stations", amount),
    ("hubs", "Hubs", amount),
    ("terminals", "Terminals", amount),
    ("depots", "Depots connected", amount),
    ("service_area_km2", "Service area, km²", "{:,.1f}".format),
    ("customers_served", "Customers served", amount),
    ("parcels_served", "Parcels served", amount),
    ("transfer_rate", "Transfer rate", _rate),
    ("mean_rail_km", "Mean rail km", "{:,.2f}".format),
    ("rail_parcel_km", "Rail parcel-km", amount),
    ("road_parcel_km", "Road parcel-km", amount),
    ("paper_road_parcel_km", "Road parcel-km, as the paper defines it", amount),
    ("road_relief_parcel_km", "Road relief, parcel-km", amount),
    ("mitigation_rate", "Mitigation rate", _rate),
    ("paper_mitigation_rate", "Mitigation rate, as the paper defines it", _rate),
    ("underground_share", "Underground share", _rate),
    ("paper_underground_share", "Underground share, as the paper defines it", _rate),
    ("vehicle_km_saved", "Vehicle-km saved", amount),
    ("co2_tonnes_saved", "CO2 saved, tonnes", amount),
    ("external_cost_saved", "External cost saved", _cost),
    ("total", "Cost of the metro scheme", _cost),
    ("depots_cost", "Of that, depots", _cost),
    ("access_cost", "Of that, the depots' access by road", _cost),
    ("handling_cost", "Of that, handling", _cost),
    ("system_cost", "System cost, with the parcels left on the road", _cost),
    ("all_road_cost", "Cost with everything by road", _cost),
    ("saving", "Saving against all-road", _cost),
)


class ComparisonRow(NamedTuple):
    """One figure, with a value and its text for each plan."""

    key: str
    label: str
    values: tuple[float, ...]
    texts: tuple[str, ...]


def comparison_rows(plans: Sequence[PlanData]) -> list[ComparisonRow]:
    columns = [_figures(plan) for plan in plans]
    rows = []
    for key, label, as_text in _ROWS:
        values = tuple(float(figures[key]) for figures in columns)
        rows.append(ComparisonRow(key, label, values, tuple(map(as_text, values))))
    return rows


def _figures(plan: PlanData) -> dict[str, float]:
    return {
        "lines": plan.line_loads.filter(pl.col("boardings") > 0).height,
        "stations": plan.stations.height,
        "hubs": plan.hubs.height,
        "terminals": plan.terminals.height,
        "depots": plan.depots.height,
        "total": plan.cost.total,
        "depots_cost": plan.cost.depots,
        "access_cost": plan.cost.access,
        "handling_cost": plan.cost.handling,
        "saving": verdict_of(plan).saving,
        **asdict(plan.metrics),
        **paper_metrics(plan),
    }


def paper_metrics(plan: PlanData) -> dict[str, float]:
    """The paper counts no road beyond the terminals, and its rates are plain means over paths.

    A path leads from a depot to a terminal or, where there are none, to a customer.
    """
    paths = _paths(plan.flows)
    direct_km = km_to_customers(plan.case, "depots", paths["depot"], paths["end"])
    van_km = paths["road_km"].to_numpy()
    rail_km = paths["rail_km"].to_numpy()
    return {
        "paper_road_parcel_km": parcel_km(paths, "road_km"),
        "paper_mitigation_rate": _mean_ratio(direct_km - van_km, direct_km),
        "paper_underground_share": _mean_ratio(rail_km, rail_km + van_km),
    }


def _mean_ratio(parts: Floats, wholes: Floats) -> float:
    counts = wholes > 0
    return float(np.mean(parts[counts] / wholes[counts])) if counts.any() else 0.0


def _paths(flows: pl.DataFrame) -> pl.DataFrame:
    """depot, end, parcels, road_km and rail_km."""
    road_km = pl.when(pl.col("terminal").is_null()).then("last_mile_km").otherwise("feeder_km")
    paths = flows.group_by("depot", end=pl.coalesce("terminal", "customer")).agg(
        pl.col("parcels").sum(), pl.col("rail_km").first(), road_km=road_km.first()
    )
    return paths.sort("depot", "end")
