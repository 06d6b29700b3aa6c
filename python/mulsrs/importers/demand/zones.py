"""Reading a table of zones: where each is, and how many people live there."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import polars as pl

from mulsrs.case import (
    LAT,
    LON,
    NAME,
    X_KM,
    Y_KM,
    Case,
    check_places,
    coordinate_columns,
    coordinates,
    to_wgs84,
)
from mulsrs.errors import InputError
from mulsrs.tables import (
    POSITIVE,
    Column,
    ReadOptions,
    Table,
    did_you_mean,
    listed,
    quoted,
    read_table,
)

_POPULATION = Column(
    "population",
    "count",
    (
        *(
            "pop",
            "people",
            "persons",
            "residents",
            "inhabitants",
            "total_population",
            "total_pop",
            "pop_total",
        ),
        *(
            "einwohner",
            "poblacion",
            "populacao",
            "habitantes",
            "人口",
            "人口数",
            "总人口",
            "常住人口",
        ),
        *(
            f"{word}{year}"
            for word in ("pop", "population")
            for year in (10, 20, 100, *range(2000, 2041))
        ),
    ),
    required=True,
)
_ID = Column(
    "id",
    "id",
    ("zone", "zone_id", "zone_code", "geoid", "geoid10", "geoid20", "code", "编号", "区域编号"),
)
# The US Census Bureau spreads an id over these columns.
_CENSUS_ID = tuple(Column(name, "id") for name in ("statefp", "countyfp", "tractce", "blkgrpce"))
_OTHERS = (
    NAME,
    replace(LON, synonyms=(*LON.synonyms, "intptlon", "intptlong", "centroid_lon")),
    replace(LAT, synonyms=(*LAT.synonyms, "intptlat", "centroid_lat")),
    X_KM,
    Y_KM,
    Column("congestion", "measure", range=POSITIVE),
)


def read_zones(
    path: Path,
    case: Case,
    *,
    id_columns: Sequence[str],
    population_column: str | None,
    where: Mapping[str, Sequence[str]],
    datum: str,
    options: ReadOptions,
) -> Table:
    """The zones that match `where`, with `id`, `population`, the case's coordinates, and any name and congestion."""
    # A column that the user names is known by its quoted name, which no other column has.
    population = (
        Column(quoted(population_column), "count", required=True)
        if population_column
        else _POPULATION
    )
    named = [
        Column(quoted(header), "id", required=True)
        for header in dict.fromkeys([*id_columns, *where])
    ]
    table = read_table(
        path, [population, *named, *_OTHERS, *([] if id_columns else [_ID, *_CENSUS_ID])], options
    )
    table.frame = table.frame.rename({population.name: "population"})
    table.headers["population"] = table.headers[population.name]

    _keep_matching(table, where)
    _identify(table, [quoted(header) for header in id_columns])
    _locate(table, case, datum)
    if table.faults:
        raise InputError(table.faults)
    return table


def _keep_matching(table: Table, where: Mapping[str, Sequence[str]]) -> None:
    everything = table.frame
    for header, values in where.items():
        known = everything[quoted(header)].drop_nulls().unique(maintain_order=True).to_list()
        for value in sorted(set(values) - set(known)):
            remedy = f"{did_you_mean(value, known)}It has {listed(known)}."
            raise InputError(
                table.fault(f"no zone has {quoted(value)}", remedy, column=quoted(header))
            )
        table.frame = table.frame.filter(pl.col(quoted(header)).is_in(values))


def _identify(table: Table, parts: list[str]) -> None:
    """Ids from the given columns, or the usual ones; a table without any gets its row numbers."""
    frame = table.frame
    parts = parts or (
        ["id"] if "id" in frame else [column.name for column in _CENSUS_ID if column.name in frame]
    )
    ids = pl.concat_str(parts) if parts else pl.format("row-{}", "row")
    table.frame = frame = frame.with_columns(id=ids)
    column = parts[-1] if parts else None
    remedy = "Give each zone its own, or name the columns that make it up with --id-columns."
    repeats = frame.filter(pl.col("id").is_not_null(), ~pl.col("id").is_first_distinct())
    table.faults += table.faults_at(
        frame.filter(pl.col("id").is_null()), column, lambda _: ("has no id", remedy)
    )
    table.faults += table.faults_at(
        repeats, column, lambda row: (f"the id {quoted(row['id'])} is used twice", remedy)
    )


def _locate(table: Table, case: Case, datum: str) -> None:
    """Checks the coordinates of inhabited zones against the stations', and converts them to WGS 84."""
    uninhabited = table.frame.filter(pl.col("population") == 0)
    table.frame = table.frame.filter(pl.col("population") > 0)
    stations = Table(
        "stations",
        case.stations.with_row_index("row"),
        {name: name for name in case.stations.columns},
    )
    check_places({"stations": stations, "customers": table})
    if case.geographic and not table.faults:
        points = to_wgs84(coordinates(table.frame), datum)
        table.frame = table.frame.with_columns(
            **dict(zip(coordinate_columns(True), points.T, strict=True))
        )
    table.frame = pl.concat([table.frame, uninhabited.select(table.frame.columns)])
