"""Finding the frontier's plans: a run for each level of relief, or of parcels by metro."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from itertools import pairwise
from time import monotonic
from typing import Any, Generic, cast

import numpy as np

from mulsrs.case import Case
from mulsrs.errors import InfeasibleError
from mulsrs.model import build_problem
from mulsrs.plans import Interrupted, PlanData
from mulsrs.plans.door_to_door import DoorToDoorData
from mulsrs.solver import (
    Options,
    Progress,
    checked_bound,
    most_relief,
    needs_default_limit,
    solve,
    solve_door_to_door,
)
from mulsrs.studies.frontier.points import RELIEF, RIDERS, P, Tradeoff, undominated

# Beside the levels, the ranked plan takes a step's time, and so does the second look.
_OTHER_STEPS = 2
# The ranked plan and the two ends settle the limit on terminals and every level. So each has at
# least this share of the time that is left.
_FIRST_STEPS = 3
_FIRST_STEPS_SHARE = 0.2
_LEVEL_DIGITS = 4
# A plan within this share of its bound has nothing to gain from a second look.
_PROVEN_GAP = 1e-4


class Tracer(ABC, Generic[P]):
    """One run follows another, each on all threads.

    A level first starts from its neighbour's plan. A second look starts from nothing, since a
    search that has failed to leave a neighbour's network would fail again.
    """

    _tradeoff: Tradeoff[P]

    def __init__(self, case: Case, options: Options, count: int, progress: Progress | None) -> None:
        self._case = case
        self._options = options
        self._count = count
        self._progress = progress
        self._deadline = None if options.time_limit is None else monotonic() + options.time_limit
        self._steps_done = 0
        self._found: list[P] = []

    @abstractmethod
    def _ends(self) -> tuple[P, P]:
        """Finds the cheapest plan, and the one that reaches furthest."""

    @abstractmethod
    def _solve(self, case: Case, options: Options, **run: Any) -> P: ...

    def points(self) -> list[P]:
        """So far, from the cheapest plan to the one that reaches furthest."""
        return undominated(self._found, self._options.objective, self._tradeoff)

    def trace(self) -> None:
        cheapest, most = self._ends()
        self._descend(most, cheapest)
        self._straighten()
        self._fill_gaps()

    def _descend(self, most: P, cheapest: P) -> None:
        """The levels between the ends go downward, so each starts from a plan that meets it."""
        lowest = max(self._tradeoff.reach(cheapest), 0.0)
        if self._tradeoff.reach(most) <= lowest:
            return
        levels = np.linspace(self._tradeoff.reach(most), lowest, self._count)[1:-1]
        for number, level in enumerate(levels.tolist(), 3):
            above = next(plan for plan in self.points() if self._tradeoff.reach(plan) >= level)
            self._try_level(f"level {number} of {self._count}", _rounded_down(level), start=above)

    def _straighten(self) -> None:
        """A point above the line between its neighbours is planned again."""
        points = self.points()
        for below, point, above in zip(points, points[1:], points[2:], strict=False):
            cost = self._cost(point)
            chord = np.interp(
                self._tradeoff.reach(point),
                [self._tradeoff.reach(below), self._tradeoff.reach(above)],
                [self._cost(below), self._cost(above)],
            )
            bound = self._tradeoff.bound(point)
            is_proven = bound is not None and cost - bound <= _PROVEN_GAP * abs(cost)
            if cost > chord and not is_proven:
                self._try_level("second look", self._tradeoff.level(point))

    def _fill_gaps(self) -> None:
        """For each point that was dropped, the middle of the widest gap that is left is tried."""
        tried: set[float] = set()
        for _ in range(self._count - len(self.points())):
            widths = {
                _rounded_down((low + high) / 2): high - low
                for low, high in pairwise(map(self._tradeoff.reach, self.points()))
            }
            untried = [level for level in widths if level not in tried]
            if not untried:
                return
            level = max(untried, key=widths.__getitem__)
            tried.add(level)
            self._try_level("second look", level)

    def _try_level(self, name: str, level: float, start: P | None = None) -> None:
        if self._seconds_left() == 0:
            return
        # A point above meets this level, so a search that does not reach it only adds no point.
        with suppress(InfeasibleError):
            self._add(name, self._solve, start, **{self._tradeoff.level_field: level})

    def _add(
        self, name: str, search: Callable[..., P], start: P | None = None, **changes: Any
    ) -> P:
        try:
            found = self._step(name, search, start, **changes)
        except Interrupted as stop:
            if stop.plan:
                self._found.append(cast("P", stop.plan))
            raise
        self._found.append(found)
        return found

    def _step(
        self, name: str, search: Callable[..., P], start: P | None = None, **changes: Any
    ) -> P:
        """One run, with its share of the time that is left."""
        done = self._steps_done
        steps = max(self._count + _OTHER_STEPS, done + _OTHER_STEPS)
        self._steps_done += 1

        def report(_stage: str, _share_of_stage: float) -> None:
            if self._progress:
                self._progress(name, done / steps)

        share = 1 / (steps - done)
        if done < _FIRST_STEPS:
            share = max(share, _FIRST_STEPS_SHARE)
        seconds_left = self._seconds_left()
        time_limit = None if seconds_left is None else share * seconds_left
        options = replace(self._options, time_limit=time_limit, **changes)
        return search(self._case, options, start=start, progress=report)

    def _seconds_left(self) -> float | None:
        return None if self._deadline is None else max(0.0, self._deadline - monotonic())

    def _cost(self, plan: P) -> float:
        return self._tradeoff.cost(plan, self._options.objective)


class ReliefTracer(Tracer[PlanData]):
    _tradeoff = RELIEF

    @cached_property
    def ranked(self) -> PlanData:
        """The paper's plan."""
        return self._step(
            "ranked plan", solve, service="ranked", objective="system", max_terminals=None
        )

    def _ends(self) -> tuple[PlanData, PlanData]:
        self._options = replace(self._options, max_terminals=self._max_terminals())
        cheapest = self._add("least cost", solve, min_relief=0.0)
        return cheapest, self._add("most relief", most_relief, start=self.ranked)

    def _solve(self, case: Case, options: Options, **run: Any) -> PlanData:
        return solve(case, options, **run)

    def _max_terminals(self) -> int | None:
        """The default of the optimal service, settled once for all points."""
        if needs_default_limit(build_problem(self._case, self._options.scenario), self._options):
            return self.ranked.terminals.height
        return self._options.max_terminals


