"""The report of a sweep."""

import math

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
from mulsrs.studies.sweep.futures import OPTIONS
from mulsrs.studies.sweep.kinds import DRIVING, MONEY, Measure, SweepKind
from mulsrs.studies.sweep.tables import Tables
from mulsrs.words import counted, plural
from mulsrs.words import series as listed

_RUNS_FOR_A_HISTOGRAM = 10
_MOST_BARS = 40
_MOST_SCATTERS = 3
_MOST_LINES = 8
_CO2 = Measure("co2_tonnes_saved", "CO2 saved, net of the trains'", "tonnes")


def sweep_page(
    title: str, findings: Findings, case: Case, experiment: Experiment, tables: Tables
) -> Page:
    planned = tables.planned
    money = a_day(case)
    kind = experiment.kind
    sections = [opening(case, findings, _key_figures(experiment, planned, money))]
    if planned.height:
        spread = [
            _distribution(experiment, planned, one) for one in _outcomes(kind, planned, money)
        ]
        break_even = [
            _distribution(experiment, planned, one) for one in _break_evens(kind, case.currency)
        ]
        sections += [
            Section("Level by level", _levels(experiment, tables, money)),
            Section(
                "Spread" if experiment.samples else "Each run",
                [*spread, _cost_by_part(kind, planned, money)],
            ),
            Section("What matters", _influence(experiment, planned, tables.influence, money)),
            Section("Break-even", break_even),
            Section("Which sites", _sites(kind, tables.sites)),
        ]
    details = [_inputs(experiment), _runs(experiment, tables.runs, money), settings_table(case)]
    sections.append(Section("Runs", details))
    return Page(f"{case.name}: how sure is the plan?", title, sections)


def _key_figures(experiment: Experiment, planned: pl.DataFrame, money: str) -> Stats | None:
    if planned.is_empty():
        return None
    kind = experiment.kind
    saving = kind.saving.column
    beats = f"Beats {kind.baseline} in"
    if not experiment.samples:
        combinations = f"of {counted(planned.height, 'combination')}"
        return Stats(
            [
                Stat(beats, words.wins(planned[saving]), combinations),
                Stat(f"Least {saving}", min(planned[saving]), money),
                Stat(f"Most {saving}", max(planned[saving]), money),
            ]
        )

    def median(label: str, column: str, unit: str) -> Stat:
        values = planned[column]
        note = "Of the plans that have one" if values.null_count() else ""
        return Stat(f"Median {label}", words.median(values), unit, note)

    winning_share = words.wins(planned[saving]) / planned.height
    return Stats(
        [
            Stat(beats, winning_share, "of the plans", format=percent),
            median(saving, saving, money),
            median("cost", "total", money),
            median(kind.carried.title.lower(), kind.carried.column, "a day"),
            median(kind.traffic.title.lower(), kind.traffic.column, f"{kind.traffic.unit} a day"),
            median(kind.price.title.lower(), kind.price.column, kind.price.unit),
        ]
    )


def _levels(experiment: Experiment, tables: Tables, money: str) -> list[Block | None]:
    if not experiment.varied:
        return []
    kind = experiment.kind
    saving = kind.saving.column
    statistics = ("least", "median", "most") if experiment.samples else ("least", "most")
    columns = [
        PageColumn("key", "Key"),
        PageColumn("level", "Level"),
        PageColumn("plans", "Plans"),
        PageColumn(kind.wins_column, f"Beat {kind.baseline}"),
        *(
            PageColumn(f"{one}_{saving}", f"{one.capitalize()} {saving}", money)
            for one in statistics
        ),
        PageColumn(f"least_{kind.carried.column}", "Least carried", "parcels"),
        PageColumn(f"most_{kind.carried.column}", "Most carried", "parcels"),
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
        saving=pl.col(experiment.kind.saving.column).median()
    )
    curves = [
        Curve(levels, line.sort("x")["x"].to_list(), line.sort("x")["saving"].to_list())
        for (levels,), line in points.group_by("name", maintain_order=True)
    ]
    caption = f"A line for each level of {', '.join(others)}." if others else ""
    if experiment.samples:
        caption += " Each point is the median of its futures."
    return _saving_figure(experiment.kind, key, planned, curves, money, caption.strip())


def _outcomes(kind: SweepKind, planned: pl.DataFrame, money: str) -> list[Measure]:
    outcomes = [kind.saving, kind.cost, kind.traffic, kind.carried, DRIVING, _CO2]
    if words.has_external_costs(planned):
        title = f"{kind.saving.column.capitalize()}, with the external cost saved"
        outcomes.append(Measure(kind.social_saving, title, MONEY))
    return [
        one._replace(unit=money if one.unit == MONEY else f"{one.unit} a day")
        for one in dict.fromkeys(outcomes)
    ]


def _break_evens(kind: SweepKind, currency: str) -> list[Measure]:
    return [
        Measure(
            column,
            f"Break-even {name} price",
            f"{currency} per parcel-km".lstrip(),
            f"Each plan, with all else as in its run, beats all-road at any {name} price "
            f"{side} this.",
        )
        for name, (column, side) in kind.break_evens.items()
    ]


