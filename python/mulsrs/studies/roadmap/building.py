"""What each stage builds, and what it then costs and saves a day."""

from collections.abc import Sequence
from itertools import pairwise

import polars as pl

from mulsrs.case import Prices
from mulsrs.plans import AnyPlan
from mulsrs.studies.roadmap.horizon import Horizon
from mulsrs.studies.roadmap.kinds import roadmap_kind
from mulsrs.studies.sites import OpenSite
from mulsrs.words import plural

KINDS = ("depot", "entry", "hub", "station", "terminal")

_BUILDING = pl.Schema(
    {
        "year": pl.Int64,
        "kind": pl.String,
        "id": pl.String,
        "name": pl.String,
        "capital_cost": pl.Float64,
        "first_parcels": pl.Float64,
        "last_parcels": pl.Float64,
    }
)


def building_table(horizon: Horizon, plans: Sequence[AnyPlan]) -> pl.DataFrame:
    """Each site once, under the year that builds it, with its parcels then and in the end."""
    rows = []
    standing = set()
    in_the_end = _sites(plans[-1])
    for year, plan in zip(horizon.years, plans, strict=True):
        for key, site in _sites(plan).items():
            if key not in standing:
                standing.add(key)
                parcels = site.parcels, in_the_end[key].parcels
                rows.append((year, *key, site.name, site.capital_cost, *parcels))
    return pl.DataFrame(rows, _BUILDING, orient="row")


def drops_a_site(plans: Sequence[AnyPlan]) -> bool:
    """Whether a stage lacks something that the one before it has."""
    sites = [_sites(plan).keys() for plan in plans]
    return any(not before <= after for before, after in pairwise(sites))


def _sites(plan: AnyPlan) -> dict[tuple[str, str], OpenSite]:
    """By kind and id. Of each kind, the busiest is first."""
    sites = roadmap_kind(plan.scenario).sites_of(plan)
    in_order = sorted(sites, key=lambda site: (KINDS.index(site.kind), -site.parcels))
    return {(site.kind, site.id): site for site in in_order}


def stage_table(horizon: Horizon, plans: Sequence[AnyPlan]) -> pl.DataFrame:
    """One row a stage. All but its budget and its capital is per day."""
    kind = roadmap_kind(plans[0].scenario)
    funded = building_table(horizon, plans).filter(pl.col("kind").is_in(kind.funded))
    budgets = horizon.budgets or [None] * len(plans)
    rows = []
    capital_in_place = 0.0
    for span, budget, plan in zip(horizon.spans, budgets, plans, strict=True):
        day = kind.day_of(plan)
        capital_added = float(funded.filter(year=span.start)["capital_cost"].sum())
        capital_in_place += capital_added
        capital_a_day = capital_in_place * Prices(plan.case).capital_per_day
        rows.append(
            {
                "year": span.start,
                "last_year": span[-1],
                "demand_factor": horizon.demand_factor(span.start),
                "budget": budget,
                "capital_added": capital_added,
                **{sites: getattr(plan, sites).height for sites in map(plural, kind.funded)},
                "terminals": plan.terminals.height,
                kind.carried_column: day.parcels,
                "road_cost_saved": day.saving + day.scheme_cost,
                "running_cost": day.scheme_cost - capital_a_day,
                "capital_annuity": capital_a_day,
                "saving": day.saving,
                "external_cost_saved": day.external_cost_saved,
            }
        )
    return pl.DataFrame(rows, schema_overrides={"budget": pl.Float64})
