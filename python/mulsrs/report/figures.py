"""A plan's charts. Each is named after its function, which gives None where the plan has nothing to show."""

from dataclasses import asdict

import polars as pl

from mulsrs.plans import PlanData
from mulsrs.report import volumes
from mulsrs.report.kit import Axis, Curve, Figure, Series, bars, histogram, matrix, plot
from mulsrs.report.kit.colors import GREY, RAIL, ROAD, VAN, category
from mulsrs.report.kit.numbers import percent, short_percent
from mulsrs.report.profiles import line_profiles
from mulsrs.report.wording import (
    OUTCOME_COLORS,
    OUTCOMES,
    held,
    line_titles,
    named,
    names_of,
    outcome,
)

COST_PARTS = {
    "stations": "Stations",
    "hubs": "Hubs",
    "terminals": "Terminals",
    "rail": "Rail",
    "transfer": "Changes of line",
    "feeder": "Vans to terminals",
    "last_mile": "Last mile",
}
_MOST_ROWS = 48
_PARCELS = Axis("parcels a day", whole=True)
_PARCEL_KM = Axis("parcel-km a day")
_BEFORE, _PALE_RAIL = "#8b96a2", "#8fc6e8"


def cost_by_part(*plans: PlanData) -> Figure | None:
    costs = [asdict(plan.cost) for plan in plans]
    parts = sorted(
        (part for part in COST_PARTS if any(cost[part] for cost in costs)),
        key=lambda part: -costs[0][part],
    )
    if not parts:
        return None
    series = [
        Series(
            plan.scenario.capitalize() * (len(plans) > 1),
            [cost[part] for part in parts],
            color,
            tier,
        )
        for tier, (plan, cost, color) in enumerate(
            zip(plans, costs, (RAIL, _PALE_RAIL), strict=False)
        )
    ]
    chart = bars([COST_PARTS[part] for part in parts], series, axis=_cost_axis(plans[0]))
    return Figure(
        "cost-by-part",
        "What the scheme costs",
        chart,
        "The parcels that stay on the road are not in it.",
    )


def system_cost(*plans: PlanData) -> Figure:
    labels = ["All by road", *(_title(plan, plans) for plan in plans)]
    by_road = [
        plans[0].metrics.all_road_cost,
        *(plan.metrics.system_cost - plan.cost.total for plan in plans),
    ]
    series = [
        Series("Parcels that go by road", by_road, ROAD),
        Series("The metro scheme", [0, *(plan.cost.total for plan in plans)], RAIL),
    ]
    chart = bars(labels, series, axis=_cost_axis(plans[0]))
    return Figure(
        "system-cost",
        "The cost of moving every parcel",
        chart,
        "The same demand, with and without the metro.",
    )


def road_traffic(*plans: PlanData) -> Figure:
    pairs = [plan.pairs.select(pl.col("parcels") * pl.col("road_km"), "served") for plan in plans]
    direct = [
        float(pairs[0]["parcels"].sum()),
        *(float(of.filter(served=False)["parcels"].sum()) for of in pairs),
    ]
    series = [
        Series("Straight from the depot", direct, ROAD),
        Series("Vans from the metro", [0, *(plan.metrics.road_parcel_km for plan in plans)], VAN),
    ]
    chart = bars(["All by road", *(_title(plan, plans) for plan in plans)], series, axis=_PARCEL_KM)
    return Figure(
        "road-traffic",
        "Parcel traffic on the road",
        chart,
        "A parcel-km is one parcel moved one kilometre.",
    )


def carried_traffic(plan: PlanData) -> Figure | None:
    metrics = plan.metrics
    if not metrics.parcels_served:
        return None
    before = metrics.road_parcel_km + metrics.road_relief_parcel_km
    series = [
        Series("By road", [before, metrics.road_parcel_km], ROAD),
        Series("By rail", [0, metrics.rail_parcel_km], RAIL),
    ]
    caption = f"With the metro, {percent(metrics.underground_share)} of their journey is by rail."
    chart = bars(["Before", "After"], series, axis=_PARCEL_KM)
    return Figure("carried-traffic", "How the carried parcels travel", chart, caption)


def traffic_by_station(plan: PlanData) -> Figure | None:
    return _before_and_after(
        volumes.traffic(plan, "station").with_columns(name=named("station", plan.case.stations)),
        "station",
    )


