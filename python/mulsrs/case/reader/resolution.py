"""From checked tables to a case: defaults filled in, coordinates converted, depots joined."""

import math
from collections.abc import Iterator

import numpy as np
import polars as pl

from mulsrs.case.data import CaseData, Origin
from mulsrs.case.geometry import coordinate_columns, coordinates, rows_of, straight_km
from mulsrs.case.reader.config import FREE_TEXTS, Config
from mulsrs.case.reader.datums import to_wgs84
from mulsrs.case.reader.later_names import notes_on_use
from mulsrs.case.reader.places import PLACES
from mulsrs.case.reader.roads import resolved_roads
from mulsrs.case.reader.sources import Source
from mulsrs.case.reader.trains import resolved_trains
from mulsrs.case.reader.validation import interchanges, line_stops
from mulsrs.case.schema import Schema, schemas_of
from mulsrs.case.settings import Settings, column_settings
from mulsrs.errors import Fault, InputError
from mulsrs.tables import InputTable

_NAME_OR_ID = pl.coalesce("name", "id")


def resolve(tables: dict[str, InputTable], source: Source) -> CaseData:
    config = source.config
    settings = config.settings
    geographic = "lon" in tables["stations"].frame.columns
    frames = {
        name: _all_columns(schema, tables.get(name), geographic)
        for name, schema in schemas_of(config.format).items()
        if name not in ("roads", "trains")
    }
    for name in PLACES:
        frames[name] = _in_wgs84(frames[name], name, config)

    stations = _with_settings(frames["stations"].with_columns(_NAME_OR_ID), "stations", settings)
    stops = line_stops(frames["links"])
    line_ids = frames["links"]["line"].unique(maintain_order=True)
    frames["lines"] = _listed(line_ids, frames["lines"], "id")
    hub_ids = stations["id"].filter(stations["id"].is_in(interchanges(stops).implode()))
    frames["hubs"] = _listed(hub_ids, frames["hubs"], "station")
    depots, entry_notes = _with_entries(frames["depots"], stations, stops, geographic)
    entries = _if_any(frames.get("entries"))
    terminals = _if_any(frames.get("terminals"))
    customers = frames["customers"].with_columns(_NAME_OR_ID, pl.col("congestion").fill_null(1.0))
    filled = {
        "stations": stations,
        "links": _with_lengths(frames["links"], stations, geographic),
        "lines": _with_settings(frames["lines"].with_columns(_NAME_OR_ID), "lines", settings),
        "hubs": _with_settings(frames["hubs"], "hubs", settings),
        "depots": _with_settings(depots.with_columns(_NAME_OR_ID), "depots", settings),
        "customers": _with_settings(customers, "customers", settings),
    }
    notes = [*_own_notes(config), *_of_fixed_entries(entry_notes, entries, config)]
    if config.format == 1:
        notes += notes_on_use(tables, config)
    pairs = frames["demand"].filter(pl.col("parcels") > 0)
    return CaseData(
        name=config.texts.get("name") or source.name,
        currency=config.texts.get("currency", ""),
        settings=settings,
        geographic=geographic,
        stations=stations,
        links=filled["links"],
        lines=filled["lines"],
        hubs=filled["hubs"],
        depots=filled["depots"],
        customers=filled["customers"],
        demand=pairs.with_columns(pl.col("profit").fill_null(1.0)),
        roads=resolved_roads(tables.get("roads")),
        trains=resolved_trains(tables.get("trains"), config.format),
        source=source.path and source.path.absolute(),
        notes=tuple(notes),
        format=config.format,
        scenario=config.scenario,
        _entries=entries,
        _terminals=None if terminals is None else _in_wgs84(terminals, "terminals", config),
        _origin=_origin(tables, config, frames, filled),
    )


def _if_any(rows: pl.DataFrame | None) -> pl.DataFrame | None:
    return None if rows is None or rows.is_empty() else rows


def _of_fixed_entries(
    notes: dict[str, str], entries: pl.DataFrame | None, config: Config
) -> list[str]:
    """The notes of those depots that have no choice of entry in the case's own scenario."""
    if config.scenario != "door-to-door":
        return list(notes.values())
    if config.settings.depots.entry_km is not None:
        return []
    with_choice = set() if entries is None else set(entries["depot"])
    return [note for depot, note in notes.items() if depot not in with_choice]


