"""Both scenarios of one case, side by side."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from time import monotonic
from typing import Any

import polars as pl

from mulsrs.case import Case, Value
from mulsrs.errors import InputError
from mulsrs.plans import (
    PlanData,
    Scenario,
    checked_case,
    comparison_rows,
    minimised_cost,
    verdict_sentences,
)
from mulsrs.solver import Options, Progress, solve
from mulsrs.studies.objectives import SOCIAL, cost_name
from mulsrs.studies.opening import VERDICT, notes
from mulsrs.words import amount, money, paragraphs

_FIGURE_WIDTH = 16


def plan_scenarios(
    case: Case, options: Options, overrides: Mapping[str, Value] | None, progress: Progress | None
) -> Iterator[PlanData]:
    """Yields the networked plan, then the independent one, so an interruption loses neither.

    The first has half of the time, and the second the rest.
    """

    def plan(scenario: Scenario, **limits: Any) -> PlanData:
        def report(stage: str, share_done: float) -> None:
            if progress:
                progress(f"{scenario}, {stage}", share_done)

        own_options = replace(options, scenario=scenario.value, **limits)
        return solve(case, own_options, overrides=overrides, progress=report)

    if Options(scenario=checked_case(case).scenario).is_door_to_door:
        raise InputError(
            "`compare` sets the paper's two scenarios side by side, and this case is door to door. "
            "`mulsrs plan` compares its three designs. Or take `scenario` out of case.toml."
        )
    started = monotonic()
    limit = options.time_limit
    seconds = None if limit is None else limit / 2
    yield plan(Scenario.NETWORKED, time_limit=seconds)
    if limit is not None:
        seconds = max(limit / 2, limit - (monotonic() - started))
    yield plan(Scenario.INDEPENDENT, time_limit=seconds, max_terminals=None)


def comparison_table(plans: Sequence[PlanData]) -> pl.DataFrame:
    rows = [(row.key, *row.values) for row in comparison_rows(plans)]
    return pl.DataFrame(rows, ["figure", *(str(one.scenario) for one in plans)], orient="row")


def comparison_summary(plans: Sequence[PlanData]) -> str:
    case = plans[0].case
    overrides = ", ".join(f"{key}={value}" for key, value in case.overrides.items())
    findings = [
        ("Overrides", overrides),
        (VERDICT, _cheaper(plans)),
        *(("", f"{one.scenario.capitalize()}: {verdict_sentences(one)}") for one in plans),
        *notes(*case.notes),
    ]
    currency = f", and costs in {case.currency}" if case.currency else ""
    title = f"{case.name}, both scenarios. All figures are per day{currency}."
    return "\n\n".join([title, _side_by_side(plans), paragraphs(findings)])


def _side_by_side(plans: Sequence[PlanData]) -> str:
    rows = [("", [str(one.scenario) for one in plans])]
    rows += [(row.label, list(row.texts)) for row in comparison_rows(plans)]
    label_width = max(len(label) for label, _ in rows)
    return "\n".join(
        label.ljust(label_width) + "".join(text.rjust(_FIGURE_WIDTH) for text in texts)
        for label, texts in rows
    )


def _cheaper(plans: Sequence[PlanData]) -> str:
    objective = plans[0].run.objective or ""
    cheap, dear = sorted(plans, key=lambda one: minimised_cost(one, objective))
    least = minimised_cost(cheap, objective)
    most = minimised_cost(dear, objective)
    cost = cost_name(objective)
    if objective == SOCIAL:
        cost += " (system cost less external cost saved)"
    if math.isclose(least, most):
        return f"The two plans have the same {cost}."
    relief = cheap.metrics.road_relief_parcel_km - dear.metrics.road_relief_parcel_km
    more_or_fewer = "more" if relief >= 0 else "fewer"
    return (
        f"The plan found for the {cheap.scenario} scenario has the lower {cost}, by "
        f"{money(cheap.case.currency, most - least)}. It takes {amount(abs(relief))} parcel-km "
        f"{more_or_fewer} off the road."
    )
