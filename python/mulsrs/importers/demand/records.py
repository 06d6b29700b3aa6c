"""A carrier's own records, with a row for each parcel or order, as zones with parcels a day."""

import numpy as np
import polars as pl

from mulsrs.case import Case, Floats, coordinate_columns, coordinates, project
from mulsrs.errors import InputError
from mulsrs.importers.columns import CITY
from mulsrs.importers.demand.dates import days_of
from mulsrs.importers.demand.nearness import StationFinder, km_from_middle, scattered
from mulsrs.importers.demand.request import FAR_KM, ZoneRequest
from mulsrs.importers.demand.zone_tables.roles import DAY, MONTH
from mulsrs.importers.demand.zone_tables.rows import ZoneRows, joined_id
from mulsrs.tables import InputTable, Row, did_you_mean, listed, quoted
from mulsrs.words import counted

_DAYS_ADVICE = "Say how many days it covers with --days, or name their column with --day-column."
_NO_VALUE = r"(?i)^(nan|nat|null|none|#?n/?a|<na>|\\N|unknown|undefined|[-?]+|无|未知)$"
_MOST_DAYS = 3660  # more distinct values are no dates
_QUIET_DAY = 0.1  # of the parcels of a middling one
_NEIGHBOUR_KM = 1  # within which a parcel without an area takes that of another
_WIDE_KM = 2  # from its middle to a zone's parcels
_FEWEST_PLACES = 5  # that show how large a zone is
_STRAY = 4  # times as far from the middle as the median place: a wrong address


def add_days(rows: ZoneRows, case: Case, request: ZoneRequest) -> None:
    """Turns the column `day` into days, null where a row's day does not count."""
    table = rows.table
    if "day" not in table.frame.columns or not table.frame["day"].count():
        raise InputError(table.fault("does not say on which day each parcel came", _DAYS_ADVICE))
    _check_is_whole_date(rows, request)
    stamps = table.frame["day"]
    stamps = stamps.set(stamps.str.contains(_NO_VALUE).fill_null(False), None)
    days = days_of(stamps)
    wrong = table.frame.filter(days.is_null() & stamps.is_not_null())
    if len(wrong):
        problem = f"{quoted(wrong['day'][0])} is no date ({len(wrong):,} in this column)"
        raise InputError(table.fault(problem, _DAYS_ADVICE, wrong["row"][0], "day"))
    if not 0 < days.drop_nulls().n_unique() <= _MOST_DAYS:
        raise InputError(table.fault("does not hold dates", _DAYS_ADVICE, column="day"))
    if undated := days.null_count():
        rows.notes.append(f"Spread {counted(undated, 'row')} with no date over the others' days.")
    km = StationFinder(case).km(np.nan_to_num(coordinates(table.frame)))  # empty rows lack places
    is_near = pl.Series(km <= max(FAR_KM, request.within_km or 0))
    if is_near.any() and days.filter(is_near).n_unique() < days.n_unique():
        if request.within_km:
            days = days.set(~is_near, None)
        elif cities := rows.choice.spare_like(CITY):
            raise rows.choice.mixed(cities[0], "cities, on different days")
    table.frame = table.frame.with_columns(day=days)


def _check_is_whole_date(rows: ZoneRows, request: ZoneRequest) -> None:
    """A column `day` may be the day of the month or of the week, beside one that says more."""
    field = rows.choice.taken.get("day")
    if field and not request.columns.get("day") and field.matches(r"^\d\d?$"):
        longer = (each for role in (DAY, MONTH) for each in rows.choice.spare_like(role))
        if other := next(longer, None):
            problem = f"may not tell the days apart, as there is {quoted(other.header)} too"
            raise InputError(rows.table.fault(problem, _DAYS_ADVICE, column="day"))


def count_days(parcels: pl.DataFrame, findings: list[str]) -> int:
    """The days on which the records have any parcel."""
    days = parcels.drop_nulls("day").group_by("day").agg(pl.col("population").sum()).sort("day")
    quiet = days.filter(pl.col("population") < _QUIET_DAY * pl.col("population").median())
    if len(quiet):
        findings.append(
            f"Warning: counted {counted(len(quiet), 'day')} with hardly any parcels: "
            f"{listed(quiet['day'].to_list())}. --days gives their number."
        )
    return len(days)


