"""What the day costs as it is scheduled."""

from dataclasses import dataclass

import polars as pl

from mulsrs.plans import PlanData, boards, decisions_of, savings_of, verdict_of


@dataclass(frozen=True, kw_only=True)
class DayVerdict:
    """The day against sending everything by road. A loss is a negative saving.

    Missed parcels go by road, and every site of the plan is paid for. Lateness has no price.
    """

    system_cost: float
    saving: float
    social_saving: float
    """The saving and the external cost saved, together."""
    planned_saving: float
    """What the plan saves if all its parcels are carried."""
    parcels_not_boarding: float
    """Of those on time or late, the ones that leave the station where they enter."""


def day_verdict(plan: PlanData, loads: pl.DataFrame) -> DayVerdict:
    """`loads` has the depot, customer, terminal, route and parcels of those that are carried."""
    saving, external_cost_saved = savings_of(plan, loads)
    staying = [index for index, route in enumerate(decisions_of(plan).routes) if not boards(route)]
    return DayVerdict(
        system_cost=plan.metrics.all_road_cost - saving,
        saving=saving,
        social_saving=saving + external_cost_saved,
        planned_saving=verdict_of(plan).saving,
        parcels_not_boarding=float(loads.filter(pl.col("route").is_in(staying))["parcels"].sum()),
    )
