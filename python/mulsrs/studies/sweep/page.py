"""The report of a sweep."""

import polars as pl

from mulsrs.case import Case
from mulsrs.report import a_day, settings_table
from mulsrs.report.kit import (
    RAIL,
    ROAD,
    Axis,
    Block,
    Column,
    Curve,
    Figure,
    Notes,
    Page,
    Paragraph,
    Section,
    Series,
    Stat,
    Stats,
    Table,
    bars,
    compact,
    fixed,
    histogram,
    percent,
    plain,
    plot,
    short_percent,
)
from mulsrs.studies.sweep.design import Design
from mulsrs.studies.sweep.distributions import is_factor
from mulsrs.studies.sweep.tables import Tables, numbers_of
from mulsrs.studies.sweep.words import inputs, median

_RESULTS = {
    "saving": "Saving against all-road",
    "total": "Cost",
    "road_relief_parcel_km": "Road relief",
}
_RUNS_FOR_A_HISTOGRAM = 10
_MOST_BARS = 40
_MOST_SCATTERS = 3


def sweep_page(
    title: str, paragraphs: list[tuple[str, str]], case: Case, design: Design, tables: Tables
) -> Page:
    planned = tables.runs.filter(pl.col("error").is_null())
    money = a_day(case)
    sections = [Section("", _answer(paragraphs, planned, money))]
    if planned.height:
        sections += [
            Section("Spread", _spread(design, planned, money)),
            Section("What matters", _influence(design, planned, tables.influence, money)),
            Section("Break-even", _break_even(design, planned, case.currency)),
            Section("What to build first", _sites(tables.sites)),
        ]
    sections.append(
        Section("Runs", [_inputs(design), _runs(design, tables.runs, money), settings_table(case)])
    )
    return Page(f"{case.name}: how sure is the plan?", title, sections)


def _answer(paragraphs: list[tuple[str, str]], planned: pl.DataFrame, money: str) -> list[Block]:
    lead = [Paragraph(text, lead=True) for label, text in paragraphs if label == "Verdict"]
    notes = Notes(
        "In short",
        [f"{label}: {text}" for label, text in paragraphs if text and label != "Verdict"],
    )
    if planned.is_empty():
        return [notes]
    prices = planned["break_even_rail_price"]
    stats = [
        Stat(
            "Beats all-road in",
            int((planned["saving"] > 0).sum()) / planned.height,
            "of the plans",
            format=percent,
        ),
        Stat("Median saving", median(planned["saving"]), money),
        Stat("Median cost", median(planned["total"]), money),
        Stat("Median parcels carried", median(planned["parcels_served"]), "a day"),
        Stat("Median road relief", median(planned["road_relief_parcel_km"]), "parcel-km a day"),
        Stat(
            "Median break-even rail price",
            median(prices) if prices.count() else None,
            "a parcel-km",
            format=compact,
        ),
    ]
    return [*lead, Stats(stats), notes]


def _distribution(
    design: Design, planned: pl.DataFrame, column: str, title: str, unit: str, caption: str
) -> Figure:
    """A histogram or, for a few runs, a bar for each."""
    known = planned.drop_nulls(column)
    series = [Series("", known[column].to_list(), ROAD if "road" in column else RAIL)]
    if known.height >= _RUNS_FOR_A_HISTOGRAM:
        return Figure(column, title, histogram(series, x=Axis(unit), y=Axis("plans")), caption)
    if design.samples:
        labels = [f"run {run}" for run in known["run"]]
    else:
        labels = [
            ", ".join(map(str, values)) for values in known.select(list(design.varied)).iter_rows()
        ]
        caption = f"By {', '.join(design.varied)}. {caption}"
    return Figure(column, title, bars(labels, series, axis=Axis(unit)), caption)


def _spread(design: Design, planned: pl.DataFrame, money: str) -> list[Block]:
    figures = (
        (
            "saving",
            "Saving against all-road",
            money,
            "All-road cost less system cost: above zero, the metro wins.",
        ),
        ("total", "Cost of the metro scheme", money, "Without the parcels that stay on the road."),
        ("road_relief_parcel_km", "Road relief", "parcel-km a day", ""),
        ("parcels_served", "Parcels carried", "parcels a day", ""),
    )
    return [_distribution(design, planned, *figure) for figure in figures]


