"""A plan's summary: in plain words, and the same for scripts."""

from dataclasses import asdict
from typing import Any

import polars as pl

from mulsrs.case import warnings_for
from mulsrs.plans.appraisal import verdict_of
from mulsrs.plans.carriage import boards, parcels_not_boarding
from mulsrs.plans.flows import parcel_km
from mulsrs.plans.plan import PlanData, decisions_of
from mulsrs.plans.wording.limits import limits_sentences
from mulsrs.plans.wording.proof import method_sentence, proof_sentences
from mulsrs.plans.wording.verdict import verdict_paragraphs
from mulsrs.words import amount, counted, money, one_screen, paragraphs, percent, series

_REASONS = {
    "too_near": "too near to gain",
    "unreachable": "out of reach",
    "intake": "over a line's intake",
    "capacity": "kept out by a capacity",
    "not_worth_it": "not chosen",
}
_ON_ONE_SCREEN = (
    *("Verdict", "Stopped", "Method", "Carried", "Built", "Cost", "Proof", "Note", "Road"),
    *("Overrides", "Defaults", "Limits", "Left out"),
)
_STOPPED = "The run was interrupted. This is the best valid plan found by then."


def summarise(plan: PlanData, verbose: bool = True) -> str:
    """The answer first. Without `verbose`, what fits one screen."""
    case = plan.case
    verdict, *grounds = verdict_paragraphs(plan)
    labelled = [
        verdict,
        ("Stopped", _STOPPED if plan.run.interrupted else ""),
        ("Overrides", ", ".join(f"{key}={value}" for key, value in case.overrides.items())),
        ("Carried", _carried(plan)),
        ("Left out", _left_out(plan)),
        ("Built", _built(plan)),
        ("Cost", _cost(plan)),
        ("Road", _road(plan)),
        *grounds,
        ("Limits", limits_sentences(plan)),
        ("Method", method_sentence(plan)),
        ("Proof", proof_sentences(plan)),
        *(("Note", note) for note in case.notes),
    ]
    if not verbose:
        labelled = one_screen(labelled, _ON_ONE_SCREEN)
    title = f"{case.name}, {plan.scenario} scenario. All figures are per day."
    return f"{title}\n\n{paragraphs(labelled)}"


def summary_data(plan: PlanData) -> dict[str, Any]:
    """What `--json` prints."""
    verdict = verdict_of(plan)
    return {
        "case": plan.case.name,
        "currency": plan.case.currency,
        "scenario": plan.scenario,
        "overrides": dict(plan.case.overrides),
        "cost": asdict(plan.cost),
        "metrics": asdict(plan.metrics),
        "beats_all_road": verdict.saving > 0,
        "verdict": asdict(verdict),
        "lower_bound": plan.lower_bound,
        "gap": plan.gap,
        "objective": plan.run.objective,
        "service_bound": plan.service_bound,
        "depots": plan.depots["depot"].to_list(),
        "stations": plan.stations["station"].to_list(),
        "hubs": plan.hubs["station"].to_list(),
        "terminals": plan.terminals["site"].to_list(),
        "terminals_bound": plan.run.terminals_bound,
        "binding_limits": plan.binding_limits.to_dicts(),
        "binding": list(plan.run.binding),
        "binding_sets": list(map(list, plan.run.binding_sets)),
        "shed_by": list(plan.run.shed_by),
        "methods_run": list(plan.run.methods_run),
        "notes": list(plan.case.notes),
        "warnings": [asdict(warning) for warning in warnings_for(plan.case, plan.scenario)],
        "interrupted": plan.run.interrupted,
        "seconds": dict(plan.run.seconds),
    }


def _carried(plan: PlanData) -> str:
    metrics = plan.metrics
    all_parcels = float(plan.pairs["parcels"].sum())
    if not metrics.parcels_served:
        return f"The metro carries none of the {amount(all_parcels)} parcels."
    customers = f"{metrics.customers_served:,} of {counted(plan.case.customers.height, 'customer')}"
    staying = parcels_not_boarding(plan)
    riding = plan.routes.filter(pl.Series(list(map(boards, decisions_of(plan).routes))))
    parcels = float(riding["parcels"].sum()) if staying else metrics.parcels_served
    text = (
        f"The metro carries {amount(parcels)} of {amount(all_parcels)} parcels "
        f"({percent(parcels / all_parcels)})"
    )
    text += "." if staying else f" to {customers}."
    if parcels:
        text += f" They ride {parcel_km(riding, 'km') / parcels:.1f} km on average"
        if plan.scenario.has_hubs:
            changing = metrics.transfer_rate * metrics.parcels_served
            text += f", and {percent(changing / parcels)} change line"
        text += "."
    if staying:
        text += (
            f" Another {amount(staying)} board no train: they leave the station where they enter. "
            f"The figures below count both, which reach {customers}."
        )
    return text


def _left_out(plan: PlanData) -> str:
    parts = []
    reasons = _REASONS
    if plan.run.service == "optimal":
        reasons = _REASONS | {"not_worth_it": "not found worth carrying"}
    for reason, words in reasons.items():
        if parcels := float(plan.pairs.filter(served=False, reason=reason)["parcels"].sum()):
            parts.append(f"{amount(parcels)} {words}")
    return f"Parcels that stay on the road: {'; '.join(parts)}." if parts else ""


def _built(plan: PlanData) -> str:
    if plan.stations.is_empty() and plan.hubs.is_empty():
        return ""
    sites = [counted(plan.stations.height, "freight station")]
    if plan.scenario.has_hubs:
        sites.append(counted(plan.hubs.height, "hub"))
    if plan.scenario.has_terminals:
        sites.append(counted(plan.terminals.height, "terminal"))
    return (
        f"{series(sites)}, covering {amount(plan.metrics.service_area_km2)} km². "
        f"It connects {plan.depots.height:,} of {counted(plan.case.depots.height, 'depot')}."
    )


def _cost(plan: PlanData) -> str:
    if not plan.cost.total:
        return ""
    text = money(plan.case.currency, plan.cost.total)
    if parcels := plan.metrics.parcels_served:
        text += f", or {money(plan.case.currency, plan.cost.total / parcels)} a parcel"
    return f"{text}."


def _road(plan: PlanData) -> str:
    metrics = plan.metrics
    if not metrics.parcels_served:
        return ""
    if metrics.road_relief_parcel_km < 0:
        return f"Road traffic grows by {amount(-metrics.road_relief_parcel_km)} parcel-km."
    return (
        f"{amount(metrics.road_relief_parcel_km)} parcel-km leave the road, "
        f"{percent(metrics.mitigation_rate)} of what these parcels would have driven. "
        f"They still go {amount(metrics.road_parcel_km)} parcel-km by road."
    )
