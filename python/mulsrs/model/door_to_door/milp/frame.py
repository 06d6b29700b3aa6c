"""The program with its sites, and the kinds of row that all its parts add."""

import numpy as np
from numpy.typing import ArrayLike

from mulsrs.model.arrays import Floats, Ints
from mulsrs.model.door_to_door.milp.labels import Labels
from mulsrs.model.door_to_door.problem import DoorToDoorProblem, ShuttleTable
from mulsrs.model.program import Axis, Program, Term, zipped


class MilpFrame:
    """`open` has the column of each site."""

    def __init__(self, problem: DoorToDoorProblem) -> None:
        self.problem = problem
        self.labels = labels = Labels(problem)
        self.program = Program()
        self.program.constant = problem.constant
        names = ("open_entry", "open_station", "open_hub", "open_terminal")
        axes = (labels.entry, labels.station, labels.hub, labels.terminal)
        self.open = np.concatenate(
            [
                problem.sites.among(kind).add_to(self.program, name, axis)
                for kind, name, axis in zip(problem.kinds, names, axes, strict=True)
            ]
        )
        entries = self.open[problem.kinds.entries]
        self.program.rows(
            "one_entry", [labels.depot], [(problem.entries.depot, entries, 1)], upper=1
        )

    def add_shuttles(
        self, name: str, axis: Axis, shuttles: ShuttleTable, ends: Ints, carried: tuple[Ints, Ints]
    ) -> Ints:
        """Returns the columns that say which run. `carried` has shuttles and columns of parcels."""
        program = self.program
        each = np.arange(len(shuttles))
        runs = program.columns(f"{name}_runs", [axis], shuttles.trip_cost, integer=True)
        more = program.columns(f"{name}_more_trips", [axis], shuttles.trip_cost, upper=np.inf)
        trips = [(each, runs, -shuttles.load), (each, more, -shuttles.load)]
        program.rows(f"{name}_load", [axis], [(*carried, 1), *trips], upper=0)
        program.at_most(f"{name}_end", [axis], runs, ends)
        return runs

    def limit(
        self,
        name: str,
        axes: list[Axis],
        keys: list[Ints],
        columns: Ints,
        most: Floats,
        switch: Ints | None = None,
    ) -> None:
        """Columns with the same keys add up to at most `most`, times any switch."""
        finite = np.flatnonzero(np.isfinite(most))
        groups, first, group = distinct([key[finite] for key in keys])
        first = finite[first]
        axis = zipped(*(axis[rows] for axis, rows in zip(axes, groups, strict=True)))
        terms: list[Term] = [(group, columns[finite], 1)]
        upper: ArrayLike = most[first]
        if switch is not None:
            terms.append((np.arange(len(first)), switch[first], -most[first]))
            upper = 0
        self.program.rows(name, [axis], terms, upper=upper)


def distinct(keys: list[Ints]) -> tuple[list[Ints], Ints, Ints]:
    """The distinct rows of some keys, where each is first, and which of them each row is."""
    code = np.ravel_multi_index(keys, [key.max(initial=0) + 1 for key in keys])
    _, first, group = np.unique(code, return_index=True, return_inverse=True)
    return [key[first] for key in keys], first, group
