"""Which run's plan each run of a sweep starts from. That depends on the experiment alone."""

import math

import numpy as np

from mulsrs.case import Floats
from mulsrs.studies.sweep.distributions import numbers_of
from mulsrs.studies.sweep.experiment import Experiment


def nearest_leaders(experiment: Experiment) -> dict[int, int]:
    """For each run but the leaders, the leader whose inputs are most like its own.

    The leaders are about √n of the n runs, evenly spaced. They start from nothing.
    """
    runs = np.arange(1, len(experiment) + 1)
    stride = math.ceil(math.sqrt(len(runs)))
    leaders = runs[(stride - 1) // 2 :: stride]
    positions = _positions(experiment)
    leader_positions = positions[leaders - 1]
    nearest = {}
    for run in np.setdiff1d(runs, leaders).tolist():
        distances = np.square(leader_positions - positions[run - 1]).sum(axis=1)
        nearest[run] = int(leaders[distances.argmin()])
    return nearest


def _positions(experiment: Experiment) -> Floats:
    """Run × key: the rank of the run's value among that key's, scaled to between 0 and 1."""
    futures = [experiment.future(run) for run in range(1, len(experiment) + 1)]
    positions = np.zeros((len(futures), len(experiment.varied) + len(experiment.drawn)))
    for column, key in enumerate([*experiment.varied, *experiment.drawn]):
        values = [future.values[key] for future in futures]
        numbers = numbers_of(values)
        comparable = np.array(values, dtype=str) if numbers is None else numbers
        ranks = np.unique(comparable, return_inverse=True)[1]
        positions[:, column] = ranks / max(ranks.max(), 1)
    return positions
