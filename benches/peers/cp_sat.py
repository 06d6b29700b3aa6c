"""OR-Tools CP-SAT on single-source facility location.

OR-Tools brings a HiGHS of its own, which clashes with highspy's. So call this in a process that
has no other use.
"""

import numpy as np

from benches.inputs.instances import Instance
from benches.sizing import THREADS

# CP-SAT is at its best with whole costs. At this scale, rounding is far below the gaps we report.
COST_SCALE = 10_000


def solve(instance: Instance, time_limit: float) -> np.ndarray | None:
    """Each client's site, if it finds a solution. Building the model is not held to the limit."""
    from ortools.sat.python import cp_model

    weighted_sum = cp_model.LinearExpr.weighted_sum
    demands = _whole(instance.demands)
    capacities = _whole(instance.capacities)
    model = cp_model.CpModel()
    opened = [model.new_bool_var("") for _ in capacities]
    serves = [[model.new_bool_var("") for _ in demands] for _ in capacities]
    for choices in zip(*serves, strict=True):
        model.add_exactly_one(choices)
    for is_open, clients, capacity in zip(opened, serves, capacities, strict=True):
        model.add(weighted_sum(clients, demands) <= capacity * is_open)
        model.add_bool_and([~client for client in clients]).only_enforce_if(~is_open)
    model.add(weighted_sum(opened, capacities) >= sum(demands))

    costs = np.concatenate([instance.fixed_costs, instance.costs.ravel()])
    if (costs != costs.round()).any():
        costs = (COST_SCALE * costs).round()
    choices = opened + [choice for site in serves for choice in site]
    model.minimize(weighted_sum(choices, _whole(costs)))

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = time_limit
    solver.parameters.num_workers = THREADS
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    return np.array([[solver.value(choice) for choice in site] for site in serves]).argmax(axis=0)


def _whole(values: np.ndarray) -> list[int]:
    assert (values == values.round()).all()
    return values.astype(int).tolist()
