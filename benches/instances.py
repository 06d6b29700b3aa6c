"""Readers of the public facility location instances."""

import csv
from dataclasses import dataclass
from pathlib import Path

import numpy as np


@dataclass(frozen=True)
class Instance:
    name: str
    costs: np.ndarray
    demands: np.ndarray
    capacities: np.ndarray
    fixed_costs: np.ndarray
    best_known: float

    @property
    def arrays(self):
        return self.costs, self.demands, self.capacities, self.fixed_costs

    def gap(self, assignment):
        """In per cent above the best known value, for an assignment that is checked and priced here."""
        assignment = np.asarray(assignment)
        assert (
            np.bincount(assignment, self.demands, len(self.capacities)) <= self.capacities
        ).all()
        cost = (
            self.costs[assignment, np.arange(len(assignment))].sum()
            + self.fixed_costs[np.unique(assignment)].sum()
        )
        return 100 * (cost / self.best_known - 1)


def read_set(data: Path, family: str, prefix: str = "") -> list[Instance]:
    with (data / "benchmarks" / "optima.csv").open() as file:
        rows = [
            row
            for row in csv.DictReader(file)
            if row["set"] == family and row["instance"].startswith(prefix)
        ]
    return [
        _read(data / "benchmarks" / family / row["instance"], float(row["value"])) for row in rows
    ]


def _read(path: Path, best_known: float) -> Instance:
    words = path.read_bytes().replace(b"\0", b" ").split()
    m, n = int(words[0]), int(words[1])
    head, costs = np.split(np.array(words[2 : 2 + 2 * m + n + m * n], float), [2 * m + n])
    costs = costs.reshape(m, n)
    if path.suffix == ".plc":
        demands, capacities, fixed_costs = np.split(head, [n, n + m])
        return Instance(path.stem, costs * demands, demands, capacities, fixed_costs, best_known)
    return Instance(
        path.stem, costs, head[2 * m :], head[: 2 * m : 2], head[1 : 2 * m : 2], best_known
    )
