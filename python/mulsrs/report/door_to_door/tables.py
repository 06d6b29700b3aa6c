"""The tables of a door-to-door report."""

from collections.abc import Sequence

import polars as pl

from mulsrs.plans.door_to_door import COST_PARTS, OPERATOR_PARTS, DoorToDoorData, PricedDesign
from mulsrs.report.door_to_door.charts import designs_of, parts_in_use
from mulsrs.report.door_to_door.ways import VEHICLES, WAYS, customers_by_way
from mulsrs.report.kit import PageColumn, Table, whole
from mulsrs.report.wording import a_day, named

_MOST_ROWS = 1000
_DECIMALS = 2


def listing(
    name: str,
    title: str,
    frame: pl.DataFrame,
    columns: Sequence[PageColumn],
    *,
    folded: bool = True,
) -> Table | None:
    """It is cut short where it would swell the page. `name` is that of its sheet in plan.xlsx."""
    if frame.is_empty():
        return None
    caption = ""
    if frame.height > _MOST_ROWS:
        caption = f"The first {_MOST_ROWS:,} of {frame.height:,} rows. plan.xlsx has them all."
    return Table(name, title, _rounded(frame.head(_MOST_ROWS)), columns, caption, folded)


def cost_table(plan: DoorToDoorData) -> Table:
    designs = designs_of(plan)
    rows = [
        (
            COST_PARTS[part].capitalize(),
            "operator" if part in OPERATOR_PARTS else "carrier",
            *(getattr(design.cost, part) or None for design in designs.values()),
        )
        for part in parts_in_use(plan)
    ]
    rows.append(("Total", "", *(design.cost.total for design in designs.values())))
    if plan.today.external_cost:
        rows.append(("External cost", "others", *(one.external_cost for one in designs.values())))
    columns = [PageColumn("part", "Part"), PageColumn("payer", "Paid by")]
    columns += [PageColumn(title, title, a_day(plan.case)) for title in designs]
    return _set_table("cost", "The designs side by side", rows, columns, texts=2)


def vehicle_table(plan: DoorToDoorData) -> Table:
    designs = designs_of(plan)
    rows = []
    for key, vehicle in VEHICLES.items():
        shift_h = getattr(plan.case.settings, key).shift_h
        driven = [getattr(design.vehicles, key) for design in designs.values()]
        if any(round(one.hours, _DECIMALS) for one in driven):
            rows += [
                (vehicle.label, "km", *(one.km for one in driven)),
                ("", "hours", *(one.hours for one in driven)),
                ("", f"shifts of {shift_h:g} h", *(one.hours / shift_h for one in driven)),
            ]
    rows.append(
        ("CO2, with the trains'", "kg", *(1000 * one.co2_tonnes for one in designs.values()))
    )
    columns = [PageColumn("vehicle", "Vehicle"), PageColumn("unit", "A day")]
    columns += [PageColumn(title, title) for title in designs]
    return _set_table("vehicles", "Vehicle by vehicle", rows, columns, texts=2)


def site_tables(design: PricedDesign) -> list[Table | None]:
    case = design.case
    parcels = PageColumn("parcels", "Parcels", "a day")
    capacity = PageColumn("capacity", "Capacity", "parcels a day")
    costs = [
        PageColumn("capital_cost", "Capital", f"{case.currency}, once".strip(", ")),
        PageColumn("cost", "Cost", a_day(case)),
    ]
    entries = design.entries.with_columns(named("station", case.stations))
    entry = [
        PageColumn("name", "Depot"),
        PageColumn("station", "Boards at"),
        PageColumn("line", "Line"),
    ]
    entry += [
        PageColumn("access", "Gets there by"),
        PageColumn("access_km", "Distance", "km"),
        parcels,
    ]
    terminal = [PageColumn("name", "Terminal"), PageColumn("kind", "Kind"), parcels]
    terminal += [PageColumn(way, WAYS[way].label, "parcels") for way in ("by_truck", "by_metro")]
    terminal += [capacity, PageColumn("customers", "Customers", format=whole)]
    station = [PageColumn("name", "Station"), parcels, capacity, *costs]
    customer = [PageColumn("name", "Customer"), parcels]
    customer += [PageColumn(key, way.label, "parcels") for key, way in WAYS.items()]
    return [
        listing("entries", "Entries", entries, [*entry, *costs], folded=False),
        listing("stations", "Freight stations", design.stations, station, folded=False),
        listing("hubs", "Hubs", design.hubs, station, folded=False),
        listing("terminals", "Terminals", design.terminals, [*terminal, *costs], folded=False),
        listing("customers", "Customers", customers_by_way(design), customer),
    ]


def _set_table(
    name: str, title: str, rows: Sequence[Sequence[object]], columns: list[PageColumn], texts: int
) -> Table:
    """Its first columns hold text, and the rest numbers."""
    schema = {one.key: pl.String if at < texts else pl.Float64 for at, one in enumerate(columns)}
    frame = _rounded(pl.DataFrame(rows, schema, orient="row"))
    return Table(name, title, frame, columns, sortable=False)


def _rounded(frame: pl.DataFrame) -> pl.DataFrame:
    """A plan's parcels may be rounded, which leaves crumbs that are no figure."""
    return frame.with_columns(pl.col(pl.Float64).exclude("peak_share").round(_DECIMALS) + 0.0)
