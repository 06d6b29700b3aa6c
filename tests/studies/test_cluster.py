import json
import socket
import subprocess
import sys
import time
from contextlib import ExitStack

import pytest

import mulsrs
from mulsrs.errors import InputError
from mulsrs.studies.runs import cluster
from tests.plans import by_hand

distributed = pytest.importorskip("distributed")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def dask(tmp_path):
    """The address of a real scheduler, its process, and the processes of its two workers."""
    with ExitStack() as running:

        def start(*arguments):
            process = running.enter_context(
                subprocess.Popen([sys.executable, "-m", "dask", *arguments], cwd=tmp_path)
            )
            running.callback(process.kill)
            return process

        scheduler = start(
            "scheduler", *LOOPBACK, "--port", "0", "--scheduler-file", "scheduler.json"
        )
        one_process = ["--nthreads", "1", "--no-nanny", "--local-directory", "."]
        workers = [
            start("worker", *LOOPBACK, *one_process, "--scheduler-file", "scheduler.json")
            for _ in range(2)
        ]
        address = address_in(tmp_path / "scheduler.json")
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, scheduler, workers


def address_in(file):
    for _ in range(1200):
        try:
            return json.loads(file.read_text())["address"]
        except (OSError, ValueError):
            time.sleep(0.1)
    pytest.fail("the scheduler did not start")


def test_a_cluster_gives_every_row_once_though_it_loses_a_worker_and_says_when_it_is_gone(
    dask, tmp_path
):
    address, scheduler, workers = dask
    folder = by_hand.town_with(tmp_path / "client")
    case, shares = mulsrs.load(folder), []
    folder.rename(tmp_path / "gone")  # the workers can read nothing of it

    def kill_a_worker(stage, share):
        shares.append(share)
        if len(shares) == 3:
            workers[0].kill()

    result = mulsrs.sweep(
        case, samples=10, scheduler=address, out=tmp_path / "out", progress=kill_a_worker
    )
    assert workers[0].wait() != 0
    assert shares == [done / 10 for done in range(11)]
    assert result.runs["total"].count() == 10
    assert result.runs.equals(mulsrs.sweep(case, samples=10, workers=1).runs)

    with pytest.raises(InputError, match="the same command then resumes"):
        mulsrs.sweep(
            case,
            samples=200,
            scheduler=address,
            progress=lambda stage, share: share and scheduler.terminate(),
        )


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
