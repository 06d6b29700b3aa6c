"""A plan's tables, as the page shows them: by name, with units."""

import polars as pl

from mulsrs.plans import PlanData
from mulsrs.report import volumes
from mulsrs.report.kit import PageColumn, Table
from mulsrs.report.kit.numbers import fixed, percent, price
from mulsrs.report.wording import a_day, a_parcel, line_titles, named, names_of

_PARCELS = PageColumn("parcels", "Parcels", "a day")
_CAPACITY = PageColumn("capacity", "Capacity", "a day")
_USED = PageColumn("used", "Used", "of capacity", percent)
_DEMAND = PageColumn("parcels", "Demand", "parcels a day")
_CARRIED = PageColumn("served", "Carried", "parcels a day")
_TRAFFIC = [
    PageColumn("road_before", "Road before", "parcel-km"),
    PageColumn("road_after", "Road after", "parcel-km"),
    PageColumn("rail", "Rail", "parcel-km"),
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
        PageColumn("name", by.capitalize()),
        _DEMAND,
        _CARRIED,
        PageColumn("share", "Coverage", "of demand", percent),
        PageColumn("customers", "Customers", "served"),
        PageColumn("least_closeness", "Lowest", "closeness", fixed(4)),
        PageColumn("mean_closeness", "Mean", "closeness", fixed(4)),
        PageColumn("most_closeness", "Highest", "closeness", fixed(4)),
    ]
    caption = "Closeness is that of the pairs carried."
    return Table(f"screening-by-{by}", f"The screening by {by}", frame, columns, caption)


def _depots(plan: PlanData) -> Table:
    frame = volumes.busiest_first(plan.depots).with_columns(
        named("station", plan.case.stations), _titled(plan, "line")
    )
    columns = [
        *_naming(frame, "depot", "Depot"),
        PageColumn("line", "Line"),
        PageColumn("station", "Station"),
        PageColumn("access", "Access"),
        PageColumn("access_km", "Distance", "km", fixed(1)),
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
        columns.append(PageColumn("rate", "Changed line", "of parcels", percent))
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
        PageColumn("transfer_cost", "Cost of a change", a_parcel(plan.case), price),
    ]
    return Table("hubs", "Hubs", frame, columns)


def _lines(plan: PlanData) -> Table:
    frame = plan.line_loads.with_columns(
        name=_titled(plan, "line"), used=volumes.share_of("boardings", "capacity")
    )
    columns = [
        PageColumn("name", "Line"),
        PageColumn("from_depots", "From depots", "parcels a day"),
        PageColumn("intake", "Intake limit", "a day"),
        PageColumn("boardings", "All boardings", "parcels a day"),
        _CAPACITY,
        _USED,
        PageColumn("parcel_km", "Traffic", "parcel-km"),
    ]
    return Table("lines", "Lines", frame, columns)


def _terminals(plan: PlanData) -> Table:
    frame = _with_traffic(plan, plan.terminals.rename({"site": "terminal"}), "terminal")
    frame = frame.with_columns(named("station", plan.case.stations))
    columns = [
        *_naming(frame, "terminal", "Terminal"),
        PageColumn("station", "Fed from"),
        PageColumn("feeder_km", "Distance", "km", fixed(1)),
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
    columns = [
        PageColumn("depot", "Depot"),
        PageColumn("station", "Station"),
        PageColumn("lines", "Lines"),
    ]
    if plan.hubs.height:
        columns.append(PageColumn("hubs", "Changes at"))
    columns += [_PARCELS, PageColumn("km", "By rail", "km", fixed(1))]
    return Table("routes", "Routes", frame, columns, folded=True)


def _transfers(plan: PlanData) -> Table:
    frame = volumes.busiest_first(volumes.transfers(plan)).with_columns(
        named("hub", plan.case.stations), _titled(plan, "from_line"), _titled(plan, "to_line")
    )
    columns = [
        PageColumn("hub", "Hub"),
        PageColumn("from_line", "From"),
        PageColumn("to_line", "To"),
        _PARCELS,
    ]
    return Table("transfers", "Changes of line", frame, columns, folded=True)


def _customers(plan: PlanData) -> Table:
    frame = volumes.by_customer(plan)
    columns = [
        *_naming(frame, "customer", "Customer"),
        _DEMAND,
        _CARRIED,
        PageColumn("share", "Share", "carried", percent),
    ]
    return Table("customers", "Customers", frame, columns, folded=True)


def _titled(plan: PlanData, column: str) -> pl.Expr:
    """A column of lines as their titles."""
    return pl.col(column).replace(line_titles(plan.case))


def _naming(frame: pl.DataFrame, key: str, label: str) -> list[PageColumn]:
    """The name, and the id beside it if that says something else."""
    if (frame["name"] == frame[key]).all():
        return [PageColumn("name", label)]
    return [PageColumn("name", label), PageColumn(key, "Id")]


def _site_costs(plan: PlanData, sites: pl.DataFrame) -> list[PageColumn]:
    """Capital and handling are shown where some site has them."""
    case = plan.case
    columns = [PageColumn("fixed_cost", "Fixed cost", a_day(case))]
    if sites["capital_cost"].sum():
        columns.append(PageColumn("capital_cost", "Capital", f"{case.currency} once".strip()))
        columns.append(PageColumn("daily_cost", "Both", a_day(case)))
    if "handling_cost" in sites.columns and sites["handling_cost"].sum():
        columns.append(PageColumn("handling_cost", "Handling", a_parcel(case), price))
    return columns


def _with_use(sites: pl.DataFrame) -> pl.DataFrame:
    return volumes.busiest_first(sites.with_columns(used=volumes.share_of("parcels", "capacity")))


def _with_traffic(plan: PlanData, sites: pl.DataFrame, key: str) -> pl.DataFrame:
    joined = sites.join(volumes.traffic(plan, key), key, "left", maintain_order="left")
    return _with_use(joined.fill_null(0.0))
