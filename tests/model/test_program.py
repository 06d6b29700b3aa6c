"""A program's file, read by HiGHS and by GLPK."""

import re
import shutil
import subprocess

import highspy
import numpy as np
import pytest

from mulsrs import InputError
from mulsrs.model import Axis, Program, write_program

IDS = ["tea", "green tea-2", "茶" * 20]


def knapsack():
    """Of the values 6, 5 and 5 with the weights 3, 2 and 2, the best within 4 is worth 10."""
    program = Program()
    taken = program.columns("take", [Axis.of(IDS)], [-6, -5, -5], integer=True)
    program.rows("weight", [], [(0, taken, [3, 2, 2])], upper=4)
    program.rows("says_nothing", [2], [(0, taken, 1.0)], upper=[np.inf, 0])
    program.constant = 100.5
    return program


@pytest.fixture(params=["mps", "lp"])
def path(request, tmp_path):
    path = tmp_path / f"model.{request.param}"
    write_program(knapsack(), path)
    return path


def test_highs_reads_the_names_and_the_constant(path):
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(90.5)
    values = dict(zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True))
    assert values == {"take(tea)": 0, "take(green%20tea%2D2)": 1, "take#2": 1, "constant": 1}
    assert highs.getLp().row_names_ == ["weight"]


@pytest.mark.skipif(not shutil.which("glpsol"), reason="needs GLPK's glpsol")
def test_glpk_finds_the_same_optimum(path):
    report = path.with_suffix(".txt")
    kind = {".mps": "--freemps", ".lp": "--lp"}[path.suffix]
    subprocess.run(["glpsol", kind, path, "-o", report], check=True)
    assert "INTEGER OPTIMAL" in report.read_text()
    assert float(re.search(r"Objective:.* = (\S+)", report.read_text())[1]) == 90.5


def test_another_suffix_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"\.mps or \.lp"):
        write_program(knapsack(), tmp_path / "model.txt")
