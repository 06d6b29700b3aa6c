"""The failures that a plan is put through, and the case under each."""

from dataclasses import dataclass, replace

import polars as pl

from mulsrs.api.plan import Plan
from mulsrs.case import Case
from mulsrs.plans import link_id


@dataclass(frozen=True)
class Failure:
    kind: str
    id: str
    name: str
    parcels: float
    """What the plan has there: handled, transferred, carried both ways, boarded, or sent from the depot."""
    link: int | None = None
    """The row of `case.links`. An id is for people, and station ids with odd signs could make two alike."""

    def applied(self, case: Case, surge: float) -> Case:
        """A failed part keeps its place and its fixed cost, and loses its capacity."""
        match self.kind:
            case "station":
                out = _scaled(
                    case.stations, pl.col("id") == self.id, 0, "capacity", "direct_capacity"
                )
                return replace(case, stations=out)
            case "hub":
                return replace(
                    case, hubs=_scaled(case.hubs, pl.col("station") == self.id, 0, "capacity")
                )
            case "link":
                return replace(
                    case,
                    links=_scaled(case.links, pl.int_range(pl.len()) == self.link, 0, "capacity"),
                )
            case "line":
                return replace(
                    case, lines=_scaled(case.lines, pl.col("id") == self.id, 0, "capacity")
                )
            case _:
                return replace(
                    case,
                    demand=_scaled(case.demand, pl.col("depot") == self.id, 1 + surge, "parcels"),
                )


def _scaled(table: pl.DataFrame, rows: pl.Expr, factor: float, *columns: str) -> pl.DataFrame:
    # An unlimited capacity times 0 would be NaN.
    scaled = {name: pl.col(name) * factor if factor else pl.lit(0.0) for name in columns}
    return table.with_columns(
        pl.when(rows).then(scaled[name]).otherwise(name).alias(name) for name in columns
    )


def failures_of(plan: Plan) -> list[Failure]:
    """Each open station and hub, each link and line in use, and a surge at each depot."""
    case = plan.case
    names = dict(case.stations.select("id", "name").iter_rows())
    there, back = plan.link_loads["parcels"].to_numpy().reshape(2, -1)
    links = case.links.select(
        link_id(), "from", "to", pl.Series("parcels", there + back), on="line"
    ).with_row_index()
    lines = plan.line_loads.filter(pl.col("boardings") > 0)
    served = plan.pairs.filter("served")
    return [
        *(
            Failure("station", *row)
            for row in plan.stations.select("station", "name", "parcels").iter_rows()
        ),
        *(
            Failure("hub", *row)
            for row in plan.hubs.select("station", "name", "parcels").iter_rows()
        ),
        *(
            Failure("link", id_, f"{names[start]} to {names[end]}, line {line}", parcels, row)
            for row, id_, start, end, parcels, line in links.filter(
                pl.col("parcels") > 0
            ).iter_rows()
        ),
        *(
            Failure("line", line, f"line {line}" if name == line else name, parcels)
            for line, name, parcels in lines.select("line", "name", "boardings").iter_rows()
        ),
        *(
            Failure("surge", depot, name, float(served.filter(depot=depot)["parcels"].sum()))
            for depot, name in case.depots.select("id", "name").iter_rows()
        ),
    ]
