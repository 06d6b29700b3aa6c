"""Runs on this machine's cores."""

import os
import signal
import threading
import time
from collections import deque
from collections.abc import Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import suppress
from functools import cache

from mulsrs.studies.runs.job import WORKER_DIED, Job, Outcome, attempt

_THREAD_POOLS = (
    "POLARS_MAX_THREADS",
    "RAYON_NUM_THREADS",
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
)


def share_cores(runs: int, workers: int | None, threads: int | None) -> tuple[int, int]:
    """The number of processes, and of threads in each."""
    from loky import cpu_count

    cores = threads or cpu_count()
    workers = max(1, min(workers or cores, runs))
    return workers, max(1, cores // workers)


def run_locally(
    job: Job, numbers: Sequence[int], workers: int, threads: int
) -> Generator[tuple[int, Outcome]]:
    """Yields each run as it ends. A run that kills its worker is tried once more."""
    if workers == 1:
        yield from ((number, attempt(job, number, threads)) for number in numbers)
        return
    waiting, crashed = deque(numbers), set[int]()
    pool = [_Worker(job, threads) for _ in range(workers)]
    running: dict[Future[Outcome], tuple[_Worker, int]] = {}

    def keep_busy(worker: _Worker) -> None:
        if waiting:
            number = waiting.popleft()
            running[worker.submit(number)] = worker, number

    try:
        for worker in pool:
            keep_busy(worker)
        while running:
            for future in wait(running, timeout=1, return_when=FIRST_COMPLETED).done:
                worker, number = running.pop(future)
                died = isinstance(future.exception(), BrokenExecutor)
                again = died and number not in crashed
                if again:
                    crashed.add(number)
                    waiting.append(number)
                keep_busy(worker)
                if not again:
                    yield (
                        number,
                        Outcome(error=WORKER_DIED, settled=False) if died else future.result(),
                    )
    finally:
        for worker in pool:
            worker.stop()


class _Worker:
    """One process in an executor of its own, so that its death takes no other run with it.

    Unlike multiprocessing, loky does not import the user's script again, so that needs no `__main__` guard.
    """

    def __init__(self, job: Job, threads: int) -> None:
        self._job, self._threads = job, threads
        self._start()

    def _start(self) -> None:
        from loky import ProcessPoolExecutor

        self._executor = ProcessPoolExecutor(
            max_workers=1,
            env=dict.fromkeys(_THREAD_POOLS, str(self._threads)),
            initializer=signal.signal,  # Ctrl-C is the parent's to answer
            initargs=(signal.SIGINT, signal.SIG_IGN),
        )

    def submit(self, number: int) -> Future[Outcome]:
        with suppress(BrokenExecutor):
            return self._submit(number)
        self.stop()
        self._start()
        return self._submit(number)

    def _submit(self, number: int) -> Future[Outcome]:
        future: Future[Outcome] = self._executor.submit(
            _work, self._job, number, self._threads, os.getpid()
        )
        return future

    def stop(self) -> None:
        self._executor.shutdown(kill_workers=True)


def _work(job: Job, number: int, threads: int, parent: int) -> Outcome:
    _end_with(parent)
    return attempt(job, number, threads)


@cache
def _end_with(parent: int) -> None:
    """Sees to it that a study that is killed outright leaves no worker behind."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()
