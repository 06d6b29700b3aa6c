"""Going down a ranking of pairs and admitting each that fits in every limit."""

from dataclasses import dataclass, field

import numpy as np

from mulsrs import _core
from mulsrs.solver.arrays import Floats, Ints
from mulsrs.solver.city import City

ADMITTED = -1


@dataclass(frozen=True)
class Needs:
    """Item i takes `amount[k]` of the `room` of `limit[k]`, for k from `start[i]` up to `start[i + 1]`."""

    start: Ints
    limit: Ints
    amount: Floats
    room: Floats


@dataclass
class Limits:
    """Linear limits on the served pairs, each with the names of the case's limits that it comes from."""

    pairs: int
    names: list[tuple[str, ...]] = field(default_factory=list)
    _parts: list[tuple[Ints, Ints, Floats, Floats]] = field(default_factory=list)

    @classmethod
    def of_intake(cls, city: City) -> "Limits":
        """The lines' intakes, which come first: limit i is line i's."""
        limits = cls(len(city.parcels))
        names: list[tuple[str, ...]] = [
            (f"{'intake' if intake <= capacity else 'capacity'} of line {line}",)
            for line, intake, capacity in city.case.lines.select("id", "intake", "capacity").rows()
        ]
        limits.add(np.arange(limits.pairs), city.line, city.parcels, city.intake, names)
        return limits

    def add(
        self, pair: Ints, limit: Ints, amount: Floats, room: Floats, names: list[tuple[str, ...]]
    ) -> None:
        """New limits, numbered from 0 in `limit`. Amounts of one pair in one limit add up."""
        keys, which = np.unique(
            pair[amount > 0] * len(room) + limit[amount > 0], return_inverse=True
        )
        pair, limit = np.divmod(keys, max(len(room), 1))
        self._parts.append(
            (
                pair,
                limit + len(self.names),
                np.bincount(which, amount[amount > 0]).astype(float),
                room,
            )
        )
        self.names += names

    def admit(self, ranking: Ints) -> Ints:
        """For each pair of the ranking, the first limit that it does not fit in, or ADMITTED."""
        pair, limit, amount, room = map(np.concatenate, zip(*self._parts, strict=True))
        rank = np.full(self.pairs, len(ranking))
        rank[ranking] = np.arange(len(ranking))
        order = np.argsort(rank[pair], kind="stable")
        start = np.searchsorted(rank[pair][order], np.arange(len(ranking) + 1))
        return _core.admit(
            Needs(start, limit[order[: start[-1]]], amount[order[: start[-1]]], room)
        )

    def named(self, blockers: Ints) -> set[str]:
        return {
            name
            for limit in np.unique(blockers[blockers != ADMITTED])
            for name in self.names[limit]
        }
