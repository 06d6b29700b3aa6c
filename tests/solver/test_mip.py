"""HiGHS, in our process and in one of its own."""

import math
import os
import sys

import highspy
import pytest

from mulsrs import MulsrsError
from mulsrs.model import Program
from mulsrs.solver import Budget
from mulsrs.solver.mip import Solved, solve_program


def knapsack():
    """Of the values 6, 5 and 5 with the weights 3, 2 and 2, the best within 4 is worth 10."""
    model = Program()
    taken = model.columns("take", [3], [-6, -5, -5], integer=True)
    model.rows("weight", [], [(0, taken, [3, 2, 2])], upper=4)
    return model


@pytest.fixture
def apart(monkeypatch):
    monkeypatch.setattr("mulsrs.solver.mip.MAX_COEFFICIENTS_IN_PROCESS", 0)


@pytest.fixture
def stand_in(apart, tmp_path, monkeypatch):
    """Makes the process run some code where it imports highspy, and then the real one.

    The code's folder is on our sys.path alone, so the process finds it only if it is told of that.
    """

    def install(code):
        real = f"sys.path.remove({str(tmp_path)!r})\ndel sys.modules['highspy']\nimport highspy\n"
        (tmp_path / "highspy.py").write_text(f"import os, sys\n{code}\n{real}")
        monkeypatch.syspath_prepend(tmp_path)

    return install


@pytest.mark.usefixtures("apart")
def test_a_process_of_its_own_proves_the_optimum():
    solved = solve_program(knapsack(), Budget())
    assert solved.values.round().tolist() == [0, 1, 1]
    assert solved.bound == pytest.approx(-10)


@pytest.mark.usefixtures("apart")
def test_a_process_that_is_interrupted_at_its_start_proves_nothing():
    budget = Budget(progress=lambda *_: budget.interruption.set())
    assert solve_program(knapsack(), budget) == Solved(None, -math.inf)


def test_what_the_process_prints_does_not_spoil_its_answer(stand_in, tmp_path, capfd):
    stand_in("os.write(1, b'Running HiGHS\\n')")
    (tmp_path / "sitecustomize.py").write_text("print('Welcome', end='', flush=True)")
    assert solve_program(knapsack(), Budget()).bound == pytest.approx(-10)
    assert capfd.readouterr().out == ""


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("raise ImportError('no libhighs')", "status 1 .*ImportError: no libhighs"),
        ("os._exit(0)", "ended without an answer"),
        pytest.param(
            "os.kill(os.getpid(), 9)",
            "killed by signal 9",
            marks=pytest.mark.skipif(os.name != "posix", reason="needs signals"),
        ),
    ],
)
def test_a_process_that_dies_is_reported(stand_in, code, message):
    stand_in(code)
    with pytest.raises(MulsrsError, match=message):
        solve_program(knapsack(), Budget())


@pytest.mark.usefixtures("apart")
def test_a_process_that_cannot_start_is_reported(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "no-python"))
    with pytest.raises(MulsrsError, match="could not start"):
        solve_program(knapsack(), Budget())


def test_a_model_that_highs_refuses_is_reported():
    model = Program()
    model.rows("huge", [], [(0, model.columns("x", [], 1.0), 1e30)], lower=1)
    with pytest.raises(MulsrsError, match="refused the model"):
        solve_program(model, Budget())


def test_each_run_has_its_own_number_of_threads(monkeypatch):
    threads = []
    run = highspy.Highs.run

    def watched(highs):
        threads.append(highs.getOptions().threads)
        return run(highs)

    monkeypatch.setattr(highspy.Highs, "run", watched)
    for count in (1, 3, 2):
        assert solve_program(knapsack(), Budget(threads=count)).bound == pytest.approx(-10)
    assert threads == [1, 3, 2]