def _origin(
    tables: dict[str, InputTable],
    config: Config,
    unfilled: dict[str, pl.DataFrame],
    filled: dict[str, pl.DataFrame],
) -> Origin:
    of_tables = [warning for table in tables.values() for warning in table.warnings]
    return Origin(
        warnings=tuple(dict.fromkeys([*config.warnings, *of_tables])),
        files={name: table.file for name, table in tables.items()},
        rows={name: table.frame["row"] for name, table in tables.items() if name != "demand"},
        keys=frozenset(config.given),
        texts={key: config.texts[key] for key in FREE_TEXTS if key in config.texts},
        unfilled={name: unfilled[name] for name in filled},
        filled=filled,
    )


def _own_notes(config: Config) -> Iterator[str]:
    if note := config.texts.get("note"):
        yield note
    if prices := config.texts.get("prices"):
        yield (
            f"`mulsrs prepare` gave the case figures for {prices}: published or assumed, "
            "and not local."
        )
    if estimate := config.texts.get("demand_estimate"):
        yield f"Demand is an estimate: {estimate.rstrip('.')}."


def _all_columns(schema: Schema, table: InputTable | None, geographic: bool) -> pl.DataFrame:
    """A table with every column of its schema, in order; the absent ones are null."""
    frame = table.frame if table else pl.DataFrame()
    columns = []
    for column in schema.columns:
        if column.name in coordinate_columns(not geographic):
            continue
        if column.name in frame.columns:
            columns.append(frame[column.name])
        else:
            dtype = pl.Float64 if column.numeric else pl.String
            columns.append(pl.Series(column.name, dtype=dtype).clear(frame.height))
    return pl.DataFrame(columns)


def _in_wgs84(places: pl.DataFrame, name: str, config: Config) -> pl.DataFrame:
    datum = config.option(name, "coordinates") or "wgs84"
    if datum == "wgs84":
        return places
    if "lon" not in places.columns:
        problem = f"the coordinates are declared to be {datum}, but the case has x_km and y_km"
        raise InputError(Fault(problem, "Delete the option coordinates, or give lon and lat."))
    lon, lat = to_wgs84(coordinates(places), datum).T
    return places.with_columns(lon=lon, lat=lat).with_columns(pl.col("lon", "lat").fill_nan(None))


def _with_settings(rows: pl.DataFrame, table: str, settings: Settings) -> pl.DataFrame:
    return rows.with_columns(
        pl.col(setting.name).fill_null(setting.held(settings))
        for setting in column_settings(table, rows.columns)
    )


def _listed(ids: pl.Series, rows: pl.DataFrame, key: str) -> pl.DataFrame:
    """A row for each id, whether or not the optional table lists it."""
    return ids.to_frame(key).join(rows, on=key, how="left", maintain_order="left")


def _with_lengths(links: pl.DataFrame, stations: pl.DataFrame, geographic: bool) -> pl.DataFrame:
    points = coordinates(stations)
    starts = points[rows_of(links["from"], stations["id"])]
    ends = points[rows_of(links["to"], stations["id"])]
    straight = pl.Series(straight_km(starts, ends, geographic))
    return links.with_columns(
        pl.col("km").fill_null(straight), pl.col("capacity").fill_null(math.inf)
    )


def _with_entries(
    depots: pl.DataFrame, stations: pl.DataFrame, stops: pl.DataFrame, geographic: bool
) -> tuple[pl.DataFrame, dict[str, str]]:
    """Each depot at the nearest stop that it allows, and a note for each that left a choice."""
    stops = stops.sort("station", "line")
    stop_lines = stops["line"].to_numpy()
    stop_stations = stops["station"].to_numpy()
    station_rows = rows_of(stops["station"], stations["id"])
    stop_points = coordinates(stations)[station_rows]
    chosen = []
    tunnel_km = []
    notes = {}
    wishes = depots.select("id", "line", "station").iter_rows()
    for (depot, line, station), point in zip(wishes, coordinates(depots), strict=True):
        km = straight_km(point, stop_points, geographic)
        if line is not None:
            km[stop_lines != line] = np.inf
        if station is not None:
            km[stop_stations != station] = np.inf
        best = int(km.argmin())
        chosen.append(best)
        tunnel_km.append(float(km[best]))
        if line is None or station is None:
            name = stations["name"][int(station_rows[best])]
            if name != stop_stations[best]:
                name += f" ({stop_stations[best]})"
            entry = f"line {stop_lines[best]} at {name}"
            notes[depot] = f"Depot {depot} enters {entry}, {km[best]:.1f} km away."
    entries = stops.select(pl.all().gather(pl.Series(chosen, dtype=pl.Int64)))
    depots = depots.with_columns(*entries)
    lengths = pl.Series("tunnel_km", tunnel_km, dtype=pl.Float64)
    return depots.insert_column(depots.columns.index("station") + 1, lengths), notes
