"""The frontier's figures: cost, relief, and what the relief is in vans and CO2."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real

import polars as pl

from mulsrs.api.plan import Plan
from mulsrs.errors import InputError


@dataclass(frozen=True)
class Factors:
    """The defaults are round placeholders, not measurements of any city."""

    parcels_per_van: float = 150.0
    van_co2_g_per_km: float = 250.0
    rail_co2_g_per_parcel_km: float = 0.1

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if (
                isinstance(value, bool)
                or not isinstance(value, Real)
                or not 0 <= float(value) < math.inf
            ):
                raise InputError(f"{name} is {value!r}. Give a finite number from 0.")
        if not self.parcels_per_van:
            raise InputError("parcels_per_van is 0. Give a number above 0.")

    def sentence(self) -> str:
        return (
            f"Van-km and CO2 assume {self.parcels_per_van:g} parcels a van, {self.van_co2_g_per_km:g} g of CO2 a "
            f"van-km and {self.rail_co2_g_per_parcel_km:g} g a rail parcel-km. These are assumptions, not results."
        )


def folder_name(point: int) -> str:
    return f"point-{point:02}"


def frontier_table(plans: Sequence[Plan], factors: Factors) -> pl.DataFrame:
    """One row for each plan, in order of relief. The marginal cost is that of the step from the row before."""
    rows = [
        {
            "point": point,
            "min_relief": plan.run.min_relief,
            "total": plan.cost.total,
            **{name: getattr(plan.metrics, name) for name in _METRICS},
            **{name: getattr(plan, name).height for name in ("terminals", "stations", "hubs")},
            "plan": f"{folder_name(point)}/plan.json",
        }
        for point, plan in enumerate(plans, 1)
    ]
    relief, cost = pl.col("road_relief_parcel_km"), pl.col("system_cost")
    van_km = relief / factors.parcels_per_van
    grams = (
        van_km * factors.van_co2_g_per_km
        - pl.col("rail_parcel_km") * factors.rail_co2_g_per_parcel_km
    )
    return pl.DataFrame(rows).select(
        "point",
        "min_relief",
        relief,
        cost,
        (cost - pl.col("all_road_cost")).alias("cost_over_all_road"),
        (cost.diff() / relief.diff()).alias("marginal_cost_per_parcel_km"),
        van_km.alias("van_km_removed"),
        (grams / 1e6).alias("co2_tonnes_saved"),
        pl.exclude("point", "min_relief", "road_relief_parcel_km", "system_cost"),
    )


_METRICS = (
    "road_relief_parcel_km",
    "system_cost",
    "all_road_cost",
    "parcels_served",
    "rail_parcel_km",
)
