"""A geographic plan as GeoJSON (RFC 7946)."""

import json
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

import polars as pl

from mulsrs.case import Prices
from mulsrs.plans import PlanData
from mulsrs.plans.door_to_door import PricedDesign
from mulsrs.report import volumes
from mulsrs.report.wording import line_colors

Position = tuple[float, float]
Feature = dict[str, Any]

_DECIMALS = 7
_ANTIMERIDIAN = 180


def plan_features(plan: PlanData) -> list[Feature]:
    """The property `kind` separates the layers. Points come last, so viewers draw them on top."""
    layers = (link_features, _accesses, _routes, _feeders, _points)
    return [feature for layer in layers for feature in layer(plan)]


def collection(features: Iterable[Feature], **members: str) -> str:
    """`members` stand beside the features, unless they are empty."""
    encoder = json.JSONEncoder(ensure_ascii=False, allow_nan=False)
    body = ",\n".join(map(encoder.encode, features))
    head = "".join(f'"{key}": {encoder.encode(text)}, ' for key, text in members.items() if text)
    return f'{{"type": "FeatureCollection", {head}"features": [\n{body}\n]}}\n'


def link_features(plan: PlanData | PricedDesign) -> Iterator[Feature]:
    stations = positions_of(plan.case.stations)
    colors = line_colors(plan.case)
    count = plan.case.links.height
    parcels_back = plan.link_loads["parcels"][count:]
    links = plan.link_loads.head(count).with_columns(parcels_back=parcels_back)
    for link in links.iter_rows(named=True):
        path = line_through([stations[link["from"]], stations[link["to"]]])
        yield feature_of("link", path, link | {"color": colors[link["line"]]})


def _accesses(plan: PlanData) -> Iterator[Feature]:
    """Every depot's way to its station: a `tunnel`, or an `access_road`."""
    case = plan.case
    depots = positions_of(case.depots)
    stations = positions_of(case.stations)
    prices = Prices(case)
    sent = volumes.sent_by_metro(plan)
    km = prices.access_rail_km + prices.access_road_km
    ways = case.depots.select(depot="id", line="line", station="station", access="access", km=km)
    for way in ways.iter_rows(named=True):
        kind = "tunnel" if way.pop("access") == "tunnel" else "access_road"
        path = line_through([depots[way["depot"]], stations[way["station"]]])
        yield feature_of(kind, path, way | {"parcels": sent.get(way["depot"], 0.0)})


def _routes(plan: PlanData) -> Iterator[Feature]:
    depots = positions_of(plan.case.depots)
    stations = positions_of(plan.case.stations)
    routes = plan.routes.with_columns(pl.col("lines", "hubs").list.join(" > "))
    for route in routes.iter_rows(named=True):
        stops = [stations[stop] for stop in route.pop("stops")]
        yield feature_of("route", line_through([depots[route["depot"]], *stops]), route)


def _feeders(plan: PlanData) -> Iterator[Feature]:
    stations = positions_of(plan.case.stations)
    customers = positions_of(plan.case.customers)
    feeders = plan.terminals.select("station", "site", "parcels", km="feeder_km")
    for feeder in feeders.iter_rows(named=True):
        path = line_through([stations[feeder["station"]], customers[feeder["site"]]])
        yield feature_of("feeder", path, feeder)


def _points(plan: PlanData) -> Iterator[Feature]:
    case = plan.case
    opened = [*plan.stations["station"], *plan.hubs["station"]]
    stops = case.stations.select("id", "name").filter(~pl.col("id").is_in(opened))
    terminals = plan.terminals.with_columns(radius_km=case.settings.terminals.radius_km)
    is_connected = pl.col("id").is_in(plan.depots["depot"].implode())
    depots = case.depots.select("id", "name", "line", "station", "access", connected=is_connected)
    layers = [
        ("customer", case.customers, volumes.by_customer(plan).rename({"customer": "id"})),
        ("stop", case.stations, stops),
        ("terminal", case.customers, terminals.rename({"site": "id"})),
        ("station", case.stations, plan.stations.rename({"station": "id"})),
        ("hub", case.stations, plan.hubs.rename({"station": "id"})),
        ("depot", case.depots, depots),
    ]
    return point_features(layers)


def point_features(layers: Iterable[tuple[str, pl.DataFrame, pl.DataFrame]]) -> Iterator[Feature]:
    """Each layer is a kind, the places with their coordinates, and its rows with their `id`."""
    for kind, places, table in layers:
        positions = positions_of(places)
        for row in table.iter_rows(named=True):
            yield feature_of(kind, {"type": "Point", "coordinates": positions[row["id"]]}, row)


def positions_of(places: pl.DataFrame) -> dict[str, Position]:
    return {
        place: (round(lon, _DECIMALS), round(lat, _DECIMALS))
        for place, lon, lat in places.select("id", "lon", "lat").iter_rows()
    }


def feature_of(kind: str, geometry: Mapping[str, object], row: Mapping[str, object]) -> Feature:
    properties = {key: None if value == math.inf else value for key, value in row.items()}
    return {"type": "Feature", "geometry": geometry, "properties": {"kind": kind, **properties}}


def line_through(positions: Sequence[Position]) -> dict[str, object]:
    """Cut in two wherever it crosses the antimeridian, as the standard asks."""
    parts = [[positions[0]]]
    for start, end in pairwise(positions):
        if abs(end[0] - start[0]) > _ANTIMERIDIAN:
            lon, lat = _crossing(start, end)
            parts[-1].append((lon, lat))
            parts.append([(-lon, lat)])
        parts[-1].append(end)
    if len(parts) == 1:
        return {"type": "LineString", "coordinates": parts[0]}
    return {"type": "MultiLineString", "coordinates": parts}


def _crossing(start: Position, end: Position) -> Position:
    """Where the way between them meets the antimeridian, on the start's side of it."""
    start_lon, start_lat = start
    end_lon, end_lat = end
    edge = math.copysign(_ANTIMERIDIAN, start_lon)
    degrees_across = end_lon + 2 * edge - start_lon
    share = (edge - start_lon) / degrees_across if degrees_across else 0
    return edge, start_lat + share * (end_lat - start_lat)
