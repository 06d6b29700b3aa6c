"""The report of a sweep."""

import math
from dataclasses import dataclass

import polars as pl

from mulsrs.case import Case
from mulsrs.report import a_day, settings_table
from mulsrs.report.kit import (
    RAIL,
    ROAD,
    Block,
    ChartAxis,
    Curve,
    Figure,
    Page,
    PageColumn,
    Section,
    Series,
    Stat,
    Stats,
    Table,
    bars,
    compact,
    histogram,
    percent,
    plain,
    plot,
    short_percent,
)
from mulsrs.studies.opening import Findings, opening
from mulsrs.studies.sweep import words
from mulsrs.studies.sweep.distributions import is_factor, numbers_of
from mulsrs.studies.sweep.experiment import Experiment
from mulsrs.studies.sweep.figures import COST_PARTS
from mulsrs.studies.sweep.futures import OPTIONS
from mulsrs.studies.sweep.tables import Tables
from mulsrs.words import counted

_RESULTS = {
    "saving": "Saving against all-road",
    "total": "Cost",
    "road_relief_parcel_km": "Road relief",
}
_RUNS_FOR_A_HISTOGRAM = 10
_MOST_BARS = 40
_MOST_SCATTERS = 3
_MOST_LINES = 8


@dataclass(frozen=True)
class _Result:
    """A column of the runs, as its figure names it."""

    column: str
    title: str
    unit: str
    caption: str = ""


def sweep_page(
    title: str, findings: Findings, case: Case, experiment: Experiment, tables: Tables
) -> Page:
    planned = tables.planned
    money = a_day(case)
    sections = [opening(case, findings, _key_figures(experiment, planned, money))]
    if planned.height:
        spread = [_distribution(experiment, planned, one) for one in _outcomes(planned, money)]
        break_even = [
            _distribution(experiment, planned, one) for one in _break_evens(case.currency)
        ]
        sections += [
            Section("Level by level", _levels(experiment, tables, money)),
            Section(
                "Spread" if experiment.samples else "Each run",
                [*spread, _cost_by_part(planned, money)],
            ),
            Section("What matters", _influence(experiment, planned, tables.influence, money)),
            Section("Break-even", break_even),
            Section("Which sites", _sites(tables.sites)),
        ]
    details = [_inputs(experiment), _runs(experiment, tables.runs, money), settings_table(case)]
    sections.append(Section("Runs", details))
    return Page(f"{case.name}: how sure is the plan?", title, sections)


def _key_figures(experiment: Experiment, planned: pl.DataFrame, money: str) -> Stats | None:
    if planned.is_empty():
        return None
    if not experiment.samples:
        combinations = f"of {counted(planned.height, 'combination')}"
        return Stats(
            [
                Stat("Beats all-road in", words.wins(planned["saving"]), combinations),
                Stat("Least saving", min(planned["saving"]), money),
                Stat("Most saving", max(planned["saving"]), money),
            ]
        )

    def median(label: str, column: str, unit: str) -> Stat:
        values = planned[column]
        note = "Of the plans that have one" if values.null_count() else ""
        return Stat(f"Median {label}", words.median(values), unit, note)

    winning_share = words.wins(planned["saving"]) / planned.height
    return Stats(
        [
            Stat("Beats all-road in", winning_share, "of the plans", format=percent),
            median("saving", "saving", money),
            median("cost", "total", money),
            median("parcels carried", "parcels_served", "a day"),
            median("road relief", "road_relief_parcel_km", "parcel-km a day"),
            median("break-even rail price", "break_even_rail_price", "a parcel-km"),
        ]
    )


def _levels(experiment: Experiment, tables: Tables, money: str) -> list[Block | None]:
    if not experiment.varied:
        return []
    statistics = ("least", "median", "most") if experiment.samples else ("least", "most")
    columns = [
        PageColumn("key", "Key"),
        PageColumn("level", "Level"),
        PageColumn("plans", "Plans"),
        PageColumn("beat_all_road", "Beat all-road"),
        *(PageColumn(f"{one}_saving", f"{one.capitalize()} saving", money) for one in statistics),
        PageColumn("least_parcels_served", "Least carried", "parcels"),
        PageColumn("most_parcels_served", "Most carried", "parcels"),
    ]
    table = Table("levels", "Each level", tables.levels, columns, sortable=False, numeric=["level"])
    keys = [key for key, levels in experiment.varied.items() if len(levels) > 1]
    lines = [_lines(experiment, key, keys, tables.planned, money) for key in keys[:_MOST_SCATTERS]]
    return [*lines, table]


