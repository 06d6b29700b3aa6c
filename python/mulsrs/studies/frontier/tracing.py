"""Finding the frontier's plans."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mulsrs.plans import Plan
from mulsrs.stages.budget import Budget
from mulsrs.stages.city import City
from mulsrs.stages.finishing import finish
from mulsrs.stages.options import Options
from mulsrs.stages.screening import screen
from mulsrs.stages.service import Offer, Service

# A level between the ends starts from its neighbour's plan, and so needs less search.
_LEVEL_EFFORT = 0.7


def trace(city: City, options: Options, points: int, budget: Budget) -> tuple[Plan, list[Plan]]:
    """The ranked plan, and the cheapest plans found for levels of relief from none to the most, in that order."""
    service = Service(city, screen(city), options, _step(budget, 0, points + 2, "ranked plan"))
    found = list(_levels(service, points, budget))
    # After Ctrl-C the plans are still checked and returned, with the quickest of bounds.
    closing = Budget(budget.seed, budget.threads, 0.0 if budget.interruption.is_set() else budget.deadline)

    def checked(level: float, offer: Offer) -> Plan:
        run = replace(options, min_relief=level, max_terminals=service.max_terminals)
        draft = replace(offer.draft, bound=None, history=())
        return finish(city, service.selection(draft), draft, run, closing.part(0.3, 0.3))

    plain = replace(options, service="ranked", max_terminals=None)
    ranked = finish(city, service.ranked_selection, service.ranked.draft, plain, closing.part(0.3))
    return ranked, [checked(level, offer) for level, offer in _undominated(found)]


def _levels(service: Service, points: int, budget: Budget) -> Iterator[tuple[float, Offer]]:
    """The two ends fix the levels. Those between go downward, so that each can start from a plan that meets it."""
    city, steps = service.city, points + 2
    everything = float(city.parcels[service.eligible] @ city.direct_km[service.eligible])
    cheapest = service.best(service.goal(0.0), _step(budget, 1, steps, "least cost"))
    above = service.best(service.goal(everything), _step(budget, 2, steps, "most relief"))
    yield max(float(np.floor(above.relief)), 0.0), above
    between = np.linspace(above.relief, max(cheapest.relief, 0.0), points)[1:-1]
    for done, level in enumerate(np.floor(between).tolist() if above.relief > cheapest.relief else [], 3):
        step = _step(budget, done, steps, f"level {done} of {points}").part(effort=_LEVEL_EFFORT)
        above = service.best(service.goal(level), step, above)
        yield level, above
    yield (
        0.0,
        service.best(
            service.goal(0.0), _step(budget, steps - 1, steps, "least cost").part(effort=0.5), above, cheapest
        ),
    )


def _step(budget: Budget, done: int, steps: int, name: str) -> Budget:
    """An even share of the time that is left, which reports its progress as a part of the whole."""
    watcher = budget.progress
    progress = watcher and (lambda _, share: watcher(name, (done + share) / steps))
    return replace(budget.part(0.95 / (steps - done)), progress=progress)


def _undominated(found: list[tuple[float, Offer]]) -> list[tuple[float, Offer]]:
    """In order of relief, without any plan that another matches in both relief and cost."""
    kept: list[tuple[float, Offer]] = []
    for level, offer in sorted(found, key=lambda point: (-point[1].relief, point[1].system_cost)):
        if not kept or offer.system_cost < kept[-1][1].system_cost * (1 - 1e-9):
            kept.append((level, offer))
        else:
            kept[-1] = min(level, kept[-1][0]), kept[-1][1]
    return kept[::-1]