def check_depots(table: InputTable, depots: list[str]) -> None:
    def describe(row: Row) -> tuple[str, str]:
        remedy = f"The case has {listed(depots)}. To pass over this column, give --share."
        if row["depot"] is None:
            return "the cell is empty", remedy
        hint = did_you_mean(row["depot"], depots)
        return f"there is no depot {quoted(row['depot'])}", hint + remedy

    unknown = table.frame.filter(~pl.col("depot").is_in(depots).fill_null(False))
    table.report(unknown.unique("depot", keep="first", maintain_order=True), "depot", describe)


def in_zones(
    parcels: pl.DataFrame, parts: list[str], case: Case, cell_km: float, findings: list[str]
) -> pl.DataFrame:
    """Each row with the `id` that the columns `parts` make up, or else with that of its square."""
    points = _in_km(parcels, case)
    east, north = np.floor(points / cell_km).astype(np.int64).T
    square = pl.format("x{}y{}", pl.Series(east), pl.Series(north))
    ids = pl.repeat(None, len(parcels), dtype=pl.String, eager=True)
    if parts:
        cells = pl.col(parts)
        ids = joined_id(parcels.select(pl.when(~cells.str.contains(_NO_VALUE)).then(cells)))
        if missing := ids.null_count():
            ids = _with_neighbours(ids, points)
            findings.append(
                f"Gave {counted(missing, 'row')} with no area that of the nearest parcel, "
                f"or a square if there is none within {_NEIGHBOUR_KM} km."
            )
    parcels = parcels.with_columns(id=pl.coalesce(ids, square), is_square=ids.is_null())
    if wide := scattered(parcels.filter(~pl.col("is_square")), case, _WIDE_KM):
        findings.append(
            f"Warning: the rows of {counted(len(wide), 'zone')} lie km apart, and one point stands "
            f"for each: {listed(wide)}. With --column area= the zones are squares."
        )
    return parcels


def zones_of(parcels: pl.DataFrame, case: Case, cell_km: float) -> pl.DataFrame:
    """Each zone at the median of its rows, which a few wrong addresses do not move."""
    axes = coordinate_columns(case.geographic)
    shapes = pl.col("area_km2").filter(pl.struct(axes).is_first_distinct())
    area = pl.when(pl.col("is_square").first()).then(cell_km**2)
    return parcels.group_by("id", maintain_order=True).agg(
        pl.col(axes).median(),
        pl.col("population").sum(),
        area_km2=area.when(shapes.null_count() == 0).then(shapes.sum()),
    )


def spread_km2(parcels: pl.DataFrame, case: Case) -> pl.DataFrame:
    """By `id`, the area of the rectangle whose points spread as the zone's addresses do."""
    places = parcels.select("id", *coordinate_columns(case.geographic)).unique(maintain_order=True)
    east, north = _in_km(places, case).T
    km = pl.col("km")
    spread = 12 * pl.col("east").std() * pl.col("north").std()
    return (
        places.with_columns(east=east, north=north, km=km_from_middle(places, case))
        .filter(km <= _STRAY * km.median().over("id"))
        .group_by("id")
        .agg(area_km2=pl.when(pl.len() >= _FEWEST_PLACES, spread > 0).then(spread))
        .drop_nulls()
    )


def _in_km(places: pl.DataFrame, case: Case) -> Floats:
    points = coordinates(places)
    return project(points, coordinates(case.stations)) if case.geographic else points


def _with_neighbours(ids: pl.Series, points: Floats) -> pl.Series:
    from scipy.spatial import KDTree

    is_known = ids.is_not_null().to_numpy()
    if not is_known.any():
        return ids
    tree = KDTree(points[is_known])
    _, nearest = tree.query(points[~is_known], distance_upper_bound=_NEIGHBOUR_KM)
    known = ids.drop_nulls().extend_constant(None, 1)  # the tree's index of "none"
    return ids.clone().scatter(np.flatnonzero(~is_known), known.gather(np.asarray(nearest)))
