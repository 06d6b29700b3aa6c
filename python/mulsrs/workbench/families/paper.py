"""The paper's scenarios, networked and independent."""

from dataclasses import replace

from mulsrs.plans import (
    SCENARIOS,
    PlanData,
    comparison_rows,
    objective_saving,
    plan_json,
    proof_sentences,
)
from mulsrs.report.charts import costs
from mulsrs.report.kit import Block, Paragraph, Stat
from mulsrs.report.maps import plan_map
from mulsrs.report.opening import (
    carried,
    case_warnings,
    default_prices,
    gap_stat,
    limits_box,
    outcome,
    scheme_stats,
    verdict_stats,
)
from mulsrs.workbench.families.family import Family, SitesInUse, Try

_HEADLINES = ("verdict.saving", "metrics.parcels_served", "metrics.road_relief_parcel_km")


def _better_of(earlier: PlanData, later: PlanData) -> PlanData:
    """Where their costs cannot be compared, the later stands."""
    if later.run.service == "optimal":
        # The default limit comes from a search too, so it may differ between two runs.
        is_comparable = later.run.max_terminals == earlier.run.max_terminals
    else:
        is_comparable = later.pairs["served"].equals(earlier.pairs["served"])
    if not is_comparable:
        return later
    best = max(later, earlier, key=objective_saving)
    bounds = [one.service_bound for one in (earlier, later) if one.service_bound is not None]
    return replace(best, service_bound=max(bounds, default=None))


def _options_of(plan: PlanData) -> dict[str, str | float | None]:
    run = plan.run
    return {
        "service": run.service,
        "objective": run.objective if run.service == "optimal" else None,
        "min_relief": run.min_relief,
        "max_terminals": run.max_terminals,
    }


def _headlines(plan: PlanData) -> list[Stat]:
    stats = {stat.key: stat for stat in [*verdict_stats(plan), *scheme_stats(plan)]}
    return [*(replace(stats[key], note="") for key in _HEADLINES), gap_stat(plan)]


def _details(plan: PlanData) -> list[Block | None]:
    return [
        Paragraph(f"{carried(plan)} {proof_sentences(plan)}"),
        case_warnings(plan.case, plan.scenario),
        limits_box(plan),
        default_prices(plan),
    ]


def _sites(plan: PlanData) -> SitesInUse:
    return {
        "station": set(plan.stations["station"]),
        "hub": set(plan.hubs["station"]),
        "depot": set(plan.depots["depot"]),
        "terminal": set(plan.terminals["site"]),
    }


PAPER = Family[PlanData](
    scenarios=tuple(map(str, SCENARIOS)),
    case_format=1,
    options=("service", "objective", "min_relief", "max_terminals"),
    reads=lambda setting: setting.format == 1 and setting.section != "icsa",
    has_candidates=False,
    has_one_role_a_station=True,
    studies=("frontier", "stress", "schedule", "roadmap"),
    tries=(Try(0.4), Try(3.0), Try(None)),
    better_of=_better_of,
    options_of=_options_of,
    plan_json=plan_json,
    outcome=outcome,
    headlines=_headlines,
    details=_details,
    proof=proof_sentences,
    draw=lambda plan, beside: plan_map(plan, beside=beside),
    sites=_sites,
    terminal_points=lambda case, layout: layout.customers,
    sums=lambda plan: {"System cost": plan.metrics.system_cost},
    parcels=lambda plan: {"Parcels carried": plan.metrics.parcels_served},
    figures=lambda plans: [(row.label, *row.texts) for row in comparison_rows(plans)],
    chart=costs.cost_per_parcel,
)
