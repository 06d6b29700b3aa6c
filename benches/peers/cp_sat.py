"""OR-Tools CP-SAT on single-source facility location.

OR-Tools brings a HiGHS of its own, which clashes with highspy's: call this in a process that has no other use.
"""

import numpy as np

from benches.instances import Instance
from benches.sizing import THREADS


def solve(instance: Instance, time_limit: float) -> np.ndarray | None:
    """Each client's site, if a solution is found. Building the model is not counted against the limit."""
    from ortools.sat.python import cp_model

    demands, capacities = _whole(instance.demands), _whole(instance.capacities)
    model, weighted = cp_model.CpModel(), cp_model.LinearExpr.weighted_sum
    opened = [model.new_bool_var("") for _ in capacities]
    serves = [[model.new_bool_var("") for _ in demands] for _ in capacities]
    for choices in zip(*serves, strict=True):
        model.add_exactly_one(choices)
    for is_open, clients, capacity in zip(opened, serves, capacities, strict=True):
        model.add(weighted(clients, demands) <= capacity * is_open)
        model.add_bool_and([~client for client in clients]).only_enforce_if(~is_open)
    model.add(weighted(opened, capacities) >= sum(demands))
    # CP-SAT is at its best with whole costs. In ten-thousandths, rounding is far below the gaps that we report.
    costs = np.concatenate([instance.fixed_costs, instance.costs.ravel()])
    scale = 1 if (costs == costs.round()).all() else 10_000
    model.minimize(
        weighted(
            opened + [each for site in serves for each in site], _whole((scale * costs).round())
        )
    )

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = time_limit, THREADS
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    return np.array([[solver.value(each) for each in site] for site in serves]).argmax(axis=0)


def _whole(values: np.ndarray) -> list[int]:
    assert (values == values.round()).all()
    return values.astype(int).tolist()
