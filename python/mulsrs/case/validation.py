"""The rules that a case's tables must keep, alone and together. Each adds its faults to the table at fault."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import polars as pl

from mulsrs.case.schema import SCHEMAS
from mulsrs.case.settings import STATUSES, Settings
from mulsrs.tables import Table, did_you_mean, listed, quoted

_KEYS = {
    "stations": ["id"],
    "lines": ["id"],
    "hubs": ["station"],
    "depots": ["id"],
    "customers": ["id"],
    "demand": ["depot", "customer"],
}
# (table, column) -> the table and column that declare its ids, and what they are called
_REFERENCES = {
    ("links", "from"): ("stations", "id", "station"),
    ("links", "to"): ("stations", "id", "station"),
    ("lines", "id"): ("links", "line", "line"),
    ("hubs", "station"): ("stations", "id", "station"),
    ("depots", "line"): ("links", "line", "line"),
    ("depots", "station"): ("stations", "id", "station"),
    ("demand", "depot"): ("depots", "id", "depot"),
    ("demand", "customer"): ("customers", "id", "customer"),
}
_MOST_HINTS = 10  # of a column: finding the closest id is slow


def check_tables(tables: dict[str, Table], settings: Settings) -> None:
    """Checks whichever tables could be read."""
    for name, table in tables.items():
        if SCHEMAS[name].required and table.frame.is_empty() and not table.faults:
            table.faults.append(
                table.fault("has no data rows", "Add at least one under the header.")
            )
        if name in _KEYS:
            check_distinct(table, table.frame, _KEYS[name])
        if "status" in table.frame.columns:
            _check_status(table)
    for (name, column), (other, other_column, word) in _REFERENCES.items():
        if (
            name in tables
            and other in tables
            and column in tables[name].frame.columns
            and tables[other].frame.height
        ):
            check_known(
                tables[name], column, tables[other].frame[other_column], word, tables[other].file
            )
    if "lines" in tables:
        _check_colors(tables["lines"])
    if "links" in tables:
        _check_links(tables["links"])
    if "links" in tables and "stations" in tables and tables["links"].frame.height:
        stops = line_stops(tables["links"].frame)
        _check_hubs(tables["stations"], tables.get("hubs"), stops, settings)
        if "depots" in tables:
            _check_entries(tables["depots"], tables["stations"], stops)


def line_stops(links: pl.DataFrame) -> pl.DataFrame:
    """Each line and station on it, once."""
    ends = pl.concat([links.select("line", station=end) for end in ("from", "to")])
    return ends.drop_nulls().unique(maintain_order=True)


def interchanges(stops: pl.DataFrame) -> pl.Series:
    return stops["station"].filter(stops["station"].is_duplicated()).unique()


def check_distinct(table: Table, rows: pl.DataFrame, keys: Sequence[str], remedy: str = "") -> None:
    if (
        rows.select(keys).hash_rows().n_unique() == rows.height
    ):  # far smaller than a table of the keys themselves
        return
    rows = rows.drop_nulls(keys).with_columns(first=pl.col("row").first().over(keys))
    remedy = remedy or (
        "Keep one row, or add them up."
        if "depot" in keys
        else "Keep one row, or give each its own id."
    )
    table.faults += table.faults_at(
        rows.filter(~pl.struct(keys).is_first_distinct()),
        keys[0] if len(keys) == 1 else None,
        lambda row: (
            f"{listed([row[key] for key in keys])} is a duplicate of row {row['first']}",
            remedy,
        ),
    )


def check_known(table: Table, column: str, known: pl.Series, word: str, where: str) -> None:
    unknown = table.frame.filter(~pl.col(column).is_in(known.drop_nulls().implode()))
    if "header" in unknown.columns:  # a matrix names each id once
        unknown = unknown.unique(column, keep="first", maintain_order=True)

    @cache
    def hint(name: str) -> str:
        return (
            did_you_mean(name, known.drop_nulls())
            if hint.cache_info().currsize < _MOST_HINTS
            else ""
        )

    def describe(row: dict[str, Any]) -> tuple[str, str]:
        return (
            f"there is no {word} {quoted(row[column])}",
            f"{hint(row[column])}Correct it, or add it to {where}.",
        )

    table.faults += table.faults_at(unknown, column, describe)


def _check_status(table: Table) -> None:
    def describe(row: dict[str, Any]) -> tuple[str, str]:
        hint = did_you_mean(row["status"], STATUSES)
        return (
            f"{quoted(row['status'])} is not a status",
            f"{hint}Use {', '.join(STATUSES)}, or leave it empty.",
        )

    status = pl.col("status").str.to_lowercase()
    table.faults += table.faults_at(table.frame.filter(~status.is_in(STATUSES)), "status", describe)
    table.frame = table.frame.with_columns(status)


def _check_colors(lines: Table) -> None:
    """A colour changes no result, so a bad one is only a warning."""
    if "color" not in lines.frame.columns:
        return
    color = "#" + pl.col("color").str.to_lowercase().str.extract("^#?([0-9a-f]{6})$")
    lines.warnings += lines.faults_at(
        lines.frame.filter(pl.col("color").is_not_null() & color.is_null()),
        "color",
        lambda row: (f"the colour {quoted(row['color'])} is ignored", "Write it as #rrggbb."),
    )
    lines.frame = lines.frame.with_columns(color=color)


def _check_links(links: Table) -> None:
    links.faults += links.faults_at(
        links.frame.filter(pl.col("from") == pl.col("to")),
        "to",
        lambda row: (
            f"the link joins {quoted(row['to'])} to itself",
            "Name the next station, or delete the row.",
        ),
    )
    ends = {"low": pl.min_horizontal("from", "to"), "high": pl.max_horizontal("from", "to")}
    rows = links.frame.drop_nulls(["from", "to"]).with_columns(**ends)
    check_distinct(links, rows, ["line", "low", "high"], "Keep one row: a link runs both ways.")


def _check_hubs(
    stations: Table, hubs: Table | None, stops: pl.DataFrame, settings: Settings
) -> None:
    shared = interchanges(stops).implode()
    hub_status = {}
    if hubs is not None:
        rows = _with_status(hubs.frame, "")
        hub_status = {
            station: status
            for station, status in rows.select("station", "status").iter_rows()
            if status
        }
        plain = rows.filter(
            ~pl.col("station").is_in(shared),
            pl.col("station").is_in(stations.frame["id"].implode()),
        )

        def describe(row: dict[str, Any]) -> tuple[str, str]:
            return (
                f"{quoted(row['station'])} cannot be a hub: it is not on two lines",
                "Delete the row, or add links.",
            )

        hubs.faults += hubs.faults_at(plain.filter(pl.col("status") == "open"), "station", describe)
        hubs.warnings += hubs.faults_at(
            plain.filter(pl.col("status") != "open"), "station", describe
        )
    forced = _with_status(stations.frame, settings.stations.status).filter(
        pl.col("id").is_in(shared), status="open"
    )
    twice = [name for name in forced["id"] if hub_status.get(name, settings.hubs.status) == "open"]
    stations.faults += stations.faults_at(
        forced.filter(pl.col("id").is_in(twice)),
        "status",
        lambda row: (
            f"{quoted(row['id'])} is open both as a freight station and as a hub",
            "Make one a candidate.",
        ),
    )


def _with_status(rows: pl.DataFrame, default: str) -> pl.DataFrame:
    return rows.with_columns(
        status=pl.col("status").fill_null(default) if "status" in rows.columns else pl.lit(default)
    )


def _check_entries(depots: Table, stations: Table, stops: pl.DataFrame) -> None:
    """A depot's station must be on its line, or on some line if it names none."""
    if "station" not in depots.frame.columns:
        return
    known_stations, known_lines = set(stations.frame["id"]), set(stops["line"])
    for row in depots.frame.drop_nulls("station").iter_rows(named=True):
        station, line = row["station"], row.get("line")
        lines = sorted(stops["line"].filter(stops["station"] == station))
        if (
            station not in known_stations
            or line in lines
            or (line and line not in known_lines)
            or (lines and not line)
        ):
            continue
        problem = f"the station {quoted(station)} is not on {f'line {quoted(line)}' if line else 'any line'}"
        remedy = (
            f"It is on {listed(lines)}: change the line or the station."
            if lines
            else "Choose another station."
        )
        depots.faults.append(depots.fault(problem, remedy, row["row"], "station"))
