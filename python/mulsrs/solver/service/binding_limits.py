"""The limits that keep a plan from saving more, in words, and the pairs that they keep out.

A limit is named only on the evidence of a cheaper plan that breaks it. The core's search brings
such plans with it. On a small case we can afford to look for better evidence: the fewest limits
without which the case itself has a cheaper plan.
"""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from mulsrs.case import SETTINGS, Case, link_capacity_of_trains
from mulsrs.model import Flags, Problem, flags_at
from mulsrs.plans import PlanData, link_id
from mulsrs.solver.service.search import Relaxed
from mulsrs.solver.solution import Reason, Selection

_TERMINAL_COUNT = "number of terminals (--max-terminals)"
_TERMINAL_CAPACITY = "capacity of terminals"
_TRAINS = "room on the trains (trains.capacity)"
_MOST_TRIALS = 12
# A load breaks a limit if it is over it by more than this share.
_ROUNDING = 1e-7

Trial = Callable[[Case, int | None], PlanData | None]
"""Given a case and a limit on terminals, a plan that is cheaper than the run's, if one is found."""


@dataclass(frozen=True)
class LimitEvidence:
    """Of a cheaper plan: the limits that it breaks, and by pair, those that they keep out."""

    limits: tuple[str, ...]
    kept_out: Flags
    at_intake: Flags


def name_binding_limits(
    found: list[LimitEvidence], selection: Selection
) -> tuple[tuple[str, ...], ...]:
    """The sets of limits that help if relaxed. It revises the reasons of the pairs they stop."""
    for evidence in found:
        is_stopped = evidence.kept_out & ~selection.served
        selection.reason[is_stopped & evidence.at_intake] = Reason.INTAKE
        selection.reason[is_stopped & selection.has_reason(Reason.NOT_WORTH_IT)] = Reason.CAPACITY
    return tuple(dict.fromkeys(evidence.limits for evidence in found))


def evidence_of_search(problem: Problem, relaxed: Relaxed) -> LimitEvidence:
    names = [_name(problem, limit) for limit in relaxed.exceeded]
    if relaxed.has_too_many_terminals:
        names.append(_TERMINAL_COUNT)
    first_intake = len(problem.railway.layout.capacity)
    return LimitEvidence(
        limits=tuple(dict.fromkeys(names)),
        kept_out=flags_at(relaxed.rows, len(problem.pairs)),
        at_intake=np.isin(first_intake + problem.pairs.line, relaxed.exceeded),
    )


def evidence_of_trials(
    problem: Problem, max_terminals: int | None, trial: Trial
) -> Iterator[LimitEvidence]:
    """Lifts all limits, and puts back each that the gain can do without. Then so for the rest."""
    limits = _Limits(problem, max_terminals)
    trials = iter(range(_MOST_TRIALS))

    def cheaper_without(lifted: Collection[str]) -> PlanData | None:
        if not lifted or next(trials, None) is None:
            return None
        return trial(*limits.without(lifted))

    untried = limits.names
    while (plan := cheaper_without(untried)) and (needed := limits.broken_by(plan)):
        for limit in needed.copy():
            if limit in needed and (other := cheaper_without(set(needed) - {limit})):
                plan, needed = other, limits.broken_by(other)
        if not needed:
            return
        yield limits.evidence(plan, needed)
        untried = [limit for limit in untried if limit not in needed]


