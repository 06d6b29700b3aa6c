"""The parcels at each station and hub, and on each line."""

import polars as pl

from mulsrs.plans import PlanData
from mulsrs.report import volumes
from mulsrs.report.charts.common import PARCELS, busiest, with_note_on_cut
from mulsrs.report.kit import ChartAxis, Figure, Series, bars, matrix, percent, short_percent
from mulsrs.report.kit.colors import PALE_RAIL, RAIL, category
from mulsrs.report.wording import line_titles, names_of


def station_volumes(plan: PlanData) -> Figure | None:
    if plan.routes.is_empty():
        return None
    shown = busiest(plan.stations)
    sent = _parcels_between(plan.routes, "depot", "station")
    series = []
    for index, (depot, name) in enumerate(names_of(plan.case.depots).items()):
        parcels = [sent.get((depot, station), 0.0) for station in shown["station"]]
        if any(parcels):
            series.append(Series(name, parcels, category(index)))
    chart = bars(shown["name"].to_list(), series, axis=PARCELS, limits=_capacities(shown))
    caption = "The parcels that come up at each freight station, by their depot."
    caption = with_note_on_cut(caption, plan.stations, "station")
    return Figure("station-volumes", "Each station's volume", chart, caption)


def transfer_rates(plan: PlanData) -> Figure | None:
    if not plan.metrics.transfer_rate:
        return None
    rates = (
        busiest(plan.stations)
        .with_columns(rate=volumes.share_of("transferred", "parcels"))
        .drop_nulls("rate")
        .sort("rate", descending=True, maintain_order=True)
    )
    chart = bars(
        rates["name"].to_list(),
        [Series("", rates["rate"].to_list())],
        axis=ChartAxis("share of the station's parcels", short_percent),
        format=percent,
    )
    caption = "The share of its parcels that changed line on the way."
    caption = with_note_on_cut(caption, plan.stations, "station")
    return Figure("transfer-rates", "Each station's transfer rate", chart, caption)


def hub_volumes(plan: PlanData) -> Figure | None:
    if not plan.hubs["parcels"].sum():
        return None
    shown = busiest(plan.hubs)
    series = [Series("", shown["parcels"].to_list())]
    chart = bars(shown["name"].to_list(), series, axis=PARCELS, limits=_capacities(shown))
    caption = with_note_on_cut("The parcels that change line there.", plan.hubs, "hub")
    return Figure("hub-volumes", "Each hub's volume", chart, caption)


def transfers_between_lines(plan: PlanData) -> Figure | None:
    changes = volumes.transfers(plan)
    if changes.is_empty():
        return None
    names = names_of(plan.case.lines)
    starts = [line for line in names if line in changes["from_line"]]
    ends = [line for line in names if line in changes["to_line"]]
    parcels = _parcels_between(changes, "from_line", "to_line")
    chart = matrix(
        [names[line] for line in starts],
        [names[line] for line in ends],
        [[parcels.get((start, end), 0.0) for end in ends] for start in starts],
        down="from line",
        across="to line",
    )
    rate = percent(plan.metrics.transfer_rate)
    caption = f"Parcels a day. Of all those carried, {rate} change line at least once."
    return Figure("transfers-between-lines", "Changes between lines", chart, caption)


def line_boardings(plan: PlanData) -> Figure | None:
    if plan.routes.is_empty():
        return None
    lines = plan.line_loads.filter(pl.col("boardings") > 0)
    series = [Series("From depots", lines["from_depots"].to_list(), RAIL)]
    if plan.metrics.transfer_rate:
        from_other_lines = lines["boardings"] - lines["from_depots"]
        series.append(Series("From other lines", from_other_lines.to_list(), PALE_RAIL))
    titles = line_titles(plan.case)
    labels = [titles[line] for line in lines["line"]]
    chart = bars(labels, series, axis=PARCELS, limits=_capacities(lines))
    return Figure("line-boardings", "Parcels that board each line", chart)


def _capacities(table: pl.DataFrame) -> Series:
    return Series("Capacity", table["capacity"].to_list())


def _parcels_between(table: pl.DataFrame, start: str, end: str) -> dict[tuple[str, str], float]:
    sums = table.group_by(start, end).agg(pl.col("parcels").sum())
    return {(first, second): parcels for first, second, parcels in sums.iter_rows()}
