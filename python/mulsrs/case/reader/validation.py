"""The rules that a case's tables must keep. Each adds its faults to the table at fault."""

from collections.abc import Sequence
from typing import NamedTuple

import polars as pl

from mulsrs.case.reader.config import Config
from mulsrs.case.schema import SCHEMAS
from mulsrs.case.setting import FLAGS
from mulsrs.case.settings import SETTINGS, Settings, column_settings
from mulsrs.errors import InputError
from mulsrs.tables import InputTable, Row, did_you_mean, listed, quoted

_KEYS = {
    "stations": ["id"],
    "lines": ["id"],
    "hubs": ["station"],
    "depots": ["id"],
    "customers": ["id"],
    "demand": ["depot", "customer"],
    "entries": ["depot", "station", "line"],
    "terminals": ["id"],
}
_OTHERWISE = {"demand": "add them up", "entries": "name another station"}
_MOST_HINTS = 10  # of a column: finding the closest id is slow


class _Ids(NamedTuple):
    """Where a kind of id is declared."""

    noun: str
    table: str
    column: str


_STATIONS = _Ids("station", "stations", "id")
_LINES = _Ids("line", "links", "line")
_DEPOTS = _Ids("depot", "depots", "id")
_CUSTOMERS = _Ids("customer", "customers", "id")
_REFERENCES = {
    ("links", "from"): _STATIONS,
    ("links", "to"): _STATIONS,
    ("lines", "id"): _LINES,
    ("hubs", "station"): _STATIONS,
    ("depots", "line"): _LINES,
    ("depots", "station"): _STATIONS,
    ("demand", "depot"): _DEPOTS,
    ("demand", "customer"): _CUSTOMERS,
    ("trains", "line"): _LINES,
    ("trains", "station"): _STATIONS,
    ("entries", "depot"): _DEPOTS,
    ("entries", "station"): _STATIONS,
    ("entries", "line"): _LINES,
    ("terminals", "station"): _STATIONS,
    ("terminals", "customer"): _CUSTOMERS,
}


def check_tables(tables: dict[str, InputTable], config: Config) -> None:
    """Checks whichever tables could be read."""
    for name, table in tables.items():
        _check_alone(name, table)
    for (name, column), ids in _REFERENCES.items():
        declaring = tables.get(ids.table)
        has_column = name in tables and column in tables[name].frame.columns
        if has_column and declaring and declaring.frame.height:
            check_known(tables[name], column, declaring.frame[ids.column], ids.noun, declaring.file)
    if "links" in tables and "stations" in tables and tables["links"].frame.height:
        stops = line_stops(tables["links"].frame)
        if "hubs" in tables:
            _check_hubs_are_interchanges(tables["hubs"], tables["stations"], stops)
        if config.scenario != "door-to-door":
            _check_none_open_twice(tables["stations"], tables.get("hubs"), stops, config.settings)
        for name in ("depots", "entries"):
            if name in tables:
                _check_entries(tables[name], tables["stations"], stops)


def line_stops(links: pl.DataFrame) -> pl.DataFrame:
    """Each line and station on it, once."""
    ends = pl.concat([links.select("line", station=end) for end in ("from", "to")])
    return ends.drop_nulls().unique(maintain_order=True)


def interchanges(stops: pl.DataFrame) -> pl.Series:
    return stops["station"].filter(stops["station"].is_duplicated()).unique()


def check_distinct(table: InputTable, rows: pl.DataFrame, keys: Sequence[str], remedy: str) -> None:
    hashes = rows.select(keys).hash_rows()  # far smaller than a table of the keys themselves
    if hashes.n_unique() == rows.height:
        return

    def describe(row: Row) -> tuple[str, str]:
        return f"{listed([row[key] for key in keys])} is a duplicate of row {row['first']}", remedy

    rows = rows.drop_nulls(keys).with_columns(first=pl.col("row").first().over(keys))
    repeats = rows.filter(~pl.struct(keys).is_first_distinct())
    table.report(repeats, keys[0] if len(keys) == 1 else None, describe)


def check_known(table: InputTable, column: str, known: pl.Series, noun: str, where: str) -> None:
    known = known.drop_nulls()
    unknown = table.frame.filter(~pl.col(column).is_in(known.implode()))
    if "header" in unknown.columns:  # a matrix names each id once
        unknown = unknown.unique(column, keep="first", maintain_order=True)
    hinted = unknown[column].unique(maintain_order=True).head(_MOST_HINTS)
    hints = {name: did_you_mean(name, known) for name in hinted}

    def describe(row: Row) -> tuple[str, str]:
        remedy = f"{hints.get(row[column], '')}Correct it, or add it to {where}."
        return f"there is no {noun} {quoted(row[column])}", remedy

    table.report(unknown, column, describe)


def _check_alone(name: str, table: InputTable) -> None:
    if SCHEMAS[name].required and table.frame.is_empty() and not table.faults:
        table.faults.append(table.fault("has no data rows", "Add at least one under the header."))
    if name in _KEYS:
        otherwise = _OTHERWISE.get(name, "give each its own id")
        check_distinct(table, table.frame, _KEYS[name], f"Keep one row, or {otherwise}.")
    for setting in column_settings(name, table.frame.columns):
        if setting.choices:
            read_choices(table, setting.name, setting.choices, setting.not_a_choice)
    if name == "links":
        _check_links(table)
    if "color" in table.frame.columns:
        _check_colors(table)
    if "ready" in table.frame.columns:
        _check_ready(table)


