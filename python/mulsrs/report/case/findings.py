"""What is wrong or suspect in a case, each with its place on the map if it has one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import polars as pl

from mulsrs.case import Case, coordinates, rows_of, straight_km
from mulsrs.errors import Fault
from mulsrs.report.maps import base_map_faults
from mulsrs.report.wording import line_titles, names_of
from mulsrs.tables import Row

# A link is doubted if it is this long, and this many times as long as is usual on its line ...
_LONG_KM = 3
_LONG_FOR_ITS_LINE = 3.5
# ... or, since a short line has no usual length, if it is this long, and long for the network.
_VERY_LONG_KM = 8
_LONG_FOR_THE_NETWORK = 2
# An express is not doubted: other lines join its ends by a way at most this many times as long.
_MOST_DETOUR_BESIDE = 1.3

_PLACE_COLUMNS = {
    "stations": [("stations", "id")],
    "links": [("stations", "from"), ("stations", "to")],
    "depots": [("depots", "id")],
    "customers": [("customers", "id")],
    "terminals": [("terminals", "id")],
}

Place = tuple[str, str]
"""A table and an id."""


@dataclass(frozen=True)
class Finding:
    fault: Fault
    is_fault: bool
    """If not, it is a warning."""
    places: tuple[Place, ...]
    """One for a place, two for a link, and none for what the map cannot show."""
    brief: str


def findings_of(case: Case, faults: Sequence[Fault]) -> list[Finding]:
    """The faults, the case's warnings, and then its long links, the longest first."""
    warnings = [*case.warnings, *base_map_faults(case)]
    return [
        *(_finding(case, fault, is_fault=True) for fault in faults),
        *(_finding(case, warning, is_fault=False) for warning in warnings),
        *_long_links(case),
    ]


def _finding(case: Case, fault: Fault, is_fault: bool) -> Finding:
    # A report is mailed on, and a full path is private.
    shown = replace(fault, file=fault.file and Path(fault.file).name)
    return Finding(shown, is_fault, _places_of(case, fault), fault.problem)


def _places_of(case: Case, fault: Fault) -> tuple[Place, ...]:
    for table, columns in _PLACE_COLUMNS.items():
        if fault.row and case._origin.files.get(table) == fault.file:
            index = case._origin.rows[table].index_of(fault.row)
            if index is not None:
                row = getattr(case, table).row(index, named=True)
                return tuple((kind, row[column]) for kind, column in columns)
    return ()


def _long_links(case: Case) -> Iterator[Finding]:
    """Stops that are listed out of order give these. So does a true run to an airport."""
    if case.links.is_empty():
        return
    points = coordinates(case.stations)
    starts, ends = (points[rows_of(case.links[end], case.stations["id"])] for end in ("from", "to"))
    km = pl.col("km")
    usual = km.quantile(0.5, "lower")
    links = case.links.with_columns(
        km=straight_km(starts, ends, case.geographic), row=case._origin.rows["links"]
    ).with_columns(usual=usual.over("line"))
    is_long = (km > _LONG_KM) & (km > _LONG_FOR_ITS_LINE * pl.col("usual"))
    is_very_long = (km > _VERY_LONG_KM) & (km > _LONG_FOR_THE_NETWORK * usual)
    doubted = links.filter(is_long | is_very_long).sort("km", descending=True, maintain_order=True)

    ordinary = links.filter(~(is_long | is_very_long))
    names = names_of(case.stations)
    titles = line_titles(case)
    for link in doubted.iter_rows(named=True):
        if _is_express(case, link, ordinary):
            continue
        brief = f"{names[link['from']]} – {names[link['to']]}: {link['km']:,.1f} km"
        problem = (
            f"a long link, {brief} in a straight line, "
            f"where {link['usual']:,.1f} km is usual on {titles[link['line']]}"
        )
        remedy = "Check that trains run straight from one to the other."
        fault = Fault(problem, remedy, Path(case._origin.files["links"]).name, link["row"])
        yield Finding(fault, False, (("stations", link["from"]), ("stations", link["to"])), brief)


def _is_express(case: Case, link: Row, ordinary: pl.DataFrame) -> bool:
    """Whether other lines run beside it. Beside a very long link, they may do so by chance."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    ids = case.stations["id"]
    others = ordinary.filter(pl.col("line") != link["line"]).unique(["from", "to"])
    ends = (rows_of(others["from"], ids), rows_of(others["to"], ids))
    graph = csr_array((others["km"].to_numpy(), ends), shape=(len(ids), len(ids)))
    start, end = rows_of(pl.Series([link["from"], link["to"]]), ids)
    beside_km = dijkstra(graph, directed=False, indices=start)[end]
    return bool(link["km"] <= _VERY_LONG_KM and beside_km <= _MOST_DETOUR_BESIDE * link["km"])
