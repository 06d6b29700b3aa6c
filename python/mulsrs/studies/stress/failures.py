"""The failures that a plan is put through, and the case under each."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import polars as pl

from mulsrs.case import Case
from mulsrs.plans import PlanData, link_id


@dataclass(frozen=True)
class Failure:
    kind: str
    id: str
    name: str
    parcels: float
    """What the plan has there: handled, transferred, carried both ways, boarded or sent."""
    link_row: int | None = None
    """In `case.links`. An id is for people, and station ids with odd signs could make two alike."""

    def applied(self, case: Case, surge: float) -> Case:
        """A failed part keeps its place and its fixed cost, and loses its capacity."""
        match self.kind:
            case "station":
                failed = pl.col("id") == self.id
                stations = _zeroed(case.stations, failed, "capacity", "direct_capacity")
                return replace(case, stations=stations)
            case "hub":
                failed = pl.col("station") == self.id
                return replace(case, hubs=_zeroed(case.hubs, failed, "capacity"))
            case "link":
                failed = pl.int_range(pl.len()) == self.link_row
                return replace(case, links=_zeroed(case.links, failed, "capacity"))
            case "line":
                failed = pl.col("id") == self.id
                return replace(case, lines=_zeroed(case.lines, failed, "capacity"))
            case "entry":
                return case
            case _:
                growth = pl.when(pl.col("depot") == self.id).then(1 + surge).otherwise(1.0)
                return replace(case, demand=case.demand.with_columns(pl.col("parcels") * growth))

    def cut_off(self, case: Case) -> list[str]:
        """The depots that can send nothing, which no capacity of the case could say."""
        return case.depots.filter(station=self.id)["id"].to_list() if self.kind == "entry" else []


def failures_of(plan: PlanData) -> list[Failure]:
    """Each open station and hub, each link, line and entry in use, and a surge at each depot.

    A stored study knows its runs by their numbers, so a new kind goes last.
    """
    return [
        *_sites("station", plan.stations),
        *_sites("hub", plan.hubs),
        *_links(plan),
        *_lines(plan),
        *_surges(plan),
        *_sites("entry", _entries(plan)),
    ]


def _zeroed(table: pl.DataFrame, rows: pl.Expr, *columns: str) -> pl.DataFrame:
    return table.with_columns(
        pl.when(rows).then(0.0).otherwise(column).alias(column) for column in columns
    )


def _sites(kind: str, sites: pl.DataFrame) -> Iterator[Failure]:
    for station, name, parcels in sites.select("station", "name", "parcels").iter_rows():
        yield Failure(kind, station, name, parcels)


def _links(plan: PlanData) -> Iterator[Failure]:
    names = dict(plan.case.stations.select("id", "name").iter_rows())
    both_ways = plan.link_loads["parcels"].to_numpy().reshape(2, -1).sum(axis=0)
    links = plan.case.links.with_columns(id=link_id(), parcels=both_ways).with_row_index("row")
    for link in links.filter(pl.col("parcels") > 0).iter_rows(named=True):
        name = f"{names[link['from']]} to {names[link['to']]}, line {link['line']}"
        yield Failure("link", link["id"], name, link["parcels"], link["row"])


def _lines(plan: PlanData) -> Iterator[Failure]:
    in_use = plan.line_loads.filter(pl.col("boardings") > 0)
    for line, name, boardings in in_use.select("line", "name", "boardings").iter_rows():
        yield Failure("line", line, f"line {line}" if name == line else name, boardings)


def _entries(plan: PlanData) -> pl.DataFrame:
    """The stations at which parcels enter the metro."""
    sending = plan.depots.filter(pl.col("parcels") > 0)
    entries = sending.group_by("station", maintain_order=True).agg(pl.col("parcels").sum())
    names = plan.case.stations.select("name", station="id")
    return entries.join(names, "station", maintain_order="left")


def _surges(plan: PlanData) -> Iterator[Failure]:
    served = plan.pairs.filter("served")
    for depot, name in plan.case.depots.select("id", "name").iter_rows():
        yield Failure("surge", depot, name, float(served.filter(depot=depot)["parcels"].sum()))
