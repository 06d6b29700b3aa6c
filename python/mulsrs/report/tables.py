"""A plan's tables, as the page shows them: by name, with units."""

import polars as pl

from mulsrs.plans import PlanData
from mulsrs.report import volumes
from mulsrs.report.kit import Column, Table
from mulsrs.report.kit.numbers import fixed, percent
from mulsrs.report.wording import a_day, line_titles, named, names_of

_PARCELS = Column("parcels", "Parcels", "a day")
_CAPACITY = Column("capacity", "Capacity", "a day")
_USED = Column("used", "Used", "of capacity", percent)
_TRAFFIC = [
    Column("road_before", "Road before", "parcel-km"),
    Column("road_after", "Road after", "parcel-km"),
    Column("rail", "Rail", "parcel-km"),
]


def plan_tables(plan: PlanData) -> list[Table]:
    tables = (_stations, _hubs, _lines, _terminals, _routes, _transfers, _customers)
    return [table for table in (make(plan) for make in tables) if table.frame.height]


def screening_table(plan: PlanData, by: str) -> Table:
    frame = volumes.screening(plan, by)
    if by == "line":
        frame = frame.with_columns(name=pl.col("line").replace(line_titles(plan.case)))
    columns = [
        Column("name", by.capitalize()),
        Column("parcels", "Demand", "parcels a day"),
        Column("served", "Carried", "parcels a day"),
        Column("share", "Coverage", "of demand", percent),
        Column("customers", "Customers", "served"),
        Column("least_closeness", "Lowest", "closeness", fixed(4)),
        Column("mean_closeness", "Mean", "closeness", fixed(4)),
        Column("most_closeness", "Highest", "closeness", fixed(4)),
    ]
    return Table(
        f"screening-by-{by}",
        f"The screening by {by}",
        frame,
        columns,
        "Closeness is that of the pairs carried.",
    )


def _naming(frame: pl.DataFrame, key: str, label: str) -> list[Column]:
    """The name, and the id beside it if that says something else."""
    return [
        Column("name", label),
        *([] if (frame["name"] == frame[key]).all() else [Column(key, "Id")]),
    ]


def _loaded(sites: pl.DataFrame) -> pl.DataFrame:
    return sites.with_columns(used=volumes.share_of("parcels", "capacity")).sort(
        "parcels", descending=True, maintain_order=True
    )


def _with_traffic(plan: PlanData, sites: pl.DataFrame, key: str) -> pl.DataFrame:
    return _loaded(
        sites.join(volumes.traffic(plan, key), key, "left", maintain_order="left").fill_null(0.0)
    )


def _stations(plan: PlanData) -> Table:
    frame = _with_traffic(plan, plan.stations, "station").with_columns(
        rate=volumes.share_of("transferred", "parcels")
    )
    rate = (
        [Column("rate", "Changed line", "of parcels", percent)]
        if plan.scenario == "networked"
        else []
    )
    cost = Column("fixed_cost", "Fixed cost", a_day(plan.case))
    columns = [
        *_naming(frame, "station", "Station"),
        _PARCELS,
        _CAPACITY,
        _USED,
        *rate,
        cost,
        *_TRAFFIC,
    ]
    return Table("stations", "Freight stations", frame, columns)


def _hubs(plan: PlanData) -> Table:
    costs = [
        Column("fixed_cost", "Fixed cost", a_day(plan.case)),
        Column(
            "transfer_cost", "Cost of a change", f"{plan.case.currency} a parcel".strip(), fixed(2)
        ),
    ]
    return Table(
        "hubs",
        "Hubs",
        _loaded(plan.hubs),
        [*_naming(plan.hubs, "station", "Hub"), _PARCELS, _CAPACITY, _USED, *costs],
    )


def _lines(plan: PlanData) -> Table:
    frame = plan.line_loads.with_columns(
        name=pl.col("line").replace(line_titles(plan.case)),
        used=volumes.share_of("boardings", "capacity"),
    )
    columns = [
        Column("name", "Line"),
        Column("from_depots", "From depots", "parcels a day"),
        Column("intake", "Intake limit", "a day"),
        Column("boardings", "All boardings", "parcels a day"),
        _CAPACITY,
        _USED,
        Column("parcel_km", "Traffic", "parcel-km"),
    ]
    return Table("lines", "Lines", frame, columns)


def _terminals(plan: PlanData) -> Table:
    frame = _with_traffic(plan, plan.terminals, "site").with_columns(
        named("station", plan.case.stations)
    )
    feeder = [Column("station", "Fed from"), Column("feeder_km", "Distance", "km", fixed(1))]
    columns = [*_naming(frame, "site", "Terminal"), *feeder, _PARCELS, _USED, *_TRAFFIC]
    return Table("terminals", "Ground terminals", frame, columns, folded=True)


def _routes(plan: PlanData) -> Table:
    def spelled(column: str, names: dict[str, str]) -> pl.Expr:
        return pl.col(column).list.eval(pl.element().replace(names)).list.join(" → ")

    case = plan.case
    frame = plan.routes.sort("parcels", descending=True, maintain_order=True).with_columns(
        named("depot", case.depots),
        named("station", case.stations),
        spelled("lines", line_titles(case)),
        spelled("hubs", names_of(case.stations)),
    )
    ends = [Column("depot", "Depot"), Column("station", "Station"), Column("lines", "Lines")]
    hubs = [Column("hubs", "Changes at")] if plan.scenario == "networked" else []
    return Table(
        "routes",
        "Routes",
        frame,
        [*ends, *hubs, _PARCELS, Column("km", "Length", "km", fixed(1))],
        folded=True,
    )


def _transfers(plan: PlanData) -> Table:
    lines = pl.col("from_line", "to_line").replace(line_titles(plan.case))
    frame = volumes.transfers(plan).with_columns(named("hub", plan.case.stations), lines)
    columns = [Column("hub", "Hub"), Column("from_line", "From"), Column("to_line", "To"), _PARCELS]
    frame = frame.sort("parcels", descending=True, maintain_order=True)
    return Table("transfers", "Changes of line", frame, columns, folded=True)


def _customers(plan: PlanData) -> Table:
    frame = volumes.by_customer(plan)
    columns = [
        *_naming(frame, "customer", "Customer"),
        Column("parcels", "Demand", "parcels a day"),
        Column("served", "Carried", "parcels a day"),
        Column("share", "Share", "carried", percent),
    ]
    return Table("customers", "Customers", frame, columns, folded=True)
