"""The command as a process of its own, at a terminal that is not kind to it."""

import os
import subprocess
import sys

import pytest

from tests.plans.by_hand import TOWN

pytestmark = pytest.mark.skipif(os.name != "posix", reason="uses POSIX pipes and signals")

CTRL_C_AT_IMPORT = """
import os, signal, sys

class PressCtrlC:
    def find_spec(self, name, path, target=None):
        if name == {module!r}:
            os.kill(os.getpid(), signal.SIGINT)

sys.meta_path.insert(0, PressCtrlC())
from mulsrs.__main__ import run
run()
"""


def python(*arguments, **options):
    return subprocess.run([sys.executable, *arguments], timeout=300, **options)


def test_a_plan_is_saved_though_nobody_reads_the_output(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    done = python("-m", "mulsrs", "plan", TOWN, "--out", tmp_path, stdout=writer, stderr=writer)
    os.close(writer)
    assert done.returncode == 0
    assert (tmp_path / "plan.json").exists()


@pytest.mark.parametrize("module", ["click", "polars"])
def test_ctrl_c_while_the_program_loads_exits_130_without_a_traceback(module):
    program = CTRL_C_AT_IMPORT.format(module=module)
    done = python("-c", program, "check", TOWN, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (130, "Interrupted.\n")


def test_help_lists_the_commands_without_loading_them():
    done = python("-X", "importtime", "-m", "mulsrs", "--help", capture_output=True, text=True)
    assert "frontier" in done.stdout
    assert "click" in done.stderr
    assert "polars" not in done.stderr
    assert "numpy" not in done.stderr
