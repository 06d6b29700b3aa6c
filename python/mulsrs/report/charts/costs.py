"""What a plan costs, and how the search found it."""

from dataclasses import asdict

from mulsrs.plans import PlanData, verdict_of
from mulsrs.report.charts.common import against_all_road, cost_axis
from mulsrs.report.kit import ChartAxis, Curve, Figure, Series, bars, plot
from mulsrs.report.kit.colors import PALE_RAIL, RAIL, ROAD
from mulsrs.report.kit.numbers import price
from mulsrs.report.wording import COST_PARTS, held

# Sites in greys and purples, the railway in blues, and vans in browns.
_PART_COLORS = {
    "depots": "#332288",
    "access": "#f3d9a0",
    "stations": "#66717d",
    "hubs": "#a9b2bc",
    "terminals": "#cc79a7",
    "rail": RAIL,
    "transfer": PALE_RAIL,
    "handling": "#009e73",
    "feeder": "#8a5a1c",
    "last_mile": "#c49a6c",
}


def cost_per_parcel(plan: PlanData) -> Figure | None:
    verdict = verdict_of(plan)
    if not plan.metrics.parcels_served or verdict.road_per_parcel is None:
        return None
    by_metro = verdict.metro_per_parcel
    series = [
        Series(f"{label} {price(by_metro[part])}", [by_metro[part], 0], _PART_COLORS[part])
        for part, label in COST_PARTS.items()
        if by_metro.get(part)
    ]
    by_road = verdict.road_per_parcel
    series.append(Series(f"Straight by road {price(by_road)}", [0, by_road], ROAD))
    axis = ChartAxis(f"{plan.case.currency or 'cost'} a parcel")
    chart = bars(["By metro", "By road"], series, axis=axis, format=price)
    return Figure("cost-per-parcel", "What a carried parcel costs", chart)


def cost_by_part(*plans: PlanData) -> Figure | None:
    costs = [asdict(plan.cost) for plan in plans]
    parts = [part for part in COST_PARTS if any(cost[part] for cost in costs)]
    if not parts:
        return None
    parts.sort(key=lambda part: costs[0][part], reverse=True)
    series = []
    for tier, (plan, cost) in enumerate(zip(plans, costs, strict=True)):
        name = plan.scenario.capitalize() if len(plans) > 1 else ""
        color = PALE_RAIL if tier else RAIL
        series.append(Series(name, [cost[part] for part in parts], color, tier))
    chart = bars([COST_PARTS[part] for part in parts], series, axis=cost_axis(plans[0]))
    caption = "Sites include their capital, as an annuity. Parcels left on the road are not in it."
    return Figure("cost-by-part", "What the scheme costs", chart, caption)


def system_cost(*plans: PlanData) -> Figure:
    left_on_the_road = [plan.metrics.system_cost - plan.cost.total for plan in plans]
    series = [
        Series(
            "Parcels that go by road", [plans[0].metrics.all_road_cost, *left_on_the_road], ROAD
        ),
        Series("The metro scheme", [0, *(plan.cost.total for plan in plans)], RAIL),
    ]
    chart = bars(against_all_road(plans), series, axis=cost_axis(plans[0]))
    caption = "The same demand, with and without the metro."
    return Figure("system-cost", "The cost of moving every parcel", chart, caption)


def convergence(plan: PlanData) -> Figure | None:
    if not plan.run.history or not plan.metrics.parcels_served:
        return None
    generations, _, costs = zip(*plan.run.history, strict=True)
    levels = {}
    caption = ""
    if plan.lower_bound is not None:
        levels = {"Lower bound": plan.lower_bound}
        caption = f"No plan for {held(plan)} can cost less than the bound."
    chart = plot(
        [Curve("Best plan so far", generations, costs, "steps")],
        x=ChartAxis("generation", from_zero=True, whole=True),
        y=cost_axis(plan),
        levels=levels,
    )
    return Figure("convergence", "How the search converged", chart, caption)
