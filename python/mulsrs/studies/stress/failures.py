"""A failure that a plan is put through, and the case under it."""

from dataclasses import dataclass, replace

import polars as pl

from mulsrs.case import Case


@dataclass(frozen=True)
class Failure:
    kind: str
    id: str
    name: str
    parcels: float
    """What the plan has there: handled, transferred, carried both ways, boarded or sent."""
    station: str | None = None
    """Where a map marks it."""
    link_row: int | None = None
    """In `case.links`. An id is for people, and station ids with odd signs could make two alike."""
    parcels_per_hour: float = 0.0
    """What a station with a broken lift still moves."""

    def applied(self, case: Case, surge: float) -> Case:
        """A failed part keeps its place and its fixed cost, and loses its capacity.

        An entry has no capacity, and a case cannot state a terminal without one.
        """
        failed = pl.col("id") == self.id
        match self.kind:
            case "station":
                stations = put(case.stations, failed, capacity=0, direct_capacity=0)
                return replace(case, stations=stations)
            case "lift":
                stations = put(case.stations, failed, parcels_per_hour=self.parcels_per_hour)
                return replace(case, stations=stations)
            case "hub":
                return replace(case, hubs=put(case.hubs, pl.col("station") == self.id, capacity=0))
            case "link":
                failed = pl.int_range(pl.len()) == self.link_row
                return replace(case, links=put(case.links, failed, capacity=0))
            case "line":
                return replace(case, lines=put(case.lines, failed, capacity=0))
            case "train" if case.trains is not None:
                return replace(case, trains=put(case.trains, pl.col("train") == self.id, room=0))
            case "surge":
                growth = pl.when(pl.col("depot") == self.id).then(1 + surge).otherwise(1.0)
                return replace(case, demand=case.demand.with_columns(pl.col("parcels") * growth))
            case _:
                return case


def line_failure(line: str, name: str, boardings: float) -> Failure:
    return Failure("line", line, f"line {line}" if name == line else name, boardings)


def put(table: pl.DataFrame, rows: pl.Expr, **values: float) -> pl.DataFrame:
    return table.with_columns(
        pl.when(rows).then(float(value)).otherwise(column).alias(column)
        for column, value in values.items()
    )
