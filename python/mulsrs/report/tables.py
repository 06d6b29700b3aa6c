"""A plan's tables, as the page shows them: by name, with units."""

import polars as pl

from mulsrs.plans import PlanData
from mulsrs.report import volumes
from mulsrs.report.kit import Column, Table
from mulsrs.report.kit.numbers import fixed, percent, price
from mulsrs.report.wording import a_day, a_parcel, line_titles, named, names_of

_PARCELS = Column("parcels", "Parcels", "a day")
_CAPACITY = Column("capacity", "Capacity", "a day")
_USED = Column("used", "Used", "of capacity", percent)
_DEMAND = Column("parcels", "Demand", "parcels a day")
_CARRIED = Column("served", "Carried", "parcels a day")
_TRAFFIC = [
    Column("road_before", "Road before", "parcel-km"),
    Column("road_after", "Road after", "parcel-km"),
    Column("rail", "Rail", "parcel-km"),
]


def plan_tables(plan: PlanData) -> list[Table]:
    makers = (_depots, _stations, _hubs, _lines, _terminals, _routes, _transfers, _customers)
    tables = [make(plan) for make in makers]
    return [table for table in tables if table.frame.height]


def screening_table(plan: PlanData, by: str) -> Table:
    frame = volumes.screening(plan, by)
    if by == "line":
        frame = frame.with_columns(name=_titled(plan, "line"))
    columns = [
        Column("name", by.capitalize()),
        _DEMAND,
        _CARRIED,
        Column("share", "Coverage", "of demand", percent),
        Column("customers", "Customers", "served"),
        Column("least_closeness", "Lowest", "closeness", fixed(4)),
        Column("mean_closeness", "Mean", "closeness", fixed(4)),
        Column("most_closeness", "Highest", "closeness", fixed(4)),
    ]
    caption = "Closeness is that of the pairs carried."
    return Table(f"screening-by-{by}", f"The screening by {by}", frame, columns, caption)


def _depots(plan: PlanData) -> Table:
    frame = volumes.busiest_first(plan.depots).with_columns(
        named("station", plan.case.stations), _titled(plan, "line")
    )
    columns = [
        *_naming(frame, "depot", "Depot"),
        Column("line", "Line"),
        Column("station", "Station"),
        Column("access", "Access"),
        Column("access_km", "Distance", "km", fixed(1)),
        _PARCELS,
        *_site_costs(plan, frame),
    ]
    caption = ""
    if unconnected := plan.case.depots.height - frame.height:
        caption = f"Of the case's {plan.case.depots.height:,}, it leaves {unconnected:,} out."
    return Table("depots", "Connected depots", frame, columns, caption)


def _stations(plan: PlanData) -> Table:
    frame = _with_traffic(plan, plan.stations, "station")
    frame = frame.with_columns(rate=volumes.share_of("transferred", "parcels"))
    columns = [*_naming(frame, "station", "Station"), _PARCELS, _CAPACITY, _USED]
    if plan.hubs.height:
        columns.append(Column("rate", "Changed line", "of parcels", percent))
    columns += [*_site_costs(plan, frame), *_TRAFFIC]
    return Table("stations", "Freight stations", frame, columns)


def _hubs(plan: PlanData) -> Table:
    frame = _with_use(plan.hubs)
    columns = [
        *_naming(frame, "station", "Hub"),
        _PARCELS,
        _CAPACITY,
        _USED,
        *_site_costs(plan, frame),
        Column("transfer_cost", "Cost of a change", a_parcel(plan.case), price),
    ]
    return Table("hubs", "Hubs", frame, columns)


def _lines(plan: PlanData) -> Table:
    frame = plan.line_loads.with_columns(
        name=_titled(plan, "line"), used=volumes.share_of("boardings", "capacity")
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
    frame = _with_traffic(plan, plan.terminals.rename({"site": "terminal"}), "terminal")
    frame = frame.with_columns(named("station", plan.case.stations))
    columns = [
        *_naming(frame, "terminal", "Terminal"),
        Column("station", "Fed from"),
        Column("feeder_km", "Distance", "km", fixed(1)),
        _PARCELS,
        _USED,
        *_TRAFFIC,
    ]
    return Table("terminals", "Ground terminals", frame, columns, folded=True)


def _routes(plan: PlanData) -> Table:
    def in_turn(column: str, names: dict[str, str]) -> pl.Expr:
        return pl.col(column).list.eval(pl.element().replace(names)).list.join(" → ")

    case = plan.case
    frame = volumes.busiest_first(plan.routes).with_columns(
        named("depot", case.depots),
        named("station", case.stations),
        in_turn("lines", line_titles(case)),
        in_turn("hubs", names_of(case.stations)),
    )
    columns = [Column("depot", "Depot"), Column("station", "Station"), Column("lines", "Lines")]
    if plan.hubs.height:
        columns.append(Column("hubs", "Changes at"))
    columns += [_PARCELS, Column("km", "By rail", "km", fixed(1))]
    return Table("routes", "Routes", frame, columns, folded=True)


def _transfers(plan: PlanData) -> Table:
    frame = volumes.busiest_first(volumes.transfers(plan)).with_columns(
        named("hub", plan.case.stations), _titled(plan, "from_line"), _titled(plan, "to_line")
    )
    columns = [Column("hub", "Hub"), Column("from_line", "From"), Column("to_line", "To"), _PARCELS]
    return Table("transfers", "Changes of line", frame, columns, folded=True)


def _customers(plan: PlanData) -> Table:
    frame = volumes.by_customer(plan)
    columns = [
        *_naming(frame, "customer", "Customer"),
        _DEMAND,
        _CARRIED,
        Column("share", "Share", "carried", percent),
    ]
    return Table("customers", "Customers", frame, columns, folded=True)


def _titled(plan: PlanData, column: str) -> pl.Expr:
    """A column of lines as their titles."""
    return pl.col(column).replace(line_titles(plan.case))


def _naming(frame: pl.DataFrame, key: str, label: str) -> list[Column]:
    """The name, and the id beside it if that says something else."""
    if (frame["name"] == frame[key]).all():
        return [Column("name", label)]
    return [Column("name", label), Column(key, "Id")]


def _site_costs(plan: PlanData, sites: pl.DataFrame) -> list[Column]:
    """Capital and handling are shown where some site has them."""
    case = plan.case
    columns = [Column("fixed_cost", "Fixed cost", a_day(case))]
    if sites["capital_cost"].sum():
        columns.append(Column("capital_cost", "Capital", f"{case.currency} once".strip()))
        columns.append(Column("daily_cost", "Both", a_day(case)))
    if "handling_cost" in sites.columns and sites["handling_cost"].sum():
        columns.append(Column("handling_cost", "Handling", a_parcel(case), price))
    return columns


def _with_use(sites: pl.DataFrame) -> pl.DataFrame:
    return volumes.busiest_first(sites.with_columns(used=volumes.share_of("parcels", "capacity")))


def _with_traffic(plan: PlanData, sites: pl.DataFrame, key: str) -> pl.DataFrame:
    joined = sites.join(volumes.traffic(plan, key), key, "left", maintain_order="left")
    return _with_use(joined.fill_null(0.0))
