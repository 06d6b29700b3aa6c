"""What the reader sees first: the verdict and the map, and then what they rest on."""

from mulsrs.plans import PlanData
from mulsrs.report.charts.costs import cost_per_parcel
from mulsrs.report.kit import Block, Notes, Paragraph, Stats
from mulsrs.report.maps import plan_map
from mulsrs.report.opening.caveats import (
    case_warnings,
    caveats,
    default_prices,
    pointer_to,
    run_caveats,
)
from mulsrs.report.opening.limits import limits_box
from mulsrs.report.opening.sentences import carried, choice, outcome, scheme
from mulsrs.report.opening.stats import gap_stat, scheme_stats, verdict_stats

__all__ = [
    "carried",
    "case_warnings",
    "caveats",
    "choice",
    "default_prices",
    "gap_stat",
    "limits_box",
    "opening",
    "outcome",
    "pointer_to",
    "run_caveats",
    "scheme_stats",
    "verdict_stats",
]


def opening(plan: PlanData) -> list[Block | None]:
    notes = caveats(plan)
    warnings = case_warnings(plan.case, plan.scenario)
    return [
        Paragraph(outcome(plan), lead=True),
        pointer_to(warnings),
        plan_map(plan),
        warnings,
        Paragraph(scheme(plan)),
        Stats(verdict_stats(plan), abreast=4),
        cost_per_parcel(plan),
        default_prices(plan),
        Notes("Bear in mind", notes) if notes else None,
        limits_box(plan),
    ]
