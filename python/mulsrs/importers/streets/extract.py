"""Reading the streets and water of an area from an OpenStreetMap file.

A call into Python for each node would take most of the run. So osmium filters the ways and writes
them, with their nodes' positions, in its text format OPL; polars parses that a batch at a time, and
keeps what lies in the area.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path

import numpy as np
import osmium
import polars as pl

from mulsrs.case import Floats, coordinates
from mulsrs.errors import Fault, InputError
from mulsrs.importers.osm_files import OsmFile, opened_osm, osm_writer, too_large_for_versions
from mulsrs.importers.streets import tags
from mulsrs.importers.streets.area import Extent, StreetArea
from mulsrs.tables import LimitError

MAX_POINTS = 20_000_000
"""Of the ways in the case's area."""

_BATCH_BYTES = 16_000_000
_LARGEST_FILE_INDEXED_IN_MEMORY = 50_000_000
_WAYS_SAMPLED = 1_000
_OPL = "opl,locations_on_ways=true,add_metadata=false"
_SHORES = pl.Schema({"lake": pl.Int64, "way": pl.Int64})


@dataclass(frozen=True)
class StreetWays:
    ways: pl.DataFrame
    """way, and the columns of `tags.meanings`."""
    points: pl.DataFrame
    """way, node, lon, lat: each way's in order. The position is null where the file lacks it."""


@dataclass(frozen=True)
class Extract:
    name: str
    ways: pl.DataFrame
    points: pl.DataFrame
    shores: pl.DataFrame
    """lake, way: the ways that together bound each water that is mapped as a relation."""
    bounds: Extent | None
    """What the file says that it covers, if it says."""


def read_extract(path: Path, area: StreetArea, progress: Callable[[str, float], None]) -> Extract:
    """The ways that have a point in the area. It refuses a file without a street there."""
    progress("reading the map", 0)
    with opened_osm(path) as osm:
        reader = _Reader(osm, area)
        batches = []
        for batch, share_done in reader.batches(osmium.filter.TagFilter(*tags.WANTED)):
            batches.append(batch)
            progress("cutting it to the area", share_done)
        _refuse_without_streets(batches, reader.a_street_elsewhere, osm.name)

        shores = _shores(osm)
        known = pl.concat(batch.ways["way"] for batch in batches)
        unread = shores.filter(pl.col("way") > 0, ~pl.col("way").is_in(known.implode()))["way"]
        if len(unread):
            batches += [batch for batch, _ in reader.batches(osmium.filter.IdFilter(unread))]
        ways = pl.concat(batch.ways for batch in batches)
        if ways["way"].is_duplicated().any():
            raise too_large_for_versions(osm.name)  # those of a smaller file were sorted out
        points = pl.concat(batch.points for batch in batches)
        return Extract(osm.name, ways, points, shores, _stated_bounds(osm, area))


class _Reader:
    def __init__(self, osm: OsmFile, area: StreetArea) -> None:
        self._osm = osm
        self._area = area
        self._points_kept = 0
        self.a_street_elsewhere: Floats | None = None
        """The position of any street outside the area."""

        # A country's nodes take gigabytes, so their positions wait on disk.
        if osm.unpacked_bytes > _LARGEST_FILE_INDEXED_IN_MEMORY:
            self._index = osmium.index.create_map(f"sparse_file_array,{osm.scratch / 'nodes'}")
        else:
            self._index = osmium.index.create_map("sparse_mem_array")
        self._locations = osmium.NodeLocationsForWays(self._index)
        self._locations.ignore_errors()
        self._ways_carry_positions = _ways_carry_positions(osm)
        if not self._ways_carry_positions:
            # In a pass of their own, since a file may give its ways first.
            with osmium.io.Reader(osm.file, osmium.osm.NODE) as nodes:
                osmium.apply(nodes, self._locations)

    def batches(self, wanted: osmium.BaseFilter) -> Iterator[tuple[StreetWays, float]]:
        """The wanted ways in the area, each batch with the share of the ways that is done."""
        listing = self._osm.scratch / "ways.opl"
        locating = [] if self._ways_carry_positions else [self._locations]
        with (
            osmium.io.Reader(self._osm.file, osmium.osm.WAY) as ways,
            osm_writer(listing, _OPL) as writer,
        ):
            osmium.apply(ways, wanted, *locating, writer)

        size_bytes = listing.stat().st_size
        with listing.open("rb") as file:
            while lines := file.read(_BATCH_BYTES) + file.readline():
                yield self._cut(lines), file.tell() / size_bytes

    def _cut(self, lines: bytes) -> StreetWays:
        ways, points = _parsed(lines)
        unplaced = points.filter(pl.col("lon").is_null())["node"]
        if (unplaced < 0).any() or (self._ways_carry_positions and len(unplaced)):
            points = points.update(self._unindexed_nodes, on="node", maintain_order="left")
        is_inside = self._area.street_box.holds(self._area.plane.km(coordinates(points)))
        is_kept = pl.col("way").is_in(points["way"].filter(is_inside).unique().implode())
        self._note_a_street(ways.filter(~is_kept), points)

        points = points.filter(is_kept)
        self._points_kept += points.height
        if self._points_kept > MAX_POINTS:
            problem = f"has over {MAX_POINTS:,} points of streets and water in the case's area"
            remedy = "Check the case for places that lie far astray, or give a smaller extract."
            raise LimitError(Fault(problem, remedy, self._osm.name))
        # Lazily, so that a tag that several rules read is extracted once.
        meanings = ways.filter(is_kept).lazy().select("way", *tags.meanings())
        return StreetWays(meanings.collect(), points)

    def _note_a_street(self, ways_outside: pl.DataFrame, points: pl.DataFrame) -> None:
        if self.a_street_elsewhere is not None:
            return
        streets = ways_outside.filter(pl.col("tags").str.contains("(^|,)highway="))
        located = points.join(streets, "way", "semi").drop_nulls()
        if located.height:
            self.a_street_elsewhere = coordinates(located)[0]

    @cached_property
    def _unindexed_nodes(self) -> pl.DataFrame:
        """All, beside ways that carry positions; or else the negative ids that editors give."""
        rows = [
            (node.id, node.location.lon, node.location.lat)
            for node in osmium.FileProcessor(self._osm.file, osmium.osm.NODE)
            if isinstance(node, osmium.osm.Node) and node.location.valid()
            if node.id < 0 or self._ways_carry_positions
        ]
        schema = pl.Schema({"node": pl.Int64, "lon": pl.Float64, "lat": pl.Float64})
        return pl.DataFrame(rows, schema, orient="row")