def _influence(
    design: Design, planned: pl.DataFrame, influence: pl.DataFrame, money: str
) -> list[Block | None]:
    if influence.is_empty():
        return []
    keys = influence["input"].unique(maintain_order=True).to_list()
    shares = {
        (result, key): share
        for result, key, share in influence.select("result", "input", "share").iter_rows()
    }
    series = [
        Series(label, [shares.get((result, key), 0.0) for key in keys], tier=tier)
        for tier, (result, label) in enumerate(_RESULTS.items())
    ]
    chart = bars(keys, series, axis=Axis("share of the variance", short_percent), format=percent)
    caption = "What each input explains on its own. The rest is noise in the demand, and inputs acting together."
    scatters = [
        _against(key, planned, money, joined=len(keys) == 1 and not design.samples) for key in keys
    ]
    return [
        Figure("influence", "Which inputs matter most", chart, caption),
        *scatters[:_MOST_SCATTERS],
    ]


def _against(key: str, planned: pl.DataFrame, money: str, *, joined: bool) -> Figure | None:
    values = numbers_of(planned[key].to_list())
    if values is None:
        return None
    ordered = planned.with_columns(x=values).sort("x")
    tips = [
        f"run {run}: {value}, {compact(y)}"
        for run, value, y in ordered.select("run", key, "saving").iter_rows()
    ]
    curve = Curve(
        "",
        ordered["x"].to_list(),
        ordered["saving"].to_list(),
        "line" if joined else "points",
        tips=tips,
    )
    across = Axis(f"{key}, as a factor" if is_factor(planned[key][0]) else key)
    chart = plot([curve], x=across, y=Axis(f"saving, {money}"), levels={"break-even": 0})
    return Figure(f"saving-{key.replace('.', '-')}", f"Saving against {key}", chart)


def _break_even(design: Design, planned: pl.DataFrame, currency: str) -> list[Block]:
    return [
        _distribution(
            design,
            planned,
            f"break_even_{mode}_price",
            f"Break-even {mode} price",
            f"{currency} per parcel-km".lstrip(),
            f"Each plan, with all else as in its run, beats all-road at any {mode} price {side} this.",
        )
        for mode, side in (("rail", "below"), ("road", "above"))
        if planned[f"break_even_{mode}_price"].count()
    ]


def _sites(sites: pl.DataFrame) -> list[Block]:
    figures: list[Block] = []
    for kind in ("station", "hub"):
        if (of_kind := sites.filter(kind=kind)).height:
            shown = of_kind.head(_MOST_BARS)
            series, axis = (
                [Series("", shown["opened"].to_list(), RAIL)],
                Axis("share of the plans", short_percent),
            )
            chart = bars(
                shown["name"].to_list(), series, axis=axis, format=lambda share: f"{share:.0%}"
            )
            caption = (
                f"The first {shown.height} of {of_kind.height}."
                if shown.height < of_kind.height
                else ""
            )
            figures.append(
                Figure(f"{kind}s-opened", f"How often each {kind} is open", chart, caption)
            )
    columns = [
        Column("name", "Name"),
        Column("station", "Id"),
        Column("kind", "As"),
        Column("opened", "Open in", "of the plans", percent),
        Column("mean_parcels", "Mean load when open", "parcels a day"),
    ]
    return [*figures, Table("sites", "Stations and hubs", sites, columns)] if figures else []


def _inputs(design: Design) -> Table:
    frame = pl.DataFrame(inputs(design), ["how", "key", "values"], orient="row")
    columns = [Column("key", "Key"), Column("how", "How"), Column("values", "Values")]
    return Table(
        "inputs",
        "What changes",
        frame,
        columns,
        "A value such as x1.2 is a factor.",
        sortable=False,
    )


def _runs(design: Design, runs: pl.DataFrame, money: str) -> Table:
    drawn = [key for key in design.drawn if runs[key].n_unique() > 1]
    columns = [
        Column("run", "Run"),
        *(Column(key, key, format=plain) for key in design.varied),
        Column("total", "Cost", money),
        Column("saving", "Saving", money),
        Column("parcels_served", "Carried", "parcels"),
        Column("road_relief_parcel_km", "Relief", "parcel-km"),
        Column("break_even_rail_price", "Break-even rail price", format=fixed(4)),
        Column("stations", "Stations"),
        Column("hubs", "Hubs"),
        *(Column(key, key, format=plain) for key in drawn),
        *([Column("error", "Error")] if runs["error"].count() else []),
    ]
    return Table(
        "runs",
        "Every run",
        runs,
        columns,
        "runs.csv has every metric.",
        numeric=[*design.varied, *drawn],
    )
