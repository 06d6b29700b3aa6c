"""Runs on a Dask cluster. The job travels over the network, so the cluster needs no shared disk."""

import pickle
from collections.abc import Generator, Sequence
from concurrent.futures import CancelledError
from typing import Any

from mulsrs._core import VERSION
from mulsrs.errors import Fault, InputError, MulsrsError
from mulsrs.studies.runs.job import WORKER_DIED, Job, Outcome, attempt

_CONNECT_SECONDS = 10


def run_on_cluster(
    job: Job, numbers: Sequence[int], address: str
) -> Generator[tuple[int, Outcome]]:
    """Yields each run as it ends. Dask gives the runs of a worker that is lost to the others."""
    with _connect(address) as client:
        from distributed import KilledWorker, as_completed

        # As a task and not as scattered data, so that the scheduler can restore it when its worker is lost.
        sent = client.submit(bytes, pickle.dumps(job), pure=False)
        futures = {
            client.submit(_work, sent, number, VERSION, pure=False): number for number in numbers
        }
        for future in as_completed(futures, loop=client.loop):  # type: ignore[no-untyped-call]
            try:
                outcome = future.result()
            except KilledWorker:
                outcome = Outcome(error=WORKER_DIED, settled=False)
            except MulsrsError:
                raise
            except (CancelledError, Exception) as error:
                remedy = f"See that it is up, with mulsrs {VERSION} on every machine; the same command then resumes."
                raise InputError(
                    Fault(f"the cluster at {address} failed ({error})", remedy)
                ) from error
            yield futures.pop(future), outcome
            future.release()


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            Fault("a scheduler needs Dask", "Install it with `pip install 'mulsrs[cluster]'`.")
        ) from None
    remedy = "Give the address that `dask scheduler` prints, such as tcp://127.0.0.1:8786."
    if not address.strip():  # Dask would start a cluster of its own, with a dashboard
        raise InputError(Fault("the scheduler's address is empty", remedy))
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            Fault(f"no Dask scheduler answers at {address} ({error})", remedy)
        ) from error


def _work(job: bytes, number: int, expected_version: str) -> Outcome:
    if expected_version != VERSION:
        problem = (
            f"a worker has mulsrs {VERSION}, which may plan differently from {expected_version}"
        )
        raise InputError(Fault(problem, "Install the same version on every machine."))
    return attempt(pickle.loads(job), number, threads=1)
