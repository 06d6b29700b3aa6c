"""From a case and an OpenStreetMap file to the case's road distances."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import polars as pl

from mulsrs.case import Case, Floats, coordinates
from mulsrs.errors import Fault, InputError
from mulsrs.importers.streets.area import Extent, Flags, PlaceList, StreetArea
from mulsrs.importers.streets.base_map import base_map
from mulsrs.importers.streets.detours import Detours
from mulsrs.importers.streets.drives import Drives
from mulsrs.importers.streets.extract import Extract, read_extract
from mulsrs.importers.streets.network import connected_network
from mulsrs.importers.streets.own_rows import own_rows
from mulsrs.importers.streets.pairs import PlacePairs, stations_within, united, usable_pairs
from mulsrs.importers.streets.result import ESTIMATED, MEASURED, MeasuredRoads
from mulsrs.importers.streets.shapes import Water
from mulsrs.importers.streets.snaps import FAR_KM, FARTHEST_KM, Snaps, snap
from mulsrs.tables import quoted
from mulsrs.words import counted

Progress = Callable[[str, float], None]

_KM_DECIMALS = 3
_MOST_NAMED = 12


def measure(case: Case, osm: Path, threads: int, progress: Progress) -> MeasuredRoads:
    places = PlaceList(case)
    own = own_rows(case, places, from_file=case.source is not None)
    pairs = usable_pairs(case, places)

    area = StreetArea.around(places)
    extract = read_extract(osm, area, progress)
    progress("joining the streets", 0)
    network = connected_network(extract, area.plane)
    water = Water(extract, area.plane, _sea_frame(extract, area))
    snaps = snap(network, area.plane.km(places.positions), water.rivers)
    drives = Drives(network, snaps, threads)

    pairs, km = _measured(pairs, places, snaps, drives, progress)
    is_measured = np.isfinite(km)
    straight_km = places.straight_km(*pairs)
    _refuse_unless_measured(straight_km[is_measured], extract.name)
    detours = Detours(straight_km[is_measured], km[is_measured])
    is_direct = np.isin(pairs.root, places.depots) & np.isin(pairs.other, places.customers)
    km[~is_measured] = detours.estimated_km(straight_km[~is_measured], is_direct[~is_measured])
    rows = _rows(places, pairs, km, is_measured).filter(~pairs.is_among(own.pairs))

    progress("drawing the base map", 0)
    place_table = places.frame.select("kind", "id", "name").with_columns(
        street_km=snaps.offset_km, measured=snaps.is_measurable
    )
    return MeasuredRoads(
        roads=pl.concat([own.rows, rows]),
        detour=detours.setting,
        places=place_table,
        warnings=(*_place_warnings(place_table, snaps), *own.warnings),
        _base_map=base_map(extract, water, area),
        _median_detour=detours.median,
        _detour_before=case.settings.costs.detour,
        _junctions=drives.junction_count,
        _has_water=bool(water.areas or water.edges or water.rivers),
        _osm_file=osm,
    )


def _sea_frame(extract: Extract, area: StreetArea) -> Extent:
    """The part of the map in which the file's coast is whole."""
    covered = Extent.around(area.plane.km(coordinates(extract.points.drop_nulls("lon"))))
    boxes = [area.map_box, covered]
    middle_km = np.array([[(covered.west + covered.east) / 2, (covered.south + covered.north) / 2]])
    if extract.bounds and extract.bounds.holds(middle_km).all():
        boxes.append(extract.bounds)
    edges = np.array(boxes)
    return Extent(*edges[:, :2].max(axis=0).tolist(), *edges[:, 2:].min(axis=0).tolist())


def _measured(
    pairs: PlacePairs, places: PlaceList, snaps: Snaps, drives: Drives, progress: Progress
) -> tuple[PlacePairs, Floats]:
    """The pairs, and more if need be, with their km: NaN where a place is off the streets."""

    def road_km(chosen: PlacePairs) -> Floats:
        km = np.full(len(chosen.root), np.nan)
        on_streets = snaps.is_measurable[chosen.root] & snaps.is_measurable[chosen.other]
        km[on_streets] = drives.road_km(
            *chosen.where(on_streets), lambda share_done: progress("measuring", share_done)
        )
        km[on_streets & (places.straight_km(*chosen) == 0)] = 0
        return km

    km = road_km(pairs)
    # No station that is left unmeasured may look nearer to a customer than its nearest by road.
    is_from_a_station = np.isin(pairs.root, places.stations)
    nearest_km = np.full(len(places.positions), np.nan)
    np.fmin.at(nearest_km, pairs.other[is_from_a_station], km[is_from_a_station])
    rivals = stations_within(places, np.nan_to_num(nearest_km[places.customers]))
    rivals = united(rivals.where(~rivals.is_among(pairs)))

    more_pairs = PlacePairs(*np.concatenate([pairs, rivals], axis=1))
    return more_pairs, np.concatenate([km, road_km(rivals)])


def _refuse_unless_measured(straight_km: Floats, name: str) -> None:
    if not straight_km.any():
        problem = "does not cover the case: no pair that a plan may use lies on its streets"
        remedy = "Give an extract of the whole city, and check the places' lon and lat."
        raise InputError(Fault(problem, remedy, name))


def _rows(places: PlaceList, pairs: PlacePairs, km: Floats, is_measured: Flags) -> pl.DataFrame:
    ids = places.frame["id"]
    kinds = places.frame["kind"]
    return pl.DataFrame(
        {
            "from": ids.gather(pairs.root),
            "to": ids.gather(pairs.other),
            "km": km.round(_KM_DECIMALS),
            "from_kind": kinds.gather(pairs.root),
            "to_kind": kinds.gather(pairs.other),
            "source": pl.Series([ESTIMATED, MEASURED]).gather(is_measured.astype(np.int64)),
        }
    )


def _place_warnings(places: pl.DataFrame, snaps: Snaps) -> list[Fault]:
    estimated = "Their distances are estimates."
    groups = [
        (
            snaps.is_outside,
            "outside the extract",
            f"{estimated} Give a larger extract, or check their coordinates.",
        ),
        (
            ~snaps.is_outside & ~snaps.is_measurable,
            f"over {FARTHEST_KM:g} km from the connected streets",
            f"{estimated} Check their coordinates, or give their rows in roads.csv.",
        ),
        (
            snaps.is_measurable & (snaps.offset_km > FAR_KM),
            f"over {FAR_KM:g} km from the connected streets",
            "They reach them in a straight line. Check their coordinates.",
        ),
    ]
    return [
        Fault(f"Places {where}: {_named(places.filter(is_in_group))}", remedy)
        for is_in_group, where, remedy in groups
        if is_in_group.any()
    ]


def _named(places: pl.DataFrame) -> str:
    """Depots and stations first, since more hangs on them; and the farthest of each kind."""
    rank_of_kind = pl.col("kind").cast(pl.Enum(["depot", "station", "customer"]))
    shown = places.sort(rank_of_kind, -pl.col("street_km")).head(_MOST_NAMED)
    names = []
    for kind, id, name, km in shown.select("kind", "id", "name", "street_km").iter_rows():
        details = f"{km:,.1f} km" if name == id else f"{name}, {km:,.1f} km"
        names.append(f"{kind} {quoted(id)} ({details})")
    if more := places.height - shown.height:
        names.append(f"and {counted(more, 'other')}")
    return ", ".join(names)
