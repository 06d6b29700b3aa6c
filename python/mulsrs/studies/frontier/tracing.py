"""Finding the frontier's plans."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from mulsrs.api.plan import Plan, as_plan
from mulsrs.solver import Budget, City, Offer, Options, Service, finish, screen

# A level between the ends starts from its neighbour's plan, and so needs less search.
_LEVEL_EFFORT, _RETRY_EFFORT = 0.7, 0.5

Point = tuple[float, Offer]
"""A level of relief, and the best offer that meets it."""


def trace(city: City, options: Options, points: int, budget: Budget) -> tuple[Plan, list[Plan]]:
    """The ranked plan, and the cheapest plans found for levels of relief from none to the most, in that order."""
    steps = points + 3
    service = Service(city, screen(city), options, _step(budget, 0, steps, "ranked plan"))
    found = _undominated(list(_levels(service, points, budget, steps)))
    last = _step(budget, steps - 1, steps, "second look")
    found = _filled(
        service, _undominated(_straightened(service, found, last.part(0.6))), points, last
    )
    # After Ctrl-C the plans are still checked and returned, with the quickest of bounds.
    closing = Budget(
        budget.seed, budget.threads, 0.0 if budget.interruption.is_set() else budget.deadline
    )

    def checked(level: float, offer: Offer) -> Plan:
        run = replace(options, min_relief=level, max_terminals=service.max_terminals)
        draft = replace(offer.draft, bound=None, history=())
        return as_plan(finish(city, service.selection(draft), draft, run, closing.part(0.3, 0.3)))

    plain = replace(options, service="ranked", max_terminals=None)
    ranked = as_plan(
        finish(city, service.ranked_selection, service.ranked.draft, plain, closing.part(0.3))
    )
    return ranked, [checked(level, offer) for level, offer in found]


def _levels(service: Service, points: int, budget: Budget, steps: int) -> Iterator[Point]:
    """The two ends fix the levels. Those between go downward, so that each can start from a plan that meets it."""
    city = service.city
    everything = float(city.parcels[service.eligible] @ city.direct_km[service.eligible])
    cheapest = service.best(service.goal(0.0), _step(budget, 1, steps, "least cost"))
    above = service.best(service.goal(everything), _step(budget, 2, steps, "most relief"))
    yield max(float(np.floor(above.relief)), 0.0), above
    between = np.linspace(above.relief, max(cheapest.relief, 0.0), points)[1:-1]
    for done, level in enumerate(
        np.floor(between).tolist() if above.relief > cheapest.relief else [], 3
    ):
        step = _step(budget, done, steps, f"level {done} of {points}").part(effort=_LEVEL_EFFORT)
        above = service.best(service.goal(level), step, above)
        yield level, above
    step = _step(budget, steps - 2, steps, "least cost").part(effort=_RETRY_EFFORT)
    yield 0.0, service.best(service.goal(0.0), step, above, cheapest)


def _straightened(service: Service, found: list[Point], budget: Budget) -> list[Point]:
    """A point above the line between its neighbours is likely a poor one. It is planned again from the one below."""
    found = found.copy()
    for at in range(1, len(found) - 1):
        (_, below), (level, offer), (_, above) = found[at - 1 : at + 2]
        chord = np.interp(
            offer.relief, [below.relief, above.relief], [below.system_cost, above.system_cost]
        )
        if offer.system_cost > chord:
            found[at] = (
                level,
                service.best(service.goal(level), budget.part(0.5, _RETRY_EFFORT), below, offer),
            )
    return found


def _filled(service: Service, found: list[Point], points: int, budget: Budget) -> list[Point]:
    """For each point that was dropped, one more level is tried: the middle of the widest gap that is left."""

    def middle(below: Offer, above: Offer) -> float:
        return max((below.relief + above.relief) // 2, 0.0)

    tried = set[float]()
    for _ in range(points - len(found)):
        gaps = [gap for gap in pairwise(offer for _, offer in found) if middle(*gap) not in tried]
        if not gaps or budget.spent:
            break
        below, above = max(gaps, key=lambda gap: gap[1].relief - gap[0].relief)
        tried.add(level := middle(below, above))
        offer = service.best(service.goal(level), budget.part(0.5, _RETRY_EFFORT), above)
        found = _undominated([*found, (level, offer)])
    return found


def _step(budget: Budget, done: int, steps: int, name: str) -> Budget:
    """An even share of the time that is left, which reports its progress as a part of the whole."""
    watcher = budget.progress
    progress = watcher and (lambda _, share: watcher(name, (done + share) / steps))
    return replace(budget.part(0.95 / (steps - done)), progress=progress)


def _undominated(found: list[Point]) -> list[Point]:
    """In order of relief, without any plan that another matches in both relief and cost."""
    kept: list[Point] = []
    for level, offer in sorted(found, key=lambda point: (-point[1].relief, point[1].system_cost)):
        if not kept or offer.system_cost < kept[-1][1].system_cost * (1 - 1e-9):
            kept.append((level, offer))
        else:
            kept[-1] = min(level, kept[-1][0]), kept[-1][1]
    return kept[::-1]
