"""Runs on this machine's cores."""

from collections import deque
from collections.abc import Generator, Sequence
from contextlib import suppress
from queue import Empty, SimpleQueue

from loky import cpu_count

from mulsrs.processes import Child, Receive, Send
from mulsrs.studies.runs.job import WORKER_DIED, Job, Outcome, Task, attempt

_THREAD_POOLS = (
    "POLARS_MAX_THREADS",
    "RAYON_NUM_THREADS",
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
)
_POLL_SECONDS = 0.5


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
    pool: dict[int, Child] = {}
    running: dict[int, Task] = {}
    news: SimpleQueue[tuple[int, Outcome | None]] = SimpleQueue()

    def keep_busy(worker: int) -> None:
        """A worker makes one run at a time, so that its death takes no other run with it."""
        if not waiting:
            return
        if worker not in pool:
            pool[worker] = Child(
                _serve,
                lambda outcome: news.put((worker, outcome)),
                environment=dict.fromkeys(_THREAD_POOLS, str(threads)),
            )
            pool[worker].send((job, threads))
        running[worker] = waiting.popleft()
        pool[worker].send(running[worker])

    try:
        for worker in range(workers):
            keep_busy(worker)
        while running:
            worker, outcome = _next(news)
            if outcome is None:
                pool.pop(worker).kill()
            if worker not in running:  # it died while it was idle
                continue
            task = running.pop(worker)
            is_first_crash = outcome is None and task.number not in crashed
            if is_first_crash:
                crashed.add(task.number)
                waiting.append(task)
            keep_busy(worker)
            if not is_first_crash:
                yield task.number, outcome or WORKER_DIED
    finally:
        for child in pool.values():
            child.kill()


def _next(news: SimpleQueue[tuple[int, Outcome | None]]) -> tuple[int, Outcome | None]:
    """On Windows an endless wait would miss Ctrl-C."""
    while True:
        with suppress(Empty):
            return news.get(timeout=_POLL_SECONDS)


def _serve(receive: Receive, send: Send) -> None:
    job, threads = receive()
    while True:
        send(attempt(job, receive(), threads))
