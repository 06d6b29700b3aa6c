"""The types of arrays, and ways of grouping them."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


def totals(groups: Ints, amounts: Floats, count: int) -> Floats:
    """The sum of the amounts in each of `count` groups."""
    return np.bincount(groups, amounts, count).astype(np.float64)


def least_in_each(groups: Ints, values: Floats) -> Ints:
    """The index of each group's least value, in order of group."""
    order = np.lexsort((values, groups))
    _, first_of_group = np.unique(groups[order], return_index=True)
    return order[first_of_group]


def flags_at(rows: Ints, count: int) -> Flags:
    """`count` flags, of which those at these rows are set."""
    flags = np.zeros(count, bool)
    flags[rows] = True
    return flags


def rows_of_groups(sorted_groups: Ints, wanted: Ints) -> tuple[Ints, Ints]:
    """For each wanted group in turn, its rows: the position in `wanted`, and the row."""
    first = np.searchsorted(sorted_groups, wanted, "left")
    count = np.searchsorted(sorted_groups, wanted, "right") - first
    position = np.repeat(np.arange(len(wanted)), count)
    nth_row = np.arange(len(position)) - (np.cumsum(count) - count)[position]
    return position, first[position] + nth_row
