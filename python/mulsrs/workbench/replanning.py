"""Planning the latest edits, one run at a time: an answer at once, and then better ones."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Literal

from mulsrs.api.planning import plan
from mulsrs.case import Case
from mulsrs.errors import InfeasibleError
from mulsrs.plans import Interrupted, PlanData, verdict_of
from mulsrs.workbench.edits import Edits
from mulsrs.workbench.failures import failure_message

TIME_LIMITS = (0.4, 3.0, None)
"""The seconds of each search for an edit. The last is a whole run of `mulsrs plan`."""
_SECONDS_TO_WIND_DOWN = 10


@dataclass(frozen=True, eq=False)
class Question:
    case: Case
    """With the edits applied."""
    edits: Edits
    cancel: threading.Event = field(default_factory=threading.Event)


@dataclass(frozen=True, eq=False)
class Answer:
    question: Question
    plan: PlanData
    before: PlanData | None
    """The last answer to an earlier question."""


@dataclass(frozen=True)
class Status:
    phase: Literal["planning", "improving", "done", "failed"] = "planning"
    stage: str = ""
    share: float = 0.0
    fault: str = ""


class Replanner:
    """Its one thread calls `on_answer` with each better plan, and `on_status` as a run goes on."""

    def __init__(
        self,
        on_answer: Callable[[Answer], None],
        on_status: Callable[[Question, Status], None],
        threads: int | None,
    ) -> None:
        self._on_answer = on_answer
        self._on_status = on_status
        self._threads = threads
        self._latest: Question | None = None
        self._is_waiting = False
        self._is_closed = False
        self._wake = threading.Condition()
        self._last_plan: PlanData | None = None
        self._starts: dict[str, PlanData] = {}  # by scenario
        self._thread = threading.Thread(target=self._work, name="replanner", daemon=True)
        self._thread.start()

    def ask(self, question: Question) -> None:
        """Cancels the run under way, and takes the place of any question that waits."""
        with self._wake:
            self._cancel()
            self._latest = question
            self._is_waiting = True
            self._wake.notify()

    def close(self) -> None:
        with self._wake:
            self._cancel()
            self._is_closed = True
            self._wake.notify()
        self._thread.join(_SECONDS_TO_WIND_DOWN)

    def _cancel(self) -> None:
        if self._latest:
            self._latest.cancel.set()

    def _next_question(self) -> Question | None:
        with self._wake:
            self._wake.wait_for(lambda: self._is_waiting or self._is_closed)
            self._is_waiting = False
            return None if self._is_closed else self._latest

    def _work(self) -> None:
        while question := self._next_question():
            try:
                self._answer(question)
                self._on_status(question, Status("done"))
            except Interrupted:
                continue  # a newer question waits
            except BaseException as error:  # a panic in Rust is no Exception
                self._on_status(question, Status("failed", fault=failure_message(error)))

    def _answer(self, question: Question) -> None:
        before = self._last_plan
        best: PlanData | None = None
        for time_limit in TIME_LIMITS:
            try:
                found = self._search(question, time_limit, has_answer=best is not None)
            except InfeasibleError:
                if time_limit is None:
                    raise
                continue  # a longer search may find a plan
            if question.cancel.is_set():
                raise Interrupted
            if best is None or not _is_worse(found, best):
                best = found
            else:
                best = _with_tighter_bound(best, found)
            self._last_plan = best
            self._starts[best.scenario] = best
            self._on_answer(Answer(question, best, before))

    def _search(self, question: Question, time_limit: float | None, has_answer: bool) -> PlanData:
        status = Status("improving" if has_answer else "planning")

        def report(stage: str, share: float) -> None:
            self._on_status(question, replace(status, stage=stage, share=share))

        if question.cancel.is_set():
            raise Interrupted
        edits = question.edits
        return plan(
            question.case,
            scenario=edits.scenario,
            service=edits.service,
            objective=edits.objective,
            start=self._starts.get(edits.scenario),
            threads=self._threads,
            time_limit=time_limit,
            progress=report,
            cancel=question.cancel,
        )


def _is_worse(found: PlanData, best: PlanData) -> bool:
    """Ranked service has no one objective: of two plans with other pairs, the later one stands."""
    if found.run.objective == "social":
        return verdict_of(found).social_saving < verdict_of(best).social_saving
    if found.run.service == "optimal" or found.pairs["served"].equals(best.pairs["served"]):
        return found.metrics.system_cost > best.metrics.system_cost
    return False


def _with_tighter_bound(best: PlanData, other: PlanData) -> PlanData:
    """A service bound is one on every plan of the case, whichever run proved it."""
    bounds = [one.service_bound for one in (best, other) if one.service_bound is not None]
    return replace(best, service_bound=max(bounds, default=None))