def read_choices(table: InputTable, column: str, choices: tuple[str, ...], problem: str) -> None:
    """Leaves the column in lower case, and a faulty cell empty."""

    def describe(row: Row) -> tuple[str, str]:
        remedy = f"{did_you_mean(row[column], choices)}Use {', '.join(choices)}, or leave it empty."
        return f"{quoted(row[column])} {problem}", remedy

    choice = pl.col(column).str.to_lowercase()
    table.report(table.frame.filter(~choice.is_in(choices)), column, describe)
    table.frame = table.frame.with_columns(pl.when(choice.is_in(choices)).then(choice))


def read_flags(table: InputTable, column: str, remedy: str) -> None:
    """Leaves the column as true, false or null."""

    def describe(row: Row) -> tuple[str, str]:
        return f"{quoted(row[column])} is neither true nor false", remedy

    word = pl.col(column).str.to_lowercase()
    table.report(table.frame.filter(~word.is_in(list(FLAGS))), column, describe)
    flags = word.replace_strict(FLAGS, default=None, return_dtype=pl.Boolean)
    table.frame = table.frame.with_columns(flags)


def _check_ready(depots: InputTable) -> None:
    """Leaves each cell in the one spelling of its times."""
    setting = SETTINGS["trains.ready"]
    spelled = []
    for row, text in depots.frame.select("row", "ready").iter_rows():
        try:
            spelled.append(text and setting.parse(text))
        except InputError:
            spelled.append(None)
            problem = f"{quoted(text)} is no list of times"
            remedy = f"Give {setting.allowed}, or leave it empty."
            depots.faults.append(depots.fault(problem, remedy, row, "ready"))
    depots.frame = depots.frame.with_columns(ready=pl.Series(spelled, dtype=pl.String))


def _check_colors(lines: InputTable) -> None:
    """A colour changes no result, so a bad one is only a warning."""

    def describe(row: Row) -> tuple[str, str]:
        return f"the colour {quoted(row['color'])} is ignored", "Write it as #rrggbb."

    color = "#" + pl.col("color").str.to_lowercase().str.extract("^#?([0-9a-f]{6})$")
    unread = lines.frame.filter(pl.col("color").is_not_null() & color.is_null())
    lines.warnings += lines.faults_at(unread, "color", describe)
    lines.frame = lines.frame.with_columns(color=color)


def _check_links(links: InputTable) -> None:
    def describe(row: Row) -> tuple[str, str]:
        problem = f"the link joins {quoted(row['to'])} to itself"
        return problem, "Name the next station, or delete the row."

    links.report(links.frame.filter(pl.col("from") == pl.col("to")), "to", describe)
    rows = links.frame.drop_nulls(["from", "to"]).with_columns(
        low=pl.min_horizontal("from", "to"), high=pl.max_horizontal("from", "to")
    )
    check_distinct(links, rows, ["line", "low", "high"], "Keep one row: a link runs both ways.")


def _check_hubs_are_interchanges(
    hubs: InputTable, stations: InputTable, stops: pl.DataFrame
) -> None:
    def describe(row: Row) -> tuple[str, str]:
        problem = f"{quoted(row['station'])} cannot be a hub: it is not on two lines"
        return problem, "Delete the row, or add links."

    is_known = pl.col("station").is_in(stations.frame["id"].implode())
    is_interchange = pl.col("station").is_in(interchanges(stops).implode())
    plain = _with_status(hubs.frame, "").filter(is_known, ~is_interchange)
    is_open = pl.col("status") == "open"
    hubs.report(plain.filter(is_open), "station", describe)
    hubs.warnings += hubs.faults_at(plain.filter(~is_open), "station", describe)


def _check_none_open_twice(
    stations: InputTable, hubs: InputTable | None, stops: pl.DataFrame, settings: Settings
) -> None:
    def describe(row: Row) -> tuple[str, str]:
        problem = f"{quoted(row['id'])} is open both as a freight station and as a hub"
        return problem, "Make one a candidate."

    all_hubs = interchanges(stops).to_frame("station")
    if hubs is not None:
        all_hubs = all_hubs.join(hubs.frame, on="station", how="left")
    open_hubs = _with_status(all_hubs, settings.hubs.status).filter(status="open")["station"]
    open_stations = _with_status(stations.frame, settings.stations.status).filter(status="open")
    stations.report(
        open_stations.filter(pl.col("id").is_in(open_hubs.implode())), "status", describe
    )


def _with_status(rows: pl.DataFrame, default: str) -> pl.DataFrame:
    if "status" not in rows.columns:
        return rows.with_columns(status=pl.lit(default))
    return rows.with_columns(pl.col("status").fill_null(default))


def _check_entries(depots: InputTable, stations: InputTable, stops: pl.DataFrame) -> None:
    """A depot's or an entry's station must be on its line, or on some line if it names none."""
    if "station" not in depots.frame.columns:
        return
    known_stations = set(stations.frame["id"])
    known_lines = {None, *stops["line"]}
    lines_at = dict(stops.group_by("station").agg(pl.col("line").sort()).iter_rows())
    for row in depots.frame.drop_nulls("station").iter_rows(named=True):
        station = row["station"]
        line = row.get("line")
        if station not in known_stations or line not in known_lines:
            continue  # reported as unknown
        lines_there = lines_at.get(station, [])
        if line in lines_there or (line is None and lines_there):
            continue
        wanted = f"line {quoted(line)}" if line else "any line"
        problem = f"the station {quoted(station)} is not on {wanted}"
        remedy = "Choose another station."
        if lines_there:
            remedy = f"It is on {listed(lines_there)}: change the line or the station."
        depots.faults.append(depots.fault(problem, remedy, row["row"], "station"))
