"""A plan's choices as plain tuples."""

import polars as pl


def served(plan):
    return plan.pairs.filter("served").select("depot", "customer").rows()


def eligible(plan):
    return plan.pairs.filter(pl.col("closeness").is_not_null()).select("depot", "customer").rows()


def shares(plan):
    return plan.shares.select("site", "customer", "share").rows()


def reasons(plan):
    """By customer, for a town of one depot; None for a served one."""
    return dict(plan.pairs.select("customer", "reason").rows())


def sites(plan):
    return set(plan.stations["station"]), set(plan.hubs["station"])


def choices(plan):
    """All that was decided, to the last bit."""
    tables = (
        plan.pairs,
        plan.terminals,
        plan.shares,
        plan.deliveries,
        plan.stations,
        plan.hubs,
        plan.routes,
    )
    return [table.rows() for table in tables], plan.cost, plan.lower_bound
