"""Which runs are still to be made, in what order, and by whom."""

import math
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from contextlib import closing, nullcontext
from dataclasses import dataclass, replace
from numbers import Integral
from pathlib import Path
from time import monotonic

from mulsrs._core import VERSION
from mulsrs.errors import Fault, InputError
from mulsrs.files import sole_writer
from mulsrs.solver import Progress
from mulsrs.studies.runs.cluster import run_on_cluster
from mulsrs.studies.runs.job import Job, Outcome, Task
from mulsrs.studies.runs.local import run_locally, share_cores
from mulsrs.studies.runs.store import Store
from mulsrs.words import counted

Outcomes = Mapping[int, Outcome]
"""By the number of the run."""

_SECONDS_BETWEEN_UPDATES = 1.0


@dataclass(frozen=True)
class Workforce:
    """Who makes the runs: local `workers` that share `threads` cores, or a Dask cluster."""

    workers: int | None = None
    threads: int | None = None
    scheduler: str | None = None

    def __post_init__(self) -> None:
        check_count("workers", self.workers)
        check_count("threads", self.threads)
        if self.scheduler is not None and self.workers is not None:
            problem = "workers are local processes, and a cluster has its own"
            raise InputError(Fault(problem, "Give workers or scheduler."))

    def run(self, job: Job, tasks: Sequence[Task]) -> Generator[tuple[int, Outcome]]:
        """Yields each run's number and outcome as it ends."""
        if self.scheduler is not None:
            return run_on_cluster(job, tasks, self.scheduler)
        workers, threads_each = share_cores(len(tasks), self.workers, self.threads)
        return run_locally(job, tasks, workers, threads_each)


def conduct(
    job: Job,
    workforce: Workforce,
    *,
    out: Path | None,
    update: Callable[[Outcomes, Path], None],
    progress: Progress | None,
) -> Outcomes:
    """Makes the runs that `out` lacks, saves each at once, and returns all without their plans.

    `update` keeps the study's other files in `out` current. It is called last even after an
    interruption. Meanwhile `out` has no other writer.
    """
    with sole_writer(out, "a study") if out else nullcontext():
        return _make_missing_runs(job, workforce, out, update, progress)


def _make_missing_runs(
    job: Job,
    workforce: Workforce,
    out: Path | None,
    update: Callable[[Outcomes, Path], None],
    progress: Progress | None,
) -> Outcomes:
    store = Store(out, job.identity()) if out else None
    done = store.finished(len(job)) if store else {}
    if len(done) == len(job):
        return done
    start_plans: dict[int, str] = {}
    if store:
        store.claim()
        start_plans = _stored_start_plans(job, store, done)

    stage = f"resuming after {len(done)} of {len(job)} runs" if done else counted(len(job), "run")
    if progress:
        progress(stage, len(done) / len(job))
    last_update = -math.inf
    try:
        with closing(_in_waves(job, workforce, set(done), start_plans)) as outcomes:
            for number, outcome in outcomes:
                if store:
                    store.add(number, outcome)
                done[number] = replace(outcome, plan_json=None)
                if out and monotonic() - last_update > _SECONDS_BETWEEN_UPDATES:
                    update(done, out)
                    last_update = monotonic()
                if progress:
                    progress(stage, len(done) / len(job))
    finally:
        if out and done:
            update(done, out)
    return done


def _stored_start_plans(job: Job, store: Store, done: dict[int, Outcome]) -> dict[int, str]:
    """The plans that the missing runs start from. A run whose plan is gone is no longer `done`."""
    needed = {leader for number, leader in job.starts().items() if number not in done}
    plans = {}
    for leader in needed & done.keys():
        if plan_json := store.plan_json(leader):
            plans[leader] = plan_json
        elif not done[leader].error:
            del done[leader]
    return plans


def _in_waves(
    job: Job, workforce: Workforce, done: set[int], start_plans: dict[int, str]
) -> Generator[tuple[int, Outcome]]:
    """First the runs that start from nothing, then those that start from one of their plans.

    So what a run starts from never depends on which runs happened to end before it.
    """
    starts = job.starts()
    leaders = set(starts.values())
    missing = [number for number in range(1, len(job) + 1) if number not in done]

    def waves() -> Iterator[list[Task]]:
        yield [Task(number) for number in missing if number not in starts]
        followers = [number for number in missing if number in starts]
        yield [Task(number, start_plans.get(starts[number])) for number in followers]

    for tasks in filter(None, waves()):
        with closing(workforce.run(job, tasks)) as outcomes:
            for number, outcome in outcomes:
                if number in leaders and outcome.plan_json:
                    start_plans[number] = outcome.plan_json
                yield number, outcome


def check_count(name: str, value: object) -> None:
    """Refuses all but None and the whole numbers from 1."""
    if value is None:
        return
    if not isinstance(value, Integral) or isinstance(value, bool) or value < 1:
        raise InputError(Fault(f"{name} is {value!r}", "Give a whole number of 1 or more."))


def remarks(outcomes: Outcomes) -> list[str]:
    """What a reader should know about how the runs went."""
    sentences = []
    if failed := sorted(number for number, outcome in outcomes.items() if outcome.error):
        sentences.append(
            f"{len(failed):,} of {counted(len(outcomes), 'run')} failed, and count in no figure. "
            f"Run {failed[0]}: {outcomes[failed[0]].error}"
        )
    if others := sorted({outcome.version for outcome in outcomes.values()} - {VERSION}):
        sentences.append(
            f"Some stored runs were made by mulsrs {', '.join(others)}, whose plans may differ."
        )
    return sentences
