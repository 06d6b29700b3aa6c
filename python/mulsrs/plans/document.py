"""What a plan states, whether or not it is true."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass

from mulsrs.plans.decisions import Decisions
from mulsrs.plans.plan import PlanData, decisions_of
from mulsrs.plans.run import Run

FORMAT = 1


@dataclass(frozen=True)
class Document:
    """The content of `plan.json`: well formed, but not yet held against a case."""

    decisions: Decisions
    overrides: Mapping[str, float | int | str]
    cost: Mapping[str, float]
    metrics: Mapping[str, float]
    lower_bound: float | None
    run: Run
    service_bound: float | None = None


def document_of(plan: PlanData) -> Document:
    return Document(
        decisions=decisions_of(plan),
        overrides=plan.case.overrides,
        cost=asdict(plan.cost),
        metrics=asdict(plan.metrics),
        lower_bound=plan.lower_bound,
        service_bound=plan.service_bound,
        run=plan.run,
    )
