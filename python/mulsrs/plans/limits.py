"""Which limits a plan runs up against."""

from typing import TYPE_CHECKING

import polars as pl

if TYPE_CHECKING:
    from mulsrs.plans.plan import PlanData

_FULL = 0.999


def link_id() -> pl.Expr:
    """A link's name, as in `2:maqun/jinmalu`."""
    return pl.format("{}:{}/{}", "line", "from", "to")


def binding_limits(plan: "PlanData") -> pl.DataFrame:
    """The limits that are full to within 0.1%, and the intakes that turned a pair away."""
    refused = plan.pairs.filter(reason="intake")["depot"]
    refusing = pl.col("line").is_in(
        plan.case.depots.filter(pl.col("id").is_in(refused.implode()))["line"].implode()
    )
    # Admission stops at the smaller of a line's intake and its capacity.
    by_intake = pl.col("intake") <= pl.col("capacity")
    lines = plan.line_loads
    links = plan.link_loads.with_columns(id=link_id(), name=link_id())
    return pl.concat(
        [
            _binding(lines, "intake", "line", "from_depots", "intake", also=refusing & by_intake),
            _binding(lines, "line", "line", "boardings", also=refusing & ~by_intake),
            _binding(links, "link", "id"),
            _binding(plan.hubs, "hub", "station"),
            _binding(plan.stations, "station", "station"),
            _binding(plan.terminals, "terminal", "site"),
        ]
    )


def _binding(
    table: pl.DataFrame,
    kind: str,
    key: str,
    load: str = "parcels",
    limit: str = "capacity",
    also: pl.Expr | bool = False,
) -> pl.DataFrame:
    full = (pl.col(load) > 0) & (pl.col(load) >= _FULL * pl.col(limit))
    return table.filter(full | also).select(
        kind=pl.lit(kind), id=key, name="name", parcels=load, limit=limit
    )
