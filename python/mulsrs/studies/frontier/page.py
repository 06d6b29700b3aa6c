"""The report of a frontier."""

import polars as pl

from mulsrs.api.plan import Plan
from mulsrs.report import a_day, settings_table
from mulsrs.report.kit import (
    ALERT,
    RAIL,
    ROAD,
    Axis,
    Chart,
    Column,
    Curve,
    Figure,
    Notes,
    Page,
    Paragraph,
    Section,
    Table,
    fixed,
    plot,
    whole,
)

_RELIEF = Axis("road relief, parcel-km a day")


def frontier_page(
    title: str, paragraphs: list[tuple[str, str]], table: pl.DataFrame, ranked: Plan
) -> Page:
    (_, lead), *rest = paragraphs
    money, relief = a_day(ranked.case), table["road_relief_parcel_km"].to_list()
    tips = [
        f"Point {point}: {whole(cost)} {money}"
        for point, cost in table.select("point", "system_cost").iter_rows()
    ]
    cost, cost_axis = table["system_cost"].to_list(), Axis(f"system cost, {money}")
    all_road = ranked.metrics.all_road_cost
    paper = Curve(
        "Ranked plan",
        [ranked.metrics.road_relief_parcel_km],
        [ranked.metrics.system_cost],
        "points",
        ALERT,
    )
    points = Curve("Optimal service", relief, cost, color=RAIL, tips=tips)
    close_up = plot([points, paper], x=_RELIEF, y=cost_axis, levels={"All by road": all_road})
    from_none = Curve(
        "Optimal service", [0.0, *relief], [cost[0], *cost], color=RAIL, tips=[tips[0], *tips]
    )
    overview = plot(
        [from_none, paper, Curve("All by road", [0.0], [all_road], "points", ROAD)],
        x=_RELIEF,
        y=cost_axis,
    )

    def by_relief(column: str, label: str) -> Chart:
        return plot(
            [Curve("", relief, table[column].to_list(), color=RAIL)],
            x=_RELIEF,
            y=Axis(label, from_zero=True),
        )

    per_km = f"{ranked.case.currency} a parcel-km".strip()
    subsidy = "What each step up from the point before costs: the subsidy that a city would have to pay for it."
    marginal = by_relief("marginal_cost_per_parcel_km", per_km)
    flat = "Up to the first point, asking for less relief saves nothing: that plan is the cheapest found."
    figures = [
        Figure(
            "frontier",
            "Least system cost for each level of relief",
            close_up,
            "Lower and further right is better.",
        ),
        Figure("marginal", "Cost of the next parcel-km removed", marginal, subsidy)
        if table.height > 1
        else None,
        Figure("overview", "From no relief to the most", overview, flat) if relief[0] > 0 else None,
        Figure(
            "co2", "CO2 saved, net of the trains'", by_relief("co2_tonnes_saved", "tonnes a day")
        ),
    ]
    columns = [
        Column("point", "Point"),
        Column("road_relief_parcel_km", "Road relief", "parcel-km a day"),
        Column("system_cost", "System cost", money),
        Column("cost_over_all_road", "Over all-road", money),
        Column("marginal_cost_per_parcel_km", "Marginal cost", per_km, format=fixed(3)),
        Column("van_km_removed", "Vans removed", "km a day"),
        Column("co2_tonnes_saved", "CO2 saved", "t a day", format=fixed(1)),
        Column("parcels_served", "Parcels", "a day"),
        Column("stations", "Stations"),
    ]
    caption = f"Each point's plan is in its own folder, from {table['plan'][0]} on."
    sections = [
        Section(
            "",
            [
                Paragraph(lead, lead=True),
                Notes("In short", [f"{label}: {text}" for label, text in rest]),
            ],
        ),
        Section("The frontier", figures),
        Section(
            "Every point",
            [Table("points", "From the cheapest to the most relief", table, columns, caption)],
        ),
        Section("Settings", [settings_table(ranked.case)]),
    ]
    return Page(f"{ranked.case.name}: what does road relief cost?", title, sections)