class RidersTracer(Tracer[DoorToDoorData]):
    _tradeoff = RIDERS

    def points(self) -> list[DoorToDoorData]:
        """All are measured against one design by road, the best that any run found."""
        if not self._found:
            return []
        roads = [plan.by_road for plan in self._found]
        best = min(roads, key=lambda road: road.objective_value)
        if bounds := [road.bound for road in roads if road.bound is not None]:
            best = replace(best, bound=checked_bound(max(bounds), best.objective_value))
        return [replace(plan, by_road=best) for plan in super().points()]

    def _ends(self) -> tuple[DoorToDoorData, DoorToDoorData]:
        """A search that cannot reach its level hardly minds the cost, so a second one follows."""
        cheapest = self._add("least cost", self._solve)
        everything = float(self._case.demand["parcels"].sum())
        search = partial(self._solve, proves=False, insists=False)
        most = self._add("most parcels", search, cheapest, min_parcels=everything)
        self._try_level("most parcels", self._tradeoff.reach(most), start=most)
        return cheapest, most

    def _solve(self, case: Case, options: Options, **run: Any) -> DoorToDoorData:
        return solve_door_to_door(case, options, explains=False, **run)


def _rounded_down(level: float) -> float:
    """To a whole number or, where that would be coarse, to a few digits."""
    if level <= 0:
        return 0.0
    decimals = max(0, _LEVEL_DIGITS - 1 - math.floor(math.log10(level)))
    return float(math.floor(level * 10**decimals) / 10**decimals)
