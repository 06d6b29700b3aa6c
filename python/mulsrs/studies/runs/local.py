"""Runs on this machine's cores."""

import os
import signal
import threading
import time
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection, Pipe, wait

from loky import cpu_count
from loky.backend import get_context

from mulsrs.studies.runs.job import WORKER_DIED, Job, Outcome, Task, attempt

_THREAD_POOLS = (
    "POLARS_MAX_THREADS",
    "RAYON_NUM_THREADS",
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
)
_POLL_SECONDS = 0.5
_KILL = getattr(signal, "SIGKILL", signal.SIGTERM)  # Windows has only the latter


def share_cores(runs: int, workers: int | None, threads: int | None) -> tuple[int, int]:
    """The number of processes, and of threads in each."""
    cores = threads or cpu_count()
    processes = max(1, min(workers or cores, runs))
    return processes, max(1, cores // processes)


def run_locally(
    job: Job, tasks: Sequence[Task], workers: int, threads: int
) -> Generator[tuple[int, Outcome]]:
    """Yields each run as it ends. A run that kills its worker is tried once more."""
    if workers == 1:
        for task in tasks:
            yield task.number, attempt(job, task, threads)
        return

    waiting = deque(tasks)
    crashed: set[int] = set()
    pool: list[_Worker] = []
    running: dict[_Worker, Task] = {}

    def keep_busy(worker: _Worker) -> None:
        if waiting:
            running[worker] = waiting.popleft()
            worker.give(running[worker])

    try:
        pool.extend(_Worker(job, threads) for _ in range(workers))
        for worker in pool:
            keep_busy(worker)
        while running:
            for worker in _with_news(list(running)):
                task = running.pop(worker)
                outcome = worker.outcome()
                is_first_crash = outcome is None and task.number not in crashed
                if is_first_crash:
                    crashed.add(task.number)
                    waiting.append(task)
                keep_busy(worker)
                if not is_first_crash:
                    yield task.number, outcome or WORKER_DIED
    finally:
        for worker in pool:
            worker.stop()


class _Worker:
    """A process that makes one run at a time, so that its death takes no other run with it.

    It is loky's: unlike multiprocessing's, that does not import the user's script again, which so
    needs no `__main__` guard. loky's executor is not used, since it hangs when it must kill a
    worker on a machine with neither psutil nor pgrep.
    """

    def __init__(self, job: Job, threads: int) -> None:
        self._job = job
        self._threads = threads
        self._start()

    def _start(self) -> None:
        self.connection, far_end = Pipe()
        self._has_job = False
        self._process = get_context("loky").Process(
            target=_serve,
            args=(far_end, self._threads, os.getpid()),
            env=dict.fromkeys(_THREAD_POOLS, str(self._threads)),
        )
        with far_end, _ctrl_c_ignored():
            self._process.start()

    def give(self, task: Task) -> None:
        if self.connection.closed:
            self._start()
        with suppress(ConnectionError):  # it has died, which `outcome` reports
            if not self._has_job:
                self.connection.send(self._job)
                self._has_job = True
            self.connection.send(task)

    def outcome(self) -> Outcome | None:
        """None if the process died."""
        try:
            outcome: Outcome = self.connection.recv()
        except (EOFError, OSError):
            self.stop()
            return None
        return outcome

    def stop(self) -> None:
        if self._process.is_alive():
            os.kill(self._process.pid, _KILL)
        self._process.join()
        self.connection.close()


def _with_news(workers: list[_Worker]) -> list[_Worker]:
    """Those that have ended their run, or died. On Windows an endless wait would miss Ctrl-C."""
    ready = wait([worker.connection for worker in workers], _POLL_SECONDS)
    return [worker for worker in workers if worker.connection in ready]


@contextmanager
def _ctrl_c_ignored() -> Iterator[None]:
    """A process that is started meanwhile ignores Ctrl-C from its very first import."""
    handler = signal.getsignal(signal.SIGINT)
    if handler is None or threading.current_thread() is not threading.main_thread():
        yield
        return
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)


def _serve(connection: Connection, threads: int, parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to answer
    if os.name == "posix":
        threading.Thread(target=_end_with, args=(parent,), daemon=True).start()
    with suppress(EOFError, ConnectionError):  # the parent is gone
        job = connection.recv()
        while True:
            connection.send(attempt(job, connection.recv(), threads))


def _end_with(parent: int) -> None:
    """Sees to it that a study that is killed outright leaves no worker behind."""
    while os.getppid() == parent:
        time.sleep(_POLL_SECONDS)
    os._exit(1)
