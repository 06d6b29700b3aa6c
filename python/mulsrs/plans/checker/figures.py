"""Whether the cost, the metrics and the bounds that a plan states can be its true ones."""

import math
from collections.abc import Iterator, Mapping

from mulsrs.plans.checker.accounts import true_cost, true_metrics
from mulsrs.plans.checker.ledger import Ledger
from mulsrs.plans.checker.tolerance import differs, exceeds, figure
from mulsrs.plans.checker.world import World
from mulsrs.plans.document import Document

Figures = Mapping[str, float]

# A plan of the first release has none of these.
_PARTS_THAT_ARE_0_IF_MISSING = ("depots", "access", "handling")
_OPTIONAL_METRICS = ("vehicle_km_saved", "co2_tonnes_saved", "external_cost_saved")


def wrong_figures(world: World, document: Document, ledger: Ledger) -> Iterator[str]:
    cost = true_cost(world, document.decisions, ledger)
    metrics = true_metrics(world, document.decisions, ledger, cost["total"])
    yield from _wrong_cost(document.cost, cost)
    yield from _wrong_metrics(document.metrics, metrics)
    yield from _false_bounds(document, cost["total"], metrics)


def _wrong_cost(stated: Figures, true: Figures) -> Iterator[str]:
    for part, value in true.items():
        claim = stated.get(part, 0.0 if part in _PARTS_THAT_ARE_0_IF_MISSING else None)
        if claim is None or differs(claim, value):
            yield _misstated(f"cost.{part}", stated.get(part), value)


def _wrong_metrics(stated: Figures, true: Figures) -> Iterator[str]:
    for name, value in true.items():
        claim = stated.get(name, value if name in _OPTIONAL_METRICS else None)
        if claim is None or not math.isclose(claim, value, rel_tol=1e-5, abs_tol=1e-6):
            yield _misstated(f"metrics.{name}", claim, value)


def _misstated(name: str, stated: float | None, true: float) -> str:
    claim = "missing" if stated is None else f"stated as {figure(stated)}"
    return f"{name} is {claim}, but comes to {figure(true)}"


def _false_bounds(document: Document, total: float, metrics: Figures) -> Iterator[str]:
    """The plan is itself one of those that a bound speaks of."""
    bound = document.lower_bound
    if bound is not None and exceeds(bound, total):
        yield f"lower_bound is {figure(bound)}, above the plan's own cost of {figure(total)}"

    objective = metrics["system_cost"]
    name = "system cost"
    if document.run.objective == "social":
        objective -= metrics["external_cost_saved"]
        name = "social cost"
    scale = metrics["system_cost"] + abs(metrics["external_cost_saved"])
    bound = document.service_bound
    if bound is not None and exceeds(bound, objective, scale):
        own = f"the plan's own {name} of {figure(objective)}"
        yield f"service_bound is {figure(bound)}, above {own}"