def _distribution(experiment: Experiment, planned: pl.DataFrame, result: Measure) -> Figure | None:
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


def _cost_by_part(kind: SweepKind, planned: pl.DataFrame, money: str) -> Figure | None:
    means = planned.select(kind.cost_parts.values()).mean().row(0)
    parts = {
        part.replace("_", " "): mean
        for part, mean in zip(kind.cost_parts, means, strict=True)
        if mean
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
    kind = experiment.kind
    labels = {
        kind.saving.column: kind.saving.title,
        "total": "Cost",
        kind.traffic.column: kind.traffic.title,
    }
    series = []
    for tier, (result, label) in enumerate(labels.items()):
        shares = dict(influence.filter(result=result).select("input", "share").iter_rows())
        series.append(Series(label, [shares.get(key, 0.0) for key in keys], tier=tier))
    axis = ChartAxis("share of the variance", short_percent)
    chart = bars(keys, series, axis=axis, format=lambda share: f"{share:.1%}")
    caption = (
        "What each input explains on its own. The rest is noise in the demand, and inputs acting "
        "together."
    )
    drawn = [key for key in keys if key in experiment.drawn and key not in OPTIONS]
    scatters = [_saving_against(kind, key, planned, money) for key in drawn[:_MOST_SCATTERS]]
    return [Figure("influence", "Which inputs matter most", chart, caption), *scatters]


def _saving_against(kind: SweepKind, key: str, planned: pl.DataFrame, money: str) -> Figure | None:
    values = numbers_of(planned[key].to_list())
    if values is None:
        return None
    ordered = planned.with_columns(x=values, saving=kind.saving.column).sort("x")
    tips = [
        f"run {run}: {value}, {compact(saving)}"
        for run, value, saving in ordered.select("run", key, "saving").iter_rows()
    ]
    curve = Curve("", ordered["x"].to_list(), ordered["saving"].to_list(), "points", tips=tips)
    return _saving_figure(kind, key, planned, [curve], money)


def _saving_figure(
    kind: SweepKind,
    key: str,
    planned: pl.DataFrame,
    curves: list[Curve],
    money: str,
    caption: str = "",
) -> Figure:
    saving = kind.saving.column
    across = ChartAxis(f"{key}, as a factor" if is_factor(planned[key][0]) else key)
    chart = plot(curves, x=across, y=ChartAxis(f"{saving}, {money}"), levels={"break-even": 0})
    title = f"{saving.capitalize()} against {key}"
    return Figure(f"{saving}-{key.replace('.', '-')}", title, chart, caption)


def _sites(sweep: SweepKind, sites: pl.DataFrame) -> list[Block | None]:
    if sites.is_empty():
        return []
    columns = [
        PageColumn("name", "Name"),
        PageColumn(sweep.site_column, "Id"),
        PageColumn("kind", "As"),
        PageColumn("opened", "Open in", "of the plans", percent),
        PageColumn("opened_if_carrying", "Open in", "of those that carry anything", percent),
        PageColumn("mean_parcels", "Mean load when open", "parcels a day"),
    ]
    figures = [_how_often_open(kind, sites.filter(kind=kind)) for kind in sweep.site_kinds]
    title = listed([*map(plural, sweep.site_kinds)]).capitalize()
    return [*figures, Table("sites", title, sites, columns)]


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
    return Figure(f"{plural(kind)}-opened", f"How often each {kind} is open", chart, caption)


def _inputs(experiment: Experiment) -> Table:
    frame = pl.DataFrame(words.inputs(experiment), ["how", "key", "values"], orient="row")
    columns = [PageColumn("key", "Key"), PageColumn("how", "How"), PageColumn("values", "Values")]
    caption = "A value such as x1.2 is a factor."
    return Table("inputs", "What changes", frame, columns, caption, sortable=False)


def _runs(experiment: Experiment, runs: pl.DataFrame, money: str) -> Table:
    kind = experiment.kind
    traffic = dict.fromkeys([kind.traffic, DRIVING])
    drawn = [key for key in experiment.drawn if runs[key].n_unique() > 1]
    columns = [
        PageColumn("run", "Run"),
        *(PageColumn(key, key, format=plain) for key in experiment.varied),
        PageColumn("total", "Cost", money),
        PageColumn(kind.saving.column, kind.saving.column.capitalize(), money),
        PageColumn(kind.carried.column, "Carried", "parcels"),
        *(PageColumn(one.column, one.title, one.unit) for one in traffic),
        PageColumn(kind.price.column, kind.price.title),
        PageColumn("stations", "Stations"),
        PageColumn("hubs", "Hubs"),
        *(PageColumn(key, key, format=plain) for key in drawn),
    ]
    if runs["error"].count():
        columns.append(PageColumn("error", "Error"))
    caption = "runs.csv has every metric, and every part of the cost."
    return Table("runs", "Every run", runs, columns, caption, numeric=[*experiment.varied, *drawn])