def _ways_carry_positions(osm: OsmFile) -> bool:
    ways = islice(osmium.FileProcessor(osm.file, osmium.osm.WAY), _WAYS_SAMPLED)
    return any(
        isinstance(way, osmium.osm.Way) and len(way.nodes) and way.nodes[0].location.valid()
        for way in ways
    )


def _parsed(lines: bytes) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The ways and points of lines like `w7 Thighway=primary,oneway=yes Nn1x8.5y49.2,n2xy`."""
    fields = pl.read_csv(
        lines,
        separator=" ",
        has_header=False,
        quote_char=None,
        schema=dict.fromkeys(("way", "tags", "points"), pl.String),
    )
    ways = fields.select(pl.all().str.slice(1)).with_columns(pl.col("way").cast(pl.Int64))
    texts = ways.select("way", pl.col("points").str.split(",")).explode("points")
    parts = pl.col("points").str.slice(1).str.replace("y", "x", literal=True).str.splitn("x", 3)
    points = texts.select(
        "way",
        node=parts.struct[0].cast(pl.Int64, strict=False),
        lon=parts.struct[1].cast(pl.Float64, strict=False),
        lat=parts.struct[2].cast(pl.Float64, strict=False),
    )
    return ways.drop("points"), points.drop_nulls("node")


def _shores(osm: OsmFile) -> pl.DataFrame:
    relations = osmium.FileProcessor(osm.file, osmium.osm.RELATION)
    rows = [
        (relation.id, member.ref)
        for relation in relations.with_filter(osmium.filter.TagFilter(*tags.WATER_AREAS))
        if isinstance(relation, osmium.osm.Relation)
        for member in relation.members
        if member.type == "w"
    ]
    return pl.DataFrame(rows, _SHORES, orient="row")


def _stated_bounds(osm: OsmFile, area: StreetArea) -> Extent | None:
    with osmium.io.Reader(osm.file, osmium.osm.NOTHING) as reader:
        box = reader.header().box()
    if not box.valid():
        return None
    corners = np.array([(corner.lon, corner.lat) for corner in (box.bottom_left, box.top_right)])
    return Extent(*area.plane.km(corners).ravel().tolist())


def _refuse_without_streets(batches: list[StreetWays], elsewhere: Floats | None, name: str) -> None:
    if any(batch.ways["is_drivable"].any() for batch in batches):
        return
    if elsewhere is None:
        problem = "holds no street that a van may drive, or not the nodes of its streets"
        remedy = "Give a full extract of the city, not one filtered to its railways."
    else:
        lon, lat = elsewhere.tolist()
        problem = (
            f"has no street near the case: its streets lie around lon {lon:.2f}, lat {lat:.2f}"
        )
        remedy = "Give an extract of the case's city, and check that lon and lat are not swapped."
    raise InputError(Fault(problem, remedy, name))