def _lines(
    experiment: Experiment, key: str, keys: list[str], planned: pl.DataFrame, money: str
) -> Figure | None:
    """The saving along one key, with a line for each level of the others."""
    values = None if key in OPTIONS else numbers_of(planned[key].to_list())
    others = [other for other in keys if other != key]
    if values is None or math.prod(len(experiment.varied[other]) for other in others) > _MOST_LINES:
        return None
    name = pl.concat_str([pl.lit(""), *others], separator=", ").str.strip_prefix(", ")
    points = planned.group_by(name.alias("name"), x=pl.Series(values), maintain_order=True).agg(
        pl.col("saving").median()
    )
    curves = [
        Curve(levels, line.sort("x")["x"].to_list(), line.sort("x")["saving"].to_list())
        for (levels,), line in points.group_by("name", maintain_order=True)
    ]
    caption = f"A line for each level of {', '.join(others)}." if others else ""
    if experiment.samples:
        caption += " Each point is the median of its futures."
    return _saving_figure(key, planned, curves, money, caption.strip())


def _outcomes(planned: pl.DataFrame, money: str) -> list[_Result]:
    wins = "All-road cost less system cost: above zero, the metro wins."
    metro_only = "Without the parcels that stay on the road."
    more_driving = "Below zero, the metro's vans drive more than the vehicles that they replace."
    outcomes = [
        _Result("saving", "Saving against all-road", money, wins),
        _Result("total", "Cost of the metro scheme", money, metro_only),
        _Result("road_relief_parcel_km", "Road relief", "parcel-km a day"),
        _Result("parcels_served", "Parcels carried", "parcels a day"),
        _Result("vehicle_km_saved", "Driving saved", "vehicle-km a day", more_driving),
        _Result("co2_tonnes_saved", "CO2 saved, net of the trains'", "tonnes a day"),
    ]
    if words.has_external_costs(planned):
        outcomes.append(_Result("social_saving", "Saving, with the external cost saved", money))
    return outcomes


def _break_evens(currency: str) -> list[_Result]:
    return [
        _Result(
            column,
            f"Break-even {name} price",
            f"{currency} per parcel-km".lstrip(),
            f"Each plan, with all else as in its run, beats all-road at any {name} price "
            f"{side} this.",
        )
        for name, (column, side) in words.BREAK_EVENS.items()
    ]


def _distribution(experiment: Experiment, planned: pl.DataFrame, result: _Result) -> Figure | None:
    """A histogram of many samples, or else a bar for each run. A large grid has its tables."""
    known = planned.drop_nulls(result.column)
    if known.is_empty() or (not experiment.samples and known.height > _MOST_BARS):
        return None
    series = [Series("", known[result.column].to_list(), ROAD if "road" in result.column else RAIL)]
    axis = ChartAxis(result.unit)
    caption = result.caption
    if experiment.samples and known.height >= _RUNS_FOR_A_HISTOGRAM:
        chart = histogram(series, x=axis, y=ChartAxis("plans"))
    elif experiment.samples:
        chart = bars([f"run {run}" for run in known["run"]], series, axis=axis)
    else:
        levels = known.select(list(experiment.varied)).iter_rows()
        chart = bars([", ".join(map(str, values)) for values in levels], series, axis=axis)
        caption = f"By {', '.join(experiment.varied)}. {caption}"
    return Figure(result.column, result.title, chart, caption)


def _cost_by_part(planned: pl.DataFrame, money: str) -> Figure | None:
    means = planned.select(COST_PARTS.values()).mean().row(0)
    parts = {
        part.replace("_", " "): mean for part, mean in zip(COST_PARTS, means, strict=True) if mean
    }
    if not parts:
        return None
    chart = bars(list(parts), [Series("", list(parts.values()), RAIL)], axis=ChartAxis(money))
    return Figure("cost-by-part", "Mean cost, by part", chart)


