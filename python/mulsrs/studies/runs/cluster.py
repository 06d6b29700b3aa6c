"""Runs on a Dask cluster. The job travels over the network, so the cluster needs no shared disk."""

import pickle
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from typing import Any

from mulsrs._core import VERSION
from mulsrs.errors import Fault, InputError, MulsrsError
from mulsrs.studies.runs.job import WORKER_DIED, Job, Outcome, Task, attempt

_CONNECT_SECONDS = 10


def run_on_cluster(job: Job, tasks: Sequence[Task], address: str) -> Generator[tuple[int, Outcome]]:
    """Yields each run as it ends. Dask gives the runs of a worker that is lost to the others.

    Dask blames a worker's death on every run that it held, also one that only waited there. So
    each run that it gives up on is made again with no other in flight, and fails only if it is
    given up on then.
    """
    pickled_job = pickle.dumps(job)
    with _connect(address) as client:
        suspects = []
        for task, outcome in _submitted(client, pickled_job, tasks, address):
            if outcome is None:
                suspects.append(task)
            else:
                yield task.number, outcome
        for suspect in suspects:
            [(_, outcome)] = _submitted(client, pickled_job, [suspect], address)
            yield suspect.number, outcome or WORKER_DIED


def _submitted(
    client: Any, pickled_job: bytes, tasks: Sequence[Task], address: str
) -> Iterator[tuple[Task, Outcome | None]]:
    """A task has no outcome if Dask gave it up, having lost too many workers with it."""
    from distributed import KilledWorker, as_completed

    # As a task and not as scattered data, so that the scheduler can restore it after a loss.
    sent_job = client.submit(bytes, pickled_job, pure=False)
    pending = {
        client.submit(_work, sent_job, task.number, task.start_json, VERSION, pure=False): task
        for task in tasks
    }
    for future in as_completed(pending, loop=client.loop):  # type: ignore[no-untyped-call]
        try:
            outcome = future.result()
        except KilledWorker:
            outcome = None
        except MulsrsError:
            raise
        except (CancelledError, Exception) as error:
            remedy = (
                f"See that it is up, with mulsrs {VERSION} on every machine; "
                "the same command then resumes."
            )
            raise InputError(Fault(f"the cluster at {address} failed ({error})", remedy)) from error
        future.release()
        yield pending.pop(future), outcome


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        remedy = "Install it with `pip install 'mulsrs[cluster]'`."
        raise InputError(Fault("a scheduler needs Dask", remedy)) from None
    remedy = "Give the address that `dask scheduler` prints, such as tcp://127.0.0.1:8786."
    if not address.strip():  # Dask would start a cluster of its own, with a dashboard
        raise InputError(Fault("the scheduler's address is empty", remedy))
    options = {"timeout": _CONNECT_SECONDS, "set_as_default": False}
    try:
        return Client(address, **options)  # type: ignore[no-untyped-call]
    except (OSError, ValueError, TypeError) as error:
        problem = f"no Dask scheduler answers at {address} ({error})"
        raise InputError(Fault(problem, remedy)) from error


def _work(pickled_job: bytes, number: int, start_json: str | None, client_version: str) -> Outcome:
    if client_version != VERSION:
        problem = f"a worker has mulsrs {VERSION}, which may plan differently from {client_version}"
        raise InputError(Fault(problem, "Install the same version on every machine."))
    return attempt(pickle.loads(pickled_job), Task(number, start_json), threads=1)
