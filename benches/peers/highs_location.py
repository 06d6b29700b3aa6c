"""HiGHS on single-source facility location, in the strong formulation and with default options."""

import highspy
import numpy as np
from scipy import sparse

from benches.inputs.instances import Instance


def solve(instance: Instance, time_limit: float) -> np.ndarray | None:
    """Each client's site, if it finds a solution. Building the model is not held to the limit."""
    highs = _loaded(instance)
    highs.setOptionValue("time_limit", float(time_limit))
    highs.run()
    if highs.getInfo().primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return None
    serves = highs.getSolution().col_value[: instance.costs.size]
    return np.reshape(serves, instance.costs.shape).argmax(axis=0)


def _loaded(instance: Instance) -> highspy.Highs:
    """Columns: whether each site serves each client; then whether each site is open."""
    sites, clients = instance.costs.shape
    each_site = sparse.eye_array(sites)
    served_once = [sparse.kron(np.ones((1, sites)), sparse.eye_array(clients)), None]
    within_capacity = [
        sparse.kron(each_site, instance.demands[None]),
        -sparse.diags_array(instance.capacities),
    ]
    only_if_open = [
        sparse.eye_array(sites * clients),
        -sparse.kron(each_site, np.ones((clients, 1))),
    ]
    enough_capacity = [None, sparse.coo_array(-instance.capacities[None])]
    blocks = [served_once, within_capacity, only_if_open, enough_capacity]
    matrix = sparse.block_array(blocks, format="csr")
    matrix.eliminate_zeros()
    height, width = matrix.shape
    floor = np.concatenate([np.ones(clients), np.full(height - clients, -np.inf)])
    ceiling = np.concatenate(
        [np.ones(clients), np.zeros(sites + sites * clients), [-instance.demands.sum()]]
    )

    highs = highspy.Highs()
    highs.silent()
    cost = np.concatenate([instance.costs.ravel(), instance.fixed_costs])
    highs.addCols(width, cost, np.zeros(width), np.ones(width), 0, [], [], [])
    highs.changeColsIntegrality(width, np.arange(width), np.ones(width, np.uint8))
    coefficients = (matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)
    highs.addRows(height, floor, ceiling, *coefficients)
    return highs
