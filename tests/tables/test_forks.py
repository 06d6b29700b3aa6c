import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks by default")

# The first child is forked before polars has run. The others would hang, and end by the alarm.
SCRIPT = """
import os, signal
import polars as pl

def in_child(work):
    if os.fork() == 0:
        signal.alarm(30)
        try:
            print(work(), flush=True)
        except ValueError as error:
            print(error, flush=True)
        os._exit(0)
    os.wait()

def load():
    from mulsrs.case import load
    return load("nanjing").name

in_child(load)
pl.DataFrame({"a": [1]}).select(pl.col("a") + 1)
in_child(load)
print(load(), flush=True)
in_child(load)
"""


def test_a_child_forked_after_polars_has_run_gets_an_error_and_others_do_not():
    command = [sys.executable, "-c", SCRIPT]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    assert lines[0::2] == ["Nanjing", "Nanjing"]
    assert ["get_context('spawn')" in line for line in lines[1::2]] == [True, True]
