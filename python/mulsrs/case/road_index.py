"""The measured roads of a case, by the row numbers of their ends."""

from functools import cached_property
from typing import Literal, NamedTuple, Self

import numpy as np
import polars as pl

from mulsrs.case.geometry import Floats, Indices, rows_of

Kind = Literal["depots", "stations", "customers", "terminals"]
KINDS: tuple[Kind, ...] = ("depots", "stations", "customers")  # those that roads are measured for


class Measured(NamedTuple):
    """The roads from one kind of place to another."""

    keys: Indices  # sorted: the start's row × the number of possible ends + the end's row
    km: Floats


class RoadIndex:
    """Builds each of its parts when it is first needed, and keeps it."""

    def __init__(self, roads: pl.DataFrame, ids: list[pl.Series]) -> None:
        """`ids` are those of each kind of place, in the order of KINDS."""
        self._roads = roads
        self._ids = ids
        self._first_place = np.cumsum([0, *map(len, ids)])
        self._between: dict[tuple[Kind, Kind], Measured] = {}

    @classmethod
    def empty(cls) -> Self:
        return cls(pl.DataFrame(), [])

    def __reduce__(self) -> tuple[type[Self], tuple[pl.DataFrame, list[pl.Series]]]:
        """Another process builds its own parts, which is cheaper than sending them."""
        return type(self), (self._roads, self._ids)

    def is_of(self, roads: pl.DataFrame, ids: list[pl.Series]) -> bool:
        return roads is self._roads and all(map(pl.Series.equals, ids, self._ids))

    @cached_property
    def ends(self) -> tuple[Indices, Indices]:
        """Each road's start and end, among all places in the order of KINDS."""
        return self._places_at("from"), self._places_at("to")

    def between(self, start_kind: Kind, end_kind: Kind) -> Measured:
        if (start_kind, end_kind) not in self._between:
            self._between[start_kind, end_kind] = self._sorted(start_kind, end_kind)
        return self._between[start_kind, end_kind]

    def _places_at(self, side: str) -> Indices:
        places = np.zeros(self._roads.height, np.int64)
        for position, kind in enumerate(KINDS):
            is_of_kind = self._roads[f"{side}_kind"] == kind.removesuffix("s")
            if is_of_kind.any():
                rows = rows_of(self._roads[side].filter(is_of_kind), self._ids[position])
                places[is_of_kind.to_numpy()] = self._first_place[position] + rows
        return places

    def _span(self, kind: Kind) -> tuple[int, int]:
        """The first place of a kind, and how many there are."""
        position = KINDS.index(kind)
        return int(self._first_place[position]), len(self._ids[position])

    def _sorted(self, start_kind: Kind, end_kind: Kind) -> Measured:
        if self._roads.is_empty():
            return Measured(np.empty(0, np.int64), np.empty(0))
        first_start, start_count = self._span(start_kind)
        first_end, end_count = self._span(end_kind)
        keys = []
        km = []
        for starts, ends in (self.ends, self.ends[::-1]):
            start = starts - first_start
            end = ends - first_end
            fits = (start >= 0) & (start < start_count) & (end >= 0) & (end < end_count)
            keys.append(start[fits] * end_count + end[fits])
            km.append(self._roads["km"].to_numpy()[fits])
        all_keys = np.concatenate(keys)
        order = np.argsort(all_keys, kind="stable")
        return Measured(all_keys[order], np.concatenate(km)[order])