def traffic_by_terminal(plan: PlanData) -> Figure | None:
    if plan.scenario != "networked":
        return None
    return _before_and_after(
        volumes.traffic(plan, "site").with_columns(name=named("site", plan.case.customers)),
        "terminal",
    )


def _before_and_after(traffic: pl.DataFrame, noun: str) -> Figure | None:
    if traffic.is_empty():
        return None
    shown = traffic.head(_MOST_ROWS)
    series = [
        Series("Before: by road", shown["road_before"].to_list(), _BEFORE),
        Series("After: by road", shown["road_after"].to_list(), ROAD, tier=1),
        Series("After: by rail", shown["rail"].to_list(), RAIL, tier=1),
    ]
    caption = (
        f"How far the parcels of each {noun} travel, from depot to customer.{_cut(traffic, noun)}"
    )
    chart = bars(shown["name"].to_list(), series, axis=_PARCEL_KM)
    return Figure(f"traffic-by-{noun}", f"Before and after, by {noun}", chart, caption)


def station_volumes(plan: PlanData) -> Figure | None:
    if plan.routes.is_empty():
        return None
    shown = _busiest(plan.stations)
    sent = {
        (depot, station): sum(routes["parcels"])
        for (depot, station), routes in plan.routes.group_by("depot", "station")
    }
    series = [
        Series(
            name, [sent.get((depot, station), 0.0) for station in shown["station"]], category(index)
        )
        for index, (depot, name) in enumerate(names_of(plan.case.depots).items())
    ]
    limits = Series("Capacity", shown["capacity"].to_list())
    chart = bars(
        shown["name"].to_list(),
        [one for one in series if any(one.values)],
        axis=_PARCELS,
        limits=limits,
    )
    caption = f"The parcels that come up at each freight station, by their depot.{_cut(plan.stations, 'station')}"
    return Figure("station-volumes", "Each station's volume", chart, caption)


def hub_volumes(plan: PlanData) -> Figure | None:
    if not plan.hubs["parcels"].sum():
        return None
    shown = _busiest(plan.hubs)
    limits = Series("Capacity", shown["capacity"].to_list())
    chart = bars(
        shown["name"].to_list(),
        [Series("", shown["parcels"].to_list())],
        axis=_PARCELS,
        limits=limits,
    )
    caption = f"The parcels that change line there.{_cut(plan.hubs, 'hub')}"
    return Figure("hub-volumes", "Each hub's volume", chart, caption)


def transfers_between_lines(plan: PlanData) -> Figure | None:
    changes = volumes.transfers(plan)
    if changes.is_empty():
        return None
    parcels = {key: sum(rows["parcels"]) for key, rows in changes.group_by("from_line", "to_line")}
    names = names_of(plan.case.lines)
    starts, ends = (
        [line for line in names if line in set(changes[side])] for side in ("from_line", "to_line")
    )
    cells = [[parcels.get((start, end), 0.0) for end in ends] for start in starts]
    chart = matrix(
        [*map(names.__getitem__, starts)],
        [*map(names.__getitem__, ends)],
        cells,
        down="from line",
        across="to line",
    )
    caption = f"Parcels a day. Of all those carried, {percent(plan.metrics.transfer_rate)} change line at least once."
    return Figure("transfers-between-lines", "Changes between lines", chart, caption)


def transfer_rates(plan: PlanData) -> Figure | None:
    if not plan.metrics.transfer_rate:
        return None
    rates = (
        _busiest(plan.stations)
        .with_columns(rate=volumes.share_of("transferred", "parcels"))
        .drop_nulls("rate")
    )
    rates = rates.sort("rate", descending=True, maintain_order=True)
    chart = bars(
        rates["name"].to_list(),
        [Series("", rates["rate"].to_list())],
        axis=Axis("share of the station's parcels", short_percent),
        format=percent,
    )
    caption = (
        f"The share of its parcels that changed line on the way.{_cut(plan.stations, 'station')}"
    )
    return Figure("transfer-rates", "Each station's transfer rate", chart, caption)


