"""Switching values: how far one input must move, with everything planned anew, to turn the gain.

Planning is slow, and pricing a design is quick. So the designs found so far say where the gain
turns, and a new plan is made just beyond that, where it should not pay. If it pays all the same,
its designs join the others and the estimate moves on, as in Dinkelbach's method.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from mulsrs.errors import InfeasibleError, MulsrsError
from mulsrs.plans.door_to_door import DoorToDoorData, DoorToDoorDocument, document_in
from mulsrs.studies.brief.estimate import Bill, Estimate
from mulsrs.studies.brief.inputs import CARRIERS_PRICES, DEMAND, METRO, Input, scaled
from mulsrs.studies.brief.planner import Planner
from mulsrs.studies.runs import Job, Outcome, Outcomes, Task, digest

_PRECISION = 0.04  # the two factors that hold a switching value differ by this share at most
_SMALL_FACTOR = 0.1  # below it, the precision is of this
_GUIDED_PLANS = 12  # after so many, the search halves what is left
_CARRIERS_PRICES_SHOWN = 2


class Turn(NamedTuple):
    """The nearest factors at which the metro was found to pay, and not to. One may be missing."""

    paying: float | None
    failing: float | None
    plans: int
    bills: list[Bill]


def find_turns(job: "SwitchingJob", conduct: Callable[[Job], Outcomes]) -> dict[Input, Turn]:
    """One price's search may find a design that another's missed. That other is then run again."""
    turns = _turns_in(job, conduct(job))
    job = replace(job, bills=[bill for turn in turns.values() for bill in turn.bills])
    job = replace(job, inputs=[moved for moved in turns if job.refutes(moved, turns[moved])])
    for moved, turn in _turns_in(job, conduct(job)).items():
        turns[moved] = turn._replace(plans=turns[moved].plans + turn.plans)
    return turns


def _turns_in(job: "SwitchingJob", outcomes: Outcomes) -> dict[Input, Turn]:
    turns = {}
    for number, moved in enumerate(job.inputs, 1):
        outcome = outcomes[number]
        if outcome.error:
            raise MulsrsError(f"the switching value of {moved.name} failed: {outcome.error}")
        turns[moved] = Turn(**outcome.figures)
    return turns


@dataclass(frozen=True)
class SwitchingJob:
    """A run for each input that matters most."""

    planner: Planner
    known: Sequence[DoorToDoorDocument]
    """Plans of the case as it is. Searches start from the last: the pilot, if there is one."""
    pays: bool
    hurdle: float
    """The gain above which a plan pays."""
    inputs: Sequence[Input] = ()
    bills: Sequence[Bill] = ()
    """Of designs that were found at other prices."""

    @staticmethod
    def of(planner: Planner, plans: Iterable[DoorToDoorData], hurdle: float) -> "SwitchingJob":
        """For the metro's own costs, the demand, and the carrier's prices that need move least."""
        plan, *others = plans
        job = SwitchingJob(
            planner, [*map(document_in, [plan, *others])], plan.gain > hurdle, hurdle
        )
        nearest = sorted(CARRIERS_PRICES, key=job._remoteness)[:_CARRIERS_PRICES_SHOWN]
        return replace(job, inputs=(METRO, *nearest, DEMAND))

    def __len__(self) -> int:
        return len(self.inputs)

    def identity(self) -> dict[str, Any]:
        return {
            "kind": "switching values",
            "inputs": [moved.name for moved in self.inputs],
            "hurdle": f"{self.hurdle:.6g}",
            "bills": digest([f"{bill['total']:.6g}" for bill in self.bills]),
            **self.planner.identity(),
        }

    def starts(self) -> Mapping[int, int]:
        return {}

    def run(self, task: Task, threads: int) -> Outcome:
        moved = self.inputs[task.number - 1]
        estimate = self._estimate(moved)
        limit, _ = self._nearest_turn(moved, estimate)
        search = _TurnSearch(self, moved, estimate, limit, threads)
        search.run()
        return Outcome(Turn(search.paying, search.failing, search.plans, estimate.bills)._asdict())

    def refutes(self, moved: Input, turn: Turn) -> bool:
        """Whether the known designs turn the gain well away from where a search left it."""
        if not moved.is_price:
            return False
        estimate = self._estimate(moved)
        least, most = moved.limits

        def is_wrong(factor: float | None, pays: bool) -> bool:
            if factor is None or factor == 1:
                return False
            around = _step(factor, least), _step(factor, most)
            return all((estimate.at(near) > 0) != pays for near in around)

        return is_wrong(turn.paying, True) or is_wrong(turn.failing, False)

    def _estimate(self, moved: Input) -> Estimate:
        estimate = Estimate(self.planner, moved, self.hurdle)
        for plan in self.known:
            estimate.add_plan(plan, 1)
        if moved.is_price:
            estimate.add_bills(self.bills)
        return estimate

    def _nearest_turn(self, moved: Input, estimate: Estimate) -> tuple[float, float | None]:
        """The limit to move towards, and where the estimate turns on the way."""
        least, most = moved.limits
        usual, other = (least, most) if moved.more_helps == self.pays else (most, least)
        if not moved.is_price:
            return usual, None
        turns = {
            limit: estimate.turn(1, limit) if self.pays else estimate.turn(limit, 1)
            for limit in (usual, other)
        }
        return min(turns.items(), key=lambda turn: distance(turn[1]))

    def _remoteness(self, moved: Input) -> tuple[float, float]:
        estimate = self._estimate(moved)
        limit, turn = self._nearest_turn(moved, estimate)
        return distance(turn), abs(estimate.at(limit))


def distance(factor: float | None) -> float:
    """Half is as far from the case as double."""
    return abs(math.log(factor)) if factor else math.inf


class _TurnSearch:
    """Narrows the factors at which the metro is known to pay, and not to."""

    def __init__(
        self, job: SwitchingJob, moved: Input, estimate: Estimate, limit: float, threads: int
    ) -> None:
        # Where the gain is thin, a search that may use no metro at all settles for that too soon.
        self._planner = job.planner.with_riders(1)
        self._hurdle = job.hurdle
        self._moved = moved
        self._estimate = estimate
        self._limit = limit
        self._threads = threads
        self._start = job.known[-1]
        self._least_by_road: dict[float, float] = defaultdict(lambda: math.inf)
        self._failed: list[float] = [] if job.pays else [1]  # the nearest last
        self.paying: float | None = 1 if job.pays else None
        self.plans = 0

    @property
    def failing(self) -> float | None:
        return self._failed[-1] if self._failed else None

    def run(self) -> None:
        while True:
            if (factor := self._next_factor()) is None:
                if not self._pays_at_a_second_try():
                    return
                self.paying = self._failed.pop()
            elif self._pays(factor, self._start):
                self.paying = factor
            else:
                self._failed.append(factor)

    def _pays_at_a_second_try(self) -> bool:
        """From nothing, since a start can hold a search back."""
        if self.paying is None or self.failing is None or self.failing == 1:
            return False
        return self._pays(self.failing, None)

    def _pays(self, factor: float, start: DoorToDoorDocument | None) -> bool:
        self.plans += 1
        try:
            plan = self._planner.anew(scaled(self._moved.settings, factor), self._threads, start)
        except InfeasibleError:  # too few can ride
            return False
        self._estimate.add_plan(document_in(plan), factor)
        if self._moved.is_price:  # no price breaks a rule, so every known design counts
            margin = self._estimate.at(factor)
        else:
            by_road = min(self._least_by_road[factor], plan.by_road.objective_value)
            self._least_by_road[factor] = by_road
            margin = by_road - plan.objective_value - self._hurdle
        if margin > 0:
            self._start = document_in(plan)
        return margin > 0

    def _next_factor(self) -> float | None:
        """None if another plan would tell nothing more."""
        paying = self._limit if self.paying is None else self.paying
        failing = self._limit if self.failing is None else self.failing
        are_both_known = self.paying is not None and self.failing is not None
        if paying == failing or (are_both_known and _are_near(paying, failing)):
            return None
        if self._is_a_tie():
            return _step(1, paying if failing == 1 else failing)
        # More parcels than a design was made for may break its limits.
        is_beyond_the_estimate = not self._moved.is_price and self.paying is None
        is_guided = self.plans < _GUIDED_PLANS and not is_beyond_the_estimate
        turn = self._estimate.turn(paying, failing) if is_guided else None
        if turn is None:
            return math.sqrt(paying * failing) if are_both_known else self._limit
        if self.failing is None or not _are_near(turn, failing):
            return _step(turn, failing)
        if not self._moved.is_price:
            return _step(failing, paying)
        self.paying = turn  # a known design pays right up to here
        return None

    def _is_a_tie(self) -> bool:
        """Whether the designs that were found since would turn the gain with no change at all."""
        if not self._moved.is_price:
            return False
        return (self.failing if self._estimate.at(1) > 0 else self.paying) == 1


def _are_near(first: float, second: float) -> bool:
    return abs(first - second) <= _PRECISION * max(first, second, _SMALL_FACTOR)


def _step(start: float, towards: float) -> float:
    """A factor that is still near `start`."""
    length = 0.9 * _PRECISION * max(start, _SMALL_FACTOR)
    return min(start + length, towards) if towards > start else max(start - length, towards)
