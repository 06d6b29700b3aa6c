"""What is proven of a plan, and how it was found, in sentences."""

from mulsrs.plans.appraisal import objective_saving, verdict_of
from mulsrs.plans.plan import PlanData
from mulsrs.words import amount, counted, money, series

_NO_GAP = 1e-9
_LEAST_GAP_SHOWN = 1e-4


def proof_sentences(plan: PlanData) -> str:
    """What the bounds say: of the stations and routes, of the cover, and last of the whole."""
    sentences = []
    if plan.metrics.parcels_served:
        sentences += [_of_the_stations(plan), _of_the_terminals(plan)]
    return " ".join(filter(None, [*sentences, _of_the_pairs(plan)]))


def gap_text(share: float) -> str:
    """A gap reads as 0 only if it is."""
    if _NO_GAP < share < _LEAST_GAP_SHOWN:
        return f"under {_LEAST_GAP_SHOWN:.2%}"
    return f"{share:.2%}"


def method_sentence(plan: PlanData) -> str:
    """Empty unless a method that was asked for by name did not make the plan alone."""
    run = plan.run
    if run.method in (None, "auto") or not set(run.methods_run) - {run.method}:
        return ""
    return f"`--method {run.method}` was asked for. What ran was {series(run.methods_run)}."


def within_limits(plan: PlanData) -> str:
    """The run's limits, for which its service bound holds, as in " with at most 3 terminals"."""
    run = plan.run
    limits = []
    if run.max_terminals is not None and plan.scenario.has_terminals:
        limits.append(f"at most {counted(run.max_terminals, 'terminal')}")
    if run.min_relief:
        limits.append(f"a relief of at least {amount(run.min_relief)} parcel-km")
    if run.keep == "stations":
        limits.append("the kept stations")
    return f" with {series(limits)}" if limits else ""


def _of_the_pairs(plan: PlanData) -> str:
    verdict = verdict_of(plan)
    if verdict.most_saving is None:
        if plan.run.service != "optimal":
            return ""
        return "The choice of pairs is the best found, and has no proof."
    if verdict.nothing_is_cheapest:
        return f"No plan{within_limits(plan)} saves anything{_counting(plan)}."
    outcome = _range_of_savings(plan, verdict.most_saving)
    best = f"The best plan{within_limits(plan)} {outcome} a day{_counting(plan)}"
    if verdict.is_proven_best:
        return f"{best}, so this one is optimal."
    gap = f"{gap_text(verdict.gap_of_cost or 0)} of the system cost"
    if verdict.gap_of_saving is not None:
        gap += f", and {gap_text(verdict.gap_of_saving)} of this plan's saving"
    return f"{best}, and this is the best found: the gap is {gap}."


def _counting(plan: PlanData) -> str:
    return ", counting external costs" if plan.run.objective == "social" else ""


def _range_of_savings(plan: PlanData, most: float) -> str:
    currency = plan.case.currency
    least = objective_saving(plan)
    if least >= 0:
        return f"saves between {money('', least)} and {money(currency, most)}"
    if most <= 0:
        return f"loses between {money('', -most)} and {money(currency, -least)}"
    return f"lies between a loss of {money('', -least)} and a saving of {money(currency, most)}"


def _of_the_stations(plan: PlanData) -> str:
    if plan.gap is None or plan.lower_bound is None:
        return ""
    given = "these pairs and terminals" if plan.scenario.has_terminals else "these pairs"
    bound = money(plan.case.currency, plan.lower_bound)
    text = f"No plan with {given} costs less than {bound}"
    if plan.run.service == "optimal":
        # The pairs were chosen too, so this gap would flatter the plan.
        return f"{text}."
    return f"{text}: the gap is {gap_text(plan.gap)}."


def _of_the_terminals(plan: PlanData) -> str:
    bound = plan.run.terminals_bound
    if bound is None or not plan.scenario.has_terminals:
        return ""
    needed = f"These customers need at least {counted(bound, 'terminal')}"
    if bound == plan.terminals.height:
        return f"{needed}, so the cover is minimal."
    return f"{needed}."
