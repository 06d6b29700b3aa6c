"""A synthetic street grid under a city's places, as an OpenStreetMap file."""

import shutil
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import osmium
import polars as pl
from scipy.sparse import csr_array

from mulsrs.case import straight_km

CENTRE = np.array([118.8, 32.0])
KM_PER_DEGREE = 111.195 * np.array([np.cos(np.radians(CENTRE[1])), 1])
PLACES = ("depots", "stations", "customers")
BLOCKS_A_WAY = 4
ONE_WAY_SHARE = 0.3
MAIN_ROAD_EVERY = 16
JITTER = 0.3
"""How far a junction may lie off the grid, in blocks."""


@dataclass(frozen=True)
class StreetGrid:
    case: Path
    osm: Path
    graph: csr_array
    """The km between neighbouring junctions, in the directions that may be driven."""
    junction_of: dict[str, int]
    """By the id of a place."""


def write_street_grid(planar_case: Path, folder: Path, side: int) -> StreetGrid:
    """`side` × `side` junctions, and a copy of the case with each place on its nearest one."""
    random = np.random.default_rng(1)
    tables = {name: pl.read_csv(planar_case / f"{name}.csv") for name in PLACES}
    places_km = np.concatenate([table["x_km", "y_km"].to_numpy() for table in tables.values()])
    corner_km = places_km.min(axis=0)
    block_km = np.ptp(places_km, axis=0) / (side - 1)
    rows, columns = np.divmod(np.arange(side * side), side)
    blocks = np.column_stack([columns, rows]) + random.uniform(-JITTER, JITTER, (side * side, 2))
    positions = (CENTRE + (corner_km + blocks * block_km) / KM_PER_DEGREE).round(7)

    case = Path(shutil.copytree(planar_case, folder / "case"))
    junction_of = {}
    for name, table in tables.items():
        column, row = np.round((table["x_km", "y_km"].to_numpy() - corner_km) / block_km).T
        junctions = (row * side + column).astype(int)
        junction_of |= dict(zip(table["id"], junctions.tolist(), strict=True))
        lon, lat = positions[junctions].T
        table.drop("x_km", "y_km").with_columns(lon=lon, lat=lat).write_csv(case / f"{name}.csv")

    ways = list(_ways(side, random))
    _write_pbf(folder / "grid.osm.pbf", positions, ways)
    return StreetGrid(case, folder / "grid.osm.pbf", _graph(positions, ways), junction_of)


def _ways(side, random):
    """Each way's junctions, class and whether it is one-way. The rim and all columns are not."""
    grid = np.arange(side * side).reshape(side, side)
    for is_row, lines in ((True, grid), (False, grid.T)):
        for number, line in enumerate(lines.tolist()):
            highway = "primary" if number % MAIN_ROAD_EVERY == 0 else "residential"
            may_be_one_way = is_row and 0 < number < side - 1
            for first in range(0, side - 1, BLOCKS_A_WAY):
                junctions = line[first : first + BLOCKS_A_WAY + 1]
                if random.random() < 0.5:
                    junctions.reverse()
                yield junctions, highway, may_be_one_way and random.random() < ONE_WAY_SHARE


def _write_pbf(path, positions, ways):
    lines = [f"n{id} x{lon:.7f} y{lat:.7f}" for id, (lon, lat) in enumerate(positions.tolist(), 1)]
    for id, (junctions, highway, is_one_way) in enumerate(ways, 1):
        nodes = ",".join(f"n{junction + 1}" for junction in junctions)
        lines.append(f"w{id} Thighway={highway},oneway={'yes' if is_one_way else 'no'} N{nodes}")
    text = "\n".join(lines).encode()
    with osmium.SimpleWriter(path) as writer:
        osmium.apply(osmium.io.FileBuffer(text, "opl"), writer)


def _graph(positions, ways):
    starts = []
    ends = []
    for junctions, _, is_one_way in ways:
        starts += junctions[:-1]
        ends += junctions[1:]
        if not is_one_way:
            starts += junctions[1:]
            ends += junctions[:-1]
    km = straight_km(positions[starts], positions[ends], geographic=True)
    return csr_array((km, (starts, ends)), shape=(len(positions), len(positions)))