def _influence(
    experiment: Experiment, planned: pl.DataFrame, influence: pl.DataFrame, money: str
) -> list[Block | None]:
    if influence.is_empty():
        return []
    keys = influence["input"].unique(maintain_order=True).to_list()
    series = []
    for tier, (result, label) in enumerate(_RESULTS.items()):
        shares = dict(influence.filter(result=result).select("input", "share").iter_rows())
        series.append(Series(label, [shares.get(key, 0.0) for key in keys], tier=tier))
    axis = ChartAxis("share of the variance", short_percent)
    chart = bars(keys, series, axis=axis, format=lambda share: f"{share:.1%}")
    caption = (
        "What each input explains on its own. The rest is noise in the demand, and inputs acting "
        "together."
    )
    drawn = [key for key in keys if key in experiment.drawn and key not in OPTIONS]
    scatters = [_saving_against(key, planned, money) for key in drawn[:_MOST_SCATTERS]]
    return [Figure("influence", "Which inputs matter most", chart, caption), *scatters]


def _saving_against(key: str, planned: pl.DataFrame, money: str) -> Figure | None:
    values = numbers_of(planned[key].to_list())
    if values is None:
        return None
    ordered = planned.with_columns(x=values).sort("x")
    tips = [
        f"run {run}: {value}, {compact(saving)}"
        for run, value, saving in ordered.select("run", key, "saving").iter_rows()
    ]
    curve = Curve("", ordered["x"].to_list(), ordered["saving"].to_list(), "points", tips=tips)
    return _saving_figure(key, planned, [curve], money)


def _saving_figure(
    key: str, planned: pl.DataFrame, curves: list[Curve], money: str, caption: str = ""
) -> Figure:
    across = ChartAxis(f"{key}, as a factor" if is_factor(planned[key][0]) else key)
    chart = plot(curves, x=across, y=ChartAxis(f"saving, {money}"), levels={"break-even": 0})
    return Figure(f"saving-{key.replace('.', '-')}", f"Saving against {key}", chart, caption)


def _sites(sites: pl.DataFrame) -> list[Block | None]:
    if sites.is_empty():
        return []
    columns = [
        PageColumn("name", "Name"),
        PageColumn("station", "Id"),
        PageColumn("kind", "As"),
        PageColumn("opened", "Open in", "of the plans", percent),
        PageColumn("opened_if_carrying", "Open in", "of those that carry anything", percent),
        PageColumn("mean_parcels", "Mean load when open", "parcels a day"),
    ]
    figures = [_how_often_open(kind, sites.filter(kind=kind)) for kind in ("station", "hub")]
    return [*figures, Table("sites", "Stations and hubs", sites, columns)]


def _how_often_open(kind: str, sites: pl.DataFrame) -> Figure | None:
    if sites.is_empty():
        return None
    shown = sites.head(_MOST_BARS)
    chart = bars(
        shown["name"].to_list(),
        [Series("", shown["opened_if_carrying"].to_list(), RAIL)],
        axis=ChartAxis("share of the plans that carry anything", short_percent),
        format=short_percent,
    )
    caption = f"The first {shown.height} of {sites.height}." if shown.height < sites.height else ""
    return Figure(f"{kind}s-opened", f"How often each {kind} is open", chart, caption)


def _inputs(experiment: Experiment) -> Table:
    frame = pl.DataFrame(words.inputs(experiment), ["how", "key", "values"], orient="row")
    columns = [PageColumn("key", "Key"), PageColumn("how", "How"), PageColumn("values", "Values")]
    caption = "A value such as x1.2 is a factor."
    return Table("inputs", "What changes", frame, columns, caption, sortable=False)


def _runs(experiment: Experiment, runs: pl.DataFrame, money: str) -> Table:
    drawn = [key for key in experiment.drawn if runs[key].n_unique() > 1]
    columns = [
        PageColumn("run", "Run"),
        *(PageColumn(key, key, format=plain) for key in experiment.varied),
        PageColumn("total", "Cost", money),
        PageColumn("saving", "Saving", money),
        PageColumn("parcels_served", "Carried", "parcels"),
        PageColumn("road_relief_parcel_km", "Relief", "parcel-km"),
        PageColumn("vehicle_km_saved", "Driving saved", "vehicle-km"),
        PageColumn("break_even_rail_price", "Break-even rail price"),
        PageColumn("stations", "Stations"),
        PageColumn("hubs", "Hubs"),
        *(PageColumn(key, key, format=plain) for key in drawn),
    ]
    if runs["error"].count():
        columns.append(PageColumn("error", "Error"))
    caption = "runs.csv has every metric, and every part of the cost."
    return Table("runs", "Every run", runs, columns, caption, numeric=[*experiment.varied, *drawn])
