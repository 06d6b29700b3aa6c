"""A geographic plan as one GeoJSON file (RFC 7946)."""

import json
import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

import polars as pl

from mulsrs.plans import PlanData
from mulsrs.report import volumes
from mulsrs.report.wording import line_colors

Position = tuple[float, float]
Feature = dict[str, Any]


def plan_geojson(plan: PlanData) -> str:
    """Lines come before points, so that viewers draw the points on top. The property `kind` separates the layers."""
    features = [*_lines(plan), *_points(plan)]
    body = ",\n".join(map(json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode, features))
    return f'{{"type": "FeatureCollection", "features": [\n{body}\n]}}\n'


def _positions(table: pl.DataFrame) -> dict[str, Position]:
    return {
        place: (round(lon, 7), round(lat, 7))
        for place, lon, lat in table.select("id", "lon", "lat").iter_rows()
    }


def _lines(plan: PlanData) -> Iterator[Feature]:
    case, colors = plan.case, line_colors(plan.case)
    stations, depots, customers = (
        _positions(case.stations),
        _positions(case.depots),
        _positions(case.customers),
    )
    back = plan.link_loads["parcels"][case.links.height :]
    for row in (
        plan.link_loads.head(case.links.height)
        .with_columns(parcels_back=back)
        .iter_rows(named=True)
    ):
        yield _feature(
            "link",
            _path([stations[row["from"]], stations[row["to"]]]),
            row | {"color": colors[row["line"]]},
        )
    sent = volumes.sent_by_rail(plan)
    for row in case.depots.select(
        depot="id", line="line", station="station", km="tunnel_km"
    ).iter_rows(named=True):
        ends = [depots[row["depot"]], stations[row["station"]]]
        yield _feature("tunnel", _path(ends), row | {"parcels": sent.get(row["depot"], 0.0)})
    for row in plan.routes.with_columns(pl.col("lines", "hubs").list.join(" > ")).iter_rows(
        named=True
    ):
        yield _feature(
            "route",
            _path([depots[row["depot"]], *(stations[stop] for stop in row.pop("stops"))]),
            row,
        )
    for row in plan.terminals.select("station", "site", "parcels", km="feeder_km").iter_rows(
        named=True
    ):
        yield _feature("feeder", _path([stations[row["station"]], customers[row["site"]]]), row)


def _points(plan: PlanData) -> Iterator[Feature]:
    case = plan.case
    opened = [*plan.stations["station"], *plan.hubs["station"]]
    layers = [
        ("customer", case.customers, volumes.by_customer(plan).rename({"customer": "id"})),
        (
            "stop",
            case.stations,
            case.stations.select("id", "name").filter(~pl.col("id").is_in(opened)),
        ),
        (
            "terminal",
            case.customers,
            plan.terminals.rename({"site": "id"}).with_columns(
                radius_km=case.settings.terminals.radius_km
            ),
        ),
        ("station", case.stations, plan.stations.rename({"station": "id"})),
        ("hub", case.stations, plan.hubs.rename({"station": "id"})),
        ("depot", case.depots, case.depots.select("id", "name", "line", "station")),
    ]
    for kind, places, table in layers:
        positions = _positions(places)
        for row in table.iter_rows(named=True):
            yield _feature(kind, {"type": "Point", "coordinates": positions[row["id"]]}, row)


def _feature(kind: str, geometry: Mapping[str, object], row: Mapping[str, object]) -> Feature:
    properties = {key: None if value == math.inf else value for key, value in row.items()}
    return {"type": "Feature", "geometry": geometry, "properties": {"kind": kind, **properties}}


def _path(positions: Sequence[Position]) -> dict[str, object]:
    """Cut in two wherever it crosses the antimeridian, as the standard asks."""
    parts = [[positions[0]]]
    for (lon, lat), after in pairwise(positions):
        if abs(after[0] - lon) > 180:
            edge = math.copysign(180, lon)
            across = after[0] + 2 * edge - lon
            crossing = lat + (after[1] - lat) * ((edge - lon) / across if across else 0)
            parts[-1].append((edge, crossing))
            parts.append([(-edge, crossing)])
        parts[-1].append(after)
    if len(parts) == 1:
        return {"type": "LineString", "coordinates": parts[0]}
    return {"type": "MultiLineString", "coordinates": parts}
