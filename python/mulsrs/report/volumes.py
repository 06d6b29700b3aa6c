"""A plan's parcels, summed the ways that the report shows them."""

from itertools import pairwise

import polars as pl

from mulsrs.plans import PlanData, decisions_of

_PARCELS = pl.col("parcels")
_SERVED = _PARCELS.filter("served").sum()
_TRANSFERS = pl.Schema(
    {"hub": pl.String, "from_line": pl.String, "to_line": pl.String, "parcels": pl.Float64}
)


def share_of(part: str, whole: str) -> pl.Expr:
    """Missing where the whole is 0."""
    return pl.when(pl.col(whole) > 0).then(pl.col(part) / pl.col(whole))


def busiest_first(table: pl.DataFrame) -> pl.DataFrame:
    return table.sort("parcels", descending=True, maintain_order=True)


def traffic(plan: PlanData, by: str) -> pl.DataFrame:
    """The parcel-km of each `terminal` or `station`, without the metro and with it."""
    sums = (
        plan.flows.drop_nulls(by)
        .group_by(by)
        .agg(
            road_before=_PARCELS.dot("direct_km"),
            road_after=_PARCELS.dot(pl.sum_horizontal("access_km", "feeder_km", "last_mile_km")),
            rail=_PARCELS.dot("rail_km"),
        )
    )
    return sums.sort("road_before", by, descending=[True, False])


def by_customer(plan: PlanData) -> pl.DataFrame:
    """Every customer: customer, name, parcels, served, share."""
    return _demand_of(plan, plan.case.customers, "customer")


def by_depot(plan: PlanData) -> pl.DataFrame:
    """Every depot: depot, name, parcels, served, share."""
    return _demand_of(plan, plan.case.depots, "depot")


def _demand_of(plan: PlanData, places: pl.DataFrame, kind: str) -> pl.DataFrame:
    sums = plan.pairs.group_by(kind).agg(_PARCELS.sum(), served=_SERVED)
    named = places.select(pl.col("id").alias(kind), "name")
    everyone = named.join(sums, kind, "left", maintain_order="left").fill_null(0.0)
    return everyone.with_columns(share=share_of("served", "parcels"))


def sent_by_metro(plan: PlanData) -> dict[str, float]:
    """The parcels of each depot that has a route."""
    return dict(plan.routes.group_by("depot").agg(_PARCELS.sum()).iter_rows())


def pairs_with_lines(plan: PlanData) -> pl.DataFrame:
    lines = plan.case.depots.select("line", depot="id")
    return plan.pairs.join(lines, "depot", maintain_order="left")


def screening(plan: PlanData, by: str) -> pl.DataFrame:
    """What was admitted from each `depot` or `line` that has demand: the paper's Tables 3 and 5."""
    closeness = pl.col("closeness").filter("served")
    sums = (
        pairs_with_lines(plan)
        .group_by(by)
        .agg(
            _PARCELS.sum(),
            served=_SERVED,
            customers=pl.col("customer").filter("served").n_unique(),
            least_closeness=closeness.min(),
            mean_closeness=closeness.mean(),
            most_closeness=closeness.max(),
        )
    )
    owners = plan.case.depots if by == "depot" else plan.case.lines
    named = owners.select(pl.col("id").alias(by), "name").join(sums, by, maintain_order="left")
    return named.with_columns(share=share_of("served", "parcels"))


def transfers(plan: PlanData) -> pl.DataFrame:
    """The parcels that change line: hub, from_line, to_line, parcels."""
    changes = [
        (after.stops[0], before.line, after.line, route.parcels)
        for route in decisions_of(plan).routes
        for before, after in pairwise(route.legs)
    ]
    frame = pl.DataFrame(changes, _TRANSFERS, orient="row")
    return frame.group_by("hub", "from_line", "to_line", maintain_order=True).sum()
