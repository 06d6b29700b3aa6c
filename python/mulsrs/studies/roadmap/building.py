"""What each stage builds, and what it then costs and saves a day."""

from collections.abc import Sequence
from itertools import pairwise

import polars as pl

from mulsrs.case import Prices
from mulsrs.plans import PlanData
from mulsrs.studies.roadmap.horizon import Horizon

KINDS = ("depot", "hub", "station")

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


def building_table(horizon: Horizon, plans: Sequence[PlanData]) -> pl.DataFrame:
    """Each site once, under the year that builds it, with its parcels then and in the end."""
    rows = []
    standing = set()
    in_the_end = _sites(plans[-1])
    for year, plan in zip(horizon.years, plans, strict=True):
        for site, (name, capital, parcels) in _sites(plan).items():
            if site not in standing:
                standing.add(site)
                _, _, last_parcels = in_the_end[site]
                rows.append((year, *site, name, capital, parcels, last_parcels))
    return pl.DataFrame(rows, _BUILDING, orient="row")


def drops_a_site(plans: Sequence[PlanData]) -> bool:
    """Whether a stage lacks something that the one before it has."""
    sites = [_sites(plan).keys() for plan in plans]
    return any(not before <= after for before, after in pairwise(sites))


def _sites(plan: PlanData) -> dict[tuple[str, str], tuple[str, float, float]]:
    """By kind and id: name, capital and parcels. Of each kind, the busiest is first."""
    case = plan.case
    tables = {
        "depot": (plan.depots.rename({"depot": "id"}), case.depots),
        "hub": (plan.hubs.rename({"station": "id"}), case.hubs.rename({"station": "id"})),
        "station": (plan.stations.rename({"station": "id"}), case.stations),
    }
    sites = {}
    for kind in KINDS:
        built, possible = tables[kind]
        capital = dict(possible.select("id", "capital_cost").iter_rows())
        busiest_first = built.sort("parcels", descending=True, maintain_order=True)
        for site, name, parcels in busiest_first.select("id", "name", "parcels").iter_rows():
            sites[kind, site] = (name, capital[site], parcels)
    return sites


def stage_table(horizon: Horizon, plans: Sequence[PlanData]) -> pl.DataFrame:
    """One row a stage. All but its budget and its capital is per day."""
    building = building_table(horizon, plans)
    budgets = horizon.budgets or [None] * len(plans)
    rows = []
    capital_in_place = 0.0
    for span, budget, plan in zip(horizon.spans, budgets, plans, strict=True):
        metrics = plan.metrics
        capital_added = float(building.filter(year=span.start)["capital_cost"].sum())
        capital_in_place += capital_added
        capital_a_day = capital_in_place * Prices(plan.case).capital_per_day
        saving = metrics.all_road_cost - metrics.system_cost
        rows.append(
            {
                "year": span.start,
                "last_year": span[-1],
                "demand_factor": horizon.demand_factor(span.start),
                "budget": budget,
                "capital_added": capital_added,
                "depots": plan.depots.height,
                "hubs": plan.hubs.height,
                "stations": plan.stations.height,
                "terminals": plan.terminals.height,
                "parcels_served": float(metrics.parcels_served),
                "road_cost_saved": saving + plan.cost.total,
                "running_cost": plan.cost.total - capital_a_day,
                "capital_annuity": capital_a_day,
                "saving": saving,
                "external_cost_saved": float(metrics.external_cost_saved),
            }
        )
    return pl.DataFrame(rows, schema_overrides={"budget": pl.Float64})
