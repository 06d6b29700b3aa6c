"""A roadmap in sentences."""

from collections.abc import Iterator, Sequence

from mulsrs.case import default_prices
from mulsrs.plans import Scenario
from mulsrs.plans.door_to_door import LEFT_OUT, DoorToDoorData
from mulsrs.report.kit.numbers import spoken
from mulsrs.studies.opening import VERDICT, Findings, left_out, notes
from mulsrs.studies.roadmap.building import KINDS
from mulsrs.studies.roadmap.record import POLICY_NAMES, RoadmapData
from mulsrs.words import amount, counted, paragraphs, percent, plural, series

_COLUMN_GAP = "  "
# A gap of at most this share of the road cost saved is rounding.
_NO_GAP = 1e-6
# So is this share of the all-road cost, which counts where nothing is saved.
_NO_GAP_AT_ZERO = 1e-9
_ACCOUNTS = (
    "Capital and running cost are the operator's. The road cost saved is all that the carrier "
    "saves, its terminals included, on a roadmap by road for the same years."
)


def title(roadmap: RoadmapData) -> str:
    horizon = roadmap.horizon
    return (
        f"{roadmap.case.name}, {roadmap.plans[0].scenario} scenario, "
        f"{counted(len(horizon.years), 'stage')} from {horizon.years[0]} to {horizon.until}, "
        f"with demand growing by {percent(horizon.growth)} a year"
    )


def summary(roadmap: RoadmapData) -> str:
    parts = [f"{title(roadmap)}.", _text_table(roadmap), paragraphs(findings(roadmap))]
    return "\n\n".join(parts)


def value_name(roadmap: RoadmapData) -> str:
    return "social net present value" if roadmap.objective == "social" else "net present value"


def additions(roadmap: RoadmapData, year: int) -> str:
    """2 depots and 5 stations."""
    added = roadmap.building.filter(year=year)["kind"].to_list()
    counts = [counted(added.count(kind), kind) for kind in KINDS if kind in added]
    return series(counts) or "nothing"


def findings(roadmap: RoadmapData) -> Findings:
    designs = [plan for plan in roadmap.plans if isinstance(plan, DoorToDoorData)]
    found = [(VERDICT, _verdict(roadmap, designs))]
    if roadmap.is_interrupted:
        found.append(("Note", "The run was interrupted. This is the best roadmap found by then."))
    if roadmap.builds_the_scheme:
        found += [
            ("Build", _order(roadmap)),
            ("Returns", _returns(roadmap)),
            ("Growth", _growth(roadmap) if roadmap.kind.scales_with_demand else ""),
            ("Capital", _capital(roadmap)),
        ]
    found.append(("Compare", " ".join(_policies(roadmap))))
    if designs:
        found += [("Proof", _range(roadmap, designs)), ("Accounts", _ACCOUNTS), *left_out(LEFT_OUT)]
        return [*found, *notes(*roadmap.case.notes)]
    found.append(("Proof", _proof(roadmap)))
    if prices := default_prices(roadmap.case, roadmap.plans[0].scenario):
        found.append(("Prices", f"Still at our defaults: {', '.join(prices)}."))
    return [*found, *notes(*roadmap.case.notes)]


def _money(roadmap: RoadmapData, value: float) -> str:
    return f"{spoken(value)} {roadmap.case.currency}".rstrip()


def _is_proven(roadmap: RoadmapData) -> bool:
    if roadmap.bound is None:
        return False
    rounding = _NO_GAP * roadmap.appraisal.road_cost_saved
    rounding += _NO_GAP_AT_ZERO * roadmap.baseline_cost
    return roadmap.bound - roadmap.value <= rounding


def _verdict(roadmap: RoadmapData, designs: Sequence[DoorToDoorData]) -> str:
    appraisal = roadmap.appraisal
    within = " within the budget" if roadmap.horizon.budgets else ""
    if not roadmap.builds_the_scheme:
        nothing = "nothing on the metro" if designs else "nothing"
        if _is_proven(roadmap):
            return f"No roadmap{within} pays: it is best to build {nothing}."
        return f"No roadmap that pays was found{within}, so this one builds {nothing}."
    outcome = "pays" if appraisal.npv > 0 else "does not pay"
    npv = _money(roadmap, appraisal.npv)
    if designs:
        npv += " over the design by road"
        if appraisal.npv > 0 and not _is_sure_to_pay(roadmap, designs):
            outcome = "may pay"
    text = f"At these prices, the roadmap {outcome}: its net present value is {npv}"
    if appraisal.external_cost_saved:
        text += f", or {_money(roadmap, appraisal.social_npv)} with external costs counted"
    return f"{text}."


def _least_value(roadmap: RoadmapData, designs: Sequence[DoorToDoorData]) -> float | None:
    """Of the objective, against the best that any roadmap by road could be."""
    gains = [least for plan in designs if (least := plan.gain_range[0]) is not None]
    if len(gains) < len(designs):
        return None
    days = roadmap.horizon.discounted_days(roadmap.case)
    return sum(weight * gain for weight, gain in zip(days, gains, strict=True))


def _is_sure_to_pay(roadmap: RoadmapData, designs: Sequence[DoorToDoorData]) -> bool:
    least = _least_value(roadmap, designs)
    return least is not None and least > 0


