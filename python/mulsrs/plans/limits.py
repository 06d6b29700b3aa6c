"""Which limits a plan runs up against."""

import polars as pl

from mulsrs.case import Case

_FULL_SHARE = 0.999


def link_id() -> pl.Expr:
    """A link's name, as in `2:maqun/jinmalu`."""
    return pl.format("{}:{}/{}", "line", "from", "to")


def binding_lines(case: Case, pairs: pl.DataFrame, line_loads: pl.DataFrame) -> pl.DataFrame:
    """The lines' intakes and capacities that are full, or that turned a pair away."""
    refused = pairs.filter(reason="intake").join(case.depots, left_on="depot", right_on="id")
    smallest = refused.group_by("line").agg(refused=pl.col("parcels").min())
    line_loads = line_loads.join(smallest, "line", "left", maintain_order="left")
    # A line that has room for such a pair by now, as after others were left out, is not full.
    room = pl.min_horizontal("intake", "capacity") - pl.col("from_depots")
    has_refused = (pl.col("refused") > room).fill_null(False)
    # Admission stops at the smaller of a line's intake and its capacity.
    intake_is_smaller = pl.col("intake") <= pl.col("capacity")

    intakes = line_loads.filter(
        _is_full("from_depots", "intake") | (has_refused & intake_is_smaller)
    )
    capacities = line_loads.filter(
        _is_full("boardings", "capacity") | (has_refused & ~intake_is_smaller)
    )
    return pl.concat(
        [
            _as_limits(intakes, "intake", key="line", load="from_depots", limit="intake"),
            _as_limits(capacities, "line", key="line", load="boardings", limit="capacity"),
        ]
    )


def full_links(link_loads: pl.DataFrame) -> pl.DataFrame:
    """The links that are full, each in the direction in which it is."""
    return full_sites(link_loads.with_columns(id=link_id(), name=link_id()), "link", key="id")


def full_sites(sites: pl.DataFrame, kind: str, key: str) -> pl.DataFrame:
    """The rows, named by the column `key`, whose parcels fill their capacity."""
    full = sites.filter(_is_full("parcels", "capacity"))
    return _as_limits(full, kind, key=key, load="parcels", limit="capacity")


def _is_full(load: str, limit: str) -> pl.Expr:
    return (pl.col(load) > 0) & (pl.col(load) >= _FULL_SHARE * pl.col(limit))


def _as_limits(rows: pl.DataFrame, kind: str, *, key: str, load: str, limit: str) -> pl.DataFrame:
    return rows.select(kind=pl.lit(kind), id=key, name="name", parcels=load, limit=limit)