class _Limits:
    """Those that a user can raise, and that the case's parcels could fill."""

    def __init__(self, problem: Problem, max_terminals: int | None) -> None:
        case = problem.case
        self._problem = problem
        self._max_terminals = max_terminals
        self._ample = float(problem.pairs.parcels.sum()) * (case.settings.hubs.max_transfers + 1)
        self._train_room = link_capacity_of_trains(case)
        self._columns = {
            ("lines", "intake"): pl.format("intake of line {}", "id"),
            ("lines", "capacity"): pl.format("capacity of line {}", "id"),
            ("hubs", "capacity"): pl.format("capacity of hub {}", "station"),
            ("links", "capacity"): pl.format("capacity of link {}", link_id()),
            ("stations", problem.scenario.station_capacity): pl.format(
                "capacity of station {}", "id"
            ),
        }
        self._sizes: dict[str, float] = {_TERMINAL_CAPACITY: case.settings.terminals.capacity}
        for (table, column), name in self._columns.items():
            self._sizes.update(getattr(case, table).select(name.alias("name"), column).rows())

        self.names = [name for name, size in self._sizes.items() if size < self._ample]
        if self._train_room is not None and self._train_room.min() < self._ample:
            self.names.append(_TRAINS)
        if max_terminals is not None:
            self.names.append(_TERMINAL_COUNT)

    def without(self, lifted: Collection[str]) -> tuple[Case, int | None]:
        """The case and the limit on terminals. That is at most doubled, as free ones multiply."""
        case = self._problem.case
        for (table, column), name in self._columns.items():
            sizes = pl.when(name.is_in(list(lifted))).then(self._ample).otherwise(column)
            case = replace(case, **{table: getattr(case, table).with_columns(sizes.alias(column))})
        for limit, key in (
            (_TERMINAL_CAPACITY, "terminals.capacity"),
            (_TRAINS, "trains.capacity"),
        ):
            if limit in lifted:
                case = replace(case, settings=SETTINGS[key].put(case.settings, self._ample))
        count = self._max_terminals
        if count is not None and _TERMINAL_COUNT in lifted:
            count = max(count + 1, 2 * count)
        return case, count

    def broken_by(self, plan: PlanData) -> list[str]:
        on_links = plan.link_loads["parcels"].to_numpy().reshape(2, -1).T
        links = plan.case.links.select(link_id()).to_series()
        loads = {_TERMINAL_CAPACITY: max(plan.terminals["parcels"], default=0.0)}
        for kind, rows in (
            ("intake of line", plan.line_loads["line", "from_depots"].rows()),
            ("capacity of line", plan.line_loads["line", "boardings"].rows()),
            ("capacity of hub", plan.hubs["station", "parcels"].rows()),
            ("capacity of link", zip(links, on_links.max(axis=1), strict=True)),
            ("capacity of station", plan.stations["station", "parcels"].rows()),
        ):
            loads |= {f"{kind} {name}": parcels for name, parcels in rows}

        broken = [name for name in loads if loads[name] > self._sizes[name] * (1 + _ROUNDING)]
        if self._train_room is not None and (on_links > self._train_room * (1 + _ROUNDING)).any():
            broken.append(_TRAINS)
        if self._max_terminals is not None and plan.terminals.height > self._max_terminals:
            broken.append(_TERMINAL_COUNT)
        return broken

    def evidence(self, plan: PlanData, broken: list[str]) -> LimitEvidence:
        # A line's capacity also limits what it takes in from its depots.
        lines = self._problem.case.lines.select("id", limit=pl.min_horizontal("intake", "capacity"))
        is_over = plan.line_loads["from_depots"] > lines["limit"] * (1 + _ROUNDING)
        return LimitEvidence(
            limits=tuple(broken),
            kept_out=plan.pairs["served"].to_numpy() & (broken != [_TERMINAL_COUNT]),
            at_intake=is_over.to_numpy()[self._problem.pairs.line],
        )


def _name(problem: Problem, limit: int) -> str:
    case = problem.case
    line = limit - len(problem.railway.layout.capacity)
    station = line - case.lines.height
    if line < 0:
        return problem.railway.limit_name(limit)
    if station < 0:
        is_intake = case.lines["intake"][line] <= case.lines["capacity"][line]
        return f"{'intake' if is_intake else 'capacity'} of line {case.lines['id'][line]}"
    if station < case.stations.height:
        return f"capacity of station {case.stations['id'][station]}"
    return _TERMINAL_CAPACITY
