"""Making many runs, here or on a cluster, so that none is lost and none is made twice."""

from collections.abc import Callable, Mapping
from contextlib import closing
from dataclasses import replace
from numbers import Integral
from pathlib import Path
from time import monotonic

from mulsrs._core import VERSION
from mulsrs.errors import Fault, InputError
from mulsrs.plans import counted
from mulsrs.studies.runs.cluster import run_on_cluster
from mulsrs.studies.runs.job import Job, Outcome
from mulsrs.studies.runs.local import run_locally, share_cores
from mulsrs.studies.runs.store import Store

__all__ = ["Job", "Outcome", "check_count", "conduct", "remarks"]

_SECONDS_BETWEEN_TABLES = 1.0


def conduct(
    job: Job,
    *,
    out: Path | None,
    write_table: Callable[[dict[int, Outcome], Path], None],
    workers: int | None,
    threads: int | None,
    scheduler: str | None,
    progress: Callable[[str, float], None] | None,
) -> dict[int, Outcome]:
    """Makes the runs that `out` lacks, saves each at once, and returns them all by number, without their plans.

    `write_table` keeps the study's table in `out` up to date, and is called last even after an interruption.
    """
    check_count("workers", workers)
    check_count("threads", threads)
    if scheduler is not None and workers is not None:
        raise InputError(
            Fault(
                "workers are local processes, and a cluster has its own",
                "Give workers or scheduler.",
            )
        )
    store = Store(out, job.identity()) if out else None
    done = store.finished(len(job)) if store else {}
    todo = [number for number in range(1, len(job) + 1) if number not in done]
    if not todo:
        return done
    if store:
        store.claim()
    stage = f"resuming after {len(done)} of {len(job)} runs" if done else counted(len(job), "run")
    report = progress or (lambda stage, share: None)
    report(stage, len(done) / len(job))

    if scheduler is None:
        outcomes = run_locally(job, todo, *share_cores(len(todo), workers, threads))
    else:
        outcomes = run_on_cluster(job, todo, scheduler)
    written = -_SECONDS_BETWEEN_TABLES
    try:
        with closing(outcomes):
            for number, outcome in outcomes:
                if store:
                    store.add(number, outcome)
                done[number] = replace(outcome, plan_json=None)
                if out and monotonic() - written > _SECONDS_BETWEEN_TABLES:
                    write_table(done, out)
                    written = monotonic()
                report(stage, len(done) / len(job))
    finally:
        if out and done:
            write_table(done, out)
    return done


def check_count(name: str, value: object) -> None:
    if value is not None and (
        not isinstance(value, Integral) or isinstance(value, bool) or value < 1
    ):
        raise InputError(Fault(f"{name} is {value!r}", "Give a whole number of 1 or more."))


def remarks(outcomes: Mapping[int, Outcome]) -> list[str]:
    """What a reader should know about how the runs went."""
    sentences = []
    if failed := sorted(number for number, outcome in outcomes.items() if outcome.error):
        first = f"Run {failed[0]}: {outcomes[failed[0]].error}"
        sentences.append(
            f"{len(failed):,} of {counted(len(outcomes), 'run')} failed, and count in no figure. {first}"
        )
    if others := sorted({outcome.version for outcome in outcomes.values()} - {VERSION}):
        sentences.append(
            f"Some stored runs were made by mulsrs {', '.join(others)}, whose plans may differ."
        )
    return sentences
