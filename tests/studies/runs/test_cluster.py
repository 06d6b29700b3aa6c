import json
import os
import pickle
import socket
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import pytest

import mulsrs
from mulsrs.errors import InputError
from mulsrs.studies.runs import cluster, workforce
from tests.plans import by_hand
from tests.studies.runs.jobs import Squares, conducted

distributed = pytest.importorskip("distributed")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
SCHEDULER_FILE = ["--scheduler-file", "scheduler.json"]
ONE_PROCESS = ["--nthreads", "1", "--no-nanny", "--local-directory", "."]
ENVIRONMENT = {
    "PYTHONPATH": str(Path(__file__).parents[3]),  # for the workers to find the test's job
    "DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES": "0",  # one death, where it would take four
}


@pytest.fixture
def dask(tmp_path):
    """The address of a real scheduler, its process, and the processes of its three workers."""
    with ExitStack() as running:

        def start(*arguments):
            command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK, *SCHEDULER_FILE]
            process = subprocess.Popen(command, cwd=tmp_path, env=os.environ | ENVIRONMENT)
            running.enter_context(process)
            running.callback(process.kill)
            return process

        scheduler = start("scheduler", "--port", "0")
        workers = [start("worker", *ONE_PROCESS) for _ in range(3)]
        address = address_in(tmp_path / "scheduler.json")
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(len(workers), timeout=120)
        yield address, scheduler, workers


def address_in(file):
    for _ in range(1200):
        try:
            return json.loads(file.read_text())["address"]
        except (OSError, ValueError):
            time.sleep(0.1)
    pytest.fail("the scheduler did not start")


def test_a_cluster_outlives_a_run_that_kills_its_workers_and_says_when_it_is_gone(dask, tmp_path):
    address, scheduler, workers = dask
    done = conducted(Squares(12, tmp_path / "diary", {1: "die"}), scheduler=address)
    assert [number for number in sorted(done) if done[number].error] == [1]
    assert "worker process died" in done[1].error
    assert [done[number].figures["square"] for number in range(2, 13)] == [
        number**2 for number in range(2, 13)
    ]
    assert [worker.poll() for worker in workers].count(None) == 1

    folder = by_hand.town_with(tmp_path / "client")
    case = mulsrs.load(folder)
    folder.rename(tmp_path / "gone")  # the worker can read nothing of it
    result = mulsrs.sweep(case, samples=3, scheduler=address, out=tmp_path / "out")
    assert result.runs["total"].count() == 3
    assert result.runs.equals(mulsrs.sweep(case, samples=3, workers=1).runs)

    def end_the_scheduler(stage, share):
        if share:
            scheduler.terminate()

    with pytest.raises(InputError, match="the same command then resumes"):
        mulsrs.sweep(case, samples=200, scheduler=address, progress=end_the_scheduler)


def test_a_job_holds_no_path_which_another_operating_system_could_not_load(
    town, tmp_path, monkeypatch
):
    sent = []

    def note_the_job(job, tasks, address):
        sent.append(pickle.dumps(job))
        raise KeyboardInterrupt

    monkeypatch.setattr(workforce, "run_on_cluster", note_the_job)
    saved = by_hand.saved(by_hand.networked(), tmp_path)
    with pytest.raises(KeyboardInterrupt):
        mulsrs.sweep(town, samples=1, from_plan=saved, keep="pairs", scheduler="anywhere")
    with pytest.raises(KeyboardInterrupt):
        mulsrs.stress(mulsrs.load_plan(town, saved), scheduler="anywhere")
    assert [b"pathlib" in job for job in sent] == [False, False]


def test_a_scheduler_that_does_not_answer_is_a_clear_error(town, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="no Dask scheduler answers"):
            mulsrs.sweep(town, samples=1, scheduler=f"127.0.0.1:{silent.getsockname()[1]}")


def test_without_dask_the_error_names_the_extra(town, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"mulsrs\[cluster\]"):
        mulsrs.sweep(town, samples=1, scheduler="")
