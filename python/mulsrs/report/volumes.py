"""A plan's parcels, summed the ways that the report shows them."""

import polars as pl

from mulsrs.plans import PlanData, decisions_of

_PARCELS = pl.col("parcels")
_SERVED = _PARCELS.filter("served").sum()


def share_of(part: str, whole: str) -> pl.Expr:
    """Missing where the whole is 0."""
    return pl.when(pl.col(whole) > 0).then(pl.col(part) / pl.col(whole))


def drops(plan: PlanData) -> pl.DataFrame:
    """The served parcels by depot, station, site (their terminal, if any) and customer.

    `direct_km` is the drive that they are spared, `road_km` and `rail_km` are what they travel instead. Where several
    routes join a depot to a station, `rail_km` is their mean.
    """
    served = plan.pairs.filter("served").select("depot", "customer", "parcels", direct_km="road_km")
    if plan.scenario == "networked":
        ways = plan.shares.join(plan.terminals, "site", maintain_order="left").select(
            "customer", "site", "station", "share", road_km=pl.col("km") + pl.col("feeder_km")
        )
        parts = served.join(ways, "customer", maintain_order="left_right").with_columns(
            _PARCELS * pl.col("share")
        )
    else:
        ways = plan.deliveries.select(
            "customer", "line", "station", site=pl.lit(None, pl.String), road_km="km"
        )
        lines = plan.case.depots.select("line", depot="id")
        parts = served.join(lines, "depot", maintain_order="left").join(
            ways, ["customer", "line"], maintain_order="left"
        )
    rides = (
        plan.routes.filter(_PARCELS > 0)
        .group_by("depot", "station")
        .agg(rail_km=pl.col("km").dot("parcels") / _PARCELS.sum())
    )
    return (
        parts.filter(_PARCELS > 0)
        .join(rides, ["depot", "station"], maintain_order="left")
        .select(
            "depot", "station", "site", "customer", "parcels", "direct_km", "road_km", "rail_km"
        )
    )


def traffic(plan: PlanData, by: str) -> pl.DataFrame:
    """The parcel-km of each `site` or `station`: by `road_before`, and by `road_after` and `rail` with the metro."""
    kinds = {"road_before": "direct_km", "road_after": "road_km", "rail": "rail_km"}
    sums = drops(plan).group_by(by).agg(**{name: _PARCELS.dot(km) for name, km in kinds.items()})
    return sums.sort("road_before", by, descending=[True, False])


def by_customer(plan: PlanData) -> pl.DataFrame:
    """Every customer: customer, name, parcels, served, share."""
    sums = plan.pairs.group_by("customer").agg(_PARCELS.sum(), served=_SERVED)
    everyone = plan.case.customers.select(customer="id", name="name").join(
        sums, "customer", "left", maintain_order="left"
    )
    return everyone.fill_null(0.0).with_columns(share=share_of("served", "parcels"))


def sent_by_rail(plan: PlanData) -> dict[str, float]:
    """The parcels in the tunnel of each depot that uses it."""
    return dict(plan.routes.group_by("depot").agg(_PARCELS.sum()).iter_rows())


def pairs_with_lines(plan: PlanData) -> pl.DataFrame:
    return plan.pairs.join(
        plan.case.depots.select("line", depot="id"), "depot", maintain_order="left"
    )


def screening(plan: PlanData, by: str) -> pl.DataFrame:
    """What the screening admitted from each `depot` or `line` that has demand: the paper's Tables 3 and 5."""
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
    owners = (plan.case.depots if by == "depot" else plan.case.lines).select(
        pl.col("id").alias(by), "name"
    )
    return owners.join(sums, by, maintain_order="left").with_columns(
        share=share_of("served", "parcels")
    )


def transfers(plan: PlanData) -> pl.DataFrame:
    """The parcels that change line: hub, from_line, to_line, parcels."""
    changes = [
        (after.stops[0], before.line, after.line, route.parcels)
        for route in decisions_of(plan).routes
        for before, after in zip(route.legs, route.legs[1:], strict=False)
    ]
    schema = pl.Schema(
        {"hub": pl.String, "from_line": pl.String, "to_line": pl.String, "parcels": pl.Float64}
    )
    return (
        pl.DataFrame(changes, schema, orient="row")
        .group_by("hub", "from_line", "to_line", maintain_order=True)
        .sum()
    )
