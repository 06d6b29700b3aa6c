"""Readers of the public facility location instances."""

import csv
from dataclasses import dataclass
from pathlib import Path

import numpy as np

# The values are published to the cent.
CENT = 0.01


@dataclass(frozen=True)
class Instance:
    name: str
    costs: np.ndarray
    """Site × client, for the client's whole demand."""
    demands: np.ndarray
    capacities: np.ndarray
    fixed_costs: np.ndarray
    best_known: float
    is_proven: bool

    @property
    def arrays(self):
        """The arguments of `mulsrs.solve_location`."""
        return self.costs, self.demands, self.capacities, self.fixed_costs

    def gap(self, assignment):
        """In per cent above the best known value. The assignment is checked and priced here."""
        sites = np.asarray(assignment)
        loads = np.bincount(sites, self.demands, len(self.capacities))
        assert (loads <= self.capacities).all()
        serving = self.costs[sites, np.arange(len(sites))].sum()
        opening = self.fixed_costs[np.unique(sites)].sum()
        assert not self.is_proven or serving + opening >= self.best_known - CENT
        return 100 * ((serving + opening) / self.best_known - 1)


def read_set(data: Path, family: str, prefix: str = "") -> list[Instance]:
    folder = data / "benchmarks"
    with (folder / "optima.csv").open() as file:
        return [
            _read(folder / family / row["instance"], float(row["value"]), row["proven"] == "yes")
            for row in csv.DictReader(file)
            if row["set"] == family and row["instance"].startswith(prefix)
        ]


def _read(path: Path, best_known: float, is_proven: bool) -> Instance:
    words = path.read_bytes().replace(b"\0", b" ").split()
    sites = int(words[0])
    clients = int(words[1])
    head_size = 2 * sites + clients
    # Some files have stray bytes after the matrix.
    numbers = np.array(words[2 : 2 + head_size + sites * clients], float)
    head = numbers[:head_size]
    costs = numbers[head_size:].reshape(sites, clients)
    if path.suffix == ".plc":
        demands, capacities, fixed_costs = np.split(head, [clients, clients + sites])
        costs = costs * demands  # these files give the cost of a unit of demand
    else:
        capacities, fixed_costs = head[: 2 * sites].reshape(sites, 2).T
        demands = head[2 * sites :]
    return Instance(path.stem, costs, demands, capacities, fixed_costs, best_known, is_proven)
