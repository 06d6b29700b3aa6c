"""What the charts share."""

import polars as pl

from mulsrs.plans import PlanData
from mulsrs.report.kit import ChartAxis
from mulsrs.report.volumes import busiest_first

MOST_ROWS = 48
PARCELS = ChartAxis("parcels a day")
PARCEL_KM = ChartAxis("parcel-km a day")


def cost_axis(plan: PlanData) -> ChartAxis:
    return ChartAxis(f"{plan.case.currency or 'cost'} a day")


def against_all_road(plans: tuple[PlanData, ...]) -> list[str]:
    """The labels of a bar without the metro, and of one for each plan."""
    if len(plans) == 1:
        return ["All by road", "With the metro"]
    return ["All by road", *(plan.scenario.capitalize() for plan in plans)]


def busiest(sites: pl.DataFrame) -> pl.DataFrame:
    return busiest_first(sites).head(MOST_ROWS)


def with_note_on_cut(caption: str, sites: pl.DataFrame, noun: str) -> str:
    if sites.height <= MOST_ROWS:
        return caption
    cut = f"These are the {MOST_ROWS} busiest of {sites.height:,} {noun}s"
    return f"{caption} {cut}; the tables list them all."
