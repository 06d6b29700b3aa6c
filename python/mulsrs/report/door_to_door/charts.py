"""The three designs side by side, and what a tariff means to each side."""

import polars as pl

from mulsrs.plans.door_to_door import COST_PARTS, DoorToDoorData, PricedDesign, design_names
from mulsrs.report.door_to_door.ways import VEHICLES, WAYS
from mulsrs.report.kit import (
    ALERT,
    RAIL,
    ROAD,
    ChartAxis,
    Curve,
    Figure,
    Series,
    amount,
    bars,
    plot,
)
from mulsrs.report.kit.colors import PALE_RAIL
from mulsrs.report.kit.numbers import price
from mulsrs.report.wording import a_day, a_parcel

_PART_COLORS = {
    **{part: vehicle.color for part, vehicle in VEHICLES.items()},
    "access": "#cc79a7",
    "terminals": "#009e73",
    "entries": "#332288",
    "stations": RAIL,
    "hubs": "#44bbaa",
    "rail": PALE_RAIL,
    "trains": "#9988dd",
}
_GAINS = "#009e73"
_TARIFF_MARGIN = 0.25
_LEAST_SHOWN = 0.005


def designs_of(plan: DoorToDoorData) -> dict[str, PricedDesign]:
    """By their titles."""
    titles = [name.capitalize() for name in design_names(plan)]
    return dict(zip(titles, (plan.today, plan.by_road, plan), strict=True))


def parts_in_use(plan: DoorToDoorData) -> list[str]:
    designs = designs_of(plan).values()
    return [
        part
        for part in COST_PARTS
        if any(getattr(design.cost, part) >= _LEAST_SHOWN for design in designs)
    ]


def designs_chart(plan: DoorToDoorData) -> Figure:
    designs = designs_of(plan)
    series = [
        Series(
            COST_PARTS[part].capitalize(),
            [max(getattr(design.cost, part), 0.0) for design in designs.values()],
            _PART_COLORS[part],
        )
        for part in parts_in_use(plan)
    ]
    if plan.objective == "social":
        series.append(
            Series("External cost", [one.external_cost for one in designs.values()], ALERT)
        )
    chart = bars(list(designs), series, axis=ChartAxis(a_day(plan.case)), format=amount)
    caption = "Sites include their handling, and their capital as an annuity."
    return Figure("designs", "What each design costs", chart, caption)


def gain_chart(plan: DoorToDoorData) -> Figure | None:
    road = plan.by_road
    changes = {
        COST_PARTS[part].capitalize(): getattr(plan.cost, part) - getattr(road.cost, part)
        for part in COST_PARTS
    }
    if plan.objective == "social":
        changes["External cost"] = plan.external_cost - road.external_cost
    shown = sorted(
        (change, part) for part, change in changes.items() if abs(change) >= _LEAST_SHOWN
    )
    if not shown:
        return None
    series = [
        Series("Costs less", [min(change, 0.0) for change, _ in shown], _GAINS),
        Series("Costs more", [max(change, 0.0) for change, _ in shown], ALERT),
    ]
    chart = bars(
        [part for _, part in shown], series, axis=ChartAxis(a_day(plan.case)), format=amount
    )
    caption = "Each part with the metro, less the same part by road."
    return Figure("gain-by-part", "What the metro changes", chart, caption)


def ways_chart(plan: DoorToDoorData) -> Figure:
    designs = designs_of(plan)
    series = [
        Series(
            way.label, [max(getattr(one.parcels, key), 0) for one in designs.values()], way.color
        )
        for key, way in WAYS.items()
    ]
    chart = bars(list(designs), _in_use(series), axis=ChartAxis("parcels a day"), format=amount)
    return Figure("ways", "The parcels of each design, by their way", chart)


def depots_chart(plan: DoorToDoorData) -> Figure:
    names = plan.case.depots.select("name", depot="id")
    sent = plan.pairs.group_by("depot").agg(pl.col(list(WAYS)).sum().clip(0))
    depots = names.join(sent, "depot", maintain_order="left")
    series = [Series(way.label, depots[key].to_list(), way.color) for key, way in WAYS.items()]
    axis = ChartAxis("parcels a day")
    chart = bars(depots["name"].to_list(), _in_use(series), axis=axis, format=amount)
    title = "With the metro, depot by depot" if plan.parcels.by_metro else "Depot by depot"
    return Figure("ways-by-depot", title, chart)


def driving_charts(plan: DoorToDoorData) -> list[Figure]:
    designs = designs_of(plan)
    figures = []
    for measure, title in (("km", "Vehicle-km"), ("hours", "Hours of work")):
        series = [
            Series(
                vehicle.label,
                [max(getattr(getattr(one.vehicles, key), measure), 0) for one in designs.values()],
                vehicle.color,
            )
            for key, vehicle in VEHICLES.items()
        ]
        axis = ChartAxis(f"{measure} a day")
        chart = bars(list(designs), _in_use(series), axis=axis, format=amount)
        figures.append(Figure(f"vehicle-{measure}", title, chart))
    return figures


def tariff_chart(plan: DoorToDoorData) -> Figure | None:
    tariff = plan.tariff
    if tariff is None:
        return None
    ends = sorted([tariff.least, tariff.most])
    beyond = ends[1] + _TARIFF_MARGIN * (abs(ends[1]) or 1.0)
    tariffs = sorted({0.0, *(end for end in ends if end > 0), max(beyond, 0.0)})
    sides = {
        "The operator makes": (plan.accounts.operator_result, RAIL),
        "The carrier saves": (plan.accounts.carrier_result, ROAD),
    }
    curves = [
        Curve(
            name,
            tariffs,
            [result(one) for one in tariffs],
            color=color,
            tips=[f"At {price(one)}: {amount(round(result(one), 2))}" for one in tariffs],
        )
        for name, (result, color) in sides.items()
    ]
    x = ChartAxis(f"tariff, {a_parcel(plan.case)}")
    chart = plot(curves, x=x, y=ChartAxis(a_day(plan.case)), levels={"Break-even": 0.0})
    caption = "The plan stays as it is. At any tariff the two add up to the same sum."
    return Figure("tariff", "What each side makes", chart, caption)


def _in_use(series: list[Series]) -> list[Series]:
    return [one for one in series if any(one.values)] or series
