"""The columns of a list that could change the answer: its cities, and what is not yet open."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from scipy.spatial import KDTree

from mulsrs.errors import Fault, InputError
from mulsrs.importers.columns import CITY, ColumnChoice, where_option
from mulsrs.importers.contents import TableField, is_few_values
from mulsrs.importers.network import option
from mulsrs.importers.network_files.cities import APART_KM, regions_of
from mulsrs.importers.network_files.stop_lists.rows import (
    StopRow,
    by_line,
    positions_of,
    row_points,
)
from mulsrs.tables import listed, quoted

_LEAST_STOPS = 3  # of a city: fewer are stops astray
_SURELY_A_CITY = 5  # stops, even if their line has others elsewhere
_NEIGHBOURS_KM = 10  # two cities' lines of one name are farther apart than this
_NEIGHBOURS_HOPS = 6
_UNOPENED = re.compile(
    r"construction|construcci|construção|costruzione|\bplanned|\bproposed|projet[ée]|proyect"
    r"|\bim bau|geplant|[iİ]nşaat|строит|строящ|在建|规划|規劃|建设中|未开通|興建|建設中|공사|예정",
    re.IGNORECASE,
)


def check_is_one_city(
    rows: Sequence[StopRow], is_chosen: bool, choice: ColumnChoice | None = None
) -> None:
    """Refuses several, unless the user has chosen them and no line is in two.

    Given the columns of the rows' one table, it names that of the cities.
    """
    city_fields = choice.spare_like(CITY) if choice else []
    for field in city_fields:
        if choice and _parts_a_line(rows, choice.cells_by_row(field)):
            raise choice.mixed(field, "cities")
    regions = regions_of(positions_of(rows)).tolist()
    spots = {(region, row.lon, row.lat) for region, row in zip(regions, rows, strict=True)}
    sizes = Counter(region for region, _, _ in spots)
    region_of = {
        row: region
        for row, region in zip(rows, regions, strict=True)
        if sizes[region] >= _LEAST_STOPS
    }
    cities = set(region_of.values())
    lines = {row.line for row in region_of}
    is_in_two = len({(row.line, region) for row, region in region_of.items()}) > len(lines)
    if len(cities) < 2 or (is_chosen and not is_in_two):
        return
    numbers = [row.number for row in region_of]
    if choice and (behind := choice.spare_behind(numbers, [*region_of.values()])):
        raise choice.mixed(next(iter(city_fields), behind), "cities")
    if not is_in_two or sum(sizes[city] >= _SURELY_A_CITY for city in cities) > 1:
        examples = {region: row.name for row, region in reversed(region_of.items())}
        problem = (
            f"holds networks that are over {APART_KM} km apart, "
            f"such as those of {listed([*examples.values()])}"
        )
        remedy = "Choose one with --where COLUMN=VALUE, --routes, --sheet or --layer."
        raise InputError(Fault(problem, remedy, rows[0].file))


def other_cities(choice: ColumnChoice) -> Iterator[str]:
    for field in choice.spare_like(CITY):
        yield (
            f"Took every {quoted(field.header)} together: {listed(field.values)}. "
            f"For one, give {where_option(field.header, field.values[0])}."
        )


def unopened_rows(rows: Sequence[StopRow], choice: ColumnChoice) -> Iterator[Fault]:
    """They are kept, since a planner may have listed them on purpose."""
    for field in filter(is_few_values, choice.spare):
        cells = choice.cells_by_row(field)
        values = dict.fromkeys(cell for row in rows if (cell := cells[row.number]))
        unopened = [value for value in values if _UNOPENED.search(value)]
        if unopened and len(unopened) < len(values):
            yield _unopened_fault(field, unopened, [*values], rows[0].file)
    names = dict.fromkeys(name for row in rows for name in (row.line, row.name))
    if marked := [name for name in names if _UNOPENED.search(_in_brackets(name))]:
        remedy = "For today's network, choose lines with --routes, or delete those rows."
        yield Fault(f"{listed(marked)} may not be open, and were taken in", remedy, rows[0].file)


def _unopened_fault(field: TableField, unopened: list[str], values: list[str], file: str) -> Fault:
    others = ",".join(value for value in values if value not in unopened)
    problem = f"the stops that are {listed(unopened)} were taken in"
    remedy = f"For today's network, give {option('--where', f'{field.header}={others}')}."
    return Fault(problem, remedy, file, None, field.header)


def _in_brackets(name: str) -> str:
    return " ".join(re.split(r"[(\[\uff08]", name)[1:])


def _parts_a_line(rows: Sequence[StopRow], cities: dict[int, str | None]) -> bool:
    """Whether a line is far apart in two cities. One that runs through suburbs is not."""
    for own in by_line(rows).values():
        in_city = defaultdict(list)
        for row in own:
            in_city[cities[row.number]].append(row)
        for city, here in in_city.items():
            elsewhere = [row for row in own if cities[row.number] != city]
            if min(len(here), len(elsewhere)) >= _LEAST_STOPS and _are_apart(here, elsewhere):
                return True
    return False


def _are_apart(here: Sequence[StopRow], elsewhere: Sequence[StopRow]) -> bool:
    points = row_points(here)
    tree = KDTree(points)
    usual_km = np.median(np.asarray(tree.query(points, k=2)[0])[:, 1])
    gap_km = np.min(tree.query(row_points(elsewhere))[0])
    return bool(gap_km > max(_NEIGHBOURS_KM, _NEIGHBOURS_HOPS * usual_km))
