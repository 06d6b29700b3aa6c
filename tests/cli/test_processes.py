"""The command as a process of its own, which can be interrupted and killed."""

import os
import signal
import subprocess
import sys
import time

import polars as pl
import pytest

import mulsrs
from tests.plans.by_hand import TOWN

psutil = pytest.importorskip("psutil")
pytestmark = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")

SAMPLES = 30


def wait_until(condition):
    for _ in range(12_000):
        if condition():
            return
        time.sleep(0.01)
    pytest.fail("waited in vain")


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_sweep_that_is_killed_and_then_interrupted_resumes_to_the_same_rows(tmp_path):
    command = [
        sys.executable,
        "-m",
        "mulsrs",
        "sweep",
        TOWN,
        f"--samples={SAMPLES}",
        "--workers=2",
        "--out",
        tmp_path,
    ]

    def saved_runs():
        return {file.name: file.stat().st_mtime_ns for file in tmp_path.glob("runs/[0-9]*.json")}

    def stopped_part_way(stop):
        before = len(saved_runs())
        with subprocess.Popen(
            command, stderr=subprocess.PIPE, text=True, start_new_session=True
        ) as process:
            wait_until(lambda: len(saved_runs()) >= before + 2)
            workers = psutil.Process(process.pid).children()
            stop(process)
            wait_until(lambda: all(map(has_ended, workers)))
            return process.wait(), process.stderr.read()

    assert stopped_part_way(subprocess.Popen.kill)[0] == -signal.SIGKILL
    status, said = stopped_part_way(lambda process: os.killpg(process.pid, signal.SIGINT))
    assert status == 130
    assert "The same command resumes" in said
    assert "Traceback" not in said

    kept = saved_runs()
    assert len(kept) < SAMPLES
    subprocess.run(command, check=True, timeout=120)
    assert saved_runs().items() > kept.items()
    undisturbed = mulsrs.sweep(mulsrs.load(TOWN), samples=SAMPLES, workers=1).runs
    assert pl.read_csv(tmp_path / "runs.csv", schema=undisturbed.schema).equals(undisturbed)