def _range(roadmap: RoadmapData, designs: Sequence[DoorToDoorData]) -> str:
    text = "This roadmap and the one by road are the best found."
    least = _least_value(roadmap, designs)
    if roadmap.bound is None or least is None:
        return f"{text} The run stopped before it had bounds."
    low, high = _money(roadmap, least), _money(roadmap, roadmap.bound)
    if low == high:
        return f"{text} The bounds prove the {value_name(roadmap)}, to the digits shown."
    text += f" The best possible two give a {value_name(roadmap)} from {low} to {high}."
    return f"{text} The upper figure ignores the budget." if roadmap.horizon.budgets else text


def _order(roadmap: RoadmapData) -> str:
    steps = [f"in {year}, {additions(roadmap, year)}" for year in roadmap.horizon.years]
    text = f"{'; '.join(steps).capitalize()}."
    if idle := roadmap.building.filter(first_parcels=0).height:
        text += (
            f" At first no parcel uses {counted(idle, 'site')}. A site is built early if a later"
            " budget has no room for it, or if the case forces it open."
        )
    return text


def _returns(roadmap: RoadmapData) -> str:
    appraisal = roadmap.appraisal
    if appraisal.benefit_cost_ratio is None:
        return ""
    ratio = f"The benefit-cost ratio is {appraisal.benefit_cost_ratio:.2f}."
    if not appraisal.capital_spent:
        return ratio
    if appraisal.payback_year is None:
        return f"{ratio} In discounted cash it has not paid back by {roadmap.horizon.until}."
    return f"{ratio} In discounted cash it has paid back by the end of {appraisal.payback_year}."


def _growth(roadmap: RoadmapData) -> str:
    growth = roadmap.appraisal.break_even_growth
    if len(roadmap.plans) == 1:
        return "One stage has the first year's demand throughout, so growth changes nothing."
    if growth is None:
        outcome = "pay" if roadmap.appraisal.npv > 0 else "fail to pay"
        return f"These plans {outcome} at any growth or decline of demand."
    text = f"The net present value of these plans is 0 at a growth of {percent(growth)} a year"
    if growth <= roadmap.horizon.growth:
        return f"{text}. Choosing the pairs anew for that demand could do better."
    return f"{text}, if their capacities hold that much."


def _capital(roadmap: RoadmapData) -> str:
    appraisal = roadmap.appraisal
    if not appraisal.capital_spent:
        return "Nothing that is built has a capital cost, so there is none to pay back."
    life_years = roadmap.case.settings.finance.life_years
    text = (
        f"The net present value charges capital as annuities over {amount(life_years)} years, "
        f"worth {_money(roadmap, appraisal.capital_annuity)} up to {roadmap.horizon.until}. "
        f"The cash spent on it is worth {_money(roadmap, appraisal.capital_spent)}"
    )
    if abs(appraisal.residual_value) <= _NO_GAP * appraisal.capital_spent:
        return f"{text}, which is the same."
    residual = _money(roadmap, appraisal.residual_value)
    return f"{text}. The difference, {residual}, is the value of what is left at the end."


def _policies(roadmap: RoadmapData) -> Iterator[str]:
    for key, name in POLICY_NAMES.items():
        policy = roadmap.policies.get(key)
        if policy is None:
            yield f"{name}: not reached before the run stopped."
        else:
            breach = "" if policy.keeps_budget else ", but over budget"
            yield f"{name}: {_money(roadmap, policy.value(roadmap.objective))}{breach}."


def _proof(roadmap: RoadmapData) -> str:
    if roadmap.bound is None:
        return "This is the best roadmap found. The run stopped before it had a bound."
    most_terminals = (plan.run.max_terminals for plan in roadmap.plans)
    limits = [limit for limit in most_terminals if limit is not None]
    within = []
    if roadmap.horizon.budgets:
        within.append("these budgets")
    if limits and Scenario(roadmap.plans[0].scenario).has_terminals:
        within.append(_terminal_limits(limits))
    subject = f"No roadmap with {series(within)}" if within else "No roadmap"
    if _is_proven(roadmap):
        return f"{subject} has a greater {value_name(roadmap)}, so this one is optimal."
    above = f"{subject} has a {value_name(roadmap)} above {_money(roadmap, roadmap.bound)}"
    return f"{above}. This is the best found."


def _terminal_limits(limits: list[int]) -> str:
    if len(set(limits)) == 1:
        return f"at most {counted(limits[0], 'terminal')}"
    return f"at most {series(list(map(str, limits)))} terminals in its stages"


def _text_table(roadmap: RoadmapData) -> str:
    stages = roadmap.stages
    headings = {
        "demand_factor": "demand",
        "capital_added": "capital added",
        **{sites: sites for sites in map(plural, roadmap.kind.funded)},
        roadmap.kind.carried_column: "parcels a day",
        "saving": "saving a day",
    }
    texts = [["from", *map(str, stages["year"])]]
    texts += [[heading, *map(amount, stages[name])] for name, heading in headings.items()]
    aligned = [[text.rjust(max(map(len, column))) for text in column] for column in texts]
    return "\n".join(_COLUMN_GAP.join(row) for row in zip(*aligned, strict=True))
