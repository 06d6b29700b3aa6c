"""Linear limits on the served pairs, and admission down a ranking within them."""

import numpy as np

from mulsrs import _core
from mulsrs.model import Floats, Ints, Problem, totals

ADMITTED = -1

Names = tuple[str, ...]
"""The limits of the case that a linear limit comes from, in words."""


class Limits:
    def __init__(self, pair_count: int) -> None:
        self._pair_count = pair_count
        self._names: list[Names] = []
        self._pair: list[Ints] = []
        self._limit: list[Ints] = []
        self._amount: list[Floats] = []
        self._room: list[Floats] = []

    @classmethod
    def of_intake(cls, problem: Problem) -> "Limits":
        """The lines' intakes, which come first: limit i is line i's."""
        names: list[Names] = []
        for line, intake, capacity in problem.case.lines["id", "intake", "capacity"].rows():
            tighter = "intake" if intake <= capacity else "capacity"
            names.append((f"{tighter} of line {line}",))
        limits = cls(len(problem.pairs))
        pairs = np.arange(len(problem.pairs))
        limits.add(pairs, problem.pairs.line, problem.pairs.parcels, problem.intake, names)
        return limits

    def add(
        self, pair: Ints, limit: Ints, amount: Floats, room: Floats, names: list[Names]
    ) -> None:
        """New limits, numbered from 0 in `limit`. Amounts of one pair in one limit add up."""
        count = max(len(room), 1)
        takes = amount > 0
        cells, cell = np.unique(pair[takes] * count + limit[takes], return_inverse=True)
        self._pair.append(cells // count)
        self._limit.append(cells % count + len(self._names))
        self._amount.append(totals(cell, amount[takes], len(cells)))
        self._room.append(room)
        self._names += names

    def add_one(self, pair: Ints, amount: Floats, room: float, names: Names) -> int:
        """One new limit, whose number it returns."""
        self.add(pair, np.zeros_like(pair), amount, np.array([room], float), [names])
        return len(self._names) - 1

    def admit(self, ranking: Ints) -> Ints:
        """For each pair of the ranking, the first limit that it does not fit in, or ADMITTED."""
        rank_of_pair = np.full(self._pair_count, len(ranking))
        rank_of_pair[ranking] = np.arange(len(ranking))
        rank = rank_of_pair[np.concatenate(self._pair)]
        by_rank = np.argsort(rank, kind="stable")
        start = np.searchsorted(rank[by_rank], np.arange(len(ranking) + 1))
        ranked = by_rank[: start[-1]]
        return _core.admit(
            start=start,
            limit=np.concatenate(self._limit)[ranked],
            amount=np.concatenate(self._amount)[ranked],
            room=np.concatenate(self._room),
        )

    def named(self, blockers: Ints) -> set[str]:
        limits = np.unique(blockers[blockers != ADMITTED])
        return {name for limit in limits for name in self._names[limit]}
