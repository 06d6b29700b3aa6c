"""From checked tables to a Case: defaults filled in, coordinates converted, depots joined to the network."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from mulsrs.case.config import Config
from mulsrs.case.datums import to_wgs84
from mulsrs.case.geometry import coordinate_columns, coordinates, rows_of, straight_km
from mulsrs.case.model import Case, Origin
from mulsrs.case.places import PLACES
from mulsrs.case.roads import resolved_roads
from mulsrs.case.schema import SCHEMAS
from mulsrs.case.settings import SETTINGS, Settings
from mulsrs.case.sources import Source
from mulsrs.case.validation import interchanges, line_stops
from mulsrs.errors import Fault, InputError
from mulsrs.tables import Table


def resolve(tables: dict[str, Table], source: Source) -> Case:
    config, settings = source.config, source.config.settings
    geographic = "lon" in tables["stations"].frame.columns
    frames = {name: _all_columns(name, tables.get(name), geographic) for name in SCHEMAS}
    for name in PLACES:
        frames[name] = _in_wgs84(frames[name], name, config).with_columns(
            name=pl.coalesce("name", "id")
        )

    stations = _with_settings(frames["stations"], "stations", settings)
    stops = line_stops(frames["links"])
    lines = _listed(frames["links"]["line"].unique(maintain_order=True), frames["lines"], "id")
    hubs = _listed(
        stations["id"].filter(stations["id"].is_in(interchanges(stops).implode())),
        frames["hubs"],
        "station",
    )
    depots, entries = _with_entries(frames["depots"], stations, stops, geographic)
    return Case(
        name=config.texts.get("name") or source.name,
        currency=config.texts.get("currency", ""),
        settings=settings,
        geographic=geographic,
        stations=stations,
        links=_with_lengths(frames["links"], stations, geographic),
        lines=_with_settings(lines, "lines", settings).with_columns(name=pl.coalesce("name", "id")),
        hubs=_with_settings(hubs, "hubs", settings),
        depots=depots,
        customers=frames["customers"].with_columns(pl.col("congestion").fill_null(1.0)),
        demand=frames["demand"]
        .filter(pl.col("parcels") > 0)
        .with_columns(pl.col("profit").fill_null(1.0)),
        roads=resolved_roads(tables.get("roads")),
        source=source.path and source.path.absolute(),
        notes=(*_own_notes(config), *entries),
        _origin=Origin(
            warnings=(
                *config.warnings,
                *(warning for table in tables.values() for warning in table.warnings),
            ),
            files={name: table.file for name, table in tables.items()},
            rows={name: table.frame["row"] for name, table in tables.items() if name != "demand"},
        ),
    )


def _own_notes(config: Config) -> Iterator[str]:
    if note := config.texts.get("note"):
        yield note
    if estimate := config.texts.get("demand_estimate"):
        yield f"Demand is an estimate: {estimate.rstrip('.')}."


def _all_columns(name: str, table: Table | None, geographic: bool) -> pl.DataFrame:
    """A table with every column of its schema, in order; the absent ones are null."""
    frame = table.frame if table else pl.DataFrame()
    types = {
        column.name: pl.Float64 if column.numeric else pl.String for column in SCHEMAS[name].columns
    }
    return pl.DataFrame(
        frame[column]
        if column in frame.columns
        else pl.Series(column, dtype=dtype).clear(frame.height)
        for column, dtype in types.items()
        if column not in coordinate_columns(not geographic)
    )


def _in_wgs84(places: pl.DataFrame, name: str, config: Config) -> pl.DataFrame:
    datum = config.option(name, "coordinates") or "wgs84"
    if datum == "wgs84":
        return places
    if "lon" not in places.columns:
        problem = f"the coordinates are declared to be {datum}, but the case has x_km and y_km"
        raise InputError(Fault(problem, "Delete the option coordinates, or give lon and lat."))
    lon, lat = to_wgs84(coordinates(places), datum).T
    return places.with_columns(lon=lon, lat=lat)


def _with_settings(rows: pl.DataFrame, section: str, settings: Settings) -> pl.DataFrame:
    own = [
        setting
        for setting in SETTINGS.values()
        if setting.section == section and setting.name in rows.columns
    ]
    return rows.with_columns(
        pl.col(setting.name).fill_null(setting.get(settings)) for setting in own
    )


def _listed(ids: pl.Series, rows: pl.DataFrame, key: str) -> pl.DataFrame:
    """A row for each id, whether or not the optional table lists it."""
    return ids.to_frame(key).join(rows, on=key, how="left", maintain_order="left")


def _with_lengths(links: pl.DataFrame, stations: pl.DataFrame, geographic: bool) -> pl.DataFrame:
    start, end = (
        coordinates(stations)[rows_of(links[side], stations["id"])] for side in ("from", "to")
    )
    straight = pl.Series(straight_km(start, end, geographic))
    return links.with_columns(
        pl.col("km").fill_null(straight), pl.col("capacity").fill_null(float("inf"))
    )


def _with_entries(
    depots: pl.DataFrame, stations: pl.DataFrame, stops: pl.DataFrame, geographic: bool
) -> tuple[pl.DataFrame, list[str]]:
    """Each depot at the nearest stop that its own line and station allow, and a note for each that left a choice."""
    stops = stops.sort("station", "line")
    lines, names = stops["line"].to_numpy(), stops["station"].to_numpy()
    at = rows_of(stops["station"], stations["id"])
    points = coordinates(stations)[at]
    chosen, tunnels, notes = [], [], []
    for (depot, line, station), point in zip(
        depots.select("id", "line", "station").iter_rows(), coordinates(depots), strict=True
    ):
        allowed = ((lines == line) | (line is None)) & ((names == station) | (station is None))
        km = np.where(allowed, straight_km(point, points, geographic), np.inf)
        best = int(km.argmin())
        chosen.append(best)
        tunnels.append(float(km[best]))
        if line is None or station is None:
            name = stations["name"][int(at[best])]
            shown = name if name == names[best] else f"{name} ({names[best]})"
            notes.append(
                f"Depot {depot} enters line {lines[best]} at {shown}, {km[best]:.1f} km away."
            )
    entries = stops.select(pl.all().gather(pl.Series(chosen, dtype=pl.Int64)))
    return depots.with_columns(*entries, tunnel_km=pl.Series(tunnels, dtype=pl.Float64)), notes
