"""A linear or mixed-integer program, built from arrays in named blocks of rows and columns."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain, product
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import ArrayLike, NDArray

from mulsrs.highs import Matrix
from mulsrs.model.arrays import Ints

Term = tuple[ArrayLike, ArrayLike, ArrayLike]
"""Rows, columns and coefficients, which broadcast."""
Label = tuple[str, ...]


@dataclass(frozen=True)
class Axis:
    """What a block runs over, such as the stations. Only an export asks for its labels."""

    size: int
    labels: Callable[[], list[Label]]

    @classmethod
    def of(cls, ids: pl.Series | Sequence[object] | Ints) -> "Axis":
        return cls(len(ids), lambda: [(str(one),) for one in ids])

    def __getitem__(self, rows: Ints) -> "Axis":
        def labels() -> list[Label]:
            every = self.labels()
            return [every[row] for row in rows.tolist()]

        return Axis(len(rows), labels)


def zipped(*axes: Axis) -> Axis:
    """Axes of one size, side by side: the depot and the customer of each pair, say."""

    def labels() -> list[Label]:
        return [tuple(chain(*row)) for row in zip(*(axis.labels() for axis in axes), strict=True)]

    return Axis(axes[0].size, labels)


Axes = Sequence[Axis | int]
"""A block has a member for each combination of these. A number stands for 0, 1, 2 and so on."""


class Block:
    def __init__(self, name: str, axes: Axes) -> None:
        self.name = name
        self._axes = [axis if isinstance(axis, Axis) else Axis.of(range(axis)) for axis in axes]
        self.shape = tuple(axis.size for axis in self._axes)
        self.size = math.prod(self.shape)

    def labels(self) -> Iterator[Label]:
        return (tuple(chain(*parts)) for parts in product(*(axis.labels() for axis in self._axes)))

    def spread(self, values: ArrayLike) -> NDArray[Any]:
        """One value for each member."""
        return np.broadcast_to(values, self.shape).ravel()


class Program:
    """Minimises over columns that run from 0 to 1, unless they are given other limits."""

    def __init__(self) -> None:
        self.constant = 0.0
        """The part of the objective that no column changes."""
        self.column_blocks: list[Block] = []
        self.row_blocks: list[Block] = []
        self._width = 0
        self._height = 0
        self._cost: list[NDArray[Any]] = []
        self._column_lower: list[NDArray[Any]] = []
        self._column_upper: list[NDArray[Any]] = []
        self._is_integer: list[NDArray[Any]] = []
        self._row_lower: list[NDArray[Any]] = []
        self._row_upper: list[NDArray[Any]] = []
        self._row: list[NDArray[Any]] = []
        self._column: list[NDArray[Any]] = []
        self._value: list[NDArray[Any]] = []

    @property
    def coefficient_count(self) -> int:
        return sum(map(len, self._value))

    def columns(
        self,
        name: str,
        axes: Axes,
        cost: ArrayLike = 0,
        lower: ArrayLike = 0,
        upper: ArrayLike = 1,
        integer: ArrayLike = False,
    ) -> Ints:
        """Adds a block of columns, and returns their numbers in the shape of the axes."""
        block = Block(name, axes)
        self.column_blocks.append(block)
        self._cost.append(block.spread(cost))
        self._column_lower.append(block.spread(lower))
        self._column_upper.append(block.spread(upper))
        self._is_integer.append(block.spread(integer))
        self._width += block.size
        return np.arange(self._width - block.size, self._width).reshape(block.shape)

    def rows(
        self,
        name: str,
        axes: Axes,
        terms: Sequence[Term],
        lower: ArrayLike = -np.inf,
        upper: ArrayLike = np.inf,
    ) -> Ints:
        """Adds a block of rows, which the terms number from 0. Returns their numbers here."""
        block = Block(name, axes)
        self.row_blocks.append(block)
        for term in terms:
            row, column, value = np.broadcast_arrays(*term)
            self._row.append(self._height + row.ravel())
            self._column.append(column.ravel())
            self._value.append(value.ravel())
        self._row_lower.append(block.spread(lower))
        self._row_upper.append(block.spread(upper))
        self._height += block.size
        return np.arange(self._height - block.size, self._height).reshape(block.shape)

    def equations(self, name: str, axes: Axes, terms: Sequence[Term], total: ArrayLike = 0) -> Ints:
        return self.rows(name, axes, terms, lower=total, upper=total)

    def at_most(self, name: str, axes: Axes, small: Ints, large: Ints) -> Ints:
        """Holds each of some columns to at most another."""
        each = np.arange(small.size).reshape(small.shape)
        return self.rows(name, axes, [(each, small, 1.0), (each, large, -1.0)], upper=0)

    @contextmanager
    def weighted(self, weight: float) -> Iterator[None]:
        """Multiplies the costs that are added within it."""
        first = len(self._cost)
        constant = self.constant
        yield
        self._cost[first:] = [weight * cost for cost in self._cost[first:]]
        self.constant = constant + weight * (self.constant - constant)

    def matrix(self) -> Matrix:
        """Terms of one cell add up."""
        row = _joined(self._row, np.int64)
        column = _joined(self._column, np.int64)
        cells, cell = np.unique(row * self._width + column, return_inverse=True)
        return Matrix(
            cost=_joined(self._cost, float),
            column_lower=_joined(self._column_lower, float),
            column_upper=_joined(self._column_upper, float),
            is_integer=_joined(self._is_integer, bool),
            row_lower=_joined(self._row_lower, float),
            row_upper=_joined(self._row_upper, float),
            row_start=np.searchsorted(cells // self._width, np.arange(self._height + 1)),
            column=cells % self._width,
            value=np.bincount(cell, _joined(self._value, float)).astype(float),
        )


def _joined(parts: list[NDArray[Any]], kind: type) -> NDArray[Any]:
    return np.concatenate([np.empty(0, kind), *parts]).astype(kind)
