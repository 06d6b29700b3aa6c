"""HiGHS on single-source facility location, in the strong formulation and with its default options."""

import highspy
import numpy as np
from scipy import sparse

from benches.instances import Instance


def solve(instance: Instance, time_limit: float) -> np.ndarray | None:
    """Each client's site, if a solution is found. Building the model is not counted against the limit."""
    (sites, clients), capacities = instance.costs.shape, instance.capacities
    each_site, each_client = sparse.eye_array(sites), sparse.eye_array(clients)
    served_once = [sparse.kron(np.ones((1, sites)), each_client), None]
    within_capacity = [
        sparse.kron(each_site, instance.demands[None]),
        -sparse.diags_array(capacities),
    ]
    only_if_open = [
        sparse.eye_array(sites * clients),
        -sparse.kron(each_site, np.ones((clients, 1))),
    ]
    enough_capacity = [None, sparse.coo_array(-capacities[None])]
    matrix = sparse.block_array(
        [served_once, within_capacity, only_if_open, enough_capacity], format="csr"
    )
    matrix.eliminate_zeros()
    height, width = matrix.shape
    floor = np.concatenate([np.ones(clients), np.full(height - clients, -np.inf)])
    ceiling = np.concatenate(
        [np.ones(clients), np.zeros(sites + sites * clients), [-instance.demands.sum()]]
    )

    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("time_limit", float(time_limit))
    cost = np.concatenate([instance.costs.ravel(), instance.fixed_costs])
    highs.addCols(width, cost, np.zeros(width), np.ones(width), 0, [], [], [])
    highs.changeColsIntegrality(width, np.arange(width), np.ones(width, np.uint8))
    highs.addRows(
        height, floor, ceiling, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
    )
    highs.run()
    if highs.getInfo().primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return None
    return np.reshape(highs.getSolution().col_value[:-sites], (sites, clients)).argmax(axis=0)