def line_boardings(plan: PlanData) -> Figure | None:
    if plan.routes.is_empty():
        return None
    lines, titles = plan.line_loads.filter(pl.col("boardings") > 0), line_titles(plan.case)
    series = [Series("From depots", lines["from_depots"].to_list(), RAIL)]
    if plan.metrics.transfer_rate:
        series.append(
            Series(
                "From other lines",
                (lines["boardings"] - lines["from_depots"]).to_list(),
                _PALE_RAIL,
            )
        )
    limits = Series("Capacity", lines["capacity"].to_list())
    chart = bars([titles[line] for line in lines["line"]], series, axis=_PARCELS, limits=limits)
    return Figure("line-boardings", "Parcels that board each line", chart)


def line_loads(plan: PlanData) -> Figure | None:
    caption = "Parcels a day between stops, on one scale."
    chart = line_profiles(plan)
    return Figure("line-loads", "The load along each line", chart, caption) if chart else None


def screening_by_depot(plan: PlanData) -> Figure | None:
    return _outcomes(plan, "depot", names_of(plan.case.depots))


def screening_by_line(plan: PlanData) -> Figure | None:
    return _outcomes(plan, "line", line_titles(plan.case))


def _outcomes(plan: PlanData, by: str, names: dict[str, str]) -> Figure | None:
    sums = volumes.pairs_with_lines(plan).group_by(by, outcome()).agg(pl.col("parcels").sum())
    if sums.is_empty():
        return None
    parcels = {(owner, why): count for owner, why, count in sums.iter_rows()}
    names = {owner: name for owner, name in names.items() if owner in set(sums[by])}
    series = [
        Series(words, [parcels.get((owner, why), 0.0) for owner in names], OUTCOME_COLORS[why])
        for why, words in OUTCOMES.items()
        if why in set(sums["outcome"])
    ]
    chart = bars([*names.values()], series, axis=_PARCELS)
    return Figure(f"screening-by-{by}", f"What is carried, and why not, by {by}", chart)


def screening_weights(plan: PlanData) -> Figure | None:
    indicators = ["Singularity", "Accessibility", "Priority"]
    if len(plan.run.weights) != len(indicators) or not any(plan.run.weights):
        return None
    chart = bars(
        indicators,
        [Series("", plan.run.weights)],
        axis=Axis("weight", short_percent),
        format=percent,
    )
    caption = (
        "Singularity favours long, heavy flows; accessibility, time saved; priority, valuable and urgent parcels. "
        "The more an indicator tells flows apart, the more it weighs."
    )
    return Figure("screening-weights", "What the ranking weighs", chart, caption)


def closeness(plan: PlanData) -> Figure | None:
    ranked = plan.pairs.filter(pl.col("closeness").is_finite())
    if ranked.is_empty():
        return None
    series = [
        Series(name, ranked.filter(served=served)["closeness"].to_list(), color)
        for name, served, color in (
            ("Carried by metro", True, RAIL),
            ("Left on the road", False, GREY),
        )
    ]
    caption = "A pair is the flow from one depot to one customer. The closer to 1, the better it suits the metro."
    return Figure(
        "closeness",
        "How the pairs rank",
        histogram(series, x=Axis("closeness"), y=Axis("pairs")),
        caption,
    )


def convergence(plan: PlanData) -> Figure | None:
    if not plan.run.history or not plan.metrics.parcels_served:
        return None
    generations, _, costs = zip(*plan.run.history, strict=True)
    chart = plot(
        [Curve("Best plan so far", generations, costs, "steps")],
        x=Axis("generation", from_zero=True, whole=True),
        y=_cost_axis(plan),
        levels={} if plan.lower_bound is None else {"Lower bound": plan.lower_bound},
    )
    caption = (
        ""
        if plan.lower_bound is None
        else f"No plan for {held(plan)} can cost less than the bound."
    )
    return Figure("convergence", "How the search converged", chart, caption)


def _cost_axis(plan: PlanData) -> Axis:
    return Axis(f"{plan.case.currency or 'cost'} a day")


def _title(plan: PlanData, among: tuple[PlanData, ...]) -> str:
    return "With the metro" if len(among) == 1 else plan.scenario.capitalize()


def _busiest(sites: pl.DataFrame) -> pl.DataFrame:
    return sites.sort("parcels", descending=True, maintain_order=True).head(_MOST_ROWS)


def _cut(table: pl.DataFrame, noun: str) -> str:
    cut = f" These are the {_MOST_ROWS} busiest of {table.height:,} {noun}s; the tables list them all."
    return cut if table.height > _MOST_ROWS else ""
