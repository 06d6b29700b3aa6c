from mulsrs import load
from mulsrs.model.door_to_door import DoorToDoorSolution, build_door_to_door
from mulsrs.solver import Budget
from mulsrs.solver.door_to_door.limits import limits_that_bind
from tests.solver.door_to_door.synthetic import write_case


def test_no_limit_is_blamed_for_a_plan_that_ran_out_of_time(tmp_path):
    case = load(write_case(tmp_path, 1, "town", set()).folder)
    problem = build_door_to_door(case)
    nothing = DoorToDoorSolution.all_direct(problem)
    assert limits_that_bind(problem, nothing, nothing, Budget())  # any easing seems to gain
    assert limits_that_bind(problem, nothing, nothing, Budget(methods_run={"exact"})) == ()
